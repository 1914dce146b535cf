//! Octal programs as people write and save them.

use serde_json::Value;

use crate::support::Scratch;
use crate::{assert_has, run};

const CLEAN: &str =
    "; café\nshifts dec\nstart 1001\n1000/ 777777777773\n200040001000\n254200000000\n";

fn final_state(text: impl Into<Vec<u8>>) -> Value {
    run(text, &["--json", "--dump", "1000-1003"]).json()
}

#[test]
fn a_file_loads_alike_however_it_was_saved() {
    let expected = final_state(CLEAN);
    assert_eq!([&expected["acs"][1], &expected["shifts"]], ["777777777773", "dec"]);
    let utf16 = || "\u{feff}".encode_utf16().chain(CLEAN.encode_utf16());
    let variants: [Vec<u8>; _] = [
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        format!("\u{feff}{CLEAN}").into(),
        utf16().flat_map(u16::to_le_bytes).collect(),
        utf16().flat_map(u16::to_be_bytes).collect(),
        CLEAN.chars().map(|c| c as u8).collect(),
        CLEAN.replace(' ', "\t").into(),
        CLEAN.replace(' ', "\u{a0}").into(),
        CLEAN.replace('\n', "\n\n\x0c").into(),
        format!("{CLEAN}\x1a").into(),
        CLEAN.trim_end().into(),
        CLEAN.to_uppercase().into(),
    ];
    for bytes in variants {
        assert_eq!(final_state(bytes.clone()), expected, "{}", bytes.escape_ascii());
    }
}

#[test]
fn a_word_may_be_written_in_several_ways() {
    for (clean, other) in [
        ("777777777773", "-5"),
        ("777777777773", "-1,,-5"),
        ("1000/ ", "0o1000: 0o"),
        ("200040001000", "200040,,1000 # halves"),
        ("200040001000", "200040 001000"),
        ("200040001000", "1001  200 01 0 00 001000"),
        ("200040001000\n", "200040001000 "),
    ] {
        assert_eq!(final_state(CLEAN.replace(clean, other)), final_state(CLEAN), "{other}");
    }
}

#[test]
fn with_no_address_a_program_loads_and_starts_at_140() {
    assert_eq!(final_state("255000000000\n254200000000")["pc"], "000141");
}

#[test]
fn a_mistake_is_shown_with_its_place_and_its_cure() {
    for (text, place, cause) in [
        ("1000/ 1\n1004/ 201080000001", "p.oct:2:11:", "'8' is not an octal digit"),
        ("1000/ 1234567012345", "p.oct:1:7:", "36 bits"),
        ("1000000/ 1", "p.oct:1:1:", "777777"),
        ("777777/ 1\n2", "p.oct:2:1:", "past 777777"),
        ("1000/ 1\n1000/ 2", "p.oct:2:7:", "line 1"),
        ("My program\n1000/ 1", "p.oct:1:1:", "start it with ';'"),
        ("1000 5", "p.oct:1:1:", "write '1000/ 000000000005'"),
        ("shifts ibm\n1", "p.oct:1:8:", "mod36"),
        ("", "p.oct:", "empty"),
        ("; only this\n", "p.oct:", "no words"),
    ] {
        let outcome = Scratch::new().write("p.oct", text).run(&["run", "p.oct"], "");
        assert_eq!(outcome.status, 2, "{text}");
        [place, cause].iter().for_each(|part| assert_has(&outcome.stderr, part));
    }
}

#[test]
fn a_file_over_the_limit_is_refused() {
    let scratch = Scratch::new();
    std::fs::File::create(scratch.path("big.oct")).unwrap().set_len((64 << 20) + 1).unwrap();
    let outcome = scratch.run(&["run", "big.oct"], "");
    assert_eq!(outcome.status, 2);
    assert_has(&outcome.stderr, "64 MiB");
}
