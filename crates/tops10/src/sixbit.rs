//! SIXBIT: six upper-case characters to a word, which is how TOPS-10 spells every name.

use std::fmt;

use pdp36_core::{Half, Word};

/// A name of up to six characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sixbit(pub Word);

impl Sixbit {
    pub const BLANK: Self = Self(Word::ZERO);

    /// The first six characters of `text`. Those that SIXBIT lacks become spaces.
    pub const fn new(text: &str) -> Self {
        let (mut bits, mut index) = (0, 0);
        while index < 6 && index < text.len() {
            if let character @ b' '..=b'_' = text.as_bytes()[index].to_ascii_uppercase() {
                bits |= ((character - b' ') as u64) << (30 - 6 * index);
            }
            index += 1;
        }
        Self(Word::new(bits))
    }

    /// The three characters in the left half of `word`, where extensions are kept.
    pub const fn in_left_half(word: Word) -> Self {
        Self(word.with_right(Half::ZERO))
    }

    pub fn is_blank(self) -> bool {
        self == Self::BLANK
    }
}

impl fmt::Display for Sixbit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let character = |index| char::from((self.0.bits() >> (30 - 6 * index)) as u8 % 64 + b' ');
        f.write_str((0..6).map(character).collect::<String>().trim_end())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_left_justified_and_upper_case() {
        assert_eq!(Sixbit::new("dsk").0.bits(), 0o446353_000000);
        assert_eq!(Sixbit::new("macro-10").to_string(), "MACRO-");
        assert_eq!(Sixbit::new("a b").to_string(), "A B");
    }
}
