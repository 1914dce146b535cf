//! Ctrl-C, as a flag that the machine and the terminal watch.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// From now on Ctrl-C sets the flag, and no longer ends the process.
pub fn catch() -> Arc<AtomicBool> {
    let flag = Arc::default();
    if let Err(error) = signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::clone(&flag))
    {
        log::warn!("Ctrl-C will end the process without a report: {error}");
    }
    flag
}
