//! What a BLT moves.

use super::logic::add_to_both_halves;
use crate::{Address, Word};

/// Words move one at a time in rising order, so an overlap repeats them.
pub struct Block {
    /// The first word to read.
    pub from: Address,
    /// The first word to write.
    pub to: Address,
    /// How many words move: at least one, and never past the end of memory.
    pub length: i32,
    /// The accumulator's new word. The KS10 stores it first, so a block that covers it overwrites it.
    pub pointer: Word,
}

impl Block {
    /// For an accumulator that holds `FROM,,TO`, and the `last` address to write.
    #[inline(always)]
    pub fn new(pointer: Word, last: Address) -> Self {
        let (from, to) = (pointer.left(), pointer.right());
        let length = last.bits() as i32 - to.bits() as i32 + 1;
        Self { from, to, length: length.max(1), pointer: add_to_both_halves(pointer, length) }
    }

    /// Whether every word gets a copy of the first. This is how programs clear memory.
    #[inline(always)]
    pub fn is_fill(&self) -> bool {
        self.to == self.from.next()
    }
}
