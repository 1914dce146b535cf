//! Instructions that choose what comes next: tests, skips, jumps, calls and the stack.

use super::{Chain, Cpu, Flow};
use crate::alu::{integer, logic};
use crate::isa::{Condition, Mask, Mode, Modify};
use crate::{Ac, Address, Fault, Flags, Half, Instruction, Observer, Stop, Word};

impl<O: Observer> Cpu<'_, O> {
    #[inline(always)]
    pub(super) fn test(
        &mut self,
        mask: Mask,
        modify: Modify,
        condition: Condition,
        ac: Ac,
        e: Address,
    ) -> Flow {
        let mask = match mask {
            Mask::Right => Word::from(e),
            Mask::Left => Word::from(e).swapped(),
            Mask::Direct => self.read(e),
            Mask::Swapped => self.read(e).swapped(),
        };
        let word = self.ac(ac);
        if modify != Modify::Nothing {
            self.set_ac(ac, logic::modify(modify, word, mask));
        }
        Ok(self.skip_if(condition.holds((word & mask).bits() as i64, 0)))
    }

    #[inline(always)]
    pub(super) fn compare(&mut self, mode: Mode, condition: Condition, ac: Ac, e: Address) -> Flow {
        Ok(self.skip_if(condition.holds(self.ac(ac).signed(), self.operand(mode, e).signed())))
    }

    #[inline(always)]
    fn step_cell(&mut self, step: i8, address: Address) -> (Word, Flags) {
        if step == 0 {
            return (self.read(address), Flags::NONE);
        }
        let (word, flags) = integer::add(self.read(address), Word::from_signed(step.into()));
        self.write(address, word);
        (word, flags)
    }

    #[inline(always)]
    pub(super) fn step_and_jump(&mut self, step: i8, when: Condition, ac: Ac, e: Address) -> Flow {
        let (word, flags) = self.step_cell(step, ac.address());
        self.raise(flags, self.jump_if(when.holds(word.signed(), 0), e))
    }

    #[inline(always)]
    pub(super) fn step_and_skip(&mut self, step: i8, when: Condition, ac: Ac, e: Address) -> Flow {
        let (word, flags) = self.step_cell(step, e);
        if ac != Ac::ZERO {
            self.set_ac(ac, word);
        }
        self.raise(flags, self.skip_if(when.holds(word.signed(), 0)))
    }

    #[inline(always)]
    pub(super) fn add_one_to_both(&mut self, condition: Condition, ac: Ac, e: Address) -> Flow {
        let word = logic::add_to_both_halves(self.ac(ac), 1);
        self.set_ac(ac, word);
        Ok(self.jump_if(condition.holds(word.signed(), 0), e))
    }

    #[inline(always)]
    pub(super) fn find_first_one(&mut self, ac: Ac, e: Address) -> Flow {
        let bit = logic::first_one(self.ac(ac));
        self.set_ac(ac.next(), bit.unwrap_or_default().into());
        Ok(self.jump_if(bit.is_some(), e))
    }

    #[inline(always)]
    pub(super) fn jump_and_restore(&mut self, instruction: Instruction, e: Address) -> Flow {
        // JRST and PORTAL
        if instruction.ac().bits() <= 1 {
            return Ok(e);
        }
        std::hint::cold_path();
        match instruction.ac().bits() {
            // JRSTF takes its flags from the last word that the address calculation read.
            2 => {
                let last = Chain::new(&self.machine.memory).last_word(instruction);
                let last = last.ok_or_else(|| self.stop(Stop::Endless))?;
                let source = last.index().map_or(last.word(), |index| self.ac(index));
                self.machine.set_flags(Flags::from_half(source.left()));
                Ok(e)
            }
            4 => Err(self.stop(Stop::Halt)),
            // XJRSTF
            5 => {
                let [flags, pc] = self.read_pair(e);
                self.machine.set_flags(Flags::from_half(flags.left()));
                Ok(pc.right())
            }
            6 | 7 | 0o10 | 0o12 | 0o14 => {
                Err(self.stop(Stop::Fault(Fault::PrivilegedInstruction(instruction))))
            }
            _ => Err(self.stop(Stop::Fault(Fault::IllegalInstruction(instruction)))),
        }
    }

    /// The four bits of the accumulator field select the first four flags.
    #[inline(always)]
    pub(super) fn jump_on_flags(&mut self, ac: Ac, e: Address) -> Flow {
        let selected = Flags::from_half(Half::new(u32::from(ac.bits()) << 14));
        let any_set = self.machine.flags.intersects(selected);
        self.clear_flags(selected);
        Ok(self.jump_if(any_set, e))
    }

    /// The `FLAGS,,PC` word that a call saves. "First part done" goes with it, so that an
    /// interrupt routine's own byte instructions start afresh.
    #[inline(always)]
    fn save_pc(&mut self) -> Word {
        let word = Word::from_halves(self.machine.flags.half(), self.next());
        self.finish_second_part();
        word
    }

    #[inline(always)]
    pub(super) fn jump_to_subroutine(&mut self, e: Address) -> Flow {
        let saved = self.save_pc();
        self.write(e, saved);
        Ok(e.next())
    }

    #[inline(always)]
    pub(super) fn jump_and_save_pc(&mut self, ac: Ac, e: Address) -> Flow {
        let saved = self.save_pc();
        self.set_ac(ac, saved);
        Ok(e)
    }

    #[inline(always)]
    pub(super) fn jump_and_save_ac(&mut self, ac: Ac, e: Address) -> Flow {
        self.write(e, self.ac(ac));
        self.set_ac(ac, Word::from_halves(e, self.next()));
        Ok(e.next())
    }

    #[inline(always)]
    pub(super) fn jump_and_restore_ac(&mut self, ac: Ac, e: Address) -> Flow {
        self.set_ac(ac, self.read(self.ac(ac).left()));
        Ok(e)
    }

    /// A stack pointer is `COUNT,,TOP`. The count overflows going from -1 to 0, or back.
    #[inline(always)]
    pub(super) fn push(&mut self, ac: Ac, word: Word, resume: Address) -> Flow {
        let pointer = logic::add_to_both_halves(self.ac(ac), 1);
        self.write(pointer.right(), word);
        self.set_stack_pointer(ac, pointer, pointer.left() == Half::ZERO, resume)
    }

    #[inline(always)]
    pub(super) fn push_and_jump(&mut self, ac: Ac, e: Address) -> Flow {
        let saved = self.save_pc();
        self.push(ac, saved, e)
    }

    #[inline(always)]
    pub(super) fn pop(&mut self, ac: Ac, e: Address) -> Flow {
        let pointer = self.ac(ac);
        self.write(e, self.read(pointer.right()));
        self.drop_top(ac, pointer, self.next())
    }

    #[inline(always)]
    pub(super) fn pop_and_jump(&mut self, ac: Ac) -> Flow {
        let pointer = self.ac(ac);
        self.drop_top(ac, pointer, self.read(pointer.right()).right())
    }

    #[inline(always)]
    fn drop_top(&mut self, ac: Ac, pointer: Word, resume: Address) -> Flow {
        let dropped = logic::add_to_both_halves(pointer, -1);
        self.set_stack_pointer(ac, dropped, pointer.left() == Half::ZERO, resume)
    }

    /// Only a count that crosses zero in the direction of the adjustment has overflowed.
    #[inline(always)]
    pub(super) fn adjust_stack(&mut self, ac: Ac, e: Address) -> Flow {
        let old = self.ac(ac);
        let new = logic::add_to_both_halves(old, e.signed());
        let crossed =
            old.is_negative() != new.is_negative() && new.is_negative() == e.is_negative();
        self.set_stack_pointer(ac, new, crossed, self.next())
    }

    #[inline(always)]
    fn set_stack_pointer(&mut self, ac: Ac, word: Word, overflow: bool, resume: Address) -> Flow {
        self.set_ac(ac, word);
        if overflow {
            return Err(self.stop(Stop::Fault(Fault::StackOverflow { resume })));
        }
        Ok(resume)
    }
}
