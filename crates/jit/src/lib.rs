//! Translates a PDP-10 program's hot code into the host's own, with no visible change but speed.
//!
//! ```
//! use pdp36_core::{Ac, Address, Machine, Stop, word};
//! use pdp36_jit::{Jit, Policy};
//!
//! let mut machine = Machine::new();
//! machine.load(Address::new(0o1000), [word!(0o344040_001000)]); // AOJA 1,.
//! machine.set_pc(Address::new(0o1000));
//! assert_eq!(Jit::new(Policy::Hot).run(&mut machine, 5_000_000), Stop::StepLimit);
//! assert_eq!(machine.ac(Ac::new(1)), word!(5_000_000));
//! ```
//!
//! The interpreter runs first and counts (`profile`). From a hot address a `region` of
//! instructions is chosen, written as Cranelift IR (`emit`), compiled (`backend`) and kept
//! (`cache`). Translated code does only the usual case of each instruction. At anything else it
//! leaves *before* that instruction has had any effect, and the interpreter does that one, so
//! faults, traps and monitor calls exist in one place. What the leaving teaches about code that
//! changes is kept (`sites`) for the next translation. The `ledger` decides how much of all
//! this the program can afford.

mod backend;
mod cache;
mod code_memory;
mod doubles;
mod emit;
mod frame;
mod helpers;
mod ledger;
mod profile;
mod region;
mod sites;
mod translator;

use pdp36_core::{Machine, Stop, Store};

use translator::Translator;

/// A program that ends this soon never pays for the translator's tables.
const WARM_UP_STEPS: u64 = 500_000;

/// Which code is translated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Policy {
    /// What runs often enough to repay it.
    Hot,
    /// Everything, before it first runs. This is slow, and meant for testing.
    All,
}

/// What the translator has done so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// How many regions it has translated.
    pub regions: u64,
    /// How many instructions were in them.
    pub instructions: u64,
    /// How many steps ran as translated code.
    pub translated_steps: u64,
}

/// Runs one machine. On a host that cannot run generated code, it interprets.
///
/// It must hear of every change to memory that its own [`run`](Self::run) did not make, through
/// [`note_stores`](Self::note_stores) or [`forget`](Self::forget). Otherwise it may run
/// instructions that have since been overwritten.
pub struct Jit {
    state: State,
}

enum State {
    WarmingUp { policy: Policy, steps_left: u64 },
    Translating(Box<Translator>),
    Unavailable,
}

impl Jit {
    /// A translator that has seen no code yet.
    pub fn new(policy: Policy) -> Self {
        let steps_left = if policy == Policy::Hot { WARM_UP_STEPS } else { 0 };
        Self { state: State::WarmingUp { policy, steps_left } }
    }

    /// As [`Machine::run`], with exactly the same result.
    pub fn run(&mut self, machine: &mut Machine, budget: u64) -> Stop {
        let end = machine.steps().saturating_add(budget);
        loop {
            let (began, left) = (machine.steps(), end - machine.steps());
            let outcome = match &mut self.state {
                State::Unavailable => return machine.run(left),
                State::WarmingUp { policy, steps_left: 0 } => Translator::new(*policy),
                State::WarmingUp { steps_left, .. } => {
                    let stop = machine.run(left.min(*steps_left));
                    *steps_left -= machine.steps() - began;
                    if stop != Stop::StepLimit || machine.steps() == end {
                        return stop;
                    }
                    continue;
                }
                State::Translating(translator) => match translator.run(machine, end) {
                    Ok(stop) => return stop,
                    Err(refusal) => Err(refusal),
                },
            };
            self.state = match outcome {
                Ok(translator) => State::Translating(Box::new(translator)),
                Err(refusal) => {
                    log::warn!("interpreting, since generated code cannot run here: {refusal}");
                    State::Unavailable
                }
            };
        }
    }

    /// Tells it of stores made between runs, as [`Machine::record`] lists them.
    pub fn note_stores(&mut self, stores: &[Store]) {
        if let State::Translating(translator) = &mut self.state {
            translator.note_stores(stores);
        }
    }

    /// Drops every translation, for a machine whose memory may have changed anywhere.
    pub fn forget(&mut self) {
        if let State::Translating(translator) = &mut self.state {
            translator.forget();
        }
    }

    /// As [`Machine::step_traced`], after a [`forget`](Self::forget). Translated code does not
    /// report its stores, so this compares all of memory, and lists only cells that changed.
    pub fn step_traced(&mut self, machine: &mut Machine) -> (Option<Stop>, Vec<Store>) {
        self.forget();
        let before = machine.clone();
        let stop = self.run(machine, 1);
        ((stop != Stop::StepLimit).then_some(stop), machine.changes_since(&before))
    }

    /// What it has done so far.
    pub fn statistics(&self) -> Statistics {
        match &self.state {
            State::Translating(translator) => translator.statistics,
            _ => Statistics::default(),
        }
    }
}
