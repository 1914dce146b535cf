//! This assembler against DEC's MACRO and LINK, which the emulator runs.

use std::fs;

use pdp36_core::{Address, Image};
use pdp36_loader::{Overrides, Source, load_binary};

use crate::language::check_cases;
use crate::support::{Outcome, Scratch, corpus, pdp36};

const SYSTEM: &str = "stacken/files/stacken-tape-backup";

/// The program and its first free address, unless MACRO or LINK complains.
fn by_dec(source: &[u8]) -> Option<(Image, Address)> {
    let system = corpus(SYSTEM);
    let folders = ["dskb:1_4", "dskb:5_11", "dskb:5_17"].map(|folder| system.join(folder));
    let scratch = Scratch::new();
    // A file that is padded with NULs is taken for binary, and its lines would not get their CRs.
    let unpadded: Vec<_> = source.iter().copied().filter(|&byte| byte != 0).collect();
    scratch.write("test.mac", unpadded);
    for (tool, command) in [("macro.exe", "test=test\n"), ("link.exe", "test/save=test/go\n")] {
        let mut run = pdp36(&["run"]);
        run.arg(folders[0].join(tool)).current_dir(scratch.path(".")).write_stdin(command);
        run.args(folders.iter().flat_map(|folder| ["--sys".as_ref(), folder.as_os_str()]));
        if Outcome::of(&mut run).stdout.contains(['?', '%']) {
            return None;
        }
    }
    let saved = fs::read(scratch.path("test.exe")).ok()?;
    let image = load_binary("test.exe", &saved, Overrides::default()).unwrap().image;
    let first_free = image.word(Address::new(0o120)).left();
    Some((image, first_free))
}

#[test]
#[ignore = "needs the corpus"]
fn the_language_cases_have_decs_results() {
    check_cases(|source| by_dec(source.as_bytes()));
}

fn assert_same_words(name: &str, source: &[u8]) {
    let (theirs, _) = by_dec(source).unwrap_or_else(|| panic!("MACRO refuses {name}"));
    let ours = pdp36_asm::assemble(&Source::decode(name, source).unwrap());
    let ours = ours.unwrap_or_else(|errors| panic!("{}", errors[0]));
    let addresses = ours.words.keys().chain(theirs.words.keys());
    for &address in addresses.filter(|address| address.bits() >= 0o140) {
        assert_eq!(ours.word(address), theirs.word(address), "{name} at {address}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn real_programs_assemble_as_they_do_under_macro() {
    let system = [
        "mon/mongen",
        "users/users",
        "dpypak/dpypak",
        "tstsup/tstsup",
        "unscom/x680/m680",
        "unscsp/money/money",
        "unscsp/failsa/failsa",
        "unscsp/dmpfil/dmpfil",
        "unscsp/redall/redall",
        "unscsp/reatta/reatta",
        "unscsp/lodtst/lines",
    ];
    let system = system.map(|name| format!("{SYSTEM}/dskb:10_7/{name}.mac"));
    let monitors = ["smmon", "smmag", "magtap"].map(|name| format!("klad20-sources/{name}.mac"));
    for path in system.iter().chain(&monitors) {
        assert_same_words(path, &fs::read(corpus(path)).unwrap());
    }
}

#[test]
#[ignore = "needs the corpus"]
fn diagnostics_assemble_as_they_do_under_macro() {
    for name in ["dskaa", "dskac", "dskae"] {
        let (title, tests) = (format!("{name}t.mac"), format!("{name}1.mac"));
        let parts = [&title, "param.klm", "fixed.klm", &tests, "stor.klm"];
        let read = |part| fs::read(corpus("klad20-sources").join(part)).unwrap();
        assert_same_words(name, &parts.map(read).concat());
    }
}
