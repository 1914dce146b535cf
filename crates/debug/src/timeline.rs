//! A run that can be moved through in both directions.
//!
//! A moment is a count of steps. Before the frontier, moving is replay and the host hears nothing
//! of it. At the frontier the program runs live and is recorded.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use pdp36_core::{Machine, Reply, Stop, Store};

use crate::Host;
use crate::history::{Author, Change, History, Registers, SLICE_STEPS};

/// How much of what the program types is kept.
const MOST_OUTPUT_BYTES: usize = 32 << 20;

/// Why a program cannot go on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct End {
    /// Why the machine stopped.
    pub stop: Stop,
    /// What the monitor made of that.
    pub reply: Reply,
}

impl End {
    /// Whether the instruction at the PC is the last one run, and not the next.
    pub(crate) fn has_run_instruction(&self) -> bool {
        !matches!(self.stop, Stop::StepLimit | Stop::Endless)
    }
}

/// Executes instructions for a [`Timeline`], and may watch them.
pub trait Driver {
    /// As [`Machine::run`].
    fn run(&mut self, machine: &mut Machine, budget: u64) -> Stop;

    fn on_monitor_store(&mut self, _store: Store) {}
}

/// Watches nothing.
impl Driver for () {
    fn run(&mut self, machine: &mut Machine, budget: u64) -> Stop {
        machine.run(budget)
    }
}

/// Why a move forward is over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    /// It went as far as it was asked to, or as far as the program goes.
    Arrived,
    /// The driver stopped it.
    Caught,
    Interrupted,
}

pub struct Timeline {
    machine: Machine,
    host: Box<dyn Host>,
    history: History,
    /// The furthest step that has been run.
    frontier: u64,
    /// Why the program goes no further than that.
    end: Option<End>,
    /// Whether the last live step was a monitor call that gave up without changing anything.
    is_call_void: bool,
    /// The step at which the host last carried out a call.
    last_served: u64,
    output: Vec<u8>,
    interrupt: Arc<AtomicBool>,
    pub step_limit: u64,
}

impl Timeline {
    pub fn new(machine: Machine, host: Box<dyn Host>, history_bytes: usize) -> Self {
        Self {
            history: History::new(&machine, history_bytes),
            frontier: machine.steps(),
            machine,
            host,
            end: None,
            is_call_void: false,
            last_served: 0,
            output: Vec::new(),
            interrupt: Arc::default(),
            step_limit: u64::MAX,
        }
    }

    /// Begins again with another machine and host, under the same limits.
    pub fn restart(&mut self, machine: Machine, host: Box<dyn Host>, history_bytes: usize) {
        let interrupt = Arc::clone(&self.interrupt);
        *self = Self { step_limit: self.step_limit, ..Self::new(machine, host, history_bytes) };
        self.set_interrupt(interrupt);
    }

    pub fn set_interrupt(&mut self, flag: Arc<AtomicBool>) {
        self.machine.set_interrupt(Arc::clone(&flag));
        self.interrupt = flag;
    }

    pub fn clear_interrupt(&self) {
        self.interrupt.store(false, Ordering::Relaxed);
    }

    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    pub fn now(&self) -> u64 {
        self.machine.steps()
    }

    pub fn frontier(&self) -> u64 {
        self.frontier
    }

    /// Whether the host has done things that, at this moment, the program has yet to ask for.
    pub fn is_host_ahead(&self) -> bool {
        self.last_served > self.now()
    }

    /// What the program has typed up to now.
    pub fn output(&self) -> &[u8] {
        &self.output[..self.history.typed()]
    }

    /// Why the program cannot go on from here, if it cannot.
    pub fn end(&self) -> Option<End> {
        let limit = End { stop: Stop::StepLimit, reply: Reply::Declined };
        let end = self.end.clone().filter(|_| self.now() == self.frontier);
        end.or((self.now() >= self.step_limit).then_some(limit))
    }

    /// Goes forward by up to `count` steps.
    pub fn forward(&mut self, count: u64, driver: &mut impl Driver) -> Pause {
        let target = self.now().saturating_add(count).min(self.step_limit);
        match self.replay(target.min(self.frontier), driver) {
            Pause::Arrived => self.run_live(target, driver),
            pause => pause,
        }
    }

    /// Goes to the recorded step nearest to `step`. Ctrl-C does not cut this short.
    pub fn seek(&mut self, step: u64) {
        let step = step.clamp(self.history.oldest(), self.frontier);
        if !(self.history.checkpoint(step)..=step).contains(&self.now()) {
            self.history.restore(step, &mut self.machine);
        }
        self.machine.set_interrupt(Arc::default());
        self.replay(step, &mut ());
        self.machine.set_interrupt(Arc::clone(&self.interrupt));
    }

    /// Goes to the recorded `step`, and gives the machine as it was one step before, if history
    /// reaches that far.
    pub fn seek_with_previous(&mut self, step: u64) -> Option<Machine> {
        let previous = (step > self.history.oldest()).then(|| {
            self.seek(step - 1);
            self.machine.clone()
        });
        self.seek(step);
        previous
    }

    /// Changes the machine on the user's behalf. The recorded future no longer follows, so it goes.
    pub fn edit(&mut self, change: impl FnOnce(&mut Machine)) {
        let place = |machine: &Machine| (machine.pc(), machine.read(machine.pc()));
        let (old_place, old_registers) = (place(&self.machine), Registers::of(&self.machine));
        let old_end = self.end();
        self.drop_future();
        let ((), stores) = self.machine.record(change);
        let change = Change { author: Author::User, old_registers, stores: &stores, typed: 0 };
        self.history.record(&change, &self.machine);
        self.history.note_progress(&self.machine);
        // Any change might cure a fault, but only another instruction gets past a HALT or an EXIT.
        let is_finished = |end: &End| end.stop == Stop::Halt || end.reply == Reply::Exit;
        self.end = old_end.filter(|end| is_finished(end) && place(&self.machine) == old_place);
    }

    /// Lets a program that ran out of input ask for it again.
    pub fn expect_input(&mut self) {
        if self.end.take_if(|end| end.reply == Reply::EndOfInput).is_some() {
            let now = self.now();
            self.uncount_void_call();
            self.seek(now);
        }
    }

    /// A call that will be made again should count as one step, not two.
    fn uncount_void_call(&mut self) {
        if self.is_call_void {
            self.seek(self.frontier - 1);
            self.drop_future();
        }
    }

    fn drop_future(&mut self) {
        self.history.drop_future();
        self.output.truncate(self.history.typed());
        self.last_served = self.last_served.min(self.now());
        (self.frontier, self.end, self.is_call_void) = (self.now(), None, false);
    }

    fn replay(&mut self, target: u64, driver: &mut impl Driver) -> Pause {
        loop {
            let due = self.history.catch_up(&mut self.machine, |s| driver.on_monitor_store(s));
            let budget = due.min(target).saturating_sub(self.now());
            if budget == 0 {
                return Pause::Arrived;
            }
            // What followed any other stop is in the journal.
            match driver.run(&mut self.machine, budget) {
                Stop::Breakpoint => return Pause::Caught,
                Stop::Interrupted => return Pause::Interrupted,
                Stop::Endless => unreachable!("a recorded step finished the first time"),
                _ => {}
            }
        }
    }

    fn run_live(&mut self, target: u64, driver: &mut impl Driver) -> Pause {
        while self.now() < target && self.end.is_none() {
            let budget = (target - self.now()).min(SLICE_STEPS - self.now() % SLICE_STEPS);
            let stop = driver.run(&mut self.machine, budget);
            self.frontier = self.now();
            let reply = match stop {
                Stop::Breakpoint => return Pause::Caught,
                Stop::Interrupted => return Pause::Interrupted,
                Stop::MonitorCall(_) | Stop::Fault(_) => self.serve(stop, driver),
                Stop::StepLimit => Reply::Resume,
                _ => Reply::Declined,
            };
            self.history.note_progress(&self.machine);
            match reply {
                Reply::Resume => {}
                Reply::Interrupted => {
                    self.uncount_void_call();
                    return Pause::Interrupted;
                }
                reply => self.end = Some(End { stop, reply }),
            }
        }
        Pause::Arrived
    }

    fn serve(&mut self, stop: Stop, driver: &mut impl Driver) -> Reply {
        let (old_registers, old_length) = (Registers::of(&self.machine), self.output.len());
        let (reply, stores) = self.machine.record(|machine| self.host.serve(machine, stop));
        self.host.drain_output(&mut self.output);
        self.output.truncate(MOST_OUTPUT_BYTES);
        let typed = self.output.len() - old_length;
        let change = Change { author: Author::Monitor, old_registers, stores: &stores, typed };
        self.history.record(&change, &self.machine);
        self.is_call_void = stores.is_empty() && typed == 0;
        if reply == Reply::Resume {
            self.last_served = self.now();
        }
        stores.into_iter().for_each(|store| driver.on_monitor_store(store));
        reply
    }
}

#[cfg(test)]
mod tests {
    use pdp36_core::isa::parse_word;
    use pdp36_core::{Address, Symbols};

    use super::*;
    use crate::NoHost;

    #[test]
    fn a_full_history_drops_its_oldest_steps_and_keeps_the_rest_exact() {
        const MOST_BYTES: usize = 7 << 20;
        const STEPS: u64 = 9_000_000;
        let mut machine = Machine::new();
        let touches_every_page =
            ["ADDI 1,777", "MOVEI 2,(1)", "CAIL 2,2000", "AOS (2)", "JRST 100"];
        let word = |text| parse_word(text, &Symbols::default(), Address::ZERO).unwrap();
        machine.load(Address::new(0o100), touches_every_page.map(word));
        machine.set_pc(Address::new(0o100));

        let mut timeline = Timeline::new(machine.clone(), Box::new(NoHost), MOST_BYTES);
        timeline.forward(STEPS, &mut ());
        assert!(timeline.history().bytes() <= MOST_BYTES);
        timeline.seek(0);
        let oldest = timeline.now();
        assert!((1..STEPS).contains(&oldest), "{oldest}");
        machine.run(oldest);
        assert_eq!(timeline.machine(), &machine);
        timeline.seek(STEPS - 1);
        machine.run(STEPS - 1 - oldest);
        assert_eq!(timeline.machine(), &machine);
    }
}
