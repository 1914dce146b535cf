//! Every command, with its help.

use super::{Command, Group, Repeat, change, look, motion, stopping};
use crate::arguments::nothing;
use crate::view::formats::FORMAT_NAMES;
use crate::{Response, help};

/// What most commands have in common.
const PLAIN: Command = Command {
    name: "",
    aliases: &[],
    operands: "",
    keywords: &[],
    group: Group::Looking,
    summary: "",
    details: "",
    repeat: Repeat::AsBefore,
    run: help::help,
};
const STEPS: Command =
    Command { operands: "[N]", group: Group::Running, repeat: Repeat::This, ..PLAIN };
const RUNS: Command = Command { group: Group::Running, repeat: Repeat::Nothing, ..PLAIN };

pub static COMMANDS: &[Command] = &[
    Command {
        name: "step",
        aliases: &["s", "si", "stepi"],
        summary: "Run one instruction, or N",
        details: "One step is one whole instruction, even a BLT, an ILDB or an XCT. A breakpoint \
                  or watchpoint on the way stops it early. An empty line steps again.",
        run: motion::step,
        ..STEPS
    },
    Command {
        name: "next",
        aliases: &["n", "ni", "nexti"],
        summary: "Step, taking a subroutine call as one",
        details: "A call is a PUSHJ, JSR, JSP or JSA, or an LUUO that leads to one. The run stops \
                  when it returns, whether or not it skips.",
        run: motion::next,
        ..STEPS
    },
    Command {
        name: "finish",
        aliases: &["f"],
        summary: "Run until this subroutine returns",
        details: "A return is a POPJ, a JRA, or a JRST through a PC that a call saved.",
        run: motion::finish,
        ..RUNS
    },
    Command {
        name: "continue",
        aliases: &["c", "go", "run"],
        summary: "Run until something stops the program",
        details: "Ctrl-C stops it and comes back to the prompt.",
        run: motion::resume,
        ..RUNS
    },
    Command {
        name: "back",
        aliases: &["rs", "reverse-step", "reverse-stepi"],
        summary: "Undo one instruction, or N",
        details: "Memory, flags and the PC become exactly what they were. Going forward again \
                  replays the record: the program gets the same input, and types and writes \
                  nothing a second time.",
        run: motion::back,
        ..STEPS
    },
    Command {
        name: "reverse-continue",
        aliases: &["rc"],
        summary: "Run backwards to a breakpoint or watchpoint",
        details: "It stops where running forward would have. To learn what last stored into a \
                  word:\n  watch 100\n  reverse-continue",
        run: motion::reverse,
        ..RUNS
    },
    Command {
        name: "restart",
        summary: "Start the program again",
        details: "Breakpoints and watchpoints stay. Deposits and history go.",
        run: |_, operands| nothing(operands).map(|()| Response::Restart),
        ..RUNS
    },
    Command {
        name: "break",
        aliases: &["b", "br"],
        operands: "ADDR|NAME [if TEST]",
        keywords: &["shift", "differs", "opcode", "if"],
        group: Group::Stopping,
        summary: "Stop before an address, an opcode or any shift",
        details: "  break LOOP+2            at an address\n  \
                  break IDIVI             at an instruction, wherever it is\n  \
                  break opcode 231        the same, by number or by a name that is also a symbol\n  \
                  break shift             at any shift or rotate\n  \
                  break shift differs     at a shift whose result depends on the shift rule\n  \
                  break LOOP if AC1 > 5   only when the test holds\n\
                  A test compares the word at an address with a value, or with another word \
                  written [ADDR], by = != < <= > or >=. It may instead name a flag, such as \
                  overflow. Join tests with 'and'.",
        run: stopping::set_breakpoint,
        ..PLAIN
    },
    Command {
        name: "watch",
        aliases: &["w"],
        operands: "ADDR [if TEST]",
        keywords: &["if"],
        group: Group::Stopping,
        summary: "Stop after a store into a word or an AC",
        details: "Any store counts, even a monitor call's, and even of the value already there. \
                  'help break' explains tests.\n  \
                  watch 1                 accumulator 1\n  \
                  watch TABLE-TABLE+7     a range\n  \
                  watch SUM if SUM < 0    only when the test holds after the store",
        run: stopping::set_watchpoint,
        ..PLAIN
    },
    Command {
        name: "breakpoints",
        aliases: &["bl", "watchpoints"],
        group: Group::Stopping,
        summary: "List breakpoints and watchpoints",
        run: stopping::list,
        ..PLAIN
    },
    Command {
        name: "delete",
        aliases: &["del", "nobreak"],
        operands: "[NUMBER...]",
        group: Group::Stopping,
        summary: "Delete some of them, or all",
        details: "'breakpoints' shows their numbers.",
        run: stopping::delete,
        ..PLAIN
    },
    Command {
        name: "examine",
        aliases: &["x", "e", "p", "print"],
        operands: "ADDR [FORMAT]",
        keywords: &FORMAT_NAMES,
        summary: "Show a word or a range",
        details: "The formats are octal, halves, decimal, binary, float, ascii, sixbit, pointer, \
                  instruction and all. The first letters will do.\n  \
                  examine 1               accumulator 1; AC1 means the same\n  \
                  examine 100-107 ascii   a range\n  \
                  x/8i LOOP               eight instructions, as gdb writes it\n  \
                  examine pc              the PC and the flags",
        run: look::examine,
        ..PLAIN
    },
    Command {
        name: "registers",
        aliases: &["r", "regs"],
        summary: "Show the accumulators, the PC and the flags",
        run: look::registers,
        ..PLAIN
    },
    Command {
        name: "list",
        aliases: &["l", "disasm", "disassemble"],
        operands: "[ADDR]",
        summary: "Disassemble around the PC, an address or a range",
        details: "=> marks the PC, and * a breakpoint.",
        run: look::list,
        ..PLAIN
    },
    Command {
        name: "backtrace",
        aliases: &["bt", "where"],
        operands: "[N]",
        summary: "Show the calls on the stack, innermost first",
        details: "It finds the stack pointer, and lists the PCs under it that a PUSHJ saved: 20 \
                  of them, or N. JSR, JSP and JSA leave nothing on a stack.",
        run: look::backtrace,
        ..PLAIN
    },
    Command {
        name: "shift",
        summary: "Draw the next shift, or the one that just ran",
        details: "Over the bits, x marks one that is lost, < or > one that leaves its word to \
                  enter at the other end or in the other word, and s a sign, which does not \
                  move. Under them, ^ marks a bit that has entered, and s the sign that ASHC \
                  copies to its second word.",
        run: look::shift,
        ..PLAIN
    },
    Command {
        name: "walk",
        summary: "Draw that shift one place at a time",
        details: "Each row is the register one place further on, with the bit that has just left \
                  beside it. The program does not move.",
        run: look::walk,
        ..PLAIN
    },
    Command {
        name: "history",
        summary: "Say how far back and forward the record goes",
        run: look::history,
        ..PLAIN
    },
    Command {
        name: "info",
        aliases: &["i", "show"],
        operands: "[TOPIC]",
        keywords: &look::TOPICS,
        summary: "Show this stop again, or as gdb's info does",
        details: "The topics are breakpoints, watchpoints, registers, stack and history.",
        run: look::info,
        ..PLAIN
    },
    Command {
        name: "state",
        summary: "Print the state as one line of JSON",
        details: "It is the object that 'pdp36 run --json' prints, with a null \"stop\" while the \
                  program can go on.",
        run: |_, operands| nothing(operands).map(|()| Response::State),
        ..PLAIN
    },
    Command {
        name: "deposit",
        aliases: &["d"],
        operands: "ADDR WORD",
        keywords: &["pc", "flags"],
        group: Group::Changing,
        summary: "Store a number or an instruction",
        details: "After going back, it drops the recorded future.\n  \
                  deposit 100 -5          a number; 10. is decimal, and 1,,2 is two halves\n  \
                  deposit 16 MOVE 17,1    an instruction\n  \
                  deposit 100-107 0       a range\n  \
                  deposit pc LOOP         the PC; 'flags' sets the flags",
        run: change::deposit,
        ..PLAIN
    },
    Command {
        name: "rule",
        operands: "[mod36|dec]",
        keywords: &["mod36", "dec"],
        group: Group::Changing,
        summary: "Show or change the shift rule",
        details: "mod36 reduces every count mod 36, or mod 72 for two accumulators. dec does as \
                  DEC's hardware did: it reads a count from -256 to 255, and reduces only a \
                  rotate's. A change drops the recorded future, as a deposit does.",
        run: change::rule,
        ..PLAIN
    },
    Command {
        name: "input",
        operands: "[TEXT]",
        group: Group::Changing,
        summary: "Type a line for the program to read",
        details: "Lines wait in order until the program reads them. When none is waiting, a typed \
                  session asks you for one, and in a piped session the program is out of input.",
        run: |_, text| Ok(Response::Input(text.into())),
        ..PLAIN
    },
    Command {
        name: "help",
        aliases: &["h", "?"],
        operands: "[NAME]",
        group: Group::Session,
        summary: "Explain a command or an instruction: help LSHC",
        ..PLAIN
    },
    Command {
        name: "quit",
        aliases: &["q", "exit"],
        group: Group::Session,
        summary: "Leave the debugger",
        run: |_, operands| nothing(operands).map(|()| Response::Quit),
        ..PLAIN
    },
];
