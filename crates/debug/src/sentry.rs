//! The observer that stops a run at breakpoints and watchpoints.
//!
//! It is asked before every instruction, so it answers from two tables, and looks at the points
//! themselves only where a table says that one might apply.

use std::ops::ControlFlow::{self, Break, Continue};

use pdp36_core::{Address, Instruction, MEMORY_WORDS, Machine, Observer, Stop, Store};

use crate::arguments::addresses;
use crate::calls::Goal;
use crate::points::{Point, Trigger};
use crate::timeline::Driver;

const OPCODES: usize = 512;

/// A point that has stopped the run.
pub struct Hit {
    /// Its place among the points.
    pub point: usize,
    /// For a watchpoint, the first store that it saw.
    pub store: Option<Store>,
}

pub struct Sentry<'a> {
    points: &'a [Point],
    has_breakpoint: Box<[bool; MEMORY_WORDS]>,
    is_watched: Box<[bool; MEMORY_WORDS]>,
    is_opcode_wanted: [bool; OPCODES],
    /// Whether the next step needs a look, whatever the tables say.
    is_alert: bool,
    goal: Option<Goal>,
    /// The first store into each watched cell, which is then unwatched until the instruction has
    /// finished and conditions are tested. There is room for every cell.
    noticed: Vec<Store>,
    /// A step that breakpoints let by, because the run is already stopped there.
    excused: Option<u64>,
    hits: Vec<Hit>,
}

impl<'a> Sentry<'a> {
    pub fn new(points: &'a [Point], excused: Option<u64>) -> Self {
        let table = || -> Box<[bool; MEMORY_WORDS]> {
            vec![false; MEMORY_WORDS].try_into().expect("the vector has the array's length")
        };
        let (mut has_breakpoint, mut is_watched) = (table(), table());
        for point in points {
            match &point.trigger {
                Trigger::Address(address) => has_breakpoint[address.index()] = true,
                Trigger::Store(cells) => {
                    addresses(cells).for_each(|a| is_watched[a.index()] = true)
                }
                _ => {}
            }
        }
        let is_wanted = |opcode| points.iter().any(|point| point.concerns_opcode(opcode as u16));
        Self {
            points,
            has_breakpoint,
            is_watched,
            is_opcode_wanted: std::array::from_fn(is_wanted),
            is_alert: false,
            goal: None,
            noticed: Vec::with_capacity(MEMORY_WORDS),
            excused,
            hits: Vec::new(),
        }
    }

    /// Stops at `goal` too.
    pub fn aim_for(&mut self, goal: Goal) {
        (self.goal, self.is_alert) = (Some(goal), true);
    }

    /// The points that stop the machine where a run has left it. Breakpoints count only if it
    /// `can_go_on`.
    pub fn take_hits(&mut self, machine: &Machine, can_go_on: bool) -> Vec<Hit> {
        self.check_watchpoints(machine);
        if can_go_on {
            self.check_breakpoints(machine);
        }
        std::mem::take(&mut self.hits)
    }

    #[inline(always)]
    fn may_break(&self, pc: Address, instruction: Instruction) -> bool {
        self.has_breakpoint[pc.index()] | self.is_opcode_wanted[usize::from(instruction.opcode())]
    }

    fn must_stop(&mut self, machine: &Machine) -> bool {
        self.check_breakpoints(machine);
        if self.is_alert {
            self.check_watchpoints(machine);
            self.is_alert = self.goal.is_some();
            if self.goal.as_mut().is_some_and(|goal| goal.is_reached(machine)) {
                return true;
            }
        }
        !self.hits.is_empty()
    }

    #[inline]
    fn check_breakpoints(&mut self, machine: &Machine) {
        let now = Some(machine.steps());
        if self.excused == now {
            return;
        }
        for (index, point) in self.points.iter().enumerate() {
            if point.stops_before(machine) {
                self.hits.push(Hit { point: index, store: None });
                self.excused = now;
            }
        }
    }

    fn check_watchpoints(&mut self, machine: &Machine) {
        for (index, point) in self.points.iter().enumerate() {
            let Trigger::Store(cells) = &point.trigger else { continue };
            let store = self.noticed.iter().find(|store| cells.contains(&store.address));
            if store.is_some() && point.condition.holds(machine) {
                let place = self.hits.iter().take_while(|hit| hit.store.is_some()).count();
                self.hits.insert(place, Hit { point: index, store: store.copied() });
            }
        }
        self.noticed.drain(..).for_each(|store| self.is_watched[store.address.index()] = true);
    }
}

impl Observer for Sentry<'_> {
    #[inline(always)]
    fn wants_to_see(&mut self, pc: Address, instruction: Instruction) -> bool {
        self.is_alert | self.may_break(pc, instruction)
    }

    fn before_step(&mut self, machine: &Machine, _: Instruction) -> ControlFlow<()> {
        if self.must_stop(machine) { Break(()) } else { Continue(()) }
    }

    #[inline(always)]
    fn on_store(&mut self, store: Store) {
        // Testing for room leaves no call to the allocator in the interpreter's handlers.
        if self.is_watched[store.address.index()] && self.noticed.len() < self.noticed.capacity() {
            std::hint::cold_path();
            self.noticed.push(store);
            (self.is_watched[store.address.index()], self.is_alert) = (false, true);
        }
    }
}

/// A sentry with no stores to watch, for which the interpreter is compiled without that test.
struct BreakpointsOnly<'s, 'a>(&'s mut Sentry<'a>);

impl Observer for BreakpointsOnly<'_, '_> {
    #[inline(always)]
    fn wants_to_see(&mut self, pc: Address, instruction: Instruction) -> bool {
        self.0.may_break(pc, instruction)
    }

    fn before_step(&mut self, machine: &Machine, instruction: Instruction) -> ControlFlow<()> {
        self.0.before_step(machine, instruction)
    }
}

impl Driver for Sentry<'_> {
    fn run(&mut self, machine: &mut Machine, budget: u64) -> Stop {
        let is_watchpoint = |point: &Point| matches!(point.trigger, Trigger::Store(_));
        if self.goal.is_some() || self.points.iter().any(is_watchpoint) {
            machine.run_observed(budget, self)
        } else if self.points.is_empty() {
            machine.run(budget)
        } else {
            machine.run_observed(budget, &mut BreakpointsOnly(self))
        }
    }

    fn on_monitor_store(&mut self, store: Store) {
        self.on_store(store);
    }
}
