//! Telling a program that only waits for a key from one that glances at the keyboard as it works.
//!
//! The first must not keep a processor busy, nor wait for ever on input that has ended. The second
//! must be neither slowed nor stopped.

use std::time::Duration;

use pdp36_core::{Address, Machine, Word};

/// Polls that are fewer instructions apart than this leave no room for real work.
const TIGHT_LOOP: u64 = 100;
/// Copying memory is not worth it for fewer polls than this.
const POLLS_BEFORE_COMPARING: u64 = 64;
const TIGHT_POLLS_BEFORE_RESTING: u64 = 100_000;
const POLLS_BETWEEN_RESTS: u64 = 512;
const TIGHT_POLLS_BEFORE_GIVING_UP: u64 = 2_000_000;
pub const SLEEP_BEFORE_GIVING_UP: Duration = Duration::from_secs(3);

/// What to make of a poll that found nothing.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Working,
    /// It is probably waiting, so the host may rest.
    Restless,
    /// Only input will move it on.
    Waiting,
}

/// The record of empty polls since the program last did any input or output.
#[derive(Default)]
pub struct Idleness {
    polls: u64,
    tight_polls: u64,
    last_step: u64,
    slept: Duration,
    /// The machine at an earlier poll. If it ever comes back to this, it is in an endless loop.
    earlier: Option<(Address, Vec<Word>)>,
    looping: bool,
}

impl Idleness {
    pub fn note_activity(&mut self) {
        *self = Self::default();
    }

    /// A loop that watches the clock can end by itself.
    pub fn note_clock_reading(&mut self) {
        (self.earlier, self.looping) = (None, false);
    }

    pub fn note_sleep(&mut self, length: Duration) {
        if self.polls > 0 {
            self.slept = self.slept.saturating_add(length);
        }
    }

    pub fn note_empty_poll(&mut self, machine: &Machine) -> Verdict {
        let is_tight = machine.steps().wrapping_sub(self.last_step) < TIGHT_LOOP;
        self.last_step = machine.steps();
        self.polls += 1;
        self.tight_polls = if is_tight { self.tight_polls + 1 } else { 0 };
        self.look_for_loop(machine);

        let may_rest = self.polls.is_multiple_of(POLLS_BETWEEN_RESTS);
        if self.looping
            || self.slept >= SLEEP_BEFORE_GIVING_UP
            || may_rest && self.tight_polls >= TIGHT_POLLS_BEFORE_GIVING_UP
        {
            Verdict::Waiting
        } else if may_rest && self.tight_polls >= TIGHT_POLLS_BEFORE_RESTING {
            Verdict::Restless
        } else {
            Verdict::Working
        }
    }

    /// Remembers the machine at ever longer intervals, and compares at the next poll from there.
    fn look_for_loop(&mut self, machine: &Machine) {
        if let Some((_, memory)) = self.earlier.take_if(|(pc, _)| *pc == machine.pc()) {
            self.looping = memory == machine.memory();
        } else if self.polls.is_power_of_two()
            && (self.polls >= POLLS_BEFORE_COMPARING || !self.slept.is_zero())
        {
            self.earlier = Some((machine.pc(), machine.memory().to_vec()));
        }
    }
}
