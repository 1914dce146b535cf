//! A shift, one place at a time.

use pdp36_core::alu::Pair;
use pdp36_core::{Direction, Flags};

use super::bits::{digit, grouped, plain_style};
use super::shift::movement;
use super::{CARRIED, CHOSEN, LABEL, LOST, NEW, Page, paint};
use crate::shift::{PendingShift, WORD_BITS};

pub fn draw(page: &mut Page, shift: PendingShift) {
    let (count, width) = (shift.count(), shift.words() * WORD_BITS);
    page.row("moves", paint(CHOSEN, movement(count)));
    let shown = count.places.min(width as u32);
    for place in 0..=shown {
        page.line(row(shift, place));
    }
    if count.places > shown {
        page.line("Every bit has left by now, so the other places change nothing.");
    }
    if let Some(place) = (1..=shown).find(|&place| shift.after(place).1 == Flags::OVERFLOW) {
        page.line(format!("Place {place} sets overflow: the bit that leaves is not the sign."));
    }
}

/// The register after `place` places, with the bit that has just left beside the end that it left.
fn row(shift: PendingShift, place: u32) -> String {
    let (first, last) = (usize::from(shift.is_arithmetic()), shift.words() * WORD_BITS - 1);
    let is_left = shift.count().direction == Direction::Left;
    let (exit, entry) = if is_left { (first, last) } else { (last, first) };
    let (out_style, in_style) =
        if shift.kind.is_rotate() { (CARRIED, CARRIED) } else { (LOST, NEW) };

    let (register, _) = shift.after(place);
    let column = |bit| {
        let digit = pair_digit(register, bit);
        paint(if place > 0 && bit == entry { in_style } else { plain_style(digit) }, digit)
    };
    let gone = place.checked_sub(1).map(|earlier| pair_digit(shift.after(earlier).0, exit));
    let gone = gone.map(|digit| paint(out_style, digit));
    let number = paint(LABEL, format!("{place:>2}"));

    // Two words leave no room for gaps between the digits, or for the octal.
    if shift.kind.is_combined() {
        let word = |first_bit| (first_bit..first_bit + WORD_BITS).map(column).collect::<String>();
        let bits = format!("{} {}", word(0), word(WORD_BITS));
        return match (gone, is_left) {
            (Some(gone), true) => format!("{number} {gone}< {bits}"),
            (None, true) => format!("{number}    {bits}"),
            (Some(gone), false) => format!("{number} {bits} >{gone}"),
            (None, false) => format!("{number} {bits}"),
        };
    }
    let (bits, octal) = (grouped(column), register[0]);
    match gone {
        Some(gone) if is_left => format!("  {number}  {gone} < {bits}      {octal}"),
        Some(gone) => format!("  {number}      {bits} > {gone}  {octal}"),
        None => format!("  {number}      {bits}      {octal}"),
    }
}

fn pair_digit(pair: Pair, bit: usize) -> char {
    digit(pair[bit / WORD_BITS], bit % WORD_BITS)
}
