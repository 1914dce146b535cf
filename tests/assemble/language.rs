//! The language, by the cases in `language/`.
//!
//! A case is `SOURCE => WORDS` or `SOURCE => error`. The words run from 140 to the first free
//! address, and `WORD*N` is a run of them. Every result is that of DEC's MACRO and LINK, which a
//! corpus test checks.

use pdp36_core::{Address, Image, Instruction, ShiftRule, isa, word};

use crate::{assemble, program};

const FILES: [&str; 6] = [
    include_str!("language/expressions.txt"),
    include_str!("language/instructions.txt"),
    include_str!("language/data.txt"),
    include_str!("language/symbols.txt"),
    include_str!("language/layout.txt"),
    include_str!("language/macros.txt"),
];

/// Checks every case against an assembler, which gives a program and its first free address.
pub fn check_cases(assembler: impl Fn(&str) -> Option<(Image, Address)>) {
    let lines = FILES.iter().flat_map(|file| file.lines());
    let mut failures = Vec::new();
    for case in lines.filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let (source, expected) = case.rsplit_once(" => ").expect("a case has a result");
        let actual = match assembler(&program(source.trim_end())) {
            Some((image, first_free)) => words(&image, first_free),
            None => "error".into(),
        };
        if actual != expected {
            failures.push(format!("{case}\n    but got {actual}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

fn words(image: &Image, first_free: Address) -> String {
    let words: Vec<_> = (0o140..first_free.bits()).map(|at| image.word(Address::new(at))).collect();
    let runs = words.chunk_by(|a, b| a == b).map(|run| {
        let halves = format!("{:o},,{:o}", run[0].left().bits(), run[0].right().bits());
        let word = halves.trim_start_matches("0,,");
        if run.len() == 1 { word.into() } else { format!("{word}*{:o}", run.len()) }
    });
    runs.collect::<Vec<_>>().join(" ")
}

#[test]
fn each_case_gives_the_words_that_macro_gives() {
    check_cases(|text| {
        let image = assemble(text).ok()?;
        let first_free = image.segments[0].last.next();
        Some((image, first_free))
    });
}

#[test]
fn every_name_in_the_instruction_table_assembles() {
    let (names, words): (Vec<_>, Vec<_>) = isa::names().unzip();
    let image = assemble(&program(&names.join("|").to_lowercase())).unwrap();
    assert_eq!(image.words.into_values().collect::<Vec<_>>(), words);
}

#[test]
fn a_disassembled_instruction_assembles_to_the_same_word() {
    for opcode in 0..0o1000 {
        for fields in [0, 0o040_000100, 0o777_777777, 0o201_000000, 0o020_400000] {
            let word = pdp36_core::Word::new(opcode << 27 | fields);
            let text = isa::disassemble(word, &Default::default());
            let image = assemble(&program(&text)).unwrap_or_else(|e| panic!("{}", e[0]));
            assert_eq!(Instruction::from(image.word(Address::new(0o140))).word(), word, "{text}");
        }
    }
}

#[test]
fn a_comment_chooses_the_shift_rule() {
    let rule = |line| assemble(&program(line)).unwrap().shifts;
    assert_eq!(rule("1"), ShiftRule::Mod36);
    assert_eq!(rule("; shifts dec|1"), ShiftRule::Dec);
    assert_eq!(rule("1|\t;Shifts DEC ; as the hardware"), ShiftRule::Dec);
    assert_eq!(rule("; shifts decide the sign|1 ; shifts dec"), ShiftRule::Mod36);
}

#[test]
fn job_data_is_filled_in_only_for_a_program_that_names_it() {
    let job_data = |line| {
        let image = assemble(line).unwrap();
        [0o120, 0o121].map(|at| image.word(Address::new(at)))
    };
    let filled = [word!(0o000144_000141), word!(0o144)];
    assert_eq!(job_data("1\nGO: MOVE 1,.JBFF##\nBLOCK 2\nEND GO"), filled);
    assert_eq!(job_data("1\nGO: MOVE 1,JOBFF\nBLOCK 2\nEND GO"), filled);
    assert_eq!(job_data("1\nGO: MOVE 1,121\nBLOCK 2\nEND GO"), [word!(0); 2]);
}

#[test]
fn generated_labels_do_not_run_out() {
    let image = assemble(&program("DEFINE M (%A) <%A: %A>|REPEAT ^D5000,<M>")).unwrap();
    assert_eq!(image.words.len(), 5000);
    assert!(image.words.iter().all(|(&address, &word)| word == address.into()));
}
