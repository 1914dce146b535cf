//! TMPCOR: small files that stay in the monitor, by which one program leaves word for the next.

use pdp36_core::{Half, Word};

use super::{Call, Outcome, fault};
use crate::Job;
use crate::sixbit::Sixbit;
use crate::words::Block;

const LARGEST_FILE: usize = 510;
const MOST_FILES: usize = 64;

const FREE_SPACE: u32 = 0;
const READ: u32 = 1;
const READ_AND_DELETE: u32 = 2;
const WRITE: u32 = 3;
const LIST: u32 = 4;
const LIST_AND_DELETE: u32 = 5;

impl Job {
    pub(super) fn tmpcor(&mut self, call: &mut Call) -> Outcome {
        let (function, arguments) = (call.argument().left().bits(), call.argument().right());
        let name = Sixbit::in_left_half(call.machine.read(arguments));
        let buffer = Block::from_iowd(call.machine.read(arguments.next()));
        let files = &mut self.core_files;
        let count = match function {
            FREE_SPACE => Some(LARGEST_FILE),
            READ | READ_AND_DELETE => {
                let file =
                    if function == READ { files.get(&name).cloned() } else { files.remove(&name) };
                file.inspect(|file| buffer.fill(call.machine, file.clone())).map(|file| file.len())
            }
            WRITE => {
                files.remove(&name);
                let fits = buffer.length <= LARGEST_FILE && files.len() < MOST_FILES;
                (fits && !name.is_blank()).then(|| {
                    files.insert(name, buffer.words(call.machine).collect());
                    LARGEST_FILE
                })
            }
            LIST | LIST_AND_DELETE => {
                let entry = |(name, file): (&Sixbit, &Vec<Word>)| {
                    name.0.with_right(Half::new(file.len() as u32))
                };
                buffer.fill(call.machine, files.iter().map(entry));
                Some(if function == LIST { files.len() } else { std::mem::take(files).len() })
            }
            _ => return fault(format!("TMPCOR has no function {function:o}")),
        };
        match count {
            Some(count) => call.succeed(Word::new(count as u64)),
            None => call.fail(LARGEST_FILE as u64),
        }
    }
}
