//! The interpreter's part: counting what runs, and noticing stores into translated code.

use std::ops::ControlFlow;

use pdp36_core::{Address, Instruction, MEMORY_WORDS, Machine, Observer, Stop, Store};

use crate::frame::{Frame, MARK_CODE};

/// How often an instruction is interpreted before it is worth translating from.
const HOT: u16 = 4000;

/// Stands for the heat of a region's entry, which does not fade.
const ENTRY: u16 = u16::MAX;

/// How often before it is worth including in a region that is being translated anyway.
const WARM: u16 = HOT / 16;

/// How often each address has been interpreted. A region's entries count as hot, so one
/// test stops the interpreter both where there is code to run and where there is code to make.
pub struct Profile {
    heat: Box<[u16; MEMORY_WORDS]>,
}

impl Profile {
    pub fn new() -> Self {
        Self { heat: crate::cache::table_by_address() }
    }

    pub fn heat(&self, address: Address) -> u16 {
        self.heat[address.index()].min(HOT)
    }

    pub fn is_hot(&self, address: Address) -> bool {
        self.heat(address) >= HOT
    }

    pub fn is_warm(&self, address: Address) -> bool {
        self.heat(address) >= WARM
    }

    pub fn hold_hot(&mut self, address: Address) {
        self.heat[address.index()] = ENTRY;
    }

    /// Makes the address earn its next translation afresh, though not from nothing.
    pub fn cool(&mut self, address: Address) {
        self.heat[address.index()] = self.heat(address).min(HOT / 2);
    }

    /// Halves every count, so that what runs now outweighs what used to.
    pub fn fade(&mut self) {
        let in_use = |page: &&mut [u16; 512]| page.iter().fold(0, |any, heat| any | heat) != 0;
        for heat in self.heat.as_chunks_mut().0.iter_mut().filter(in_use).flatten() {
            *heat >>= u32::from(*heat != ENTRY);
        }
    }

    pub fn clear(&mut self, address: Address) {
        self.heat[address.index()] = 0;
    }

    /// Interprets at least one instruction, and stops with [`Stop::Breakpoint`] before a hot one.
    /// Adds its first store into each translated word to `overwritten`, and takes that word's mark.
    pub fn interpret(
        &mut self,
        machine: &mut Machine,
        budget: u64,
        frame: &mut Frame,
        overwritten: &mut Vec<Store>,
    ) -> Stop {
        overwritten.reserve(MEMORY_WORDS);
        let (heat, first_step) = (&mut *self.heat, machine.steps());
        machine.run_observed(
            budget,
            &mut Counter { heat, marks: &mut frame.marks, overwritten, first_step },
        )
    }
}

struct Counter<'a> {
    heat: &'a mut [u16; MEMORY_WORDS],
    marks: &'a mut [u8; MEMORY_WORDS],
    overwritten: &'a mut Vec<Store>,
    first_step: u64,
}

impl Observer for Counter<'_> {
    #[inline(always)]
    fn wants_to_see(&mut self, pc: Address, _: Instruction) -> bool {
        let heat = &mut self.heat[pc.index()];
        if *heat >= HOT {
            return true;
        }
        *heat += 1;
        false
    }

    fn before_step(&mut self, machine: &Machine, _: Instruction) -> ControlFlow<()> {
        let is_first = machine.steps() == self.first_step;
        if is_first { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    #[inline(always)]
    fn on_store(&mut self, store: Store) {
        if store.address.bits() >= 16 && self.marks[store.address.index()] == MARK_CODE {
            std::hint::cold_path();
            self.marks[store.address.index()] = 0;
            // There is room. Testing for it leaves no call to the allocator in the handlers.
            if self.overwritten.len() < self.overwritten.capacity() {
                self.overwritten.push(store);
            }
        }
    }
}
