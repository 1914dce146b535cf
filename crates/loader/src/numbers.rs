//! Octal numbers and the `shifts` line, as every text format writes them.

use pdp36_core::{Address, Half, ShiftRule, Word};

use crate::source::fields;
use crate::{Diagnostic, Line};

/// The minus sign of a keyboard, and those that word processors put in its place.
const MINUS_SIGNS: [char; 3] = ['-', '\u{2212}', '\u{2013}'];

/// A number's digits, without a `0o` before them.
pub(crate) fn digits(number: &str) -> &str {
    number.strip_prefix("0o").or(number.strip_prefix("0O")).unwrap_or(number)
}

/// Whether `field` starts as a number does.
pub(crate) fn is_numeric(field: &str) -> bool {
    field.starts_with(|c: char| c.is_ascii_digit() || MINUS_SIGNS.contains(&c) || "+,".contains(c))
}

/// Each of these reads `field`, a slice of the line, and on failure points into it.
impl Line<'_> {
    /// A number of up to `bits` bits. `what` names it in the message.
    pub(crate) fn unsigned(&self, field: &str, bits: u32, what: &str) -> Result<u64, Diagnostic> {
        let digits = digits(field);
        if let Some((at, c)) = digits.char_indices().find(|(_, c)| !c.is_digit(8)) {
            let error = self.error(&digits[at..], format!("'{c}' is not an octal digit"));
            return Err(match digits.trim_end_matches('.').parse::<u64>() {
                Ok(decimal) if digits.len() < 12 => error.help(format!(
                    "numbers are octal, with digits 0 to 7; decimal {decimal} is {decimal:o}"
                )),
                _ => error.help("numbers are octal, with digits 0 to 7; a comment starts with ';'"),
            });
        }
        if digits.is_empty() {
            return Err(self.error(field, format!("expected {what} here, in octal")));
        }
        let largest = (1_u64 << bits) - 1;
        u64::from_str_radix(digits, 8).ok().filter(|&value| value <= largest).ok_or_else(|| {
            self.error(field, format!("this is too large for {what}, which has {bits} bits"))
                .help(format!("the largest is {largest:o}"))
        })
    }

    fn signed(&self, field: &str, bits: u32, what: &str) -> Result<u64, Diagnostic> {
        let Some(magnitude) = field.strip_prefix(MINUS_SIGNS) else {
            return self.unsigned(field.strip_prefix('+').unwrap_or(field), bits, what);
        };
        let (magnitude, limit) = (self.unsigned(magnitude, bits, what)?, 1 << (bits - 1));
        if magnitude > limit {
            let error = self.error(field, format!("this is too negative for {what}"));
            return Err(error.help(format!("the most negative is -{limit:o}")));
        }
        Ok(magnitude.wrapping_neg())
    }

    pub(crate) fn address(&self, field: &str) -> Result<Address, Diagnostic> {
        Ok(Address::new(self.unsigned(field, 18, "an address")? as u32))
    }

    pub(crate) fn half(&self, field: &str) -> Result<Half, Diagnostic> {
        Ok(Half::new(self.signed(field, 18, "a half word")? as u32))
    }

    /// A number, which may be negative, or `LEFT,,RIGHT`, in which one half may be left out.
    pub(crate) fn word(&self, field: &str) -> Result<Word, Diagnostic> {
        match field.split_once(",,").map(|(left, right)| (left.trim(), right.trim())) {
            None => Ok(Word::new(self.signed(field, 36, "a word")?)),
            Some(("", right)) => Ok(self.half(right)?.into()),
            Some((left, "")) => Ok(Word::from_halves(self.half(left)?, Half::ZERO)),
            Some((left, right)) => Ok(Word::from_halves(self.half(left)?, self.half(right)?)),
        }
    }

    /// The one argument of the directive `name`, if that is what this line is.
    pub(crate) fn directive(&self, name: &str, example: &str) -> Result<Option<&str>, Diagnostic> {
        let mut fields = fields(self.code());
        let Some(first) = fields.next().filter(|first| first.eq_ignore_ascii_case(name)) else {
            return Ok(None);
        };
        match (fields.next(), fields.next()) {
            (Some(argument), None) => Ok(Some(argument)),
            (_, extra) => Err(self
                .error(extra.unwrap_or(first), format!("'{name}' takes one argument"))
                .help(format!("write it as '{name} {example}'; a comment starts with ';'"))),
        }
    }

    /// The rule that this line chooses, if it is a `shifts` line.
    pub(crate) fn shift_rule(&self) -> Result<Option<ShiftRule>, Diagnostic> {
        let Some(name) = self.directive("shifts", "dec")? else { return Ok(None) };
        name.parse().map(Some).map_err(|error| self.error(name, format!("{error}")))
    }
}
