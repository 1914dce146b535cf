//! Files that people mistake for PDP-10 programs.

use crate::{Diagnostic, tape};

const SIGNATURES: [(&[u8], &str); 11] = [
    (b"\x7fELF", "an ELF executable, for Linux or Unix"),
    (b"\xcf\xfa\xed\xfe", "a Mach-O executable, for macOS"),
    (b"\xca\xfe\xba\xbe", "a macOS executable or a Java class"),
    (b"PK\x03\x04", "a zip archive"),
    (b"\x1f\x8b\x08", "a gzip file inside a gzip file"),
    (b"\x1f\x9d", "a file packed by Unix compress"),
    (b"BZh91AY", "a bzip2 file"),
    (b"\xfd7zXZ", "an xz file"),
    (b"%PDF-", "a PDF document"),
    (b"\x89PNG", "a PNG picture"),
    (b"version https://git-lfs", "a Git LFS pointer to a file that was not fetched"),
];

/// An error that says what the file is, if it is of a well-known kind.
pub(super) fn refuse(name: &str, bytes: &[u8]) -> Result<(), Diagnostic> {
    let known = SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature));
    let kind = match known {
        Some(&(_, kind)) => kind,
        None if bytes.starts_with(b"MZ") && bytes.contains(&0) => "a Windows or MS-DOS executable",
        None if tape::is_tape(bytes) => {
            let error = Diagnostic::in_file(name, "this is a tape image, not a program");
            return Err(error.help("'pdp36 tape list' and 'pdp36 tape extract' get at its files"));
        }
        None => return Ok(()),
    };
    Err(Diagnostic::in_file(name, format!("this is {kind}, not a PDP-10 program")))
}
