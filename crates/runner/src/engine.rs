//! The choice of what executes instructions.

use pdp36_core::{Machine, Monitor, Reply, Stop, Store};
#[cfg(feature = "jit")]
use pdp36_jit::{Jit, Policy, Statistics};

use crate::error::print_warning;

/// Executes a machine's instructions.
pub trait Engine {
    /// As [`Machine::run`].
    fn run(&mut self, machine: &mut Machine, budget: u64) -> Stop;

    /// As [`Monitor::serve`]. It comes through here because an engine may need to know what changed.
    fn serve(&mut self, machine: &mut Machine, monitor: &mut dyn Monitor, stop: Stop) -> Reply {
        monitor.serve(machine, stop)
    }

    /// As [`Machine::step_traced`], on a machine that may have been changed in any way.
    fn step_traced(&mut self, machine: &mut Machine) -> (Option<Stop>, Vec<Store>) {
        machine.step_traced()
    }

    /// What it has to add to `--stats`.
    fn summary(&self) -> Option<String> {
        None
    }
}

struct Interpreter;

impl Engine for Interpreter {
    fn run(&mut self, machine: &mut Machine, budget: u64) -> Stop {
        machine.run(budget)
    }
}

#[cfg(feature = "jit")]
impl Engine for Jit {
    fn run(&mut self, machine: &mut Machine, budget: u64) -> Stop {
        Jit::run(self, machine, budget)
    }

    fn serve(&mut self, machine: &mut Machine, monitor: &mut dyn Monitor, stop: Stop) -> Reply {
        let (reply, stores) = machine.record(|machine| monitor.serve(machine, stop));
        self.note_stores(&stores);
        reply
    }

    fn step_traced(&mut self, machine: &mut Machine) -> (Option<Stop>, Vec<Store>) {
        Jit::step_traced(self, machine)
    }

    fn summary(&self) -> Option<String> {
        let Statistics { regions, instructions, translated_steps, .. } = self.statistics();
        (regions > 0).then(|| {
            format!("{translated_steps} of them as translated code ({instructions} words in {regions} regions)")
        })
    }
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum EngineChoice {
    /// Interpret, and translate what is hot
    #[default]
    Auto,
    /// Only interpret
    Interp,
    /// Translate all code before it first runs (for testing)
    Jit,
}

impl EngineChoice {
    pub fn start(self) -> Box<dyn Engine> {
        match self {
            #[cfg(feature = "jit")]
            Self::Auto => Box::new(Jit::new(Policy::Hot)),
            #[cfg(feature = "jit")]
            Self::Jit => Box::new(Jit::new(Policy::All)),
            _ => {
                if self == Self::Jit {
                    print_warning("this pdp36 was built without its translator, so it interprets");
                }
                Box::new(Interpreter)
            }
        }
    }
}
