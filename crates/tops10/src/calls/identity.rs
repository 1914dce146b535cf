//! Who the job is: the only one on its system, logged in at the only terminal.

use pdp36_core::Word;

use super::{Call, Outcome, Return};
use crate::Job;
use crate::device::TERMINAL_INDEX;
use crate::sixbit::Sixbit;
use crate::words::{bit, xwd};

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
