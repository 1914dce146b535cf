//! The arguments of a macro call.

use super::Assembler;
use crate::name::Name;
use crate::problem::Result;
use crate::text::{END_OF_FILE, Piece, Text, ends_line, is_blank, unclosed};

impl Assembler<'_> {
    /// Reads up to `wanted` arguments for the macro `name`.
    pub(super) fn arguments(&mut self, name: Name, wanted: usize) -> Result<Vec<Text>> {
        if wanted == 0 {
            return Ok(Vec::new());
        }
        if self.input.peek_past_blanks() == '(' {
            let mut arguments = self.arguments_in_parentheses()?;
            arguments.truncate(wanted);
            return Ok(arguments);
        }
        let mut arguments = Vec::new();
        while !self.input.is_at_line_end() && self.input.peek() != ']' {
            if arguments.len() == wanted {
                let problem = self
                    .input
                    .place()
                    .problem(format!("{name} has no parameter for this argument"));
                return Err(problem.help("put angle brackets around an argument that holds commas"));
            }
            arguments.push(self.bare_argument()?.into());
            if !self.input.eat(',') {
                break;
            }
        }
        Ok(arguments)
    }

    /// In parentheses, blanks and line ends are part of the arguments.
    fn arguments_in_parentheses(&mut self) -> Result<Vec<Text>> {
        let place = self.input.place();
        let mut arguments = Vec::new();
        self.input.take();
        loop {
            let mut argument = self.argument_start()?;
            loop {
                match self.input.peek() {
                    ',' | ')' => break,
                    '(' => self.copy_enclosed(')', &mut argument)?,
                    END_OF_FILE => return Err(unclosed(place, '(', ')')),
                    _ => argument.extend(self.input.take()),
                }
            }
            arguments.push(argument.into());
            if self.input.take().is_some_and(|piece| piece.is(')')) {
                return Ok(arguments);
            }
        }
    }

    /// An argument that ends at a comma, a comment or a bracket that it did not open.
    fn bare_argument(&mut self) -> Result<Vec<Piece>> {
        let mut argument = self.argument_start()?;
        let protected = argument.len();
        loop {
            match self.input.peek() {
                '(' => self.copy_enclosed(')', &mut argument)?,
                '[' => self.copy_enclosed(']', &mut argument)?,
                '<' => self.copy_enclosed('>', &mut argument)?,
                '"' => self.copy_enclosed('"', &mut argument)?,
                c if ends_line(c) || matches!(c, ',' | ';' | ')' | ']' | '>') => break,
                _ => argument.extend(self.input.take()),
            }
        }
        let last = argument.iter().rposition(|piece| !piece.character().is_some_and(is_blank));
        argument.truncate(protected.max(last.map_or(0, |last| last + 1)));
        Ok(argument)
    }

    /// At an argument's start, `<TEXT>` gives the text alone and `\TERM` the term's digits.
    fn argument_start(&mut self) -> Result<Vec<Piece>> {
        match self.input.peek() {
            '<' => self.input.enclosed('>'),
            '\\' => self.value_as_text(),
            _ => Ok(Vec::new()),
        }
    }

    /// `\TERM` in the current radix, `\'TERM` as SIXBIT, or `\"TERM` as ASCII.
    fn value_as_text(&mut self) -> Result<Vec<Piece>> {
        let place = self.input.place();
        self.input.take();
        let (radix, zero) = match self.input.next_if(|c| matches!(c, '\'' | '"')) {
            Some('\'') => (1 << 6, b' '),
            Some(_) => (1 << 7, 0),
            None => (u64::from(self.radix), b'0'),
        };
        let value = self.nested(Self::signed_term)?.unwrap_or_default().unrelocated.bits();
        let quotients = std::iter::successors(Some(value), |n| Some(n / radix).filter(|&n| n > 0));
        let characters = quotients.map(|n| char::from(zero + (n % radix) as u8));
        let mut text: Vec<_> =
            characters.filter(|&c| c != END_OF_FILE).map(|c| Piece::new(c, place)).collect();
        text.reverse();
        Ok(text)
    }

    /// Copies from the bracket that is next to the matching `close`, both included.
    fn copy_enclosed(&mut self, close: char, argument: &mut Vec<Piece>) -> Result {
        let place = self.input.place();
        argument.push(Piece::new(self.input.peek(), place));
        argument.extend(self.input.enclosed(close)?);
        argument.push(Piece::new(close, place));
        Ok(())
    }
}
