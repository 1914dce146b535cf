//! The loop that shares a run between translated code and the interpreter.

use pdp36_core::{Address, Flags, Half, Machine, Stop, Store};

use crate::backend::{Backend, Refusal};
use crate::cache::Cache;
use crate::emit::{Assumptions, STICKY_FLAGS};
use crate::frame::{Exit, Frame};
use crate::profile::Profile;
use crate::region::Survey;
use crate::sites::Sites;
use crate::{Policy, Statistics};

/// At this much host code, all of it is freed and translation starts afresh.
const CODE_CACHE_BYTES: usize = 32 << 20;

/// The most instructions in a region. Compiling takes more than linear time.
const LARGEST_REGION: usize = 200;

/// How many instructions translated code runs between looks at the interrupt flag.
const SLICE: u64 = 1 << 20;

/// What translating costs, as the number of steps that the interpreter does in the same time.
const COST_OF_REGION: u64 = 40_000;
const COST_OF_INSTRUCTION: u64 = 8_000;

pub struct Translator {
    policy: Policy,
    backend: Backend,
    frame: Box<Frame>,
    cache: Cache,
    profile: Profile,
    sites: Sites,
    /// What the translations in the cache take for granted.
    assumptions: Assumptions,
    /// Stores into translated code that are yet to be dealt with.
    overwritten: Vec<Store>,
    interpreted_steps: u64,
    pub statistics: Statistics,
}

impl Translator {
    pub fn new(policy: Policy) -> Result<Self, Refusal> {
        Ok(Self {
            policy,
            backend: Backend::new()?,
            frame: Frame::new(),
            cache: Cache::new(),
            profile: Profile::new(),
            sites: Sites::default(),
            assumptions: Assumptions::default(),
            overwritten: Vec::new(),
            interpreted_steps: 0,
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
            self.translate_if_due(machine, end - machine.steps())?;
            match self.run_translated(machine, end - machine.steps()) {
                Some(Exit::Jump) => continue,
                Some(exit) => self.learn_from(exit, machine),
                None => {}
            }
            let budget = if self.policy == Policy::All { 1 } else { SLICE };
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
        (self.frame.fuel, self.frame.flags) = (fuel, machine.flags().half().bits().into());
        let (mut last_exit, mut pc, memory) = (None, machine.pc(), machine.memory_mut());
        while let Some(entry) = self.cache.entry(pc)
            && i64::from(entry.length) <= self.frame.fuel
        {
            let exit;
            (exit, pc) =
                Exit::decode(self.backend.call(entry.code, entry.index, &mut self.frame, memory));
            last_exit = Some(exit);
            if exit != Exit::Jump {
                break;
            }
        }
        let steps = (fuel - self.frame.fuel) as u64;
        self.statistics.translated_steps += steps;
        machine.set_steps(machine.steps() + steps);
        machine.set_pc(pc);
        machine.set_flags(Flags::from_half(Half::new(self.frame.flags as u32)));
        last_exit
    }

    fn interpret(&mut self, machine: &mut Machine, budget: u64) -> Stop {
        let began = machine.steps();
        let stop = self.profile.interpret(machine, budget, &self.frame, &mut self.overwritten);
        self.interpreted_steps += machine.steps() - began;
        while let Some(store) = self.overwritten.pop() {
            self.sites.note_patch(store);
            self.drop_regions_at(store.address);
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
            Policy::All if entry.is_some_and(|entry| u64::from(entry.length) <= budget) => {
                return Ok(());
            }
            // A region runs only while the budget covers it whole, so the last steps need small ones.
            Policy::All => budget.div_ceil(2).min(LARGEST_REGION as u64 / 4) as usize,
            Policy::Hot if entry.is_some() || !self.profile.is_hot(pc) => return Ok(()),
            Policy::Hot if self.can_afford_more() => LARGEST_REGION,
            Policy::Hot => {
                self.profile.cool(pc);
                return Ok(());
            }
        };
        if self.backend.code_bytes() >= CODE_CACHE_BYTES {
            self.cache.clear(&mut self.frame, &mut self.profile);
            self.backend = Backend::new()?;
        }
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
        let code = self.backend.compile(&region, Assumptions { set_flags, ..self.assumptions })?;
        self.cache.insert(&region, code, &mut self.frame, &mut self.profile);
        self.statistics.regions += 1;
        self.statistics.instructions += region.nodes.len() as u64;
        Ok(())
    }

    /// Translating may take a small share of the time spent interpreting, and part of the time
    /// that it has saved. So whatever the program does, it cannot cost much.
    fn can_afford_more(&self) -> bool {
        let Statistics { regions, instructions, translated_steps } = self.statistics;
        let spent = regions * COST_OF_REGION + instructions * COST_OF_INSTRUCTION;
        spent <= self.interpreted_steps / 16 + translated_steps / 2
    }

    /// The monitor has stored these. Where that was code, it was loading another program.
    pub fn note_stores(&mut self, stores: &[Store]) {
        for store in
            stores.iter().filter(|store| store.old != store.new && store.address.bits() >= 16)
        {
            if self.profile.heat(store.address) != 0 || self.cache.covers(store.address) {
                self.drop_regions_at(store.address);
                self.sites.forget(store.address);
                self.profile.clear(store.address);
            }
        }
    }

    pub fn forget(&mut self) {
        self.cache.clear(&mut self.frame, &mut self.profile);
        self.sites = Sites::default();
    }

    fn drop_regions_at(&mut self, address: Address) {
        self.cache.drop_regions_at(address, &mut self.frame, &mut self.profile);
    }
}
