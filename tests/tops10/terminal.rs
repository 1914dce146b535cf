//! TTCALL, TRMOP. and TTY: as a device.

use crate::program::{attempt, complete, sixbit};
use crate::support::Scratch;

#[test]
fn output_has_the_hosts_line_ends() {
    let run = complete(
        "OUTSTR [BYTE (7) \"a\",15,12,\"b\",15,\"c\",0]
         OUTCHR [\"d\"]
         IONEOU [\"e\"]
         MOVEI 1,[ASCIZ /f/]
         DDTOUT 1,",
    );
    assert_eq!(run.output(), "a\nb\rcdef");
}

#[test]
fn any_host_line_end_is_return_and_line_feed() {
    for input in ["a\n", "a\r\n", "a\r", "a"] {
        let run = attempt(
            "INCHWL 2
         INCHWL 3
         INCHWL 4
         INCHWL 5",
            input,
        );
        assert_eq!(
            (run.stop(), run.results()),
            ("end-of-input", [0o141, 0o15, 0o12, 0]),
            "{input:?}"
        );
    }
}

#[test]
fn a_line_can_be_edited_but_single_characters_cannot() {
    let edited = attempt(
        "INCHWL 2
         INCHWL 3",
        "no\x15ax\x7f\x1b",
    )
    .exited();
    assert_eq!(edited.results(), [0o141, 0o33]);
    assert_eq!(
        attempt(
            "INCHRW 2
         INCHRW 3",
            "a\x7f"
        )
        .exited()
        .results(),
        [0o141, 0o177]
    );
}

#[test]
fn polls_skip_only_when_there_is_input() {
    let body = "SKPINC
          OK
         SKPINL
          OK
         INCHRS 2
          OK
         INCHSL 3
          OK
         CLRBFI
         CLRBFO
         SKPINC
          NO
         INCHRS 4
          NO
         INCHSL 4
          NO";
    assert_eq!(attempt(body, "abc\n").exited().results(), [0o141, 0o142, 0]);
}

#[test]
fn clrbfi_keeps_the_later_lines_of_a_script() {
    assert_eq!(
        attempt(
            "INCHWL 1
         CLRBFI
         CLRBFI
         INCHWL 2",
            "abc\nd\n"
        )
        .exited()
        .results(),
        [0o144]
    );
}

#[test]
fn a_script_is_not_typed_ahead_of_a_program_that_would_discard_it() {
    let body = "INCHRW 1
         CLRBFI
         INCHRS 1
          NO
         INCHRW 2
         INCHRS 3
         JRST .-1";
    assert_eq!(attempt(body, "a\x1bb\n").exited().results(), [0o33, 0o142]);
}

#[test]
fn a_program_that_only_polls_stops_when_the_input_has_ended() {
    let loops = [
        "INCHRS 1
         JRST .-1",
        "SKPINL
         AOJA 2,.-1",
        "MOVEI 1,1
         SLEEP 1,
         SKPINC
         AOJA 2,.-2",
    ];
    for body in loops {
        let run = Scratch::new().attempt(body, &["--clock", "1985-03-01"], "");
        assert_eq!(run.stop(), "end-of-input", "{body}");
    }
}

#[test]
fn a_program_that_polls_as_it_works_is_left_to_finish() {
    let run = complete(
        "MOVEI 1,^D100000
         WORK: SKPINC
         AOS 2
         SOJG 1,WORK",
    );
    assert_eq!(run.results(), [100_000]);
}

#[test]
fn setlch_can_ask_for_upper_case() {
    let body = "SETO 1,
         GETLCH 1
         HRRZ 3,1
         TLZ 1,(1B13)
         SETLCH 1
         INCHWL 2
         RESCAN 1
          OK";
    assert_eq!(attempt(body, "a\n").exited().results(), [0o101, 0o200000]);
}

#[test]
fn ddtin_reads_a_string() {
    assert_eq!(
        attempt(
            "MOVEI 1,DATA
         DDTIN 1,
         OUTSTR DATA",
            "a"
        )
        .exited()
        .output(),
        "a"
    );
}

#[test]
fn tty_is_a_device_whose_file_ends_at_control_z() {
    let body = "DISK 0,TTY
         PUSHJ 17,TYPE
         STATO 1,20000
         HALT
         MOVEI 1,[ASCIZ /end/]
         PUSHJ 17,PUTS";
    assert_eq!(attempt(body, "one\ntwo\n\x1athree\n").exited().output(), "one\ntwo\n\x1aend");
}

#[test]
fn image_output_loses_its_parity_bit() {
    assert_eq!(
        complete(
            "DISK 2,TTY
         MOVEI 1,200+\"a\"
         PUSHJ 17,PUT"
        )
        .output(),
        "a"
    );
}

#[test]
fn trmop_types_reads_and_keeps_characteristics() {
    let run = complete(
        "MOVE 1,[3,,[EXP 7,-1,[ASCIZ /ab/]]]
         TRMOP. 1,
          OK
         MOVE 2,[2,,[EXP 1011,-1]]
         TRMOP. 2,
          OK
         MOVE 1,[2,,[EXP 34,-1]]
         TRMOP. 1,
          OK
         MOVE 1,[3,,[EXP 2012,200000,^D132]]
         TRMOP. 1,
          OK
         MOVE 3,[2,,[EXP 1012,-1]]
         TRMOP. 3,
          OK
         MOVE 4,[2,,[EXP 1041,-1]]
         TRMOP. 4,
          OK
         MOVE 1,[3,,[EXP 21,-1,[ASCIZ /q/]]]
         TRMOP. 1,
          OK
         MOVE 5,[2,,[EXP 20,-1]]
         TRMOP. 5,
          OK
         MOVE 1,[2,,[EXP 1012,200005]]
         TRMOP. 1,
          NO",
    );
    assert_eq!((run.output(), run.results()), ("ab\n", [2, 132, sixbit("VT100"), 0o161]));
}

#[test]
fn input_can_come_from_a_file() {
    let scratch = Scratch::new();
    let run = scratch.write("keys", "k").attempt("INCHRW 2", &["--input", "keys"], "s");
    assert_eq!(run.exited().results(), [0o153]);
}
