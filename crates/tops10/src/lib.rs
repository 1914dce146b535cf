//! TOPS-10's monitor calls, answered on the host, so that a PDP-10 program needs no operating
//! system and no disk image.
//!
//! ```
//! use pdp36_core::{Address, Image, Machine, Monitor, Reply, word};
//! use pdp36_tops10::{Job, Settings};
//!
//! let mut image = Image::default();
//! image.start = Some(Address::new(0o140));
//! image.words.insert(Address::new(0o140), word!(0o051200_000001)); // INCHWL 1
//! image.words.insert(Address::new(0o141), word!(0o047000_000012)); // EXIT
//! let mut machine = Machine::with_image(&image);
//! let (keyboard, printer) = (Vec::from("A\n"), std::io::sink());
//! let mut job = Job::new(Settings::default(), Box::new(keyboard), Box::new(printer));
//! job.start(&mut machine, &image, "echo.sav".as_ref());
//! loop {
//!     let stop = machine.run(1000);
//!     if job.serve(&mut machine, stop) != Reply::Resume {
//!         break;
//!     }
//! }
//! assert_eq!(machine.read(Address::new(1)).bits(), u64::from(b'A'));
//! ```
//!
//! To read how it works, start at `calls/mod.rs`, which lists every call and leads to its code.
//! `terminal/` and `disk/` are the two devices, and `stdio/` is the host's terminal.

#![forbid(unsafe_code)]

mod calls;
mod channel;
mod clock;
mod device;
mod disk;
mod job;
mod job_data;
mod memory;
mod notes;
mod ring;
mod sixbit;
mod stdio;
mod strace;
mod terminal;
mod words;

pub use clock::{Moment, MomentError};
pub use job::{Job, Settings};
pub use notes::Note;
pub use stdio::{HostInput, HostOutput};
pub use terminal::{Keyboard, Typed};
