//! The machine's values. Each type prints in octal and cannot hold stray bits.
//!
//! Bits are numbered as DEC numbers them: bit 0 is the sign and bit 35 the least significant.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitXor, Not};

/// A 36-bit word.
///
/// It prints as twelve octal digits, or with `{:#}` as `LEFT,,RIGHT`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Word(u64);

/// A [`Word`] from a literal. One that needs more than 36 bits does not compile.
///
/// ```compile_fail
/// pdp36_core::word!(0o1_000000_000000);
/// ```
#[macro_export]
macro_rules! word {
    ($bits:expr) => {
        const { $crate::Word::checked($bits).expect("a word has 36 bits") }
    };
}

impl Word {
    /// No bit set.
    pub const ZERO: Self = Self(0);
    /// Every bit set, which is -1.
    pub const ONES: Self = Self((1 << 36) - 1);
    /// Bit 0 alone, which is the most negative number.
    pub const SIGN: Self = Self(1 << 35);

    /// The word made of the low 36 bits.
    pub const fn new(bits: u64) -> Self {
        Self(bits & Self::ONES.0)
    }

    /// The word, if `bits` fits in one.
    pub const fn checked(bits: u64) -> Option<Self> {
        if bits <= Self::ONES.0 { Some(Self(bits)) } else { None }
    }

    /// The low 36 bits of a two's-complement number.
    pub const fn from_signed(value: i64) -> Self {
        Self::new(value as u64)
    }

    /// The word `left,,right`.
    pub const fn from_halves(left: Half, right: Half) -> Self {
        Self((left.0 as u64) << 18 | right.0 as u64)
    }

    /// The word as an unsigned number.
    pub const fn bits(self) -> u64 {
        self.0
    }

    /// The word as a two's-complement number.
    pub const fn signed(self) -> i64 {
        (self.0 << 28) as i64 >> 28
    }

    /// Whether bit 0 is set.
    pub const fn is_negative(self) -> bool {
        self.0 & Self::SIGN.0 != 0
    }

    /// Bits 0-17.
    pub const fn left(self) -> Half {
        Half::new((self.0 >> 18) as u32)
    }

    /// Bits 18-35.
    pub const fn right(self) -> Half {
        Half::new(self.0 as u32)
    }

    /// The word with another left half.
    pub const fn with_left(self, left: Half) -> Self {
        Self::from_halves(left, self.right())
    }

    /// The word with another right half.
    pub const fn with_right(self, right: Half) -> Self {
        Self::from_halves(self.left(), right)
    }

    /// The word with its halves exchanged.
    pub const fn swapped(self) -> Self {
        Self::from_halves(self.right(), self.left())
    }

    /// The two's complement.
    pub const fn negated(self) -> Self {
        Self::new(self.0.wrapping_neg())
    }
}

macro_rules! bitwise {
    ($($trait:ident $method:ident),*) => {$(
        impl $trait for Word {
            type Output = Self;
            #[inline]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}
bitwise!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl Not for Word {
    type Output = Self;
    #[inline]
    fn not(self) -> Self {
        self ^ Self::ONES
    }
}

impl From<Half> for Word {
    /// The word `0,,half`.
    #[inline]
    fn from(half: Half) -> Self {
        Self::from_halves(Half::ZERO, half)
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.alternate() {
            write!(f, "{},,{}", self.left(), self.right())
        } else {
            write!(f, "{:012o}", self.0)
        }
    }
}

/// An 18-bit half word. It prints as six octal digits, or with `{:o}` as few as it needs.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Half(u32);

/// A place in memory. Every half word is one, and 0-17 are the accumulators.
pub type Address = Half;

impl Half {
    /// No bit set.
    pub const ZERO: Self = Self(0);
    /// Every bit set, which is also the highest address.
    pub const ONES: Self = Self((1 << 18) - 1);

    /// The half word made of the low 18 bits.
    pub const fn new(bits: u32) -> Self {
        Self(bits & Self::ONES.0)
    }

    /// The half word, if `bits` fits in one.
    pub const fn checked(bits: u64) -> Option<Self> {
        if bits <= Self::ONES.0 as u64 { Some(Self(bits as u32)) } else { None }
    }

    /// The half word as an unsigned number.
    pub const fn bits(self) -> u32 {
        self.0
    }

    /// The half word as a two's-complement number.
    pub const fn signed(self) -> i32 {
        (self.0 << 14) as i32 >> 14
    }

    /// Whether the leftmost bit is set.
    pub const fn is_negative(self) -> bool {
        self.signed() < 0
    }

    /// The address as an index into [`Machine::memory`](crate::Machine::memory).
    pub const fn index(self) -> usize {
        // Masking again shows the compiler that no bounds check is needed.
        (self.0 & Self::ONES.0) as usize
    }

    /// The value `distance` further on, wrapping as addresses do.
    pub const fn offset(self, distance: i32) -> Self {
        Self::new(self.0.wrapping_add_signed(distance))
    }

    /// The following address.
    pub const fn next(self) -> Self {
        self.offset(1)
    }
}

impl fmt::Display for Half {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:06o}", self.0)
    }
}

/// The number of an accumulator, 0-17.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ac(u8);

impl Ac {
    /// Accumulator 0, which as an index register means "none".
    pub const ZERO: Self = Self(0);

    /// The accumulator named by the low four bits.
    pub const fn new(number: u8) -> Self {
        Self(number & 0o17)
    }

    /// All sixteen, in order.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..16).map(Self)
    }

    /// Its number.
    pub const fn bits(self) -> u8 {
        self.0
    }

    /// The accumulator `distance` further on: 0 follows 17.
    pub const fn offset(self, distance: u8) -> Self {
        Self::new(self.0.wrapping_add(distance))
    }

    /// The following accumulator, which holds the low word of a pair.
    pub const fn next(self) -> Self {
        self.offset(1)
    }

    /// Its place in memory.
    pub const fn address(self) -> Address {
        Half(self.0 as u32)
    }
}

impl fmt::Display for Ac {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Octal::fmt(self, f)
    }
}

macro_rules! octal {
    ($($type:ty),*) => {$(
        impl fmt::Octal for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Octal::fmt(&self.0, f)
            }
        }

        impl fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    )*};
}
octal!(Word, Half, Ac);
