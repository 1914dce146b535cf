//! A register's bits before and after a shift, with those that leave and enter marked.

use anstyle::Style;
use pdp36_core::{Ac, Direction, Word};

use super::{CARRIED, FAINT, LOST, NEW, Page, STRONG, paint, plural};
use crate::shift::{PendingShift, WORD_BITS};

/// The width of a word drawn by [`grouped`].
const GROUPED_WIDTH: usize = 48;

/// One column for each bit, in threes like the octal digits, with a wider gap between the halves.
pub fn grouped(column: impl Fn(usize) -> String) -> String {
    let gap = |bit| match bit {
        0 => "",
        18 => "  ",
        _ if bit % 3 == 0 => " ",
        _ => "",
    };
    (0..WORD_BITS).map(|bit| format!("{}{}", gap(bit), column(bit))).collect()
}

pub fn digit(word: Word, bit: usize) -> char {
    if word.bits() << bit & Word::SIGN.bits() == 0 { '0' } else { '1' }
}

/// Ones stand out from zeros, so that a pattern can be followed as it moves.
pub fn plain_style(digit: char) -> Style {
    if digit == '1' { STRONG } else { FAINT }
}

/// Where a bit goes, or, with the shift run backwards, where it came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Route {
    /// Along its own word.
    Along,
    /// Nowhere: an arithmetic shift passes it by.
    Sign,
    /// Off the end of the register.
    Outside,
    OtherWord,
    /// Off one end, and back into its own word from the other.
    Round,
}

/// The route of `bit`, from 0 to 71, when `shift` moves its bits in `direction`.
fn route(shift: PendingShift, direction: Direction, bit: usize) -> Route {
    let signs = usize::from(shift.is_arithmetic());
    let (word, Some(place)) = (bit / WORD_BITS, (bit % WORD_BITS).checked_sub(signs)) else {
        return Route::Sign;
    };
    let (word_length, places) = ((WORD_BITS - signs) as i64, i64::from(shift.count().places));
    let length = word_length * shift.words() as i64;
    let from = word as i64 * word_length + place as i64;
    let to = if direction == Direction::Left { from - places } else { from + places };
    let is_inside = (0..length).contains(&to);
    match to.rem_euclid(length) / word_length == word as i64 {
        _ if !is_inside && !shift.kind.is_rotate() => Route::Outside,
        false => Route::OtherWord,
        true if is_inside => Route::Along,
        true => Route::Round,
    }
}

/// One word of the register, at one moment.
struct Side {
    shift: PendingShift,
    word: Word,
    other_ac: Ac,
    routes: Vec<Route>,
    is_before: bool,
    /// ASHC gives its second word the sign of its first.
    takes_sign: bool,
}

impl Side {
    fn new(shift: PendingShift, index: usize, is_before: bool) -> Self {
        let direction = match (shift.count().direction, is_before) {
            (Direction::Left, true) | (Direction::Right, false) => Direction::Left,
            _ => Direction::Right,
        };
        let route = |bit| route(shift, direction, index * WORD_BITS + bit);
        Self {
            shift,
            word: if is_before { shift.before[index] } else { shift.result().0[index] },
            other_ac: shift.ac.offset(1 - index as u8),
            routes: (0..WORD_BITS).map(route).collect(),
            is_before,
            takes_sign: index == 1 && shift.count().places > 0,
        }
    }

    fn mark(&self, route: Route) -> Option<(char, Style)> {
        let arrow = if self.shift.count().direction == Direction::Left { '<' } else { '>' };
        match (route, self.is_before) {
            (Route::Along, _) => None,
            (Route::Sign, false) if !self.takes_sign => None,
            (Route::Sign, _) => Some(('s', STRONG)),
            (Route::Outside, true) => Some(('x', LOST)),
            (Route::Outside, false) => Some(('^', NEW)),
            (_, true) => Some((arrow, CARRIED)),
            (_, false) => Some(('^', CARRIED)),
        }
    }

    fn bits(&self) -> String {
        let bits = grouped(|bit| {
            let digit = digit(self.word, bit);
            paint(self.mark(self.routes[bit]).map_or(plain_style(digit), |(_, style)| style), digit)
        });
        format!("{bits}  {}", self.word)
    }

    /// The marks, and beside them a line for each thing that they mean.
    fn marks(&self) -> Vec<String> {
        let mut marks = grouped(|bit| match self.mark(self.routes[bit]) {
            Some((mark, style)) => paint(style, mark),
            None => " ".into(),
        });
        let mut lines = Vec::new();
        for route in [Route::Outside, Route::OtherWord, Route::Round] {
            let count = self.routes.iter().filter(|&&other| other == route).count() as u64;
            if let Some((_, style)) = self.mark(route).filter(|_| count > 0) {
                lines.push(format!("{marks}  {}", paint(style, self.caption(route, count))));
                marks = " ".repeat(GROUPED_WIDTH);
            }
        }
        if lines.is_empty() && self.is_before {
            lines.push(marks);
        }
        lines
    }

    fn caption(&self, route: Route, count: u64) -> String {
        let fills_with_sign =
            self.shift.is_arithmetic() && self.shift.count().direction == Direction::Right;
        let bits = plural(count, "bit");
        match (route, self.is_before) {
            (Route::Outside, true) => format!("{bits} lost"),
            (Route::Outside, false) if fills_with_sign => plural(count, "sign bit") + " in",
            (Route::Outside, false) => plural(count, "zero") + " in",
            (Route::OtherWord, true) => format!("{bits} to AC {}", self.other_ac),
            (Route::OtherWord, false) => format!("{bits} from AC {}", self.other_ac),
            (_, true) => format!("{bits} out"),
            (_, false) => format!("{bits} back in"),
        }
    }
}

pub fn draw(page: &mut Page, shift: PendingShift) {
    for index in 0..shift.words() {
        let (before, after) = (Side::new(shift, index, true), Side::new(shift, index, false));
        page.rows(&format!("AC {}", shift.ac.offset(index as u8)), before.marks().iter().rev());
        page.row("before", before.bits());
        page.row("after", after.bits());
        page.rows("", after.marks());
    }
}

#[cfg(test)]
mod tests {
    use pdp36_core::isa::Shift::*;
    use pdp36_core::{Address, ShiftRule};

    use super::*;

    /// The shifter itself shows where a bit goes, when it is the only one set.
    #[test]
    fn routes_are_where_the_shifter_takes_each_bit() {
        for kind in [Ash, Rot, Lsh, Ashc, Rotc, Lshc] {
            for count in -80..=80 {
                let (e, before) = (Address::ZERO.offset(count), [Word::ZERO; 2]);
                let shift = PendingShift { kind, ac: Ac::ZERO, e, rule: ShiftRule::Dec, before };
                (0..shift.words() * WORD_BITS).for_each(|bit| check_route(shift, bit));
            }
        }
    }

    fn check_route(mut shift: PendingShift, bit: usize) {
        let (index, word) = (bit / WORD_BITS, Word::new(Word::SIGN.bits() >> (bit % WORD_BITS)));
        shift.before[index] = word;
        let (after, _) = shift.result();
        let has_moved_left = after[index] > word;
        let is_left = shift.count().direction == Direction::Left;
        let expected = match after.map(|word| word != Word::ZERO) {
            _ if shift.is_arithmetic() && word == Word::SIGN => Route::Sign,
            [false, false] => Route::Outside,
            is_set if !is_set[index] => Route::OtherWord,
            _ if after[index] == word || has_moved_left == is_left => Route::Along,
            _ => Route::Round,
        };
        let found = route(shift, shift.count().direction, bit);
        assert_eq!(found, expected, "bit {bit} of {:?} by {}", shift.kind, shift.e.signed());
    }
}
