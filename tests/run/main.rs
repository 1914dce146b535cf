//! `pdp36 run`, `mod36`, `eval` and `check`, as a user meets them.

#[path = "../support/mod.rs"]
mod support;

mod cases;
