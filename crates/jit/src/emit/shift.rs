//! Shifts and rotates. A known count goes through the mod36 unit now, and a computed one through
//! the same division-free steps at run time.

#![deny(clippy::integer_division_remainder_used)]

use pdp36_core::isa::Shift;
use pdp36_core::{Ac, Address, Direction, ShiftRule};

use super::ir::{Cond, Operand, Val};
use super::{Emitter, HALF, MAGNITUDE, SIGN, WORD, signed};

type Pair<'a> = [Val<'a>; 2];

/// Counts below this need no reducing, and move no bit further than the next word.
const SHORT: i64 = 36;

#[derive(Clone, Copy)]
struct Count<'a> {
    goes_right: Cond<'a>,
    places: Val<'a>,
    /// Whether `places` has been found to be below [`SHORT`].
    is_short: bool,
}

impl<'a> Count<'a> {
    fn up_to(self, most: i64) -> Val<'a> {
        if self.is_short { self.places } else { self.places.min(most) }
    }

    /// For two words of `width` bits: `far` if they move by a whole word first, or else `near`,
    /// and the places that then remain.
    fn split(self, width: i64, far: Pair<'a>, near: Pair<'a>) -> (Pair<'a>, Val<'a>) {
        if self.is_short {
            return (near, self.places);
        }
        let places = self.places.min(2 * width);
        let is_far = places.ge(width);
        ([0, 1].map(|n| is_far.select(far[n], near[n])), is_far.select(places - width, places))
    }
}

impl<'a> Emitter<'a> {
    pub(super) fn shift(&self, shift: Shift, ac: Ac, e: Val<'a>) {
        let second =
            if shift.is_combined() { self.state.ac(ac.next()) } else { self.ir.constant(0) };
        let pair = [self.state.ac(ac), second];
        let by = |count| self.shifted(shift, pair, count);
        // A short count is its own residue under either rule, and 0 may go either way.
        let short = |goes_right, otherwise: &dyn Fn() -> Pair<'a>| {
            let places = if goes_right { (0 - e) & HALF } else { e };
            self.ir.choose(places.lt(SHORT), |is_short| match is_short {
                true => {
                    by(Count { goes_right: Cond::always(self.ir, goes_right), places, is_short })
                }
                false => otherwise(),
            })
        };
        let any = || by(self.count(shift, e));
        let [high, low] = match e.known() {
            Some(_) => any(),
            None => short(self.node.shifts_right, &|| short(!self.node.shifts_right, &any)),
        };
        self.state.set_ac(ac, high);
        if shift.is_combined() {
            self.state.set_ac(ac.next(), low);
        }
    }

    fn shifted(&self, shift: Shift, pair: Pair<'a>, count: Count<'a>) -> Pair<'a> {
        let [word, next] = pair;
        let Count { goes_right, places, .. } = count;
        match shift {
            Shift::Rot => [rotate(word, goes_right.select(36 - places, places)), next],
            _ => self.ir.choose(goes_right, |goes_right| match (shift, goes_right) {
                (Shift::Lsh, false) => [word << count.up_to(36) & WORD, next],
                (Shift::Lsh, true) => [word >> count.up_to(36), next],
                (Shift::Lshc, false) => pair_left(pair, count, 36),
                (Shift::Lshc, true) => pair_right(pair, count, 36).map(|word| word & WORD),
                (Shift::Rotc, _) => rotate_pair(pair, count, goes_right),
                (Shift::Ash, false) => {
                    self.raise_if_bits_lost(&pair[..1], places);
                    [word << count.up_to(35) & MAGNITUDE | word & SIGN, next]
                }
                (Shift::Ash, true) => [signed(word).signed_right(count.up_to(35)) & WORD, next],
                _ => self.arithmetic_pair(pair, count, goes_right),
            }),
        }
    }

    fn count(&self, shift: Shift, e: Val<'a>) -> Count<'a> {
        let rule = self.assumptions.shifts;
        let known = rule.count(shift, Address::new(e.known().unwrap_or(0) as u32));
        if e.known().is_some() {
            let goes_right = Cond::always(self.ir, known.direction == Direction::Right);
            return Count {
                goes_right,
                places: self.ir.constant(known.places.into()),
                is_short: false,
            };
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
        Count { goes_right, places, is_short: false }
    }

    /// The unit's fast form, for an 18-bit count: each pair of octal digits counts alike mod 9.
    fn mod36(&self, k: Val<'a>) -> Val<'a> {
        self.state.mod36_cell(k, (k >> 12) + (k >> 6 & 0o77) + (k & 0o77))
    }

    fn arithmetic_pair(&self, pair: Pair<'a>, count: Count<'a>, goes_right: bool) -> Pair<'a> {
        let ([high, low], places) = (pair, count.places);
        let moved = if goes_right {
            pair_right([signed(high), low & MAGNITUDE], count, 35)
        } else {
            self.raise_if_bits_lost(&pair, places);
            pair_left([high, low & MAGNITUDE], count, 35)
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

fn rotate_pair<'a>([high, low]: Pair<'a>, count: Count<'a>, goes_right: bool) -> Pair<'a> {
    let ([high, low], places) = count.split(36, [low, high], [high, low]);
    // To go right is to swap the words and go left by the rest of a word.
    let (high, low, left) = if goes_right { (low, high, 36 - places) } else { (high, low, places) };
    [high << left & WORD | low >> (36 - left), low << left & WORD | high >> (36 - left)]
}

fn pair_left<'a>([high, low]: Pair<'a>, count: Count<'a>, width: i64) -> Pair<'a> {
    let ([high, low], places) = count.split(width, [low, 0.beside(low)], [high, low]);
    [high << places | low >> (width - places), low << places].map(|word| word & ((1 << width) - 1))
}

/// The high word may be negative, and the results have stray bits above `width`.
fn pair_right<'a>([high, low]: Pair<'a>, count: Count<'a>, width: i64) -> Pair<'a> {
    let far = [high.signed_right(width), high & ((1 << width) - 1)];
    let ([high, low], places) = count.split(width, far, [high, low]);
    [high.signed_right(places), low >> places | high << (width - places)]
}
