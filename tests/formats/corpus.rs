//! Real files, which are not ours to keep. `PDP36_CORPUS` says where they are.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use pdp36_core::{Address, Word};
use pdp36_loader::{Encoding, Format, Overrides, load_binary};

use crate::samples::{JRST, assert_refused, row};
use crate::support::{Outcome, Scratch, corpus, pdp36};

fn programs_in(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let extension = path.extension().unwrap_or_default();
        if path.is_dir() {
            found.extend(programs_in(&path));
        } else if ["exe", "sav", "low", "shr", "hgh"].iter().any(|usual| extension == *usual) {
            found.push(path);
        }
    }
    found
}

fn info(path: &Path) -> Outcome {
    Outcome::of(pdp36(&["info"]).arg(path))
}

#[test]
#[ignore = "needs the corpus"]
fn decs_stand_alone_diagnostics_pass() {
    let tape = corpus("KS10FPGA/Tape and Disk Images/KS10 Diagnostics/ks_diag_gs.tap.gz");
    let scratch = Scratch::new();
    assert_eq!(scratch.run(&["tape", "extract", tape.to_str().unwrap()], "").status, 0);
    for letter in 'a'..='h' {
        let report = scratch.run(&["run", &format!("dska{letter}.sav"), "--json"], "").json();
        let title = format!("[DSKA{}]", letter.to_ascii_uppercase());
        assert!(report["output"].as_str().unwrap().contains(&title), "{report}");
        assert_eq!(report["stop"], "exit", "{report}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_program_of_a_tops10_system_is_identified() {
    let programs = programs_in(&corpus("stacken/files"));
    assert!(programs.len() > 500);
    for path in programs {
        let info = info(&path);
        assert!(row(&info, "encoding").starts_with("ansi") && info.stderr.is_empty(), "{info:?}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn tapes_give_the_files_that_others_took_from_them() {
    for name in ["adventure_TOPS10", "chess2", "games_interchange", "tops-10_games"] {
        let (scratch, tape) = (Scratch::new(), corpus(&format!("stacken/tapes/{name}.tap")));
        assert_eq!(scratch.run(&["tape", "extract", tape.to_str().unwrap()], "").status, 0);
        let unpadded = |mut bytes: Vec<u8>| {
            while bytes.pop_if(|byte| *byte == 0).is_some() {}
            bytes
        };
        for theirs in fs::read_dir(corpus(&format!("stacken/files/{name}"))).unwrap() {
            let theirs = theirs.unwrap();
            let ours = scratch.read(theirs.file_name().to_str().unwrap().trim_end_matches('.'));
            assert!(unpadded(ours) == unpadded(fs::read(theirs.path()).unwrap()), "{theirs:?}");
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn programs_that_lost_bit_35_are_refused() {
    let programs = programs_in(&corpus("klad20-sources"));
    assert!(programs.len() > 100);
    for path in programs {
        assert_refused(&info(&path), "text-mode transfer");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn samples_load_the_words_that_another_disassembler_shows() {
    let samples = "@.its @.midas atsign.tcp cerber.sav dart.dmp dired.dmp its.bin its.rp06 pt.rim \
                   srccom.exe ts.ksfedr visib1.bin visib2.bin visib3.bin";
    for name in samples.split(' ') {
        let read = |path| fs::read(corpus(&format!("pdp10-its-disassembler/{path}"))).unwrap();
        let bytes = read(format!("samples/{name}"));
        let program = load_binary(name, &bytes, Overrides::default()).unwrap();
        let mut expected =
            listed_words(&String::from_utf8_lossy(&read(format!("test/{name}.dasm"))));
        if program.format == Format::Sblk {
            expected.extend(patches(&Encoding::Its.decode(&bytes).unwrap()));
        }
        for address in (0..1 << 18).map(Address::new) {
            let theirs = expected.get(&address.bits().into()).copied().unwrap_or_default();
            assert_eq!(program.image.word(address), Word::new(theirs), "{name} at {address}");
        }
    }
}

/// The listings leave out any block that starts where an earlier one loaded. ITS loads it, and
/// programs rely on that: they fill a table with a default, then go back to set some entries.
fn patches(sblk: &[Word]) -> BTreeMap<u64, u64> {
    let (mut loaded, mut patches) = (BTreeSet::new(), BTreeMap::new());
    let mut at = 1 + sblk.iter().position(|word| word.bits() == JRST | 1).unwrap();
    while sblk[at].is_negative() {
        let (first, count) = (sblk[at].right().bits().into(), -sblk[at].left().signed() as usize);
        let words = (first..).zip(sblk[at + 1..][..count].iter().map(|word| word.bits()));
        if loaded.contains(&first) {
            patches.extend(words);
        } else {
            loaded.extend(words.map(|(address, _)| address));
        }
        at += count + 2;
    }
    patches
}

/// The words in lines such as `000100:  700200000000  cono apr, 0`.
fn listed_words(listing: &str) -> BTreeMap<u64, u64> {
    let octal = |digits: &str| u64::from_str_radix(digits, 8).ok();
    let words = listing.lines().filter_map(|line| {
        let (address, rest) = line.split_once(":  ")?;
        Some((octal(address)?, octal(rest.get(..12)?)?))
    });
    words.collect()
}
