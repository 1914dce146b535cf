//! The loop that shares a run between translated code and the interpreter.

use pdp36_core::{Address, Flags, Half, Machine, Stop, Store, Word};

use crate::backend::Refusal;
use crate::cache::Cache;
use crate::emit::{Assumptions, STICKY_FLAGS};
use crate::frame::{Exit, Frame, MARK_CODE};
use crate::ledger::{Ledger, REVIEW_STEPS};
use crate::profile::Profile;
use crate::region::Survey;
use crate::sites::Sites;
use crate::{Policy, Statistics};

/// The most instructions in a region. Compiling takes more than linear time.
const LARGEST_REGION: usize = 200;
/// The most when time is short.
const SMALL_REGION: usize = 48;

/// How many instructions translated code runs between looks at the interrupt flag.
const SLICE: u64 = 1 << 17;

/// How often translated code may leave for one reason before it is translated again. Leaving is far
/// cheaper, and the wait lets one translation take in several lessons.
const PATIENCE: u32 = 2000;

pub struct Translator {
    policy: Policy,
    frame: Box<Frame>,
    cache: Cache,
    profile: Profile,
    sites: Sites,
    /// What the translations in the cache take for granted.
    assumptions: Assumptions,
    /// Stores into translated code that are yet to be dealt with.
    overwritten: Vec<Store>,
    ledger: Ledger,
    rest: Option<Rest>,
    /// The machine's count of steps when the profile last faded.
    faded_at: u64,
    pub statistics: Statistics,
}

/// A spell on the plain interpreter, which neither counts nor watches stores.
struct Rest {
    steps_left: u64,
    /// The translated words as they were, to be compared at the end.
    code: Vec<(Address, Word)>,
}

impl Translator {
    pub fn new(policy: Policy) -> Result<Self, Refusal> {
        Ok(Self {
            policy,
            frame: Frame::new(),
            cache: Cache::new()?,
            profile: Profile::new(),
            sites: Sites::new(if policy == Policy::All { 4 } else { PATIENCE }),
            assumptions: Assumptions::default(),
            overwritten: Vec::new(),
            ledger: Ledger::new(),
            rest: None,
            faded_at: 0,
            statistics: Statistics::default(),
        })
    }

    /// Runs until the machine has done `end` steps in all. After an error it can still be interpreted.
    pub fn run(&mut self, machine: &mut Machine, end: u64) -> Result<Stop, Refusal> {
        let (shifts, overflow_traps) = (machine.shifts(), machine.overflow_traps());
        let assumptions = Assumptions { shifts, overflow_traps, ..self.assumptions };
        if std::mem::replace(&mut self.assumptions, assumptions) != assumptions {
            self.cache.clear(&mut self.frame, &mut self.profile);
        }
        while machine.steps() < end {
            if machine.is_interrupted() {
                return Ok(Stop::Interrupted);
            }
            if self.rest.is_some() {
                match self.go_on_resting(machine, end - machine.steps()) {
                    Stop::StepLimit => continue,
                    stop => return Ok(stop),
                }
            }
            self.translate_if_due(machine, end - machine.steps())?;
            match self.run_translated(machine, end - machine.steps()) {
                Some(Exit::Jump) => continue,
                Some(exit) => self.learn_from(exit, machine),
                None => {}
            }
            let budget = if self.policy == Policy::All { 1 } else { REVIEW_STEPS };
            match self.interpret(machine, budget.min(end - machine.steps())) {
                Stop::StepLimit | Stop::Breakpoint => {}
                stop => return Ok(stop),
            }
        }
        Ok(Stop::StepLimit)
    }

    /// Goes from region to region for as long as it can. `None` if it cannot even start.
    fn run_translated(&mut self, machine: &mut Machine, budget: u64) -> Option<Exit> {
        // Only a program that restores flags by hand has this one set, so regions ignore it.
        if machine.flags().intersects(Flags::FIRST_PART_DONE) {
            return None;
        }
        let fuel = budget.min(SLICE) as i64;
        self.cache.entry(machine.pc()).filter(|&length| length as i64 <= fuel)?;
        (self.frame.fuel, self.frame.flags) = (fuel, machine.flags().half().bits().into());
        let returned = self.cache.backend.call(machine.pc(), &mut self.frame, machine.memory_mut());
        let (exit, pc) = Exit::decode(returned);
        let steps = (fuel - self.frame.fuel) as u64;
        self.statistics.translated_steps += steps;
        self.ledger.note_translated(steps);
        machine.set_steps(machine.steps() + steps);
        machine.set_pc(pc);
        machine.set_flags(Flags::from_half(Half::new(self.frame.flags as u32)));
        Some(exit)
    }

    fn interpret(&mut self, machine: &mut Machine, budget: u64) -> Stop {
        let began = machine.steps();
        let stop = self.profile.interpret(machine, budget, &mut self.frame, &mut self.overwritten);
        self.ledger.note_profiled(machine.steps() - began);
        while let Some(store) = self.overwritten.pop() {
            self.sites.note_patch(store);
            self.drop_regions_at(store.address);
        }
        if let Some(steps) = self.ledger.review().filter(|_| self.policy == Policy::Hot) {
            self.start_resting(machine, steps);
        }
        stop
    }

    fn start_resting(&mut self, machine: &Machine, steps: u64) {
        log::debug!("resting for {steps} steps, from step {}", machine.steps());
        let watched = |address: &Address| self.frame.marks[address.index()] == MARK_CODE;
        let code = self.cache.addresses().filter(watched).map(|at| (at, machine.read(at)));
        self.rest = Some(Rest { steps_left: steps, code: code.collect() });
    }

    fn go_on_resting(&mut self, machine: &mut Machine, budget: u64) -> Stop {
        let began = machine.steps();
        let stop = machine.run(self.rest.as_ref().map_or(0, |rest| budget.min(rest.steps_left)));
        let steps = machine.steps() - began;
        self.ledger.note_rested(steps);
        let is_over = |rest: &mut Rest| {
            rest.steps_left -= steps;
            rest.steps_left == 0
        };
        if let Some(Rest { code, .. }) = self.rest.take_if(is_over) {
            let store = |(address, old)| Store { address, old, new: machine.read(address) };
            self.note_stores(&Vec::from_iter(code.into_iter().map(store)));
        }
        stop
    }

    fn learn_from(&mut self, exit: Exit, machine: &Machine) {
        let is_out_of_date = match exit {
            Exit::Jump | Exit::Interpret => false,
            Exit::UnknownWord => self.sites.note_unknown_word(machine),
            Exit::MarkedStore => self.sites.note_marked_store(machine.pc()),
            Exit::OtherPointer => self.sites.note_other_pointer(machine.pc()),
            Exit::CarriesSet => true,
            Exit::FlagsCleared => {
                self.assumptions.flags_get_cleared = true;
                true
            }
        };
        if is_out_of_date {
            self.drop_regions_at(machine.pc());
        }
    }

    fn translate_if_due(&mut self, machine: &Machine, budget: u64) -> Result<(), Refusal> {
        let (pc, entry) = (machine.pc(), self.cache.entry(machine.pc()));
        let limit = match self.policy {
            Policy::All if entry.is_some_and(|length| length as u64 <= budget) => {
                return Ok(());
            }
            // A region runs only while the budget covers it whole, so the last steps need small ones.
            Policy::All => budget.div_ceil(2).min(SMALL_REGION as u64) as usize,
            Policy::Hot if entry.is_some() || !self.profile.is_hot(pc) => return Ok(()),
            Policy::Hot if self.ledger.can_afford_more() => {
                self.ledger.affordable_words().clamp(SMALL_REGION, LARGEST_REGION)
            }
            Policy::Hot => {
                // Too much is hot, so let only the hottest come up again.
                if machine.steps().abs_diff(self.faded_at) > 2 * REVIEW_STEPS {
                    self.faded_at = machine.steps();
                    self.profile.fade();
                }
                self.profile.cool(pc);
                return Ok(());
            }
        };
        let Self { profile, sites, cache, .. } = &*self;
        let survey =
            Survey { machine, profile, sites, cache, takes_cold_code: self.policy == Policy::All };
        let Some(region) = survey.choose(limit) else {
            self.profile.cool(pc);
            return Ok(());
        };
        log::debug!(
            "translating {} instructions from {pc}, at step {}",
            region.nodes.len(),
            machine.steps()
        );
        let set_flags = STICKY_FLAGS.without(STICKY_FLAGS.without(machine.flags()));
        let assumptions = Assumptions { set_flags, ..self.assumptions };
        self.cache.insert(&region, assumptions, &mut self.frame, &mut self.profile)?;
        region.variables.iter().for_each(|&address| self.sites.note_variable(address));
        self.ledger.note_region(region.nodes.len());
        self.statistics.regions += 1;
        self.statistics.instructions += region.nodes.len() as u64;
        Ok(())
    }

    /// These were stored unwatched. Where that was code, it was probably to load another program.
    pub fn note_stores(&mut self, stores: &[Store]) {
        for store in
            stores.iter().filter(|store| store.old != store.new && store.address.bits() >= 16)
        {
            let is_marked = self.frame.marks[store.address.index()] == MARK_CODE;
            if is_marked || self.profile.heat(store.address) != 0 {
                self.drop_regions_at(store.address);
                self.sites.forget(store.address);
                self.profile.clear(store.address);
            }
        }
    }

    pub fn forget(&mut self) {
        self.cache.clear(&mut self.frame, &mut self.profile);
        self.sites.clear();
    }

    fn drop_regions_at(&mut self, address: Address) {
        self.cache.drop_regions_at(address, &mut self.frame, &mut self.profile);
    }
}

#[cfg(test)]
mod tests {
    use pdp36_core::{Ac, word};

    use super::*;

    #[test]
    fn code_that_changes_during_a_rest_is_not_run_as_it_was() {
        let (mut machine, mut translator) = (Machine::new(), Translator::new(Policy::Hot).unwrap());
        let start = Address::new(0o100);
        // ADDI 1,1   JRST 100   AOS 100   JRST 100
        let program = [0o271040_000001, 0o254000_000100, 0o350000_000100, 0o254000_000100];
        machine.load(start, program.map(Word::new));
        machine.set_pc(start);
        translator.run(&mut machine, 100_000).unwrap();
        assert_eq!(translator.statistics.regions, 1);

        translator.start_resting(&machine, 10);
        machine.set_pc(start.offset(2));
        translator.run(&mut machine, 200_002).unwrap();
        assert_eq!(machine.ac(Ac::new(1)), word!(150_000));
    }
}
