//! TOPS-10 BACKUP save sets in SIMH tape images.

mod backup;
mod image;

use std::fmt;
use std::time::SystemTime;

use pdp36_core::Word;
use wildmatch::WildMatch;

use crate::{Diagnostic, gzip};

/// The size limit for a tape image, in MiB. The longest reels held about 170.
pub const LARGEST_MIB: u64 = 256;

/// What could be read from a tape.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Tape {
    /// Its save sets, each with the files that are intact.
    pub save_sets: Vec<SaveSet>,
    /// What could not be read.
    pub damage: Vec<Diagnostic>,
}

/// The files that one run of BACKUP saved.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SaveSet {
    /// The name that its operator gave it, which may be empty.
    pub name: String,
    /// When it was saved.
    pub written: Option<Time>,
    /// Its files, in the tape's order.
    pub files: Vec<File>,
}

/// A file on a tape. The parts of its name are printable ASCII, but are otherwise as the tape
/// gives them: they are not safe to use as a path.
///
/// It prints as TOPS-10 would name it, such as `DSKB:MACRO.EXE[1,4]`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct File {
    /// The disk that it was on, or nothing.
    pub device: String,
    /// Its directory, such as `1_4`, then any subdirectories.
    pub directories: Vec<String>,
    /// Its name, without the extension.
    pub name: String,
    /// Its extension, or nothing.
    pub extension: String,
    /// When it was written.
    pub written: Option<Time>,
    /// What it holds.
    pub words: Vec<Word>,
}

impl File {
    /// Whether its `NAME.EXT` fits `pattern`, in either case. `*` and `?` are wild.
    pub fn is_called(&self, pattern: &str) -> bool {
        let pattern = WildMatch::new_case_insensitive(pattern);
        pattern.matches(&format!("{}.{}", self.name, self.extension))
            || self.extension.is_empty() && pattern.matches(&self.name)
    }
}

impl fmt::Display for File {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut part = |before, text: &str, after| match text {
            "" => Ok(()),
            _ => write!(f, "{before}{text}{after}"),
        };
        part("", &self.device, ":")?;
        part("", &self.name, "")?;
        part(".", &self.extension, "")?;
        part("[", &self.directories.join(",").replacen('_', ",", 1), "]")
    }
}

/// Whether `bytes`, gzipped or not, begin as a SIMH tape image does.
pub fn is_tape(bytes: &[u8]) -> bool {
    matches!(image::records(&gzip::opening(bytes)).next(), Some(Ok(_)))
}

/// Reads a tape image, gzipped or not. It is an error if no save set can be found at all.
pub fn read(name: &str, bytes: &[u8]) -> Result<Tape, Diagnostic> {
    let bytes = gzip::expand(name, bytes, LARGEST_MIB)?;
    let mut records = image::records(&bytes).peekable();
    let cause = match records.peek() {
        None => "this tape image is empty".into(),
        Some(Err(cause)) => format!("this is not a SIMH tape image, or it is damaged: {cause}"),
        Some(Ok(_)) => match backup::read(name, records) {
            tape if !tape.save_sets.is_empty() => return Ok(tape),
            Tape { damage, .. } if !damage.is_empty() => damage[0].message().into(),
            _ => "this tape has no TOPS-10 BACKUP save set, which is the only kind read".into(),
        },
    };
    Err(Diagnostic::in_file(name, cause))
}

/// A time on a tape, which has no time zone. It prints as `1987-06-05 14:30`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Time(jiff::Timestamp);

impl Time {
    /// From DEC's universal form: days since 17 November 1858, and a fraction of a day.
    fn from_word(word: Word) -> Option<Self> {
        const DAY_SECONDS: i64 = 24 * 60 * 60;
        const DAYS_BEFORE_1970: i64 = 40_587;
        let seconds = (word.bits() as i64 * DAY_SECONDS + (1 << 17)) >> 18;
        let time = jiff::Timestamp::from_second(seconds - DAYS_BEFORE_1970 * DAY_SECONDS);
        time.ok().filter(|_| word != Word::ZERO).map(Self)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.strftime("%Y-%m-%d %H:%M").fmt(f)
    }
}

impl From<Time> for SystemTime {
    /// Takes it as UTC.
    fn from(time: Time) -> Self {
        time.0.into()
    }
}
