//! MACRO-10 source.

#![no_main]

use pdp36_fuzz::{check_saving, show};
use pdp36_loader::Source;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = Source::decode("input", bytes) else { return };
    match pdp36_asm::assemble(&source) {
        Ok(image) => check_saving(&image),
        Err(errors) => {
            assert!(!errors.is_empty());
            errors.iter().for_each(show);
        }
    }
});
