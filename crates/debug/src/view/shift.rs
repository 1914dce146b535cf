//! The shift view: from the count, through the mod36 unit, to the bits.

use pdp36_core::alu::Pair;
use pdp36_core::mod36::{DigitStep, Sign, TABLE, Working};
use pdp36_core::{Direction, Flags, ShiftCount, ShiftRule};

use super::{CHOSEN, FAINT, LOST, Page, bits, paint, plural};
use crate::shift::PendingShift;

/// The width of the unit's working, which has the table on its right.
const WORKING_WIDTH: usize = 31;

pub fn draw(page: &mut Page, shift: PendingShift) {
    let count = shift.count();
    page.blank();
    page.wrapped_row("count", &reading(shift));
    match count.working() {
        Some(working) => unit(page, count, &working),
        None => page.row("", "under dec a shift's count is not reduced, so the unit is not used"),
    }
    page.row("moves", paint(CHOSEN, movement(count)));
    page.blank();
    bits::draw(page, shift);
    page.row("flags", flags(shift));
    if shift.depends_on_rule() {
        other_rule(page, shift.under_other_rule());
    }
}

fn side(direction: Direction) -> &'static str {
    if direction == Direction::Left { "left" } else { "right" }
}

/// `3 places left`.
pub fn movement(count: ShiftCount) -> String {
    match count.places {
        0 => "0 places: nothing changes".into(),
        places => format!("{} {}", plural(places, "place"), side(count.direction)),
    }
}

/// How the rule reads the effective address.
fn reading(shift: PendingShift) -> String {
    let (count, e) = (shift.count(), shift.e);
    let sign = if count.direction == Direction::Right { "-" } else { "" };
    let is = match count.raw == e.signed().unsigned_abs() {
        true => " is",
        false => ", of which dec reads the sign and the low 8 bits,",
    };
    let asked = format!("{} {}", plural(count.raw, "place"), side(count.direction));
    let reduction = count.modulus.map(|modulus| format!(", to be reduced mod {modulus}"));
    format!("E = {e}{is} {sign}{:o} octal: {asked}{}", count.raw, reduction.unwrap_or_default())
}

/// The unit's working, with the table beside it.
fn unit(page: &mut Page, count: ShiftCount, working: &Working) {
    let (row, column, cell) = (working.mod4(), working.mod9(), working.mod36());
    let (is_halved, odd) = (count.modulus == Some(72), count.raw & 1);
    if is_halved {
        let half = count.raw >> 1;
        page.row("halve", format!("the unit takes {half:o} octal, and {odd} is left over"));
    }
    let mut lines = vec![
        ("mod 4", format!("low two bits {row:02b}: row {row}")),
        ("mod 9", "octal digits, right to left:".into()),
    ];
    let totals = [0].into_iter().chain(working.steps().iter().map(|step| step.total));
    lines.extend(totals.zip(working.steps()).map(|(total, step)| ("", digit_step(total, step))));
    if let Some((_, last)) = lines.last_mut() {
        *last += &format!(": column {column}");
    }
    lines.push(("mod 36", format!("row {row}, column {column} holds {cell}")));
    if is_halved {
        lines.push(("mod 72", format!("2 x {cell} + {odd} = {}", count.places)));
    }

    let table = table(working);
    lines.resize(lines.len().max(table.len()), ("", String::new()));
    for (index, (label, text)) in lines.iter().enumerate() {
        let beside = table.get(index).map_or("", String::as_str);
        page.row(label, format!("{text:<WORKING_WIDTH$}{beside}"));
    }
}

/// `5 - 7 + 9 = 7`: the total so far, the digit, and any 9 that brings the sum back into range.
fn digit_step(total: u8, step: &DigitStep) -> String {
    let sign = if step.sign == Sign::Plus { '+' } else { '-' };
    let correction = match step.correction {
        0 => "",
        1.. => " + 9",
        _ => " - 9",
    };
    format!("  {total} {sign} {}{correction} = {}", step.digit, step.total)
}

fn table(working: &Working) -> Vec<String> {
    let heading = |number: u8, chosen| paint(if number == chosen { CHOSEN } else { FAINT }, number);
    let cell = |&number: &u8| match number == working.mod36() {
        true => paint(CHOSEN.invert(), format!("[{number:>2}]")),
        false => format!(" {number:>2} "),
    };
    let columns: String = (0..9).map(|n| format!("  {} ", heading(n, working.mod9()))).collect();
    let rows = (0..).zip(&TABLE).map(|(n, cells)| {
        let cells: String = cells.iter().map(cell).collect();
        format!("{} {}{cells}", heading(n, working.mod4()), paint(FAINT, '|'))
    });
    [format!("   {columns}")].into_iter().chain(rows).collect()
}

fn flags(shift: PendingShift) -> String {
    let reason = match (shift.result().1, shift.count()) {
        (Flags::OVERFLOW, _) => {
            let name = paint(LOST, "overflow");
            return format!("{name}: a bit that differs from the sign was lost from bit 1");
        }
        _ if !shift.is_arithmetic() => "only ASH and ASHC can overflow",
        (_, ShiftCount { places: 0, .. }) => "no bit moved",
        (_, ShiftCount { direction: Direction::Right, .. }) => "a shift right cannot overflow",
        _ => "every bit lost was a copy of the sign",
    };
    format!("none set: {reason}")
}

fn other_rule(page: &mut Page, other: PendingShift) {
    let who = if other.rule == ShiftRule::Dec { "DEC's hardware" } else { "the mod36 rule" };
    let (after, flags) = other.result();
    let overflow = if flags.is_empty() { "" } else { " and overflow" };
    let (places, result) = (plural(other.count().places, "place"), words(other, after));
    let text = format!("{who} would move {places}, giving {result}{overflow}");
    page.wrapped_row(&other.rule.to_string(), &text);
}

fn words(shift: PendingShift, pair: Pair) -> String {
    pair[..shift.words()].iter().map(|word| word.to_string()).collect::<Vec<_>>().join(" ")
}
