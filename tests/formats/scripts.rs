//! SIMH scripts.

use crate::samples::*;

#[test]
fn deposits_may_be_instructions() {
    let script = "dep 100 HRLI 1,111111\nDEP 101 hrri 1,444444 ; both halves\nd 102 JRST .+2\n\
                  d 104 HALT\ndep pc 100\ngo\n";
    let report = run_to_halt("a", script, &[]);
    assert_eq!([&report["pc"], &report["acs"][1]], ["000104", "111111444444"]);
    assert_eq!(report["shifts"], "dec");
}

#[test]
fn deposits_take_ranges_and_other_notations() {
    let script = "d 1-2 7\nd -d 3 19\nd -c 4 AB\nd -p 5 A\nd ac6 'A\nd 100 HALT\nrun 100\n";
    let acs = &run_to_halt("a", script, &[])["acs"];
    let expected = [7, 7, 0o23, 0o414200_000000, 0o404000_000000, 0o101_u64];
    for (ac, word) in (1..).zip(expected) {
        assert_eq!(acs[ac], format!("{word:012o}"), "AC {ac}");
    }
}

#[test]
fn commands_that_inspect_or_step_share_one_warning() {
    let script = "d 100 MOVEI 1,5\nd 101 HALT\nex -m 100-101\nd pc 100\nstep 2\necho done\n";
    let outcome = try_file("run", "a", script, &["--json"]);
    assert_eq!(outcome.json()["acs"][1], "000000000005");
    assert_eq!(outcome.stderr.matches("warning").count(), 1, "{outcome:?}");
    assert!(outcome.stderr.contains("skipped 3 SIMH commands"), "{outcome:?}");
}

#[test]
fn what_cannot_be_loaded_is_refused_at_its_line() {
    for (line, cause) in [
        ("d 101 MOOV 1,2", "a:2:7"),
        ("d 1000000 0", "too large for an address"),
        ("load b.sav", "from another file"),
        ("go 100\nd 101 0", "line 2 has already started the program"),
        (&"d all 0\n".repeat(5), "1048576 words at most"),
    ] {
        assert_refused(&try_file("run", "a", format!("d 100 HALT\n{line}\n"), &[]), cause);
    }
}
