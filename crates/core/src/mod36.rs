//! The mod36 unit: k mod 36 with no division.
//!
//! 36 is 4 × 9, and both factors are easy in binary:
//!
//! 1. k mod 4 is the low two bits.
//! 2. 8 is -1 mod 9, so k mod 9 is the alternating sum of k's octal digits, from the right.
//! 3. 4 and 9 share no factor, so the two residues pick out one number below 36: a cell of
//!    [`TABLE`].
//!
//! [`Working`] does this a digit at a time and reports each step. [`mod36`] does it quickly.
//!
//! ```
//! use pdp36_core::mod36::{Working, mod36};
//!
//! let working = Working::of(0o1234); // 668
//! assert_eq!((working.mod4(), working.mod9()), (0, 2)); // 4 - 3 + 2 - 1
//! assert_eq!(working.mod36(), 20);
//! assert_eq!(mod36(0o1234), 20);
//! ```

#![deny(clippy::integer_division_remainder_used)]

/// `TABLE[a][b]` is the number below 36 that is `a` mod 4 and `b` mod 9.
pub const TABLE: [[u8; 9]; 4] = {
    // Count to 36, with two wheels that wrap at 4 and at 9.
    let mut table = [[0; 9]; 4];
    let (mut number, mut row, mut column) = (0, 0, 0);
    while number < 36 {
        table[row][column] = number;
        number += 1;
        row = if row == 3 { 0 } else { row + 1 };
        column = if column == 8 { 0 } else { column + 1 };
    }
    table
};

/// Whether an octal digit is added to the running total or subtracted from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    /// The first digit from the right, the third, and so on.
    Plus,
    /// The second, the fourth, and so on.
    Minus,
}

/// One octal digit's part in k mod 9.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DigitStep {
    /// The digit.
    pub digit: u8,
    /// Whether it is added or subtracted.
    pub sign: Sign,
    /// The running total after that, from -7 to 15.
    pub sum: i8,
    /// What brings the sum back into 0..=8: 9, -9 or 0.
    pub correction: i8,
    /// The running total after the correction.
    pub total: u8,
}

impl DigitStep {
    const fn new(total: u8, sign: Sign, digit: u8) -> Self {
        let sum = match sign {
            Sign::Plus => total as i8 + digit as i8,
            Sign::Minus => total as i8 - digit as i8,
        };
        let correction = match sum {
            ..0 => 9,
            0..9 => 0,
            9.. => -9,
        };
        Self { digit, sign, sum, correction, total: (sum + correction) as u8 }
    }
}

/// The unit's working for one count, a digit at a time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Working {
    steps: Vec<DigitStep>,
}

impl Working {
    /// The working for `k`.
    pub fn of(k: u128) -> Self {
        let rest = std::iter::successors(Some(k), |rest| Some(rest >> 3).filter(|&rest| rest != 0));
        Self::walk(rest.map(|rest| rest as u8 & 7))
    }

    /// The working for a count of any length, given as the values of its octal digits with the
    /// most significant first. `None` if one of them is more than 7.
    pub fn of_octal_digits(digits: &[u8]) -> Option<Self> {
        digits.iter().all(|&digit| digit < 8).then(|| Self::walk(digits.iter().rev().copied()))
    }

    fn walk(digits_from_the_right: impl Iterator<Item = u8>) -> Self {
        let signs = [Sign::Plus, Sign::Minus].into_iter().cycle();
        let steps = digits_from_the_right.zip(signs).scan(0, |total, (digit, sign)| {
            let step = DigitStep::new(*total, sign, digit);
            *total = step.total;
            Some(step)
        });
        Self { steps: steps.collect() }
    }

    /// A step for each octal digit, from the right.
    pub fn steps(&self) -> &[DigitStep] {
        &self.steps
    }

    /// k mod 4, which is the row of the table.
    pub fn mod4(&self) -> u8 {
        self.steps.first().map_or(0, |step| step.digit & 3)
    }

    /// k mod 9, which is the column of the table.
    pub fn mod9(&self) -> u8 {
        self.steps.last().map_or(0, |step| step.total)
    }

    /// k mod 36, which is the cell where they meet.
    pub fn mod36(&self) -> u8 {
        TABLE[usize::from(self.mod4())][usize::from(self.mod9())]
    }
}

/// n mod 9 for each n below 256, by the same walk over its three octal digits.
#[doc(hidden)]
pub static SMALL_MOD9: [u8; 256] = {
    let mut table = [0; 256];
    let mut n = 0;
    while n < table.len() {
        let ones = DigitStep::new(0, Sign::Plus, n as u8 & 7);
        let eights = DigitStep::new(ones.total, Sign::Minus, n as u8 >> 3 & 7);
        table[n] = DigitStep::new(eights.total, Sign::Plus, n as u8 >> 6).total;
        n += 1;
    }
    table
};

/// k mod 36, the fast way.
///
/// Digits two places apart have the same sign, so k can be cut at any even number of digits and
/// the pieces added, without changing it mod 9. A few cuts leave a number small enough to look up.
#[inline(always)]
pub const fn mod36(k: u64) -> u8 {
    // Most counts are their own residue.
    if k < 36 {
        return k as u8;
    }
    std::hint::cold_path();
    let mut short = k;
    while short > 0o777777 {
        short = (short >> 18) + (short & 0o777777);
    }
    let small = (short >> 12) + (short >> 6 & 0o77) + (short & 0o77);
    // The column is never more than 8. Saying so spares the shifter a path that panics.
    let column = SMALL_MOD9[small as usize] as usize;
    TABLE[k as usize & 3][if column < 8 { column } else { 8 }]
}

/// k mod 72: the low bit stays, and the rest goes through the unit.
#[inline(always)]
pub const fn mod72(k: u64) -> u8 {
    2 * mod36(k >> 1) + (k as u8 & 1)
}
