//! Keeps translation from costing much more than it has saved, whatever the program does.
//!
//! Time is counted in steps of the plain interpreter, so the same run makes the same choices.

const COST_OF_REGION: f64 = 25_500.0;
const COST_OF_WORD: f64 = 5_000.0;
/// Of going into translated code and coming back.
const COST_OF_VISIT: f64 = 12.0;
const COST_OF_PROFILED_STEP: f64 = 0.2;
const SAVING_OF_TRANSLATED_STEP: f64 = 0.6;

/// What may be spent for each step run, on the chance of saving more.
const ALLOWANCE: f64 = 0.06;

/// Enough to translate a loop a few times over, as one that patches itself needs.
const OPENING_BALANCE: f64 = 400_000.0;

/// How many profiled steps there are between looks at whether profiling pays.
pub const REVIEW_STEPS: u64 = 100_000;

pub struct Ledger {
    /// Negative when more has been spent than was saved or allowed.
    balance: f64,
    /// What running has added to that since the last review.
    recent_gain: f64,
    recent_profiled_steps: u64,
}

impl Ledger {
    pub fn new() -> Self {
        Self { balance: OPENING_BALANCE, recent_gain: 0.0, recent_profiled_steps: 0 }
    }

    pub fn can_afford_more(&self) -> bool {
        self.balance >= 0.0
    }

    /// The size of region that the balance covers.
    pub fn affordable_words(&self) -> usize {
        (self.balance / COST_OF_WORD) as usize
    }

    pub fn note_region(&mut self, words: usize) {
        self.balance -= COST_OF_REGION + words as f64 * COST_OF_WORD;
    }

    pub fn note_translated(&mut self, steps: u64) {
        self.gain(steps as f64 * (ALLOWANCE + SAVING_OF_TRANSLATED_STEP) - COST_OF_VISIT);
    }

    pub fn note_profiled(&mut self, steps: u64) {
        self.gain(steps as f64 * (ALLOWANCE - COST_OF_PROFILED_STEP));
        self.recent_profiled_steps += steps;
    }

    pub fn note_rested(&mut self, steps: u64) {
        self.balance += steps as f64 * ALLOWANCE;
    }

    fn gain(&mut self, amount: f64) {
        self.balance += amount;
        self.recent_gain += amount;
    }

    /// If a review is due, finds the ledger in debt and sees that debt growing: for how many steps
    /// to do nothing but interpret. That pays the debt, and for some profiling afterwards.
    pub fn review(&mut self) -> Option<u64> {
        if self.recent_profiled_steps < REVIEW_STEPS {
            return None;
        }
        self.recent_profiled_steps = 0;
        let is_losing = std::mem::take(&mut self.recent_gain) < 0.0 && !self.can_afford_more();
        is_losing.then(|| ((2.0 * COST_OF_REGION - self.balance) / ALLOWANCE) as u64)
    }
}
