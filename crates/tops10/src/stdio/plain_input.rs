//! Input on a host without Unix terminals: the host edits each line, and every read waits.

use std::fs::File;
use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::{Keyboard, Typed};

/// A file, a pipe or the user's terminal as a [`Keyboard`].
pub struct HostInput(Box<dyn Read>);

impl HostInput {
    /// Reads `file`, or else standard input.
    pub fn new(file: Option<File>, _interrupt: Arc<AtomicBool>) -> Self {
        Self(file.map_or_else(|| Box::new(io::stdin()) as Box<dyn Read>, |file| Box::new(file)))
    }
}

impl Keyboard for HostInput {
    fn read(&mut self, _: Option<Duration>) -> io::Result<Typed> {
        let mut bytes = [0; 4096];
        Ok(match self.0.read(&mut bytes)? {
            0 => Typed::Ended,
            length => Typed::Bytes(bytes[..length].to_vec()),
        })
    }
}
