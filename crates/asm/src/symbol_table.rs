//! A program's symbols, which keep their values from one pass to the next.

use std::collections::HashMap;

use pdp36_core::{Address, Symbols};

use crate::name::Name;
use crate::text::Place;
use crate::value::Value;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Given its value by `=`, and free to change.
    Assigned,
    Label,
    /// A label inside a literal, whose address is not known until the literal is complete.
    LiteralLabel,
}

#[derive(Clone, Copy)]
pub struct Symbol {
    pub kind: Kind,
    pub value: Value,
    pub place: Place,
    /// Whether this pass has come to its definition yet.
    pub is_current: bool,
}

#[derive(Clone, Default)]
pub struct SymbolTable(HashMap<Name, Symbol>);

impl SymbolTable {
    pub fn get(&self, name: Name) -> Option<Symbol> {
        self.0.get(&name).copied()
    }

    pub fn contains(&self, name: Name) -> bool {
        self.0.contains_key(&name)
    }

    pub fn define(&mut self, name: Name, kind: Kind, value: Value, place: Place) {
        self.0.insert(name, Symbol { kind, value, place, is_current: true });
    }

    pub fn remove(&mut self, name: Name) {
        self.0.remove(&name);
    }

    pub fn begin_pass(&mut self) {
        self.0.values_mut().for_each(|symbol| symbol.is_current = false);
    }

    /// Takes the labels inside literals from a later pass, and says whether there were any.
    pub fn learn_literal_labels(&mut self, later: &Self) -> bool {
        let labels = || later.0.iter().filter(|(_, symbol)| symbol.kind == Kind::LiteralLabel);
        self.0.extend(labels());
        labels().next().is_some()
    }

    /// The symbols as a debugger wants them. An address is shown by its first label in the file,
    /// and never by one that a macro generated.
    pub fn export(&self) -> Symbols {
        let mut in_order: Vec<_> = self.0.iter().collect();
        in_order.sort_unstable_by_key(|(name, symbol)| (symbol.place, name.order()));
        let mut symbols = Symbols::default();
        for (name, symbol) in in_order {
            let is_shown = symbol.kind != Kind::Assigned && !name.starts_with("..");
            match Address::checked(symbol.value.loaded.bits()).filter(|_| is_shown) {
                Some(address) => symbols.define_label(&name.to_string(), address),
                None => symbols.define(&name.to_string(), symbol.value.loaded),
            }
        }
        symbols
    }
}
