//! Reading, writing and naming files.

use pdp36_core::Word;
use pdp36_loader::Encoding;

use crate::program::{MINUS_ONE, USER, sixbit};
use crate::support::{Outcome, Scratch, pdp36};

pub const TYPE_A: &str = "DISK 0
         LOOKUP 1,FILE (A,TXT)
          OK
         PUSHJ 17,TYPE";
pub const WRITE_A: &str = "DISK 0
         ENTER 1,FILE (A,TXT)
          OK
         MOVEI 1,[ASCIZ /new\n/]
         PUSHJ 17,PUTS";

#[test]
fn text_is_read_in_any_case_with_the_pdp_10s_line_ends() {
    let scratch = Scratch::new();
    let run = scratch.write("A.Txt", "a\nb").complete(
        "DISK 0
         LOOKUP 1,FILE (A,TXT)
          OK
         INPUT 1,
         HRRZ 1,IBUF+1
         MOVE 2,1(1)
         MOVE 3,[BYTE (7) \"a\",15,12,\"b\"]",
    );
    assert_eq!(run.ac(2), run.ac(3));
}

#[test]
fn only_assembly_source_is_given_a_last_line_end() {
    let scratch = Scratch::new();
    scratch.write("a.txt", "a\nEND").write("a.mac", "a\nEND");
    assert_eq!(scratch.complete(TYPE_A).output(), "a\nEND");
    assert_eq!(scratch.complete(&TYPE_A.replace("TXT", "MAC")).output(), "a\nEND\n");
}

#[test]
fn long_text_passes_through_the_ring_of_buffers() {
    let (scratch, text) = (Scratch::new(), "a line of text\n".repeat(500));
    assert_eq!(scratch.write("a.txt", &text).complete(TYPE_A).output(), text);
    scratch.complete(
        "DISK 0
         ENTER 1,FILE (B,TXT)
          OK
         MOVEI 2,^D500
         MORE: MOVEI 1,[ASCIZ /a line of text\n/]
         PUSHJ 17,PUTS
         SOJG 2,MORE",
    );
    assert_eq!(scratch.text("b.txt"), text);
}

#[test]
fn binary_files_keep_all_36_bits() {
    let scratch = Scratch::new();
    scratch.complete(
        "DISK 14
         ENTER 1,FILE (A,BIN)
          OK
         SETO 1,
         PUSHJ 17,PUT
         SETZ 1,
         PUSHJ 17,PUT
         MOVEI 1,1
         PUSHJ 17,PUT",
    );
    let words = [Word::ONES, Word::ZERO, Word::new(1)];
    for encoding in [Encoding::Ansi, Encoding::Core, Encoding::Data8] {
        assert!(encoding != Encoding::Ansi || scratch.read("a.bin") == encoding.encode(&words));
        let run = scratch.write("a.bin", encoding.encode(&words)).complete(
            "DISK 17
         LOOKUP 1,FILE (A,BIN)
          OK
         INPUT 1,[EXP <IOWD 3,2>,0]",
        );
        assert_eq!(run.results(), [MINUS_ONE, 0, 1], "{encoding}");
    }
}

#[test]
fn whole_words_written_in_ascii_mode_are_not_taken_for_text() {
    let scratch = Scratch::new();
    scratch.complete(
        "DISK 0
         MOVSI 1,4400
         MOVEM 1,OBUF+1
         ENTER 1,FILE (A,BIN)
          OK
         MOVEI 1,2
         PUSHJ 17,PUT",
    );
    assert_eq!(scratch.read("a.bin"), Encoding::Ansi.encode(&[Word::new(2)]));
}

#[test]
fn a_file_that_is_neither_text_nor_words_is_refused() {
    let scratch = Scratch::new();
    let run = scratch.write("a.png", b"\x89PNG\xff\0\xff\xff\xff").complete(
        "DISK 14
         DMOVE 1,FILE (A,PNG)
         LOOKUP 1,1
          NO
         HRRZS 2",
    );
    assert_eq!(run.results(), [6]);
    assert!(run.stderr.contains("A.PNG cannot be read as text or as 36-bit words"));
}

#[test]
fn lookup_gives_the_length_in_both_forms_or_an_error_code() {
    let scratch = Scratch::new();
    let run = scratch.write("a.txt", "0123456789x").complete(
        "DISK 0
         MOVEI 1,FILE (A,TXT)
         LOOKUP 1,(1)
          OK
         MOVE 2,3(1)
         MOVEI 1,[EXP 5,0,'A     ','TXT   ',0,0]
         LOOKUP 1,(1)
          OK
         MOVE 3,5(1)
         MOVE 4,1(1)
         MOVEI 1,[EXP 'B     ','TXT'B17+777,0,0]
         LOOKUP 1,(1)
          NO
         MOVE 5,1(1)",
    );
    assert_eq!(run.results(), [0o777775_000000, 3, USER, sixbit("TXT")]);
}

#[test]
fn blocks_are_chosen_with_useti_and_useto() {
    let run = Scratch::new().complete(
        "DISK 17
         ENTER 1,FILE (A,DAT)
          OK
         USETO 1,3
         OUTPUT 1,[EXP <IOWD 1,[33]>,0]
         USETO 1,1
         OUTPUT 1,[EXP <IOWD 1,[11]>,0]
         UGETF 1,5
         CLOSE 1,
         LOOKUP 1,FILE (A,DAT)
          OK
         SETO 3,
         INPUT 1,[EXP <IOWD 1,2>,<IOWD 1,3>,0]
         USETI 1,3
         INPUT 1,[EXP <IOWD 1,4>,0]
         USETI 1,4
         IN 1,[EXP <IOWD 1,DATA>,0]
          OK
         GETSTS 1,6",
    );
    assert_eq!(run.results(), [0o11, 0, 0o33, 4, 0o20017]);
}

#[test]
fn enter_after_lookup_updates_in_place() {
    let scratch = Scratch::new();
    scratch.write("a.txt", ["a".repeat(640), "b".repeat(640), "c\n".into()].concat());
    scratch.complete(
        "DISK 0
         LOOKUP 1,FILE (A,TXT)
          OK
         ENTER 1,FILE (A,TXT)
          OK
         USETO 1,2
         MOVEI 1,[ASCIZ /B/]
         PUSHJ 17,PUTS",
    );
    assert_eq!(scratch.text("a.txt"), "a".repeat(640) + "Bc\n");
}

#[test]
fn rename_renames_and_deletes_but_does_not_replace() {
    let scratch = Scratch::new();
    scratch.write("a.txt", "a").write("b.txt", "b").write("d.txt", "d");
    let run = scratch.complete(
        "DISK 0
         LOOKUP 1,FILE (A,TXT)
          OK
         MOVEI 1,FILE (B,TXT)
         RENAME 1,(1)
          NO
         HRRZ 2,1(1)
         RENAME 1,FILE (C,TXT)
          OK
         LOOKUP 1,FILE (D,TXT)
          OK
         RENAME 1,DATA
          OK",
    );
    assert_eq!(run.results(), [4]);
    assert_eq!(scratch.names(), ["b.txt", "c.txt"]);
    assert_eq!([scratch.text("b.txt"), scratch.text("c.txt")], ["b", "a"]);
}

/// FILOP. `function` on channel 1 and A.TXT, with any error code in AC 2.
fn filop(function: &str, then: &str) -> String {
    let block = format!("[EXP <1,,{function}>,0,'DSK   ',<OBUF,,IBUF>,<-1,,-1>,<NEW,,OLD>]");
    let names = "JRST BEGIN
         OLD: EXP 'A     ','TXT   ',0,0
         NEW: EXP 'B     ','TXT   ',0,0";
    format!("{names}\nBEGIN: MOVE 2,[6,,{block}]\nFILOP. 2,\n{then}")
}

#[test]
fn filop_creates_appends_reads_renames_and_deletes() {
    let scratch = Scratch::new();
    let write =
        |function, text| filop(function, &format!("OK\nMOVEI 1,[ASCIZ /{text}\n/]\nPUSHJ 17,PUTS"));
    scratch.complete(&write("2", "lost"));
    assert_eq!(scratch.complete(&filop("2", "NO")).results(), [4]);
    scratch.complete(&write("3", "one"));
    scratch.complete(&write("6", "two"));
    assert_eq!(scratch.complete(&filop("1", "OK\nPUSHJ 17,TYPE")).output(), "one\ntwo\n");
    scratch.complete(&filop("13", "OK"));
    assert_eq!(scratch.text("b.txt"), "one\ntwo\n");
    scratch.write("a.txt", "").complete(&filop("14", "OK"));
    assert_eq!(scratch.names(), ["b.txt"]);
}

#[test]
fn filop_builds_the_output_ring_first_and_may_open_no_file() {
    let run = Scratch::new().complete(
        "MOVE 4,.JBFF
         MOVE 1,[5,,[EXP <1,,1>,0,'DSK   ',<OBUF,,IBUF>,<1,,1>]]
         FILOP. 1,
          OK
         HRRZ 2,OBUF
         HRRZ 3,IBUF
         SUB 2,4
         SUB 3,4",
    );
    assert_eq!(run.results(), [1, 0o204]);
}

#[test]
fn filop_assigns_a_channel_and_a_checkpoint_outlives_a_fault() {
    let scratch = Scratch::new();
    let body = "MOVEI 5,[EXP 1B1+3,17,'DSK   ',0,0,FILE (A,DAT)]
         MOVE 1,5
         HRLI 1,6
         FILOP. 1,
          OK
         LDB 2,[POINT 9,(5),17]
         MOVE 1,[2,,[EXP <20,,20>,[EXP <IOWD 1,[-1]>,0]]]
         FILOP. 1,
          OK
         MOVE 1,[1,,[20,,10]]
         FILOP. 1,
          OK
         Z";
    let run = scratch.attempt(body, &[], "");
    run.assert_fault("illegal instruction");
    assert_eq!(
        (run.results(), scratch.read("a.dat")),
        ([0o20], Encoding::Ansi.encode(&[Word::ONES]))
    );
}

#[test]
fn a_closed_ring_keeps_its_byte_pointer() {
    let scratch = Scratch::new();
    let run = scratch.write("a.txt", "q").complete(
        "DISK 0
         LOOKUP 1,FILE (A,TXT)
          OK
         INPUT 1,
         RELEAS 1,
         ILDB 2,IBUF+1
         MOVE 3,IBUF+2",
    );
    assert_eq!(run.results(), [0o161, 0]);
}

#[test]
fn dir_is_the_disk_and_the_system_folders_are_searched_in_order() {
    let scratch = Scratch::new();
    scratch
        .write("a.txt", "here")
        .write("d/a.txt", "dir")
        .write("1/a.txt", "one")
        .write("2/a.txt", "two");
    assert_eq!(scratch.attempt(TYPE_A, &["--dir", "d"], "").output(), "dir");
    for device in ["SYS", "REL", "UNV", "HLP"] {
        let body = TYPE_A.replace("DISK 0", &format!("DISK 0,{device}"));
        assert_eq!(scratch.attempt(&body, &["--sys", "2", "--sys", "1"], "").output(), "two");
    }
}

#[cfg(unix)]
#[test]
fn the_environment_lists_system_folders_even_with_colons_in_their_names() {
    let scratch = Scratch::new();
    scratch.write("other/b.txt", "").write("dskb:1_4/a.txt", "found");
    scratch.attempt(&TYPE_A.replace("DISK 0", "DISK 0,SYS"), &[], "");
    let mut command = pdp36(&["run", "the-test.mac"]);
    let outcome =
        Outcome::of(command.current_dir(scratch.path("")).env("PDP36_SYS", "other:dskb:1_4"));
    assert_eq!((&*outcome.stdout, &*outcome.stderr), ("found", ""));
}

#[test]
fn a_folder_that_is_not_there_is_refused_at_once() {
    let scratch = Scratch::new();
    for option in ["--dir", "--sys"] {
        let outcome =
            scratch.write("a.oct", "254200000000").run(&["run", "a.oct", option, "gone"], "");
        assert!(
            outcome.status == 2
                && outcome.stderr.contains(&format!("gone: {option} needs a folder")),
            "{outcome:?}"
        );
    }
}
