//! Text decoding, octal programs, case files and single instructions.

#![no_main]

use pdp36_core::isa::parse_word;
use pdp36_core::{Address, Symbols};
use pdp36_fuzz::{check_saving, show};
use pdp36_loader::{Source, cases, octal};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = Source::decode("input", bytes) else { return };
    octal::parse(&source).map_or_else(show, |image| check_saving(&image));
    match cases::parse(&source) {
        Ok(cases) => {
            // As `check --update` does.
            let updated = cases
                .iter()
                .filter_map(|case| Some((case.line, case.with_result(case.expected.as_ref()?))));
            let bytes = source.with_lines_replaced(&updated.collect::<Vec<_>>());
            let copy = Source::decode("copy", &bytes).expect("the encoding is kept");
            assert_eq!(cases::parse(&copy).map(|cases| cases.len()), Ok(cases.len()));
        }
        Err(error) => show(error),
    }
    for line in source.lines() {
        if let Err(error) = parse_word(line.text, &Symbols::default(), Address::ZERO) {
            assert!(line.text.is_char_boundary(error.offset));
        }
    }
});
