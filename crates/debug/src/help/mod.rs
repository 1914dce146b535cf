//! `help`, for commands and instructions.

mod meaning;
mod special;

use pdp36_core::Instruction;
use pdp36_core::isa::{self, Op};

use crate::arguments::Result;
use crate::commands::{COMMANDS, Command};
use crate::view::{LABEL, Page, STRONG, paint};
use crate::{Debugger, Response};

/// `; did you mean 'step'?` if one of `names` is a slip of the fingers from `typed`.
pub fn suggestion<'a>(typed: &str, names: impl Iterator<Item = &'a str>) -> String {
    const LONGEST_NAME: usize = 20;
    if typed.len() > LONGEST_NAME {
        return String::new();
    }
    let slips = names.map(|name| (strsim::osa_distance(typed, name), name));
    match slips.filter(|&(slips, _)| slips <= typed.len().div_ceil(4)).min() {
        Some((_, name)) => format!("; did you mean '{name}'?"),
        None => String::new(),
    }
}

pub fn help(_: &mut Debugger, topic: &str) -> Result<Response> {
    if topic.is_empty() {
        return Ok(overview().into());
    }
    // EXIT is an instruction, and exit a command.
    let instruction = instruction_page(&topic.to_ascii_uppercase());
    let is_capitalized = topic.starts_with(char::is_uppercase);
    match (Command::find(topic), instruction) {
        (Ok(command), Some(_)) if !is_capitalized && command.is_called(topic) => {
            let mut page = command_page(command);
            page.line(format!("'help {}' explains the instruction.", topic.to_ascii_uppercase()));
            Ok(page.into())
        }
        (_, Some(page)) => Ok(page.into()),
        (Ok(command), None) => Ok(command_page(command).into()),
        (Err(_), None) => {
            let mut hint = suggestion(&topic.to_lowercase(), COMMANDS.iter().map(|c| c.name));
            if hint.is_empty() {
                hint = suggestion(&topic.to_uppercase(), isa::names().map(|(name, _)| name));
            }
            Err(format!("'{topic}' is not a command or an instruction{hint}"))
        }
    }
}

fn overview() -> Page {
    let mut page = Page::default();
    for group in COMMANDS.chunk_by(|one, next| one.group == next.group) {
        page.headline(&format!("{:?}", group[0].group));
        for command in group {
            let short = paint(LABEL, format!("{:<4}", command.aliases.first().unwrap_or(&"")));
            page.line(format!("  {:<26}{short}{}", command.usage(), command.summary));
        }
    }
    page.blank();
    page.paragraph(
        "Addresses and words are octal, and may use symbols: LOOP+2. Counts are decimal. Enter \
         repeats the last step, Tab completes, and Ctrl-C stops the program.",
    );
    page
}

fn command_page(command: &Command) -> Page {
    let mut page = Page::headed(&command.usage());
    page.line(format!("{}.", command.summary));
    command.details.lines().for_each(|paragraph| page.paragraph(paragraph));
    if !command.aliases.is_empty() {
        page.line(format!("Also written: {}.", command.aliases.join(", ")));
    }
    page
}

fn instruction_page(name: &str) -> Option<Page> {
    let instruction = Instruction::from(isa::lookup(name)?);
    let mut page = Page::default();
    page.line(format!("{}: {}", paint(STRONG, name), encoding(name, instruction)));
    let meaning = special::meaning(name, instruction);
    page.paragraph(&meaning.unwrap_or_else(|| meaning::of(instruction.op())));
    if !matches!(instruction.op(), Op::Illegal | Op::Privileged) {
        page.line("(AC is the accumulator, E the effective address, and C(E) the word at E.)");
    }
    Some(page)
}

fn encoding(name: &str, instruction: Instruction) -> String {
    let (opcode, ac, y) = (instruction.opcode(), instruction.ac(), instruction.address());
    match instruction.mnemonic() {
        Some(own) if own == name => format!("opcode {opcode:03o}"),
        Some(own @ ("CALLI" | "MTAPE")) => format!("opcode {opcode:03o}, as {own} {ac},{y:o}"),
        Some(own @ ("JRST" | "JFCL" | "TTCALL")) => format!("opcode {opcode:03o}, as {own} {ac},"),
        Some(own) => format!("opcode {opcode:03o}, as {own}"),
        None if instruction.op() == Op::Luuo => format!("opcode {opcode:03o} under EXTEND"),
        None => format!("the word {}, with a device code", instruction.word()),
    }
}
