//! TOPS-10's monitor calls: in small programs of our own, and under DEC's software.

mod corpus;
mod devices;
mod files;
mod job;
mod program;
mod programs;
#[cfg(unix)]
mod pseudo_terminal;
mod random_calls;
mod safety;
#[path = "../support/mod.rs"]
mod support;
mod terminal;
mod time;
mod traps;
