//! An I/O channel: a device, its status, and the file that is open on it.

use pdp36_core::{Address, Half, Machine, Word};

use crate::device::Device;
use crate::disk::{BLOCK_WORDS, FileError, Form, LARGEST_FILE_WORDS, Path, SharedFile};
use crate::ring::Ring;
use crate::sixbit::Sixbit;
use crate::terminal::Unit;

/// The half word that GETSTS reads and SETSTS sets.
#[derive(Clone, Copy)]
pub struct Status(pub u32);

impl Status {
    pub const IMPROPER_MODE: u32 = 0o400000;
    pub const DEVICE_ERROR: u32 = 0o200000;
    /// On a disk, this means that there is no room.
    pub const BLOCK_TOO_LARGE: u32 = 0o040000;
    pub const ERRORS: u32 = 0o740000;
    pub const END_OF_FILE: u32 = 0o020000;
    pub const ACTIVE: u32 = 0o010000;
    pub const BREAK_ON_ALL: u32 = 0o001000;
    pub const TRUE_ECHO: u32 = 0o000400;
    pub const NO_ECHO: u32 = 0o000200;
    pub const LINE_EDITOR: u32 = 0o000100;
    pub const USER_WORD_COUNT: u32 = 0o000020;

    pub fn new(half: Half) -> Self {
        Self(half.bits() & !Self::ACTIVE)
    }

    pub fn has(self, bits: u32) -> bool {
        self.0 & bits != 0
    }

    pub fn mode_number(self) -> u32 {
        self.0 & 0o17
    }

    /// How much must be typed before a terminal's input is done.
    pub fn input_unit(self) -> Unit {
        if self.mode().is_image() || self.has(Self::BREAK_ON_ALL) {
            Unit::Character
        } else {
            Unit::Line
        }
    }

    pub fn mode(self) -> Mode {
        match self.mode_number() {
            0 | 1 => Mode::Ascii,
            2 => Mode::PackedImage,
            3 | 4 => Mode::EightBit,
            5..=0o14 => Mode::Image,
            _ => Mode::Dump,
        }
    }
}

/// The kinds of data mode.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Ascii,
    PackedImage,
    EightBit,
    /// Whole words, through buffers.
    Image,
    /// Whole words, straight to and from memory.
    Dump,
}

impl Mode {
    pub fn byte_size(self) -> u32 {
        match self {
            Self::Ascii => 7,
            Self::PackedImage | Self::EightBit => 8,
            Self::Image | Self::Dump => 36,
        }
    }

    /// Whether a buffer's count is of bytes rather than words.
    pub fn counts_bytes(self) -> bool {
        self.byte_size() == 8
    }

    /// Whether a terminal passes every character just as it is.
    pub fn is_image(self) -> bool {
        matches!(self, Self::Image | Self::PackedImage)
    }

    pub fn form(self) -> Form {
        if self == Self::Ascii { Form::Text } else { Form::Words }
    }
}

pub struct Channel {
    /// What the program called the device.
    pub name: Sixbit,
    pub device: Device,
    pub status: Status,
    /// Input that is not there yet is not waited for.
    pub is_asynchronous: bool,
    /// The program may ask that an output buffer not be cleared.
    pub may_keep_buffers: bool,
    /// `output,,input`: where the headers of its rings of buffers are.
    pub headers: Word,
    /// Which rings have been used. The memory of any other is the program's own affair.
    pub has_input: bool,
    pub has_output: bool,
    pub reading: Option<SharedFile>,
    pub writing: Option<SharedFile>,
    /// What is being written is an existing file, not a replacement for it.
    pub is_updating: bool,
    /// The last file opened, which RENAME works on even once it is closed.
    pub path: Option<Path>,
    /// The next word of the file to read or write.
    pub position: usize,
    /// The terminal has sent Ctrl-Z, so the next input meets the end of the file.
    pub is_at_end: bool,
}

impl Channel {
    pub fn new(name: Sixbit, device: Device, status: Status, headers: Word) -> Self {
        Self {
            name,
            device,
            status,
            is_asynchronous: false,
            may_keep_buffers: false,
            headers,
            has_input: false,
            has_output: false,
            reading: None,
            writing: None,
            is_updating: false,
            path: None,
            position: 0,
            is_at_end: false,
        }
    }

    pub fn input_header(&self) -> Address {
        self.headers.right()
    }

    pub fn output_header(&self) -> Address {
        self.headers.left()
    }

    pub fn close_input(&mut self, machine: &mut Machine) {
        if std::mem::take(&mut self.has_input) {
            Ring(self.input_header()).close(machine);
        }
        (self.reading, self.is_at_end) = (None, false);
        self.status.0 &= !Status::END_OF_FILE;
    }

    /// The length in words of the file that is open.
    pub fn file_length(&self) -> usize {
        let file = self.writing.as_ref().or(self.reading.as_ref());
        file.map_or(0, |file| file.borrow().contents.words.len())
    }

    /// Reads up to `length` words, and moves on by whole blocks.
    pub fn read(&mut self, length: usize) -> Vec<Word> {
        let Some(file) = &self.reading else {
            self.status.0 |= if self.device == Device::Null {
                Status::END_OF_FILE
            } else {
                Status::IMPROPER_MODE
            };
            return Vec::new();
        };
        let file = file.borrow();
        let rest = file.contents.words.get(self.position..).unwrap_or_default();
        let words = rest[..length.min(rest.len())].to_vec();
        if words.is_empty() {
            self.status.0 |= Status::END_OF_FILE;
        }
        self.position += words.len().next_multiple_of(BLOCK_WORDS);
        words
    }

    /// Writes `words`, and moves on by whole blocks. The rest of the last block is cleared.
    pub fn write(&mut self, words: &[Word]) {
        let end = self.position + words.len();
        if self.device == Device::Null || words.is_empty() || !self.extend_to(end) {
            return;
        }
        let Some(mut file) = self.writing.as_ref().map(|file| file.borrow_mut()) else { return };
        let next = self.position + words.len().next_multiple_of(BLOCK_WORDS);
        let cleared = end..next.min(file.contents.words.len());
        file.contents.words[self.position..end].copy_from_slice(words);
        file.contents.words[cleared].fill(Word::ZERO);
        if self.status.mode() != Mode::Ascii {
            file.contents.form = Form::Words;
        }
        self.position = next;
    }

    /// The file being written is not just text, whatever the channel's mode.
    pub fn keep_every_word(&self) {
        if let Some(file) = &self.writing {
            file.borrow_mut().contents.form = Form::Words;
        }
    }

    /// Readies the file for a change that reaches to `length`, or sets an error bit.
    pub fn extend_to(&mut self, length: usize) -> bool {
        match &self.writing {
            None => self.status.0 |= Status::IMPROPER_MODE,
            Some(_) if length > LARGEST_FILE_WORDS => self.status.0 |= Status::BLOCK_TOO_LARGE,
            Some(file) => {
                let mut file = file.borrow_mut();
                let length = length.max(file.contents.words.len());
                file.contents.words.resize(length, Word::ZERO);
                file.is_dirty = true;
                return true;
            }
        }
        false
    }

    pub fn note_failure(&mut self, error: FileError) {
        let no_room = error == FileError::NoRoom;
        self.status.0 |= if no_room { Status::BLOCK_TOO_LARGE } else { Status::DEVICE_ERROR };
    }
}
