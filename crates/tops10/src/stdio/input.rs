//! Reading a file, a pipe or the user's terminal, with a time limit and an eye on Ctrl-C.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::os::fd::AsFd;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;

use super::raw_mode::RawMode;
use crate::terminal::ascii::{CR, LF};
use crate::{Keyboard, Typed};

/// A signal may go to another thread, so a wait looks at the interrupt flag this often.
const LONGEST_WAIT: Duration = Duration::from_millis(50);

/// A first poll gives the other end of a pipe this long to start, so as not to race it.
const HEAD_START: Duration = Duration::from_millis(100);

/// A file, a pipe or the user's terminal as a [`Keyboard`].
///
/// A terminal is taken out of its line mode at the first read, and put back when this is dropped
/// or a signal ends or suspends the process.
pub struct HostInput {
    source: Box<dyn AsFd>,
    is_terminal: bool,
    interrupt: Arc<AtomicBool>,
    has_read: bool,
    raw_mode: Option<RawMode>,
}

impl HostInput {
    /// Reads `file`, or else standard input. Setting `interrupt` ends any wait.
    pub fn new(file: Option<File>, interrupt: Arc<AtomicBool>) -> Self {
        let source: Box<dyn AsFd> = match file {
            Some(file) => Box::new(file),
            None => Box::new(io::stdin()),
        };
        let is_terminal = source.as_fd().is_terminal();
        Self { source, is_terminal, interrupt, has_read: false, raw_mode: None }
    }

    fn read_within(&self, patience: Option<Duration>) -> io::Result<Typed> {
        let began = Instant::now();
        loop {
            if self.interrupt.load(Ordering::Relaxed) {
                return Err(io::ErrorKind::Interrupted.into());
            }
            let left = patience.unwrap_or(Duration::MAX).saturating_sub(began.elapsed());
            match self.read_once(left.min(LONGEST_WAIT)) {
                Ok(Typed::Nothing) if !left.is_zero() => {}
                Err(Errno::INTR | Errno::AGAIN) => {}
                // Standard input is closed, or its terminal has hung up.
                Err(Errno::BADF | Errno::IO) => return Ok(Typed::Ended),
                result => return Ok(result?),
            }
        }
    }

    fn read_once(&self, patience: Duration) -> Result<Typed, Errno> {
        let timeout = Timespec::try_from(patience).map_err(|_| Errno::INVAL)?;
        if poll(&mut [PollFd::new(&self.source, PollFlags::IN)], Some(&timeout))? == 0 {
            return Ok(Typed::Nothing);
        }
        let mut bytes = [0; 4096];
        Ok(match rustix::io::read(&self.source, &mut bytes)? {
            0 => Typed::Ended,
            length => Typed::Bytes(bytes[..length].to_vec()),
        })
    }

    /// Gives what was typed while the host still had the terminal.
    fn take_over_terminal(&mut self) -> io::Result<Typed> {
        self.raw_mode = Some(RawMode::enter(self.source.as_fd())?);
        let mut typed = self.read_within(Some(Duration::ZERO))?;
        if let Typed::Bytes(bytes) = &mut typed {
            bytes.iter_mut().filter(|byte| **byte == LF).for_each(|byte| *byte = CR);
        }
        Ok(typed)
    }
}

impl Keyboard for HostInput {
    fn read(&mut self, mut patience: Option<Duration>) -> io::Result<Typed> {
        if self.is_terminal && self.raw_mode.is_none() {
            // A job in the background would be stopped for touching the terminal.
            if patience == Some(Duration::ZERO) && RawMode::is_in_background(self.source.as_fd()) {
                return Ok(Typed::Nothing);
            }
            match self.take_over_terminal()? {
                Typed::Nothing => {}
                typed => return Ok(typed),
            }
        }
        if !std::mem::replace(&mut self.has_read, true) && !self.is_terminal {
            patience = patience.map(|patience| patience.max(HEAD_START));
        }
        self.read_within(patience)
    }

    fn is_live(&self) -> bool {
        self.is_terminal
    }
}
