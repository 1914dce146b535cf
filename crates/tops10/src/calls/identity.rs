//! Who the job is: the only one on its system, logged in at the only terminal.

use pdp36_core::Word;

use super::{Call, Outcome, Return};
use crate::Job;
use crate::device::TERMINAL_INDEX;
use crate::sixbit::Sixbit;
use crate::words::{Block, bit, xwd};

pub const JOB: Word = Word::new(1);

/// Calls take -1 for the caller's own job.
pub fn is_this_job(job: Word) -> bool {
    job == JOB || job == Word::ONES
}

impl Job {
    pub(super) fn set_name(&mut self, call: &mut Call) -> Outcome {
        self.origin.program_name = Sixbit(call.argument());
        Ok(Return::Plain)
    }
}

pub fn job_status(call: &mut Call) -> Outcome {
    const ASSIGNED_LOGGED_IN_AND_RUNNING: u64 = bit(0) | bit(1) | bit(6);
    if call.argument().negated() != JOB {
        return call.fail(0);
    }
    call.succeed(Word::new(ASSIGNED_LOGGED_IN_AND_RUNNING) | JOB)
}

pub fn controlling_job(call: &mut Call) -> Outcome {
    const NONE: Word = Word::ONES;
    if is_this_job(call.argument()) { call.succeed(NONE) } else { Ok(Return::Plain) }
}

pub fn terminal_number(call: &mut Call) -> Outcome {
    if is_this_job(call.argument()) { call.succeed(xwd(0, TERMINAL_INDEX)) } else { call.fail(0) }
}

/// CHKACC says whether a protection code lets one user do something to another's file.
pub fn check_access(call: &mut Call) -> Outcome {
    // Kinds of access are numbered from the most trusted, as the digits of a protection are.
    const CHANGE_PROTECTION: u32 = 0;
    const EXECUTE: u32 = 6;
    const CREATE: u32 = 7;
    const LIST_DIRECTORY: u32 = 0o10;
    /// What an owner's digit stands for. Nobody is shut out of their own file.
    const OWNERS_ACCESS: [u32; 8] = [0, 1, 2, 5, 0, 2, 5, 5];

    let block = Block::new(call.argument().right(), 3);
    let [request, owner, user] = [0, 1, 2].map(|index| block.get(call.machine, index));
    let place = if owner == user {
        6
    } else if owner.left() == user.left() {
        3
    } else {
        0
    };
    let [file, directory] = [place, place + 9].map(|place| request.right().bits() >> place & 7);
    let is_allowed = match request.left().bits() {
        CHANGE_PROTECTION if owner == user => true,
        kind @ ..=EXECUTE if owner == user => kind >= OWNERS_ACCESS[file as usize],
        kind @ ..=EXECUTE => kind >= file,
        CREATE => directory & 2 != 0,
        LIST_DIRECTORY => directory & 1 != 0,
        _ => return Ok(Return::Plain),
    };
    call.succeed(if is_allowed { Word::ZERO } else { Word::ONES })
}
