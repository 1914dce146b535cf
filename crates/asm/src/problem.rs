//! Errors as the assembler gathers them. Only those that reach the user become diagnostics.

use crate::text::Place;

pub type Result<T = ()> = std::result::Result<T, Problem>;

#[derive(Clone)]
pub struct Problem {
    pub place: Place,
    pub message: String,
    pub help: Option<String>,
    /// Another place that bears on it, and what is there.
    pub related: Option<(Place, &'static str)>,
}

impl Place {
    pub fn problem(self, message: impl Into<String>) -> Problem {
        Problem { place: self, message: message.into(), help: None, related: None }
    }
}

impl Problem {
    pub fn help(self, advice: impl Into<String>) -> Self {
        Self { help: Some(advice.into()), ..self }
    }

    pub fn related(self, place: Place, what: &'static str) -> Self {
        Self { related: Some((place, what)), ..self }
    }
}
