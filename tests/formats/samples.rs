//! Small files, laid out word by word, so that no test leans on our own writers.

use pdp36_core::Word;
use pdp36_loader::Encoding;
use serde_json::Value;

use crate::support::{Outcome, Scratch};

pub const HALT: u64 = 0o254200_000000;
pub const JRST: u64 = 0o254000_000000;

/// `MOVEI 1,3`, `LSH 1,45` and `HALT`, which leave 6 in AC 1 under `mod36`, and 0 under `dec`.
pub const SHIFT: [u64; 3] = [0o201040_000003, 0o242040_000045, HALT];

/// [`SHIFT`] at 1000, as a save file.
pub const SAV: [u64; 5] = [0o777775_000777, SHIFT[0], SHIFT[1], SHIFT[2], JRST | 0o1000];

pub fn encode(encoding: Encoding, words: &[u64]) -> Vec<u8> {
    encoding.encode(&words.iter().copied().map(Word::new).collect::<Vec<_>>())
}

pub fn core(words: &[u64]) -> Vec<u8> {
    encode(Encoding::Core, words)
}

/// An `.EXE` with this directory, and pages that each begin with the words given.
pub fn exe(directory: &[u64], pages: &[&[u64]]) -> Vec<u64> {
    let page = |words: &[u64]| [words, &vec![0; 512 - words.len()]].concat();
    [&directory].into_iter().chain(pages).flat_map(|words| page(words)).collect()
}

/// A paper tape with a loader of `length` words, which does nothing but start the reader.
pub fn paper_tape(length: usize, words: &[u64]) -> Vec<u8> {
    let mut loader = vec![(0o1000000 - length as u64) << 18, 0o710600_000060];
    loader.resize(length + 1, 0);
    [vec![0; 20], encode(Encoding::PaperTape, &[&loader, words].concat()), vec![0; 20]].concat()
}

/// Runs `pdp36 COMMAND NAME OPTIONS` on a file of `bytes`.
pub fn try_file(command: &str, name: &str, bytes: impl AsRef<[u8]>, options: &[&str]) -> Outcome {
    Scratch::new().write(name, bytes).run(&[&[command, name], options].concat(), "")
}

/// The JSON report of a run that must halt.
pub fn run_to_halt(name: &str, bytes: impl AsRef<[u8]>, options: &[&str]) -> Value {
    let report = try_file("run", name, bytes, &[&["--json"], options].concat()).json();
    assert_eq!(report["stop"], "halt", "{report}");
    report
}

/// What a successful `pdp36 info` said under `label`.
pub fn row<'a>(info: &'a Outcome, label: &str) -> &'a str {
    let value = |line: &'a str| line.strip_prefix(label)?.strip_prefix(':');
    info.stdout.lines().find_map(value).unwrap_or_else(|| panic!("no {label}: {info:?}")).trim()
}

#[track_caller]
pub fn assert_refused(outcome: &Outcome, cause: &str) {
    assert!(outcome.status == 2 && outcome.stderr.contains(cause), "no '{cause}': {outcome:?}");
}
