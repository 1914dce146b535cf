//! Which accumulators a region keeps in host registers.

use std::cmp::Reverse;

use pdp36_core::isa::{Mode, Op, Rounding, Transform};
use pdp36_core::{Ac, Instruction};

use crate::region::{Node, Region};

/// More would only be spilled again on a host with sixteen registers.
const MOST_WORDS: usize = 6;

/// The accumulators to keep as words.
pub fn busiest(region: &Region) -> impl Iterator<Item = Ac> {
    let mut uses = [0_u32; 16];
    for node in region.nodes.values() {
        for instruction in node.effective_forms().map(|form| form.instruction) {
            let named = [Some(instruction.ac()), instruction.index(), ac_as_memory(instruction)];
            // A zero in a field more often means "none" than accumulator 0.
            for ac in named.into_iter().flatten().filter(|&ac| ac != Ac::ZERO) {
                uses[usize::from(ac.bits())] += u32::from(node.heat) + 1;
            }
        }
    }
    let mut acs: Vec<Ac> = Ac::all().filter(|ac| uses[usize::from(ac.bits())] > 0).collect();
    acs.sort_by_key(|ac| Reverse(uses[usize::from(ac.bits())]));
    acs.into_iter().take(MOST_WORDS)
}

/// The accumulators to keep as doubles too: rounded arithmetic's operands, and those moved to them.
pub fn floating(region: &Region) -> impl Iterator<Item = Ac> {
    let instructions =
        || region.nodes.values().flat_map(Node::effective_forms).map(|form| form.instruction);
    let mut acs = Vec::new();
    for instruction in instructions().filter(|i| matches!(i.op(), Op::Float(_, Rounding::Round, _)))
    {
        acs.push(instruction.ac());
        acs.extend(ac_as_memory(instruction));
    }
    for instruction in instructions() {
        let is_move = instruction.op() == Op::Move(Transform::Copy, Mode::Basic);
        if is_move && acs.contains(&instruction.ac()) {
            acs.extend(ac_as_memory(instruction));
        }
    }
    Ac::all().filter(move |ac| acs.contains(ac))
}

fn ac_as_memory(instruction: Instruction) -> Option<Ac> {
    let address = instruction.address().bits();
    (instruction.is_direct() && address < 16).then(|| Ac::new(address as u8))
}
