//! Where words go: the location counters, and the room for variables.

use std::collections::HashMap;
use std::mem;

use pdp36_core::{Address, MEMORY_WORDS, Word};

use super::names::Operation;
use super::{Assembler, Pass};
use crate::name::Name;
use crate::problem::Result;
use crate::text::Place;
use crate::value::{ORIGIN, Operator, Value, sum};

pub struct Layout {
    /// Where the next word goes.
    location: Value,
    /// Where the other of LOC and RELOC left off.
    other_location: Value,
    /// What PHASE adds to the location to give the address at which the code will run.
    phase: Value,
    first_free: u64,
    /// Variables that await a VAR, with their sizes.
    variables: HashMap<Name, (Place, i64)>,
    variable_areas_placed: usize,
}

/// Room that the first pass set aside.
#[derive(Clone, Copy, Default)]
pub struct Area {
    pub start: Value,
    pub size: i64,
}

impl Default for Layout {
    fn default() -> Self {
        Self {
            location: Value::relocatable(Word::ZERO),
            other_location: Value::ZERO,
            phase: Value::ZERO,
            first_free: ORIGIN.bits().into(),
            variables: HashMap::new(),
            variable_areas_placed: 0,
        }
    }
}

impl Layout {
    /// The value of `.`, and of a label here.
    pub fn dot(&self) -> Value {
        self.location.combine(self.phase, sum)
    }

    /// The address after the highest that the program takes.
    pub fn first_free(&self) -> Address {
        Address::new(self.first_free as u32)
    }
}

impl Assembler<'_> {
    /// Adds a word that the current statement has made.
    pub(super) fn emit(&mut self, value: Value) {
        let line = self.line_of(self.statement);
        match self.captures.last_mut() {
            Some(capture) if capture.len() < MEMORY_WORDS => capture.push(value, line),
            Some(_) => self.refuse_size(),
            None => self.store(value, line),
        }
    }

    /// The number of the file's line that holds `place`, or the macro call that led to it.
    pub(super) fn line_of(&self, place: Place) -> usize {
        self.file.line_number(self.input.outermost(place))
    }

    pub(super) fn store(&mut self, value: Value, line: usize) {
        if self.pass == Pass::Second {
            self.words.insert(self.layout.location.loaded.right(), (value.loaded, line));
        }
        self.advance(1);
    }

    pub(super) fn advance(&mut self, words: i64) {
        self.layout.location = self.layout.location.offset(words);
        let end = self.layout.location.loaded.bits();
        if end > MEMORY_WORDS as u64 {
            self.refuse_size();
        } else if words > 0 {
            self.layout.first_free = self.layout.first_free.max(end);
        }
    }

    pub(super) fn refuse_size(&mut self) {
        let cause = "the program does not fit in memory, whose limit is address 777777";
        self.input.refuse(self.statement.problem(cause));
    }

    pub(super) fn block(&mut self) -> Result {
        let size = self.count("a BLOCK's size", 0..=MEMORY_WORDS as i64)?;
        self.advance(size);
        Ok(())
    }

    pub(super) fn loc(&mut self) -> Result {
        self.move_to(Value::absolute)
    }

    pub(super) fn reloc(&mut self) -> Result {
        self.move_to(Value::relocatable)
    }

    /// Changes to the counter whose addresses `counter` makes, and sets it if an address follows.
    fn move_to(&mut self, counter: fn(Word) -> Value) -> Result {
        let address = self.origin()?;
        let layout = &mut self.layout;
        if layout.location.is_relocatable() != counter(Word::ZERO).is_relocatable() {
            mem::swap(&mut layout.location, &mut layout.other_location);
        }
        layout.location = address.map_or(layout.location, |address| counter(address.unrelocated));
        Ok(())
    }

    fn origin(&mut self) -> Result<Option<Value>> {
        self.input.peek_past_blanks();
        let place = self.input.place();
        match self.known_expression()? {
            Some(value) if Address::checked(value.unrelocated.bits()).is_none() => Err(place
                .problem(format!(
                    "an address is from 0 to 777777, but this is {:o}",
                    value.unrelocated
                ))),
            address => Ok(address),
        }
    }

    pub(super) fn phase(&mut self) -> Result {
        let address = self.origin()?.unwrap_or_default();
        self.layout.phase =
            address.combine(self.layout.location, |a, b| Operator::Subtract.apply(a, b));
        Ok(())
    }

    pub(super) fn dephase(&mut self) -> Result {
        self.layout.phase = Value::ZERO;
        Ok(())
    }

    /// `NAME#`, which asks for room unless the program defines the name itself.
    pub(super) fn declare_variable(&mut self, name: Name, place: Place, size: i64) {
        if self.pass == Pass::First && !self.known.symbols.contains(name) {
            self.layout.variables.entry(name).or_insert((place, size));
        }
    }

    /// `ARRAY NAME,NAME[SIZE],NAME[SIZE]`.
    pub(super) fn array(&mut self) -> Result {
        loop {
            let names = self.names()?;
            self.input.expect('[', "and the size")?;
            let size = self.count("an array's size", 1..=MEMORY_WORDS as i64)?;
            self.input.expect(']', "after the size")?;
            names.into_iter().for_each(|(name, place)| self.declare_variable(name, place, size));
            if !self.input.eat_past_blanks(',') {
                return Ok(());
            }
        }
    }

    /// Places the variables declared since the last VAR, in the order of their names.
    pub(super) fn var(&mut self) -> Result {
        let start = self.layout.dot();
        if self.pass == Pass::Second {
            let area = self.known.variable_areas.get(self.layout.variable_areas_placed).copied();
            self.layout.variable_areas_placed += 1;
            self.fill(area.unwrap_or_default(), start);
            return Ok(());
        }
        let mut variables: Vec<_> = mem::take(&mut self.layout.variables).into_iter().collect();
        variables.retain(|&(name, _)| !self.known.symbols.contains(name));
        variables.sort_unstable_by_key(|(name, _)| name.order());
        for &(name, (place, size)) in &variables {
            self.define_label(name, place, self.layout.dot());
            self.advance(size);
        }
        let size = variables.iter().map(|(_, (_, size))| size).sum();
        self.known.variable_areas.push(Area { start, size });
        Ok(())
    }

    /// Moves past what is left of `area`, which this pass found at `start`.
    pub(super) fn fill(&mut self, area: Area, start: Value) {
        if area.size > 0 && area.start != start {
            self.note_phase_error(self.statement, area.start, start);
        }
        let used = self.layout.dot().loaded.signed() - start.loaded.signed();
        self.advance((area.size - used).max(0));
    }

    /// `END START`.
    pub(super) fn end(&mut self) -> Result {
        self.has_ended = true;
        if !self.captures.is_empty() {
            self.input.skip_line();
            return Ok(());
        }
        if !self.input.is_at_line_end() {
            // Programs for paper tape end with a whole instruction: `END JRST START`.
            self.start = Some(self.word()?.loaded.right());
        }
        self.place_variables_and_literals()
    }

    pub(super) fn place_variables_and_literals(&mut self) -> Result {
        self.var()?;
        self.release_spare_literal_room();
        self.lit()
    }

    pub(super) fn note_phase_error(&mut self, place: Place, before: Value, now: Value) {
        if self.errors.out_of_phase.is_some() {
            return;
        }
        let (before, now) = (before.loaded, now.loaded);
        let problem = place.problem(format!(
            "this was at {before:o} in the first pass, but is at {now:o} in the second"
        ));
        let is_macro = |name| matches!(self.known.operations.get(name), Some(Operation::Macro(_)));
        let early_calls = self
            .known
            .early_uses
            .iter()
            .filter(|&(&name, _)| is_macro(name) && !self.known.symbols.contains(name));
        self.errors.out_of_phase = Some(match early_calls.min_by_key(|&(_, place)| place) {
            Some((name, call)) => {
                call.problem(format!("the macro {name} is called before it is defined"))
            }
            None => {
                problem.help("look above for a conditional whose test changes between the passes")
            }
        });
    }
}
