//! Telling the time, and sleeping.

use crate::program::{Run, attempt};
use crate::support::Scratch;

fn at_noon(body: &str) -> Run {
    Scratch::new().attempt(body, &["--clock", "1985-03-02T12:00"], "").exited()
}

#[test]
fn the_clock_can_be_fixed() {
    let run = at_noon(
        "DATE 2,
         MSTIME 3,
         TIMER 4,
         MOVE 5,[56,,11]
         GETTAB 5,
          OK",
    );
    assert_eq!(run.results(), [(21 * 12 + 2) * 31 + 1, 43_200_000, 43_200 * 60, 1985]);
}

#[test]
fn run_time_counts_a_microsecond_to_an_instruction() {
    assert_eq!(
        at_noon(
            "MOVEI 1,^D25000
         SOJG 1,.
         RUNTIM 2,"
        )
        .results(),
        [25]
    );
}

#[test]
fn sleeping_moves_the_clock_on_unless_a_wake_is_waiting() {
    let run = at_noon(
        "MOVEI 1,^D60
         SLEEP 1,
         MSTIME 2,
         MOVEI 1,^D500
         HIBER 1,
          OK
         MSTIME 3,
         SETO 1,
         WAKE 1,
          OK
         MOVEI 1,^D500
         HIBER 1,
          OK
         MSTIME 4,",
    );
    assert_eq!(run.results().map(|time| time - 43_200_000), [60_000, 60_500, 60_500]);
}

#[test]
fn hiber_wakes_on_input_and_never_waits_for_nothing() {
    let body = "MOVSI 1,(1B13)
         HIBER 1,
          OK
         INCHSL 2
          OK";
    assert_eq!(attempt(body, "x\n").exited().results(), [u64::from(b'x')]);
    assert_eq!(attempt(body, "").stop(), "end-of-input");
    attempt(
        "SETZ 1,
         HIBER 1,",
        "",
    )
    .assert_fault("no other job is here to wake");
}
