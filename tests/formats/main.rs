//! Binary formats and tapes, as a user meets them.

#[path = "../support/mod.rs"]
mod support;

mod convert;
mod corpus;
mod damage;
mod detection;
mod loading;
mod samples;
mod scripts;
mod tape;
