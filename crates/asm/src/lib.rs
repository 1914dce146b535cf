//! An assembler for MACRO-10, DEC's assembly language for the PDP-10.
//!
//! ```
//! use pdp36_core::{Address, word};
//! use pdp36_loader::Source;
//!
//! let source = Source::new("double.mac", "GO: LSH 1,^D37\n HALT\n END GO");
//! let image = pdp36_asm::assemble(&source).unwrap();
//! assert_eq!(image.start, Some(Address::new(0o140)));
//! assert_eq!(image.word(Address::new(0o140)), word!(0o242040_000045));
//! ```
//!
//! MACRO has no grammar apart from its reading: a macro may stand for any part of a statement, and
//! a directive chooses how the text after it is split. So there is no syntax tree. `text/` yields
//! characters with macros already expanded, and `assembler/` turns them into words as it reads.

#![forbid(unsafe_code)]

mod assembler;
mod limits;
mod literal_pool;
mod name;
mod number;
mod predefined;
mod problem;
mod symbol_table;
mod text;
mod value;

use pdp36_core::Image;
use pdp36_loader::{Diagnostic, Source};

/// Assembles a whole program and loads it as LINK would, with relocatable code from 140.
///
/// The error lists every problem found, in the order of the file.
pub fn assemble(source: &Source) -> Result<Image, Vec<Diagnostic>> {
    let file = text::File::new(source).map_err(|error| vec![error])?;
    assembler::assemble(&file)
}
