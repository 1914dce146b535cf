//! Instructions that move words, halves, bytes and bits about.

use super::{Cpu, Flow, Stopped};
use crate::alu::block::Block;
use crate::alu::{NO_DIVIDE, double_integer, integer, logic, shift};
use crate::isa::{Fill, Mode, Pointer, Shift, Side, Transform, TruthTable};
use crate::{Ac, Address, BytePointer, Flags, Observer, Word};

impl<O: Observer> Cpu<'_, O> {
    /// A move to memory takes its word from the accumulator.
    #[inline(always)]
    fn source(&self, mode: Mode, ac: Ac, e: Address) -> Word {
        if mode == Mode::Memory { self.ac(ac) } else { self.operand(mode, e) }
    }

    #[inline(always)]
    pub(super) fn move_word(&mut self, how: Transform, mode: Mode, ac: Ac, e: Address) -> Flow {
        self.finish(mode, ac, e, integer::transform(how, self.source(mode, ac, e)))
    }

    #[inline(always)]
    pub(super) fn move_half(
        &mut self,
        from: Side,
        to: Side,
        fill: Fill,
        mode: Mode,
        ac: Ac,
        e: Address,
    ) -> Flow {
        let is_to_memory = matches!(mode, Mode::Memory | Mode::ToSelf);
        let destination = if is_to_memory { self.read(e) } else { self.ac(ac) };
        let result = logic::move_half(from, to, fill, self.source(mode, ac, e), destination);
        self.store(mode, ac, e, result);
        Ok(self.next())
    }

    #[inline(always)]
    pub(super) fn move_pair(&mut self, how: Transform, mode: Mode, ac: Ac, e: Address) -> Flow {
        let source = if mode == Mode::Memory { self.ac_pair(ac) } else { self.read_pair(e) };
        let (pair, flags) = match how {
            Transform::Negate => double_integer::negate(source),
            _ => (source, Flags::NONE),
        };
        if mode == Mode::Memory {
            self.write(e, pair[0]);
            self.write(e.next(), pair[1]);
        } else {
            self.set_ac_pair(ac, pair);
        }
        self.raise(flags, self.next())
    }

    #[inline(always)]
    pub(super) fn exchange(&mut self, ac: Ac, e: Address) -> Flow {
        let word = self.read(e);
        self.write(e, self.ac(ac));
        self.set_ac(ac, word);
        Ok(self.next())
    }

    pub(super) fn block_transfer(&mut self, ac: Ac, last: Address) -> Flow {
        let block @ Block { from, to, length, pointer } = Block::new(self.ac(ac), last);
        self.set_ac(ac, pointer);
        if block.is_fill() {
            let word = self.read(from);
            (0..length).for_each(|n| self.write(to.offset(n), word));
        } else {
            (0..length).for_each(|n| self.write(to.offset(n), self.read(from.offset(n))));
        }
        Ok(self.next())
    }

    #[inline(always)]
    pub(super) fn boolean(&mut self, table: TruthTable, mode: Mode, ac: Ac, e: Address) -> Flow {
        self.store(mode, ac, e, logic::boolean(table, self.ac(ac), self.operand(mode, e)));
        Ok(self.next())
    }

    #[inline(always)]
    pub(super) fn shift(&mut self, kind: Shift, ac: Ac, e: Address) -> Flow {
        let count = self.machine.shifts.count(kind, e);
        let (pair, flags) = shift::shift(kind, count.direction, count.places, self.ac_pair(ac));
        self.set_ac(ac, pair[0]);
        if kind.is_combined() {
            self.set_ac(ac.next(), pair[1]);
        }
        self.raise(flags, self.next())
    }

    /// IBP, or ADJBP when an accumulator is named.
    #[inline(always)]
    pub(super) fn adjust_byte_pointer(&mut self, ac: Ac, e: Address) -> Flow {
        if ac == Ac::ZERO {
            self.increment_pointer(e);
        } else if let Some(pointer) = BytePointer::from(self.read(e)).adjusted(self.ac(ac).signed())
        {
            self.set_ac(ac, pointer.word());
        } else {
            return self.raise(NO_DIVIDE, self.next());
        }
        Ok(self.next())
    }

    #[inline(always)]
    pub(super) fn load_byte(&mut self, which: Pointer, ac: Ac, e: Address) -> Flow {
        let (pointer, address) = self.find_byte(which, e)?;
        self.set_ac(ac, pointer.extract(self.read(address)));
        Ok(self.next())
    }

    #[inline(always)]
    pub(super) fn deposit_byte(&mut self, which: Pointer, ac: Ac, e: Address) -> Flow {
        let (pointer, address) = self.find_byte(which, e)?;
        self.write(address, pointer.insert(self.read(address), self.ac(ac)));
        Ok(self.next())
    }

    /// "First part done" means that an interrupt came after the pointer was advanced.
    #[inline(always)]
    fn increment_pointer(&mut self, e: Address) {
        if !self.machine.flags.intersects(Flags::FIRST_PART_DONE) {
            self.write(e, BytePointer::from(self.read(e)).incremented().word());
        }
    }

    #[inline(always)]
    fn find_byte(&mut self, which: Pointer, e: Address) -> Result<(BytePointer, Address), Stopped> {
        let original = self.read(e);
        if which == Pointer::Incremented {
            self.increment_pointer(e);
        }
        let pointer = self.read(e);
        let address = self.effective_address(pointer.into());
        match address {
            Ok(_) => self.finish_second_part(),
            Err(_) if pointer != original => self.write(e, original),
            Err(_) => {}
        }
        Ok((pointer.into(), address?))
    }
}
