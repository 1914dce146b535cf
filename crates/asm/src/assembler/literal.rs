//! Literals: statements in square brackets, which stand for the address of their words.

use std::mem;

use pdp36_core::MEMORY_WORDS;

use super::layout::Area;
use super::statement::already_defined;
use super::{Assembler, Pass};
use crate::literal_pool::LiteralPool;
use crate::name::Name;
use crate::problem::Result;
use crate::symbol_table::Kind;
use crate::text::{END_OF_FILE, Place, unclosed};
use crate::value::Value;

/// The literals since the last LIT.
#[derive(Default)]
pub struct Literals {
    pool: LiteralPool,
    /// The pool's words, each with the number of its line.
    words: Vec<(Value, usize)>,
    pools_placed: usize,
}

/// Words being gathered for a literal or an expression.
#[derive(Default)]
pub struct Capture {
    values: Vec<Value>,
    lines: Vec<usize>,
    /// Each label, and how many words come before it.
    labels: Vec<(Name, Place, usize)>,
}

impl Capture {
    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn push(&mut self, value: Value, line: usize) {
        self.values.push(value);
        self.lines.push(line);
    }
}

impl Assembler<'_> {
    pub(super) fn literal(&mut self) -> Result<Value> {
        let (place, guesses) = (self.input.place(), self.guesses_before_line);
        self.input.take();
        let capture = self.capture(|this| {
            while !this.line(Some(']')) {
                if this.has_ended || this.input.peek() == END_OF_FILE {
                    return Err(unclosed(place, '[', ']'));
                }
            }
            Ok(())
        })?;
        if capture.values.is_empty() {
            // An error inside it may be why.
            return Ok(self.empty_literal(place));
        }
        let offset = self.add_to_pool(&capture, self.guesses == guesses);
        let pool = self.known.pools.get(self.literals.pools_placed).copied().unwrap_or_default();
        let address = pool.start.offset(offset as i64);
        for (name, place, distance) in capture.labels {
            self.known.symbols.define(
                name,
                Kind::LiteralLabel,
                address.offset(distance as i64),
                place,
            );
        }
        self.guesses += usize::from(self.pass == Pass::First);
        Ok(address)
    }

    fn empty_literal(&mut self, place: Place) -> Value {
        if !self.has_error_since(place) {
            self.report(place.problem("this literal is empty"));
        }
        Value::ZERO
    }

    /// Gives the literal's offset. One with guesses in it cannot be shared, so the first pass may
    /// set aside more room than the second needs, just as MACRO's does.
    fn add_to_pool(&mut self, capture: &Capture, is_certain: bool) -> usize {
        let Literals { pool, words, .. } = &mut self.literals;
        let is_matchable = |value: &Value| self.pass == Pass::First && value.is_relocatable();
        let offset = match is_certain {
            true => pool.share(&capture.values),
            false => {
                pool.append(capture.values.iter().map(|&value| Some(value).filter(is_matchable)))
            }
        };
        let all = capture.values.iter().copied().zip(capture.lines.iter().copied());
        words.extend(all.skip(words.len() - offset));
        if pool.len() > MEMORY_WORDS {
            self.refuse_size();
        }
        offset
    }

    /// Takes a label if it is inside a literal, and says whether it was.
    pub(super) fn label_in_literal(&mut self, name: Name, place: Place) -> bool {
        let Some(capture) = self.captures.last_mut() else { return false };
        match self.known.symbols.get(name) {
            Some(earlier) if earlier.is_current => {
                self.report(already_defined(name, place, earlier))
            }
            earlier => {
                capture.labels.push((name, place, capture.values.len()));
                let guess = earlier.map_or(Value::ZERO, |earlier| earlier.value);
                self.known.symbols.define(name, Kind::LiteralLabel, guess, place);
            }
        }
        true
    }

    /// The first word that `read` makes.
    pub(super) fn first_word(&mut self, read: impl FnOnce(&mut Self) -> Result) -> Result<Value> {
        let capture = self.bracketed(|this| this.capture(read))?;
        Ok(capture.values.first().copied().unwrap_or_default())
    }

    fn capture(&mut self, read: impl FnOnce(&mut Self) -> Result) -> Result<Capture> {
        let statement = self.statement;
        self.captures.push(Capture::default());
        let result = read(self);
        let capture = self.captures.pop().unwrap_or_default();
        self.statement = statement;
        result.map(|()| capture)
    }

    /// No label follows the last pool, so it need not keep the size that the first pass gave it.
    pub(super) fn release_spare_literal_room(&mut self) {
        if let Some(pool) = self.known.pools.get_mut(self.literals.pools_placed) {
            pool.size = self.literals.words.len() as i64;
        }
    }

    /// Places the literals since the last LIT.
    pub(super) fn lit(&mut self) -> Result {
        let start = self.layout.dot();
        let index = self.literals.pools_placed;
        let next = Literals { pools_placed: index + 1, ..Literals::default() };
        let words = mem::replace(&mut self.literals, next).words;
        if self.pass == Pass::First {
            self.known.pools.push(Area { start, size: words.len() as i64 });
        }
        let mut area = self.known.pools.get(index).copied().unwrap_or_default();
        area.size = area.size.max(words.len() as i64);
        words.into_iter().for_each(|(value, line)| self.store(value, line));
        self.fill(area, start);
        Ok(())
    }
}
