//! The job data area: the low words of memory that a program shares with the monitor.

use pdp36_core::Address;

/// `.JB41`: the instruction that handles LUUOs.
pub const LUUO_HANDLER: Address = Address::new(0o41);
/// `.JBREL`: the last address of the low segment.
pub const LOW_END: Address = Address::new(0o44);
/// `.JBDDT`: where DDT is.
pub const DDT: Address = Address::new(0o74);
/// `.JBSDD`: where a .SAV file keeps `.JBDDT`.
pub const SAVED_DDT: Address = Address::new(0o114);
/// `.JBHRL`: `length in use,,last address` of the high segment.
pub const HIGH_END: Address = Address::new(0o115);
/// `.JBSA`: `first free address at the start,,start address`.
pub const START: Address = Address::new(0o120);
/// `.JBFF`: the first free address.
pub const FIRST_FREE: Address = Address::new(0o121);
/// `.JBS41`: where a .SAV file keeps `.JB41`.
pub const SAVED_LUUO_HANDLER: Address = Address::new(0o122);
/// `.JBAPR`: the handler for the traps that APRENB enables.
pub const TRAP_HANDLER: Address = Address::new(0o125);
/// `.JBCNI`: the cause of the last trap.
pub const TRAP_CAUSE: Address = Address::new(0o126);
/// `.JBTPC`: the flags and PC at the last trap.
pub const TRAP_PC: Address = Address::new(0o127);
/// `.JBINT`: the block that intercepts Ctrl-C.
pub const INTERCEPT: Address = Address::new(0o134);
/// `.JBDA`: the first address after the area.
pub const END: Address = Address::new(0o140);

/// The word of a high segment that has the length in use in its left half.
pub const LENGTH_IN_HIGH_SEGMENT: i32 = 3;
