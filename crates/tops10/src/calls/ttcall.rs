//! TTCALL: the terminal without a channel.

use std::time::Duration;

use pdp36_core::{Address, Machine, Reply, Word};

use super::{Call, Outcome, Return, fault, terminal_failure};
use crate::Job;
use crate::device::TERMINAL_INDEX;
use crate::terminal::ascii::NUL;
use crate::terminal::{Unit, Verdict};
use crate::words::{asciz, bit, has, pack, when};

const INCHRW: u8 = 0o0;
const OUTCHR: u8 = 0o1;
const INCHRS: u8 = 0o2;
const OUTSTR: u8 = 0o3;
const INCHWL: u8 = 0o4;
const INCHSL: u8 = 0o5;
const GETLCH: u8 = 0o6;
const SETLCH: u8 = 0o7;
const RESCAN: u8 = 0o10;
const CLRBFI: u8 = 0o11;
const CLRBFO: u8 = 0o12;
const SKPINC: u8 = 0o13;
const SKPINL: u8 = 0o14;
const IONEOU: u8 = 0o15;

/// How long a poll waits when the program seems to be doing nothing else.
const REST: Duration = Duration::from_millis(20);

// The bits of GETLCH and SETLCH.
const LINE_READY: u64 = bit(11);
const LOWER_CASE: u64 = bit(13);
const HARDWARE_TABS: u64 = bit(14);
const LOCAL_COPY: u64 = bit(15);
const NO_ECHO: u64 = bit(17);

impl Job {
    pub(super) fn ttcall(&mut self, call: &mut Call) -> Outcome {
        let operand = call.machine.read(call.e);
        match call.ac.bits() {
            INCHRW => self.read_character(call, Unit::Character),
            OUTCHR => self.print([operand.bits() as u8 & 0o177]),
            INCHRS => self.read_character_if_ready(call, Unit::Character),
            OUTSTR => self.print(asciz(call.machine, call.e)),
            INCHWL => self.read_character(call, Unit::Line),
            INCHSL => self.read_character_if_ready(call, Unit::Line),
            GETLCH => self.get_line_characteristics(call),
            SETLCH => self.set_line_characteristics(operand),
            // No command started this program, so there is none to read again.
            RESCAN => Ok(Return::skip_if(call.e.bits() & 1 != 0)),
            CLRBFI => self.clear_input(),
            // Output leaves at once, so there is never any to clear.
            CLRBFO => Ok(Return::Plain),
            SKPINC => self.poll_input(call.machine, Unit::Character).map(Return::skip_if),
            SKPINL => self.poll_input(call.machine, Unit::Line).map(Return::skip_if),
            IONEOU => self.print_image([operand.bits() as u8]),
            function => fault(format!("illegal monitor call: there is no TTCALL {function:o}")),
        }
    }

    pub(super) fn print(&mut self, text: impl IntoIterator<Item = u8>) -> Outcome {
        self.idleness.note_activity();
        self.terminal.printer.print(text).map_err(terminal_failure).and(Ok(Return::Plain))
    }

    pub(super) fn print_image(&mut self, bytes: impl IntoIterator<Item = u8>) -> Outcome {
        self.idleness.note_activity();
        self.terminal.printer.print_image(bytes).map_err(terminal_failure).and(Ok(Return::Plain))
    }

    pub(super) fn clear_input(&mut self) -> Outcome {
        self.terminal.clear_input();
        self.interrupts.has_announced_input = false;
        Ok(Return::Plain)
    }

    /// Waits for input that the program is about to read.
    pub(super) fn await_input(&mut self, unit: Unit) -> Result<(), Reply> {
        self.interrupts.has_announced_input = false;
        self.terminal.note_read(unit);
        self.wait_until_ready(unit)
    }

    pub(super) fn wait_until_ready(&mut self, unit: Unit) -> Result<(), Reply> {
        self.idleness.note_activity();
        let is_ready = self.terminal.wait_for(unit, None).map_err(terminal_failure)?;
        if is_ready { Ok(()) } else { Err(Reply::EndOfInput) }
    }

    /// Whether input is ready now. A program that does nothing but ask is made to wait a little,
    /// or is stopped if the input has ended.
    pub(super) fn poll_input(&mut self, machine: &Machine, unit: Unit) -> Result<bool, Reply> {
        if self.terminal.sits_out_poll() {
            return Ok(false);
        }
        let patience = match self.terminal.wait_for(unit, Some(Duration::ZERO)) {
            Ok(false) => {
                match (self.idleness.note_empty_poll(machine), self.terminal.has_ended()) {
                    (Verdict::Waiting, true) => return Err(Reply::EndOfInput),
                    (Verdict::Waiting | Verdict::Restless, false) => REST,
                    _ => return Ok(false),
                }
            }
            result => return result.map_err(terminal_failure),
        };
        self.terminal.wait_for(unit, Some(patience)).map_err(terminal_failure)
    }

    /// Waits for a character and stores it at `place`.
    pub(super) fn read_character_into(
        &mut self,
        machine: &mut Machine,
        place: Address,
        unit: Unit,
    ) -> Outcome {
        self.await_input(unit)?;
        self.intercept_control_c(machine).unwrap_or_else(|| {
            machine.write(place, Word::new(self.terminal.take().unwrap_or(NUL).into()));
            Ok(Return::Skip)
        })
    }

    fn read_character(&mut self, call: &mut Call, unit: Unit) -> Outcome {
        self.read_character_into(call.machine, call.e, unit).map(Return::without_skip)
    }

    fn read_character_if_ready(&mut self, call: &mut Call, unit: Unit) -> Outcome {
        if !self.poll_input(call.machine, unit)? {
            return Ok(Return::Plain);
        }
        self.read_character_into(call.machine, call.e, unit)
    }

    fn get_line_characteristics(&mut self, call: &mut Call) -> Outcome {
        let (line, terminal) = (call.machine.read(call.e), &self.terminal);
        let is_ours = line.is_negative() || line.right().bits() & !TERMINAL_INDEX == 0;
        let characteristics = u64::from(TERMINAL_INDEX)
            | HARDWARE_TABS
            | when(terminal.characters_ready() > 0, LINE_READY)
            | when(!terminal.upper_case, LOWER_CASE)
            | when(terminal.local_copy, LOCAL_COPY)
            | when(terminal.modes.no_echo, NO_ECHO);
        call.machine.write(call.e, Word::new(when(is_ours, characteristics)));
        Ok(Return::Plain)
    }

    fn set_line_characteristics(&mut self, characteristics: Word) -> Outcome {
        self.terminal.upper_case = !has(characteristics, LOWER_CASE);
        self.terminal.local_copy = has(characteristics, LOCAL_COPY);
        Ok(Return::Plain)
    }

    /// The oldest way to read: what has been typed, as an ASCIZ string.
    pub(super) fn ddt_input(&mut self, call: &mut Call) -> Outcome {
        const LONGEST: usize = 0o20 * 5 - 1;
        self.await_input(Unit::Character)?;
        self.intercept_control_c(call.machine).unwrap_or_else(|| {
            let typed = std::iter::from_fn(|| self.terminal.take()).take(LONGEST);
            let text: Vec<u8> = typed.chain([NUL]).collect();
            call.machine.load(call.argument().right(), pack(&text, 7));
            Ok(Return::Plain)
        })
    }

    pub(super) fn ddt_output(&mut self, call: &mut Call) -> Outcome {
        self.print(asciz(call.machine, call.argument().right()))
    }
}
