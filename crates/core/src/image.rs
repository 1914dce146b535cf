//! A program, ready to load: what every file format becomes.

use std::collections::BTreeMap;

use crate::{Address, ShiftRule, Symbols, Word};

/// A program's words and what is known about them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Image {
    /// The words that the program gives. The rest of memory is zero.
    pub words: BTreeMap<Address, Word>,
    /// Where it starts, if it says.
    pub start: Option<Address>,
    /// The shift rule that it was written for.
    pub shifts: ShiftRule,
    /// Its names for addresses and values.
    pub symbols: Symbols,
    /// The source line behind each word, for programs that were assembled here.
    pub source: BTreeMap<Address, SourceLine>,
    /// The stretches of memory that it claims, zero words included, in rising order.
    /// Empty if its format has no such notion.
    pub segments: Vec<Segment>,
}

impl Image {
    /// The word that loads at `address`.
    pub fn word(&self, address: Address) -> Word {
        self.words.get(&address).copied().unwrap_or_default()
    }
}

/// A line of assembly source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SourceLine {
    /// Its number, from 1.
    pub number: usize,
    /// Its text, shared by every word that it made.
    pub text: std::sync::Arc<str>,
}

impl SourceLine {
    /// Line `number`, which reads `text`.
    pub fn new(number: usize, text: impl Into<std::sync::Arc<str>>) -> Self {
        Self { number, text: text.into() }
    }
}

/// A stretch of memory that a program claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Segment {
    /// Its first address.
    pub first: Address,
    /// Its last address.
    pub last: Address,
    /// Whether it is TOPS-10's high segment.
    pub high: bool,
}

impl Segment {
    /// Part of the low segment.
    pub const fn low(first: Address, last: Address) -> Self {
        Self { first, last, high: false }
    }

    /// A high segment.
    pub const fn high(first: Address, last: Address) -> Self {
        Self { first, last, high: true }
    }
}
