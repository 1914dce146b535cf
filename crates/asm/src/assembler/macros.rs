//! Defining and calling macros, and looping over their arguments.

use std::rc::Rc;

use super::Assembler;
use super::names::Operation;
use super::statement::Rest;
use crate::limits;
use crate::name::Name;
use crate::problem::Result;
use crate::text::{Piece, Place, Text, macro_body};

pub struct Macro {
    /// For each parameter, what it stands for if a call gives it no argument.
    defaults: Vec<Missing>,
    body: Text,
}

enum Missing {
    Text(Text),
    /// A new label, for a parameter whose name starts with `%`.
    Generated,
}

impl Macro {
    pub fn has_parameters(&self) -> bool {
        !self.defaults.is_empty()
    }
}

/// What IRP and IRPC loop over.
#[derive(Clone, Copy)]
pub enum Items {
    Arguments,
    Characters,
}

impl Assembler<'_> {
    /// `DEFINE NAME (PARAMETER,PARAMETER<DEFAULT>) <BODY>`.
    pub(super) fn define(&mut self) -> Result {
        let name = self.input.expect_name("the macro's name")?;
        self.input.eat_past_blanks(',');
        let (parameters, defaults) = match self.input.peek_past_lines() {
            '(' => self.parameters()?,
            _ => Default::default(),
        };
        self.input.eat_past_blanks(',');
        self.expect_text().map_err(|problem| problem.help("write DEFINE NAME (A,B) <TEXT>"))?;
        let body = macro_body(&self.input.enclosed('>')?, &parameters);
        self.known.operations.define(name, Operation::Macro(Rc::new(Macro { defaults, body })));
        Ok(())
    }

    fn parameters(&mut self) -> Result<(Vec<Name>, Vec<Missing>)> {
        let place = self.input.place();
        self.input.take();
        let (mut names, mut defaults) = (Vec::new(), Vec::new());
        while !self.input.eat_past_blanks(')') {
            let name = self.input.expect_name("a parameter's name, or ')'")?;
            names.push(name);
            defaults.push(match self.input.peek_past_blanks() {
                '<' => Missing::Text(self.input.enclosed('>')?.into()),
                _ if name.starts_with("%") => Missing::Generated,
                _ => Missing::Text(Text::default()),
            });
            self.input.eat_past_blanks(',');
        }
        if names.len() > limits::PARAMETERS {
            let limit = limits::PARAMETERS;
            self.report(
                place.problem(format!("there are more parameters than the limit of {limit}")),
            );
            names.truncate(limit);
            defaults.truncate(limit);
        }
        Ok((names, defaults))
    }

    /// Reads a call's arguments, and leaves the macro's body to be read next.
    pub(super) fn call(&mut self, name: Name, place: Place, definition: &Macro) -> Result<Rest> {
        let mut arguments = self.arguments(name, definition.defaults.len())?;
        for missing in &definition.defaults[arguments.len()..] {
            arguments.push(match missing {
                Missing::Text(text) => text.clone(),
                Missing::Generated => {
                    self.generated_label().chars().map(|c| Piece::new(c, place)).collect()
                }
            });
        }
        self.input.call(name, place, definition.body.clone(), arguments.into());
        Ok(Rest::Statement)
    }

    /// `..0001` and so on. MACRO runs out at `..7777`; here they go on with `.$` and base 36.
    fn generated_label(&mut self) -> String {
        self.generated_labels += 1;
        match self.generated_labels {
            number @ ..=0o7777 => format!("..{number:04o}"),
            number => {
                let digit =
                    |place| char::from_digit((number / 36_usize.pow(place) % 36) as u32, 36);
                ".$".chars().chain((0..4).rev().filter_map(digit)).collect()
            }
        }
    }

    /// `IRP PARAMETER,<TEXT>`. Each round ends its line.
    pub(super) fn irp(&mut self, items: Items, place: Place) -> Result {
        let Some((parameter, argument, mut body)) = self.input.take_loop() else {
            let problem =
                place.problem("expected a macro's parameter, then text in angle brackets");
            return Err(problem.help("IRP and IRPC work only inside DEFINE, as in IRP A,<EXP A>"));
        };
        self.input.count_expansion(place, argument.len());
        let mut depth = 0;
        let is_separator = |piece: &Piece| {
            depth += piece.nesting();
            depth == 0 && piece.is(',')
        };
        let items = match items {
            Items::Arguments if !argument.is_empty() => {
                argument.split(is_separator).map(Text::from).collect()
            }
            _ => argument.chunks(1).map(Text::from).collect(),
        };
        body.push(Piece::new('\n', place));
        self.input.for_each(place, body.into(), parameter, items);
        Ok(())
    }

    pub(super) fn stop_irp(&mut self) -> Result {
        match self.input.stop_for_each() {
            true => Ok(()),
            false => Err(self.statement.problem("STOPI works only inside IRP or IRPC")),
        }
    }
}
