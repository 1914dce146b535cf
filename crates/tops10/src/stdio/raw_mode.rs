//! Borrowing the user's terminal, and giving it back however the process ends.

use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustix::termios::{
    InputModes, LocalModes, OptionalActions, SpecialCodeIndex, Termios, tcgetattr, tcgetpgrp,
    tcsetattr,
};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGQUIT, SIGTERM, SIGTSTP};
use signal_hook::iterator::Signals;

/// What a special key is set to when it is to be an ordinary one.
const NO_KEY: u8 = if cfg!(any(target_os = "linux", target_os = "android")) { 0 } else { 0xff };

/// Signals belong to the whole process, so this does too.
static STATE: Mutex<State> = Mutex::new(State { loan: None, is_watching_signals: false });

struct State {
    loan: Option<Loan>,
    is_watching_signals: bool,
}

struct Loan {
    terminal: OwnedFd,
    original: Termios,
}

impl Loan {
    /// Keys arrive one by one, unechoed. Ctrl-C still interrupts, but Ctrl-Z is the program's.
    fn make_raw(&self) -> io::Result<()> {
        let mut raw = self.original.clone();
        raw.local_modes -= LocalModes::ICANON | LocalModes::ECHO | LocalModes::IEXTEN;
        raw.input_modes -= InputModes::ICRNL | InputModes::INLCR | InputModes::IGNCR;
        raw.special_codes[SpecialCodeIndex::VSUSP] = NO_KEY;
        raw.special_codes[SpecialCodeIndex::VMIN] = 1;
        raw.special_codes[SpecialCodeIndex::VTIME] = 0;
        Ok(tcsetattr(&self.terminal, OptionalActions::Now, &raw)?)
    }

    /// This fails only if the terminal has gone.
    fn restore(&self) {
        let _ = tcsetattr(&self.terminal, OptionalActions::Now, &self.original);
    }
}

/// The terminal is raw for as long as this lives.
pub struct RawMode(());

impl RawMode {
    pub fn enter(terminal: BorrowedFd) -> io::Result<Self> {
        let mut state = state();
        let loan =
            Loan { original: tcgetattr(terminal)?, terminal: terminal.try_clone_to_owned()? };
        if !state.is_watching_signals {
            let mut signals = Signals::new([SIGHUP, SIGQUIT, SIGTERM, SIGTSTP, SIGCONT])?;
            std::thread::Builder::new().spawn(move || signals.forever().for_each(obey))?;
            state.is_watching_signals = true;
        }
        // Unlocked meanwhile, since a job in the background stops here and may then be killed.
        drop(state);
        loan.make_raw()?;
        self::state().loan = Some(loan);
        Ok(Self(()))
    }

    pub fn is_in_background(terminal: BorrowedFd) -> bool {
        tcgetpgrp(terminal).is_ok_and(|group| group != rustix::process::getpgrp())
    }
}

impl Drop for RawMode {
    fn drop(&mut self) {
        state().loan.take().inspect(Loan::restore);
    }
}

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Does what the signal would have done, with the terminal in the mode that its next user needs.
fn obey(signal: i32) {
    let state = state();
    let loan = state.loan.as_ref().filter(|loan| !RawMode::is_in_background(loan.terminal.as_fd()));
    if signal == SIGCONT {
        let _ = loan.map(Loan::make_raw);
    } else {
        loan.inspect(|loan| loan.restore());
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    }
}
