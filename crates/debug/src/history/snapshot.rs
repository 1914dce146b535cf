//! Copies of the whole machine, which share the pages that did not change between them.

use std::rc::Rc;

use pdp36_core::{Address, Flags, Half, Machine, ShiftRule, Word};

const PAGE_WORDS: usize = 512;

type Page = [Word; PAGE_WORDS];

pub struct Snapshot {
    pages: Box<[Rc<Page>]>,
    registers: Registers,
    steps: u64,
}

impl Snapshot {
    pub fn take(machine: &Machine, earlier: Option<&Self>) -> Self {
        let share = |(number, page): (usize, &Page)| match earlier {
            Some(earlier) if *earlier.pages[number] == *page => Rc::clone(&earlier.pages[number]),
            _ => Rc::new(*page),
        };
        let pages = machine.memory().as_chunks().0.iter().enumerate().map(share).collect();
        Self { pages, registers: Registers::of(machine), steps: machine.steps() }
    }

    pub fn restore(&self, machine: &mut Machine) {
        for (page, saved) in machine.memory_mut().as_chunks_mut().0.iter_mut().zip(&self.pages) {
            *page = **saved;
        }
        self.registers.restore(machine);
        machine.set_steps(self.steps);
    }

    /// The memory that dropping it would free.
    pub fn unshared_bytes(&self) -> usize {
        let unshared = self.pages.iter().filter(|page| Rc::strong_count(page) == 1).count();
        size_of_val(&*self.pages) + unshared * size_of::<Page>()
    }
}

/// All that a monitor can change outside memory, packed so that the PC has the low bits.
#[derive(Clone, Copy)]
pub struct Registers(pub u64);

impl Registers {
    const OVERFLOW_TRAPS: u64 = 1 << 36;
    const DEC_SHIFTS: u64 = 1 << 37;

    pub fn of(machine: &Machine) -> Self {
        let pc_word = Word::from_halves(machine.flags().half(), machine.pc());
        let traps = Self::OVERFLOW_TRAPS * u64::from(machine.overflow_traps());
        let shifts = Self::DEC_SHIFTS * u64::from(machine.shifts() == ShiftRule::Dec);
        Self(pc_word.bits() | traps | shifts)
    }

    pub fn restore(self, machine: &mut Machine) {
        machine.set_pc(Address::new(self.0 as u32));
        machine.set_flags(Flags::from_half(Half::new((self.0 >> 18) as u32)));
        machine.set_overflow_traps(self.0 & Self::OVERFLOW_TRAPS != 0);
        let is_dec = self.0 & Self::DEC_SHIFTS != 0;
        machine.set_shifts(if is_dec { ShiftRule::Dec } else { ShiftRule::Mod36 });
    }
}
