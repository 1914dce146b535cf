//! One call in progress: its arguments, and the ways in which it can return.

use std::io;

use pdp36_core::{Ac, Address, Instruction, Machine, Reply, Word};

use crate::disk::FileError;

/// Where the program goes on.
#[derive(Clone, Copy, PartialEq)]
pub enum Return {
    /// At the next instruction. For most calls, that is the error return.
    Plain,
    /// At the one after that.
    Skip,
    /// At the next instruction, because a file operation failed.
    Error(FileError),
    /// At the next instruction, because we lack the call or this function of it.
    Unsupported,
    To(Address),
}

impl Return {
    pub fn skip_if(condition: bool) -> Self {
        if condition { Self::Skip } else { Self::Plain }
    }

    pub fn without_skip(self) -> Self {
        if self == Self::Skip { Self::Plain } else { self }
    }
}

/// How a call returns, or why it does not.
pub type Outcome = Result<Return, Reply>;

pub struct Call<'a> {
    pub machine: &'a mut Machine,
    pub instruction: Instruction,
    pub ac: Ac,
    /// The effective address.
    pub e: Address,
}

impl<'a> Call<'a> {
    pub fn new(machine: &'a mut Machine, instruction: Instruction) -> Self {
        Self { machine, instruction, ac: instruction.ac(), e: instruction.address() }
    }

    /// The word in the call's accumulator.
    pub fn argument(&self) -> Word {
        self.machine.ac(self.ac)
    }

    /// An I/O call has a channel where other instructions have an accumulator.
    pub fn channel(&self) -> u32 {
        self.ac.bits().into()
    }

    /// Returns `value` in the accumulator, without skipping.
    pub fn answer(&mut self, value: Word) -> Outcome {
        self.machine.set_ac(self.ac, value);
        Ok(Return::Plain)
    }

    /// Returns `value` in the accumulator, and skips.
    pub fn succeed(&mut self, value: Word) -> Outcome {
        self.answer(value).and(Ok(Return::Skip))
    }

    /// Takes the error return with `code` in the accumulator.
    pub fn fail(&mut self, code: u64) -> Outcome {
        self.answer(Word::new(code))
    }

    pub fn fail_with(&mut self, error: FileError) -> Outcome {
        self.fail(error as u64).and(Ok(Return::Error(error)))
    }
}

/// Stops the program, as the monitor does when a call makes no sense.
pub fn fault<T>(cause: impl Into<String>) -> Result<T, Reply> {
    Err(Reply::Fault(cause.into()))
}

pub fn terminal_failure(error: io::Error) -> Reply {
    match error.kind() {
        io::ErrorKind::Interrupted => Reply::Interrupted,
        // The reader has all that it wanted, as with `| head`.
        io::ErrorKind::BrokenPipe => Reply::Exit,
        _ => Reply::Fault(format!("the terminal failed: {error}")),
    }
}
