//! Where the assembler gives up, so that no source can exhaust its time, memory or stack.

/// Bytes of source text.
pub const SOURCE_BYTES: usize = 64_000_000;

/// Macro calls within macro calls.
pub const CALL_DEPTH: usize = 5_000;

/// Macro calls in all.
pub const CALLS: usize = 1_000_000;

/// Characters that macros, REPEAT and IRP produce in all.
pub const EXPANDED_CHARACTERS: usize = 30_000_000;

/// A REPEAT's count.
pub const REPEAT_COUNT: i64 = 1_000_000;

/// A macro's parameters. This is MACRO's own limit.
pub const PARAMETERS: usize = 31;

/// Brackets and operators within one another in an expression.
pub const NESTING: usize = 100;

/// Errors reported.
pub const ERRORS: usize = 1_000;
