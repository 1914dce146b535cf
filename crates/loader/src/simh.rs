//! SIMH command files that deposit a program and start it.

use pdp36_core::isa::parse_word;
use pdp36_core::{Address, Image, ShiftRule, Symbols, Word};

use crate::image_builder::ImageBuilder;
use crate::numbers::is_numeric;
use crate::source::{fields, is_blank};
use crate::{Diagnostic, Line, Source};

#[derive(Clone, Copy, PartialEq)]
enum Command {
    Deposit,
    Go,
    /// It only looks at the machine or steps it, or concerns the simulator itself.
    Inspect,
}

/// SIMH takes any start of a name, and gives it to the first command that it fits.
const COMMANDS: [(&str, Command); 16] = [
    ("reset", Command::Inspect),
    ("examine", Command::Inspect),
    ("deposit", Command::Deposit),
    ("evaluate", Command::Inspect),
    ("run", Command::Go),
    ("go", Command::Go),
    ("step", Command::Inspect),
    ("continue", Command::Inspect),
    ("break", Command::Inspect),
    ("nobreak", Command::Inspect),
    ("exit", Command::Inspect),
    ("quit", Command::Inspect),
    ("set", Command::Inspect),
    ("show", Command::Inspect),
    ("echo", Command::Inspect),
    ("assert", Command::Inspect),
];

fn command(name: &str) -> Option<Command> {
    let name = name.to_ascii_lowercase();
    COMMANDS.iter().find(|(full, _)| full.starts_with(&name)).map(|&(_, command)| command)
}

/// Whether the text is a SIMH script: it starts with a command, and it deposits something.
pub fn is_script(source: &Source) -> bool {
    let names = source.lines().filter_map(|line| fields(line.code()).next());
    let mut commands =
        names.filter(|name| !name.eq_ignore_ascii_case("shifts")).map(command).peekable();
    matches!(commands.peek(), Some(Some(_)))
        && commands.any(|found| found == Some(Command::Deposit))
}

/// Reads a script. The second result is a warning, if any commands were skipped.
pub fn parse(source: &Source) -> Result<(Image, Option<Diagnostic>), Diagnostic> {
    let mut script = Script::default();
    let mut skipped = Vec::new();
    for line in source.lines() {
        let Some(name) = fields(line.code()).next() else { continue };
        if script.image.take_shift_rule(line)? {
            continue;
        }
        let arguments = line.code()[name.len()..].trim_start_matches(is_blank);
        match command(name) {
            Some(Command::Deposit) => script.deposit(line, arguments)?,
            Some(Command::Go) => script.go(line, arguments)?,
            Some(Command::Inspect) => skipped.push(line),
            None => {
                return Err(line
                    .error(name, "this is not a SIMH command that can be loaded")
                    .help("deposit, go and run are; a comment starts with ';'"));
            }
        }
    }
    if let Some((line, pc)) = script.pc {
        script.image.start(line, line.code(), pc)?;
    }
    let warning = skipped.first().map(|first| {
        let (count, first) = (skipped.len(), first.number);
        let what = if count == 1 {
            "command that only inspects or steps"
        } else {
            "commands that only inspect or step"
        };
        Diagnostic::in_file(
            source.name(),
            format!("skipped {count} SIMH {what}, from line {first} on"),
        )
    });
    Ok((script.image.finish(source, ShiftRule::Dec)?, warning))
}

#[derive(Default)]
struct Script<'a> {
    image: ImageBuilder,
    pc: Option<(Line<'a>, Address)>,
    /// The line that started the program.
    started: Option<usize>,
}

impl<'a> Script<'a> {
    fn go(&mut self, line: Line<'a>, arguments: &str) -> Result<(), Diagnostic> {
        self.refuse_if_started(line)?;
        if !arguments.is_empty() {
            self.pc = Some((line, line.address(arguments)?));
        }
        self.started = Some(line.number);
        Ok(())
    }

    /// As in SIMH, a later deposit replaces an earlier one.
    fn deposit(&mut self, line: Line<'a>, arguments: &str) -> Result<(), Diagnostic> {
        self.refuse_if_started(line)?;
        let arguments =
            arguments.strip_prefix("-m").unwrap_or(arguments).trim_start_matches(is_blank);
        let Some((target, value)) = arguments.split_once(is_blank) else {
            let error = line.error(line.code(), "a deposit needs an address and a word");
            return Err(error.help("write it as 'd 1000 254200000000'"));
        };
        let value = value.trim_start_matches(is_blank);
        if target.eq_ignore_ascii_case("pc") {
            self.pc = Some((line, line.address(value)?));
            return Ok(());
        }
        let target = target.strip_prefix("AC").or(target.strip_prefix("ac")).unwrap_or(target);
        let address = line.address(target)?;
        self.image.overwrite(line, address, deposited_word(line, value, address)?);
        Ok(())
    }

    fn refuse_if_started(&self, line: Line<'_>) -> Result<(), Diagnostic> {
        let Some(started) = self.started else { return Ok(()) };
        Err(line
            .error(line.code(), format!("line {started} has already started the program"))
            .help("a script loads one program and starts it once; put this in a file of its own"))
    }
}

fn deposited_word(line: Line<'_>, value: &str, here: Address) -> Result<Word, Diagnostic> {
    if is_numeric(value) {
        return line.word(value);
    }
    parse_word(value, &Symbols::default(), here)
        .map_err(|error| line.error(&value[error.offset..], error.message))
}
