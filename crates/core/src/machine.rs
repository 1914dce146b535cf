//! The machine's state, and the ways to read, set and run it.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::cpu::{self, Chain};
use crate::{Ac, Address, Flags, Image, Instruction, Observer, ShiftRule, Stop, Store, Word};

/// The size of memory: every 18-bit address.
pub const MEMORY_WORDS: usize = 1 << 18;

/// A PDP-10 in user mode: 256K words, of which the first sixteen are the accumulators.
#[derive(Clone)]
pub struct Machine {
    pub(crate) memory: Box<[Word; MEMORY_WORDS]>,
    pub(crate) pc: Address,
    pub(crate) flags: Flags,
    pub(crate) steps: u64,
    pub(crate) shifts: ShiftRule,
    /// The flags whose raising is a fault.
    pub(crate) traps: Flags,
    pub(crate) last_stop: Stop,
    /// What `steps` will be when the interpreter next looks at the interrupt flag.
    pub(crate) burst_end: u64,
    interrupt: Arc<AtomicBool>,
    journal: Option<Vec<Store>>,
}

impl Machine {
    /// A machine with zeroed memory, the PC at 0 and the `mod36` shift rule.
    pub fn new() -> Self {
        let memory = vec![Word::ZERO; MEMORY_WORDS].try_into();
        Self {
            memory: memory.expect("the vector has the array's length"),
            pc: Address::ZERO,
            flags: Flags::USER,
            steps: 0,
            shifts: ShiftRule::default(),
            traps: Flags::NONE,
            last_stop: Stop::StepLimit,
            burst_end: 0,
            interrupt: Arc::default(),
            journal: None,
        }
    }

    /// A machine with `image` loaded, under its shift rule, with the PC at its start address.
    pub fn with_image(image: &Image) -> Self {
        let mut machine = Self::new();
        for (&address, &word) in &image.words {
            machine.write(address, word);
        }
        machine.pc = image.start.unwrap_or_default();
        machine.shifts = image.shifts;
        machine
    }

    /// Stores `words` from `first` upward.
    pub fn load(&mut self, first: Address, words: impl IntoIterator<Item = Word>) {
        let mut address = first;
        for word in words {
            self.write(address, word);
            address = address.next();
        }
    }

    /// Executes one whole instruction, and says why if the machine cannot simply go on.
    pub fn step(&mut self) -> Option<Stop> {
        unless_step_limit(self.run(1))
    }

    /// As [`step`](Self::step), and also lists the stores that the instruction made, in order.
    pub fn step_traced(&mut self) -> (Option<Stop>, Vec<Store>) {
        let mut stores = Vec::new();
        let stop = self.run_observed(1, &mut stores);
        (unless_step_limit(stop), stores)
    }

    /// Executes up to `budget` instructions.
    #[inline(never)]
    pub fn run(&mut self, budget: u64) -> Stop {
        cpu::run(self, budget)
    }

    /// Executes up to `budget` instructions while `observer` watches.
    pub fn run_observed(&mut self, budget: u64, observer: &mut impl Observer) -> Stop {
        cpu::run_observed(self, budget, observer)
    }

    /// What the next step will execute once any XCTs are followed, with the effective address in
    /// its address field. `None` if the chain of XCTs and indirect words is circular.
    pub fn next_instruction(&self) -> Option<Instruction> {
        let mut chain = Chain::new(&self.memory);
        let (instruction, address) = chain.follow_executes(self.pc)?;
        Some(instruction.resolved(address))
    }

    /// The effective address of an instruction, byte pointer or indirect word. `None` if its
    /// chain of indirect words is circular.
    #[inline]
    pub fn effective_address(&self, word: Word) -> Option<Address> {
        Chain::new(&self.memory).effective_address(word.into())
    }

    /// The word at `address`.
    #[inline]
    pub fn read(&self, address: Address) -> Word {
        self.memory[address.index()]
    }

    /// Stores `word` at `address`.
    pub fn write(&mut self, address: Address, word: Word) {
        let old = std::mem::replace(&mut self.memory[address.index()], word);
        if let Some(journal) = &mut self.journal {
            journal.push(Store { address, old, new: word });
        }
    }

    /// The word in an accumulator.
    #[inline]
    pub fn ac(&self, ac: Ac) -> Word {
        self.read(ac.address())
    }

    /// Stores `word` in an accumulator.
    pub fn set_ac(&mut self, ac: Ac, word: Word) {
        self.write(ac.address(), word);
    }

    /// All of memory.
    #[inline]
    pub fn memory(&self) -> &[Word; MEMORY_WORDS] {
        &self.memory
    }

    /// All of memory, for an engine that executes instructions itself. Stores made through it
    /// are not [recorded](Self::record).
    #[inline]
    pub fn memory_mut(&mut self) -> &mut [Word; MEMORY_WORDS] {
        &mut self.memory
    }

    /// Calls `change`, and lists in order the stores that it makes with [`write`](Self::write),
    /// [`load`](Self::load) and [`set_ac`](Self::set_ac). This is how a debugger or a translator
    /// learns what a monitor call did.
    pub fn record<T>(&mut self, change: impl FnOnce(&mut Self) -> T) -> (T, Vec<Store>) {
        let outer = self.journal.replace(Vec::new());
        let result = change(self);
        let stores = std::mem::replace(&mut self.journal, outer).unwrap_or_default();
        if let Some(outer) = &mut self.journal {
            outer.extend_from_slice(&stores);
        }
        (result, stores)
    }

    /// Every cell that differs from `earlier`'s, by address.
    pub fn changes_since(&self, earlier: &Self) -> Vec<Store> {
        const PAGE: usize = 512;
        let mut changes = Vec::new();
        let pages =
            earlier.memory.as_chunks::<PAGE>().0.iter().zip(self.memory.as_chunks::<PAGE>().0);
        for (first, (old, new)) in (0..).step_by(PAGE).zip(pages) {
            let pairs = || old.iter().zip(new);
            // Most pages are alike, and a test with no early exit runs in vector instructions.
            if pairs().fold(Word::ZERO, |bits, (&old, &new)| bits | (old ^ new)) != Word::ZERO {
                let cells = (first..).map(Address::new).zip(pairs());
                let stores = cells.map(|(address, (&old, &new))| Store { address, old, new });
                changes.extend(stores.filter(|store| store.old != store.new));
            }
        }
        changes
    }

    /// The program counter.
    #[inline]
    pub fn pc(&self) -> Address {
        self.pc
    }

    /// Sets the program counter.
    #[inline]
    pub fn set_pc(&mut self, pc: Address) {
        self.pc = pc;
    }

    /// The processor flags.
    #[inline]
    pub fn flags(&self) -> Flags {
        self.flags
    }

    /// Sets the processor flags. The user flag stays set.
    #[inline]
    pub fn set_flags(&mut self, flags: Flags) {
        self.flags = flags | Flags::USER;
    }

    /// How many instructions have been executed.
    #[inline]
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Sets the count of instructions executed.
    #[inline]
    pub fn set_steps(&mut self, steps: u64) {
        self.steps = steps;
    }

    /// The rule that turns a shift's effective address into a count.
    #[inline]
    pub fn shifts(&self) -> ShiftRule {
        self.shifts
    }

    /// Chooses the shift rule.
    pub fn set_shifts(&mut self, rule: ShiftRule) {
        self.shifts = rule;
    }

    /// Whether overflow is a [fault](crate::Fault::ArithmeticOverflow). At first it is not.
    #[inline]
    pub fn overflow_traps(&self) -> bool {
        !self.traps.is_empty()
    }

    /// Chooses whether overflow is a fault, as it is for a program that has asked to trap it.
    pub fn set_overflow_traps(&mut self, on: bool) {
        self.traps = Flags::OVERFLOW.when(on);
    }

    /// Shares a flag with another thread or a signal handler. While it is set, runs end with
    /// [`Stop::Interrupted`] within 256 instructions. The machine never clears it.
    pub fn set_interrupt(&mut self, flag: Arc<AtomicBool>) {
        self.interrupt = flag;
    }

    /// Whether the interrupt flag is set.
    #[inline]
    pub fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }
}

fn unless_step_limit(stop: Stop) -> Option<Stop> {
    (stop != Stop::StepLimit).then_some(stop)
}

impl Default for Machine {
    fn default() -> Self {
        Self::new()
    }
}

/// Machines are equal when no program could tell them apart and they have run equally long.
impl PartialEq for Machine {
    fn eq(&self, other: &Self) -> bool {
        let registers = |m: &Self| (m.pc, m.flags, m.steps, m.shifts, m.traps);
        registers(self) == registers(other) && self.memory == other.memory
    }
}

impl Eq for Machine {}

impl fmt::Debug for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Machine")
            .field("pc", &self.pc)
            .field("flags", &self.flags)
            .field("steps", &self.steps)
            .field("shifts", &self.shifts)
            .field("acs", &&self.memory[..16])
            .finish_non_exhaustive()
    }
}
