//! Detection, gzip and every word encoding.

#![no_main]

use pdp36_fuzz::{show, try_loading};
use pdp36_loader::{Encoding, Overrides};

/// Some formats are tried only on a file that is named for them.
const NAMES: [&str; 5] = ["input", "input.sav", "input.shr", "input.rim", "input.mac"];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    try_loading(NAMES[bytes.len() % NAMES.len()], bytes, Overrides::default());
    for encoding in Encoding::ALL {
        match encoding.decode(bytes) {
            Ok(words) => assert_eq!(encoding.decode(&encoding.encode(&words)), Ok(words)),
            Err(error) => show(error),
        }
    }
});
