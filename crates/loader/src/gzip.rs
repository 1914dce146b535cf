//! Gzipped files, expanded within a limit.

use std::borrow::Cow;
use std::io::Read;

use flate2::read::MultiGzDecoder;

use crate::Diagnostic;

const MAGIC: [u8; 3] = [0x1f, 0x8b, 8];

/// What `bytes` expand to, which may be `limit_mib` MiB at most, or `bytes` if they are not gzipped.
pub(crate) fn expand<'a>(
    name: &str,
    bytes: &'a [u8],
    limit_mib: u64,
) -> Result<Cow<'a, [u8]>, Diagnostic> {
    if !bytes.starts_with(&MAGIC) {
        return Ok(bytes.into());
    }
    let (mut expanded, limit) = (Vec::new(), limit_mib << 20);
    let cause = match MultiGzDecoder::new(bytes).take(limit + 1).read_to_end(&mut expanded) {
        Ok(length) if length as u64 <= limit => return Ok(expanded.into()),
        Ok(_) => format!(
            "this gzip file expands to more than the limit of {limit_mib} MiB; \
             it may be a decompression bomb"
        ),
        Err(error) => format!("this gzip file is damaged or cut short: {error}"),
    };
    Err(Diagnostic::in_file(name, cause))
}

/// Enough of the start of a file, expanded if it is gzipped, to tell what it is.
pub(crate) fn opening(bytes: &[u8]) -> Cow<'_, [u8]> {
    const OPENING_BYTES: u64 = 1 << 17;
    if !bytes.starts_with(&MAGIC) {
        return bytes.into();
    }
    let mut expanded = Vec::new();
    // What comes before any damage is still of use.
    let _ = MultiGzDecoder::new(bytes).take(OPENING_BYTES).read_to_end(&mut expanded);
    expanded.into()
}
