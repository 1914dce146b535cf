//! Core's intricate operations, in a form that translated code can call.

use pdp36_core::alu::block::Block;
use pdp36_core::alu::{self, double_float, double_integer, float, integer, long_float};
use pdp36_core::isa::{Arithmetic, Op, Rounding};
use pdp36_core::{Ac, BytePointer, Flags, MEMORY_WORDS, Word};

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

/// Takes two accumulators and two words of memory, and for DDIV, the other two accumulators in the
/// scratch. Leaves the new accumulators there, and gives the flags that it raises.
pub type SeveralWords = extern "C" fn(Word, Word, Word, Word, &mut Scratch) -> u64;

/// The function for an operation on several words whose results go only to accumulators.
pub fn several_words(op: Op) -> Option<SeveralWords> {
    macro_rules! function {
        (|$ac:tt, $operand:tt| $result:expr) => {
            function!(|$ac, $operand, _| $result
                .map(|([high, low], flags)| ([high, low, high, low], flags)))
        };
        (|$ac:tt, $operand:tt, $rest:tt| $result:expr) => {{
            extern "C" fn function(
                a: Word,
                b: Word,
                c: Word,
                d: Word,
                scratch: &mut Scratch,
            ) -> u64 {
                let rest = [scratch[2], scratch[3]];
                let ($ac, $operand, $rest) = ([a, b], [c, d], rest);
                let result: Result<(Scratch, Flags), Flags> = $result;
                let flags;
                (*scratch, flags) =
                    result.unwrap_or_else(|flags| ([a, b, rest[0], rest[1]], flags));
                flags.half().bits().into()
            }
            function as SeveralWords
        }};
    }
    use Arithmetic::{Add, Divide, Multiply, Subtract};
    fn quotient<T>(words: Option<T>) -> Result<(T, Flags), Flags> {
        words.map(|words| (words, Flags::NONE)).ok_or(alu::NO_DIVIDE)
    }
    Some(match op {
        Op::DoubleInteger(Add) => function!(|a, b| Ok(double_integer::add(a, b))),
        Op::DoubleInteger(Subtract) => function!(|a, b| Ok(double_integer::subtract(a, b))),
        Op::DoubleInteger(Multiply) => function!(|a, b, _| Ok(double_integer::multiply(a, b))),
        Op::DoubleInteger(Divide) => {
            function!(|a, b, rest| quotient(double_integer::divide(
                [a[0], a[1], rest[0], rest[1]],
                b
            )))
        }
        Op::DoubleMove(..) => function!(|_, b| Ok(double_integer::negate(b))),
        Op::Divide(_) => function!(|a, b| quotient(integer::divide_long(a, b[0]))),
        Op::DoubleFloat(Add) => function!(|a, b| double_float::compute(Add, a, b)),
        Op::DoubleFloat(Subtract) => function!(|a, b| double_float::compute(Subtract, a, b)),
        Op::DoubleFloat(Multiply) => function!(|a, b| double_float::compute(Multiply, a, b)),
        Op::DoubleFloat(Divide) => function!(|a, b| double_float::compute(Divide, a, b)),
        Op::LongFloat(Add) => function!(|a, b| long_float::compute(Add, a, b[0])),
        Op::LongFloat(Subtract) => function!(|a, b| long_float::compute(Subtract, a, b[0])),
        Op::LongFloat(Multiply) => function!(|a, b| long_float::compute(Multiply, a, b[0])),
        Op::LongFloat(Divide) => function!(|a, b| long_float::compute(Divide, a, b[0])),
        Op::UnnormalizedAdd => function!(|a, b| {
            let (sum, flags) = long_float::unnormalized_add(a[0], b[0]);
            Ok(([a[0], sum], flags))
        }),
        Op::AdjustBytePointer => function!(|a, b| {
            quotient(BytePointer::from(b[0]).adjusted(a[0].signed()).map(|new| [new.word(); 2]))
        }),
        _ => return None,
    })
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
