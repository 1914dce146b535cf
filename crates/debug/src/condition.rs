//! The `if` of a breakpoint or watchpoint.

use std::fmt;

use pdp36_core::isa::Condition as Relation;
use pdp36_core::{Address, Flags, Half, Machine, Word};

use crate::arguments::{Result, Scope, split_at_keyword};

/// A longer sign comes before any that it contains.
const RELATIONS: [(&str, Relation); 8] = [
    ("==", Relation::Equal),
    ("!=", Relation::NotEqual),
    ("<>", Relation::NotEqual),
    ("<=", Relation::LessOrEqual),
    (">=", Relation::GreaterOrEqual),
    ("=", Relation::Equal),
    ("<", Relation::Less),
    (">", Relation::Greater),
];

/// Tests that must all hold. With none, it always holds.
#[derive(Default)]
pub struct Condition {
    tests: Vec<Test>,
    text: String,
}

enum Test {
    Constant(Address, Relation, Word),
    Cells(Address, Relation, Address),
    Flag(Flags),
}

impl Condition {
    /// Takes any `if ...` from the end of `text`, and returns what came before it too.
    pub fn split_from<'a>(text: &'a str, scope: Scope) -> Result<(&'a str, Self)> {
        let Some((before, text)) = split_at_keyword(text, "if") else {
            return Ok((text, Self::default()));
        };
        let (mut tests, mut rest) = (Vec::new(), text);
        while let Some((test, after)) = split_at_keyword(rest, "and") {
            tests.push(Test::parse(test, scope)?);
            rest = after;
        }
        tests.push(Test::parse(rest, scope)?);
        Ok((before, Self { tests, text: text.into() }))
    }

    #[inline]
    pub fn holds(&self, machine: &Machine) -> bool {
        let value = |address| machine.read(address).signed();
        self.tests.iter().all(|test| match *test {
            Test::Constant(cell, relation, word) => relation.holds(value(cell), word.signed()),
            Test::Cells(cell, relation, other) => relation.holds(value(cell), value(other)),
            Test::Flag(flag) => machine.flags().intersects(flag),
        })
    }
}

impl Test {
    fn parse(text: &str, scope: Scope) -> Result<Self> {
        let split = |&(sign, relation)| Some((text.split_once::<&str>(sign)?, relation));
        let Some(((left, right), relation)) = RELATIONS.iter().find_map(split) else {
            return flag_named(text).map(Self::Flag).ok_or_else(|| {
                "a condition compares a cell, as in 'if AC1 = 5', or names a flag".into()
            });
        };
        let (left, right) = (left.trim(), right.trim());
        let cell = scope.address(in_brackets(left).unwrap_or(left))?;
        Ok(match in_brackets(right) {
            Some(other) => Self::Cells(cell, relation, scope.address(other)?),
            None => Self::Constant(cell, relation, scope.word(right)?),
        })
    }
}

fn in_brackets(text: &str) -> Option<&str> {
    Some(text.strip_prefix('[')?.strip_suffix(']')?.trim())
}

fn flag_named(name: &str) -> Option<Flags> {
    let mut flags = (0..18).map(|bit| Flags::from_half(Half::new(1 << bit)));
    flags.find(|flag| flag.names().any(|known| known.eq_ignore_ascii_case(name)))
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.tests.is_empty() { Ok(()) } else { write!(f, " if {}", self.text) }
    }
}
