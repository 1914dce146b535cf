//! Software interrupts: PIINI., PISYS., PITMR. and DEBRK.
//!
//! The program gives a vector of four-word blocks, and ties each source to one of them:
//!
//! ```text
//! 0  handler
//! 1  flags,,old PC
//! 2  control flags,,reasons or condition
//! 3  status
//! ```
//!
//! The monitor runs only when it is called, so input and the timer are noticed at the next call.

use std::collections::BTreeMap;
use std::time::Duration;

use pdp36_core::{Address, Flags, Half, Machine, Reply, Word};

use super::{Call, Outcome, Return, terminal_failure};
use crate::Job;
use crate::clock::Moment;
use crate::device::{Device, TERMINAL_INDEX};
use crate::terminal::Unit;
use crate::words::{Block, bit, has, xwd};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Condition(i32),
    Channel(u32),
}

impl Source {
    pub const TIMER: Self = Self::Condition(-0o2);
    pub const CONTROL_C: Self = Self::Condition(-0o3);
    pub const ILLEGAL_INSTRUCTION: Self = Self::Condition(-0o5);
    pub const OVERFLOW: Self = Self::Condition(-0o10);
    pub const STACK_OVERFLOW: Self = Self::Condition(-0o11);
    pub const ERROR_IN_JOB: Self = Self::Condition(-0o15);
    pub const WAKE: Self = Self::Condition(-0o22);
    const EVERY_CALL: Self = Self::Condition(-0o4);
    const EVERY_TICK: Self = Self::Condition(-0o14);
    const LAST_CONDITION: i32 = -0o40;
}

// The functions of PISYS.
const TURN_OFF: u64 = bit(1);
const TURN_ON: u64 = bit(2);
const CLEAR_ALL: u64 = bit(3);
const CLEAR_ONE: u64 = bit(4);
const REMOVE: u64 = bit(5);
const ADD: u64 = bit(6);

// The control flags of a block.
const OFF_UNTIL_TURNED_ON: u64 = bit(1);
const OFF_UNTIL_DISMISSED: u64 = bit(2);

const INPUT_DONE_OR_AVAILABLE: u32 = (bit(19) | bit(32)) as u32;
const HIGHEST_PRIORITY: u32 = 3;

#[derive(Clone, Copy)]
enum Refusal {
    NoFunction = 0o1,
    UnknownFunction = 0o2,
    OnAndOff = 0o3,
    UnknownSource = 0o4,
    DeviceNotOpen = 0o5,
    BadOffset = 0o7,
    PriorityTooHigh = 0o11,
    NoVector = 0o13,
    AddAndRemove = 0o14,
}

#[derive(Clone, Copy)]
struct Handler {
    block: Block,
    reasons: u32,
    priority: u32,
    is_pending: bool,
}

#[derive(Default)]
pub struct Interrupts {
    vector: Option<Address>,
    is_on: bool,
    handlers: BTreeMap<Source, Handler>,
    /// The interrupts that have not been dismissed, and the priority that each lets through.
    in_progress: Vec<(Block, u32)>,
    timer: Option<Moment>,
    /// The program has been told of the input that is ready, and has read none of it.
    pub has_announced_input: bool,
}

impl Interrupts {
    pub fn wants(&self, source: Source) -> bool {
        self.handlers.contains_key(&source)
    }

    pub fn raise(&mut self, source: Source) {
        self.handlers.entry(source).and_modify(|handler| handler.is_pending = true);
    }

    pub fn remove(&mut self, source: Source) {
        self.handlers.remove(&source);
    }

    fn may_grant(&self, handler: &Handler) -> bool {
        self.is_on && self.in_progress.last().is_none_or(|&(_, least)| handler.priority >= least)
    }

    /// Enters the handler for `source` at once, if it may run, and gives its address.
    pub fn grant(
        &mut self,
        machine: &mut Machine,
        source: Source,
        resume: Address,
        status: Word,
    ) -> Option<Address> {
        let handler = *self.handlers.get(&source).filter(|handler| self.may_grant(handler))?;
        self.handlers.insert(source, Handler { is_pending: false, ..handler });
        let (block, control) = (handler.block, handler.block.get(machine, 2));
        let cause = match source {
            Source::Condition(number) => number as u32,
            Source::Channel(_) => handler.reasons & INPUT_DONE_OR_AVAILABLE,
        };
        block.set(machine, 1, Word::from_halves(machine.flags().half(), resume));
        block.set(machine, 2, control.with_right(Half::new(cause)));
        block.set(machine, 3, status);
        machine.set_flags(Flags::USER);
        self.is_on = !has(control, OFF_UNTIL_TURNED_ON);
        let passed =
            if has(control, OFF_UNTIL_DISMISSED) { HIGHEST_PRIORITY } else { handler.priority };
        self.in_progress.push((block, passed + 1));
        Some(block.get(machine, 0).right())
    }
}

impl Job {
    pub(super) fn initialize_interrupts(&mut self, call: &mut Call) -> Outcome {
        self.interrupts =
            Interrupts { vector: Some(call.argument().right()), ..Default::default() };
        self.apply_traps(call.machine);
        Ok(Return::Skip)
    }

    pub(super) fn control_interrupts(&mut self, call: &mut Call) -> Outcome {
        let subject =
            Source::Condition(call.machine.read(call.argument().right()).right().signed());
        if has(call.argument(), ADD) && [Source::EVERY_CALL, Source::EVERY_TICK].contains(&subject)
        {
            let outcome = self.lack("PISYS. for every call or clock tick");
            return call.fail(Refusal::UnknownSource as u64).and(outcome);
        }
        let result = self.change_interrupts(call.machine, call.argument());
        self.apply_traps(call.machine);
        result.map_or_else(|refusal| call.fail(refusal as u64), |()| Ok(Return::Skip))
    }

    fn change_interrupts(&mut self, machine: &Machine, request: Word) -> Result<(), Refusal> {
        const FUNCTIONS: u64 = TURN_OFF | TURN_ON | CLEAR_ALL | CLEAR_ONE | REMOVE | ADD;
        let asks = |function| has(request, function);
        let vector = match self.interrupts.vector {
            _ if !asks(FUNCTIONS) => Err(Refusal::NoFunction),
            _ if (request & !Word::new(FUNCTIONS)).left() != Half::ZERO => {
                Err(Refusal::UnknownFunction)
            }
            None => Err(Refusal::NoVector),
            _ if asks(TURN_ON) && asks(TURN_OFF) => Err(Refusal::OnAndOff),
            _ if asks(ADD) && asks(REMOVE) => Err(Refusal::AddAndRemove),
            Some(vector) => Ok(vector),
        }?;
        self.interrupts.is_on = asks(TURN_ON) || self.interrupts.is_on && !asks(TURN_OFF);
        let [subject, place, priority] =
            [0, 1, 2].map(|index| machine.read(request.right().offset(index)));
        let source =
            asks(CLEAR_ONE | REMOVE | ADD).then(|| self.source_named_by(subject)).transpose()?;
        for (&each, handler) in &mut self.interrupts.handlers {
            handler.is_pending &= !(asks(CLEAR_ALL) || asks(CLEAR_ONE) && source == Some(each));
        }
        match source {
            Some(source) if asks(REMOVE) => self.interrupts.remove(source),
            Some(_) if asks(ADD) && !place.left().bits().is_multiple_of(4) => {
                return Err(Refusal::BadOffset);
            }
            Some(_) if asks(ADD) && priority.left().bits() > HIGHEST_PRIORITY => {
                return Err(Refusal::PriorityTooHigh);
            }
            Some(source) if asks(ADD) => {
                let block = Block::new(vector.offset(place.left().signed()), 4);
                let (reasons, priority) = (place.right().bits(), priority.left().bits());
                self.interrupts
                    .handlers
                    .insert(source, Handler { block, reasons, priority, is_pending: false });
            }
            _ => {}
        }
        Ok(())
    }

    /// A condition is negative, and may be written as a half word.
    fn source_named_by(&self, subject: Word) -> Result<Source, Refusal> {
        let is_number = [Half::ZERO, Half::ONES].contains(&subject.left());
        match subject.right().signed() {
            number @ Source::LAST_CONDITION..0 if is_number => Ok(Source::Condition(number)),
            _ if self.device_named_by(subject).is_none() => Err(Refusal::UnknownSource),
            _ => self
                .number_of_channel_with(subject)
                .map(Source::Channel)
                .ok_or(Refusal::DeviceNotOpen),
        }
    }

    /// In seconds, or with the sign bit in milliseconds.
    pub(super) fn set_timer(&mut self, call: &mut Call) -> Outcome {
        const NOT_ENABLED: u64 = 0;
        if !self.interrupts.wants(Source::TIMER) {
            return call.fail(NOT_ENABLED);
        }
        let unit = if call.argument().is_negative() { 1 } else { 1000 };
        let length = Duration::from_millis(u64::from(call.argument().right().bits()) * unit);
        self.interrupts.timer = Some(self.now(call.machine).after(length));
        Ok(Return::Skip)
    }

    /// DEBRK. skips if there is nothing to dismiss.
    pub(super) fn dismiss_interrupt(&mut self, call: &mut Call) -> Outcome {
        let Some((block, _)) = self.interrupts.in_progress.pop() else { return Ok(Return::Skip) };
        let old = block.get(call.machine, 1);
        call.machine.set_flags(Flags::from_half(old.left()));
        Ok(Return::To(old.right()))
    }

    /// The terminal's channel, if the program wants to hear of new input there.
    pub(super) fn input_awaited(&self) -> Option<(u32, Unit)> {
        let awaited = |(&source, handler): (&Source, &Handler)| {
            let Source::Channel(number) = source else { return None };
            let channel = self.channels.get(&number)?;
            let is_wanted = handler.reasons & INPUT_DONE_OR_AVAILABLE != 0;
            (is_wanted && channel.device == Device::Terminal)
                .then(|| (number, channel.status.input_unit()))
        };
        self.interrupts
            .handlers
            .iter()
            .find_map(awaited)
            .filter(|_| !self.interrupts.has_announced_input)
    }

    /// How long the program may sleep before an interrupt is due.
    pub(super) fn time_to_interrupt(&self, machine: &Machine) -> Option<Duration> {
        let interrupts = &self.interrupts;
        if interrupts
            .handlers
            .values()
            .any(|handler| handler.is_pending && interrupts.may_grant(handler))
        {
            return Some(Duration::ZERO);
        }
        Some(self.clock.now(machine.steps()).until(interrupts.timer?))
    }

    /// On the way back to the program, grants the most urgent interrupt that is due.
    pub(crate) fn grant_pending_interrupt(&mut self, machine: &mut Machine) -> Result<(), Reply> {
        if self.interrupts.timer.take_if(|due| self.clock.now(machine.steps()) >= *due).is_some() {
            self.interrupts.raise(Source::TIMER);
        }
        if let Some((number, unit)) = self.input_awaited()
            && self.terminal.wait_for(unit, Some(Duration::ZERO)).map_err(terminal_failure)?
        {
            self.interrupts.has_announced_input = true;
            self.interrupts.raise(Source::Channel(number));
        }
        let pending = self.interrupts.handlers.iter().filter(|(_, handler)| handler.is_pending);
        let Some((&source, _)) = pending.max_by_key(|(_, handler)| handler.priority) else {
            return Ok(());
        };
        let status = match source {
            Source::Channel(number) => xwd(TERMINAL_INDEX, self.channel(number)?.status.0),
            Source::WAKE => super::identity::JOB,
            _ => self.now(machine).universal(),
        };
        let handler = self.interrupts.grant(machine, source, machine.pc(), status);
        handler.inspect(|&handler| machine.set_pc(handler));
        Ok(())
    }
}
