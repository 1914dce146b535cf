//! A damaged file is refused with its cause.

use pdp36_loader::Encoding;

use crate::detection::gzip;
use crate::samples::*;

#[track_caller]
fn refuses(name: &str, bytes: impl AsRef<[u8]>, cause: &str) {
    assert_refused(&try_file("run", name, bytes, &[]), cause);
}

fn exe_with_entry(file_page: u64, memory_page: u64) -> Vec<u8> {
    core(&exe(&[0o1776_000003, file_page, memory_page, 0o1777_000001], &[&SHIFT]))
}

#[test]
fn a_file_that_is_cut_short() {
    for &encoding in Encoding::ALL {
        for length in 2..4 {
            refuses("a.sav", encode(encoding, &SAV[..length]), "cut short");
        }
    }
    refuses("a.sav", core(&SAV[..4]), "before the start address");
    refuses("a.sav", &core(&SAV)[..22], "cut short");
    refuses("a.exe", &exe_with_entry(1, 1)[..4000], "cut short");
    refuses("a.rim", paper_tape(14, &[0o777776_000777, HALT]), "cut short");
    refuses("a.gz", &gzip(&core(&SAV))[..20], "cut short");
    refuses("a.sav", "", "empty");
}

#[test]
fn a_cut_is_found_in_any_encoding_without_the_name() {
    let page: Vec<u64> = (1..=512).map(|n| 0o201040_000000 + n).collect();
    let blocks = page.chunks(8).flat_map(|words| [&[0o777770_000777], words].concat());
    let exe = exe(&[0o1776_000003, 1, 0o001_000000001, 0o1777_000001], &[&page, &page]);
    for words in [blocks.collect(), exe] {
        for &encoding in Encoding::ALL {
            let bytes = encode(encoding, &words);
            refuses("plain", &bytes[..bytes.len() / 2 + 3], "cut short");
        }
    }
}

#[test]
fn a_bad_checksum() {
    let blocks = [0o777777_000777, HALT, 0o254177_000776, JRST | 0o1000];
    let cause = "bad checksum: the block of 1 word at 001000 sums to 254177000777";
    refuses("a.rim", paper_tape(14, &blocks), cause);
    refuses("a.bin", core(&[&[JRST | 1][..], &blocks].concat()), "bad checksum");
}

#[test]
fn a_block_past_the_end_of_memory() {
    let file = core(&[0o777776_777776, HALT, HALT, JRST | 0o777777]);
    refuses("a.sav", file, "runs past the end of memory");
}

#[test]
fn a_directory_with_absurd_sizes() {
    refuses("a.exe", core(&exe(&[0o1776_777777], &[])), "claims 262143 words");
    refuses("a.exe", exe_with_entry(0o777_777777, 1), "claims that the file has");
    let twice = [0o1776_000005, 1, 1, 1, 1, 0o1777_000001];
    refuses("a.exe", core(&exe(&twice, &[&SHIFT])), "lists page 1 twice");
}

#[test]
fn an_image_of_more_than_256k_words() {
    refuses("a.exe", exe_with_entry(1, 0o1000), "more than 256K words");
    refuses("a.exe", exe_with_entry(0, 0o001_000000777), "more than 256K words");
}

#[test]
fn a_decompression_bomb() {
    let bomb = gzip(&vec![0; 1 << 20]).repeat(300);
    refuses("a.sav.gz", &bomb, "64 MiB");
    let scratch = crate::support::Scratch::new();
    assert_refused(&scratch.write("a.gz", bomb).run(&["tape", "list", "a.gz"], ""), "256 MiB");
}

#[test]
fn another_computers_executable() {
    refuses("a.exe", [&b"MZ\x90\0\x03\0"[..], &[0; 200]].concat(), "Windows");
    refuses("a.sav", [&b"\x7fELF\x02\x01\x01"[..], &[0; 200]].concat(), "ELF");
}

#[test]
fn a_file_that_lost_bit_35() {
    let seven_bits = |words: &[u64]| -> Vec<u8> {
        encode(Encoding::Ansi, words).iter().map(|byte| byte & 0o177).collect()
    };
    let moves: Vec<u64> = (0..64).map(|n| 0o201040_000000 + 3 * n).collect();
    let save_file = [&[0o777700_000777][..], &moves, &[JRST | 0o1000]].concat();
    refuses("a.sav", seven_bits(&save_file), "text-mode transfer");
    let exe = exe(&[0o1776_000003, 1, 1, 0o1777_000001], &[&moves]);
    refuses("a.exe", seven_bits(&exe), "text-mode transfer");

    // In ITS's encoding these bytes start a block of 1,128 words, which a JRST happens to follow.
    let mut as_its = [vec![0o177, 0o177, 0], seven_bits(&moves.repeat(600))].concat();
    let count = Encoding::Its.decode(&as_its[..3]).unwrap()[0].left().signed().unsigned_abs();
    as_its.truncate(3 + 5 * count as usize);
    as_its.extend(seven_bits(&[JRST | 0o1000]));
    refuses("a.sav", as_its, "text-mode transfer");
}
