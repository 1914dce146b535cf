//! `pdp36 mod36`.

use crate::assert_has;
use crate::support::{Outcome, pdp36, root};

#[test]
fn a_count_may_be_of_any_length_and_radix() {
    // Every power of ten from 100 on is 0 mod 4 and 1 mod 9.
    let huge = format!("1{}", "0".repeat(500));
    for (count, result) in
        [("0", 0), ("37", 1), ("0o1234", 20), ("0xff", 3), ("0b100100", 0), (&huge, 28)]
    {
        let outcome = Outcome::of(&mut pdp36(&["mod36", "--quiet", count]));
        assert_eq!(outcome.stdout, format!("{result}\n"), "{count}");
    }
}

#[test]
fn a_count_that_is_no_number_is_refused() {
    for (count, cause) in [("0o18", "'8'"), ("12x", "'x'"), ("-5", "minus"), ("0x", "digit")] {
        let outcome = Outcome::of(&mut pdp36(&["mod36", count]));
        assert_eq!(outcome.status, 2);
        assert_has(&outcome.stderr, cause);
    }
}

#[test]
fn the_manual_shows_the_real_working() {
    let working = Outcome::of(&mut pdp36(&["mod36", "0o6172"])).stdout;
    assert_has(&working, &format!("[{}]", 0o6172 % 36));
    let manual = std::fs::read_to_string(root().join("docs/mod36.md")).unwrap();
    assert_has(&manual, &format!("$ pdp36 mod36 0o6172\n{working}```"));
}
