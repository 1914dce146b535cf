//! A region as one Cranelift function. This file lays out its blocks and the ways between them.
//!
//! Each instruction makes all of its checks before its first store, so that it can still leave
//! the whole instruction to the interpreter.

mod arithmetic;
mod bytes;
mod control;
mod data;
mod float;
mod instruction;
mod ir;
mod linkage;
mod registers;
mod shift;
mod state;

use std::collections::BTreeMap;

use cranelift_codegen::ir::Block;
use cranelift_frontend::FunctionBuilder;
use pdp36_core::isa::Op;
use pdp36_core::{Ac, Address, Flags, ShiftRule};

pub use instruction::can_translate;
use ir::{Cond, Ir, Val};
pub use linkage::{gate, signature};
use state::{Recent, State};

use crate::frame::Exit;
use crate::region::{Node, Region};
use crate::sites::Form;

const WORD: i64 = (1 << 36) - 1;
const SIGN: i64 = 1 << 35;
const MAGNITUDE: i64 = SIGN - 1;
const HALF: i64 = (1 << 18) - 1;

/// The flags that fixed-point arithmetic raises. Once they are all set it has nothing to add.
pub const STICKY_FLAGS: Flags = Flags::OVERFLOW.with(CARRIES);
const CARRIES: Flags = Flags::CARRY_0.with(Flags::CARRY_1);

/// What a translation takes for granted.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Assumptions {
    pub shifts: ShiftRule,
    pub overflow_traps: bool,
    /// Those of [`STICKY_FLAGS`] that are set now.
    pub set_flags: Flags,
    /// Whether the program has been seen to clear them, so that there is no counting on it.
    pub flags_get_cleared: bool,
}

/// What follows an instruction's code.
#[derive(Clone, Copy, PartialEq)]
#[must_use]
enum Flow {
    /// The next instruction's.
    Next,
    /// Nothing: control has gone elsewhere.
    Gone,
}

struct Emitter<'a> {
    ir: Ir<'a>,
    state: State<'a>,
    region: &'a Region,
    assumptions: Assumptions,
    /// The flags that stay set all through the region, so that raising them makes no difference.
    moot_flags: Flags,
    labels: BTreeMap<Address, Block>,
    /// For each label, what all the jumps to it so far agree on.
    arrivals: BTreeMap<Block, Recent<'a>>,
    /// Takes the value to return.
    exit: Block,
    /// Takes the PC at which another region may go on.
    onward: Block,
    /// The instruction being translated.
    pc: Address,
    node: &'a Node,
    /// How many instructions, this one included, have not yet been taken from the fuel.
    unpaid: i64,
    /// While an instruction is done whether or not it is skipped: whether it is.
    skipped: Cond<'a>,
}

/// Writes the region's function. `links` is where the table of regions by entry is.
pub fn region<'f>(
    builder: FunctionBuilder<'f>,
    links: i64,
    region: &Region,
    assumptions: Assumptions,
) -> FunctionBuilder<'f> {
    linkage::function(builder, |ir, [frame, memory, entry, fuel]| {
        let (&pc, node) = region.nodes.first_key_value().expect("a region has its seed");
        let Assumptions { set_flags, flags_get_cleared, overflow_traps, .. } = assumptions;
        let flags_stay_set = !flags_get_cleared && !clears_flags(region);
        let (exit, onward) = (ir.block(), ir.block());
        let (returned, next_pc) = (ir.parameter(exit), ir.parameter(onward));
        let mut emitter = Emitter {
            ir,
            state: State::load(ir, frame, memory, fuel, region),
            region,
            assumptions,
            moot_flags: set_flags
                .without(Flags::OVERFLOW.when(overflow_traps))
                .when(flags_stay_set),
            labels: region.labels.iter().map(|&label| (label, ir.block())).collect(),
            arrivals: BTreeMap::new(),
            exit,
            onward,
            pc,
            node,
            unpaid: 0,
            skipped: Cond::always(ir, false),
        };
        emitter.entries(entry, flags_stay_set);
        emitter.body();

        ir.enter(onward);
        linkage::go_on(ir, links, [frame, memory, next_pc, emitter.state.fuel()]);
        ir.enter(exit);
        linkage::go_back(ir, frame, emitter.state.fuel(), returned);
    })
}

fn clears_flags(region: &Region) -> bool {
    region.nodes.values().flat_map(Node::effective_forms).any(|Form { instruction, .. }| {
        matches!(instruction.op(), Op::JumpOnFlags | Op::JumpAndRestore)
            && instruction.ac() != Ac::ZERO
    })
}

impl<'a> Emitter<'a> {
    fn entries(&mut self, entry: Val<'a>, flags_stay_set: bool) {
        let turn_back_if = |condition, exit| self.rarely(condition, |_| self.leave(exit, entry));
        turn_back_if(self.is_fuel_low(), Exit::Jump);
        let [moot, carries] = [self.moot_flags, CARRIES].map(flag_bits);
        if moot != 0 {
            turn_back_if((self.state.flags() & moot).ne(moot), Exit::FlagsCleared);
        }
        if flags_stay_set && moot & carries != carries {
            turn_back_if((self.state.flags() & carries).eq(carries), Exit::CarriesSet);
        }
        self.go_to_entry(entry, &Vec::from_iter(self.region.entries.iter().copied()));
    }

    /// A binary search, since the host predicts its branches better than a jump through a table.
    fn go_to_entry(&self, entry: Val<'a>, candidates: &[Address]) {
        if let [only] = candidates {
            return self.ir.jump(self.labels[only], &[]);
        }
        let (low, high) = candidates.split_at(candidates.len() / 2);
        let blocks = [self.ir.block(), self.ir.block()];
        self.ir.branch(entry.lt(self.address(high[0])), blocks[0], blocks[1]);
        for (block, half) in blocks.into_iter().zip([low, high]) {
            self.ir.enter(block);
            self.go_to_entry(entry, half);
        }
    }

    /// Between two checks, each word runs at most once.
    fn is_fuel_low(&self) -> Cond<'a> {
        self.state.fuel().lt(self.region.nodes.len() as i64)
    }

    fn body(&mut self) {
        let mut runs_into = None;
        for (&pc, node) in &self.region.nodes {
            if let Some(&label) = self.labels.get(&pc) {
                if let Some(next) = runs_into {
                    let _ = self.jump(self.address(next));
                }
                self.enter_label(pc, label);
            } else if runs_into != Some(pc) {
                continue;
            }
            (self.pc, self.node) = (pc, node);
            self.unpaid += 1;
            if self.region.loop_heads.contains(&pc) {
                self.leave_if(self.is_fuel_low(), Exit::Jump);
            }
            runs_into = (self.word() == Flow::Next).then_some(pc.next());
        }
        if let Some(next) = runs_into {
            let _ = self.jump(self.address(next));
        }
    }

    fn enter_label(&mut self, pc: Address, label: Block) {
        if self.region.entries.contains(&pc) || self.region.loop_heads.contains(&pc) {
            self.ir.build(|builder| builder.switch_to_block(label));
            self.state.recent.take();
        } else {
            // Only earlier words lead here, so every jump has been seen.
            self.ir.enter(label);
            self.state.recent.set(self.arrivals.remove(&label).unwrap_or_default());
        }
        self.unpaid = 0;
    }

    fn address(&self, address: Address) -> Val<'a> {
        self.ir.constant(address.bits().into())
    }

    /// Charges the fuel for the instructions so far. That is done only where paths part or meet.
    fn pay(&mut self) {
        self.state.spend(std::mem::take(&mut self.unpaid));
    }

    /// The block for a jump that is about to be made to `target`, if it stays in the region.
    fn label(&mut self, target: Address) -> Option<Block> {
        let checks_fuel_in_time = target > self.pc || self.region.loop_heads.contains(&target);
        let label = self.labels.get(&target).copied().filter(|_| checks_fuel_in_time)?;
        let now = self.state.recent.get();
        self.arrivals.entry(label).and_modify(|agreed| agreed.keep_common(now)).or_insert(now);
        Some(label)
    }

    /// Ends the instruction, and goes on at `target`.
    fn jump(&mut self, target: Val<'a>) -> Flow {
        self.pay();
        if target.known().is_none() {
            for &guess in &self.node.guesses {
                if let Some(label) = self.label(guess) {
                    let otherwise = self.ir.block();
                    self.ir.branch(target.eq(self.address(guess)), label, otherwise);
                    self.ir.enter(otherwise);
                }
            }
        }
        match self.known_label(target) {
            Some(label) => self.ir.jump(label, &[]),
            None => self.ir.jump(self.onward, &[target]),
        }
        Flow::Gone
    }

    fn known_label(&mut self, target: Val<'a>) -> Option<Block> {
        self.label(Address::new(target.known()? as u32))
    }

    /// Ends the instruction, and goes on at `target` if `condition` holds.
    fn jump_if(&mut self, condition: Cond<'a>, target: Val<'a>) -> Flow {
        match condition.known() {
            Some(true) => return self.jump(target),
            Some(false) => return Flow::Next,
            None => self.pay(),
        }
        let (label, otherwise) = (self.known_label(target), self.ir.block());
        let taken = label.unwrap_or_else(|| self.ir.block());
        self.ir.branch(condition, taken, otherwise);
        if label.is_none() {
            self.ir.enter(taken);
            let _ = self.jump(target);
        }
        self.ir.enter(otherwise);
        Flow::Next
    }

    /// The host cannot predict a skip that goes either way, so a simple instruction after one is
    /// always done, and its result kept or not.
    fn skip_if(&mut self, condition: Cond<'a>) -> Flow {
        let after = self.address(self.pc.offset(2));
        let next = self.region.nodes.get(&self.pc.next());
        let is_worth_it = |next: &&Node| {
            let (skips, runs) = (self.node.heat.saturating_sub(next.heat), next.heat);
            skips.min(runs) >= self.node.heat / 8 && condition.known().is_none()
        };
        let next = next.filter(|next| !next.is_checked && !self.assumptions.overflow_traps);
        match next.filter(is_worth_it).map(|next| next.forms[0]) {
            Some(form) if instruction::is_simple(form.instruction) => {
                self.skipped = condition;
                let _ = self.perform(form, self.word_of(form));
                self.skipped = Cond::always(self.ir, false);
                self.state.spend(condition.select(0, 1));
                self.jump(after)
            }
            _ => self.jump_if(condition, after),
        }
    }

    fn leave(&self, exit: Exit, pc: Val<'a>) {
        self.ir.jump(self.exit, &[pc | exit.code()]);
    }

    /// Leaves with this instruction still to do, and so not charged for.
    fn leave_before(&self, exit: Exit) {
        self.state.spend(self.unpaid - 1);
        self.leave(exit, self.address(self.pc));
    }

    fn leave_if(&self, condition: Cond<'a>, exit: Exit) {
        self.rarely(condition, |_| self.leave_before(exit));
    }

    /// If `condition` holds, takes a way out that is placed apart from the code that runs often.
    /// It is given the block where that code goes on.
    fn rarely(&self, condition: Cond<'a>, way_out: impl FnOnce(Block)) {
        if condition.known() == Some(false) {
            return;
        }
        let usual = self.ir.block();
        self.ir.coldly(|| {
            let rare = self.ir.block();
            self.ir.branch(condition, rare, usual);
            self.ir.enter(rare);
            way_out(usual);
        });
        self.ir.enter(usual);
    }

    /// As [`rarely`](Self::rarely), for work after which the instruction goes on.
    fn rarely_first(&self, condition: Cond<'a>, work: impl FnOnce()) {
        self.rarely(condition, |usual| {
            work();
            self.ir.jump(usual, &[]);
        });
    }
}

fn flag_bits(flags: Flags) -> i64 {
    flags.half().bits().into()
}

/// A word as a two's-complement number.
fn signed(word: Val<'_>) -> Val<'_> {
    (word << 28).signed_right(28)
}

fn swapped(word: Val<'_>) -> Val<'_> {
    (word & HALF) << 18 | word >> 18
}
