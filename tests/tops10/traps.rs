//! A program's own handlers for overflow, errors and interrupts.

use crate::program::{attempt, complete};
use crate::support::Scratch;

#[test]
fn aprenb_traps_overflow_once_unless_asked_to_repeat() {
    for (enable, traps) in [("10", 1), ("400010", 2)] {
        let body = "MOVEI 1,[AOJA 2,@.JBTPC]
         MOVEM 1,.JBAPR
         MOVEI 1,ENABLE
         APRENB 1,
         HRLOI 1,377777
         ADDI 1,1
         HERE: HRRZ 3,.JBTPC
         SUBI 3,HERE
         MOVE 4,.JBCNI
         IDIVI 5,0";
        assert_eq!(complete(&body.replace("ENABLE", enable)).results(), [traps, 0, 0o10]);
    }
}

#[test]
fn stack_overflow_faults_unless_it_is_trapped() {
    let overflow = "MOVE 1,[IOWD 1,DATA]
         PUSH 1,0
         MOVE 3,.JBCNI";
    attempt(overflow, "").assert_fault("stack overflow");
    let enable = "MOVEI 1,[AOJA 2,@.JBTPC]
         MOVEM 1,.JBAPR
         MOVEI 1,200000
         APRENB 1,";
    assert_eq!(complete(&format!("{enable}\n{overflow}")).results(), [1, 0o200000]);
}

#[test]
fn utrp_executes_an_instruction_at_each_overflow() {
    let run = complete(
        "MOVE 1,[1,,[EXP 1,1,<AOS 2>]]
         UTRP. 1,
          OK
         IDIVI 5,0
         IDIVI 5,0",
    );
    assert_eq!(run.results(), [2]);
}

#[test]
fn jbint_takes_an_illegal_instruction_once() {
    let body = "MOVEI 1,BLOCK1
         MOVEM 1,.JBINT
         BAD: Z
         BLOCK1: EXP <4,,CAUGHT>,1B0+100,0,0
         CAUGHT: HRRZ 2,BLOCK1+2
         SUBI 2,BAD
         MOVE 3,BLOCK1+3";
    assert_eq!(complete(body).results(), [1, 0o100_000000]);
    attempt(&format!("{body}\nZ"), "").assert_fault("illegal instruction");
}

#[test]
fn control_c_in_the_input_ends_the_run_unless_it_is_intercepted() {
    assert_eq!(
        attempt(
            "INCHWL 1
         HALT",
            "\x03"
        )
        .stop(),
        "exit"
    );
    let body = "MOVEI 1,[EXP <4,,CAUGHT>,2,0,0]
         MOVEM 1,.JBINT
         INCHWL 1
         HALT
         CAUGHT: INCHWL 2";
    assert_eq!(attempt(body, "\x03y\n").exited().results(), [u64::from(b'y')]);
}

/// Ties `source` to a handler that counts in AC 2 and leaves its cause in AC 3.
fn with_interrupt(source: &str, reasons: &str, body: &str) -> String {
    let setup = "MOVEI 1,[AOS 2
         HRRZ 3,DATA+2
         DEBRK.
         HALT
         HALT]
         MOVEM 1,DATA
         MOVEI 1,DATA
         PIINI. 1,
          OK
         MOVE 1,[1B2+1B6+[EXP SOURCE,REASONS,0]]
         PISYS. 1,
          OK";
    format!("{}\n{body}", setup.replace("SOURCE", source).replace("REASONS", reasons))
}

#[test]
fn overflow_can_be_a_software_interrupt() {
    let body = "IDIVI 5,0
         IDIVI 5,0
         MOVSI 1,(1B1)
         PISYS. 1,
          OK
         IDIVI 5,0
         DEBRK.
          OK";
    assert_eq!(complete(&with_interrupt("-10", "0", body)).results(), [2, 0o777770]);
}

#[test]
fn the_timer_interrupts_a_sleep() {
    let body = "MOVEI 1,3
         PITMR. 1,
          OK
         SETZ 1,
         HIBER 1,
          OK
         MSTIME 4,";
    let run =
        Scratch::new().attempt(&with_interrupt("-2", "0", body), &["--clock", "1985-03-01"], "");
    assert_eq!(run.exited().results(), [1, 0o777776, 3000]);
}

#[test]
fn terminal_input_interrupts_once() {
    let program = with_interrupt(
        "1",
        "1B19",
        "PJOB 1,
         PJOB 1,",
    );
    assert_eq!(attempt(&format!("DISK 0,TTY\n{program}"), "a\n").exited().results(), [1, 0o200000]);
}

#[test]
fn pisys_needs_a_vector() {
    assert_eq!(
        complete(
            "MOVSI 2,(1B2)
         PISYS. 2,
          NO"
        )
        .results(),
        [0o13]
    );
}

#[test]
fn setpov_names_the_handler_for_stack_overflow() {
    let run = complete(
        "MOVEI 1,[AOJA 2,@.JBTPC]
         SETPOV 1,
         MOVE 1,[IOWD 1,DATA]
         PUSH 1,0",
    );
    assert_eq!(run.results(), [1]);
}
