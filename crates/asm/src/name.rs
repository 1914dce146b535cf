//! Names, of which only the first six characters count, in either case.

use std::fmt;

use pdp36_core::Word;

const SIGNIFICANT: u32 = 6;

/// The characters of a name, in the order of their RADIX50 codes from 1.
const RADIX50: &str = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ.$%";

/// A name, held as a word of SIXBIT.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name(Word);

impl Name {
    /// The name that `characters` spell. It reads them all.
    pub fn spelled(characters: impl IntoIterator<Item = char>) -> Self {
        let (mut bits, mut room) = (0, SIGNIFICANT);
        for code in characters.into_iter().filter_map(sixbit) {
            if room > 0 {
                room -= 1;
                bits |= code << (6 * room);
            }
        }
        Self(Word::new(bits))
    }

    pub fn new(text: &str) -> Self {
        Self::spelled(text.chars())
    }

    pub fn starts_with(self, prefix: &str) -> bool {
        self.characters().take(prefix.len()).eq(prefix.chars())
    }

    /// A key that sorts names as MACRO's symbol table does.
    pub fn order(self) -> i64 {
        self.0.signed()
    }

    /// The name as a number in base 40, which is how LINK and DDT hold it.
    pub fn radix50(self) -> u64 {
        let codes = self.characters().filter_map(|c| RADIX50.find(c));
        codes.fold(0, |number, index| number * 0o50 + index as u64 + 1)
    }

    fn characters(self) -> impl Iterator<Item = char> {
        let codes = (0..SIGNIFICANT).rev().map(move |n| (self.0.bits() >> (6 * n)) as u8 & 0o77);
        codes.take_while(|&code| code != 0).map(|code| char::from(code + b' '))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.characters().try_for_each(|c| write!(f, "{c}"))
    }
}

pub fn starts_name(c: char) -> bool {
    c.is_ascii_alphabetic() || matches!(c, '.' | '$' | '%')
}

pub fn continues_name(c: char) -> bool {
    starts_name(c) || c.is_ascii_digit()
}

/// The SIXBIT code of a character, if it has one. Small letters become capitals.
pub fn sixbit(c: char) -> Option<u64> {
    let capital = c.to_ascii_uppercase();
    matches!(capital, ' '..='_').then(|| u64::from(capital) - u64::from(' '))
}
