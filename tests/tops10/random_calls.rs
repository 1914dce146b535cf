//! Calls with senseless arguments must never panic.

use pdp36_core::{Address, Image, Machine, Monitor, Stop, Word, isa};
use pdp36_tops10::{Job, Settings};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::program::sixbit;
use crate::support::Scratch;

/// Every argument points into this much of memory, so that blocks overlap and lead to each other.
const ARENA: u64 = 0o40;
const CALL: Address = Address::new(0o1000);
const FIRST_CALL_OPCODE: u64 = 0o040;
const CALLI: u64 = 0o047;

fn half() -> impl Strategy<Value = u64> {
    prop_oneof![3 => Just(0), 8 => 0..ARENA, 2 => 0o777770..=0o777777u64, 1 => 0..=0o777777u64]
}

fn argument() -> impl Strategy<Value = u64> {
    let names = ["DSK", "TTY", "SYS", "NUL", "A", "SFD"].map(sixbit).to_vec();
    let halves = (half(), half()).prop_map(|(left, right)| left << 18 | right);
    prop_oneof![4 => halves, 1 => prop::sample::select(names)]
}

/// A call on AC or channel 0 or 1. TTCALLs have their function there instead.
fn call() -> impl Strategy<Value = u64> {
    let words = isa::names().map(|(_, word)| word.bits());
    let calls: Vec<u64> =
        words.filter(|word| (FIRST_CALL_OPCODE..0o100).contains(&(word >> 27))).collect();
    let (by_number, others) = calls.into_iter().partition::<Vec<_>, _>(|word| word >> 27 == CALLI);
    let with_address = (prop::sample::select(others), 0..ARENA).prop_map(|(word, e)| word | e);
    (prop_oneof![prop::sample::select(by_number), with_address], 0..2u64)
        .prop_map(|(word, ac)| word | ac << 23)
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(36),
        cases: 100,
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn no_call_panics_or_changes_a_system_file(
        arena in prop::collection::vec(argument(), ARENA as usize),
        calls in prop::collection::vec((call(), argument()), 100),
    ) {
        let scratch = Scratch::new();
        scratch.write("user/a", "mine\n").write("sys/a", "theirs\n");
        let mut settings = Settings::default();
        settings.folder = scratch.path("user");
        settings.system_folders = vec![scratch.path("sys")];
        settings.clock = "1985-03-01".parse().ok();
        settings.trace = Some(Box::new(std::io::sink()));
        let keyboard = Vec::from("a line\n");
        let mut job = Job::new(settings, Box::new(keyboard), Box::new(std::io::sink()));
        let mut machine = Machine::new();
        job.start(&mut machine, &Image::default(), "none".as_ref());

        // Channel 0 starts with a file open for update, and channel 1 with the terminal.
        let (open, lookup, enter) = (0o050 << 27, 0o076 << 27, 0o077 << 27);
        let blocks = [0, sixbit("DSK"), 0o20_000030, 0, sixbit("TTY"), 0o24_000034, sixbit("A")];
        machine.load(Address::new(0o100), blocks.map(Word::new));
        machine.load(Address::ZERO, arena.into_iter().map(Word::new));
        let opening = [open | 0o100, open | 1 << 23 | 0o103, lookup | 0o106, enter | 0o106];
        for (call, argument) in opening.map(|call| (call, 0)).into_iter().chain(calls) {
            machine.load(Address::ZERO, [Word::new(argument); 2]);
            machine.write(CALL, Word::new(call));
            machine.set_pc(CALL);
            let stop = machine.run(1);
            prop_assert!(matches!(stop, Stop::MonitorCall(_)));
            job.serve(&mut machine, stop);
        }
        job.finish();
        prop_assert_eq!(scratch.text("sys/a"), "theirs\n");
    }
}
