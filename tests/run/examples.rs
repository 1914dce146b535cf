//! The octal programs in `programs/`.

use crate::run;
use crate::support::{Outcome, pdp36, root};

fn output_of(arguments: &[&str]) -> String {
    let outcome = Outcome::of(pdp36(&["run"]).args(arguments));
    assert_eq!((outcome.status, outcome.stderr.as_str()), (0, ""));
    outcome.stdout
}

#[test]
fn hello() {
    assert_eq!(output_of(&["programs/hello.oct"]), "Hello, world!\n");
}

#[test]
fn primes() {
    let primes = (2..1000).filter(|n| (2..*n).all(|divisor| n % divisor != 0));
    let primes: Vec<_> = primes.map(|n| n.to_string()).collect();
    let lines: String = primes.chunks(12).map(|line| line.join(" ") + "\n").collect();
    assert_eq!(output_of(&["programs/primes.oct"]), lines);
}

#[test]
fn shifts() {
    const HIGH: u128 = 0o712345_670123;
    const LOW: u128 = 0o001122_334455;
    const BOTH: u128 = HIGH << 36 | LOW;
    let pair = |bits: u128| (bits >> 36, bits);
    let rows = [
        ("before", (HIGH, LOW)),
        ("LSH 1", (HIGH << 1, LOW)),
        ("LSH 37", (HIGH << (37 % 36), LOW)),
        ("LSH -39", (HIGH >> (39 % 36), LOW)),
        ("ASH -75", (HIGH >> (75 % 36) | 7 << 33, LOW)),
        ("ROT 36", (HIGH, LOW)),
        ("ROT 1011", (HIGH << (1011 % 36) | HIGH >> 33, LOW)),
        ("LSHC 36", (LOW, 0)),
        ("LSHC 78", pair(BOTH << (78 % 72))),
        ("ASHC -7203", (HIGH >> 3 | 7 << 33, 1 << 35 | (HIGH & 7) << 32 | LOW >> 3)),
        ("ROTC 131071", pair(BOTH << (131_071 % 72) | BOTH >> (72 - 131_071 % 72))),
    ];
    let line = |(title, (high, low)): (&str, (u128, u128))| {
        format!("{title:<11} {:012o} {:012o}\n", high % (1 << 36), low % (1 << 36))
    };
    assert_eq!(output_of(&["programs/shifts.oct"]), rows.map(line).concat());
}

#[test]
fn mod36_agrees_with_idivi_and_would_notice_if_it_did_not() {
    let agreed = "Every count from 0 to 777777 agrees with IDIVI.\n";
    assert_eq!(output_of(&["programs/mod36.oct"]), agreed);

    // SUBI 4,9. becomes SUBI 4,8.
    let text = std::fs::read_to_string(root().join("programs/mod36.oct")).unwrap();
    let state = run(text.replace("275200000011", "275200000010"), &["--json"]).json();
    assert_eq!([&state["stop"], &state["output"]], ["halt", ""]);
}
