//! Questions about devices, structures and directories.

use crate::program::{MINUS_ONE, USER, attempt, complete, sixbit};
use crate::support::Scratch;

#[test]
fn devchr_and_devtyp_tell_a_disk_from_a_terminal() {
    let run = complete(
        "MOVSI 2,'DSK'
         DEVCHR 2,
         AND 2,[1B1+1B14]
         MOVSI 3,'TTY'
         DEVCHR 3,
         AND 3,[1B1+1B14]
         MOVSI 4,'MTA'
         DEVCHR 4,
         MOVSI 5,'TTY'
         DEVTYP 5,
          OK
         ANDI 5,77",
    );
    assert_eq!(run.results(), [1 << 34, 1 << 21, 0, 3]);
}

#[test]
fn a_device_has_a_name_a_directory_and_a_size_of_buffer() {
    let run = complete(
        "MOVSI 2,'TTY'
         DEVNAM 2,
          OK
         MOVSI 3,'SYS'
         DEVPPN 3,
          OK
         MOVEI 4,[EXP 0,'DSK   ']
         DEVSIZ 4,
          OK
         MOVSI 5,'TTY'
         IONDX. 5,
          OK",
    );
    assert_eq!(run.results(), [sixbit("TTY0"), 0o1_000004, 0o2_000203, 0o200000]);
}

#[test]
fn there_is_one_structure() {
    let run = complete(
        "SYSSTR 2,
          OK
         SETO 3,
         MOVE 1,[1,,3]
         JOBSTR 1,
          OK
         SETOM DATA+2
         MOVE 1,[3,,DATA]
         GOBSTR 1,
          OK
         MOVE 4,DATA+2
         MOVSI 1,'DSK'
         MOVEM 1,DATA
         MOVE 1,[5,,DATA]
         DSKCHR 1,
          OK
         MOVE 5,DATA+4",
    );
    assert_eq!(run.results(), [sixbit("DSKB"); 4]);
}

#[test]
fn open_fails_for_a_missing_device_and_init_is_its_older_form() {
    let run = complete(
        "OPEN 1,[EXP 0,'MTA0  ',0]
          NO
         INIT 1,14
         SIXBIT /DSK/
         OBUF,,IBUF
         HALT
         GETSTS 1,2
         MOVE 3,IBUF+1",
    );
    assert_eq!(run.results(), [0o14, 0o004400_000000]);
}

#[test]
fn status_is_set_and_tested_by_channel_or_by_name() {
    let run = complete(
        "DISK 0,TTY
         SETSTS 1,200
         STATO 1,200
          OK
         STATZ 1,100
          OK
         MOVE 1,[2,,[EXP 'TTY   ',101]]
         CLRST. 1,
          OK
         MOVE 1,[2,,[EXP 1,<2,,2>]]
         SENSE. 1,
          OK",
    );
    assert_eq!(run.results(), [sixbit("TTY0"), 0o101]);
}

#[test]
fn a_channel_that_is_not_open_is_a_fault() {
    attempt("IN 5,", "").assert_fault("channel 5, which is not open");
    attempt(
        "DISK 0
         RELEAS 1,
         OUT 1,",
        "",
    )
    .assert_fault("channel 1, which is not open");
}

#[test]
fn nul_takes_anything_and_gives_nothing() {
    let run = complete(
        "DISK 0,NUL
         MOVEI 1,\"a\"
         PUSHJ 17,PUT
         CLOSE 1,
         PUSHJ 17,TYPE
         GETSTS 1,2",
    );
    assert_eq!((run.output(), run.results()), ("", [0o20000]));
}

#[test]
fn buffers_come_from_the_first_free_memory() {
    let run = complete(
        "DISK 0
         MOVN 2,.JBFF
         INBUF 1,3
         OUTBUF 1,1
         ADD 2,.JBFF
         MOVEI 4,1
         MOVEI 5,DATA
         MVHDR. 4,
          OK
         INBUF 1,1
         HLRZ 3,DATA",
    );
    assert_eq!(run.results(), [4 * 0o203, 0o400000]);
}

#[test]
fn path_sets_the_default_directory() {
    let scratch = Scratch::new();
    scratch.write("Sub/a.txt", "below\n");
    let run = scratch.complete(
        "MOVE 2,[5,,[EXP -2,0,<100,,100>,'NONE  ',0]]
         PATH. 2,
          NO
         MOVE 1,[5,,[EXP -2,0,<100,,100>,'SUB   ',0]]
         PATH. 1,
          OK
         SETOM DATA
         MOVE 1,[5,,DATA]
         PATH. 1,
          OK
         DMOVE 3,DATA+2
         DISK 0
         LOOKUP 1,FILE (A,TXT)
          OK
         PUSHJ 17,TYPE",
    );
    assert_eq!((run.output(), run.results()), ("below\n", [MINUS_ONE, USER, sixbit("SUB")]));
}

#[test]
fn a_directory_reads_as_a_file_of_names() {
    let scratch = Scratch::new();
    let run = scratch.write("a.txt", "").complete(
        "DISK 17
         LOOKUP 1,[EXP <100,,100>,'UFD   ',0,<1,,1>]
          OK
         INPUT 1,[EXP <IOWD 200,DATA>,0]
         DMOVE 2,DATA
         MOVE 4,DATA+2",
    );
    assert_eq!(run.results(), [sixbit("A"), sixbit("TXT"), 0]);
}
