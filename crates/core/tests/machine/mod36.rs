//! The mod36 unit, against the division that it does without.

use pdp36_core::mod36::{Sign, TABLE, Working, mod36, mod72};
use proptest::prelude::*;

#[test]
fn every_18_bit_count_agrees_with_division() {
    for k in 0..1_u64 << 18 {
        assert_eq!(u64::from(mod36(k)), k % 36, "{k}");
        assert_eq!(u64::from(mod72(k)), k % 72, "{k}");
        assert_eq!(u64::from(Working::of(k.into()).mod36()), k % 36, "{k}");
    }
}

#[test]
fn counts_with_the_largest_pieces_agree_with_division() {
    for bits in 1..=64 {
        for k in (0..40).map(|less| (u64::MAX >> (64 - bits)).saturating_sub(less)) {
            assert_eq!((u64::from(mod36(k)), u64::from(mod72(k))), (k % 36, k % 72), "{k}");
        }
    }
}

#[test]
fn worked_examples_of_casting_out_nines() {
    assert_eq!([0o1234, 0o617, 0o6172].map(|k| Working::of(k).mod9()), [2, 3, 8]);
}

#[test]
fn the_working_reports_each_digit_and_correction() {
    let working = Working::of(0o6172);
    let steps = working.steps().iter().map(|s| (s.sign, s.digit, s.sum, s.correction, s.total));
    assert_eq!(
        steps.collect::<Vec<_>>(),
        [
            (Sign::Plus, 2, 2, 0, 2),
            (Sign::Minus, 7, -5, 9, 4),
            (Sign::Plus, 1, 5, 0, 5),
            (Sign::Minus, 6, -1, 9, 8),
        ]
    );
    let last = Working::of(0o707).steps()[2];
    assert_eq!((last.sum, last.correction, last.total), (14, -9, 5));
}

#[test]
fn the_table_fits_both_closed_forms() {
    assert_eq!(TABLE[0], [0, 28, 20, 12, 4, 32, 24, 16, 8]);
    for (a, row) in (0_u32..).zip(TABLE) {
        for (b, cell) in (0..).zip(row.map(u32::from)) {
            assert_eq!((cell % 4, cell % 9), (a, b));
            assert_eq!(cell, (9 * a + 28 * b) % 36);
            let less_36 = |n| if n >= 36 { n - 36 } else { n };
            assert_eq!(cell, less_36(less_36(72 - 8 * b + 9 * a)));
        }
    }
}

#[test]
fn a_digit_that_is_not_octal_is_refused() {
    assert_eq!(Working::of_octal_digits(&[1, 8]), None);
}

proptest! {
    #![proptest_config(crate::seeded(2000))]

    #[test]
    fn the_fast_form_takes_64_bits(k: u64) {
        prop_assert_eq!((u64::from(mod36(k)), u64::from(mod72(k))), (k % 36, k % 72));
    }

    #[test]
    fn the_working_takes_128_bits(k: u128) {
        let working = Working::of(k);
        let residues = [working.mod4(), working.mod9(), working.mod36()].map(u128::from);
        prop_assert_eq!(residues, [k % 4, k % 9, k % 36]);
    }

    #[test]
    fn the_working_takes_any_length(digits in prop::collection::vec(0..8_u8, 1..200)) {
        let by_long_division = digits.iter().fold(0, |rest, &d| (8 * rest + u32::from(d)) % 36);
        let working = Working::of_octal_digits(&digits).unwrap();
        prop_assert_eq!(u32::from(working.mod36()), by_long_division);
    }
}
