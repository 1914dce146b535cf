//! Byte instructions. A pointer's position is known only at run time, but its size and its index
//! register seldom change, and are then checked and used as constants.

use pdp36_core::Ac;
use pdp36_core::isa::Pointer;

use super::ir::Val;
use super::{Emitter, HALF, WORD};
use crate::frame::Exit;

/// The fields that advancing a pointer leaves alone: the size, the indirect bit and the index.
const SHAPE: i64 = 0o7777 << 18;

/// A byte pointer, advanced if asked, but not yet stored.
#[derive(Clone, Copy)]
struct Byte<'a> {
    pointer: Val<'a>,
    shape: Val<'a>,
}

impl<'a> Byte<'a> {
    fn position(self) -> Val<'a> {
        self.pointer >> 30
    }

    fn size(self) -> Val<'a> {
        self.shape >> 24
    }

    fn next(self) -> Self {
        let same_word = self.pointer - (self.size() << 30);
        let next_word = ((36 - self.size()) << 30) & WORD | self.shape | (self.pointer + 1) & HALF;
        Self { pointer: same_word.lt(0).select(next_word, same_word), ..self }
    }
}

impl<'a> Emitter<'a> {
    fn byte_at(&self, e: Val<'a>) -> Byte<'a> {
        let pointer = self.state.read(e);
        let Some(expected) = self.node.pointer else {
            return Byte { pointer, shape: pointer & SHAPE };
        };
        let shape = self.ir.constant(expected.word().bits() as i64 & SHAPE);
        self.leave_if((pointer & SHAPE).ne(shape), Exit::OtherPointer);
        Byte { pointer, shape }
    }

    /// The byte, and its address. The checks for storing the pointer are made too.
    fn find_byte(&self, which: Pointer, e: Val<'a>) -> (Byte<'a>, Val<'a>) {
        let mut byte = self.byte_at(e);
        if which == Pointer::Incremented {
            byte = byte.next();
            self.check_store(e);
            // A pointer that is its own index register must be stored before it is followed.
            if e.known().is_none_or(|e| (1..16).contains(&e)) {
                self.leave_if((byte.shape >> 18 & 0o17).eq(e), Exit::Interpret);
            }
        }
        let effective = match self.node.pointer {
            Some(expected) => self.effective_address(expected.word().into(), byte.pointer),
            None => self.follow(byte.pointer),
        };
        (byte, effective.address)
    }

    fn ones(&self, byte: Byte<'a>) -> Val<'a> {
        (self.ir.constant(1) << byte.size()) - 1
    }

    pub(super) fn increment_pointer(&self, e: Val<'a>) {
        self.write(e, self.byte_at(e).next().pointer);
    }

    pub(super) fn load_byte(&self, which: Pointer, ac: Ac, e: Val<'a>) {
        let (byte, address) = self.find_byte(which, e);
        if which == Pointer::Incremented {
            self.checked_write(e, byte.pointer);
        }
        self.state.set_ac(ac, self.state.read(address) >> byte.position() & self.ones(byte));
    }

    pub(super) fn deposit_byte(&self, which: Pointer, ac: Ac, e: Val<'a>) {
        let (byte, address) = self.find_byte(which, e);
        self.check_store(address);
        if which == Pointer::Incremented {
            self.checked_write(e, byte.pointer);
        }
        let (old, new) = (self.state.read(address), self.state.ac(ac) << byte.position());
        let field = self.ones(byte) << byte.position() & WORD;
        self.checked_write(address, old ^ ((old ^ new) & field));
    }
}
