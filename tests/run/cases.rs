//! Case files: the project's own, and the commands that let users keep theirs.

use crate::support::{Outcome, pdp36};

#[test]
fn every_case_in_the_project_passes() {
    let outcome = Outcome::of(&mut pdp36(&["check", "tests/cases"]));
    assert_eq!(outcome.status, 0, "{}{}", outcome.stdout, outcome.stderr);
    let passed: usize = outcome.stdout.split(' ').next().unwrap().parse().unwrap();
    assert!(passed >= 16_049, "only {passed} cases ran");
}
