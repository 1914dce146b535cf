//! The source file as one text, and the way back from a place in it to a line.

use pdp36_core::{ShiftRule, SourceLine};
use pdp36_loader::{Diagnostic, Line, Source};

use super::{Content, Piece, Place, Text};
use crate::limits;

/// Padding from tape, and the invisible characters that come with text pasted from the web.
const IGNORED: [char; 4] = ['\0', '\u{200b}', '\u{2060}', '\u{feff}'];

pub struct File<'a> {
    name: &'a str,
    /// Each line, and the offset at which it starts.
    lines: Vec<(u32, Line<'a>)>,
    /// Every line ends in one `\n`.
    text: Text,
}

impl<'a> File<'a> {
    pub fn new(source: &'a Source) -> Result<Self, Diagnostic> {
        let (mut lines, mut text, mut start) = (Vec::new(), Vec::new(), 0);
        for line in source.lines() {
            if start + line.text.len() > limits::SOURCE_BYTES {
                let limit = limits::SOURCE_BYTES;
                let cause = format!("the source is longer than the limit of {limit} bytes");
                return Err(Diagnostic::in_file(source.name(), cause));
            }
            let characters = line.text.char_indices().chain([(line.text.len(), '\n')]);
            text.extend(characters.filter(|(_, c)| !IGNORED.contains(c)).map(|(at, c)| Piece {
                content: Content::Character(c),
                offset: (start + at) as u32,
            }));
            lines.push((start as u32, line));
            start += line.text.len() + 1;
        }
        if lines.is_empty() {
            let cause = "the file is empty, so there is nothing to assemble";
            return Err(Diagnostic::in_file(source.name(), cause));
        }
        Ok(Self { name: source.name(), lines, text: text.into() })
    }

    pub fn name(&self) -> &str {
        self.name
    }

    pub(super) fn text(&self) -> Text {
        self.text.clone()
    }

    fn locate(&self, place: Place) -> (u32, Line<'a>) {
        self.lines[self.lines.partition_point(|&(start, _)| start <= place.offset) - 1]
    }

    pub fn line_number(&self, place: Place) -> usize {
        self.locate(place).1.number
    }

    pub fn source_line(&self, number: usize) -> SourceLine {
        SourceLine::new(number, self.lines[number - 1].1.text)
    }

    pub fn diagnostic(&self, place: Place, message: impl Into<String>) -> Diagnostic {
        let (start, line) = self.locate(place);
        line.error_at((place.offset - start) as usize, message)
    }

    /// The rule that a comment line such as `; shifts dec` chooses.
    pub fn shift_rule(&self) -> Result<ShiftRule, Diagnostic> {
        let mut chosen = None;
        for (_, line) in &self.lines {
            let Some(name) = rule_named(line.text) else { continue };
            let rule = name.parse().map_err(|error| line.error(name, format!("{error}")))?;
            let (earlier, number) = *chosen.get_or_insert((rule, line.number));
            if earlier != rule {
                let cause =
                    format!("the shift rule is {rule} here, but line {number} made it {earlier}");
                return Err(line.error(name, cause).help("remove or correct one of the two"));
            }
        }
        Ok(chosen.map_or(ShiftRule::Mod36, |(rule, _)| rule))
    }
}

/// The rule in a `; shifts RULE` line, even if it is misspelt. `; shifts left` is just a comment.
fn rule_named(line: &str) -> Option<&str> {
    let comment = line.trim_start().strip_prefix(';')?.trim_start_matches(';');
    let mut words = comment.split(';').next()?.split_whitespace();
    let (first, name) = (words.next()?, words.next()?);
    let is_rule = |stem: &str| name.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(stem));
    let is_choice = first.eq_ignore_ascii_case("shifts") && words.next().is_none();
    (is_choice && (is_rule("mod") || is_rule("dec"))).then_some(name)
}
