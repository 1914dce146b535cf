//! The changes that running the program again would not make: the monitor's and the user's.
//!
//! A program may make a monitor call every few instructions, so an entry is a row of
//! variable-length numbers, most of them differences. One that only moves the PC takes four bytes.

use pdp36_core::{Address, Machine, Store, Word};

use super::snapshot::Registers;

/// Who changed the machine.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Author {
    Monitor,
    User,
}

/// A change that has just been made.
pub struct Change<'a> {
    pub author: Author,
    pub old_registers: Registers,
    pub stores: &'a [Store],
    /// How many characters it typed.
    pub typed: usize,
}

#[derive(Default)]
pub struct Journal {
    pub bytes: Vec<u8>,
}

impl Journal {
    /// Adds a change that was made to `machine`, `delay` steps after the entry before.
    pub fn push(&mut self, delay: u64, change: &Change, machine: &Machine) {
        let mut put = |number| {
            leb128::write::unsigned(&mut self.bytes, number).expect("a vector takes any write");
        };
        put(delay);
        put(change.old_registers.0 ^ Registers::of(machine).0);
        put(change.typed as u64);
        put((change.stores.len() as u64) << 1 | u64::from(change.author == Author::User));
        let mut address = Address::ZERO;
        for store in change.stores {
            put(store.address.offset(-address.signed()).bits().into());
            put(store.new.bits());
            address = store.address;
        }
    }

    /// The delay of the entry at `offset`, unless that is the end.
    pub fn delay(&self, offset: usize) -> Option<u64> {
        leb128::read::unsigned(&mut &self.bytes[offset..]).ok()
    }

    /// Makes the change at `offset` again, and moves `offset` past it. `on_store` hears of the
    /// monitor's stores. Returns the author, and how many characters the change typed.
    pub fn redo(
        &self,
        offset: &mut usize,
        machine: &mut Machine,
        mut on_store: impl FnMut(Store),
    ) -> (Author, usize) {
        let mut rest = &self.bytes[*offset..];
        let mut take = || leb128::read::unsigned(&mut rest).expect("entries are written whole");
        let (_delay, toggled, typed, header) = (take(), take(), take(), take());
        let author = if header & 1 == 0 { Author::Monitor } else { Author::User };
        Registers(Registers::of(machine).0 ^ toggled).restore(machine);
        let mut address = Address::ZERO;
        for _ in 0..header >> 1 {
            address = address.offset(take() as i32);
            let store = Store { address, old: machine.read(address), new: Word::new(take()) };
            machine.write(address, store.new);
            if author == Author::Monitor {
                on_store(store);
            }
        }
        *offset = self.bytes.len() - rest.len();
        (author, typed as usize)
    }
}
