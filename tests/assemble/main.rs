//! MACRO-10 source, assembled and run.

mod programs;
#[path = "../support/mod.rs"]
mod support;
