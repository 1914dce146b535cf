//! Every format that is made of words, with its symbol table, and the joining of two segments.

#![no_main]

use pdp36_core::Word;
use pdp36_fuzz::{check_saving, show};
use pdp36_loader::{Encoding, Format, Overrides, Program, load_binary};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Any bytes at all are words in this encoding, so no input is wasted.
    let words: Vec<Word> = Encoding::Packed.decode(&bytes[..bytes.len() / 9 * 9]).expect("pairs");
    let bytes = Encoding::Data8.encode(&words);
    let mut previous: Option<Program> = None;
    for &format in Format::ALL.iter().filter(|format| !format.is_text()) {
        let overrides = Overrides::new(Some(format), Some(Encoding::Data8));
        let Ok(program) = load_binary("input", &bytes, overrides).map_err(show) else { continue };
        check_saving(&program.image);
        let _ = program.missing_half();
        if let Some(mut other) = previous.replace(program.clone()) {
            other.join("input", program).unwrap_or_else(show);
        }
    }
});
