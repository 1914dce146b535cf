//! The devices that a job can name.

use crate::channel::Status;
use crate::disk::{LIBRARIES, Ppn, STRUCTURE};
use crate::sixbit::Sixbit;

/// The terminal's own name.
pub const TERMINAL: Sixbit = Sixbit::new("TTY0");
/// The number that stands for the terminal among all devices.
pub const TERMINAL_INDEX: u32 = 0o200000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Device {
    /// With the directory that its name implies, as SYS: does.
    Disk(Option<Ppn>),
    Terminal,
    /// NUL: reads as empty, and takes anything.
    Null,
}

impl Device {
    pub fn named(name: Sixbit) -> Option<Self> {
        let library = LIBRARIES.iter().find(|&&(library, _)| library == name);
        match name.to_string().as_str() {
            "DSK" | "DS" | "D" | "ALL" | "SSL" | "LIB" | "DSKB0" => Some(Self::Disk(None)),
            "TTY" | "TT" => Some(Self::Terminal),
            "NUL" => Some(Self::Null),
            _ if name == STRUCTURE => Some(Self::Disk(None)),
            _ if name == TERMINAL || name.0.bits() == TERMINAL_INDEX.into() => Some(Self::Terminal),
            _ => library.map(|&(_, ppn)| Self::Disk(Some(ppn))),
        }
    }

    /// A bit for each data mode that it allows, from mode 0 at the right.
    pub fn modes(self) -> u64 {
        match self {
            Self::Disk(_) => 0o174403,
            Self::Terminal => 0o000427,
            Self::Null => 0o177777,
        }
    }

    pub fn allows(self, status: Status) -> bool {
        self.modes() >> status.mode_number() & 1 != 0
    }

    /// How many words of data its usual buffer holds.
    pub fn buffer_words(self) -> usize {
        if self == Self::Terminal { 0o20 } else { crate::disk::BLOCK_WORDS }
    }
}
