//! Fixed point inline, and double words through core's own functions.

use pdp36_core::isa::{Arithmetic, Mode};
use pdp36_core::{Ac, Instruction};

use super::ir::Val;
use super::{CARRIES, Emitter, HALF, MAGNITUDE, SIGN, WORD, signed};
use crate::frame::Exit;
use crate::helpers;

impl<'a> Emitter<'a> {
    pub(super) fn add_with_carry(&self, a: Val<'a>, b: Val<'a>, carry: Val<'a>) -> Val<'a> {
        let sum = a + (b + carry);
        if !CARRIES.without(self.moot_flags).is_empty() {
            self.raise(self.state.carry_flags((sum ^ a ^ b) >> 35));
            return sum & WORD;
        }
        // Almost any loop soon sets both carries, and then only overflow is news.
        let Some(amount) = (signed(b) + carry).known() else {
            self.raise_overflow(|| match carry.known() {
                Some(0) if b.possible() & !HALF == 0 => (sum - SIGN).below(b),
                _ => ((sum ^ a) & (sum ^ b)).has(SIGN),
            });
            return sum & WORD;
        };
        self.raise_overflow(|| match amount {
            1 => a.eq(MAGNITUDE),
            -1 => a.eq(SIGN),
            _ => (a - (SIGN - amount.max(0))).below(amount.abs()),
        });
        (a + amount) & WORD
    }

    pub(super) fn add(&self, a: Val<'a>, b: Val<'a>) -> Val<'a> {
        self.add_with_carry(a, b, self.ir.constant(0))
    }

    pub(super) fn subtract(&self, a: Val<'a>, b: Val<'a>) -> Val<'a> {
        self.add_with_carry(a, b ^ WORD, self.ir.constant(1))
    }

    pub(super) fn integer(&self, operation: Arithmetic, mode: Mode, ac: Ac, e: Val<'a>) {
        let (a, b) = (self.state.ac(ac), self.operand(mode, e));
        match operation {
            Arithmetic::Add => self.store(mode, ac, e, self.add(a, b)),
            Arithmetic::Subtract => self.store(mode, ac, e, self.subtract(a, b)),
            Arithmetic::Multiply => {
                let [high, low] = product(a, b);
                self.raise_overflow(|| high.ne((0 - (high >> 35)) & WORD));
                self.store(mode, ac, e, low);
            }
            Arithmetic::Divide => {
                self.leave_if(b.eq(0), Exit::Interpret);
                let (dividend, divisor) = (signed(a), signed(b));
                let quotient = dividend.quotient(divisor);
                self.store_pair(
                    mode,
                    ac,
                    e,
                    [quotient & WORD, (dividend - quotient * divisor) & WORD],
                );
            }
        }
    }

    pub(super) fn multiply_long(&self, mode: Mode, ac: Ac, e: Val<'a>) {
        let (a, b) = (self.state.ac(ac), self.operand(mode, e));
        self.leave_if((a ^ SIGN | b ^ SIGN).eq(0), Exit::Interpret);
        self.store_pair(mode, ac, e, product(a, b));
    }

    /// An operation on `count` accumulators and up to two words of memory.
    pub(super) fn by_core(&self, instruction: Instruction, count: u8, mode: Mode, e: Val<'a>) {
        let acs = || (0..count).map(|n| instruction.ac().offset(n));
        let before: Vec<_> = acs().map(|ac| self.state.ac(ac)).collect();
        let operand = [self.operand(mode, e), self.state.read(e + 1)];
        let function =
            helpers::several_words(instruction.op()).expect("core has a function for it");
        let (flags, after) = self.state.call_several_words(function, &before, operand);
        self.raise(flags);
        acs().zip(after).for_each(|(ac, word)| self.state.set_ac(ac, word));
    }
}

/// The two words of a 71-bit product.
fn product<'a>(a: Val<'a>, b: Val<'a>) -> [Val<'a>; 2] {
    // Scaled by 2^29 in all, the host's high 64 bits are the product's high word.
    let high = (a << 28).product_high(signed(b) << 1) & WORD;
    [high, (a * b) & MAGNITUDE | high & SIGN]
}
