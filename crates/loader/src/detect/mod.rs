//! Works out what a file is from its content. Its name only settles a doubt.

mod foreign;
mod readings;
mod text;

use pdp36_core::Word;

use self::readings::Readings;
use crate::{Diagnostic, Encoding, Format, Program, Source, gzip};

/// How far a gzipped program may expand.
const LARGEST_MIB: u64 = 64;

/// What the user says that a file is. Whatever is left out is detected.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Overrides {
    /// Its format.
    pub format: Option<Format>,
    /// Its encoding, which implies a format that is made of words.
    pub encoding: Option<Encoding>,
}

impl Overrides {
    /// A format, an encoding, both or neither.
    pub const fn new(format: Option<Format>, encoding: Option<Encoding>) -> Self {
        Self { format, encoding }
    }
}

/// What [`load`] finds in a file.
#[derive(Clone, Debug)]
pub enum Contents {
    /// A program that is ready to run.
    Program(Program),
    /// Source, for an assembler to read.
    Assembly(Source),
}

/// Reads a file of any [`Format`], gzipped or not. `name` is for messages, and is a hint.
pub fn load(name: &str, bytes: &[u8], overrides: Overrides) -> Result<Contents, Diagnostic> {
    let bytes = &*gzip::expand(name, bytes, LARGEST_MIB)?;
    let readings = match (overrides.format, overrides.encoding) {
        (Some(format), Some(_)) if format.is_text() => {
            let cause = format!("the {format} format is text, so it has no word encoding");
            return Err(Diagnostic::in_file(name, cause));
        }
        (Some(format), None) if format.is_text() => {
            return text::read_as(format, Source::decode(name, bytes)?);
        }
        _ => Readings::of_bytes(name, bytes, overrides),
    };
    let is_free = overrides.format.is_none() && overrides.encoding.is_none();
    if is_free && !readings.is_convincing() && text::is_text(name, bytes) {
        foreign::refuse(name, bytes)?;
        return text::read(Source::decode(name, bytes)?);
    }
    readings.choose(bytes).map(Contents::Program)
}

/// As [`load`], for the formats that are made of words.
pub fn load_binary(name: &str, bytes: &[u8], overrides: Overrides) -> Result<Program, Diagnostic> {
    let bytes = &*gzip::expand(name, bytes, LARGEST_MIB)?;
    Readings::of_bytes(name, bytes, overrides).choose(bytes)
}

/// As [`load_binary`], for a file that is already words.
pub fn load_words(name: &str, words: &[Word]) -> Result<Program, Diagnostic> {
    Readings::of_words(name, words).choose(&[])
}
