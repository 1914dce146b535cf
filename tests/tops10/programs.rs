//! One program loading another: RUN, GETSEG and MERGE.

use pdp36_core::{Address, Image, Segment, Word};
use pdp36_loader::{Encoding, Format};

use crate::program::{attempt, sixbit};
use crate::support::Scratch;

/// A saved program with these words, and a high segment if any of them is up there.
fn saved(format: Format, words: &[(u32, u64)]) -> Vec<u8> {
    let mut image = Image::default();
    image.words.extend(words.iter().map(|&(at, bits)| (Address::new(at), Word::new(bits))));
    image.start = Some(image.word(Address::new(0o120)).right());
    if words.iter().any(|&(at, _)| at >= 0o400000) {
        image.segments.push(Segment::high(Address::new(0o400000), Address::new(0o400777)));
    }
    pdp36_loader::save(&image, format, Some(Encoding::Core)).expect("it can be saved")
}

const JOB_START: (u32, u64) = (0o120, 0o000150_000140);
const HALT: u64 = 0o254200_000000;
const EXIT: u64 = 0o047000_000012;

#[test]
fn run_replaces_the_program_and_adds_the_offset() {
    let scratch = Scratch::new();
    let move_2_from_1000 = 0o200100_001000;
    let words = [JOB_START, (0o140, HALT), (0o141, move_2_from_1000), (0o142, EXIT)];
    scratch.write("sys/NEXT.EXE", saved(Format::Exe, &words));
    let body = "SETOM 1000
         MOVE 1,[1,,[EXP 'SYS   ','NEXT  ',0,0,0,0]]
         RUN 1,
         HALT";
    let run = scratch.attempt(body, &["--sys", "sys"], "").exited();
    assert_eq!([run.ac(0), run.ac(2), run.ac(7)], [sixbit("NEXT"), 0, 0o1_000004]);
}

#[test]
fn a_sav_file_keeps_its_luuo_handler_at_122() {
    let scratch = Scratch::new();
    let (jrst_142, luuo) = (0o254000_000142, 0o001000_000000);
    let words = [JOB_START, (0o122, jrst_142), (0o140, luuo), (0o141, HALT), (0o142, EXIT)];
    scratch.write("old.sav", saved(Format::Sav, &words));
    assert_eq!(scratch.run(&["run", "old.sav", "--json"], "").json()["stop"], "exit");
}

#[test]
fn getseg_replaces_only_the_high_segment() {
    let scratch = Scratch::new();
    scratch.write("lib.exe", saved(Format::Exe, &[JOB_START, (0o140, HALT), (0o400010, 0o77)]));
    let run = scratch.complete(
        "MOVSI 1,401000
         CORE 1,
          OK
         SETOM 401000
         MOVEI 1,[EXP 'DSK   ','LIB   ',0,0,0,0]
         GETSEG 1,
          OK
         MOVE 2,400010
         HRRZ 3,.JBHRL
         MOVE 4,401000
         MOVE 5,[-2,,3]
         GETTAB 5,
          OK",
    );
    assert_eq!(run.results(), [0o77, 0o400777, 0, sixbit("LIB")]);
}

#[test]
fn merge_adds_pages_but_never_over_others() {
    let scratch = Scratch::new();
    scratch.write("more.exe", saved(Format::Exe, &[JOB_START, (0o300000, 0o55)]));
    let run = scratch.complete(
        "MOVEI 1,[EXP 'DSK   ','MORE  ',0,0,0,0]
         MOVE 3,1
         MERGE. 1,
          OK
         MOVE 2,300000
         MERGE. 3,
          NO",
    );
    assert_eq!(run.results(), [0o55, 0o43]);
}

#[test]
fn a_missing_run_time_system_is_named_with_a_hint() {
    let request = "MOVEI 2,[EXP 'SYS   ','FOROTS',0,0,0,0]\nGETSEG 2,\n";
    let stopped = attempt(&[request, "HALT"].concat(), "");
    stopped.assert_fault("cannot load SYS:FOROTS: not found");
    let told = attempt(&[request, "NO"].concat(), "").exited();
    assert_eq!(told.results(), [0]);
    for run in [stopped, told] {
        assert!(run.stderr.contains("FOROTS.EXE was not found") && run.stderr.contains("--sys"));
    }
}

#[test]
fn run_refuses_a_file_that_is_no_program() {
    let scratch = Scratch::new();
    scratch.write("text.exe", "not a program\n");
    let run = scratch.complete(
        "MOVEI 2,[EXP 'DSK   ','TEXT  ',0,0,0,0]
         RUN 2,
          NO",
    );
    assert_eq!(run.results(), [7]);
}
