//! SIMH's tape image: each record has its length before and after it, in four bytes.

/// Markers that stand in place of a length.
const TAPE_MARK: u32 = 0;
const ERASED_GAP: u32 = 0xffff_fffe;
const END_OF_MEDIUM: u32 = 0xffff_ffff;

/// In a length, the drive reported an error in reading this record.
const READ_ERROR: u32 = 1 << 31;
const LONGEST_RECORD: usize = (1 << 24) - 1;

pub struct Record<'a> {
    pub bytes: &'a [u8],
    pub has_read_error: bool,
}

/// The records, without the marks between them. Nothing follows an error.
pub fn records(tape: &[u8]) -> impl Iterator<Item = Result<Record<'_>, String>> {
    let mut rest = tape;
    std::iter::from_fn(move || {
        let is_mark = |marker| matches!(u32::from_le_bytes(marker), TAPE_MARK | ERASED_GAP);
        let marks = rest.as_chunks().0.iter().take_while(|&&marker| is_mark(marker)).count();
        let next = &std::mem::take(&mut rest)[4 * marks..];
        if next.is_empty() || next.starts_with(&END_OF_MEDIUM.to_le_bytes()) {
            return None;
        }
        let offset = tape.len() - next.len();
        Some(match split_record(next) {
            Ok((record, after)) => {
                rest = after;
                Ok(record)
            }
            Err(fault) => Err(format!("the record at byte {offset} {fault}")),
        })
    })
}

fn split_record(tape: &[u8]) -> Result<(Record<'_>, &[u8]), &'static str> {
    const CUT_SHORT: &str = "is cut short";
    let (marker, rest) = tape.split_first_chunk::<4>().ok_or(CUT_SHORT)?;
    let flagged_length = u32::from_le_bytes(*marker);
    let length = (flagged_length & !READ_ERROR) as usize;
    if length > LONGEST_RECORD {
        return Err("claims an absurd length");
    }
    let (padded, rest) = rest.split_at_checked(length.next_multiple_of(2)).ok_or(CUT_SHORT)?;
    let (repeated, rest) = rest.split_first_chunk::<4>().ok_or(CUT_SHORT)?;
    if repeated != marker {
        return Err("has two lengths that differ");
    }
    let has_read_error = flagged_length & READ_ERROR != 0;
    Ok((Record { bytes: &padded[..length], has_read_error }, rest))
}
