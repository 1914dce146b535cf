//! The debugger and the disassembler, as a user meets them.
