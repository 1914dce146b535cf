//! Rounded arithmetic runs in the host's doubles. These operands are the ones that could show it:
//! long runs of ones and zeros, which bring a result to within a bit of an exact half.

use fastrand::Rng;
use pdp36_core::{Ac, Address, Flags, Instruction, Machine, Word};
use pdp36_jit::{Jit, Policy};

const START: Address = Address::new(0o100);

fn awkward_float(rng: &mut Rng) -> Word {
    let runs = (0..rng.u8(..4)).fold(0, |bits, _| bits ^ ((1 << rng.u8(..=27)) - 1));
    let fraction = if rng.u8(..4) == 0 { rng.u64(..1 << 27) } else { runs };
    let normalised = u64::from(rng.u8(..8) != 0) << 26;
    let exponent = if rng.u8(..8) == 0 { rng.u64(..256) } else { rng.u64(108..148) };
    let word = Word::new(exponent << 27 | normalised | fraction);
    [Word::ZERO, !word, word.negated(), word.negated(), word, word, word, word][rng.usize(..8)]
}

#[test]
fn floating_point_is_exact_to_the_bit() {
    let mut rng = Rng::with_seed(36);
    for text in ["FADR 1,2", "FSBR 1,2", "FMPR 1,2", "FDVR 1,2", "FLTR 1,2", "FSC 1,-37"] {
        let mut expected = Machine::new();
        expected.write(START, text.parse::<Instruction>().unwrap().word());
        let (mut actual, mut jit) = (expected.clone(), Jit::new(Policy::All));
        for _ in 0..100_000 {
            let operands = [awkward_float(&mut rng), awkward_float(&mut rng)];
            for machine in [&mut expected, &mut actual] {
                machine.load(Address::new(1), operands);
                machine.set_flags(Flags::NONE);
                machine.set_pc(START);
            }
            assert_eq!(jit.run(&mut actual, 1), expected.run(1));
            let result = |machine: &Machine| (machine.ac(Ac::new(1)), machine.flags());
            assert_eq!(result(&actual), result(&expected), "{text} on {operands:?}");
        }
        assert!(jit.statistics().translated_steps > 50_000, "{text} was seldom translated");
    }
}
