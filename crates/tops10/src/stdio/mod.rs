//! The process's standard streams as a job's terminal.

#[cfg(unix)]
mod input;
#[cfg(not(unix))]
#[path = "plain_input.rs"]
mod input;
mod output;
#[cfg(unix)]
mod raw_mode;

pub use input::HostInput;
pub use output::HostOutput;
