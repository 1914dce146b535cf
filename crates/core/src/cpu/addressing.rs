//! Effective addresses: indexing, indirection, and the chains that never end.

use crate::isa::Op;
use crate::{Address, Instruction, MEMORY_WORDS, Word};

/// A walk along indirect words and XCTs, which gives `None` when it is going in circles.
pub(crate) struct Chain<'a> {
    pub memory: &'a [Word; MEMORY_WORDS],
    pub links_left: u32,
}

impl<'a> Chain<'a> {
    /// A chain that ends uses each word at most once as an indirect word and once as an
    /// instruction. An LUUO in it adds two links, for its handler at 41 and its copy at 40.
    pub const LONGEST: u32 = 4 * MEMORY_WORDS as u32;

    #[inline(always)]
    pub fn new(memory: &'a [Word; MEMORY_WORDS]) -> Self {
        Self { memory, links_left: Self::LONGEST }
    }

    #[inline(always)]
    pub fn effective_address(&mut self, word: Instruction) -> Option<Address> {
        if word.is_direct() {
            return Some(word.address());
        }
        std::hint::cold_path();
        let last = self.last_word(word)?;
        Some(self.indexed(last))
    }

    /// The word that ends the chain of indirect words: `word` itself, if it is not indirect.
    #[inline(always)]
    pub fn last_word(&mut self, mut word: Instruction) -> Option<Instruction> {
        while word.is_indirect() {
            std::hint::cold_path();
            word = self.link(self.indexed(word))?;
        }
        Some(word)
    }

    /// The first instruction from `address` that is not an XCT, and its effective address.
    #[inline]
    pub fn follow_executes(&mut self, mut address: Address) -> Option<(Instruction, Address)> {
        loop {
            let instruction = self.link(address)?;
            address = self.effective_address(instruction)?;
            if !matches!(instruction.op(), Op::Execute) {
                return Some((instruction, address));
            }
        }
    }

    #[inline(always)]
    fn indexed(&self, word: Instruction) -> Address {
        match word.index() {
            Some(index) => {
                word.address().offset(self.memory[index.address().index()].bits() as i32)
            }
            None => word.address(),
        }
    }

    #[inline(always)]
    fn link(&mut self, address: Address) -> Option<Instruction> {
        self.links_left = self.links_left.checked_sub(1)?;
        Some(self.memory[address.index()].into())
    }
}
