//! What holds for any word, and for any contents of memory.

use fastrand::Rng;
use pdp36_core::isa::{disassemble, names, parse_word};
use pdp36_core::{Address, Flags, MEMORY_WORDS, Machine, ShiftRule, Stop, Symbols, Word};

#[test]
fn random_memory_runs_without_a_panic_and_within_its_budget() {
    for seed in 0..8 {
        let (mut rng, mut machine) = (Rng::with_seed(seed), Machine::new());
        machine.load(Address::ZERO, (0..MEMORY_WORDS).map(|_| Word::new(rng.u64(..))));
        machine.set_shifts(if rng.bool() { ShiftRule::Dec } else { ShiftRule::Mod36 });
        machine.set_overflow_traps(rng.bool());
        for _ in 0..3000 {
            machine.set_pc(Address::new(rng.u32(..)));
            let before = machine.steps();
            let stop = machine.run(20);
            let steps = machine.steps() - before;
            assert!(steps == 20 || (steps < 20 && stop != Stop::StepLimit), "seed {seed}");
            assert!(machine.flags().intersects(Flags::USER), "seed {seed}");
        }
        assert!(machine.memory().iter().all(|word| word.bits() >> 36 == 0), "seed {seed}");
    }
}

#[test]
fn a_disassembled_word_reads_back_the_same() {
    let (mut rng, symbols) = (Rng::with_seed(36), Symbols::default());
    let mut words: Vec<Word> = names().map(|(_, word)| word).collect();
    for opcode_and_ac in 0..1 << 13 {
        let rests = [0, rng.u64(..0o200), rng.u64(..1 << 18), rng.u64(..1 << 23), 0o777777];
        words.extend(rests.map(|rest| Word::new(opcode_and_ac << 23 | rest)));
    }
    for word in words {
        let text = disassemble(word, &symbols);
        assert_eq!(parse_word(&text, &symbols, Address::ZERO).ok(), Some(word), "{text}");
    }
}

#[test]
fn a_word_reads_back_even_where_its_name_is_also_a_label() {
    for (name, word) in names() {
        let mut symbols = Symbols::default();
        symbols.define_label(name, Address::new(0o4321));
        let text = disassemble(word, &symbols);
        assert_eq!(parse_word(&text, &symbols, Address::ZERO).ok(), Some(word), "{text}");
    }
}
