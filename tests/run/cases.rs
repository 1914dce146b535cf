//! Case files: the project's own, and the commands that let users keep theirs.

use crate::assert_has;
use crate::support::{Outcome, Scratch, pdp36};

#[test]
fn every_case_in_the_project_passes_on_both_engines() {
    for engine in ["interp", "jit"] {
        let outcome = Outcome::of(&mut pdp36(&["check", "--engine", engine, "tests/cases"]));
        assert_eq!(outcome.status, 0, "{}{}", outcome.stdout, outcome.stderr);
        let passed: usize = outcome.stdout.split(' ').next().unwrap().parse().unwrap();
        assert!(passed >= 16_049, "only {passed} cases ran");
    }
}

#[test]
fn eval_prints_a_case_line() {
    let eval = |arguments: &[&str]| Outcome::of(pdp36(&["eval"]).args(arguments));
    let left = "242040000045 010000 1=000000000003";
    assert_eq!(
        eval(&["LSH 1,45", "1=3"]).stdout,
        format!("{left} -> 001001 010000 1=000000000006 ; LSH 1,45\n")
    );
    assert_has(&eval(&["lsh 1,45", "1=3", "--shifts", "dec"]).stdout, " 1=000000000000 ; ");
    assert_eq!(eval(&["CONO 4,0"]).status, 1);
    for (arguments, cause) in [(["LSX 1,45", "1=3"], "LSX"), (["LSH 1,45", "1=9"], "'9'")] {
        let outcome = eval(&arguments);
        assert_eq!(outcome.status, 2);
        assert_has(&outcome.stderr, cause);
    }
}

#[test]
fn a_mismatch_is_shown_cell_by_cell() {
    let scratch = Scratch::new();
    scratch.write("deep/add.txt", "; sums\n\"ADDI 1,2\" 1=3 -> 001002 410000 1=6 2=1\n");
    let outcome = scratch.run(&["check", "deep"], "");
    assert_eq!(outcome.status, 1);
    for part in [
        "add.txt:2: ADDI 1,2\n",
        "pc      expected 001002, actual 001001\n",
        "flags   expected 410000 (overflow user), actual 010000 (user)\n",
        "1       expected 000000000006, actual 000000000005\n",
        "2       expected 000000000001, actual 000000000000 (unchanged)\n",
        "0 passed, 1 failed\n",
    ] {
        assert_has(&outcome.stdout, part);
    }
}

#[test]
fn update_fills_in_and_corrects_and_keeps_all_else() {
    let file = |first: &str, second: &str| {
        let text =
            format!("'LSH 1,45' 1=3{first} ; one\r\nshifts dec\r\n'LSH 1,45' 1=3{second}\r\n");
        [b"; caf\xe9\r\n", text.as_bytes()].concat()
    };
    let scratch = Scratch::new();
    scratch.write("my.txt", file("", " -> 001001 010000 1=6"));
    assert_has(&scratch.run(&["check", "my.txt"], "").stdout, "0 passed, 2 failed");
    assert_eq!(scratch.run(&["check", "--update", "my.txt"], "").status, 0);
    let right = |word| format!(" -> 001001 010000 1={word:012o}");
    assert_eq!(scratch.read("my.txt"), file(&right(6), &right(0)));
    assert_eq!(scratch.run(&["check", "my.txt"], "").stdout, "2 passed, 0 failed\n");
}

#[test]
fn a_file_with_a_bad_line_is_named_and_left_alone() {
    let (scratch, text) = (Scratch::new(), "'LSH 1,45' 1=3\n'LSH 1,45' 1=8\n");
    let outcome = scratch.write("my.txt", text).run(&["check", "--update", "my.txt"], "");
    assert_eq!(outcome.status, 2);
    assert_has(&outcome.stderr, "my.txt:2:14: '8' is not an octal digit");
    assert_eq!(scratch.read("my.txt"), text.as_bytes());
}

#[test]
fn checking_nothing_is_not_a_pass() {
    let scratch = Scratch::new();
    assert_eq!(scratch.write("empty.txt", "; later\n").run(&["check", "."], "").status, 2);
}
