//! SIMH scripts and `.A10` files.

#![no_main]

use pdp36_fuzz::try_loading;
use pdp36_loader::{Format, Overrides};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for format in [Format::Simh, Format::A10] {
        try_loading("input", bytes, Overrides::new(Some(format), None));
    }
});
