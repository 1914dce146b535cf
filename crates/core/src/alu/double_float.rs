//! Double-precision floating point: a single-precision word, and 35 more fraction bits in the
//! next. The low word's bit 0 is ignored in operands and clear in results.

use super::float::{BIAS, FRACTION_BITS, Unpacked, assemble, exponent_flags};
use super::{FLOATING_NO_DIVIDE, MAGNITUDE, Pair, double_integer};
use crate::isa::Arithmetic;
use crate::{Flags, Word};

const LONG_FRACTION_BITS: u32 = FRACTION_BITS + 35;

/// How many bits below a fraction's lowest the KS10 keeps of a sum or product.
const GUARD_BITS: u32 = 2;

/// DFAD, DFSB, DFMP, DFDV. A refused division gives only its flags.
#[inline(always)]
pub fn compute(operation: Arithmetic, ac: Pair, operand: Pair) -> Result<(Pair, Flags), Flags> {
    let ((a, a_exponent), (b, b_exponent)) = (unpack(ac), unpack(operand));
    Ok(match operation {
        Arithmetic::Add => add((a, a_exponent), (b, b_exponent)),
        Arithmetic::Subtract => add((a, a_exponent), (-b, b_exponent)),
        Arithmetic::Multiply => {
            let guarded = a * b / (1 << (LONG_FRACTION_BITS - GUARD_BITS));
            pack(guarded, a_exponent + b_exponent - BIAS)
        }
        // The KS10 makes this test on the high words alone.
        Arithmetic::Divide if a.abs() >> 36 >= b.abs() >> 35 => return Err(FLOATING_NO_DIVIDE),
        Arithmetic::Divide => {
            pack((a << (LONG_FRACTION_BITS + 1)) / b, a_exponent - b_exponent + BIAS + 1)
        }
    })
}

#[inline(always)]
fn unpack([high, low]: Pair) -> (i128, i32) {
    let Unpacked { fraction, exponent } = Unpacked::new(high);
    (i128::from(fraction) << 35 | i128::from(low.bits() & MAGNITUDE), exponent)
}

#[inline(always)]
fn add(a: (i128, i32), b: (i128, i32)) -> (Pair, Flags) {
    let ((larger, exponent), (smaller, lower)) = if a.1 >= b.1 { (a, b) } else { (b, a) };
    let (smaller, places) = (smaller << GUARD_BITS, (exponent - lower).min(100));
    let sum = (larger << GUARD_BITS) + (smaller >> places);
    // Bits lost in aligning must shrink the magnitude, whatever the sign.
    let lost = smaller >> places << places != smaller;
    pack(sum + i128::from(lost && sum < 0), exponent)
}

/// Normalises, rounds and packs a fraction that has [`GUARD_BITS`] extra bits below it.
#[inline(always)]
fn pack(guarded: i128, exponent: i32) -> (Pair, Flags) {
    const DROPPED: u32 = 127 - LONG_FRACTION_BITS;
    if guarded == 0 {
        return ([Word::ZERO; 2], Flags::NONE);
    }
    let shift = guarded.unsigned_abs().leading_zeros() - 1;
    let mut magnitude = (guarded.unsigned_abs() << shift) + (1 << (DROPPED - 1));
    let mut exponent = exponent + (DROPPED - GUARD_BITS) as i32 - shift as i32;
    if magnitude >> 127 != 0 {
        (magnitude, exponent) = (magnitude >> 1, exponent + 1);
    }
    let fraction = (magnitude >> DROPPED) as u64;
    let positive = [assemble(exponent, fraction >> 35), Word::new(fraction & MAGNITUDE)];
    let pair = if guarded < 0 { double_integer::negate(positive).0 } else { positive };
    (pair, exponent_flags(exponent))
}
