//! Single-precision floating point, in exact integer arithmetic.
//!
//! A positive number is a zero sign, an exponent in excess 128, and a 27-bit fraction with its
//! point on the left. A negative number is the two's complement of that whole word.

use super::FLOATING_NO_DIVIDE;
use crate::isa::{Arithmetic, Rounding};
use crate::shift_count::short_count;
use crate::{Address, Flags, Word};

pub(super) const FRACTION_BITS: u32 = 27;
pub(super) const FRACTION: u64 = (1 << FRACTION_BITS) - 1;
pub(super) const BIAS: i32 = 128;

/// The exponent at which a fraction's lowest bit is worth 1.
const INTEGER_EXPONENT: i32 = BIAS + FRACTION_BITS as i32;

/// How many bits the KS10 keeps of an addend below the other's lowest.
pub(super) const ALIGNMENT_BITS: u32 = 37;

/// A number taken apart. It is worth `fraction × 2^(exponent - 155)`.
#[derive(Clone, Copy)]
pub(super) struct Unpacked {
    pub fraction: i64,
    pub exponent: i32,
}

impl Unpacked {
    #[inline(always)]
    pub fn new(word: Word) -> Self {
        let sign = word.signed() >> 35;
        Self {
            fraction: sign << FRACTION_BITS | (word.bits() & FRACTION) as i64,
            exponent: ((word.signed() ^ sign) >> FRACTION_BITS) as i32,
        }
    }

    #[inline(always)]
    pub fn negated(self) -> Self {
        Self { fraction: -self.fraction, ..self }
    }
}

/// The flags for an exponent that may not fit. The word keeps its low eight bits regardless.
#[inline(always)]
pub(super) fn exponent_flags(exponent: i32) -> Flags {
    (Flags::OVERFLOW | Flags::FLOATING_OVERFLOW).when(!(0..256).contains(&exponent))
        | Flags::FLOATING_UNDERFLOW.when(exponent < 0)
}

/// The positive word with this exponent and fraction.
#[inline(always)]
pub(super) fn assemble(exponent: i32, fraction: u64) -> Word {
    Word::new(u64::from(exponent as u8) << FRACTION_BITS | fraction)
}

/// Normalises and packs `fraction × 2^(exponent - 155)`. `inexact` says that the true magnitude
/// is slightly larger still.
///
/// Rounding takes halves away from zero. Truncation drops bits from the two's complement, so it
/// goes toward minus infinity.
#[inline(always)]
fn pack(fraction: i64, exponent: i32, inexact: bool, rounding: Rounding) -> (Word, Flags) {
    const DROPPED: u32 = 63 - FRACTION_BITS;
    if fraction == 0 {
        return (Word::ZERO, Flags::NONE);
    }
    // One bit is left clear on top, for rounding to carry into.
    let shift = fraction.unsigned_abs().leading_zeros() - 1;
    let mut magnitude = fraction.unsigned_abs() << shift;
    let mut exponent = exponent + DROPPED as i32 - shift as i32;
    let is_cut = rounding == Rounding::Truncate && (inexact || magnitude << (64 - DROPPED) != 0);
    if rounding == Rounding::Round {
        magnitude += 1 << (DROPPED - 1);
        if magnitude >> 63 != 0 {
            (magnitude, exponent) = (magnitude >> 1, exponent + 1);
        }
    }
    let positive = assemble(exponent, magnitude >> DROPPED);
    let negative = if is_cut { !positive } else { positive.negated() };
    (if fraction < 0 { negative } else { positive }, exponent_flags(exponent))
}

/// FAD, FSB, FMP, FDV and their rounded forms. A refused division gives only its flags.
#[inline(always)]
pub fn compute(
    operation: Arithmetic,
    rounding: Rounding,
    ac: Word,
    operand: Word,
) -> Result<(Word, Flags), Flags> {
    let (a, b) = (Unpacked::new(ac), Unpacked::new(operand));
    match operation {
        Arithmetic::Add => Ok(add(a, b, rounding)),
        Arithmetic::Subtract => Ok(add(a, b.negated(), rounding)),
        Arithmetic::Multiply => {
            let exponent = a.exponent + b.exponent - INTEGER_EXPONENT;
            Ok(pack(a.fraction * b.fraction, exponent, false, rounding))
        }
        Arithmetic::Divide => divide(a, b, rounding),
    }
}

#[inline(always)]
fn add(a: Unpacked, b: Unpacked, rounding: Rounding) -> (Word, Flags) {
    let lower = a.exponent.min(b.exponent);
    if a.exponent.abs_diff(b.exponent) > 34 {
        return add_distant(a, b, rounding);
    }
    let sum = (a.fraction << (a.exponent - lower)) + (b.fraction << (b.exponent - lower));
    pack(sum, lower, false, rounding)
}

/// The sum that is too wide for 64 bits.
#[inline(never)]
fn add_distant(a: Unpacked, b: Unpacked, rounding: Rounding) -> (Word, Flags) {
    let (sum, exponent) = aligned_sum(a, b);
    let excess = (sum.unsigned_abs() >> 62).checked_ilog2().map_or(0, |top| top + 1);
    let narrow = sum / (1 << excess);
    let exponent = exponent - ALIGNMENT_BITS as i32 + excess as i32;
    pack(narrow as i64, exponent, narrow << excess != sum, rounding)
}

/// The sum of the fractions at the larger exponent, with [`ALIGNMENT_BITS`] extra bits below.
pub(super) fn aligned_sum(a: Unpacked, b: Unpacked) -> (i128, i32) {
    let exponent = a.exponent.max(b.exponent);
    let aligned = |number: Unpacked| {
        i128::from(number.fraction) << ALIGNMENT_BITS >> (exponent - number.exponent).min(127)
    };
    (aligned(a) + aligned(b), exponent)
}

#[inline]
fn divide(a: Unpacked, b: Unpacked, rounding: Rounding) -> Result<(Word, Flags), Flags> {
    if a.fraction.abs() >= 2 * b.fraction.abs() {
        return Err(FLOATING_NO_DIVIDE);
    }
    // One quotient bit beyond the fraction's is all that the KS10 computes.
    let dividend = a.fraction << (FRACTION_BITS + 1);
    let exponent = a.exponent - b.exponent + BIAS - 1;
    Ok(pack(dividend / b.fraction, exponent, dividend % b.fraction != 0, rounding))
}

/// FSC: multiplies by a power of two. Under either shift rule, only bit 18 and the low eight
/// bits of `e` count.
#[inline]
pub fn scale(word: Word, e: Address) -> (Word, Flags) {
    let Unpacked { fraction, exponent } = Unpacked::new(word);
    pack(fraction, exponent + short_count(e), false, Rounding::Truncate)
}

/// FLTR.
#[inline]
pub fn from_integer(word: Word) -> (Word, Flags) {
    pack(word.signed(), INTEGER_EXPONENT, false, Rounding::Round)
}

/// FIX truncates toward zero, and FIXR rounds halves upward. Overflow gives only its flag.
#[inline]
pub fn to_integer(word: Word, rounding: Rounding) -> Result<Word, Flags> {
    let Unpacked { fraction, exponent } = Unpacked::new(word);
    let integer = match exponent - INTEGER_EXPONENT {
        9.. => return Err(Flags::OVERFLOW),
        left @ 0.. => fraction << left,
        left => {
            let right = (-left).min(40);
            match rounding {
                Rounding::Truncate => fraction.signum() * (fraction.abs() >> right),
                Rounding::Round => (fraction + (1 << (right - 1))) >> right,
            }
        }
    };
    Ok(Word::from_signed(integer))
}
