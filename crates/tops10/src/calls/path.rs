//! PATH.: the default directory, and the directory behind a device or a channel.

use pdp36_core::Word;

use super::file_block::PATH_WORDS;
use super::{Call, Outcome, Return};
use crate::Job;
use crate::device::Device;
use crate::disk::{Directory, STRUCTURE};
use crate::sixbit::Sixbit;
use crate::words::{Block, bit};

const READ_DEFAULT: i32 = -1;
const SET_DEFAULT: i32 = -2;
const READ_LIBRARY: i32 = -4;
const READ_LOGICAL_NAME: i32 = -6;

const NO_SUCH_NAME: u64 = 6;

// The flags in a path block's second word.
const NO_SCANNING: u64 = 1;
const JOB_SEARCH_LIST: u64 = bit(29);
const SYSTEM_SEARCH_LIST: u64 = bit(28) | bit(29);
const IMPLIES_DIRECTORY: u64 = bit(30);

impl Job {
    pub(super) fn path(&mut self, call: &mut Call) -> Outcome {
        let mut block = Block::counted(call.argument());
        block.length = block.length.clamp(3, PATH_WORDS);
        let subject = block.get(call.machine, 0);
        // A function has a job number in its left half, where a device's name has letters.
        let is_function = matches!(subject.left().signed(), -1..=0o777);
        let (flags, directory) = match subject.right().signed() {
            READ_DEFAULT if is_function => (NO_SCANNING, self.default_directory.clone()),
            SET_DEFAULT if is_function => return self.set_default_directory(call, block),
            READ_LOGICAL_NAME if is_function => return call.fail(NO_SUCH_NAME),
            READ_LIBRARY if is_function => {
                block.from(1).fill(call.machine, []);
                return Ok(Return::Skip);
            }
            function @ READ_LOGICAL_NAME..0 if is_function => {
                return self.lack(format!("PATH. {function}"));
            }
            _ => return self.device_path(call, subject, block),
        };
        block.from(1).fill(call.machine, [Word::new(flags)].into_iter().chain(directory.words()));
        Ok(Return::Skip)
    }

    fn set_default_directory(&mut self, call: &mut Call, block: Block) -> Outcome {
        let directory = block.from(2).path(call.machine);
        if !self.disk.has_directory(&directory) {
            return call.answer(Word::ONES);
        }
        self.default_directory = directory;
        Ok(Return::Skip)
    }

    fn device_path(&mut self, call: &mut Call, subject: Word, block: Block) -> Outcome {
        let channel = self.channel_named_by(subject);
        let (name, flags, directory) =
            match (self.device_named_by(subject), channel.and_then(|c| c.path.as_ref())) {
                (Some(Device::Disk(_)), Some(path)) => (STRUCTURE, 0, path.directory.clone()),
                (Some(Device::Disk(Some(ppn))), _) => (
                    channel.map_or(Sixbit(subject), |c| c.name),
                    SYSTEM_SEARCH_LIST | IMPLIES_DIRECTORY,
                    Directory::top(ppn),
                ),
                (Some(Device::Disk(None) | Device::Null), _) => {
                    let name = channel.map_or(Sixbit(subject), |c| c.name);
                    (
                        name,
                        if name == STRUCTURE { 0 } else { JOB_SEARCH_LIST },
                        self.default_directory.clone(),
                    )
                }
                _ => return call.fail(0),
            };
        let header = [name.0, Word::new(flags | NO_SCANNING)];
        block.fill(call.machine, header.into_iter().chain(directory.words()));
        Ok(Return::Skip)
    }
}
