//! PIP, TECO, FILCOM, RUNOFF and DIRECT.

use super::{assert_has, directory};
use crate::support::Scratch;

fn two_files() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a.txt", "one\ntwo\nthree\n").write("b.txt", "one\n2\nthree\n");
    scratch
}

#[test]
#[ignore = "needs the corpus"]
fn pip_copies_concatenates_renames_and_deletes() {
    let scratch = two_files();
    scratch.system(
        "pip",
        "C.TXT=A.TXT\nD.TXT=A.TXT,B.TXT\nE.TXT/R=C.TXT\nDSK:/D=B.TXT\nF.TXT=TTY:\ntyped\n\x1a",
    );
    assert_eq!(scratch.names(), ["a.txt", "d.txt", "e.txt", "f.txt"]);
    assert_eq!(scratch.text("d.txt"), "one\ntwo\nthree\none\n2\nthree\n");
    assert_eq!(scratch.text("e.txt"), "one\ntwo\nthree\n");
    assert_eq!(scratch.text("f.txt"), "typed\n");
}

#[test]
#[ignore = "needs the corpus"]
fn pip_copies_a_program_word_for_word() {
    let scratch = Scratch::new();
    scratch.system("pip", "COPY.EXE/B=SYS:TECO.EXE\n");
    let words = |bytes: &[u8]| pdp36_loader::Encoding::Ansi.decode(bytes).unwrap();
    let original = std::fs::read(directory("1_4").join("teco.exe")).unwrap();
    assert!(words(&scratch.read("copy.exe")) == words(&original));
}

#[test]
#[ignore = "needs the corpus"]
fn teco_edits_a_file_and_keeps_the_old_one() {
    let scratch = two_files();
    scratch.system("teco", &"EBA.TXT$YFStwo$deux$EX$$".replace('$', "\x1b"));
    assert_eq!(scratch.text("a.txt"), "one\ndeux\nthree\n");
    assert_eq!(scratch.text("a.bak"), "one\ntwo\nthree\n");
}

#[test]
#[ignore = "needs the corpus"]
fn filcom_finds_the_line_that_differs() {
    let scratch = two_files();
    assert_has(&scratch.system("filcom", "TTY:=A.TXT,B.TXT\n"), &["1)1\ttwo\n", "2)1\t2\n"]);
    assert_has(&scratch.system("filcom", "TTY:=A.TXT,A.TXT\n"), &["No differences"]);
}

#[test]
#[ignore = "needs the corpus"]
fn runoff_centres_and_fills() {
    let scratch = Scratch::new();
    scratch.write(
        "r.rno",
        ".page size 20,21\n.center\nTitle\n.skip\nThe quick\nbrown fox jumps over it.\n",
    );
    scratch.system("runoff", "R.RNO\n");
    assert_has(
        &scratch.text("r.mem"),
        &["\n        Title\n\nThe quick  brown  fox\njumps over it.\n"],
    );
}

#[test]
#[ignore = "needs the corpus"]
fn direct_lists_the_folder() {
    assert_has(
        &two_files().system("direct", "*.*\n"),
        &["A\tTXT", "B\tTXT", "2 blocks in 2 files"],
    );
}
