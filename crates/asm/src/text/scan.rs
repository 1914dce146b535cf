//! Reading the small things that statements are made of.

use std::iter;

use super::{END_OF_FILE, Input, Piece};
use crate::name::{Name, continues_name, starts_name};
use crate::problem::{Problem, Result};

/// A line feed, or a vertical tab or form feed, which end a line too.
pub fn ends_line(c: char) -> bool {
    matches!(c, '\n' | '\x0b' | '\x0c' | END_OF_FILE)
}

pub fn is_blank(c: char) -> bool {
    c.is_whitespace() && !ends_line(c)
}

impl Input {
    /// Reads the next character if it passes `test`.
    #[inline]
    pub fn next_if(&mut self, test: impl Fn(char) -> bool) -> Option<char> {
        if test(self.peek()) { self.take()?.character() } else { None }
    }

    pub fn eat(&mut self, expected: char) -> bool {
        self.next_if(|c| c == expected).is_some()
    }

    /// Skips blanks, and gives the character after them.
    pub fn peek_past_blanks(&mut self) -> char {
        while self.next_if(is_blank).is_some() {}
        self.peek()
    }

    pub fn eat_past_blanks(&mut self, expected: char) -> bool {
        self.peek_past_blanks();
        self.eat(expected)
    }

    pub fn expect(&mut self, expected: char, purpose: &str) -> Result {
        match self.eat_past_blanks(expected) {
            true => Ok(()),
            false => Err(self.expected(&format!("'{expected}' {purpose}"))),
        }
    }

    /// The error for finding the next character in place of `what`.
    pub fn expected(&mut self, what: &str) -> Problem {
        let found = match self.peek() {
            c if ends_line(c) => "the end of the line".into(),
            ';' => "a comment".into(),
            '\x1b' => "a terminal's escape code".into(),
            c if c.is_control() => format!("the control character U+{:04X}", u32::from(c)),
            c if c.is_ascii_graphic() => format!("'{c}'"),
            c => format!("'{c}' (U+{:04X})", u32::from(c)),
        };
        self.place().problem(format!("expected {what}, but found {found}"))
    }

    /// Skips blanks, and says whether only a comment is left of the line.
    pub fn is_at_line_end(&mut self) -> bool {
        let c = self.peek_past_blanks();
        c == ';' || ends_line(c)
    }

    /// Skips all but the line's end.
    pub fn skip_line(&mut self) {
        while self.next_if(|c| !ends_line(c)).is_some() {}
    }

    /// Skips blanks, comments and line ends, and gives the character after them.
    pub fn peek_past_lines(&mut self) -> char {
        while self.is_at_line_end() && self.peek() != END_OF_FILE {
            self.skip_line();
            self.take();
        }
        self.peek()
    }

    /// Reads a name if one is next. A dot alone, or before a digit, is not one.
    pub fn name(&mut self) -> Option<Name> {
        let first = self.peek();
        // What follows may lie beyond the end of a macro, and can only be seen by reading on.
        if !starts_name(first) || first == '.' && !self.peek_second().is_none_or(starts_name) {
            return None;
        }
        Some(Name::spelled(iter::from_fn(|| self.next_if(continues_name))))
    }

    pub fn expect_name(&mut self, what: &str) -> Result<Name> {
        self.peek_past_blanks();
        self.name().ok_or_else(|| self.expected(what))
    }

    pub fn digits(&mut self) -> Vec<u8> {
        iter::from_fn(|| self.next_if(|c| c.is_ascii_digit())).map(|c| c as u8 - b'0').collect()
    }

    /// Reads from the bracket or quote that is next to the matching `close`, and gives what lies
    /// between. As in MACRO, brackets count even in comments and strings.
    pub fn enclosed(&mut self, close: char) -> Result<Vec<Piece>> {
        let (place, open) = (self.place(), self.peek());
        self.take();
        let (mut pieces, mut depth) = (Vec::new(), 0);
        while let Some(piece) = self.take() {
            if piece.is(close) && depth == 0 {
                return Ok(pieces);
            }
            depth += i32::from(piece.is(open)) - i32::from(piece.is(close));
            pieces.push(piece);
        }
        Err(super::unclosed(place, open, close))
    }
}
