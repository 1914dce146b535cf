//! Telling the time, and letting it pass.

use std::time::{Duration, Instant};

use pdp36_core::{Machine, Reply, Word};

use super::interrupts::Source;
use super::{Call, Outcome, Return, identity, terminal_failure};
use crate::Job;
use crate::clock::{Clock, Moment, TICKS_PER_SECOND};
use crate::terminal::{SLEEP_BEFORE_GIVING_UP, Unit};
use crate::words::{bit, has};

const TICK: Duration = Duration::from_micros(1_000_000 / TICKS_PER_SECOND);

impl Job {
    pub(super) fn now(&mut self, machine: &Machine) -> Moment {
        self.idleness.note_clock_reading();
        self.clock.now(machine.steps())
    }

    pub(super) fn tell_time(&mut self, call: &mut Call, form: fn(Moment) -> u64) -> Outcome {
        let now = self.now(call.machine);
        call.answer(Word::new(form(now)))
    }

    /// In milliseconds, or with the sign bit in units of ten microseconds.
    pub(super) fn run_time(&mut self, call: &mut Call) -> Outcome {
        self.idleness.note_clock_reading();
        let time = Clock::run_time(call.machine.steps());
        let is_precise = call.argument().is_negative() && !has(call.argument(), bit(1));
        call.answer(Word::new(
            if is_precise { time.as_micros() / 10 } else { time.as_millis() } as u64
        ))
    }

    /// The monitor keeps the time in twelve bits of ticks, so a sleep is at most 68 seconds.
    pub(super) fn sleep(&mut self, call: &mut Call) -> Outcome {
        let ticks = (call.argument().bits() * TICKS_PER_SECOND).clamp(1, 0o7777);
        self.rest(call.machine, None, Some(Duration::from_secs(ticks) / TICKS_PER_SECOND as u32))?;
        Ok(Return::Plain)
    }

    pub(super) fn hibernate(&mut self, call: &mut Call) -> Outcome {
        const IN_SECONDS: u64 = bit(1);
        const WAKE_ON_LINE: u64 = bit(13);
        const WAKE_ON_CHARACTER: u64 = bit(14);

        let argument = call.argument();
        let unit = if has(argument, IN_SECONDS) { 1000 } else { 1 };
        let length = Duration::from_millis(u64::from(argument.right().bits()) * unit);
        let length = (!length.is_zero()).then_some(length.max(TICK));
        if std::mem::take(&mut self.is_wake_pending) {
            return Ok(Return::Skip);
        }
        let units = [(WAKE_ON_CHARACTER, Unit::Character), (WAKE_ON_LINE, Unit::Line)];
        let unit = units.into_iter().find(|&(bit, _)| has(argument, bit)).map(|(_, unit)| unit);
        self.rest(call.machine, unit, length).and(Ok(Return::Skip))
    }

    /// Waits for a `unit` of input, for `length` or for an interrupt, whichever comes first.
    fn rest(
        &mut self,
        machine: &Machine,
        unit: Option<Unit>,
        length: Option<Duration>,
    ) -> Result<(), Reply> {
        self.terminal.note_sleep();
        let awaited = self.input_awaited().map(|(_, unit)| unit);
        let length = length.into_iter().chain(self.time_to_interrupt(machine)).min();
        // A long sleep that input would interrupt is how some programs wait for a key.
        let is_for_key = awaited.is_some() && length >= Some(SLEEP_BEFORE_GIVING_UP);
        let length = length.filter(|_| !(is_for_key && self.terminal.has_ended()));
        match (unit.or(awaited), length) {
            (Some(unit), Some(length)) => self.doze(machine, unit, length),
            (Some(unit), None) => self.wait_until_ready(unit),
            (None, Some(length)) => self.pass_time(machine, length),
            (None, None) => {
                super::fault("HIBER with no time limit: no other job is here to wake this one")
            }
        }
    }

    pub(super) fn wake(&mut self, call: &mut Call) -> Outcome {
        let is_ours = identity::is_this_job(call.argument());
        if is_ours {
            self.is_wake_pending = true;
            self.interrupts.raise(Source::WAKE);
        }
        Ok(Return::skip_if(is_ours))
    }

    /// Sleeps until there is input, or for `length`.
    fn doze(&mut self, machine: &Machine, unit: Unit, length: Duration) -> Result<(), Reply> {
        let began = Instant::now();
        if self.poll_input(machine, unit)? {
            return Ok(());
        }
        if self.terminal.has_ended() {
            return self.pass_time(machine, length);
        }
        let is_woken = self.terminal.wait_for(unit, Some(length)).map_err(terminal_failure)?;
        self.clock.note_sleep(if is_woken { began.elapsed() } else { length });
        Ok(())
    }

    /// A fixed clock is simply moved on, unless somebody is watching.
    fn pass_time(&mut self, machine: &Machine, length: Duration) -> Result<(), Reply> {
        self.terminal.flush().map_err(terminal_failure)?;
        let began = Instant::now();
        while began.elapsed() < length && (!self.clock.is_fixed() || self.terminal.is_live()) {
            if machine.is_interrupted() {
                return Err(Reply::Interrupted);
            }
            std::thread::sleep(length.saturating_sub(began.elapsed()).min(TICK));
        }
        self.clock.note_sleep(length);
        self.idleness.note_sleep(length);
        Ok(())
    }
}
