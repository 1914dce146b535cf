//! SIMH tape images and BACKUP's records.

#![no_main]

use pdp36_fuzz::show;
use pdp36_loader::tape;

/// The shortest record that BACKUP writes: 160 words in core-dump encoding.
const RECORD_BYTES: usize = 800;

/// The place of the flag that excuses a record from its checksum.
const NO_CHECKSUM: (usize, u8) = (15, 0x20);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    tape::is_tape(bytes);
    read(bytes);
    // Chance seldom gets lengths and checksums right, so the input is tried as bare records too.
    read(&bytes.chunks(RECORD_BYTES).flat_map(framed).collect::<Vec<_>>());
});

fn framed(bytes: &[u8]) -> Vec<u8> {
    let mut record = bytes.to_vec();
    record.resize(RECORD_BYTES, 0);
    record[NO_CHECKSUM.0] |= NO_CHECKSUM.1;
    let length = (RECORD_BYTES as u32).to_le_bytes();
    [&length[..], &record, &length].concat()
}

fn read(bytes: &[u8]) {
    let Ok(tape) = tape::read("input", bytes).map_err(show) else { return };
    tape.damage.iter().for_each(show);
    for file in tape.save_sets.iter().flat_map(|save_set| &save_set.files) {
        assert!(file.is_called("*"));
        assert!(file.to_string().chars().all(|c| c.is_ascii() && !c.is_ascii_control()));
        file.written.into_iter().for_each(show);
    }
}
