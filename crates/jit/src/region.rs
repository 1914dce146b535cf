//! Choosing what to translate together: the warm code that a hot address leads to.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use pdp36_core::isa::{Condition, Mode, Op, Pointer};
use pdp36_core::{Ac, Address, BytePointer, Instruction, Machine};

use crate::cache::Cache;
use crate::emit::can_translate;
use crate::profile::Profile;
use crate::sites::{Form, Sites};

/// How many instructions a region may copy from other regions, past their entries. They let it take
/// in a short subroutine or close a loop, but in a large program they cost more than they save.
const MOST_COPIES: usize = 24;
const MOST_COPIES_AMONG_MANY: usize = 4;

/// How many targets a computed jump tries within its region before it leaves.
const MOST_GUESSES: usize = 4;

/// Instructions that become one host function.
#[derive(Default)]
pub struct Region {
    pub nodes: BTreeMap<Address, Node>,
    /// Where it can be entered from outside.
    pub entries: BTreeSet<Address>,
    /// Where control arrives other than by running on from the word before.
    pub labels: BTreeSet<Address>,
    /// The labels that are jumped back to. Every loop has one, so the fuel is checked there.
    pub loop_heads: BTreeSet<Address>,
    /// Words that it stores into by name, and that are not code. Those stores need no check.
    pub variables: BTreeSet<Address>,
}

/// One word of a region.
pub struct Node {
    /// What it may hold.
    pub forms: Vec<Form>,
    /// Whether translated code checks which, each time. Otherwise stores into it are watched for.
    pub is_checked: bool,
    /// What an XCT or LUUO here may execute.
    pub executed: Vec<Form>,
    pub stores_into_acs: bool,
    /// A byte pointer with the size and index register that the one here is expected to have.
    pub pointer: Option<BytePointer>,
    /// Which way a shift here probably goes.
    pub shifts_right: bool,
    /// Where a computed jump here probably goes.
    pub guesses: Vec<Address>,
    pub heat: u16,
}

impl Node {
    /// The instructions that take effect here.
    pub fn effective_forms(&self) -> impl Iterator<Item = Form> {
        let own = self.forms.iter().filter(|form| !executes_another(form.instruction));
        own.chain(&self.executed).copied()
    }

    fn edges(&self) -> impl Iterator<Item = Edge> {
        self.effective_forms().flat_map(edges).flatten()
    }

    fn has(&self, wanted: Edge) -> bool {
        self.edges().any(|edge| edge == wanted)
    }
}

pub fn executes_another(instruction: Instruction) -> bool {
    matches!(instruction.op(), Op::Execute | Op::Luuo)
}

/// Leaving an operation out of this would only cost it a check.
fn stores_at_e(op: Op) -> bool {
    match op {
        Op::Move(_, mode)
        | Op::HalfWord(.., mode)
        | Op::Boolean(_, mode)
        | Op::Integer(_, mode)
        | Op::Float(.., mode) => !matches!(mode, Mode::Basic | Mode::Immediate),
        Op::Skip(step, _) => step != 0,
        Op::LoadByte(pointer) | Op::DepositByte(pointer) => pointer == Pointer::Incremented,
        op => matches!(op, Op::Exchange | Op::Pop | Op::JumpToSubroutine | Op::JumpAndSaveAc),
    }
}

/// A way for control to leave an instruction.
#[derive(Clone, Copy, PartialEq)]
enum Edge {
    Next,
    Skip,
    Jump(Address),
    Computed,
    /// Control comes back after this instruction, from the subroutine that it calls.
    Return,
}

fn edges(form: Form) -> [Option<Edge>; 2] {
    let is_known = form.instruction.is_direct() && !form.address_varies;
    let jump_past = |offset| match is_known {
        true => Edge::Jump(form.instruction.address().offset(offset)),
        false => Edge::Computed,
    };
    let branch = |condition, taken| {
        [
            (condition != Condition::Always).then_some(Edge::Next),
            (condition != Condition::Never).then_some(taken),
        ]
    };
    match form.instruction.op() {
        Op::Test(.., condition) | Op::Compare(_, condition) | Op::Skip(_, condition) => {
            branch(condition, Edge::Skip)
        }
        Op::Jump(_, condition) | Op::AddOneToBoth(condition) => branch(condition, jump_past(0)),
        Op::JumpOnFlags if form.instruction.ac() == Ac::ZERO => [Some(Edge::Next), None],
        Op::JumpOnFlags | Op::FindFirstOne => [Some(Edge::Next), Some(jump_past(0))],
        Op::JumpAndRestore | Op::JumpAndRestoreAc => [Some(jump_past(0)), None],
        Op::PushAndJump | Op::JumpAndSavePc => [Some(jump_past(0)), Some(Edge::Return)],
        Op::JumpToSubroutine | Op::JumpAndSaveAc => [Some(jump_past(1)), Some(Edge::Return)],
        Op::PopAndJump => [Some(Edge::Computed), None],
        _ => [Some(Edge::Next), None],
    }
}

/// What a region is chosen from.
pub struct Survey<'a> {
    pub machine: &'a Machine,
    pub profile: &'a Profile,
    pub sites: &'a Sites,
    pub cache: &'a Cache,
    /// Whether code that has not run counts as warm.
    pub takes_cold_code: bool,
}

impl Survey<'_> {
    /// Up to `limit` instructions, from the PC on and hottest first. `None` if the one at the PC is
    /// for the interpreter.
    pub fn choose(&self, limit: usize) -> Option<Region> {
        let seed = self.machine.pc();
        let mut region = Region::default();
        let mut queue = BinaryHeap::from([(u16::MAX, Reverse(seed))]);
        let mut copies = 0;
        let most_copies =
            if self.cache.has_few_regions() { MOST_COPIES } else { MOST_COPIES_AMONG_MANY };
        while let Some((_, Reverse(address))) = queue.pop()
            && region.nodes.len() < limit
        {
            let has_own_entry = address != seed && self.cache.entry(address).is_some();
            if region.nodes.contains_key(&address) || (has_own_entry && copies >= most_copies) {
                continue;
            }
            let Some(node) = self.node(address) else { continue };
            copies += usize::from(self.cache.covers(address));
            let warm = self.successors(&node, address).filter(|&next| self.is_warm(next));
            queue.extend(warm.map(|next| (self.profile.heat(next), Reverse(next))));
            region.nodes.insert(address, node);
        }
        region.nodes.contains_key(&seed).then(|| self.connect(region, seed))
    }

    fn is_warm(&self, address: Address) -> bool {
        self.takes_cold_code || self.profile.is_warm(address)
    }

    fn node(&self, address: Address) -> Option<Node> {
        let site = self.sites.current(self.machine, address);
        let instruction = Instruction::from(self.machine.read(address));
        if !can_translate(instruction) && site.forms.is_empty() {
            return None;
        }
        let is_checked = !site.forms.is_empty();
        let mut node = Node {
            forms: if is_checked { site.forms } else { vec![instruction.into()] },
            is_checked,
            executed: site.executed,
            stores_into_acs: site.stores_into_acs,
            pointer: self.pointer(instruction).filter(|_| !is_checked && !site.pointer_varies),
            shifts_right: matches!(instruction.op(), Op::Shift(_))
                && self
                    .machine
                    .effective_address(instruction.word())
                    .is_some_and(Address::is_negative),
            guesses: Vec::new(),
            heat: self.profile.heat(address),
        };
        node.executed.retain(|form| !executes_another(form.instruction));
        // An indirect jump often goes where it would go now.
        if instruction.is_indirect() && node.has(Edge::Computed) {
            node.guesses.extend(self.machine.effective_address(instruction.word()));
        }
        Some(node)
    }

    /// The byte pointer that the instruction would use now, if that looks like one.
    fn pointer(&self, instruction: Instruction) -> Option<BytePointer> {
        let word = self.machine.read(instruction.address());
        let pointer = BytePointer::from(word);
        let is_likely = matches!(instruction.op(), Op::LoadByte(_) | Op::DepositByte(_))
            && instruction.is_direct()
            && !Instruction::from(word).is_indirect()
            && (1..=36).contains(&pointer.size())
            && pointer.position() <= 36;
        is_likely.then_some(pointer)
    }

    fn successors(&self, node: &Node, pc: Address) -> impl Iterator<Item = Address> {
        node.edges().flat_map(move |edge| self.targets(edge, node, pc))
    }

    fn targets(&self, edge: Edge, node: &Node, pc: Address) -> Vec<Address> {
        match edge {
            Edge::Next => vec![pc.next()],
            Edge::Skip => vec![pc.offset(2)],
            Edge::Jump(target) => vec![target],
            Edge::Computed => node.guesses.clone(),
            Edge::Return => self.return_points(pc),
        }
    }

    /// A subroutine may return past the word after its call, to say that it succeeded.
    fn return_points(&self, call: Address) -> Vec<Address> {
        let (first, second) = (call.next(), call.offset(2));
        let runs_on =
            edges(Instruction::from(self.machine.read(first)).into()).contains(&Some(Edge::Next));
        let skips =
            !runs_on || self.profile.heat(second) > self.profile.heat(first).saturating_add(1);
        [first, second].into_iter().take(1 + usize::from(skips)).collect()
    }

    /// Finds the entries and labels, and tells each return where it may go.
    fn connect(&self, mut region: Region, seed: Address) -> Region {
        self.guess_returns(&mut region);
        region.variables = self.variables(&region);
        let Region { nodes, entries, labels, loop_heads, .. } = &mut region;
        for (&pc, node) in nodes.iter() {
            for edge in node.edges() {
                // Only a word with several forms comes to the next word by several ways.
                if edge == Edge::Next && node.effective_forms().count() == 1 {
                    continue;
                }
                let targets = self.targets(edge, node, pc);
                for target in targets.into_iter().filter(|target| nodes.contains_key(target)) {
                    labels.insert(target);
                    if target <= pc {
                        loop_heads.insert(target);
                    }
                    // Other regions and the interpreter will come to these too.
                    if !matches!(edge, Edge::Next | Edge::Skip)
                        && self.cache.entry(target).is_none()
                    {
                        entries.insert(target);
                    }
                }
            }
        }
        entries.insert(seed);
        labels.insert(seed);
        region
    }

    fn variables(&self, region: &Region) -> BTreeSet<Address> {
        let forms = region.nodes.values().flat_map(Node::effective_forms);
        let named = forms.filter(|form| !form.address_varies).map(|form| form.instruction);
        let targets =
            named.filter(|instruction| instruction.is_direct() && stores_at_e(instruction.op()));
        let is_code = |address: Address| {
            self.profile.heat(address) > 0
                || self.cache.covers(address)
                || region.nodes.contains_key(&address)
        };
        targets.map(Instruction::address).filter(|&address| !is_code(address)).collect()
    }

    /// Follows each call's subroutine to the computed jumps that end it.
    fn guess_returns(&self, region: &mut Region) {
        let mut guesses = Vec::new();
        for (&call, node) in &region.nodes {
            if !node.has(Edge::Return) {
                continue;
            }
            let returns = self.return_points(call);
            let mut pending: Vec<_> =
                self.successors(node, call).filter(|next| !returns.contains(next)).collect();
            let mut seen = BTreeSet::new();
            while let Some(pc) = pending.pop() {
                let Some(node) = region.nodes.get(&pc).filter(|_| seen.insert(pc)) else {
                    continue;
                };
                if node.has(Edge::Return) {
                    pending.extend(self.return_points(pc));
                    continue;
                }
                if node.has(Edge::Computed) {
                    guesses.extend(returns.iter().map(|&target| (pc, target)));
                }
                pending.extend(self.successors(node, pc));
            }
        }
        guesses.sort_by_key(|&(_, target)| Reverse(self.profile.heat(target)));
        guesses.retain(|(_, target)| region.nodes.contains_key(target));
        for (pc, target) in guesses {
            let node = region.nodes.get_mut(&pc).filter(|node| node.guesses.len() < MOST_GUESSES);
            if let Some(node) = node.filter(|node| !node.guesses.contains(&target)) {
                node.guesses.push(target);
            }
        }
    }
}
