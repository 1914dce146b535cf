//! Chains of indirect words, XCTs and LUUOs: the long ones end, and the circular ones are told.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use pdp36_core::{Ac, Address, Machine, Stop, Word, word};

const START: Address = Address::new(0o100);

fn machine(cells: &[(u32, &str)]) -> Machine {
    let mut machine = Machine::new();
    for (address, text) in cells {
        let instruction: pdp36_core::Instruction = text.parse().unwrap();
        machine.write(Address::new(*address), instruction.word());
    }
    machine.set_pc(START);
    machine
}

/// From 101 on, each word is `link` with the next word's address, and the last is `end`.
fn through_all_of_memory(first: &str, link: Word, end: Word) -> Machine {
    let mut machine = machine(&[(0o100, first)]);
    let links = (0o102..=0o777777).map(|next| link.with_right(Address::new(next)));
    machine.load(START.next(), links.chain([end]));
    machine
}

#[test]
fn the_longest_chains_end_in_one_step() {
    let indirect = through_all_of_memory("MOVEI 1,@101", word!(0o000020_000000), word!(5));
    let executes = through_all_of_memory("XCT 101", word!(0o256000_000000), word!(0o201040_000005));
    for mut machine in [indirect, executes] {
        assert_eq!(machine.step(), None);
        assert_eq!((machine.ac(Ac::new(1)), machine.pc()), (word!(5), START.next()));
        assert_eq!(machine.steps(), 1);
    }
}

#[test]
fn a_circular_chain_stops_and_changes_nothing() {
    let circles: [&[(u32, &str)]; 5] = [
        &[(0o100, "MOVEI 0,@100")],
        &[(0o100, "XCT 101"), (0o101, "XCT 100")],
        &[(0o100, "XCT @100")],
        &[(0o100, "1000,,5"), (0o41, "2000,,6")],
        &[(0o100, "ILDB 1,101"), (0o101, "440720,,102"), (0o102, "20,,102")],
    ];
    for cells in circles {
        let mut machine = machine(cells);
        assert_eq!(machine.run(10), Stop::Endless, "{cells:?}");
        assert_eq!(machine, self::machine(cells));
    }
}

#[test]
fn an_interrupted_run_can_go_on() {
    let (mut machine, flag) = (machine(&[(0o100, "AOJA 1,100")]), Arc::new(AtomicBool::new(true)));
    machine.set_interrupt(flag.clone());
    assert_eq!(machine.run(u64::MAX), Stop::Interrupted);
    flag.store(false, Ordering::Relaxed);
    assert_eq!(machine.run(7), Stop::StepLimit);
    assert_eq!(machine.ac(Ac::new(1)), word!(7));
}
