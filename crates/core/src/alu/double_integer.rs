//! Fixed-point arithmetic on pairs of words: a sign and 70 bits.

use super::integer::add_with_carry;
use super::{MAGNITUDE, Pair, join, split, with_sign_of};
use crate::{Flags, Word};

/// Four adjacent accumulators: a sign and 140 bits.
pub type Quad = [Word; 4];

#[inline(always)]
fn add_pairs(a: Pair, b: Pair, carry: bool) -> (Pair, Flags) {
    let low = (a[1].bits() & MAGNITUDE) + (b[1].bits() & MAGNITUDE) + u64::from(carry);
    let (high, flags) = add_with_carry(a[0], b[0], low > MAGNITUDE);
    ([high, with_sign_of(high, low)], flags)
}

/// DADD.
#[inline(always)]
pub fn add(a: Pair, b: Pair) -> (Pair, Flags) {
    add_pairs(a, b, false)
}

/// DSUB.
#[inline(always)]
pub fn subtract(a: Pair, b: Pair) -> (Pair, Flags) {
    add_pairs(a, b.map(|word| !word), true)
}

/// DMOVN. It was made for floating point, so it clears the low word's sign.
#[inline(always)]
pub fn negate(pair: Pair) -> (Pair, Flags) {
    let ([high, low], flags) = subtract([Word::ZERO; 2], pair);
    ([high, low & !Word::SIGN], flags)
}

/// DMUL. Only the square of the most negative number overflows.
#[inline(always)]
pub fn multiply(a: Pair, b: Pair) -> (Quad, Flags) {
    // 141 bits do not fit in an i128, so multiply by each word of b in turn.
    let by_low = join(a) * i128::from(b[1].bits() & MAGNITUDE);
    let upper = join(a) * i128::from(b[0].signed()) + (by_low >> 35);
    let [first, second] = split(upper >> 35);
    let [third, fourth] = [upper, by_low].map(|part| with_sign_of(first, part as u64));
    ([first, second, third, fourth], Flags::OVERFLOW.when(upper >> 105 == 1))
}

/// DDIV: the quotient, then the remainder. `None` unless the divisor is larger than the
/// dividend's high pair, in magnitude.
pub fn divide(dividend: Quad, divisor: Pair) -> Option<Quad> {
    const LOW_70: i128 = (1 << 70) - 1;
    let mut high = join([dividend[0], dividend[1]]);
    let mut low = join([dividend[2], dividend[3]]) & LOW_70;
    let (dividend_sign, divisor) = (if high < 0 { -1 } else { 1 }, join(divisor));
    if high < 0 {
        (high, low) = (-high - i128::from(low != 0), -low & LOW_70);
    }
    if high >= divisor.abs() {
        return None;
    }

    // Long division, bringing down one word at a time.
    let (mut quotient, mut remainder) = (0, high);
    for word in [low >> 35, low & i128::from(MAGNITUDE)] {
        let partial = remainder << 35 | word;
        quotient = (quotient << 35) | (partial / divisor.abs());
        remainder = partial % divisor.abs();
    }
    let [first, second] = split(quotient * dividend_sign * divisor.signum());
    let [third, fourth] = split(remainder * dividend_sign);
    Some([first, second, third, fourth])
}
