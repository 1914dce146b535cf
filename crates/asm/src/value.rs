//! Values, and what the operators make of them.

use pdp36_core::isa::Shift;
use pdp36_core::{Address, ShiftRule, Word, alu};

/// Where LINK loads relocatable code: just past the job data area.
pub const ORIGIN: Address = Address::new(0o140);

/// An expression's value, worked out twice: as LINK loads it, and as MACRO sees it, with
/// relocatable addresses counted from 0. The two differ only if the value is relocatable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Value {
    pub loaded: Word,
    pub unrelocated: Word,
}

impl Value {
    pub const ZERO: Self = Self::absolute(Word::ZERO);

    pub const fn absolute(word: Word) -> Self {
        Self { loaded: word, unrelocated: word }
    }

    pub const fn number(number: i64) -> Self {
        Self::absolute(Word::from_signed(number))
    }

    /// The address `offset` words into the relocatable code.
    pub fn relocatable(offset: Word) -> Self {
        Self { loaded: sum(offset, ORIGIN.into()), unrelocated: offset }
    }

    pub fn is_relocatable(self) -> bool {
        self.loaded != self.unrelocated
    }

    pub fn map(self, function: impl Fn(Word) -> Word) -> Self {
        Self { loaded: function(self.loaded), unrelocated: function(self.unrelocated) }
    }

    pub fn combine(self, other: Self, function: impl Fn(Word, Word) -> Word) -> Self {
        Self {
            loaded: function(self.loaded, other.loaded),
            unrelocated: function(self.unrelocated, other.unrelocated),
        }
    }

    pub fn offset(self, distance: i64) -> Self {
        self.combine(Self::number(distance), sum)
    }

    /// Whether the value is a half word, which may be negative.
    pub fn fits_half(self) -> bool {
        matches!(self.loaded.signed() >> 18, 0 | -1)
    }
}

pub fn sum(a: Word, b: Word) -> Word {
    Word::new(a.bits() + b.bits())
}

/// `word` moved left by `count`, or right if that is negative. MACRO shifts with the hardware's
/// LSH, whatever rule the program will run under.
pub fn shifted(word: Word, count: Word) -> Word {
    let count = ShiftRule::Dec.count(Shift::Lsh, count.right());
    let ([word, _], _) = alu::shift::shift(Shift::Lsh, count.direction, count.places, [word; 2]);
    word
}

/// An operator that stands between two terms.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    And,
    Or,
    Xor,
    Shift,
}

impl Operator {
    /// The operator that is written as this one character. Exclusive or, `^!`, takes two.
    pub fn written(c: char) -> Option<Self> {
        Some(match c {
            '+' => Self::Add,
            '-' => Self::Subtract,
            '*' => Self::Multiply,
            '/' => Self::Divide,
            '&' => Self::And,
            '!' => Self::Or,
            '_' => Self::Shift,
            _ => return None,
        })
    }

    /// How tightly it binds. Unlike C's, the logical operators bind tighter than arithmetic.
    pub fn precedence(self) -> u8 {
        match self {
            Self::Add | Self::Subtract => 1,
            Self::Multiply | Self::Divide => 2,
            Self::And | Self::Or | Self::Xor => 3,
            Self::Shift => 4,
        }
    }

    pub fn apply(self, a: Word, b: Word) -> Word {
        match self {
            Self::Add => sum(a, b),
            Self::Subtract => sum(a, b.negated()),
            Self::Multiply => Word::from_signed(a.signed().wrapping_mul(b.signed())),
            Self::Divide => Word::from_signed(a.signed().checked_div(b.signed()).unwrap_or(0)),
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::Shift => shifted(a, b),
        }
    }

    /// Why [`apply`](Self::apply) would not give the true result, if it would not.
    pub fn objection(self, a: Word, b: Word) -> Option<&'static str> {
        let is_exact = || a.signed().checked_mul(b.signed()) == Some(self.apply(a, b).signed());
        match self {
            Self::Divide if b == Word::ZERO => Some("this divides by zero"),
            Self::Multiply if !is_exact() => Some("this product does not fit in 36 bits"),
            _ => None,
        }
    }
}
