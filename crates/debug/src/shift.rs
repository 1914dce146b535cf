//! A shift that is about to run: what it will do, under either rule.

use pdp36_core::alu::{self, Pair};
use pdp36_core::isa::{Op, Shift};
use pdp36_core::{Ac, Address, Flags, Machine, ShiftCount, ShiftRule};

pub const WORD_BITS: usize = 36;

#[derive(Clone, Copy)]
pub struct PendingShift {
    pub kind: Shift,
    pub ac: Ac,
    /// The effective address, which holds the count.
    pub e: Address,
    pub rule: ShiftRule,
    /// The accumulator and the next one.
    pub before: Pair,
}

impl PendingShift {
    /// The machine's next instruction, if that is a shift or an XCT of one.
    pub fn of(machine: &Machine) -> Option<Self> {
        let instruction = machine.next_instruction()?;
        let Op::Shift(kind) = instruction.op() else { return None };
        let (ac, e) = (instruction.ac(), instruction.address());
        let before = [machine.ac(ac), machine.ac(ac.next())];
        Some(Self { kind, ac, e, rule: machine.shifts(), before })
    }

    pub fn under_other_rule(self) -> Self {
        Self { rule: self.rule.other(), ..self }
    }

    /// How many accumulators it moves.
    pub fn words(self) -> usize {
        if self.kind.is_combined() { 2 } else { 1 }
    }

    pub fn is_arithmetic(self) -> bool {
        matches!(self.kind, Shift::Ash | Shift::Ashc)
    }

    pub fn count(self) -> ShiftCount {
        self.rule.count(self.kind, self.e)
    }

    /// The accumulators and the flags raised, had it moved only this many places.
    pub fn after(self, places: u32) -> (Pair, Flags) {
        alu::shift::shift(self.kind, self.count().direction, places, self.before)
    }

    pub fn result(self) -> (Pair, Flags) {
        self.after(self.count().places)
    }

    pub fn depends_on_rule(self) -> bool {
        self.result() != self.under_other_rule().result()
    }
}
