//! FILOP.: every file operation in one call, on more than sixteen channels.

use std::ops::Range;

use pdp36_core::{Address, Half, Machine, Reply, Word};

use super::channels::USUAL_BUFFERS;
use super::files::Failure;
use super::{Call, FileBlock, Outcome, Return};
use crate::Job;
use crate::channel::{Mode, Status};
use crate::device::Device;
use crate::disk::{BLOCK_WORDS, FileError, STRUCTURE};
use crate::ring::{BUFFER_OVERHEAD, Ring};
use crate::words::{Block, bit, has, xwd};

pub const EXTENDED_CHANNELS: Range<u32> = 0o20..0o120;

// The words of the argument block.
const FUNCTION: usize = 0;
const STATUS: usize = 1;
const DEVICE: usize = 2;
const HEADERS: usize = 3;
const BUFFER_COUNTS: usize = 4;
const FILE_BLOCKS: usize = 5;
const PATH: usize = 6;
const FILE_SPECIFICATION: usize = 0o10;
const BUFFER_ADDRESSES: usize = 0o11;
const BUFFER_SIZES: usize = 0o12;

const ASSIGN_CHANNEL: u64 = bit(1);
const USE_OPEN_CHANNEL: u64 = bit(2);

const READ: u32 = 0o1;
const CREATE: u32 = 0o2;
const WRITE: u32 = 0o3;
const UPDATE: u32 = 0o4;
const SHARED_UPDATE: u32 = 0o5;
const APPEND: u32 = 0o6;
const CLOSE: u32 = 0o7;
const CHECKPOINT: u32 = 0o10;
const USETI: u32 = 0o11;
const USETO: u32 = 0o12;
const RENAME: u32 = 0o13;
const DELETE: u32 = 0o14;
const INPUT: u32 = 0o17;
const OUTPUT: u32 = 0o20;
const SETSTS: u32 = 0o21;
const GETSTS: u32 = 0o22;
const RELEASE: u32 = 0o23;
const WAIT: u32 = 0o24;
const SEEK: u32 = 0o25;
const UPDATE_DIRECTORY: u32 = 0o26;
const DESCRIBE: u32 = 0o33;

impl Job {
    pub(super) fn filop(&mut self, call: &mut Call) -> Outcome {
        let block = Block::counted(call.argument());
        let first = block.get(call.machine, FUNCTION);
        let (number, function) = (first.left().bits() & 0o777, first.right().bits());
        let result = match function {
            _ if number >= EXTENDED_CHANNELS.end => Err(FileError::ChannelTooBig.into()),
            READ..=APPEND | RENAME | DELETE => self.open_file(call.machine, number, block),
            _ if !self.channels.contains_key(&number) => Err(FileError::ChannelNotOpen.into()),
            _ => return self.use_channel(call, number, function, block),
        };
        match result {
            Ok(()) => Ok(Return::Skip),
            Err(Failure::Refused(error)) => call.fail_with(error),
            Err(Failure::Stopped(reply)) => Err(reply),
        }
    }

    fn open_file(
        &mut self,
        machine: &mut Machine,
        mut number: u32,
        block: Block,
    ) -> Result<(), Failure> {
        let first = block.get(machine, FUNCTION);
        if block.length <= DEVICE {
            return Err(FileError::BlockTooShort.into());
        }
        if has(first, USE_OPEN_CHANNEL) {
            self.channels.get(&number).ok_or(FileError::ChannelNotOpen)?;
            return self.select_file(machine, number, block);
        }
        if has(first, ASSIGN_CHANNEL) {
            let free = EXTENDED_CHANNELS.clone().find(|free| !self.channels.contains_key(free));
            number = free.ok_or(FileError::NoFreeChannel)?;
            let flags = first.left().bits() & !0o777;
            let word = first.with_left(Half::new(flags | number)) & !Word::new(ASSIGN_CHANNEL);
            block.set(machine, FUNCTION, word);
        }
        let arguments = [STATUS, DEVICE, HEADERS].map(|index| block.get(machine, index));
        self.open_channel(machine, number, arguments)??;
        let result = self.select_file(machine, number, block);
        if result.is_err() && has(first, ASSIGN_CHANNEL) {
            self.channels.remove(&number);
            block.set(machine, FUNCTION, first);
        }
        result.and_then(|()| self.build_rings(machine, number, block))
    }

    fn select_file(
        &mut self,
        machine: &mut Machine,
        number: u32,
        block: Block,
    ) -> Result<(), Failure> {
        let function = block.get(machine, FUNCTION);
        let pointers = block.get(machine, FILE_BLOCKS);
        let [new, file] = [pointers.left(), pointers.right()].map(|at| FileBlock::at(machine, at));
        let channel = self.channel(number)?;
        let is_selected = has(function, USE_OPEN_CHANNEL) && channel.path.is_some();
        if !matches!(channel.device, Device::Disk(_)) {
            return Ok(());
        }
        if pointers.right() == Address::ZERO && !is_selected {
            // A short block asks only that the channel be opened.
            return if block.length <= FILE_BLOCKS {
                Ok(())
            } else {
                Err(FileError::IllegalCall.into())
            };
        }
        let mut perform = |block, operation| self.operate(machine, number, block, operation);
        match function.right().bits() {
            READ => perform(file, Self::lookup)?,
            CREATE => perform(file, Self::enter_new)?,
            WRITE => perform(file, Self::enter)?,
            UPDATE | SHARED_UPDATE => perform(file, Self::enter_for_update)?,
            APPEND => perform(file, Self::enter_for_appending)?,
            function => {
                if !is_selected {
                    perform(file, Self::lookup)?;
                }
                if function == RENAME {
                    perform(new, Self::rename)
                } else {
                    perform(file, Self::delete)
                }?;
            }
        }
        let [path, specification] =
            [PATH, FILE_SPECIFICATION].map(|index| block.get(machine, index));
        self.describe_path(machine, number, Block::counted(path));
        self.describe_file(machine, number, Block::counted(specification));
        Ok(())
    }

    fn enter_new(
        &mut self,
        machine: &mut Machine,
        number: u32,
        block: FileBlock,
    ) -> Result<(), Failure> {
        if self.exists(machine, number, block)? {
            return Err(FileError::AlreadyExists.into());
        }
        self.enter(machine, number, block)
    }

    /// A file that does not exist is first created.
    fn enter_for_update(
        &mut self,
        machine: &mut Machine,
        number: u32,
        block: FileBlock,
    ) -> Result<(), Failure> {
        let directory = block.directory_word(machine);
        if !self.exists(machine, number, block)? {
            self.enter(machine, number, block)?;
        }
        self.lookup(machine, number, block)?;
        block.set_directory_word(machine, directory);
        self.enter(machine, number, block)
    }

    fn enter_for_appending(
        &mut self,
        machine: &mut Machine,
        number: u32,
        block: FileBlock,
    ) -> Result<(), Failure> {
        self.enter_for_update(machine, number, block)?;
        let channel = self.channel(number)?;
        let unit = if channel.status.mode() == Mode::Dump { BLOCK_WORDS } else { 1 };
        channel.position = channel.file_length().next_multiple_of(unit);
        Ok(())
    }

    /// Each word that describes the rings is `output,,input`, and they are built in that order.
    fn build_rings(
        &mut self,
        machine: &mut Machine,
        number: u32,
        block: Block,
    ) -> Result<(), Failure> {
        let channel = self.channel(number)?;
        let (usual_words, is_buffered) =
            (channel.device.buffer_words(), channel.status.mode() != Mode::Dump);
        for half in [Word::left, Word::right] {
            let [header, count, first, size] =
                [HEADERS, BUFFER_COUNTS, BUFFER_ADDRESSES, BUFFER_SIZES]
                    .map(|index| half(block.get(machine, index)));
            if is_buffered && header != Half::ZERO && count != Half::ZERO {
                let count = if count == Half::ONES { USUAL_BUFFERS } else { count.index() };
                let words = size.index().checked_sub(BUFFER_OVERHEAD).unwrap_or(usual_words);
                let first = match first {
                    Address::ZERO => self.allocate(machine, count * (words + BUFFER_OVERHEAD))?,
                    first => first,
                };
                Ring(header).build(machine, first, count, words);
            }
        }
        Ok(())
    }

    /// The functions that work on an open channel. Most give its status.
    fn use_channel(
        &mut self,
        call: &mut Call,
        number: u32,
        function: u32,
        block: Block,
    ) -> Outcome {
        let (argument, machine) = (block.get(call.machine, 1), &mut *call.machine);
        let mut has_failed = false;
        match function {
            INPUT | OUTPUT => {
                let transfer = if function == INPUT { Self::input_on } else { Self::output_on };
                match transfer(self, machine, number, argument.right())? {
                    Return::To(handler) => return Ok(Return::To(handler)),
                    outcome => has_failed = outcome == Return::Skip,
                }
            }
            CLOSE => self.close_channel(machine, number, argument.right().bits())?,
            CHECKPOINT | UPDATE_DIRECTORY => self.checkpoint(machine, number)?,
            USETI => {
                self.seek_input(number, argument.signed())?;
                has_failed =
                    argument != Word::ONES && self.channel(number)?.status.has(Status::END_OF_FILE);
            }
            USETO => self.seek_output(number, argument.signed())?,
            SETSTS => return self.change_status(number, argument.right()).and(Ok(Return::Skip)),
            GETSTS => return call.succeed(xwd(0, self.channel(number)?.status.0)),
            WAIT | SEEK => return Ok(Return::Skip),
            RELEASE => return self.release_channel(machine, number).and(Ok(Return::Skip)),
            DESCRIBE => {
                self.describe_file(machine, number, Block::counted(argument));
                return Ok(Return::Skip);
            }
            _ => {
                return call
                    .fail_with(FileError::UnknownFunction)
                    .and(self.lack(format!("FILOP. {function:o}")));
            }
        }
        let status = self.channel(number)?.status;
        call.answer(xwd(0, status.0))
            .and(Ok(Return::skip_if(!has_failed && !status.has(Status::ERRORS))))
    }

    /// Puts all that has been written on the host's disk, and leaves the file open.
    fn checkpoint(&mut self, machine: &mut Machine, number: u32) -> Result<(), Reply> {
        self.send_partial_buffer(machine, number)?;
        let channel = self.channel(number)?;
        let Some(file) = channel.writing.clone() else { return Ok(()) };
        channel.is_updating = true;
        if let Err(error) = self.save(&file) {
            self.channel(number)?.note_failure(error);
        }
        Ok(())
    }

    fn describe_path(&self, machine: &mut Machine, number: u32, block: Block) {
        if let Some(path) = self.channels.get(&number).and_then(|channel| channel.path.as_ref()) {
            block
                .fill(machine, [STRUCTURE.0, Word::ZERO].into_iter().chain(path.directory.words()));
        }
    }

    /// Node, device, name, extension and directory.
    fn describe_file(&self, machine: &mut Machine, number: u32, block: Block) {
        let Some(channel) = self.channels.get(&number) else { return };
        let Some(path) = &channel.path else {
            return block.fill(machine, [Word::ZERO, channel.name.0]);
        };
        let names = [Word::ZERO, STRUCTURE.0, path.name.name.0, path.name.extension.0];
        block.fill(machine, names.into_iter().chain(path.directory.words()));
    }
}
