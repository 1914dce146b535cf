//! What the user should hear about that the program may not mention.

use std::fmt;

use crate::disk::FileName;

/// A file of the system's that the program wanted in vain. Programs look for many that they can do
/// without, so it counts as needed only by its kind, or if a fault follows.
pub(crate) struct MissingFile {
    pub name: FileName,
    pub is_needed: bool,
}

impl MissingFile {
    pub fn new(name: FileName) -> Self {
        let is_needed =
            matches!(&*name.extension.to_string(), "EXE" | "SHR" | "REL" | "UNV" | "HLP");
        Self { name, is_needed }
    }
}

/// Something that went wrong without ending the run.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Note {
    /// The program made these calls, which are not implemented, and got their error returns.
    Unsupported(Vec<String>),
    /// The program wanted this file of the system's, and it is not there.
    MissingFile(String),
    /// The program read this host file, which has characters that ASCII lacks.
    NotAscii(String),
    /// This file is too large to open.
    TooLarge(String),
    /// This file cannot be read, or is neither text nor 36-bit words.
    Unreadable(String),
    /// The program wanted to load another, and this is what is wrong with its file.
    NotAProgram(String),
    /// A file did not reach the host.
    NotWritten {
        /// Its name.
        file: String,
        /// Why not.
        cause: String,
    },
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unsupported(calls) => {
                write!(f, "unsupported calls took their error return: {}", calls.join(", "))
            }
            Self::MissingFile(file) => {
                write!(f, "{file} was not found; name the folder that holds it with --sys")
            }
            Self::NotAscii(file) => {
                write!(f, "{file} has characters outside ASCII, which the program read as '?'")
            }
            Self::TooLarge(file) => {
                write!(f, "{file} is beyond the limit of {} words", crate::disk::LARGEST_FILE_WORDS)
            }
            Self::Unreadable(file) => write!(f, "{file} cannot be read as text or as 36-bit words"),
            Self::NotAProgram(cause) => f.write_str(cause),
            Self::NotWritten { file, cause } => write!(f, "{file} was not written: {cause}"),
        }
    }
}
