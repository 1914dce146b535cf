//! One instruction: which it is, its effective address, and the operand modes that families share.

use pdp36_core::isa::{Arithmetic, Condition, LUUO_HANDLER, LUUO_WORD, Mode, Op, Transform};
use pdp36_core::{Ac, Address, Flags, Instruction};

use super::ir::{Cond, Val};
use super::{Emitter, Flow, HALF, flag_bits, swapped};
use crate::frame::{Exit, MARK_CODE};
use crate::sites::Form;

const INDIRECT: i64 = 1 << 22;

/// Whether a region can hold the instruction. The rest stop the machine, take long, or are rare.
pub fn can_translate(instruction: Instruction) -> bool {
    match instruction.op() {
        Op::Illegal | Op::Privileged | Op::MonitorCall => false,
        Op::Extend | Op::LongNegate => false,
        Op::DoubleMove(Transform::Negate, Mode::Memory) | Op::Divide(Mode::Memory | Mode::Both) => {
            false
        }
        // JRST, PORTAL and JRSTF.
        Op::JumpAndRestore => instruction.ac().bits() <= 2,
        _ => true,
    }
}

/// Whether the instruction does nothing but put a quickly found word in its accumulator.
pub fn is_simple(instruction: Instruction) -> bool {
    let mode = match instruction.op() {
        Op::Move(_, mode) | Op::HalfWord(.., mode) | Op::Boolean(_, mode) => mode,
        Op::Integer(Arithmetic::Add | Arithmetic::Subtract, mode) => mode,
        Op::Test(.., Condition::Never) => Mode::Basic,
        _ => return false,
    };
    matches!(mode, Mode::Basic | Mode::Immediate) && !instruction.is_indirect()
}

/// An effective address, and the last word that was read to find it.
#[derive(Clone, Copy)]
pub struct Effective<'a> {
    pub address: Val<'a>,
    pub last_word: Val<'a>,
}

impl<'a> Emitter<'a> {
    /// The word at the PC.
    pub(super) fn word(&mut self) -> Flow {
        let node = self.node;
        if node.is_checked {
            self.any_of(&node.forms, self.state.read(self.address(self.pc)), Self::perform)
        } else {
            self.perform(node.forms[0], self.word_of(node.forms[0]))
        }
    }

    pub(super) fn word_of(&self, form: Form) -> Val<'a> {
        self.ir.constant(form.instruction.word().bits() as i64)
    }

    /// Does whichever of `forms` the run-time `word` is, and leaves if it is none of them.
    fn any_of(
        &mut self,
        forms: &[Form],
        word: Val<'a>,
        perform: impl Fn(&mut Self, Form, Val<'a>) -> Flow,
    ) -> Flow {
        let (unpaid, recent) = (self.unpaid, self.state.recent.get());
        for (n, &form) in forms.iter().enumerate() {
            let expected = self.word_of(form);
            let (differs, word) = match form.address_varies {
                true => ((word >> 18).ne(expected >> 18), word),
                false => (word.ne(expected), expected),
            };
            if n + 1 == forms.len() {
                self.leave_if(differs, Exit::UnknownWord);
                return perform(self, form, word);
            }
            let (this_one, another) = (self.ir.block(), self.ir.block());
            self.ir.branch(differs, another, this_one);
            self.ir.enter(this_one);
            if perform(self, form, word) == Flow::Next {
                let _ = self.jump(self.address(self.pc.next()));
            }
            self.ir.enter(another);
            self.unpaid = unpaid;
            self.state.recent.set(recent);
        }
        self.leave_before(Exit::UnknownWord);
        Flow::Gone
    }

    /// `word` is the instruction at run time; its left half is known to be `form`'s.
    pub(super) fn perform(&mut self, form: Form, word: Val<'a>) -> Flow {
        let (instruction, ac) = (form.instruction, form.instruction.ac());
        self.state.forget_doubles();
        let effective = self.effective_address(instruction, word);
        let e = effective.address;
        match instruction.op() {
            Op::Execute => {
                return self.any_of(&self.node.executed, self.state.read(e), Self::perform);
            }
            Op::Luuo => return self.luuo(instruction, e),

            Op::Test(mask, modify, condition) => return self.test(mask, modify, condition, ac, e),
            Op::Compare(mode, condition) => return self.compare(mode, condition, ac, e),
            Op::Jump(step, condition) => return self.step_and_jump(step, condition, ac, e),
            Op::Skip(step, condition) => return self.step_and_skip(step, condition, ac, e),
            Op::AddOneToBoth(condition) => return self.add_one_to_both(condition, ac, e),
            Op::FindFirstOne => return self.find_first_one(ac, e),
            Op::JumpAndRestore => return self.jump_and_restore(ac, effective),
            Op::JumpOnFlags => return self.jump_on_flags(ac, e),
            Op::JumpToSubroutine => return self.jump_to_subroutine(e),
            Op::JumpAndSavePc => return self.jump_and_save_pc(ac, e),
            Op::JumpAndSaveAc => return self.jump_and_save_ac(ac, e),
            Op::JumpAndRestoreAc => return self.jump_and_restore_ac(ac, e),
            Op::PushAndJump => return self.push_and_jump(ac, e),
            Op::PopAndJump => return self.pop_and_jump(ac),
            Op::Push => self.push(ac, self.state.read(e)),
            Op::Pop => self.pop(ac, e),
            Op::AdjustStack => self.adjust_stack(ac, e),

            Op::Move(transform, mode) => self.move_word(transform, mode, ac, e),
            Op::HalfWord(from, to, fill, mode) => self.move_half(from, to, fill, mode, ac, e),
            Op::BlockTransfer => self.block_transfer(ac, e),
            Op::Exchange => self.exchange(ac, e),
            Op::DoubleMove(Transform::Copy, mode) => self.move_pair(mode, ac, e),
            Op::Boolean(table, mode) => self.boolean(table, mode, ac, e),
            Op::Shift(shift) => self.shift(shift, ac, e),
            Op::AdjustBytePointer if ac == Ac::ZERO => self.increment_pointer(e),
            Op::LoadByte(pointer) => self.load_byte(pointer, ac, e),
            Op::DepositByte(pointer) => self.deposit_byte(pointer, ac, e),

            Op::Integer(operation, mode) => self.integer(operation, mode, ac, e),
            Op::Multiply(mode) => self.multiply_long(mode, ac, e),
            op @ Op::Float(_, _, Mode::Immediate) => self.float(op, Mode::Basic, ac, e, swapped(e)),
            op @ Op::Float(_, _, mode) => self.float(op, mode, ac, e, self.state.read(e)),
            op @ Op::FloatScale => self.float(op, Mode::Basic, ac, e, e),
            op @ (Op::Fix(_) | Op::IntegerToFloat) => {
                self.float(op, Mode::Basic, ac, e, self.state.read(e))
            }
            Op::DoubleInteger(Arithmetic::Multiply | Arithmetic::Divide) => {
                self.by_core(instruction, 4, Mode::Basic, e)
            }
            Op::DoubleInteger(_)
            | Op::DoubleFloat(_)
            | Op::LongFloat(_)
            | Op::DoubleMove(..)
            | Op::UnnormalizedAdd => {
                self.by_core(instruction, 2, Mode::Basic, e);
            }
            Op::Divide(mode) => self.by_core(instruction, 2, mode, e),
            Op::AdjustBytePointer => self.by_core(instruction, 1, Mode::Basic, e),
            _ => return self.interpret(),
        }
        Flow::Next
    }

    fn interpret(&self) -> Flow {
        self.leave_before(Exit::Interpret);
        Flow::Gone
    }

    /// An LUUO stores before its handler has made its checks. That is harmless for a plain call,
    /// since the interpreter would then only store the same word again.
    fn luuo(&mut self, instruction: Instruction, e: Val<'a>) -> Flow {
        let is_plain_call = |form: &Form| {
            let is_call = matches!(
                form.instruction.op(),
                Op::PushAndJump | Op::JumpToSubroutine | Op::JumpAndSavePc
            );
            is_call && form.instruction.is_direct()
        };
        if instruction.is_indirect()
            || self.pc == LUUO_WORD
            || !self.node.executed.iter().all(is_plain_call)
        {
            return self.interpret();
        }
        let left = instruction.resolved(Address::ZERO).word().bits() as i64;
        let handler = self.state.read(self.address(LUUO_HANDLER));
        self.any_of(&self.node.executed, handler, |emitter, form, word| {
            emitter.write(emitter.address(LUUO_WORD), e | left);
            emitter.perform(form, word)
        })
    }

    /// One level of indirection is done here, and more by the interpreter.
    pub(super) fn effective_address(
        &self,
        instruction: Instruction,
        word: Val<'a>,
    ) -> Effective<'a> {
        let index = instruction.index().map(|index| self.state.ac(index));
        let address = index.map_or(word, |index| index + (word & HALF)) & HALF;
        if instruction.is_indirect() {
            self.follow(self.state.read(address))
        } else {
            Effective { address, last_word: index.unwrap_or(word) }
        }
    }

    /// The effective address of a word that is known only at run time.
    pub(super) fn follow(&self, word: Val<'a>) -> Effective<'a> {
        let [address, last_word] = self.ir.choose(word.has(0o37 << 18), |is_modified| {
            if !is_modified {
                return [word, word];
            }
            self.ir.cool_block();
            self.leave_if(word.has(INDIRECT), Exit::Interpret);
            self.ir.cool_block();
            let index = self.state.read(word >> 18 & 0o17);
            [word + index, index]
        });
        Effective { address: address & HALF, last_word }
    }

    pub(super) fn operand(&self, mode: Mode, e: Val<'a>) -> Val<'a> {
        if mode == Mode::Immediate { e } else { self.state.read(e) }
    }

    /// Leaves if a store at `address` would need more than the store.
    pub(super) fn check_store(&self, address: Val<'a>) {
        let is_marked = match address.known() {
            Some(..16) => return,
            Some(known) if self.region.variables.contains(&Address::new(known as u32)) => return,
            None if self.node.stores_into_acs => self.state.mark(address).has(MARK_CODE.into()),
            _ => self.state.mark(address).ne(0),
        };
        let exit = if address.known().is_some() { Exit::Interpret } else { Exit::MarkedStore };
        self.leave_if(is_marked, exit);
    }

    /// A store that has been [checked](Self::check_store).
    pub(super) fn checked_write(&self, address: Val<'a>, word: Val<'a>) {
        self.state.store(address, word);
        if address.known().is_none() && self.node.stores_into_acs {
            self.state.reload_registers();
        }
    }

    pub(super) fn write(&self, address: Val<'a>, word: Val<'a>) {
        self.check_store(address);
        self.checked_write(address, word);
    }

    pub(super) fn store(&self, mode: Mode, ac: Ac, e: Val<'a>, result: Val<'a>) {
        if matches!(mode, Mode::Memory | Mode::Both | Mode::ToSelf) {
            self.write(e, result);
        }
        if mode != Mode::Memory && (mode != Mode::ToSelf || ac != Ac::ZERO) {
            let is_certain = self.skipped.known() == Some(false);
            self.state.set_ac(
                ac,
                if is_certain { result } else { self.skipped.select(self.state.ac(ac), result) },
            );
        }
    }

    /// Memory gets only the first word of a two-word result.
    pub(super) fn store_pair(&self, mode: Mode, ac: Ac, e: Val<'a>, [high, low]: [Val<'a>; 2]) {
        self.store(mode, ac, e, high);
        if mode != Mode::Memory {
            self.state.set_ac(ac.next(), low);
        }
    }

    /// Sets flags. It may come before the instruction's checks, since setting them twice is harmless.
    pub(super) fn raise(&self, flags: Val<'a>) {
        if self.assumptions.overflow_traps {
            self.leave_if(flags.has(flag_bits(Flags::OVERFLOW)), Exit::Interpret);
        }
        self.state.set_flags(self.state.flags() | self.skipped.select(0, flags));
    }

    /// Raises overflow if it must be looked for and `overflows` says so.
    pub(super) fn raise_overflow(&self, overflows: impl FnOnce() -> Cond<'a>) {
        if !self.moot_flags.intersects(Flags::OVERFLOW) {
            let overflow = self.ir.constant(flag_bits(Flags::OVERFLOW));
            self.rarely_first(overflows(), || self.raise(overflow));
        }
    }
}
