//! Core's intricate operations, in a form that translated code can call.

use pdp36_core::alu::block::Block;
use pdp36_core::alu::{self, double_float, double_integer, float, integer, long_float};
use pdp36_core::isa::{Arithmetic, Op, Rounding};
use pdp36_core::{Ac, BytePointer, Flags, Instruction, MEMORY_WORDS, Word};

use crate::frame::{MARK_CODE, Scratch};

/// Takes the accumulator and the operand. Gives the result, or a negative number if the
/// operation raises a flag, which is rare enough to leave to the interpreter.
pub type OneWord = extern "C" fn(Word, Word) -> i64;

fn unless_flagged(result: Result<(Word, Flags), Flags>) -> i64 {
    match result {
        Ok((word, Flags::NONE)) => word.bits() as i64,
        _ => -1,
    }
}

/// The function for a single-precision floating-point operation that is not done inline.
pub fn one_word(op: Op) -> Option<OneWord> {
    macro_rules! function {
        (|$ac:tt, $operand:tt| $result:expr) => {{
            extern "C" fn function($ac: Word, $operand: Word) -> i64 {
                unless_flagged($result)
            }
            function as OneWord
        }};
        ($operation:ident) => {
            function!(|a, b| float::compute($operation, Truncate, a, b))
        };
    }
    use Arithmetic::{Add, Divide, Multiply, Subtract};
    use Rounding::{Round, Truncate};
    fn fix(word: Word, rounding: Rounding) -> Result<(Word, Flags), Flags> {
        Ok((float::to_integer(word, rounding)?, Flags::NONE))
    }
    Some(match op {
        Op::Float(Add, Truncate, _) => function!(Add),
        Op::Float(Subtract, Truncate, _) => function!(Subtract),
        Op::Float(Multiply, Truncate, _) => function!(Multiply),
        Op::Float(Divide, Truncate, _) => function!(Divide),
        Op::FloatScale => function!(|ac, e| Ok(float::scale(ac, e.right()))),
        Op::Fix(Round) => function!(|_, operand| fix(operand, Round)),
        Op::Fix(Truncate) => function!(|_, operand| fix(operand, Truncate)),
        _ => return None,
    })
}

/// Does an instruction whose results go only to accumulators, on copies of them, and returns the
/// flags that it raises. Copies that it has no result for stay as they were.
pub extern "C" fn several_words(instruction: Word, scratch: &mut Scratch) -> u64 {
    let [a0, a1, a2, a3, m0, m1] = *scratch;
    let (ac, operand) = ([a0, a1], [m0, m1]);
    let pair = |([high, low], flags): (alu::Pair, Flags)| ([high, low, a2, a3], flags);
    let quotient = |words: Option<_>| words.map(|words| (words, Flags::NONE)).ok_or(alu::NO_DIVIDE);
    let result = match Instruction::from(instruction).op() {
        Op::DoubleInteger(Arithmetic::Add) => Ok(pair(double_integer::add(ac, operand))),
        Op::DoubleInteger(Arithmetic::Subtract) => Ok(pair(double_integer::subtract(ac, operand))),
        Op::DoubleInteger(Arithmetic::Multiply) => Ok(double_integer::multiply(ac, operand)),
        Op::DoubleInteger(Arithmetic::Divide) => {
            quotient(double_integer::divide([a0, a1, a2, a3], operand))
        }
        Op::DoubleMove(..) => Ok(pair(double_integer::negate(operand))),
        Op::Divide(_) => quotient(integer::divide_long(ac, m0).map(|[q, r]| [q, r, a2, a3])),
        Op::DoubleFloat(operation) => double_float::compute(operation, ac, operand).map(pair),
        Op::LongFloat(operation) => long_float::compute(operation, ac, m0).map(pair),
        Op::UnnormalizedAdd => {
            let (sum, flags) = long_float::unnormalized_add(a0, m0);
            Ok(pair(([a0, sum], flags)))
        }
        Op::AdjustBytePointer => quotient(
            BytePointer::from(m0).adjusted(a0.signed()).map(|new| [new.word(), a1, a2, a3]),
        ),
        op => unreachable!("{op:?} is not translated as a call"),
    };
    let (words, flags) = result.unwrap_or_else(|flags| ([a0, a1, a2, a3], flags));
    scratch[..4].copy_from_slice(&words);
    flags.half().bits().into()
}

/// Does a BLT and returns 1, unless it would overwrite translated code, or is so long that a loop
/// of them would delay Ctrl-C.
pub extern "C" fn block_transfer(
    memory: &mut [Word; MEMORY_WORDS],
    marks: &[u8; MEMORY_WORDS],
    ac: u64,
    last: Word,
) -> u64 {
    const LONGEST: i32 = 512;
    let ac = Ac::new(ac as u8).address().index();
    let block = Block::new(memory[ac], last.right());
    let [source, target] =
        [block.from, block.to].map(|first| first.index()..first.index() + block.length as usize);
    let any_mark = || marks[target.clone()].iter().fold(0, |any, mark| any | mark);
    if block.length > LONGEST || source.end > MEMORY_WORDS || any_mark() & MARK_CODE != 0 {
        return 0;
    }
    memory[ac] = block.pointer;
    if block.is_fill() {
        let word = memory[source.start];
        memory[target].fill(word);
    } else if source.contains(&target.start) {
        source.zip(target).for_each(|(from, to)| memory[to] = memory[from]);
    } else {
        memory.copy_within(source, target.start);
    }
    1
}
