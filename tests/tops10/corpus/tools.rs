//! MACRO, LINK and DDT.

use std::fs;

use pdp36_loader::{Overrides, Source, load_binary};

use super::{assert_has, directory};
use crate::support::{Scratch, root};

const SUM: &str = "\
        TITLE   SUM
        SEARCH  UUOSYM
GO:     MOVEI   1,5
        ADDI    1,3
        ADDI    1,\"0\"+.IOASC
        OUTCHR  1
        EXIT
        END     GO
";

/// Makes NAME.EXE from NAME.MAC.
fn build(scratch: &Scratch, name: &str) {
    assert_has(&scratch.system("macro", &format!("{name},{name}={name}\n")), &["NO ERRORS"]);
    assert_eq!(scratch.system("link", &format!("{name}/SAVE={name}/GO\n")), "*");
}

#[test]
#[ignore = "needs the corpus"]
fn macro_and_link_build_a_program_that_runs() {
    let scratch = Scratch::new();
    build(scratch.write("sum.mac", SUM), "sum");
    assert_eq!(scratch.session("sum.exe", ""), "8");
    let listing = scratch.text("sum.lst");
    assert!(
        listing.contains("201 01 0 00 000005") || listing.contains("201040\t000005"),
        "{listing}"
    );
    assert!(!listing.contains(['\r', '\0']));
}

#[test]
#[ignore = "needs the corpus"]
fn our_examples_have_the_same_words_under_macro_and_link() {
    let mut sources: Vec<_> =
        root().join("programs").read_dir().unwrap().flatten().map(|entry| entry.path()).collect();
    sources.retain(|path| path.extension().is_some_and(|extension| extension == "mac"));
    assert!(!sources.is_empty());
    for path in sources {
        let (scratch, source) = (Scratch::new(), fs::read(&path).unwrap());
        build(scratch.write("test.mac", &source), "test");
        let theirs =
            load_binary("test.exe", &scratch.read("test.exe"), Overrides::default()).unwrap().image;
        let ours = pdp36_asm::assemble(&Source::decode("test.mac", &source).unwrap()).unwrap();
        assert_eq!(ours.start, theirs.start, "{path:?}");
        for &address in ours.words.keys().chain(theirs.words.keys()).filter(|at| at.bits() >= 0o140)
        {
            assert_eq!(ours.word(address), theirs.word(address), "{path:?} at {address}");
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn macro_builds_a_macro_that_builds_the_same_again() {
    let scratch = Scratch::new();
    scratch.write("macro.mac", fs::read(directory("10_7").join("macro/macro.mac")).unwrap());
    assert_has(&scratch.system("macro", "FIRST=MACRO\n"), &["NO ERRORS"]);
    scratch.system("link", "NEW/SAVE=FIRST/GO\n");
    assert_has(&scratch.session("new.exe", "SECOND=MACRO\n"), &["NO ERRORS"]);
    let first = scratch.read("first.rel");
    assert!(first.len() > 50_000 && first == scratch.read("second.rel"));
}

#[test]
#[ignore = "needs the corpus"]
fn ddt_examines_breaks_and_steps() {
    let scratch = Scratch::new();
    build(scratch.write("sum.mac", SUM), "sum");
    let commands = "SUM/DEBUG/GO\nGO/\rGO+1$B$G$X$P".replace('$', "\x1b");
    let output = scratch.system("link", &commands);
    assert_has(&output, &["MOVEI 1,5", "$1B>>", "ADDI 1,3", "1/   10"]);
    assert!(output.trim_end().ends_with('8'), "{output}");
}
