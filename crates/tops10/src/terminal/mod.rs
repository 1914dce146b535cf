//! The job's terminal. Keys pass through three stages:
//!
//! ```text
//! Keyboard -> waiting (not looked at) -> line (echoed, can be rubbed out) -> ready -> program
//! ```
//!
//! A key leaves `waiting` only when the program asks for input. So it is echoed and edited in the
//! mode that the program has chosen by then, and a script is never typed ahead of its prompts.

mod editor;
mod idle;
mod keyboard;
mod printer;
mod type_ahead;

use std::collections::{BTreeMap, VecDeque};
use std::io::{self, Write};
use std::time::Duration;

use ascii::{CR, LF};
pub use idle::{Idleness, SLEEP_BEFORE_GIVING_UP, Verdict};
pub use keyboard::{Keyboard, Typed};
use pdp36_core::Word;
use printer::Printer;

use crate::channel::{Mode, Status};

pub mod ascii {
    pub const NUL: u8 = 0;
    pub const BELL: u8 = 0o7;
    pub const BACKSPACE: u8 = 0o10;
    pub const TAB: u8 = 0o11;
    pub const LF: u8 = 0o12;
    pub const VT: u8 = 0o13;
    pub const FF: u8 = 0o14;
    pub const CR: u8 = 0o15;
    pub const ESCAPE: u8 = 0o33;
    pub const DELETE: u8 = 0o177;
    pub const CONTROL_C: u8 = 0o3;
    pub const CONTROL_D: u8 = 0o4;
    pub const CONTROL_R: u8 = 0o22;
    pub const CONTROL_U: u8 = 0o25;
    pub const CONTROL_W: u8 = 0o27;
    pub const CONTROL_Z: u8 = 0o32;

    /// Whether a character ends a line of input.
    pub fn is_break(character: u8) -> bool {
        matches!(character, CONTROL_C | BELL | LF | VT | FF | CONTROL_Z | ESCAPE)
    }
}

/// How much the user must type before the program sees any of it.
#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    Character,
    Line,
}

/// What the program has chosen through the status of its TTY: channel.
#[derive(Clone, Copy, Default)]
pub struct Modes {
    pub no_echo: bool,
    /// Control characters echo as themselves.
    pub true_echo: bool,
    /// The editing keys are the program's to read.
    pub no_editing: bool,
    /// Every key is read just as it is.
    pub image: bool,
}

impl Modes {
    pub fn of(status: Status) -> Self {
        Self {
            no_echo: status.has(Status::NO_ECHO),
            true_echo: status.has(Status::TRUE_ECHO),
            no_editing: status.has(Status::LINE_EDITOR),
            image: status.mode() == Mode::PackedImage,
        }
    }

    pub fn status(self) -> Status {
        let bits = [
            (self.no_echo, Status::NO_ECHO),
            (self.true_echo, Status::TRUE_ECHO),
            (self.no_editing, Status::LINE_EDITOR),
        ];
        Status(bits.iter().filter(|(is_set, _)| *is_set).map(|(_, bit)| bit).sum())
    }
}

pub struct Terminal {
    keyboard: Box<dyn Keyboard>,
    pub printer: Printer,
    pub modes: Modes,
    /// The terminal prints what is typed by itself, so the monitor does not.
    pub local_copy: bool,
    pub upper_case: bool,
    /// Characteristics that the program has set and may read back, by TRMOP. function.
    pub characteristics: BTreeMap<u32, Word>,
    decoder: encoding_rs::Decoder,
    waiting: VecDeque<u8>,
    line: Vec<u8>,
    ready: VecDeque<u8>,
    /// The last byte from the keyboard was a carriage return.
    after_return: bool,
    /// The program has read part of a line.
    mid_line: bool,
    ended: bool,
    /// How the program last waited for input.
    last_unit: Unit,
    /// How many more polls a script will sit out, once the program has shown that it discards
    /// whatever is typed ahead.
    polls_to_sit_out: Option<u32>,
}

impl Terminal {
    pub fn new(keyboard: Box<dyn Keyboard>, output: Box<dyn Write>) -> Self {
        Self {
            keyboard,
            printer: Printer::new(output),
            modes: Modes::default(),
            local_copy: false,
            upper_case: false,
            characteristics: BTreeMap::new(),
            decoder: encoding_rs::UTF_8.new_decoder(),
            waiting: VecDeque::new(),
            line: Vec::new(),
            ready: VecDeque::new(),
            after_return: false,
            mid_line: false,
            ended: false,
            last_unit: Unit::Line,
            polls_to_sit_out: None,
        }
    }

    pub fn is_live(&self) -> bool {
        self.keyboard.is_live()
    }

    /// Whether the keyboard will give no more.
    pub fn has_ended(&self) -> bool {
        self.ended
    }

    /// A debugger may be given more input after a program has run out of it.
    pub fn listen_again(&mut self) {
        self.ended = false;
    }

    /// Waits until a `unit` of input is ready, or for `patience`, and says whether one is.
    pub fn wait_for(&mut self, unit: Unit, patience: Option<Duration>) -> io::Result<bool> {
        while self.ready.is_empty() {
            if unit == Unit::Character && !self.line.is_empty() {
                self.finish_line();
            } else if let Some(key) = self.waiting.pop_front() {
                self.press(key, unit)?;
            } else if self.ended && !self.line.is_empty() {
                self.press(CR, unit)?;
            } else if self.ended || !self.listen(patience)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn is_control_c_next(&self) -> bool {
        self.ready.front() == Some(&ascii::CONTROL_C) && !self.modes.image
    }

    pub fn take_unless_control_c(&mut self) -> Option<u8> {
        if self.is_control_c_next() { None } else { self.take() }
    }

    /// Takes the next character that is ready.
    pub fn take(&mut self) -> Option<u8> {
        let character = self.ready.pop_front()?;
        self.mid_line = !ascii::is_break(character);
        Some(character)
    }

    pub fn characters_ready(&self) -> usize {
        self.ready.len() + self.line.len()
    }

    /// Adds to the input as if the user had typed `text` next.
    pub fn type_in(&mut self, text: &[u8]) {
        let keys = text.iter().enumerate().filter(|&(at, _)| !text[..=at].ends_with(&[CR, LF]));
        keys.rev().for_each(|(_, &key)| self.waiting.push_front(key));
    }

    /// Reads the keyboard once, and says whether it had any news.
    fn listen(&mut self, patience: Option<Duration>) -> io::Result<bool> {
        if patience != Some(Duration::ZERO) {
            self.flush()?;
        }
        match self.keyboard.read(patience)? {
            Typed::Bytes(bytes) => self.receive(&bytes),
            Typed::Nothing => return Ok(patience.is_none()),
            Typed::Ended => self.ended = true,
        }
        Ok(true)
    }

    /// Turns host text into keys. However a script ends its lines, that is the Return key.
    fn receive(&mut self, bytes: &[u8]) {
        let room = self.decoder.max_utf8_buffer_length(bytes.len()).unwrap_or_default();
        let mut text = String::with_capacity(room);
        let _ = self.decoder.decode_to_string(bytes, &mut text, false);
        let is_script = !self.is_live();
        for key in text.chars().map(crate::disk::to_ascii) {
            match key {
                LF if is_script && self.after_return => {}
                LF if is_script => self.waiting.push_back(CR),
                _ => self.waiting.push_back(key),
            }
            self.after_return = key == CR;
        }
    }

    /// Shows everything typed so far.
    pub fn flush(&mut self) -> io::Result<()> {
        if self.is_live() {
            self.printer.finish_return()?;
        }
        self.printer.flush()
    }
}
