//! The one hook for tracing, history and watchpoints.

use std::ops::ControlFlow;

use crate::{Address, Instruction, Machine, Word};

/// Watches a [run](Machine::run_observed). Every method has a default that lets the run go on.
pub trait Observer {
    /// Called before each step with the PC and the word there. Returning false skips
    /// [`before_step`](Self::before_step), which makes a run that seldom needs it much faster.
    #[inline]
    fn wants_to_see(&mut self, _pc: Address, _instruction: Instruction) -> bool {
        true
    }

    /// Called before each step with the word at the PC. `Break` ends the run with
    /// [`Stop::Breakpoint`](crate::Stop::Breakpoint), before that instruction does anything.
    #[inline]
    fn before_step(&mut self, _machine: &Machine, _instruction: Instruction) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Called for each store into memory or an accumulator, even of the value already there.
    #[inline]
    fn on_store(&mut self, _store: Store) {}
}

/// Watches nothing.
impl Observer for () {
    #[inline(always)]
    fn wants_to_see(&mut self, _: Address, _: Instruction) -> bool {
        false
    }
}

/// Lists every store.
impl Observer for Vec<Store> {
    fn on_store(&mut self, store: Store) {
        self.push(store);
    }
}

/// One store into a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Store {
    /// The cell.
    pub address: Address,
    /// What it held.
    pub old: Word,
    /// What it holds now.
    pub new: Word,
}

impl Store {
    /// What a sequence of stores comes to: one for each cell that ends up different, by address.
    pub fn net(stores: &[Self]) -> Vec<Self> {
        let mut net = stores.to_vec();
        net.sort_by_key(|store| store.address);
        net.dedup_by(|later, first| {
            let same_cell = later.address == first.address;
            if same_cell {
                first.new = later.new;
            }
            same_cell
        });
        net.retain(|store| store.old != store.new);
        net
    }
}
