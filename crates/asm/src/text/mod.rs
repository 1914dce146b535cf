//! The characters that the assembler reads, from the file and from macros.

mod file;
mod input;
mod macro_body;
mod scan;

use std::rc::Rc;

use crate::problem::Problem;

pub use file::File;
pub use input::{END_OF_FILE, Input};
pub use macro_body::macro_body;
pub use scan::{ends_line, is_blank};

/// Where a character was written, and how it came to be read.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    /// Its byte offset in the file.
    offset: u32,
    /// The macro call that was being expanded, as an index among the pass's calls.
    call: Option<u32>,
}

/// A piece of text that remembers where in the file it was written.
#[derive(Clone, Copy)]
pub struct Piece {
    content: Content,
    offset: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Character(char),
    /// Stands for a macro's argument.
    Parameter(u8),
}

pub type Text = Rc<[Piece]>;

impl Piece {
    /// A character that the assembler made up, on account of what is at `place`.
    pub fn new(c: char, place: Place) -> Self {
        Self { content: Content::Character(c), offset: place.offset }
    }

    pub fn character(self) -> Option<char> {
        match self.content {
            Content::Character(c) => Some(c),
            Content::Parameter(_) => None,
        }
    }

    pub fn is(self, c: char) -> bool {
        self.content == Content::Character(c)
    }

    /// Its effect on the depth of angle brackets.
    pub fn nesting(self) -> i32 {
        i32::from(self.is('<')) - i32::from(self.is('>'))
    }
}

/// The error for a bracket or quote at `place` that the file ends without closing.
pub fn unclosed(place: Place, open: char, close: char) -> Problem {
    let problem = place.problem(format!("this '{open}' is never closed with '{close}'"));
    match open {
        '<' => problem.help("angle brackets must balance even in comments and strings"),
        _ => problem,
    }
}
