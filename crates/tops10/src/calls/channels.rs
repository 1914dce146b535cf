//! Opening and closing channels, their status and their buffers.

use pdp36_core::{Address, Half, MEMORY_WORDS, Machine, Reply, Word};

use super::interrupts::Source;
use super::{Call, Outcome, Return, fault};
use crate::channel::{Channel, Mode, Status};
use crate::device::Device;
use crate::disk::{FileError, SharedFile};
use crate::memory::{PAGE_WORDS, Page};
use crate::ring::{BUFFER_OVERHEAD, Ring};
use crate::sixbit::Sixbit;
use crate::terminal::Modes;
use crate::words::{bit, has, xwd};
use crate::{Job, Note, job_data};

pub const USUAL_BUFFERS: usize = 2;

// The bits of CLOSE.
const KEEP_OUTPUT_OPEN: u32 = 0o1;
pub const KEEP_INPUT_OPEN: u32 = 0o2;
const DISCARD_NEW_FILE: u32 = 0o40;

impl Job {
    pub(super) fn channel(&mut self, number: u32) -> Result<&mut Channel, Reply> {
        let unassigned = || Reply::Fault(format!("I/O to channel {number:o}, which is not open"));
        self.channels.get_mut(&number).ok_or_else(unassigned)
    }

    /// INIT has its arguments after it, so it returns beyond them.
    pub(super) fn init(&mut self, call: &mut Call) -> Outcome {
        let pc = call.machine.pc();
        let [device, headers] = [1, 2].map(|offset| call.machine.read(pc.offset(offset)));
        let result =
            self.open_channel(call.machine, call.channel(), [call.e.into(), device, headers]);
        Ok(Return::To(pc.offset(if opened(result?)? == Return::Skip { 4 } else { 3 })))
    }

    pub(super) fn open(&mut self, call: &mut Call) -> Outcome {
        let arguments = [0, 1, 2].map(|offset| call.machine.read(call.e.offset(offset)));
        opened(self.open_channel(call.machine, call.channel(), arguments)?)
    }

    pub(super) fn open_channel(
        &mut self,
        machine: &mut Machine,
        number: u32,
        [options, name, headers]: [Word; 3],
    ) -> Result<Result<(), FileError>, Reply> {
        const ASYNCHRONOUS: u64 = bit(3);
        const MAY_KEEP_BUFFERS: u64 = bit(4);

        self.release_channel(machine, number)?;
        let Some(device) = Device::named(Sixbit(name)) else {
            return Ok(Err(FileError::NoSuchDevice));
        };
        let status = Status(options.right().bits() & !(Status::ERRORS | Status::END_OF_FILE));
        if !device.allows(status) {
            return Ok(Err(FileError::IllegalMode));
        }
        let mut channel = Channel::new(Sixbit(name), device, status, headers);
        channel.is_asynchronous = has(options, ASYNCHRONOUS);
        channel.may_keep_buffers = has(options, MAY_KEEP_BUFFERS);
        self.channels.insert(number, channel);
        self.change_status(number, Half::new(status.0))?;
        for header in [headers.left(), headers.right()] {
            if header != Address::ZERO && status.mode() != Mode::Dump {
                Ring(header).initialize(machine, status.mode());
            }
        }
        Ok(Ok(()))
    }

    pub(super) fn close(&mut self, call: &mut Call) -> Outcome {
        self.close_channel(call.machine, call.channel(), call.e.bits()).and(Ok(Return::Plain))
    }

    pub(super) fn close_channel(
        &mut self,
        machine: &mut Machine,
        number: u32,
        options: u32,
    ) -> Result<(), Reply> {
        if options & KEEP_OUTPUT_OPEN == 0 && self.channels.contains_key(&number) {
            self.close_output(machine, number, options & DISCARD_NEW_FILE != 0)?;
        }
        if let Some(channel) = self.channels.get_mut(&number)
            && options & KEEP_INPUT_OPEN == 0
        {
            channel.close_input(machine);
        }
        Ok(())
    }

    fn close_output(
        &mut self,
        machine: &mut Machine,
        number: u32,
        discard: bool,
    ) -> Result<(), Reply> {
        self.finish_output(machine, number)?;
        let channel = self.channel(number)?;
        let is_updating = std::mem::take(&mut channel.is_updating);
        if let Some(file) = channel.writing.take().filter(|_| is_updating || !discard)
            && let Err(error) = self.save(&file)
        {
            self.channel(number)?.note_failure(error);
        }
        Ok(())
    }

    /// Few programs look at the status after CLOSE, so the user is told of a failure too.
    pub(super) fn save(&mut self, file: &SharedFile) -> Result<(), FileError> {
        self.disk.save(file).inspect_err(|error| {
            let file = file.borrow().path.name.to_string();
            self.notes.insert(Note::NotWritten { file, cause: error.to_string() });
        })
    }

    pub(super) fn release(&mut self, call: &mut Call) -> Outcome {
        self.release_channel(call.machine, call.channel()).and(Ok(Return::Plain))
    }

    pub(super) fn release_channel(
        &mut self,
        machine: &mut Machine,
        number: u32,
    ) -> Result<(), Reply> {
        self.close_channel(machine, number, 0)?;
        self.abandon_channel(number);
        Ok(())
    }

    pub(super) fn reset_channel(&mut self, call: &mut Call) -> Outcome {
        let was_open = self.abandon_channel(call.argument().right().bits());
        if was_open { Ok(Return::Skip) } else { call.answer(Word::ONES) }
    }

    pub(crate) fn abandon_channels(&mut self) {
        while let Some(&number) = self.channels.keys().next() {
            self.abandon_channel(number);
        }
    }

    /// Drops a channel without closing it. A new file is lost, but an update has already happened.
    fn abandon_channel(&mut self, number: u32) -> bool {
        let Some(channel) = self.channels.remove(&number) else { return false };
        self.interrupts.remove(Source::Channel(number));
        if let Some(file) = channel.writing.filter(|_| channel.is_updating) {
            let _ = self.save(&file);
        }
        let is_terminal = |channel: &Channel| channel.device == Device::Terminal;
        if channel.device == Device::Terminal && !self.channels.values().any(is_terminal) {
            self.terminal.modes = Modes::default();
        }
        true
    }

    pub(super) fn get_status(&mut self, call: &mut Call) -> Outcome {
        call.machine.write(call.e, xwd(0, self.channel(call.channel())?.status.0));
        Ok(Return::Plain)
    }

    pub(super) fn set_status(&mut self, call: &mut Call) -> Outcome {
        self.change_status(call.channel(), call.e).and(Ok(Return::Plain))
    }

    pub(super) fn change_status(&mut self, number: u32, status: Half) -> Result<(), Reply> {
        let (channel, status) = (self.channel(number)?, Status::new(status));
        if !channel.device.allows(status) {
            return fault(format!(
                "illegal data mode {:o} for {}:",
                status.mode_number(),
                channel.name
            ));
        }
        channel.status = status;
        if channel.device == Device::Terminal {
            self.terminal.modes = Modes::of(status);
        }
        Ok(())
    }

    /// STATO skips if any of the bits is set, and STATZ if none is.
    pub(super) fn test_status(&mut self, call: &mut Call, any: bool) -> Outcome {
        Ok(Return::skip_if(self.channel(call.channel())?.status.has(call.e.bits()) == any))
    }

    pub(super) fn move_headers(&mut self, call: &mut Call) -> Outcome {
        const NOT_OPEN: u64 = 1;
        let Some(channel) = self.channels.get_mut(&call.argument().right().bits()) else {
            return call.fail(NOT_OPEN);
        };
        let (new, old) = (call.machine.ac(call.ac.next()), channel.headers);
        let choose = |new: Half, old| if new == Half::ZERO { old } else { new };
        channel.headers =
            Word::from_halves(choose(new.left(), old.left()), choose(new.right(), old.right()));
        Ok(Return::Skip)
    }

    pub(super) fn input_buffers(&mut self, call: &mut Call) -> Outcome {
        let ring = Ring(self.channel(call.channel())?.input_header());
        self.build_ring(call.machine, call.channel(), ring, call.e.index()).and(Ok(Return::Plain))
    }

    pub(super) fn output_buffers(&mut self, call: &mut Call) -> Outcome {
        let ring = Ring(self.channel(call.channel())?.output_header());
        self.build_ring(call.machine, call.channel(), ring, call.e.index()).and(Ok(Return::Plain))
    }

    /// Builds `count` buffers, or the usual number for zero, in the program's first free memory.
    pub(super) fn build_ring(
        &mut self,
        machine: &mut Machine,
        number: u32,
        ring: Ring,
        count: usize,
    ) -> Result<(), Reply> {
        if ring.0 == Address::ZERO {
            return fault(format!("channel {number:o} was opened without that buffer header"));
        }
        let count = if count == 0 { USUAL_BUFFERS } else { count };
        let words = self.channel(number)?.device.buffer_words();
        let first = self.allocate(machine, count * (words + BUFFER_OVERHEAD))?;
        ring.build(machine, first, count, words);
        Ok(())
    }

    /// A program that does not keep `.JBFF` may be using that word, so it is left alone.
    pub(super) fn allocate(
        &mut self,
        machine: &mut Machine,
        words: usize,
    ) -> Result<Address, Reply> {
        let first_free = machine.read(job_data::FIRST_FREE);
        let is_kept = first_free.right() >= job_data::END;
        let first = if is_kept { first_free.right() } else { self.spare_memory };
        let end = first.index() + words;
        let pages = first.index() / PAGE_WORDS..end.div_ceil(PAGE_WORDS);
        if first < job_data::END
            || end >= MEMORY_WORDS
            || self.memory.collides(pages.clone(), Page::High)
        {
            return fault(format!("address check: no room for buffers at {first}"));
        }
        self.memory.claim(pages, Page::Low);
        if is_kept {
            machine.write(job_data::FIRST_FREE, first_free.with_right(Half::new(end as u32)));
            self.memory.publish(machine);
        } else {
            self.spare_memory = Address::new(end as u32);
        }
        Ok(first)
    }
}

/// A mode that the device lacks stops the job, where a missing device only fails.
fn opened(result: Result<(), FileError>) -> Outcome {
    match result {
        Ok(()) => Ok(Return::Skip),
        Err(FileError::IllegalMode) => fault("illegal data mode for this device"),
        Err(error) => Ok(Return::Error(error)),
    }
}
