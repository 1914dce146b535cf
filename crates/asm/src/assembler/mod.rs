//! The passes over the source, and the state of one.
//!
//! The first pass finds where each label falls, taking as 0 any value that it has not met yet.
//! The second makes the words, and the errors.

mod arguments;
mod conditional;
mod data;
mod directive;
mod errors;
mod expression;
mod instruction;
mod layout;
mod literal;
mod macros;
mod names;
mod statement;
mod term;

use std::collections::{BTreeMap, HashMap, HashSet};

use pdp36_core::{Address, Image, Segment, SourceLine, Word};
use pdp36_loader::Diagnostic;

use crate::name::Name;
use crate::predefined::{JBFF, JBSA};
use crate::symbol_table::SymbolTable;
use crate::text::{File, Input, Place};
use errors::Errors;
use layout::{Area, Layout};
use literal::{Capture, Literals};
use names::Operations;

pub fn assemble(file: &File<'_>) -> Result<Image, Vec<Diagnostic>> {
    let mut first = Assembler::run(file, Pass::First, Knowledge::default());
    if first.input.refusal().is_some() {
        return Err(first.diagnostics());
    }
    let mut last = Assembler::run(file, Pass::Second, first.known.clone());
    // The second pass shares more literals than the first, so only it can place their labels.
    if first.known.symbols.learn_literal_labels(&last.known.symbols) {
        last = Assembler::run(file, Pass::Second, first.known.clone());
    }
    let mut errors = last.diagnostics_after(&first);
    match file.shift_rule() {
        Ok(rule) if errors.is_empty() => {
            let mut image = last.image()?;
            image.shifts = rule;
            return Ok(image);
        }
        Ok(_) => {}
        Err(error) => errors.push(error),
    }
    Err(errors)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pass {
    First,
    Second,
}

/// What one pass hands to the next.
#[derive(Clone, Default)]
struct Knowledge {
    symbols: SymbolTable,
    operations: Operations,
    has_searched_uuosym: bool,
    /// Names that only a linker could supply.
    externals: HashSet<Name>,
    /// Names declared to be symbols, perhaps before they are defined.
    internals: HashSet<Name>,
    /// Where each name was first used before it had a meaning.
    early_uses: HashMap<Name, Place>,
    /// Assignments that the first pass could not work out.
    late_assignments: HashMap<Name, Place>,
    /// The room set aside by each LIT, and by each VAR.
    pools: Vec<Area>,
    variable_areas: Vec<Area>,
}

struct Assembler<'a> {
    file: &'a File<'a>,
    pass: Pass,
    known: Knowledge,
    input: Input,
    errors: Errors,
    layout: Layout,
    literals: Literals,
    /// While there are any, words go to the last of these and not to memory.
    captures: Vec<Capture>,
    /// Each word, and the number of its line.
    words: BTreeMap<Address, (Word, usize)>,
    /// The start of the statement being read.
    statement: Place,
    radix: u8,
    /// An `@` that has been read, and awaits the end of its address.
    indirect: Option<Place>,
    is_in_device_field: bool,
    nesting: usize,
    /// How often a value has been needed before it was known, and how often when this line began.
    guesses: usize,
    guesses_before_line: usize,
    generated_labels: usize,
    /// The last universal file searched, of which only the names built in here are available.
    searched: Option<Name>,
    uses_job_data: bool,
    start: Option<Address>,
    has_ended: bool,
}

impl<'a> Assembler<'a> {
    fn run(file: &'a File<'a>, pass: Pass, mut known: Knowledge) -> Self {
        known.symbols.begin_pass();
        let mut input = Input::new(file);
        let mut assembler = Self {
            file,
            pass,
            known,
            statement: input.place(),
            input,
            errors: Errors::default(),
            layout: Layout::default(),
            literals: Literals::default(),
            captures: Vec::new(),
            words: BTreeMap::new(),
            radix: 8,
            indirect: None,
            is_in_device_field: false,
            nesting: 0,
            guesses: 0,
            guesses_before_line: 0,
            generated_labels: 0,
            searched: None,
            uses_job_data: false,
            start: None,
            has_ended: false,
        };
        assembler.program();
        assembler
    }

    fn image(&self) -> Result<Image, Vec<Diagnostic>> {
        let Some(&lowest) = self.words.keys().next() else {
            let cause = "the program has no words, so there is nothing to load";
            return Err(vec![Diagnostic::in_file(self.file.name(), cause)]);
        };
        let mut image = Image::default();
        image.words = self.words.iter().map(|(&address, &(word, _))| (address, word)).collect();
        image.source = self.source_lines();
        image.symbols = self.known.symbols.export();
        // Without a name of their own, literals would be shown as part of the last variable.
        let pools = self.known.pools.iter().filter(|pool| pool.size > 0);
        for (pool, number) in pools.zip(1..1000) {
            let name = if number == 1 { "LIT".into() } else { format!("LIT{number}") };
            image.symbols.define_label(&name, pool.start.loaded.right());
        }
        image.start = self.start;
        let first_free = self.layout.first_free();
        if self.uses_job_data {
            image.words.insert(JBSA, Word::from_halves(first_free, self.start.unwrap_or_default()));
            image.words.insert(JBFF, first_free.into());
        }
        let lowest = image.words.keys().next().map_or(lowest, |&first| first);
        image.segments = vec![Segment::low(lowest, first_free.offset(-1))];
        Ok(image)
    }

    fn source_lines(&self) -> BTreeMap<Address, SourceLine> {
        let mut lines = HashMap::new();
        let mut line =
            |number| lines.entry(number).or_insert_with(|| self.file.source_line(number)).clone();
        self.words.iter().map(|(&address, &(_, number))| (address, line(number))).collect()
    }
}
