//! Tests, skips, jumps, calls and the stack.

use pdp36_core::isa::{Condition, Mask, Mode, Modify};
use pdp36_core::{Ac, Flags, Half};

use super::instruction::Effective;
use super::ir::{Cond, Val};
use super::{Emitter, Flow, HALF, MAGNITUDE, SIGN, WORD, flag_bits, swapped};
use crate::frame::Exit;

/// Adds `amount` to each half, with no carry between them.
fn add_to_both_halves<'a>(word: Val<'a>, amount: Val<'a>) -> Val<'a> {
    (word + (amount << 18)) & HALF << 18 | (word + amount) & HALF
}

impl<'a> Emitter<'a> {
    /// Compares two words as signed numbers.
    fn holds(&self, condition: Condition, a: Val<'a>, b: Val<'a>) -> Cond<'a> {
        // With its sign in the host's sign bit, a word compares as the host's numbers do.
        let places = if (a.possible() | b.possible()) & !MAGNITUDE == 0 { 0 } else { 28 };
        let ordered = |compare: fn(Val<'a>, Val<'a>) -> Cond<'a>| compare(a << places, b << places);
        match condition {
            Condition::Never => Cond::always(self.ir, false),
            Condition::Always => Cond::always(self.ir, true),
            Condition::Equal => a.eq(b),
            Condition::NotEqual => a.ne(b),
            Condition::Less => ordered(Val::lt),
            Condition::LessOrEqual => ordered(Val::le),
            Condition::Greater => ordered(Val::gt),
            Condition::GreaterOrEqual => ordered(Val::ge),
        }
    }

    fn holds_of_zero(&self, condition: Condition, word: Val<'a>) -> Cond<'a> {
        self.holds(condition, word, self.ir.constant(0))
    }

    pub(super) fn test(
        &mut self,
        mask: Mask,
        modify: Modify,
        condition: Condition,
        ac: Ac,
        e: Val<'a>,
    ) -> Flow {
        let mask = match mask {
            Mask::Right => e,
            Mask::Left => e << 18,
            Mask::Direct => self.state.read(e),
            Mask::Swapped => swapped(self.state.read(e)),
        };
        let word = self.state.ac(ac);
        let store = |result| self.store(Mode::Basic, ac, e, result);
        match modify {
            Modify::Nothing => {}
            Modify::Clear => store(word & (mask ^ -1)),
            Modify::Complement => store(word ^ mask),
            Modify::Set => store(word | mask),
        }
        self.skip_if(self.holds_of_zero(condition, word & mask))
    }

    pub(super) fn compare(&mut self, mode: Mode, condition: Condition, ac: Ac, e: Val<'a>) -> Flow {
        self.skip_if(self.holds(condition, self.state.ac(ac), self.operand(mode, e)))
    }

    fn step_cell(&self, step: i8, address: Val<'a>) -> Val<'a> {
        let word = self.state.read(address);
        if step == 0 {
            return word;
        }
        let word = self.add(word, self.ir.constant(i64::from(step) & WORD));
        self.write(address, word);
        word
    }

    pub(super) fn step_and_jump(
        &mut self,
        step: i8,
        condition: Condition,
        ac: Ac,
        e: Val<'a>,
    ) -> Flow {
        let word = self.step_cell(step, self.address(ac.address()));
        self.jump_if(self.holds_of_zero(condition, word), e)
    }

    pub(super) fn step_and_skip(
        &mut self,
        step: i8,
        condition: Condition,
        ac: Ac,
        e: Val<'a>,
    ) -> Flow {
        let word = self.step_cell(step, e);
        if ac != Ac::ZERO {
            self.state.set_ac(ac, word);
        }
        self.skip_if(self.holds_of_zero(condition, word))
    }

    pub(super) fn add_one_to_both(&mut self, condition: Condition, ac: Ac, e: Val<'a>) -> Flow {
        let word = add_to_both_halves(self.state.ac(ac), self.ir.constant(1));
        self.state.set_ac(ac, word);
        self.jump_if(self.holds_of_zero(condition, word), e)
    }

    pub(super) fn find_first_one(&mut self, ac: Ac, e: Val<'a>) -> Flow {
        let word = self.state.ac(ac);
        self.state.set_ac(ac.next(), word.ne(0).select(word.leading_zeros() - 28, 0));
        self.jump_if(word.ne(0), e)
    }

    pub(super) fn jump_and_restore(&mut self, ac: Ac, effective: Effective<'a>) -> Flow {
        // JRSTF
        if ac.bits() == 2 {
            let flags = effective.last_word >> 18 & flag_bits(Flags::from_half(Half::ONES));
            self.leave_if(flags.has(flag_bits(Flags::FIRST_PART_DONE)), Exit::Interpret);
            self.state.set_flags(flags | flag_bits(Flags::USER));
        }
        self.jump(effective.address)
    }

    pub(super) fn jump_on_flags(&mut self, ac: Ac, e: Val<'a>) -> Flow {
        if ac == Ac::ZERO {
            return Flow::Next;
        }
        let (flags, selected) = (self.state.flags(), i64::from(ac.bits()) << 14);
        self.state.set_flags(flags & !selected);
        self.jump_if(flags.has(selected), e)
    }

    fn pc_word(&self) -> Val<'a> {
        self.state.flags() << 18 | self.address(self.pc.next())
    }

    pub(super) fn jump_to_subroutine(&mut self, e: Val<'a>) -> Flow {
        self.write(e, self.pc_word());
        self.jump((e + 1) & HALF)
    }

    pub(super) fn jump_and_save_pc(&mut self, ac: Ac, e: Val<'a>) -> Flow {
        self.state.set_ac(ac, self.pc_word());
        self.jump(e)
    }

    pub(super) fn jump_and_save_ac(&mut self, ac: Ac, e: Val<'a>) -> Flow {
        self.write(e, self.state.ac(ac));
        self.state.set_ac(ac, e << 18 | self.address(self.pc.next()));
        self.jump((e + 1) & HALF)
    }

    pub(super) fn jump_and_restore_ac(&mut self, ac: Ac, e: Val<'a>) -> Flow {
        self.state.set_ac(ac, self.state.read(self.state.ac(ac) >> 18));
        self.jump(e)
    }

    /// Overflow is for the interpreter, and so is a stack that wraps past 777777. What remains is
    /// one addition.
    pub(super) fn push(&self, ac: Ac, word: Val<'a>) {
        let pointer = self.state.ac(ac) + 0o000001_000001;
        self.leave_if(pointer.gt(WORD), Exit::Interpret);
        let top = pointer & HALF;
        // A wrapped pointer leads to accumulator 0, whose mark usually sends it the same way.
        if self.node.stores_into_acs || top.known().is_some() {
            self.leave_if(top.eq(0), Exit::Interpret);
        }
        self.write(top, word);
        self.state.set_ac(ac, pointer);
    }

    pub(super) fn push_and_jump(&mut self, ac: Ac, e: Val<'a>) -> Flow {
        self.push(ac, self.pc_word());
        self.jump(e)
    }

    /// The word on top of the stack, and the pointer without it.
    fn top(&self, ac: Ac) -> (Val<'a>, Val<'a>) {
        let pointer = self.state.ac(ac);
        let dropped = pointer - 0o000001_000001;
        // Either half may have been zero.
        let top = pointer & HALF;
        self.leave_if(top.eq(0), Exit::Interpret);
        self.leave_if(dropped.lt(0), Exit::Interpret);
        (self.state.read(top), dropped)
    }

    pub(super) fn pop(&self, ac: Ac, e: Val<'a>) {
        let (word, pointer) = self.top(ac);
        self.write(e, word);
        self.state.set_ac(ac, pointer);
    }

    pub(super) fn pop_and_jump(&mut self, ac: Ac) -> Flow {
        let (word, pointer) = self.top(ac);
        self.state.set_ac(ac, pointer);
        self.jump(word & HALF)
    }

    pub(super) fn adjust_stack(&self, ac: Ac, e: Val<'a>) {
        let old = self.state.ac(ac);
        let new = add_to_both_halves(old, e);
        self.leave_if((old ^ new).has(SIGN), Exit::Interpret);
        self.state.set_ac(ac, new);
    }
}
