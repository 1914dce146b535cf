//! `pdp36 eval`.

use std::io::{self, Write};
use std::process::ExitCode;

use pdp36_core::{ShiftRule, Stop};
use pdp36_loader::{Source, cases};

use crate::error::{Error, Result};
use crate::options;

/// Run one instruction, and print its before and after as a case line
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pdp36 eval 'LSH 1,45' 1=3")]
pub struct Eval {
    /// The instruction, as text or as an octal word; it runs at address 1000
    instruction: String,

    /// Cells to set first, in octal; 0-17 are the accumulators, and the rest are zero
    #[arg(value_name = "ADDR=WORD")]
    cells: Vec<String>,

    /// The flags to start with, in octal
    #[arg(long)]
    flags: Option<String>,

    /// The shift rule
    #[arg(long, value_name = "RULE", value_parser = options::shift_rule(), default_value = "mod36")]
    shifts: ShiftRule,
}

impl Eval {
    pub fn execute(self) -> Result<ExitCode> {
        // The arguments are a case's left side, so they are read as one.
        let instruction = self.instruction.split(';').next().unwrap_or_default();
        let fields: Vec<_> = self.flags.into_iter().chain(self.cells).collect();
        let source = Source::new("<arguments>", format!("'{instruction}' {}", fields.join(" ")));
        let [line] = &cases::parse(&source)?[..] else {
            return Err(Error::Message(
                "eval runs one instruction; check runs a file of them".into(),
            ));
        };
        let case = line.before.clone().shifts(self.shifts).run();
        writeln!(io::stdout(), "{case}")?;
        let has_failed = matches!(case.stop, Some(Stop::Fault(_) | Stop::Endless));
        Ok(ExitCode::from(u8::from(has_failed)))
    }
}
