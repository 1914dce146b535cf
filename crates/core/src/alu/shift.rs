//! The shifter. Its counts come from [`ShiftRule::count`](crate::ShiftRule::count).

#![deny(clippy::integer_division_remainder_used)]

use super::{Pair, join, split, with_sign_of};
use crate::Direction::{self, Left, Right};
use crate::isa::Shift;
use crate::{Flags, Word};

/// Moves the bits of an accumulator, or of a pair for the combined forms. The others return the
/// second word as it is. A rotate's `places` must already be less than its width.
#[inline(always)]
pub fn shift(shift: Shift, direction: Direction, places: u32, pair: Pair) -> (Pair, Flags) {
    let [word, next] = pair;
    match shift {
        Shift::Ash => {
            let (word, flags) = arithmetic(word, direction, places);
            ([word, next], flags)
        }
        Shift::Rot => ([rotate(word, direction, places), next], Flags::NONE),
        Shift::Lsh => ([logical(word, direction, places), next], Flags::NONE),
        Shift::Ashc => arithmetic_pair(pair, direction, places),
        Shift::Rotc => (rotate_pair(pair, direction, places), Flags::NONE),
        Shift::Lshc => (logical_pair(pair, direction, places), Flags::NONE),
    }
}

#[inline(always)]
fn logical(word: Word, direction: Direction, places: u32) -> Word {
    Word::new(match direction {
        Left => word.bits() << places.min(36),
        Right => word.bits() >> places.min(36),
    })
}

#[inline(always)]
fn rotate(word: Word, direction: Direction, places: u32) -> Word {
    let left = if direction == Left { places } else { 36 - places };
    logical(word, Left, left) | logical(word, Right, 36 - left)
}

/// Overflow is any bit leaving bit 1 that differs from the sign: shifting back would then fail.
#[inline(always)]
fn arithmetic(word: Word, direction: Direction, places: u32) -> (Word, Flags) {
    let places = places.min(36);
    match direction {
        Right => (Word::from_signed(word.signed() >> places), Flags::NONE),
        Left => {
            let result = with_sign_of(word, word.bits() << places);
            let lost = result.signed() >> places != word.signed();
            (result, Flags::OVERFLOW.when(lost || (places == 36 && word != Word::ZERO)))
        }
    }
}

#[inline(always)]
fn logical_pair([high, low]: Pair, direction: Direction, places: u32) -> Pair {
    let bits = u128::from(high.bits()) << 36 | u128::from(low.bits());
    let bits = match direction {
        Left => bits << places.min(72),
        Right => bits >> places.min(72),
    };
    [Word::new((bits >> 36) as u64), Word::new(bits as u64)]
}

#[inline(always)]
fn rotate_pair(pair: Pair, direction: Direction, places: u32) -> Pair {
    let left = if direction == Left { places } else { 72 - places };
    let (stayed, wrapped) = (logical_pair(pair, Left, left), logical_pair(pair, Right, 72 - left));
    [stayed[0] | wrapped[0], stayed[1] | wrapped[1]]
}

/// The low word's bit 0 is bypassed and becomes a copy of the sign, unless nothing moves.
#[inline(always)]
fn arithmetic_pair(pair: Pair, direction: Direction, places: u32) -> (Pair, Flags) {
    let (value, places) = (join(pair), places.min(71));
    match direction {
        _ if places == 0 => (pair, Flags::NONE),
        Right => (split(value >> places), Flags::NONE),
        Left => {
            let shifted = value << places;
            let result = [shifted >> 35, shifted].map(|part| with_sign_of(pair[0], part as u64));
            let lost = join(result) >> places != value;
            (result, Flags::OVERFLOW.when(lost || (places == 71 && value != 0)))
        }
    }
}
