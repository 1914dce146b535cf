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
mod registers;
mod shift;
mod state;

use std::cell::RefCell;
use std::collections::BTreeMap;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder};
use cranelift_frontend::{FunctionBuilder, Switch};
use pdp36_core::isa::Op;
use pdp36_core::{Ac, Address, Flags, ShiftRule};

pub use instruction::can_translate;
use ir::{Cond, Ir, Val};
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
    /// The instruction being translated.
    pc: Address,
    node: &'a Node,
    /// How many instructions, this one included, have not yet been taken from the fuel.
    unpaid: i64,
    /// While an instruction is done whether or not it is skipped: whether it is.
    skipped: Cond<'a>,
}

/// Writes `fn(frame, memory, entry) -> exit` for the region.
pub fn function<'f>(
    builder: FunctionBuilder<'f>,
    region: &Region,
    assumptions: Assumptions,
) -> FunctionBuilder<'f> {
    let builder = RefCell::new(builder);
    let ir = Ir(&builder);
    let (start, exit) = (ir.block(), ir.block());
    let parameter = |block| ir.emit(|builder| builder.append_block_param(block, I64));
    let [frame, memory, entry] = [start; 3].map(parameter);
    let returned = parameter(exit);
    ir.enter(start);

    let (&pc, node) = region.nodes.first_key_value().expect("a region has its seed");
    let Assumptions { set_flags, flags_get_cleared, overflow_traps, .. } = assumptions;
    let flags_stay_set = !flags_get_cleared && !clears_flags(region);
    let mut emitter = Emitter {
        ir,
        state: State::load(ir, frame, memory, region),
        region,
        assumptions,
        moot_flags: set_flags.without(Flags::OVERFLOW.when(overflow_traps)).when(flags_stay_set),
        labels: region.labels.iter().map(|&label| (label, ir.block())).collect(),
        arrivals: BTreeMap::new(),
        exit,
        pc,
        node,
        unpaid: 0,
        skipped: Cond::always(ir, false),
    };
    emitter.entries(entry, flags_stay_set);
    emitter.body();

    ir.enter(exit);
    emitter.state.save();
    let returned = returned.value();
    let mut builder = builder.into_inner();
    builder.ins().return_(&[returned]);
    builder.seal_all_blocks();
    builder
}

fn clears_flags(region: &Region) -> bool {
    region.nodes.values().flat_map(Node::effective_forms).any(|Form { instruction, .. }| {
        matches!(instruction.op(), Op::JumpOnFlags | Op::JumpAndRestore)
            && instruction.ac() != Ac::ZERO
    })
}

impl<'a> Emitter<'a> {
    fn entries(&mut self, entry: Val<'a>, flags_stay_set: bool) {
        // The translator knows where it entered, but every exit names its PC.
        let turn_back_if = |condition, exit| {
            self.rarely(condition, |_| {
                let addresses = (0..).zip(&self.region.entries);
                let pc = addresses.fold(entry, |pc, (index, &address)| {
                    entry.eq(index).select(self.address(address), pc)
                });
                self.leave(exit, pc);
            });
        };
        let [moot, carries] = [self.moot_flags, CARRIES].map(flag_bits);
        if moot != 0 {
            turn_back_if((self.state.flags() & moot).ne(moot), Exit::FlagsCleared);
        }
        if flags_stay_set && moot & carries != carries {
            turn_back_if((self.state.flags() & carries).eq(carries), Exit::CarriesSet);
        }
        let mut blocks = self.region.entries.iter().map(|address| self.labels[address]);
        let last = blocks.next_back().expect("a region has its seed");
        let mut switch = Switch::new();
        (0..).zip(blocks).for_each(|(index, block)| switch.set_entry(index, block));
        let entry = entry.value();
        self.ir.build(|builder| switch.emit(builder, entry, last));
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
                self.leave_if(self.state.fuel().lt(self.region.nodes.len() as i64), Exit::Jump);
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
            None => self.leave(Exit::Jump, target),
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
