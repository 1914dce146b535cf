//! A debugger for a [`Machine`](pdp36_core::Machine): breakpoints, history and views.
//!
//! It knows no terminal. A [`Debugger`] takes a line of text and gives a [`Response`], whose text
//! carries ANSI colours for the caller to keep or strip.
//!
//! ```
//! use pdp36_core::{Ac, Address, Image, Machine, word};
//! use pdp36_debug::{Debugger, NoHost};
//!
//! let mut debugger = Debugger::new(Machine::new(), NoHost, Image::default());
//! for line in ["deposit 1000 MOVEI 1,3", "deposit 1001 LSH 1,45", "deposit pc 1000", "step 2"] {
//!     debugger.execute(line);
//! }
//! assert_eq!(debugger.machine().ac(Ac::new(1)), word!(6));
//! debugger.execute("back");
//! assert_eq!(debugger.machine().ac(Ac::new(1)), word!(3));
//! assert_eq!(debugger.machine().pc(), Address::new(0o1001));
//! ```
//!
//! To read how it works, start at `commands/mod.rs` (what can be typed), then `timeline.rs`
//! (moving through a run), `sentry.rs` (stopping) and `view/` (what is shown).

#![forbid(unsafe_code)]

mod arguments;
mod calls;
mod commands;
mod completion;
mod condition;
mod debugger;
mod help;
mod history;
mod host;
mod points;
mod sentry;
mod shift;
mod timeline;
mod trace;
mod view;

pub use completion::complete;
pub use debugger::{Debugger, Response};
pub use host::{Host, NoHost};
pub use timeline::End;
pub use view::listing::listing;
