//! A program's names for addresses and values.

use std::collections::BTreeMap;

use crate::{Address, Half, Word};

/// How far past a label an address is still shown as `LABEL+N`.
const LABEL_REACH: u32 = 0o100;

/// A symbol table. As in MACRO, a name is its first six characters, in either case.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Symbols {
    values: BTreeMap<String, Word>,
    labels: BTreeMap<Address, String>,
}

impl Symbols {
    /// Gives `name` a value that can be typed but is never shown in place of an address.
    /// The first definition of a name stands.
    pub fn define(&mut self, name: &str, value: Word) {
        self.values.entry(significant(name)).or_insert(value);
    }

    /// Makes `name` a label: a value that is also shown for `address` and those just after it.
    /// The first label of an address stands.
    pub fn define_label(&mut self, name: &str, address: Address) {
        self.define(name, address.into());
        // A name shown must read back as the same address, which a second use of it would not.
        if self.value(name) == Some(address.into()) {
            self.labels.entry(address).or_insert_with(|| significant(name));
        }
    }

    /// The value of `name`.
    pub fn value(&self, name: &str) -> Option<Word> {
        self.values.get(&significant(name)).copied()
    }

    /// The label of exactly this address.
    pub fn label(&self, address: Address) -> Option<&str> {
        self.labels.get(&address).map(String::as_str)
    }

    /// `LOOP` or `LOOP+2`, if a label is at `address` or shortly before it.
    pub fn locate(&self, address: Address) -> Option<String> {
        let (&base, name) = self.labels.range(..=address).next_back()?;
        match address.bits() - base.bits() {
            0 => Some(name.clone()),
            // A name for an accumulator says nothing of the addresses after it.
            _ if base < Half::new(0o20) => None,
            distance => (distance < LABEL_REACH).then(|| format!("{name}+{distance:o}")),
        }
    }

    /// Every name and its value, in alphabetical order.
    pub fn iter(&self) -> impl Iterator<Item = (&str, Word)> {
        self.values.iter().map(|(name, &value)| (name.as_str(), value))
    }

    /// How many names there are.
    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }
}

fn significant(name: &str) -> String {
    name.chars().take(6).map(|c| c.to_ascii_uppercase()).collect()
}
