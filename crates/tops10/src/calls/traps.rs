//! Handing a program its own overflows.

use pdp36_core::{Address, Fault, Flags, Instruction, Machine, Reply, Word};

use super::interrupts::Source;
use super::{Call, Outcome, Return};
use crate::words::{Block, bit, has, when};
use crate::{Job, job_data};

const REPEATEDLY: u64 = bit(18);
const STACK_OVERFLOW: u64 = bit(19);
const FLOATING_OVERFLOW: u64 = bit(29);
const OVERFLOW: u64 = bit(32);

const JSYS: u16 = 0o104;

/// The traps that the program has asked for.
#[derive(Default)]
pub struct Traps {
    /// APRENB's bits.
    enabled: Word,
    /// UTRP.'s instructions, by trap number less one.
    instructions: [Word; 2],
}

impl Job {
    /// Overflow stops the machine only while the program has some way to hear of it.
    pub(super) fn apply_traps(&self, machine: &mut Machine) {
        machine.set_overflow_traps(
            has(self.traps.enabled, OVERFLOW | FLOATING_OVERFLOW)
                || self.traps.instructions[0] != Word::ZERO
                || self.interrupts.wants(Source::OVERFLOW),
        );
    }

    pub(super) fn enable_traps(&mut self, call: &mut Call) -> Outcome {
        self.traps.enabled = call.argument();
        self.apply_traps(call.machine);
        Ok(Return::Plain)
    }

    pub(super) fn enable_stack_trap(&mut self, call: &mut Call) -> Outcome {
        call.machine.write(job_data::TRAP_HANDLER, call.argument());
        self.traps.enabled = Word::new(STACK_OVERFLOW);
        self.apply_traps(call.machine);
        Ok(Return::Plain)
    }

    /// UTRP. reads or sets the instruction that is executed at each kind of overflow.
    pub(super) fn user_traps(&mut self, call: &mut Call) -> Outcome {
        const READ: u32 = 0;
        const SET: u32 = 1;
        const ILLEGAL_FUNCTION: u64 = 1;
        const ILLEGAL_TRAP: u64 = 3;

        let (function, list) = (call.argument().left().bits(), call.argument().right());
        let count = call.machine.read(list).right().index();
        for pair in (0..count).map(|nth| Block::new(list.next(), 2 * count).from(2 * nth)) {
            let index = (pair.get(call.machine, 0).bits() as usize).wrapping_sub(1);
            match (function, self.traps.instructions.get_mut(index)) {
                (READ, Some(instruction)) => pair.set(call.machine, 1, *instruction),
                (SET, Some(instruction)) => *instruction = pair.get(call.machine, 1),
                (READ | SET, None) => return call.fail(ILLEGAL_TRAP),
                _ => return call.fail(ILLEGAL_FUNCTION),
            }
            self.apply_traps(call.machine);
        }
        Ok(Return::Skip)
    }

    pub(crate) fn trap(&mut self, machine: &mut Machine, fault: Fault) -> Reply {
        let is_floating = machine.flags().intersects(Flags::FLOATING_OVERFLOW);
        let (resume, cause, instruction) = match fault {
            Fault::ArithmeticOverflow { resume } => (
                resume,
                OVERFLOW | when(is_floating, FLOATING_OVERFLOW),
                self.traps.instructions[0],
            ),
            Fault::StackOverflow { resume } => (resume, STACK_OVERFLOW, self.traps.instructions[1]),
            Fault::IllegalInstruction(instruction) if instruction.opcode() == JSYS => {
                let number = instruction.address();
                return Reply::Fault(format!(
                    "JSYS {number:o}: this is a TOPS-20 program, \
                     and only TOPS-10's calls are answered"
                ));
            }
            _ => return Reply::Declined,
        };
        let source =
            if cause == STACK_OVERFLOW { Source::STACK_OVERFLOW } else { Source::OVERFLOW };
        if instruction != Word::ZERO {
            execute_trap_instruction(machine, instruction, resume)
        } else if has(self.traps.enabled, cause) {
            self.enter_handler(machine, resume, cause)
        } else if let Some(handler) = self.interrupts.grant(machine, source, resume, Word::ZERO) {
            machine.set_pc(handler);
            Reply::Resume
        } else if cause == STACK_OVERFLOW {
            Reply::Declined
        } else {
            machine.set_pc(resume);
            Reply::Resume
        }
    }

    fn enter_handler(&mut self, machine: &mut Machine, resume: Address, cause: u64) -> Reply {
        const CAUSES: Flags = Flags::OVERFLOW
            .with(Flags::FLOATING_OVERFLOW)
            .with(Flags::FLOATING_UNDERFLOW)
            .with(Flags::NO_DIVIDE)
            .with(Flags::FIRST_PART_DONE);

        let handler = machine.read(job_data::TRAP_HANDLER).right();
        if handler == Address::ZERO || handler == machine.pc() {
            return Reply::Declined;
        }
        machine.write(job_data::TRAP_PC, Word::from_halves(machine.flags().half(), resume));
        machine.write(job_data::TRAP_CAUSE, Word::new(cause));
        machine.set_flags(machine.flags().without(CAUSES));
        machine.set_pc(handler);
        if !has(self.traps.enabled, REPEATEDLY) {
            self.traps.enabled = Word::ZERO;
            self.apply_traps(machine);
        }
        Reply::Resume
    }
}

/// The hardware executes a trap instruction as if it stood just before `resume`. It is executed
/// on a copy of the machine, so that what it changes can be made in ways that are recorded.
fn execute_trap_instruction(machine: &mut Machine, instruction: Word, resume: Address) -> Reply {
    let place = resume.offset(-1);
    let mut copy = machine.clone();
    let Some(e) = machine.effective_address(instruction) else { return Reply::Declined };
    copy.write(place, Instruction::from(instruction).resolved(e).word());
    copy.set_pc(place);
    copy.set_overflow_traps(false);
    let (None, stores) = copy.step_traced() else { return Reply::Declined };
    stores.iter().for_each(|store| machine.write(store.address, store.new));
    machine.set_flags(copy.flags());
    machine.set_pc(copy.pc());
    Reply::Resume
}
