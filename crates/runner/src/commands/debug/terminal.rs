//! The terminal, which the debugger shares with its program.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, Write};
use std::rc::Rc;
use std::time::Duration;

use pdp36_core::{Machine, Monitor, Reply, Stop};
use pdp36_tops10::{Keyboard, Typed};
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use crate::host::{Host, Streams};

const INPUT_PROMPT: &str = "(input) ";

/// The program reads it as a [`Keyboard`], and types on it through [`Write`].
#[derive(Clone)]
pub struct Terminal(Rc<RefCell<State>>);

#[derive(Default)]
struct State {
    /// Whether a person is there to be asked for the program's input.
    is_attended: bool,
    /// The lines that `input` gave.
    typed_ahead: VecDeque<String>,
    /// What the program has typed that the debugger has not yet recorded.
    unrecorded: Vec<u8>,
    is_mid_line: bool,
}

impl Terminal {
    pub fn new(is_attended: bool) -> Self {
        Self(Rc::new(RefCell::new(State { is_attended, ..State::default() })))
    }

    pub fn streams(&self) -> Streams {
        Streams { input: Some(Box::new(self.clone())), output: Some(Box::new(self.clone())) }
    }

    /// `host` must have been given this terminal's [`streams`](Self::streams).
    pub fn watch(&self, host: Host) -> WatchedHost {
        WatchedHost { host, terminal: self.clone() }
    }

    /// Shows the debugger's own text, on a fresh line, and in colour only where that is wanted.
    pub fn show(&self, text: &str) -> io::Result<()> {
        self.finish_line()?;
        anstream::stdout().write_all(text.as_bytes())
    }

    pub fn type_ahead(&self, line: &str) {
        self.0.borrow_mut().typed_ahead.push_back(line.into());
    }

    pub fn forget_run(&self) {
        let mut state = self.0.borrow_mut();
        state.typed_ahead.clear();
        state.unrecorded.clear();
    }

    fn finish_line(&self) -> io::Result<()> {
        let is_mid_line = std::mem::take(&mut self.0.borrow_mut().is_mid_line);
        if is_mid_line { writeln!(io::stdout()) } else { Ok(()) }
    }

    fn ask_for_line(&self) -> io::Result<Option<String>> {
        self.finish_line()?;
        match DefaultEditor::new().and_then(|mut editor| editor.readline(INPUT_PROMPT)) {
            Ok(line) => Ok(Some(line)),
            Err(ReadlineError::Eof) => Ok(None),
            Err(ReadlineError::Interrupted) => Err(io::ErrorKind::Interrupted.into()),
            Err(error) => Err(io::Error::other(error)),
        }
    }
}

impl Keyboard for Terminal {
    fn read(&mut self, patience: Option<Duration>) -> io::Result<Typed> {
        let typed_ahead = self.0.borrow_mut().typed_ahead.pop_front();
        let line = match typed_ahead {
            // A program that only glances at the keyboard must not be held up.
            None if patience == Some(Duration::ZERO) => return Ok(Typed::Nothing),
            None if self.0.borrow().is_attended => self.ask_for_line()?,
            line => line,
        };
        Ok(line.map_or(Typed::Ended, |line| Typed::Bytes((line + "\n").into_bytes())))
    }
}

impl Write for Terminal {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        io::stdout().write_all(bytes)?;
        let mut state = self.0.borrow_mut();
        state.unrecorded.extend_from_slice(bytes);
        state.is_mid_line = bytes.last().map_or(state.is_mid_line, |&last| last != b'\n');
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

/// A host whose program's output the debugger can record.
pub struct WatchedHost {
    host: Host,
    terminal: Terminal,
}

impl Monitor for WatchedHost {
    fn serve(&mut self, machine: &mut Machine, stop: Stop) -> Reply {
        match self.host.serve(machine, stop) {
            // The monitor found the input at an end before these lines were given.
            Reply::EndOfInput if !self.terminal.0.borrow().typed_ahead.is_empty() => {
                self.host.serve(machine, stop)
            }
            reply => reply,
        }
    }
}

impl pdp36_debug::Host for WatchedHost {
    fn drain_output(&mut self, output: &mut Vec<u8>) {
        output.append(&mut self.terminal.0.borrow_mut().unrecorded);
    }
}
