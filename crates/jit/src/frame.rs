//! What translated code and the translator share: the frame it works in, and how it leaves.

use pdp36_core::alu::integer::CARRY_FLAGS;
use pdp36_core::mod36::{SMALL_MOD9, TABLE};
use pdp36_core::{Ac, Address, MEMORY_WORDS, Word};

use crate::doubles::Doubles;

/// Marks an accumulator, of which translated code may hold a copy in a host register.
pub const MARK_ACCUMULATOR: u8 = 1;
/// Marks a word that has been translated on the assumption that it stays as it is.
pub const MARK_CODE: u8 = 2;

/// Four accumulators, on their way to or from an operation on several words.
pub type Scratch = [Word; 4];

/// Translated code's own data. Core's tables are copied in so that one register reaches them all.
#[repr(C)]
pub struct Frame {
    /// This is seldom read. A busy field here would share its place in a page with the
    /// accumulators, and the host would take stores to one for stores to the other.
    pub small_mod9: [u8; 256],
    /// How many more instructions may run.
    pub fuel: i64,
    /// The processor flags.
    pub flags: u64,
    pub carry_flags: [u64; 4],
    pub scratch: Scratch,
    pub doubles: Doubles,
    pub mod36: [[u8; 9]; 4],
    /// A store into a marked word needs more than the store.
    pub marks: [u8; MEMORY_WORDS],
}

impl Frame {
    pub fn new() -> Box<Self> {
        let mut frame = Box::new(Self {
            fuel: 0,
            flags: 0,
            carry_flags: CARRY_FLAGS.map(|flags| flags.half().bits().into()),
            scratch: Scratch::default(),
            doubles: Doubles::new(),
            mod36: TABLE,
            small_mod9: SMALL_MOD9,
            marks: [0; MEMORY_WORDS],
        });
        Ac::all().for_each(|ac| frame.marks[ac.address().index()] = MARK_ACCUMULATOR);
        frame
    }
}

/// Why translated code left. For all but `Jump`, the instruction at the PC is still to be done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// The program goes on outside the region, or the fuel is low.
    Jump,
    /// This is a case for the interpreter.
    Interpret,
    /// A word that changes, or that XCT executes, is none of those that were expected.
    UnknownWord,
    /// The instruction would store into a marked word.
    MarkedStore,
    /// A byte pointer's size or index register is not the one that was expected.
    OtherPointer,
    /// The region assumes flags that are no longer set.
    FlagsCleared,
    /// The region works out carries that are now set anyway.
    CarriesSet,
}

impl Exit {
    /// A region returns this beside the PC, which takes the low 18 bits.
    pub const fn code(self) -> i64 {
        (self as i64) << 18
    }

    pub fn decode(returned: u64) -> (Self, Address) {
        let exit = match returned >> 18 {
            0 => Self::Jump,
            1 => Self::Interpret,
            2 => Self::UnknownWord,
            3 => Self::MarkedStore,
            4 => Self::OtherPointer,
            5 => Self::FlagsCleared,
            _ => Self::CarriesSet,
        };
        (exit, Address::new(returned as u32))
    }
}
