//! One instruction's before and after, as a value that prints stably.

use std::collections::BTreeMap;
use std::fmt;

use crate::{Address, Flags, Instruction, Machine, ShiftRule, Stop, Store, Word};

/// An instruction and the state that it meets. It stands at address 1000, and every cell that is
/// not given is zero.
///
/// ```
/// use pdp36_core::{Address, Before, word};
///
/// let case = Before::new("LSH 1,45".parse()?).cell(Address::new(1), word!(3)).run();
/// assert_eq!(
///     case.to_string(),
///     "242040000045 010000 1=000000000003 -> 001001 010000 1=000000000006 ; LSH 1,45"
/// );
/// # Ok::<(), pdp36_core::isa::ParseError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Before {
    /// The instruction.
    pub instruction: Instruction,
    /// The processor flags.
    pub flags: Flags,
    /// The cells that are not zero. 0-17 are the accumulators.
    pub cells: BTreeMap<Address, Word>,
    /// The shift rule.
    pub shifts: ShiftRule,
}

impl Before {
    /// Where the instruction stands.
    pub const PC: Address = Address::new(0o1000);

    /// `instruction` on a fresh machine.
    pub fn new(instruction: Instruction) -> Self {
        let (cells, shifts) = Default::default();
        Self { instruction, flags: Flags::USER, cells, shifts }
    }

    /// Sets one cell.
    pub fn cell(mut self, address: Address, word: Word) -> Self {
        self.cells.insert(address, word);
        self
    }

    /// Sets the flags. The user flag stays set.
    pub fn flags(self, flags: Flags) -> Self {
        Self { flags: flags | Flags::USER, ..self }
    }

    /// Sets the shift rule.
    pub fn shifts(self, shifts: ShiftRule) -> Self {
        Self { shifts, ..self }
    }

    /// The word at `address`.
    pub fn word(&self, address: Address) -> Word {
        match self.cells.get(&address) {
            _ if address == Self::PC => self.instruction.word(),
            word => word.copied().unwrap_or_default(),
        }
    }

    /// Executes the instruction.
    pub fn run(self) -> Case {
        self.run_on(&mut Machine::new(), Machine::step_traced)
    }

    /// Executes the instruction by means of `step`, which works as [`Machine::step_traced`] does.
    /// `machine`'s memory must be zero and is left zero, so one machine serves many cases.
    pub fn run_on(
        self,
        machine: &mut Machine,
        step: impl FnOnce(&mut Machine) -> (Option<Stop>, Vec<Store>),
    ) -> Case {
        let given = || self.cells.keys().copied().chain([Self::PC]);
        given().for_each(|address| machine.write(address, self.word(address)));
        machine.set_pc(Self::PC);
        machine.set_flags(self.flags);
        machine.set_shifts(self.shifts);

        let (stop, stores) = step(machine);
        let mut after = After::new(machine.pc(), machine.flags());
        after.cells.extend(Store::net(&stores).iter().map(|store| (store.address, store.new)));
        for address in given().chain(after.cells.keys().copied()) {
            machine.write(address, Word::ZERO);
        }
        Case { before: self, after, stop }
    }
}

/// The state that an instruction leaves.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct After {
    /// The next PC, or the instruction's own address if it stopped the machine.
    pub pc: Address,
    /// The processor flags.
    pub flags: Flags,
    /// Every cell that changed.
    pub cells: BTreeMap<Address, Word>,
}

impl After {
    /// This PC and these flags, with no cell changed.
    pub fn new(pc: Address, flags: Flags) -> Self {
        Self { pc, flags, cells: BTreeMap::new() }
    }
}

/// An instruction that has been [run](Before::run). It prints as a line of a case file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// What it met.
    pub before: Before,
    /// What it left.
    pub after: After,
    /// Why it stopped the machine, if it did.
    pub stop: Option<Stop>,
}

fn write_cells(f: &mut fmt::Formatter<'_>, cells: &BTreeMap<Address, Word>) -> fmt::Result {
    cells.iter().try_for_each(|(address, word)| write!(f, " {address:o}={word}"))
}

impl fmt::Display for Before {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.instruction.word(), self.flags)?;
        write_cells(f, &self.cells)
    }
}

impl fmt::Display for After {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.pc, self.flags)?;
        write_cells(f, &self.cells)
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} -> {} ; {}", self.before, self.after, self.before.instruction)?;
        match self.stop {
            Some(stop) => write!(f, " ({stop})"),
            None => Ok(()),
        }
    }
}
