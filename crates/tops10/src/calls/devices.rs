//! Questions about devices and file structures.

use pdp36_core::{Half, Word};

use super::channels::USUAL_BUFFERS;
use super::identity::JOB;
use super::{Call, Outcome, Return};
use crate::Job;
use crate::channel::{Channel, Mode, Status};
use crate::device::{Device, TERMINAL, TERMINAL_INDEX};
use crate::disk::{BLOCK_WORDS, LARGEST_FILE_WORDS, STRUCTURE};
use crate::ring::BUFFER_OVERHEAD;
use crate::sixbit::Sixbit;
use crate::terminal::Modes;
use crate::words::{Block, bit, when, xwd};

/// DEVCHR and DEVTYP agree on these bits.
const AVAILABLE_BOTH_WAYS: u64 = bit(12) | bit(16) | bit(17);

const ILLEGAL_DEVICE: u64 = 1;

impl Job {
    /// These calls take a device's name, or the number of a channel that has it open.
    pub(super) fn channel_named_by(&self, argument: Word) -> Option<&Channel> {
        self.channels.get(&argument.right().bits()).filter(|_| argument.left() == Half::ZERO)
    }

    pub(super) fn device_named_by(&self, argument: Word) -> Option<Device> {
        let open = self.channel_named_by(argument).map(|channel| channel.device);
        open.or_else(|| Device::named(Sixbit(argument)))
    }

    pub(super) fn device_characteristics(&mut self, call: &mut Call) -> Outcome {
        const DISK: u64 = bit(1) | bit(8) | bit(15);
        const A_TERMINAL: u64 = bit(14);
        const THE_JOBS_TERMINAL: u64 = bit(4) | bit(5) | bit(6) | bit(18);
        const OPEN: u64 = bit(19);

        let Some(device) = self.device_named_by(call.argument()) else { return call.fail(0) };
        let kind = match device {
            Device::Disk(_) => DISK,
            Device::Terminal => A_TERMINAL | THE_JOBS_TERMINAL,
            Device::Null => DISK | A_TERMINAL,
        };
        let open = when(self.channel_named_by(call.argument()).is_some(), OPEN);
        call.answer(Word::new(kind | AVAILABLE_BOTH_WAYS | open | device.modes()))
    }

    pub(super) fn device_type(&mut self, call: &mut Call) -> Outcome {
        const NEEDS_FILE_NAMES: u64 = bit(0);
        const INTERACTIVE: u64 = bit(14);
        const ANY_BUFFER_SIZE: u64 = bit(15);
        const TERMINAL_TYPE: u64 = 3;

        call.succeed(Word::new(match self.device_named_by(call.argument()) {
            None => 0,
            Some(Device::Disk(_)) => AVAILABLE_BOTH_WAYS | NEEDS_FILE_NAMES,
            Some(Device::Null) => AVAILABLE_BOTH_WAYS,
            Some(Device::Terminal) => {
                AVAILABLE_BOTH_WAYS
                    | INTERACTIVE
                    | ANY_BUFFER_SIZE
                    | JOB.bits() << 9
                    | TERMINAL_TYPE
            }
        }))
    }

    /// `usual number of buffers,,size of each` for the mode and device of an OPEN block.
    pub(super) fn device_buffer_size(&mut self, call: &mut Call) -> Outcome {
        const NO_SUCH_DEVICE: i64 = -1;
        const ILLEGAL_MODE: i64 = -2;
        let block = Block::new(call.argument().right(), 2);
        let status = Status::new(block.get(call.machine, 0).right());
        let answer = match self.device_named_by(block.get(call.machine, 1)) {
            None => Word::from_signed(NO_SUCH_DEVICE),
            Some(device) if !device.allows(status) => Word::from_signed(ILLEGAL_MODE),
            Some(_) if status.mode() == Mode::Dump => Word::ZERO,
            Some(device) => {
                xwd(USUAL_BUFFERS as u32, (device.buffer_words() + BUFFER_OVERHEAD) as u32)
            }
        };
        call.succeed(answer)
    }

    pub(super) fn device_name(&mut self, call: &mut Call) -> Outcome {
        let argument = call.argument();
        match self.device_named_by(argument) {
            None => call.fail(0),
            Some(Device::Terminal) => call.succeed(TERMINAL.0),
            Some(_) => call.succeed(
                self.channel_named_by(argument).map_or(argument, |channel| channel.name.0),
            ),
        }
    }

    pub(super) fn device_directory(&mut self, call: &mut Call) -> Outcome {
        let path = self.channel_named_by(call.argument()).and_then(|channel| channel.path.as_ref());
        let directory = path.map_or(&self.default_directory, |path| &path.directory);
        match self.device_named_by(call.argument()) {
            None => call.fail(0),
            Some(Device::Disk(Some(ppn))) => call.succeed(ppn.0),
            Some(Device::Terminal) => call.answer(directory.ppn.0),
            Some(_) => call.succeed(directory.ppn.0),
        }
    }

    pub(super) fn device_index(&mut self, call: &mut Call) -> Outcome {
        match self.device_named_by(call.argument()) {
            Some(Device::Terminal) => call.succeed(xwd(0, TERMINAL_INDEX)),
            _ => call.fail(0),
        }
    }

    /// SENSE. takes pairs of a device and a block, in which it stores the name and the status.
    pub(super) fn sense(&mut self, call: &mut Call) -> Outcome {
        for [device, block] in pairs(call) {
            let channel = self.number_of_channel_with(device).map(|number| &self.channels[&number]);
            let (name, idle_status) = match self.device_named_by(device) {
                None => return call.fail(ILLEGAL_DEVICE),
                Some(Device::Terminal) => (TERMINAL.0, self.terminal.modes.status()),
                Some(_) => (channel.map_or(device, |channel| channel.name.0), Status(0)),
            };
            let status = channel.map_or(idle_status, |channel| channel.status);
            let block = Block::new(block.right(), block.left().index().min(3));
            block.fill(call.machine, [name, xwd(0, status.0)]);
        }
        Ok(Return::Skip)
    }

    /// CLRST. takes pairs of a device and its new status. The terminal needs no channel for it.
    pub(super) fn set_device_status(&mut self, call: &mut Call) -> Outcome {
        const NOT_OPEN: u64 = 2;
        for [device, status] in pairs(call) {
            match (self.number_of_channel_with(device), self.device_named_by(device)) {
                (Some(number), _) => self.change_status(number, status.right())?,
                (None, Some(Device::Terminal)) => {
                    self.terminal.modes = Modes::of(Status::new(status.right()))
                }
                (None, Some(_)) => return call.fail(NOT_OPEN),
                (None, None) => return call.fail(ILLEGAL_DEVICE),
            }
        }
        Ok(Return::Skip)
    }

    /// The channel that `argument` numbers, or else the first that has the named device open.
    pub(super) fn number_of_channel_with(&self, argument: Word) -> Option<u32> {
        if self.channel_named_by(argument).is_some() {
            return Some(argument.right().bits());
        }
        let device = self.device_named_by(argument)?;
        self.channels
            .iter()
            .find(|(_, channel)| channel.device == device)
            .map(|(&number, _)| number)
    }

    pub(super) fn disk_characteristics(&mut self, call: &mut Call) -> Outcome {
        const NAMES_A_STRUCTURE: u64 = bit(16);
        const FREE_BLOCKS: Word = Word::new((LARGEST_FILE_WORDS / BLOCK_WORDS) as u64);

        let block = Block::counted(call.argument());
        let name = call.machine.read(block.first);
        if !matches!(self.device_named_by(name), Some(Device::Disk(_))) {
            return Ok(Return::Plain);
        }
        let one_block_clusters = Word::new(bit(8));
        let answers =
            [FREE_BLOCKS, FREE_BLOCKS, FREE_BLOCKS, STRUCTURE.0, one_block_clusters, FREE_BLOCKS];
        block.from(1).fill(call.machine, answers);
        call.succeed(Word::new(when(name == STRUCTURE.0, NAMES_A_STRUCTURE)))
    }
}

fn pairs(call: &Call) -> Vec<[Word; 2]> {
    let words: Vec<Word> = Block::counted(call.argument()).words(call.machine).collect();
    words.as_chunks().0.to_vec()
}

pub fn job_search_list(call: &mut Call) -> Outcome {
    let block = Block::counted(call.argument());
    step_search_list(call, Block::new(block.first, block.length.clamp(1, 3)))
}

/// GOBSTR names a job first, but every search list is the same.
pub fn any_search_list(call: &mut Call) -> Outcome {
    let block = Block::counted(call.argument());
    step_search_list(call, Block::new(block.first, block.length.clamp(3, 5)).from(2))
}

/// A list reads -1, its structures, a zero as a fence, and -1 again.
fn step_search_list(call: &mut Call, block: Block) -> Outcome {
    let next = match Sixbit(block.get(call.machine, 0)) {
        Sixbit(Word::ONES) => STRUCTURE.0,
        STRUCTURE => Word::ZERO,
        Sixbit::BLANK => Word::ONES,
        _ => return Ok(Return::Plain),
    };
    block.fill(call.machine, [next]);
    Ok(Return::Skip)
}

pub fn next_structure(call: &mut Call) -> Outcome {
    match Sixbit(call.argument()) {
        Sixbit::BLANK => call.succeed(STRUCTURE.0),
        STRUCTURE => call.succeed(Word::ZERO),
        _ => Ok(Return::Plain),
    }
}
