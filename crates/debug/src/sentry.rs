//! The observer that stops a run at breakpoints and watchpoints.
//!
//! It is asked before every instruction, so it answers from two tables, and looks at the points
//! themselves only where a table says that one might apply.

use std::ops::ControlFlow::{self, Break, Continue};

use pdp36_core::{Instruction, MEMORY_WORDS, Machine, Observer, Stop, Store};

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
    /// Stores into watched cells. Conditions are tested once the instruction has finished.
    noticed: Vec<Hit>,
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
            noticed: Vec::new(),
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
    fn may_break(&self, machine: &Machine, instruction: Instruction) -> bool {
        self.has_breakpoint[machine.pc().index()]
            | self.is_opcode_wanted[usize::from(instruction.opcode())]
    }

    #[cold]
    #[inline(never)]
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
        while let Some(hit) = self.noticed.pop() {
            if self.points[hit.point].condition.holds(machine) {
                self.hits.insert(0, hit);
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn notice(&mut self, store: Store) {
        for (index, point) in self.points.iter().enumerate() {
            if matches!(&point.trigger, Trigger::Store(cells) if cells.contains(&store.address))
                && self.noticed.iter().all(|hit| hit.point != index)
            {
                self.noticed.push(Hit { point: index, store: Some(store) });
            }
        }
        self.is_alert = true;
    }
}

impl Observer for Sentry<'_> {
    #[inline(always)]
    fn before_step(&mut self, machine: &Machine, instruction: Instruction) -> ControlFlow<()> {
        let needs_look = self.is_alert || self.may_break(machine, instruction);
        if needs_look && self.must_stop(machine) { Break(()) } else { Continue(()) }
    }

    #[inline(always)]
    fn on_store(&mut self, store: Store) {
        if self.is_watched[store.address.index()] {
            self.notice(store);
        }
    }
}

/// A sentry with no stores to watch, for which the interpreter is compiled without that test.
struct BreakpointsOnly<'s, 'a>(&'s mut Sentry<'a>);

impl Observer for BreakpointsOnly<'_, '_> {
    #[inline(always)]
    fn before_step(&mut self, machine: &Machine, instruction: Instruction) -> ControlFlow<()> {
        let needs_look = self.0.may_break(machine, instruction);
        if needs_look && self.0.must_stop(machine) { Break(()) } else { Continue(()) }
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
