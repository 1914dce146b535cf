//! `pdp36 disasm`.

use pdp36_core::{Address, Image, Machine, Word};
use pdp36_debug::{Debugger, NoHost};

use crate::FACTORIAL;
use crate::support::{Outcome, Scratch, pdp36};

fn listing(program: &str) -> String {
    Scratch::new().write("words.oct", program).run(&["disasm", "words.oct"], "").stdout
}

#[test]
fn the_usual_aliases_are_used_and_a_gap_is_an_empty_line() {
    let program = "100/ 254200000000\n254120000100\n133040000200\n133000000200\n200/ 051140000300";
    insta::assert_snapshot!(listing(program), @r"
    000100/ 254200000000  HALT
    000101/ 254120000100  JRSTF @100
    000102/ 133040000200  ADJBP 1,200
    000103/ 133000000200  IBP 200

    000200/ 051140000300  OUTSTR 300
    ");
}

#[test]
fn a_range_of_source_has_its_labels_and_lines() {
    let outcome = Outcome::of(&mut pdp36(&["disasm", FACTORIAL, "--range", "143-145"]));
    insta::assert_snapshot!(outcome.stdout, @r"
    000143/ 202040000155          MOVEM 1,RESULT        ; 8: MOVEM N,RESULT
    000144/ 254200000000          HALT                  ; 9: HALT
    000145/ 307040000001  FACT:   CAIG 1,1              ; 11: FACT: CAIG N,1
    ");
}

#[test]
fn any_listed_word_deposits_as_itself() {
    let mut random = fastrand::Rng::with_seed(36);
    let word = |opcode_and_ac: u64| Word::new(opcode_and_ac << 23 | random.u64(..1 << 23));
    let words: Vec<Word> = (0..1 << 13).map(word).collect();
    let listing = listing(&words.iter().map(|word| format!("{word}\n")).collect::<String>());
    assert_eq!(listing.lines().count(), words.len());

    let mut debugger = Debugger::new(Machine::new(), NoHost, Image::default());
    for (line, word) in listing.lines().zip(words) {
        let (_, instruction) = line.split_once("  ").unwrap();
        debugger.execute(&format!("deposit 100 {instruction}"));
        assert_eq!(debugger.machine().read(Address::new(0o100)), word, "{line}");
    }
}
