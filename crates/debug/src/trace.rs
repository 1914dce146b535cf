//! A line for each instruction that a command runs.

use std::io::Write;

use pdp36_core::{Machine, Observer, Stop, Store, Symbols};

use crate::sentry::Sentry;
use crate::timeline::Driver;
use crate::view::listing::instruction_line;
use crate::view::stop::changes;

/// A sentry's run, a step at a time.
pub struct Tracer<'a, 'b> {
    pub sentry: &'a mut Sentry<'b>,
    pub symbols: &'a Symbols,
    pub out: &'a mut dyn Write,
}

impl Driver for Tracer<'_, '_> {
    fn run(&mut self, machine: &mut Machine, budget: u64) -> Stop {
        for _ in 0..budget {
            let (pc, flags, word) = (machine.pc(), machine.flags(), machine.read(machine.pc()));
            if self.sentry.before_step(machine, word.into()).is_break() {
                return Stop::Breakpoint;
            }
            let (stop, stores) = machine.step_traced();
            if let Some(unfinished @ (Stop::Interrupted | Stop::Endless)) = stop {
                return unfinished;
            }
            stores.iter().for_each(|&store| self.sentry.on_store(store));
            let changes = changes(&Store::net(&stores), flags, machine.flags(), self.symbols);
            let instruction = instruction_line(pc, word, self.symbols);
            let line = format!("{instruction:<52} {}", changes.join(", "));
            // A trace that has lost its reader is no reason to stop debugging.
            let _ = self.out.write_all(format!("{}\n", line.trim_end()).as_bytes());
            if let Some(stop) = stop {
                return stop;
            }
        }
        Stop::StepLimit
    }

    fn on_monitor_store(&mut self, store: Store) {
        self.sentry.on_store(store);
    }
}
