//! `--trace`: each instruction, with what it changed.

use std::fmt::Write as _;
use std::io::{self, Write};

use pdp36_core::isa::disassemble;
use pdp36_core::{Flags, Image, Machine, Monitor, Reply, Stop, Store};

use crate::engine::Engine;

/// A BLT can change all of memory.
const MOST_CELLS_SHOWN: usize = 8;

/// The interpreter, with a line on standard error for each step.
pub struct Tracer<'a> {
    pub image: &'a Image,
    /// Whether the reader of the trace has gone away.
    closed: bool,
}

impl<'a> Tracer<'a> {
    pub fn new(image: &'a Image) -> Self {
        Self { image, closed: false }
    }

    fn print(&mut self, instruction: &str, changes: &str) {
        let line = format!("{instruction:<52}{changes}");
        self.closed |= io::stderr().write_all(format!("{}\n", line.trim_end()).as_bytes()).is_err();
    }
}

impl Engine for Tracer<'_> {
    fn run(&mut self, machine: &mut Machine, budget: u64) -> Stop {
        for _ in 0..budget {
            if self.closed {
                return Stop::Breakpoint;
            }
            let (pc, flags, word) = (machine.pc(), machine.flags(), machine.read(machine.pc()));
            let (stop, stores) = machine.step_traced();
            if let Some(unfinished @ (Stop::Interrupted | Stop::Endless)) = stop {
                return unfinished;
            }
            let symbols = &self.image.symbols;
            let mut instruction = format!("{pc}/ {word}  ");
            if !symbols.is_empty() {
                let _ = write!(instruction, "{:<10}", symbols.locate(pc).unwrap_or_default());
            }
            instruction += &disassemble(word, symbols);
            let mut changes = changes(&stores, flags, machine.flags());
            if let Some(line) = self.image.source.get(&pc) {
                let _ =
                    write!(changes, " ; {}: {}", line.number, line.text.trim().replace('\t', " "));
            }
            self.print(&instruction, &changes);
            if let Some(stop) = stop {
                return stop;
            }
        }
        Stop::StepLimit
    }

    fn serve(&mut self, machine: &mut Machine, monitor: &mut dyn Monitor, stop: Stop) -> Reply {
        let flags = machine.flags();
        let (reply, stores) = machine.record(|machine| monitor.serve(machine, stop));
        let changes = changes(&stores, flags, machine.flags());
        if !changes.is_empty() {
            self.print("        (the monitor)", &changes);
        }
        reply
    }
}

fn changes(stores: &[Store], old_flags: Flags, flags: Flags) -> String {
    let cells = Store::net(stores);
    let mut text = String::new();
    for cell in cells.iter().take(MOST_CELLS_SHOWN) {
        let _ = write!(text, " {:o}={}", cell.address, cell.new);
    }
    if cells.len() > MOST_CELLS_SHOWN {
        let _ = write!(text, " and {} more", cells.len() - MOST_CELLS_SHOWN);
    }
    for (sign, changed) in [('+', flags.without(old_flags)), ('-', old_flags.without(flags))] {
        text.extend(changed.names().map(|name| format!(" {sign}{name}")));
    }
    text
}
