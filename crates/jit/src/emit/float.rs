//! Single-precision floating point: rounded arithmetic in the host's doubles, the rest in core.
//!
//! A double holds any word exactly. A result is rounded twice, to 53 bits by the host and then to
//! 27, and that differs from rounding once only if the first rounding lands on an exact half. Such
//! a result is left to the interpreter, unless the host's result is known to have been exact.

use pdp36_core::Ac;
use pdp36_core::isa::{Arithmetic, Mode, Op, Rounding};

use super::ir::{Cond, Double, Val};
use super::{Emitter, signed};
use crate::doubles::{FRACTION_BITS, SPARE_BITS, power_of_two};
use crate::frame::Exit;
use crate::helpers;

const SPARE: i64 = (1 << SPARE_BITS) - 1;
const ONE_HALF: i64 = 1 << (SPARE_BITS - 1);

/// Addends whose exponents are this close have a sum that fits a double.
const EXACT_DISTANCE: i64 = SPARE_BITS - 1;

impl<'a> Emitter<'a> {
    pub(super) fn float(&self, op: Op, mode: Mode, ac: Ac, e: Val<'a>, operand: Val<'a>) {
        let word = self.state.ac(ac);
        let unrounded = match (op, operand.known()) {
            (Op::Float(operation, Rounding::Round, _), _) => {
                Some(self.in_doubles(operation, word, operand))
            }
            (Op::IntegerToFloat, _) => Some(signed(operand).to_double()),
            (Op::FloatScale, Some(count @ (..0o400 | 0o777400..))) => {
                let factor = power_of_two(count << 46 >> 46).to_bits() as i64;
                Some(self.state.double(word) * self.ir.constant(factor).as_double())
            }
            _ => None,
        };
        let result = match unrounded {
            Some(unrounded) => self.round(unrounded),
            None => {
                let function = helpers::one_word(op).expect("this is a one-word operation");
                self.state.call_one_word(function, word, operand)
            }
        };
        self.leave_if(result.lt(0), Exit::Interpret);
        self.store(mode, ac, e, result);
    }

    fn in_doubles(&self, operation: Arithmetic, a: Val<'a>, b: Val<'a>) -> Double<'a> {
        let (x, y) = (self.state.double(a), self.state.double(b));
        let result = match operation {
            Arithmetic::Add => x + y,
            Arithmetic::Subtract => x - y,
            Arithmetic::Multiply => x * y,
            Arithmetic::Divide => x / y,
        };
        let is_half = || (result.bits() & SPARE).eq(ONE_HALF);
        // The KS10 drops low bits that matter only when an operand is not normalised.
        let leave_if_in_doubt = || {
            self.leave_if(is_half(), Exit::Interpret);
            self.leave_if(self.is_unnormalised(a), Exit::Interpret);
            self.leave_if(self.is_unnormalised(b), Exit::Interpret);
        };
        match operation {
            Arithmetic::Add | Arithmetic::Subtract => {
                let distance = self.state.float_exponent(a) - self.state.float_exponent(b);
                let is_far = (distance + EXACT_DISTANCE).above(2 * EXACT_DISTANCE);
                self.rarely_first(is_far, leave_if_in_doubt);
            }
            // Only odd fractions have a product that needs 54 bits.
            Arithmetic::Multiply => {
                self.rarely_first(is_half(), || self.leave_if((a & b).has(1), Exit::Interpret));
            }
            // Dividing by zero gives the host's largest exponent, which no word has.
            Arithmetic::Divide => leave_if_in_doubt(),
        }
        result
    }

    fn is_unnormalised(&self, word: Val<'a>) -> Cond<'a> {
        let fraction = self.state.float_fraction(word);
        let magnitude = fraction.lt(0).select(0 - fraction, fraction);
        word.eq(0).select(1, magnitude >> (FRACTION_BITS - 1)).ne(1)
    }

    /// The nearest word, with halves away from zero. Negative if the exponent does not fit.
    fn round(&self, double: Double<'a>) -> Val<'a> {
        let bits = double.bits() + ONE_HALF;
        let without_spare_bits = bits.signed_right(SPARE_BITS) ^ bits.signed_right(63);
        let word = without_spare_bits + self.state.double_to_word(bits);
        self.state.note_double(word, double.add_and_mask_bits(ONE_HALF, !SPARE));
        word
    }
}
