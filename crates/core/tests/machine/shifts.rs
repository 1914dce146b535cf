//! Each shift as a table of counts. Every cell is first checked against a model that divides, and
//! moves one bit at a time.

use std::collections::VecDeque;
use std::fmt::Write;

use pdp36_core::{Address, Before, Flags, ShiftRule, Word, word};

const COUNTS: [i32; 10] = [0, 1, 35, 36, 37, 71, 72, 255, 256, 131_071];
const RULES: [ShiftRule; 2] = [ShiftRule::Mod36, ShiftRule::Dec];

/// The register's words, and whether it overflowed.
type Outcome = (Vec<Word>, bool);

fn on_the_machine(name: &str, rule: ShiftRule, count: i32, words: &[Word]) -> Outcome {
    let instruction = format!("{name} 1,{:o}", count & 0o777777).parse().unwrap();
    let cells = || (1..).map(Address::new).zip(words.iter().copied());
    let before = Before::new(instruction).shifts(rule);
    let after = cells().fold(before, |before, (ac, word)| before.cell(ac, word)).run().after;
    let words = cells().map(|(ac, old)| after.cells.get(&ac).copied().unwrap_or(old));
    (words.collect(), after.flags.intersects(Flags::OVERFLOW))
}

fn by_the_model(name: &str, rule: ShiftRule, count: i32, words: &[Word]) -> Outcome {
    let places = match rule {
        ShiftRule::Dec if count < 0 => 256 - count.rem_euclid(256),
        ShiftRule::Dec => count % 256,
        _ => count.abs() % (36 * words.len() as i32),
    };
    if places == 0 {
        return (words.into(), false);
    }
    // An arithmetic shift moves 35 bits of each word, and leaves the sign in the others.
    let is_arithmetic = name.starts_with("ASH");
    let (width, sign) =
        if is_arithmetic { (35, u64::from(words[0].is_negative())) } else { (36, 0) };
    let bits_of = |word: Word| (0..width).rev().map(move |place| word.bits() >> place & 1);
    let mut bits: VecDeque<u64> = words.iter().copied().flat_map(bits_of).collect();
    let mut overflow = false;
    for _ in 0..places {
        if count < 0 {
            let leaving = bits.pop_back().unwrap();
            bits.push_front(if name.starts_with("ROT") { leaving } else { sign });
        } else {
            let leaving = bits.pop_front().unwrap();
            bits.push_back(if name.starts_with("ROT") { leaving } else { 0 });
            overflow |= is_arithmetic && leaving != sign;
        }
    }
    let word = |bits: &[u64]| Word::new(bits.iter().fold(sign, |word, bit| word << 1 | bit));
    (bits.make_contiguous().chunks(width).map(word).collect(), overflow)
}

fn octal(words: &[Word]) -> String {
    words.iter().map(Word::to_string).collect::<Vec<_>>().join(" ")
}

fn table(name: &str, words: &[Word]) -> String {
    let column = 13 * words.len() + 10;
    let mut text = format!("{name} of {}\n\n{:15}{:column$}dec\n", octal(words), "", "mod36");
    for (direction, sign) in [("left", 1), ("right", -1)] {
        for places in COUNTS {
            let [mod36, dec] = RULES.map(|rule| {
                let outcome = on_the_machine(name, rule, sign * places, words);
                let expected = by_the_model(name, rule, sign * places, words);
                assert_eq!(outcome, expected, "{name} {direction} {places} under {rule}");
                octal(&outcome.0) + if outcome.1 { " overflow" } else { "" }
            });
            writeln!(text, "{direction:<5} {places:>6}   {mod36:column$}{dec}").unwrap();
        }
    }
    text
}

#[test]
fn shifts_of_one_word_and_of_two() {
    let pair = [word!(0o612345_670123), word!(0o246135_702461)];
    for name in ["ASH", "ROT", "LSH", "ASHC", "ROTC", "LSHC"] {
        let words = if name.ends_with('C') { &pair[..] } else { &pair[..1] };
        insta::assert_snapshot!(name, table(name, words));
    }
}
