//! From a file named on the command line to a program in memory.

use std::path::PathBuf;

use pdp36_core::{Address, Image, ShiftRule};
use pdp36_loader::{octal, simh};

use crate::error::{Result, print_warning};
use crate::{files, options};

#[derive(clap::Args)]
pub struct ProgramOptions {
    /// The program, or - to read it from standard input
    pub file: PathBuf,

    /// The shift rule, in place of the file's own
    #[arg(long, value_name = "RULE", value_parser = options::shift_rule())]
    shifts: Option<ShiftRule>,

    /// The start address, in place of the file's own
    #[arg(long, value_name = "ADDR", value_parser = options::address)]
    start: Option<Address>,
}

impl ProgramOptions {
    /// The program as the file and the options give it.
    pub fn load(&self) -> Result<Image> {
        let source = files::read_text(&self.file)?;
        let (mut image, warning) = if simh::is_script(&source) {
            simh::parse(&source)?
        } else {
            (octal::parse(&source)?, None)
        };
        warning.into_iter().for_each(print_warning);
        image.shifts = self.shifts.unwrap_or(image.shifts);
        image.start = self.start.or(image.start);
        log::info!("{}: {} words, shifts {}", source.name(), image.words.len(), image.shifts);
        Ok(image)
    }

    /// As [`load`](Self::load), for a command that will start the program.
    pub fn load_to_run(&self) -> Result<Image> {
        self.load()
    }
}
