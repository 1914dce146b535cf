//! The IF family, and REPEAT.

use std::cmp::Ordering;

use super::names::Operation;
use super::{Assembler, Pass};
use crate::limits;
use crate::problem::Result;
use crate::text::{END_OF_FILE, Piece, Place, is_blank};

/// What a conditional asks, and the answer on which it assembles its text.
#[derive(Clone, Copy)]
pub enum Test {
    /// Does an expression compare with 0 in this way?
    Sign(Ordering, bool),
    Defined(bool),
    Blank(bool),
    Identical(bool),
    FirstPass(bool),
}

impl Assembler<'_> {
    /// `IFx TEST,<TEXT>`. Without the brackets, the text is the rest of the line.
    pub(super) fn conditional(&mut self, test: Test) -> Result {
        let holds = self.holds(test)?;
        self.input.eat_past_blanks(',');
        if self.input.peek_past_blanks() == '<' || self.input.is_at_line_end() {
            return self.once_if(holds);
        }
        if !holds {
            self.input.skip_line();
        }
        Ok(())
    }

    fn holds(&mut self, test: Test) -> Result<bool> {
        Ok(match test {
            Test::Sign(ordering, wanted) => {
                (self.expression()?.unrelocated.signed().cmp(&0) == ordering) == wanted
            }
            Test::Defined(wanted) => {
                let name = self.input.expect_name("a name")?;
                let is_operation = match self.known.operations.get(name) {
                    Some(Operation::UnusedCall(_)) => self.known.has_searched_uuosym,
                    operation => operation.is_some(),
                };
                (is_operation || self.known.symbols.contains(name)) == wanted
            }
            Test::Blank(wanted) => self.string()?.chars().all(is_blank) == wanted,
            Test::Identical(wanted) => {
                let first = self.string()?;
                self.input.eat_past_blanks(',');
                (first == self.string()?) == wanted
            }
            Test::FirstPass(wanted) => (self.pass == Pass::First) == wanted,
        })
    }

    /// Text in angle brackets, or between two of any other character.
    fn string(&mut self) -> Result<String> {
        while self.input.next_if(char::is_whitespace).is_some() {}
        let close = match self.input.peek() {
            END_OF_FILE => return Err(self.input.expected("text in angle brackets")),
            '<' => '>',
            delimiter => delimiter,
        };
        Ok(self.input.enclosed(close)?.into_iter().filter_map(Piece::character).collect())
    }

    /// `REPEAT COUNT,<TEXT>`. Each round after the first starts a new line.
    pub(super) fn repeat(&mut self, place: Place) -> Result {
        let count = self.known_expression()?.unwrap_or_default().unrelocated.signed();
        self.input.expect(',', "after the count")?;
        if count <= 1 {
            return self.once_if(count == 1);
        }
        self.expect_text()?;
        let mut body = self.input.enclosed('>')?;
        if count > limits::REPEAT_COUNT {
            let limit = limits::REPEAT_COUNT;
            let cause = format!("a REPEAT count of {count} (decimal) is over the limit of {limit}");
            return Err(place.problem(cause));
        }
        body.push(Piece::new('\n', place));
        self.input.repeat(place, body.into(), count as usize);
        Ok(())
    }

    /// Skips the text in brackets, or leaves it to be read as if it had none.
    fn once_if(&mut self, is_wanted: bool) -> Result {
        self.expect_text()?;
        match is_wanted {
            true => self.input.enter_conditional(),
            false => _ = self.input.enclosed('>')?,
        }
        Ok(())
    }

    /// Moves on to a `<`, which may be on a later line.
    pub(super) fn expect_text(&mut self) -> Result {
        match self.input.peek_past_lines() {
            '<' => Ok(()),
            _ => Err(self.input.expected("text in angle brackets")),
        }
    }
}
