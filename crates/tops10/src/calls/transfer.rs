//! Moving data: IN and OUT through buffers or in dump mode, and choosing the block.

use pdp36_core::{Address, Half, Machine, Reply, Word};

use super::{Call, Outcome, Return, fault};
use crate::Job;
use crate::channel::{Mode, Status};
use crate::device::Device;
use crate::disk::BLOCK_WORDS;
use crate::ring::{Buffer, Ring};
use crate::terminal::Unit;
use crate::terminal::ascii::{CONTROL_Z, is_break};
use crate::words::{Block, pack, unpack};

const LONGEST_COMMAND_LIST: usize = 4096;

impl Job {
    /// IN, which skips if it brought no data.
    pub(super) fn input(&mut self, call: &mut Call) -> Outcome {
        self.input_on(call.machine, call.channel(), call.e)
    }

    /// OUT, which skips at an error.
    pub(super) fn output(&mut self, call: &mut Call) -> Outcome {
        self.output_on(call.machine, call.channel(), call.e)
    }

    /// `e` is the command list in dump mode. Otherwise it is zero, or the buffer to use next.
    pub(super) fn input_on(&mut self, machine: &mut Machine, number: u32, e: Address) -> Outcome {
        let channel = self.channel(number)?;
        match (channel.device, channel.status.mode()) {
            (Device::Terminal, _) => return self.input_from_terminal(machine, number, e),
            (_, Mode::Dump) => {
                for block in commands(machine, e)? {
                    let words = channel.read(block.length);
                    let length = block.length.min(words.len().next_multiple_of(BLOCK_WORDS));
                    if length < block.length {
                        channel.status.0 |= Status::END_OF_FILE;
                    }
                    Block::new(block.first, length).fill(machine, words);
                }
            }
            (_, mode) => {
                let (ring, buffer) = self.next_input_buffer(machine, number, e)?;
                let channel = self.channel(number)?;
                let data = buffer.data(machine);
                let words = channel.read(data.length);
                if !words.is_empty() {
                    ring.hand_over_input(machine, buffer, words.len(), mode);
                    data.fill(machine, words);
                }
                buffer.set_status(machine, channel.status);
            }
        }
        self.idleness.note_activity();
        Ok(Return::skip_if(self.channel(number)?.status.has(Status::ERRORS | Status::END_OF_FILE)))
    }

    fn next_input_buffer(
        &mut self,
        machine: &mut Machine,
        number: u32,
        e: Address,
    ) -> Result<(Ring, Buffer), Reply> {
        let channel = self.channel(number)?;
        let ring = Ring(channel.input_header());
        channel.has_input = true;
        let current = self.current_buffer(machine, number, ring, e)?;
        let next = ring.advance_input(machine, current);
        let buffer = if e == Address::ZERO { next } else { Buffer(e) };
        ring.make_current(machine, buffer);
        Ok((ring, buffer))
    }

    /// A program that has made no buffers is given some.
    fn current_buffer(
        &mut self,
        machine: &mut Machine,
        number: u32,
        ring: Ring,
        e: Address,
    ) -> Result<Buffer, Reply> {
        if ring.current(machine).is_none() && (e == Address::ZERO || ring.0 == Address::ZERO) {
            self.build_ring(machine, number, ring, 0)?;
        }
        Ok(ring.current(machine).unwrap_or(Buffer(e)))
    }

    fn input_from_terminal(&mut self, machine: &mut Machine, number: u32, e: Address) -> Outcome {
        let channel = self.channel(number)?;
        let (status, mode) = (channel.status, channel.status.mode());
        let is_image = mode.is_image();
        let unit = status.input_unit();
        if channel.is_asynchronous && !channel.is_at_end && !self.poll_input(machine, unit)? {
            return Ok(Return::Skip);
        }
        self.terminal.modes.image = is_image;
        if !self.await_terminal_data(number, unit)? {
            self.channel(number)?.status.0 |= Status::END_OF_FILE;
            return Ok(Return::Skip);
        }
        if let Some(outcome) = self.intercept_control_c(machine) {
            return outcome;
        }
        let (ring, buffer) = self.next_input_buffer(machine, number, e)?;
        let (data, size) = (buffer.data(machine), mode.byte_size());
        let mut text = Vec::new();
        while text.len() < data.length * (36 / size) as usize
            && !text.last().copied().is_some_and(is_break)
            && let Some(character) = self.terminal.take_unless_control_c()
        {
            text.push(character);
        }
        let count = if mode.counts_bytes() { text.len() } else { pack(&text, size).count() };
        data.fill(machine, pack(&text, size));
        ring.hand_over_input(machine, buffer, count, mode);
        buffer.set_status(machine, status);
        let ends_file =
            text.last() == Some(&CONTROL_Z) && !is_image && !status.has(Status::TRUE_ECHO);
        self.channel(number)?.is_at_end = ends_file;
        Ok(Return::Plain)
    }

    /// Waits for input, and says whether it is data rather than the end of the file. To a program
    /// that is writing a file, the end of the host's input is first a Ctrl-Z, to let it finish.
    fn await_terminal_data(&mut self, number: u32, unit: Unit) -> Result<bool, Reply> {
        if std::mem::take(&mut self.channel(number)?.is_at_end) {
            return Ok(false);
        }
        let is_writing = self.channels.values().any(|channel| channel.writing.is_some());
        match self.await_input(unit) {
            Err(Reply::EndOfInput) if is_writing && !self.has_reported_end => {
                self.has_reported_end = true;
                Ok(false)
            }
            result => result.and(Ok(true)),
        }
    }

    /// `e` is as for [`input_on`](Self::input_on).
    pub(super) fn output_on(&mut self, machine: &mut Machine, number: u32, e: Address) -> Outcome {
        self.idleness.note_activity();
        let channel = self.channel(number)?;
        if channel.status.mode() == Mode::Dump {
            for block in commands(machine, e)? {
                channel.write(&block.words(machine).collect::<Vec<_>>());
            }
        } else {
            let (ring, may_keep) = (Ring(channel.output_header()), channel.may_keep_buffers);
            channel.has_output = true;
            let mut buffer = self.current_buffer(machine, number, ring, e)?;
            // The first OUT on a ring sends nothing. It only gives the program a buffer.
            if ring.current(machine).is_some() && !ring.is_unused(machine) {
                self.send_buffer(machine, number, ring, buffer)?;
                buffer = buffer.next(machine);
            }
            let buffer = if e == Address::ZERO { buffer } else { Buffer(e) };
            ring.hand_over_output(machine, buffer, may_keep);
        }
        Ok(Return::skip_if(self.channel(number)?.status.has(Status::ERRORS)))
    }

    /// Sends what is left in the output ring, and closes it.
    pub(super) fn finish_output(
        &mut self,
        machine: &mut Machine,
        number: u32,
    ) -> Result<(), Reply> {
        let channel = self.channel(number)?;
        let ring = Ring(channel.output_header());
        if std::mem::take(&mut channel.has_output)
            && let Some(buffer) = ring.current(machine).filter(|_| !ring.is_unused(machine))
        {
            self.send_buffer(machine, number, ring, buffer)?;
            ring.close(machine);
        }
        Ok(())
    }

    /// Writes the output buffer as far as it is filled. It is written again when it is full.
    pub(super) fn send_partial_buffer(
        &mut self,
        machine: &mut Machine,
        number: u32,
    ) -> Result<(), Reply> {
        let channel = self.channel(number)?;
        let (ring, position) = (Ring(channel.output_header()), channel.position);
        if channel.has_output
            && channel.writing.is_some()
            && let Some(buffer) = ring.current(machine)
        {
            self.send_buffer(machine, number, ring, buffer)?;
            self.channel(number)?.position = position;
        }
        Ok(())
    }

    fn send_buffer(
        &mut self,
        machine: &mut Machine,
        number: u32,
        ring: Ring,
        buffer: Buffer,
    ) -> Result<(), Reply> {
        let channel = self.channel(number)?;
        let (status, mode) = (channel.status, channel.status.mode());
        let Some(count) = ring.filled(machine, buffer, status) else {
            return fault(format!(
                "address check: channel {number:o}'s byte pointer is before its buffer"
            ));
        };
        let per_word = 36 / mode.byte_size() as usize;
        let bytes = if mode.counts_bytes() { count } else { count * per_word };
        let data = buffer.data(machine);
        let words = data.words(machine).take(bytes.div_ceil(per_word));
        if channel.device == Device::Terminal {
            let text = words.flat_map(|word| unpack(word, mode.byte_size())).take(bytes);
            let is_image = mode.is_image();
            // The eighth bit is parity, which a host terminal would take for part of a character.
            let mask = if self.is_eight_bit_terminal() { 0o377 } else { 0o177 };
            let text = text.map(|byte| byte & mask);
            if is_image { self.print_image(text) } else { self.print(text) }?;
        } else {
            if ring.byte_size(machine) != mode.byte_size() {
                channel.keep_every_word();
            }
            channel.write(&words.collect::<Vec<_>>());
        }
        buffer.set_count(machine, count);
        buffer.set_status(machine, status);
        Ok(())
    }

    pub(super) fn set_input_block(&mut self, call: &mut Call) -> Outcome {
        self.seek_input(call.channel(), block_number(call.e)).and(Ok(Return::Plain))
    }

    pub(super) fn set_output_block(&mut self, call: &mut Call) -> Outcome {
        self.seek_output(call.channel(), block_number(call.e)).and(Ok(Return::Plain))
    }

    /// Blocks count from 1, and -1 is the end of the file.
    pub(super) fn seek_input(&mut self, number: u32, block: i64) -> Result<(), Reply> {
        let channel = self.channel(number)?;
        if !matches!(channel.device, Device::Disk(_)) {
            return Ok(());
        }
        let end = channel.file_length().next_multiple_of(BLOCK_WORDS);
        channel.status.0 &= !Status::END_OF_FILE;
        match block {
            _ if channel.reading.is_none() && channel.writing.is_none() => {
                channel.status.0 |= Status::IMPROPER_MODE;
            }
            -1 => channel.position = end,
            1.. => channel.position = ((block as usize - 1) * BLOCK_WORDS).min(end),
            // These are the disk's own records of the file, which a host file does not have.
            _ => channel.status.0 |= Status::BLOCK_TOO_LARGE,
        }
        if channel.position >= end {
            channel.status.0 |= Status::END_OF_FILE;
        }
        Ok(())
    }

    /// Blocks count from 1, and -1 is the block last used. Any that are passed over are zeros.
    pub(super) fn seek_output(&mut self, number: u32, block: i64) -> Result<(), Reply> {
        let channel = self.channel(number)?;
        let position = match block {
            _ if !matches!(channel.device, Device::Disk(_)) => return Ok(()),
            -1 => channel.position.saturating_sub(BLOCK_WORDS),
            1.. => (block as usize - 1) * BLOCK_WORDS,
            _ => usize::MAX,
        };
        if channel.extend_to(position) {
            channel.position = position;
            channel.status.0 &= !Status::END_OF_FILE;
        }
        // A program that lays out a new file by blocks will want its padding back.
        if !channel.is_updating && block != 1 {
            channel.keep_every_word();
        }
        Ok(())
    }

    pub(super) fn next_free_block(&mut self, call: &mut Call) -> Outcome {
        let blocks = self.channel(call.channel())?.file_length().div_ceil(BLOCK_WORDS);
        call.machine.write(call.e, Word::new(blocks as u64 + 1));
        Ok(Return::Plain)
    }
}

/// Only the last few values of an effective address count as negative.
fn block_number(e: Half) -> i64 {
    if e.bits() >= 0o777770 { e.signed().into() } else { e.bits().into() }
}

/// A command list holds IOWDs and jumps, up to a zero word.
fn commands(machine: &Machine, mut address: Address) -> Result<Vec<Block>, Reply> {
    let mut blocks = Vec::new();
    for _ in 0..LONGEST_COMMAND_LIST {
        match machine.read(address) {
            Word::ZERO => return Ok(blocks),
            jump if jump.left() == Half::ZERO => address = jump.right(),
            iowd => {
                blocks.push(Block::from_iowd(iowd));
                address = address.next();
            }
        }
    }
    fault("address check: the dump-mode command list does not end")
}
