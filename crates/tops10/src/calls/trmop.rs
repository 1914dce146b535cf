//! TRMOP.: operations on a terminal, and its characteristics.

use pdp36_core::{Machine, Word};

use super::{Call, Outcome, Return};
use crate::Job;
use crate::device::TERMINAL_INDEX;
use crate::sixbit::Sixbit;
use crate::terminal::Unit;
use crate::terminal::ascii::{CR, LF};
use crate::words::{Block, asciz, unpack};

const SKIP_IF_INPUT: u32 = 0o1;
const SKIP_IF_OUTPUT: u32 = 0o2;
const CLEAR_INPUT: u32 = 0o3;
const CLEAR_OUTPUT: u32 = 0o4;
const PRINT_CHARACTER: u32 = 0o5;
const PRINT_IMAGE_CHARACTER: u32 = 0o6;
const PRINT_STRING: u32 = 0o7;
const READ_IN_LINE_MODE: u32 = 0o10;
const READ_IN_CHARACTER_MODE: u32 = 0o20;
const TYPE_IN: u32 = 0o21;
const DISPLAY_STRING: u32 = 0o25;
const PRINT_IMAGE_BYTES: u32 = 0o33;
const START_LINE: u32 = 0o34;
const PRINT_BYTES: u32 = 0o40;

/// Adding this to the function that reads a characteristic gives the one that sets it.
const SET: u32 = 0o1000;
const UPPER_CASE: u32 = 0o1003;
const LOCAL_COPY: u32 = 0o1007;
const COLUMN: u32 = 0o1011;
const CHARACTERS_READY: u32 = 0o1052;
const ECHO: u32 = 0o1074;
const EIGHT_BIT: u32 = 0o1101;

/// Characteristics that the host's terminal looks after by itself, and their first values. A
/// program can set them and read them back.
const REMEMBERED: &[(u32, u64)] = &[
    (0o1000, 0),    // output in progress
    (0o1001, 0),    // at command level
    (0o1002, 0),    // paper tape mode
    (0o1004, 0),    // slave
    (0o1005, 1),    // has tabs
    (0o1006, 1),    // has form feeds
    (0o1010, 1),    // no free line ends
    (0o1012, 80),   // width
    (0o1013, 1),    // accepts messages
    (0o1014, 0),    // half duplex
    (0o1015, 0),    // remote
    (0o1016, 1),    // is a display
    (0o1017, 0),    // filler class
    (0o1020, 0),    // paper tape enabled
    (0o1021, 1),    // obeys XON and XOFF
    (0o1022, 0),    // output stopped
    (0o1023, 24),   // page size
    (0o1024, 0),    // lines on this page
    (0o1025, 0),    // drops blank lines
    (0o1026, 0),    // converts old altmodes
    (0o1027, 0),    // APL
    (0o1030, 0o15), // receives at 9600 baud
    (0o1031, 0o15), // sends at 9600 baud
    (0o1035, 0),    // automatic line end
    (0o1036, 0),    // Ctrl-R and Ctrl-T are the program's
    (0o1037, 0),    // break set in packed image mode
    (0o1040, 1),    // deferred echo
    (0o1041, Sixbit::new("VT100").0.bits()),
    (0o1045, 0),  // output suppressed
    (0o1057, 0),  // characters waiting to be typed
    (0o1060, 24), // length
    (0o1062, 0),  // lines between pauses
    (0o1067, 0),  // pauses
    (0o1070, 0),  // pauses regardless of Ctrl-Q
    (0o1071, 0),  // rings at a pause
    (EIGHT_BIT, 0),
    (0o1103, 0), // Ctrl-V quotes
];

impl Job {
    pub(super) fn trmop(&mut self, call: &mut Call) -> Outcome {
        const NO_SUCH_TERMINAL: u64 = 0;
        const BAD_ARGUMENT_LIST: u64 = 3;

        let block = Block::counted(call.argument());
        let [function, terminal, value] = [0, 1, 2].map(|index| block.get(call.machine, index));
        if block.length < 2 {
            return call.fail(BAD_ARGUMENT_LIST);
        }
        if terminal != Word::ONES && terminal.bits() != TERMINAL_INDEX.into() {
            return call.fail(NO_SUCH_TERMINAL);
        }
        let (machine, ac) = (&mut *call.machine, call.ac.address());
        match function.right().bits() {
            SKIP_IF_INPUT => return self.poll_input(machine, Unit::Character).map(Return::skip_if),
            SKIP_IF_OUTPUT => return Ok(Return::Plain),
            READ_IN_LINE_MODE => return self.read_character_into(machine, ac, Unit::Line),
            READ_IN_CHARACTER_MODE => {
                return self.read_character_into(machine, ac, Unit::Character);
            }
            CLEAR_INPUT => self.clear_input(),
            CLEAR_OUTPUT => Ok(Return::Plain),
            PRINT_CHARACTER => self.print([value.bits() as u8 & 0o177]),
            PRINT_IMAGE_CHARACTER => self.print_image([value.bits() as u8]),
            PRINT_STRING | DISPLAY_STRING => self.print(asciz(machine, value.right())),
            PRINT_BYTES => self.print(counted_bytes(machine, block)),
            PRINT_IMAGE_BYTES => self.print_image(counted_bytes(machine, block)),
            START_LINE if self.terminal.printer.column() == 0 => Ok(Return::Plain),
            START_LINE => self.print([CR, LF]),
            TYPE_IN => {
                self.terminal.type_in(&asciz(machine, value.right()).collect::<Vec<_>>());
                Ok(Return::Plain)
            }
            function => return self.access_characteristic(call, function, value),
        }
        .and(Ok(Return::Skip))
    }

    fn access_characteristic(&mut self, call: &mut Call, function: u32, value: Word) -> Outcome {
        if let Some(value) = self.characteristic(function) {
            return call.succeed(value);
        }
        let which = function.wrapping_sub(SET);
        if self.characteristic(which).is_none() {
            return call.fail(0).and(self.lack(format!("TRMOP. {function:o}")));
        }
        let is_on = value.bits() & 1 != 0;
        match which {
            UPPER_CASE => self.terminal.upper_case = is_on,
            LOCAL_COPY => self.terminal.local_copy = is_on,
            ECHO => self.terminal.modes.no_echo = !is_on,
            _ => drop(self.terminal.characteristics.insert(which, value)),
        }
        Ok(Return::Skip)
    }

    pub(super) fn is_eight_bit_terminal(&self) -> bool {
        self.characteristic(EIGHT_BIT) != Some(Word::ZERO)
    }

    fn characteristic(&self, which: u32) -> Option<Word> {
        let terminal = &self.terminal;
        Some(Word::new(match which {
            UPPER_CASE => terminal.upper_case.into(),
            LOCAL_COPY => terminal.local_copy.into(),
            ECHO => (!terminal.modes.no_echo).into(),
            COLUMN => terminal.printer.column(),
            CHARACTERS_READY => terminal.characters_ready() as u64,
            _ => {
                let &(_, first) = REMEMBERED.iter().find(|&&(function, _)| function == which)?;
                terminal.characteristics.get(&which).map_or(first, |value| value.bits())
            }
        }))
    }
}

/// The string that `size,,count` and an address describe.
fn counted_bytes(machine: &Machine, arguments: Block) -> impl Iterator<Item = u8> {
    let [shape, address] = [2, 3].map(|index| arguments.get(machine, index));
    let (size, count) = (shape.left().bits().clamp(1, 36), shape.right().index());
    let words = Block::new(address.right(), count).words(machine);
    words.flat_map(move |word| unpack(word, size)).take(count)
}
