//! Reading the user's files within a limit, and writing them atomically.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use pdp36_loader::{Diagnostic, Source};

const LARGEST_MIB: u64 = 64;

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// How messages name the file.
pub fn name(path: &Path) -> String {
    if is_standard_input(path) { "<stdin>".into() } else { path.display().to_string() }
}

/// The bytes of a file, or of standard input for `-`.
pub fn read(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    read_up_to(path, LARGEST_MIB)
}

/// As [`read`], with another limit.
pub fn read_up_to(path: &Path, mib: u64) -> Result<Vec<u8>, Diagnostic> {
    let limit = mib << 20;
    let too_large =
        || io::Error::other(format!("it is larger than {mib} MiB, the limit for a file"));
    let read = || {
        let reader: Box<dyn Read> = if is_standard_input(path) {
            Box::new(io::stdin())
        } else if fs::metadata(path)?.len() > limit {
            return Err(too_large());
        } else {
            Box::new(File::open(path)?)
        };
        let mut bytes = Vec::new();
        let length = reader.take(limit + 1).read_to_end(&mut bytes)?;
        if length as u64 > limit { Err(too_large()) } else { Ok(bytes) }
    };
    read().map_err(|error| Diagnostic::in_file(&name(path), format!("cannot be read: {error}")))
}

pub fn read_text(path: &Path) -> Result<Source, Diagnostic> {
    Source::decode(name(path), &read(path)?)
}

/// Writes a file whole or not at all. One that is replaced keeps its permissions, and a symbolic
/// link stays a link.
pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    let write = || {
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
        // Opened as an ordinary file, so that the user's umask decides who may read it.
        let mut file = tempfile::Builder::new()
            .make_in(folder.unwrap_or(Path::new(".")), |path| File::create_new(path))?;
        if let Ok(old) = fs::metadata(&target) {
            if !old.is_file() {
                return Err(io::Error::other("it is not an ordinary file"));
            }
            if old.permissions().readonly() {
                return Err(io::Error::other("it is read-only"));
            }
            file.as_file().set_permissions(old.permissions())?;
        }
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(target).map(drop).map_err(io::Error::from)
    };
    write().map_err(|error| Diagnostic::in_file(&name(path), format!("cannot be written: {error}")))
}
