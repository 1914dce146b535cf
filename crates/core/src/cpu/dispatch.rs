//! From one instruction to the next.
//!
//! Each opcode has a handler, which ends by calling the next instruction's. The compiler turns
//! those calls into jumps, and the host learns to predict each of them separately.

use super::{Cpu, Stopped};
use crate::isa::{Op, TABLE};
use crate::{Address, Instruction, Machine, Observer, Stop};

/// How many instructions run between looks at the interrupt flag. It also bounds the depth of the
/// host's stack, wherever a call stays a call.
const BURST: u64 = 256;

/// The observer, as the handlers pass it on. Nobody, `()`, takes no register.
trait Watcher {
    fn observer(&mut self) -> &mut impl Observer;
}

impl Watcher for () {
    #[inline(always)]
    fn observer(&mut self) -> &mut impl Observer {
        self
    }
}

impl<O: Observer> Watcher for &mut O {
    #[inline(always)]
    fn observer(&mut self) -> &mut impl Observer {
        *self
    }
}

/// `Ok` if the burst ran to its end.
type Outcome = Result<(), Stopped>;

/// Runs `machine` for up to `budget` instructions.
pub(crate) fn run(machine: &mut Machine, budget: u64) -> Stop {
    in_bursts(machine, budget, |machine, length| go_on(machine, machine.pc, length, ()))
}

pub(crate) fn run_observed<O: Observer>(
    machine: &mut Machine,
    budget: u64,
    observer: &mut O,
) -> Stop {
    in_bursts(machine, budget, |machine, length| go_on(machine, machine.pc, length, &mut *observer))
}

fn in_bursts(
    machine: &mut Machine,
    budget: u64,
    mut burst: impl FnMut(&mut Machine, u64) -> Outcome,
) -> Stop {
    let end = machine.steps.saturating_add(budget);
    while machine.steps < end {
        if machine.is_interrupted() {
            return Stop::Interrupted;
        }
        let length = BURST.min(end - machine.steps);
        machine.burst_end = machine.steps + length;
        if burst(machine, length).is_err() {
            let stop = machine.last_stop;
            let has_executed =
                !matches!(stop, Stop::Breakpoint | Stop::Interrupted | Stop::Endless);
            machine.steps += u64::from(has_executed);
            return stop;
        }
    }
    Stop::StepLimit
}

/// Runs the `left` instructions from `pc`. Both are arguments so that they stay in registers.
#[cfg_attr(not(debug_assertions), inline(always))]
fn go_on<W: Watcher>(machine: &mut Machine, pc: Address, left: u64, mut watcher: W) -> Outcome {
    if left == 0 {
        std::hint::cold_path();
        catch_up(machine, pc, left);
        return Ok(());
    }
    let instruction = Instruction::from(machine.read(pc));
    if watcher.observer().wants_to_see(pc, instruction) {
        std::hint::cold_path();
        return show(machine, pc, left, instruction, watcher);
    }
    hand_on(machine, pc, left, instruction, watcher)
}

/// A stop on the way to the handler. Inside each handler, it would cost them all a stack frame.
#[inline(never)]
fn show<W: Watcher>(
    machine: &mut Machine,
    pc: Address,
    left: u64,
    instruction: Instruction,
    mut watcher: W,
) -> Outcome {
    catch_up(machine, pc, left);
    let observer = watcher.observer();
    if observer.before_step(machine, instruction).is_break() {
        return Err(Cpu { machine, observer, pc }.stop(Stop::Breakpoint));
    }
    hand_on(machine, pc, left, instruction, watcher)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn hand_on<W: Watcher>(
    machine: &mut Machine,
    pc: Address,
    left: u64,
    instruction: Instruction,
    watcher: W,
) -> Outcome {
    let handlers: &[Handler<W>; 512] = &seq_macro::seq!(N in 0..512 { [#(handler::<W, N>,)*] });
    handlers[usize::from(instruction.opcode())](machine, pc, left, instruction, watcher)
}

#[inline(always)]
fn catch_up(machine: &mut Machine, pc: Address, left: u64) {
    (machine.pc, machine.steps) = (pc, machine.burst_end - left);
}

type Handler<W> = fn(&mut Machine, Address, u64, Instruction, W) -> Outcome;

/// The table entry is a constant, so the compiler boils `perform` down to this one instruction.
fn handler<W: Watcher, const OPCODE: usize>(
    machine: &mut Machine,
    pc: Address,
    left: u64,
    instruction: Instruction,
    mut watcher: W,
) -> Outcome {
    // The usual XCT is only a detour on the way to another handler.
    if const { matches!(TABLE[OPCODE].op, Op::Execute) }
        && let Some(e) = machine.effective_address(instruction.word())
        && let other = Instruction::from(machine.read(e))
        && !matches!(other.op(), Op::Execute | Op::Luuo)
    {
        return hand_on(machine, pc, left, other, watcher);
    }
    let mut cpu = Cpu { machine, observer: watcher.observer(), pc };
    match cpu.execute(const { TABLE[OPCODE].op }, instruction) {
        Ok(next) => go_on(machine, next, left - 1, watcher),
        Err(stopped) => {
            catch_up(machine, pc, left);
            Err(stopped)
        }
    }
}
