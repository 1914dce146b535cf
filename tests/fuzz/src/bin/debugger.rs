//! The debugger's commands, on a small loop.

#![no_main]

use pdp36_core::{Address, Image, Machine, word};
use pdp36_debug::{Debugger, NoHost, complete};

const START: Address = Address::new(0o1000);
const MOST_STEPS: u64 = 200;

libfuzzer_sys::fuzz_target!(|commands: &str| {
    let mut machine = Machine::new();
    // LOOP: AOS 1,100   LSH 1,45   JRST LOOP
    machine.load(START, [word!(0o350040_000100), word!(0o242040_000045), word!(0o254000_001000)]);
    machine.set_pc(START);
    let mut image = Image::default();
    image.symbols.define_label("LOOP", START);
    let symbols = image.symbols.clone();
    let mut debugger = Debugger::new(machine, NoHost, image);
    debugger.set_step_limit(MOST_STEPS);
    for line in commands.lines() {
        assert!(line.is_char_boundary(complete(line, &symbols).0));
        debugger.execute(line);
    }
});
