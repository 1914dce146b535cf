//! A word, read as an instruction.

use std::fmt;

use super::{Op, TABLE};
use crate::{Ac, Address, Word};

/// A word seen as its five fields. It prints as assembly text, and parses from it.
///
/// ```text
///  0       8 9  12 13 14 17 18             35
/// | opcode  | AC  | I |  X  |       Y        |
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Instruction(Word);

impl Instruction {
    /// An instruction with no indexing or indirection.
    pub const fn new(opcode: u16, ac: Ac, address: Address) -> Self {
        Self(Word::new((opcode as u64) << 27 | (ac.bits() as u64) << 23 | address.bits() as u64))
    }

    /// The whole word.
    pub const fn word(self) -> Word {
        self.0
    }

    /// Bits 0-8.
    pub const fn opcode(self) -> u16 {
        (self.0.bits() >> 27) as u16 & 0o777
    }

    /// The accumulator field.
    pub const fn ac(self) -> Ac {
        Ac::new((self.0.bits() >> 23) as u8)
    }

    /// Whether the address names a word that holds the address.
    pub const fn is_indirect(self) -> bool {
        self.0.bits() & 1 << 22 != 0
    }

    /// The index register, if there is one.
    pub const fn index(self) -> Option<Ac> {
        let index = Ac::new((self.0.bits() >> 18) as u8);
        if index.bits() == 0 { None } else { Some(index) }
    }

    /// The address field, Y.
    pub const fn address(self) -> Address {
        self.0.right()
    }

    /// Whether Y is the effective address as it stands.
    pub const fn is_direct(self) -> bool {
        self.0.bits() & 0o37 << 18 == 0
    }

    /// What the opcode does.
    pub const fn op(self) -> Op {
        TABLE[self.opcode() as usize].op
    }

    /// The opcode's own name, where it has one. This is `JRST` even for a HALT.
    pub const fn mnemonic(self) -> Option<&'static str> {
        TABLE[self.opcode() as usize].mnemonic
    }

    /// The same opcode and accumulator, with `effective` as a direct address.
    pub const fn resolved(self, effective: Address) -> Self {
        Self::new(self.opcode(), self.ac(), effective)
    }
}

impl From<Word> for Instruction {
    #[inline]
    fn from(word: Word) -> Self {
        Self(word)
    }
}

impl From<Instruction> for Word {
    #[inline]
    fn from(instruction: Instruction) -> Self {
        instruction.0
    }
}

impl fmt::Debug for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
