//! Shifts and rotates. A known count goes through the mod36 unit now, and a computed one through
//! the same division-free steps at run time.

#![deny(clippy::integer_division_remainder_used)]

use pdp36_core::isa::Shift;
use pdp36_core::{Ac, Address, Direction, ShiftRule};

use super::ir::{Cond, Val};
use super::{Emitter, MAGNITUDE, SIGN, WORD, signed};

type Pair<'a> = [Val<'a>; 2];

impl<'a> Emitter<'a> {
    pub(super) fn shift(&self, shift: Shift, ac: Ac, e: Val<'a>) {
        let (goes_right, places) = self.count(shift, e);
        let word = self.state.ac(ac);
        let pair = [
            word,
            if shift.is_combined() { self.state.ac(ac.next()) } else { self.ir.constant(0) },
        ];
        let [high, low] = match shift {
            Shift::Rot => [rotate(word, goes_right.select(36 - places, places)), pair[1]],
            Shift::Rotc => rotate_pair(pair, goes_right.select(72 - places, places)),
            _ => self.ir.choose(goes_right, |goes_right| match (shift, goes_right) {
                (Shift::Lsh, false) => [word << places.min(36) & WORD, pair[1]],
                (Shift::Lsh, true) => [word >> places.min(36), pair[1]],
                (Shift::Lshc, false) => pair_left(pair, places.min(72), 36),
                (Shift::Lshc, true) => pair_right(pair, places.min(72), 36).map(|word| word & WORD),
                (Shift::Ash, false) => {
                    self.raise_if_bits_lost(&pair[..1], places);
                    [word << places.min(35) & MAGNITUDE | word & SIGN, pair[1]]
                }
                (Shift::Ash, true) => [signed(word).signed_right(places.min(35)) & WORD, pair[1]],
                (_, goes_right) => self.arithmetic_pair(pair, goes_right, places),
            }),
        };
        self.state.set_ac(ac, high);
        if shift.is_combined() {
            self.state.set_ac(ac.next(), low);
        }
    }

    /// Whether the shift goes right, and by how many places.
    fn count(&self, shift: Shift, e: Val<'a>) -> (Cond<'a>, Val<'a>) {
        let rule = self.assumptions.shifts;
        let known = rule.count(shift, Address::new(e.known().unwrap_or(0) as u32));
        if e.known().is_some() {
            let goes_right = Cond::always(self.ir, known.direction == Direction::Right);
            return (goes_right, self.ir.constant(known.places.into()));
        }
        let goes_right = e.has(1 << 17);
        let raw = match rule {
            ShiftRule::Dec => goes_right.select(0o400 - (e & 0o377), e & 0o377),
            _ => goes_right.select((1 << 18) - e, e),
        };
        let places = match known.modulus {
            None => raw,
            Some(36) => self.mod36(raw),
            Some(_) => self.mod36(raw >> 1) << 1 | raw & 1,
        };
        (goes_right, places)
    }

    /// The unit's fast form, for an 18-bit count: each pair of octal digits counts alike mod 9.
    fn mod36(&self, k: Val<'a>) -> Val<'a> {
        self.state.mod36_cell(k, (k >> 12) + (k >> 6 & 0o77) + (k & 0o77))
    }

    fn arithmetic_pair(&self, pair: Pair<'a>, goes_right: bool, places: Val<'a>) -> Pair<'a> {
        let [high, low] = pair;
        let moved = if goes_right {
            pair_right([signed(high), low & MAGNITUDE], places.min(70), 35)
        } else {
            self.raise_if_bits_lost(&pair, places);
            pair_left([high, low & MAGNITUDE], places.min(70), 35)
        };
        let [new_high, new_low] = moved.map(|word| word & MAGNITUDE | high & SIGN);
        [new_high, places.eq(0).select(low, new_low)]
    }

    /// A left shift overflows if it goes past the leading copies of the sign, unless all is zero.
    fn raise_if_bits_lost(&self, words: &[Val<'a>], places: Val<'a>) {
        self.raise_overflow(|| {
            let sign = 0 - (words[0] >> 35);
            let spare = words.iter().rfold(self.ir.constant(0), |spare_after, &word| {
                let differing = (word ^ sign) & MAGNITUDE;
                differing.leading_zeros() - 29 + differing.eq(0).select(spare_after, 0)
            });
            let any_bit = words.iter().fold(sign, |any, &word| any | word & MAGNITUDE);
            any_bit.ne(0).select(places, 0).gt(spare)
        });
    }
}

fn rotate<'a>(word: Val<'a>, left: Val<'a>) -> Val<'a> {
    word << left & WORD | word >> (36 - left)
}

fn rotate_pair<'a>([high, low]: Pair<'a>, left: Val<'a>) -> Pair<'a> {
    let swaps = left.ge(36);
    let (high, low, left) =
        (swaps.select(low, high), swaps.select(high, low), swaps.select(left - 36, left));
    [high << left & WORD | low >> (36 - left), low << left & WORD | high >> (36 - left)]
}

/// Shifts two words of `width` bits each by up to twice that: a whole word first, then the rest.
fn pair_left<'a>([high, low]: Pair<'a>, places: Val<'a>, width: i64) -> Pair<'a> {
    let far = places.ge(width);
    let (high, low, places) =
        (far.select(low, high), far.select(0, low), far.select(places - width, places));
    [high << places | low >> (width - places), low << places].map(|word| word & ((1 << width) - 1))
}

/// As [`pair_left`]. The high word may be negative, and the results have stray bits above `width`.
fn pair_right<'a>([high, low]: Pair<'a>, places: Val<'a>, width: i64) -> Pair<'a> {
    let far = places.ge(width);
    let low = far.select(high & ((1 << width) - 1), low);
    let (high, places) =
        (far.select(high.signed_right(width), high), far.select(places - width, places));
    [high.signed_right(places), low >> places | high << (width - places)]
}
