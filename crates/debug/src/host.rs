//! What the debugger needs of the program's operating system.

use pdp36_core::{Machine, Monitor, Reply, Stop};

/// A [`Monitor`] that can also say what the program has typed. It hears each call once, however
/// often the debugger passes that way.
pub trait Host: Monitor {
    /// Adds to `output` what the program has typed since this was last called.
    fn drain_output(&mut self, output: &mut Vec<u8>);
}

/// No operating system: a monitor call ends the program.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoHost;

impl Monitor for NoHost {
    fn serve(&mut self, _: &mut Machine, _: Stop) -> Reply {
        Reply::Declined
    }
}

impl Host for NoHost {
    fn drain_output(&mut self, _: &mut Vec<u8>) {}
}
