//! The `pdp36` command.

mod commands;
mod engine;
mod error;
mod files;
mod host;
mod interrupt;
mod options;
mod program;
mod report;
mod trace;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    env_logger::init();
    commands::Cli::parse().execute().unwrap_or_else(error::Error::report)
}
