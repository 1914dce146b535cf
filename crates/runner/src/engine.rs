//! The choice of what executes instructions.

use pdp36_core::{Machine, Monitor, Reply, Stop, Store};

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
}

struct Interpreter;

impl Engine for Interpreter {
    fn run(&mut self, machine: &mut Machine, budget: u64) -> Stop {
        machine.run(budget)
    }
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum EngineChoice {
    /// Whatever is fastest
    #[default]
    Auto,
    /// The interpreter
    Interp,
}

impl EngineChoice {
    pub fn start(self) -> Box<dyn Engine> {
        Box::new(Interpreter)
    }
}
