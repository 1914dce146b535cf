//! Gathering errors, and choosing which to show.

use std::collections::HashSet;

use pdp36_loader::Diagnostic;

use super::{Assembler, Pass};
use crate::limits;
use crate::problem::Problem;
use crate::text::Place;

/// How many of the macro calls that led to an error are shown, at each end of the chain.
const CALLS_SHOWN: usize = 2;

#[derive(Default)]
pub struct Errors {
    problems: Vec<Problem>,
    /// A mistake in a macro is reported once for each line of the file that leads to it.
    reported: HashSet<(Place, Place)>,
    /// Values that decide the layout, but that the first pass did not know.
    pub too_late: Vec<Problem>,
    /// The first sign that this pass has laid the program out differently. Any other error may be
    /// its cause.
    pub out_of_phase: Option<Problem>,
    /// Set while reading text whose errors would only follow from one already found.
    pub is_muted: bool,
    /// Whether an error used up the rest of the file.
    pub has_lost_the_end: bool,
}

impl Assembler<'_> {
    pub(super) fn report(&mut self, problem: Problem) {
        let place = problem.place;
        if self.errors.is_muted
            || self.input.refusal().is_some()
            || !self.errors.reported.insert((place.as_written(), self.input.outermost(place)))
        {
            return;
        }
        if self.errors.problems.len() < limits::ERRORS {
            self.errors.problems.push(problem);
        } else {
            let cause = format!("there are more errors than the limit of {}", limits::ERRORS);
            self.input.refuse(place.problem(cause));
        }
    }

    /// Reports an unfit value. That waits for the second pass, since the first may have guessed it.
    pub(super) fn report_value(&mut self, problem: Problem) {
        if self.pass == Pass::Second {
            self.report(problem);
        }
    }

    pub(super) fn has_error_since(&self, place: Place) -> bool {
        self.errors
            .problems
            .last()
            .is_some_and(|last| self.line_of(last.place) >= self.line_of(place))
    }

    pub(super) fn diagnostics(&self) -> Vec<Diagnostic> {
        let problems = self.errors.problems.iter().chain(self.input.refusal());
        problems.map(|problem| self.diagnostic(problem)).collect()
    }

    /// The errors of this pass, and those that only the `first` could see.
    pub(super) fn diagnostics_after(&self, first: &Self) -> Vec<Diagnostic> {
        let problems = self.errors.problems.iter().map(|problem| (self, problem));
        // Where this pass has an error too, the symbol is not late but missing.
        let lines: HashSet<_> =
            problems.clone().map(|(pass, late)| pass.line_of(late.place)).collect();
        let too_late = first.errors.too_late.iter();
        let too_late = too_late.filter(|late| !lines.contains(&first.line_of(late.place)));
        let mut problems: Vec<_> = problems.chain(too_late.map(|late| (first, late))).collect();
        problems.sort_by_key(|(pass, problem)| pass.input.outermost(problem.place));
        problems.extend(self.input.refusal().map(|refusal| (self, refusal)));
        let mut found: Vec<_> =
            problems.iter().map(|(pass, problem)| pass.diagnostic(problem)).collect();
        if found.is_empty() {
            found = first.diagnostics();
        }
        if found.is_empty() {
            found.extend(self.errors.out_of_phase.iter().map(|problem| self.diagnostic(problem)));
        }
        found
    }

    fn diagnostic(&self, problem: &Problem) -> Diagnostic {
        let note =
            |place, text: &str| self.file.diagnostic(place, format!("note: {text}")).to_string();
        let mut diagnostic = self.file.diagnostic(problem.place, &problem.message);
        let calls: Vec<_> = self.input.calls_to(problem.place).collect();
        let hidden = CALLS_SHOWN..calls.len().saturating_sub(CALLS_SHOWN);
        for (index, &(name, place)) in calls.iter().enumerate() {
            if !hidden.contains(&index) {
                diagnostic =
                    diagnostic.note(note(place, &format!("in the macro {name}, called here")));
            } else if index == hidden.start {
                diagnostic = diagnostic.note(format!("note: by way of {} more", hidden.len()));
            }
        }
        if let Some((place, what)) = problem.related {
            diagnostic = diagnostic.note(note(place, what));
        }
        problem.help.iter().fold(diagnostic, Diagnostic::help)
    }
}
