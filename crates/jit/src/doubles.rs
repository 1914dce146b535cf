//! Tables that turn a floating-point word into the host's double, and a double back into a word.
//!
//! Either way the sign and the exponent pick an entry, and the fraction needs one addition.

use std::array;

pub const FRACTION_BITS: i64 = 27;

/// How many bits a double has below a word's fraction.
pub const SPARE_BITS: i64 = 53 - FRACTION_BITS;

/// A word is worth `(word - base) * scale`.
#[repr(C)]
pub struct Doubles {
    /// These three are indexed by a word's top 9 bits.
    pub base: [i64; 512],
    pub scale: [f64; 512],
    pub exponent: [i64; 512],
    /// By a double's top 12 bits: what to add to [`without_spare_bits`] to make the word. The sum is
    /// negative if no word has that exponent.
    pub to_word: [i64; 4096],
}

impl Doubles {
    pub fn new() -> Self {
        let exponent = array::from_fn(|top| top.min(511 - top) as i64);
        Self {
            base: array::from_fn(|top| ((top + (top >> 8)) as i64) << FRACTION_BITS),
            scale: exponent.map(|exponent| power_of_two(exponent - 128 - FRACTION_BITS)),
            exponent,
            to_word: array::from_fn(|top| {
                let bits = (top as i64) << 52;
                word_for_power_of_two(bits)
                    .map_or(i64::MIN / 2, |word| word - without_spare_bits(bits))
            }),
        }
    }
}

pub fn power_of_two(n: i64) -> f64 {
    f64::from_bits(((n + 1023) as u64) << 52)
}

/// Complemented if negative, since a negative word's fraction counts downward too.
fn without_spare_bits(bits: i64) -> i64 {
    bits >> SPARE_BITS ^ bits >> 63
}

/// For the double with these bits, which is zero or plus or minus a power of two.
fn word_for_power_of_two(bits: i64) -> Option<i64> {
    let host_exponent = bits >> 52 & 0x7ff;
    if host_exponent == 0 {
        return Some(0);
    }
    let exponent = u8::try_from(host_exponent - 1022 + 128).ok()?;
    let positive = i64::from(exponent) << FRACTION_BITS | 1 << (FRACTION_BITS - 1);
    Some(if bits < 0 { (1 << 36) - positive } else { positive })
}
