//! A debugging session.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use pdp36_core::{Image, Machine};

use crate::arguments::Scope;
use crate::commands::{self, Command, Repeat};
use crate::points::Point;
use crate::timeline::{End, Timeline};
use crate::view::{self, Page};
use crate::{Host, history};

/// What a line comes to. Those that are not text need something that only the caller has.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Response {
    /// Whole lines to show, with ANSI colours. There may be none.
    Text(String),
    /// Show the machine's state as JSON.
    State,
    /// Give the program this line of input, and call [`Debugger::expect_input`].
    Input(String),
    /// Load the program afresh, and call [`Debugger::restart`].
    Restart,
    /// End the session.
    Quit,
}

/// A program under the debugger.
pub struct Debugger {
    pub(crate) timeline: Timeline,
    pub(crate) image: Image,
    pub(crate) points: Vec<Point>,
    /// How many points there have been, so that a number is never used twice.
    pub(crate) points_made: u64,
    /// The step whose shift was drawn last.
    pub(crate) shift_drawn: Option<u64>,
    pub(crate) trace: Option<Box<dyn Write>>,
    /// What an empty line does.
    repeated: Option<(&'static Command, String)>,
}

impl Debugger {
    /// A session that starts from `machine` as it is. `image` gives symbols and source lines.
    pub fn new(machine: Machine, host: impl Host + 'static, image: Image) -> Self {
        Self {
            timeline: Timeline::new(machine, Box::new(host), history::MOST_BYTES),
            image,
            points: Vec::new(),
            points_made: 0,
            shift_drawn: None,
            trace: None,
            repeated: None,
        }
    }

    /// Shares a flag that stops a running program when it is set. Each command clears it first.
    pub fn set_interrupt(&mut self, flag: Arc<AtomicBool>) {
        self.timeline.set_interrupt(flag);
    }

    /// Ends the program once it has run this many steps.
    pub fn set_step_limit(&mut self, steps: u64) {
        self.timeline.step_limit = steps;
    }

    /// Writes a line to `out` for each instruction that a command runs forward.
    pub fn set_trace(&mut self, out: impl Write + 'static) {
        self.trace = Some(Box::new(out));
    }

    /// The machine, at the moment being looked at.
    pub fn machine(&self) -> &Machine {
        self.timeline.machine()
    }

    /// Why the program cannot go on from this moment, if it cannot.
    pub fn end(&self) -> Option<End> {
        self.timeline.end()
    }

    /// What the program has typed up to this moment: at most its first 32 MiB.
    pub fn output(&self) -> &[u8] {
        self.timeline.output()
    }

    /// The memory that history takes.
    pub fn history_bytes(&self) -> usize {
        self.timeline.history().bytes()
    }

    /// Where the program stands, as a stop shows it.
    pub fn show_stop(&mut self) -> String {
        self.stop_page(Page::default()).into()
    }

    /// Begins the run again, keeping breakpoints and watchpoints.
    pub fn restart(&mut self, machine: Machine, host: impl Host + 'static) {
        self.timeline.restart(machine, Box::new(host), history::MOST_BYTES);
    }

    /// Lets a program that ran out of input ask for it again.
    pub fn expect_input(&mut self) {
        self.timeline.expect_input();
    }

    /// Carries out one line. One that is wrong changes nothing, and its response says why.
    pub fn execute(&mut self, line: &str) -> Response {
        self.timeline.clear_interrupt();
        let (command, arguments) = match (commands::parse(line), self.repeated.clone()) {
            (Ok(Some(parsed)), _) => parsed,
            (Ok(None), Some(repeated)) if line.trim().is_empty() => repeated,
            (Ok(None), _) => return Page::default().into(),
            (Err(message), _) => return view::error(&message, None).into(),
        };
        match (command.run)(self, &arguments) {
            Ok(response) => {
                match command.repeat {
                    Repeat::This => self.repeated = Some((command, arguments)),
                    Repeat::Nothing => self.repeated = None,
                    Repeat::AsBefore => {}
                }
                response
            }
            Err(message) => view::error(&message, Some(&command.usage())).into(),
        }
    }

    pub(crate) fn scope(&self) -> Scope<'_> {
        Scope { symbols: &self.image.symbols, here: self.machine().pc() }
    }
}
