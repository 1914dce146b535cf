//! Names that a program may use without defining them.

use std::collections::HashMap;
use std::sync::LazyLock;

use pdp36_core::isa::{self, Op};
use pdp36_core::{Address, Instruction, Word};

use crate::name::Name;

/// The first free address, and the start address.
pub const JBSA: Address = Address::new(0o120);
/// The first free address.
pub const JBFF: Address = Address::new(0o121);

/// The job data area, which LINK supplies from JOBDAT. Each name is `.JB` and this suffix, or in
/// older programs `JOB` and the suffix.
#[rustfmt::skip]
const JOB_DATA: [(&str, u32); 36] = [
    ("UUO", 0o40), ("41", 0o41), ("ERR", 0o42), ("REL", 0o44), ("BLT", 0o45), ("DDT", 0o74),
    ("PFI", 0o74), ("HSO", 0o75), ("BPT", 0o76), ("EDV", 0o112), ("HRL", 0o115), ("SYM", 0o116),
    ("USY", 0o117), ("SA", JBSA.bits()), ("FF", JBFF.bits()), ("PFH", 0o123), ("REN", 0o124),
    ("APR", 0o125), ("CNI", 0o126), ("TPC", 0o127), ("OPC", 0o130), ("CHN", 0o131), ("OVL", 0o131),
    ("COR", 0o133), ("INT", 0o134), ("OPS", 0o135), ("CST", 0o136), ("VER", 0o137), ("DA", 0o140),
    // Offsets in a high segment.
    ("HSA", 0), ("H41", 1), ("HCR", 2), ("HRN", 3), ("HVR", 4), ("HNM", 5), ("HDA", 0o10),
];

/// The codes of the processor's own devices and the common peripherals.
#[rustfmt::skip]
const DEVICES: [(&str, u32); 21] = [
    ("APR", 0), ("CPA", 0), ("PI", 4), ("PAG", 0o10), ("CCI", 0o14), ("CLK", 0o70), ("PTP", 0o100),
    ("PTR", 0o104), ("CDP", 0o110), ("CDR", 0o114), ("TTY", 0o120), ("LPT", 0o124), ("DIS", 0o130),
    ("PLT", 0o140), ("CR", 0o150), ("DSK", 0o170), ("DLS", 0o240), ("DTC", 0o320), ("DTS", 0o324),
    ("TMC", 0o340), ("TMS", 0o344),
];

/// The monitor calls whose variants have names of their own, such as EXIT for `CALLI 12`.
const CALL_FAMILIES: [&str; 3] = ["CALLI", "TTCALL", "MTAPE"];

pub fn job_data(name: Name) -> Option<Word> {
    static BY_NAME: LazyLock<HashMap<Name, u32>> = LazyLock::new(|| {
        let with = |prefix| JOB_DATA.map(|(end, at)| (Name::new(&format!("{prefix}{end}")), at));
        [".JB", "JOB"].into_iter().flat_map(with).collect()
    });
    BY_NAME.get(&name).map(|&address| Address::new(address).into())
}

pub fn device(name: Name) -> Option<Word> {
    let (_, code) = DEVICES.into_iter().find(|&(known, _)| Name::new(known) == name)?;
    Some(Word::new(code.into()))
}

/// A name from the instruction table.
#[derive(Clone, Copy)]
pub enum Mnemonic {
    /// Its first operand is an accumulator.
    Ordinary(Word),
    /// Its first operand is a device.
    InputOutput(Word),
    /// A variant of a monitor call. These names give way to a program's own symbols.
    Call(Word),
}

pub fn mnemonics() -> impl Iterator<Item = (Name, Mnemonic)> {
    isa::names().map(|(name, word)| {
        let instruction = Instruction::from(word);
        let mnemonic = match instruction.mnemonic() {
            Some(family) if family != name && CALL_FAMILIES.contains(&family) => Mnemonic::Call,
            None if matches!(instruction.op(), Op::Privileged) => Mnemonic::InputOutput,
            _ => Mnemonic::Ordinary,
        };
        (Name::new(name), mnemonic(word))
    })
}
