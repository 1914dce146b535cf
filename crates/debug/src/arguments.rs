//! The values that commands take: counts, words, addresses and ranges.

use std::ops::RangeInclusive;

use pdp36_core::isa::{lookup, parse_word};
use pdp36_core::{Address, Symbols, Word};

use crate::help::suggestion;

/// The error is a sentence for the user.
pub type Result<T> = std::result::Result<T, String>;

/// The first word, and the rest.
pub fn split_word(text: &str) -> (&str, &str) {
    let (first, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (first, rest.trim())
}

/// What stands before and after `keyword`, if that is one of the words.
pub fn split_at_keyword<'a>(text: &'a str, keyword: &str) -> Option<(&'a str, &'a str)> {
    let mut rest = text;
    while !rest.is_empty() {
        let (word, after) = split_word(rest);
        if word.eq_ignore_ascii_case(keyword) {
            return Some((text[..text.len() - rest.len()].trim(), after));
        }
        rest = after;
    }
    None
}

pub fn nothing(text: &str) -> Result<()> {
    if text.is_empty() { Ok(()) } else { Err(format!("unexpected '{text}'")) }
}

/// A decimal count, or `default` if there is no text.
pub fn count(text: &str, default: u64) -> Result<u64> {
    if text.is_empty() {
        return Ok(default);
    }
    let digits = text.strip_suffix('.').unwrap_or(text);
    digits.parse().map_err(|_| format!("'{text}' is not a count: write a whole number, in decimal"))
}

/// What names mean where a command is typed.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub symbols: &'a Symbols,
    /// The value of `.`.
    pub here: Address,
}

impl Scope<'_> {
    /// A number or an instruction.
    pub fn word(self, text: &str) -> Result<Word> {
        parse_word(text, self.symbols, self.here).map_err(|error| {
            let rest = text.get(error.offset..).unwrap_or_default();
            let name = rest.split(|c: char| !is_in_name(c)).next().unwrap_or_default();
            let is_unknown = name.starts_with(char::is_alphabetic) && !self.is_symbol(name);
            let names = self.symbols.iter().map(|(name, _)| name).filter(|_| is_unknown);
            error.message + &suggestion(&name.to_ascii_uppercase(), names)
        })
    }

    /// A sum of numbers and symbols, or `AC1` for an accumulator.
    pub fn address(self, text: &str) -> Result<Address> {
        if text.is_empty() {
            return Err("an address is missing".into());
        }
        if !self.is_symbol(text) {
            if let Some(address) = accumulator(text) {
                return Ok(address);
            }
            if lookup(text).is_some() {
                return Err(format!("'{text}' is an instruction, not an address"));
            }
        }
        Address::checked(self.word(text)?.bits())
            .ok_or_else(|| format!("'{text}' is not an address: they run from 0 to 777777"))
    }

    /// `LOW-HIGH`, `LOW:HIGH` or one address. `LOOP-2` is a subtraction, as it cannot be a range.
    pub fn range(self, text: &str) -> Result<RangeInclusive<Address>> {
        for (at, separator) in text.match_indices([':', '-']) {
            let (first, last) = (text[..at].trim(), text[at + 1..].trim());
            let is_numeric = |text: &str| text.chars().all(|c| c.is_ascii_digit());
            let must_be_range = separator == ":" || is_numeric(first) || !is_numeric(last);
            match (self.address(first), self.address(last)) {
                (Ok(low), Ok(high)) if low <= high => return Ok(low..=high),
                (Ok(_), Ok(_)) if must_be_range => {
                    return Err(format!("the range runs backwards; write {last}-{first}"));
                }
                (Err(error), _) | (_, Err(error)) if separator == ":" => return Err(error),
                _ => {}
            }
        }
        self.address(text).map(|address| address..=address)
    }

    pub fn is_symbol(self, text: &str) -> bool {
        text.chars().all(is_in_name) && self.symbols.value(text).is_some()
    }
}

pub fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || ".$%".contains(c)
}

fn accumulator(text: &str) -> Option<Address> {
    let (prefix, number) = text.split_at_checked(2)?;
    let number = u32::from_str_radix(number.trim(), 8).ok().filter(|&number| number < 0o20)?;
    prefix.eq_ignore_ascii_case("ac").then_some(Address::new(number))
}

pub fn addresses(range: &RangeInclusive<Address>) -> impl Iterator<Item = Address> + use<> {
    (range.start().bits()..=range.end().bits()).map(Address::new)
}

/// `count` words from `first`, or as many as memory has.
pub fn span(first: Address, count: u64) -> RangeInclusive<Address> {
    let last = u64::from(first.bits()).saturating_add(count.saturating_sub(1));
    first..=Address::checked(last).unwrap_or(Address::ONES)
}
