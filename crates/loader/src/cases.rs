//! Case files: one instruction a line, with the state before it and after.
//!
//! ```text
//! WORD FLAGS ADDR=WORD ... -> PC FLAGS ADDR=WORD ... ; comment
//! ```

use std::collections::BTreeMap;

use pdp36_core::isa::parse_word;
use pdp36_core::{Address, After, Before, Flags, ShiftRule, Symbols, Word};

use crate::numbers::is_numeric;
use crate::source::{fields, is_blank};
use crate::{Diagnostic, Line, Source};

const OPENING_QUOTES: [char; 4] = ['"', '\'', '\u{201c}', '\u{2018}'];
const CLOSING_QUOTES: [char; 4] = ['"', '\'', '\u{201d}', '\u{2019}'];

/// A line that holds a case.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CaseLine<'a> {
    /// The line itself.
    pub line: Line<'a>,
    /// Its left side.
    pub before: Before,
    /// Its right side, if it has been filled in.
    pub expected: Option<After>,
}

impl CaseLine<'_> {
    /// The line with `after` as its right side. The left side and the comment stay as written.
    pub fn with_result(&self, after: &After) -> String {
        let text = self.line.text;
        let (code, comment) = text.split_at(text.find([';', '#']).unwrap_or(text.len()));
        let left = code.split("->").next().unwrap_or(code).trim_end_matches(is_blank);
        let gap = if comment.is_empty() { "" } else { " " };
        format!("{left} -> {after}{gap}{comment}")
    }
}

/// Reads every case in a file.
pub fn parse(source: &Source) -> Result<Vec<CaseLine<'_>>, Diagnostic> {
    let mut rule = ShiftRule::Mod36;
    let mut cases = Vec::new();
    for line in source.lines().filter(|line| !line.code().is_empty()) {
        match line.shift_rule()? {
            Some(chosen) => rule = chosen,
            None => cases.push(parse_case(line, rule)?),
        }
    }
    Ok(cases)
}

fn parse_case(line: Line<'_>, rule: ShiftRule) -> Result<CaseLine<'_>, Diagnostic> {
    let (left, right) = line.code().split_once("->").unwrap_or((line.code(), ""));
    let (instruction, rest) = instruction(line, left)?;
    let mut rest = fields(rest).peekable();
    let mut before = Before::new(instruction.into()).shifts(rule);
    if let Some(field) = rest.next_if(|field| !field.contains('=')) {
        before = before.flags(flags(line, field)?);
    }
    before.cells = cells(line, rest)?;
    if before.cells.get(&Before::PC).is_some_and(|&word| word != instruction) {
        let error = line.error(left, "cell 1000 holds the instruction, so it cannot be set too");
        return Err(error.help("keep the data at another address"));
    }

    let mut right = fields(right);
    let expected = match (right.next(), right.next()) {
        (None, _) => None,
        (Some(pc), Some(field)) if !pc.contains('=') && !field.contains('=') => {
            let mut after = After::new(line.address(pc)?, flags(line, field)?);
            after.cells = cells(line, right)?;
            Some(after)
        }
        (Some(first), _) => {
            let error = line.error(first, "the right side starts with the PC and the flags");
            return Err(error.help("write it as '-> 001001 010000 1=6', or leave it for --update"));
        }
    };
    Ok(CaseLine { line, before, expected })
}

/// The instruction, as a word or as quoted text, and what follows it.
fn instruction<'a>(line: Line<'_>, left: &'a str) -> Result<(Word, &'a str), Diagnostic> {
    if let Some(quoted) = left.strip_prefix(OPENING_QUOTES) {
        let Some((text, rest)) = quoted.split_once(CLOSING_QUOTES) else {
            return Err(line.error(left, "this quote is never closed"));
        };
        let word = parse_word(text, &Symbols::default(), Before::PC);
        return Ok((word.map_err(|error| line.error(&text[error.offset..], error.message))?, rest));
    }
    if !is_numeric(left) {
        return Err(line
            .error(left, "a case starts with an octal word or a quoted instruction")
            .help("write it as \"LSH 1,45\" 1=3; a title or a comment starts with ';'"));
    }
    let (word, rest) = left.split_once(is_blank).unwrap_or((left, ""));
    Ok((line.word(word)?, rest))
}

fn flags(line: Line<'_>, field: &str) -> Result<Flags, Diagnostic> {
    let half = line.half(field)?;
    let flags = Flags::from_half(half);
    match half.bits() ^ flags.half().bits() {
        0 => Ok(flags),
        stray => Err(line
            .error(field, format!("bits {stray:06o} are not flags that a program can have"))
            .help("a program starts with flags 010000; a cell is written ADDR=WORD")),
    }
}

fn cells<'a>(
    line: Line<'_>,
    fields: impl Iterator<Item = &'a str>,
) -> Result<BTreeMap<Address, Word>, Diagnostic> {
    let mut cells = BTreeMap::new();
    for field in fields {
        let Some((address, word)) = field.split_once('=') else {
            let error = line.error(field, "expected a cell, written ADDR=WORD with no spaces");
            return Err(error.help("results follow '->', and a comment starts with ';'"));
        };
        let (address, word) = (line.address(address)?, line.word(word)?);
        if cells.insert(address, word).is_some_and(|earlier| earlier != word) {
            return Err(line.error(field, format!("cell {address:o} is given two different words")));
        }
    }
    Ok(cells)
}
