//! The commands: one table, which reading a line, `help` and completion all use.

mod change;
mod look;
mod motion;
mod stopping;
mod table;

pub use table::COMMANDS;

use crate::arguments::{Result, split_word};
use crate::help::suggestion;
use crate::{Debugger, Response};

pub struct Command {
    pub name: &'static str,
    /// Short forms, the main one first, and what gdb and SIMH call it.
    pub aliases: &'static [&'static str],
    pub operands: &'static str,
    /// The fixed words among its operands.
    pub keywords: &'static [&'static str],
    pub group: Group,
    pub summary: &'static str,
    /// Paragraphs, one to a line. Those that start with spaces are examples.
    pub details: &'static str,
    pub repeat: Repeat,
    /// Reads all its operands before it changes anything.
    pub run: fn(&mut Debugger, &str) -> Result<Response>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Running,
    Stopping,
    Looking,
    Changing,
    Session,
}

/// What an empty line does after a command.
#[derive(Clone, Copy)]
pub enum Repeat {
    This,
    Nothing,
    AsBefore,
}

impl Command {
    /// The command with this name or alias, or the only one whose name starts so.
    pub fn find(name: &str) -> Result<&'static Self> {
        let name = name.to_lowercase();
        if let Some(command) = COMMANDS.iter().find(|command| command.is_called(&name)) {
            return Ok(command);
        }
        let starts_so = |command: &&Self| !name.is_empty() && command.name.starts_with(&name);
        match COMMANDS.iter().filter(starts_so).collect::<Vec<_>>()[..] {
            [command] => Ok(command),
            [] => {
                let hint = suggestion(&name, COMMANDS.iter().map(|command| command.name));
                let hint = if hint.is_empty() { "; 'help' lists them" } else { &hint };
                Err(format!("'{name}' is not a command{hint}"))
            }
            ref several => {
                let names: Vec<_> = several.iter().map(|command| command.name).collect();
                Err(format!("'{name}' could be {}", names.join(" or ")))
            }
        }
    }

    pub fn is_called(&self, name: &str) -> bool {
        self.name == name || self.aliases.contains(&name)
    }

    pub fn usage(&self) -> String {
        format!("{} {}", self.name, self.operands).trim_end().into()
    }
}

/// The command on a line and its operands, or `None` if there is only a comment or nothing.
pub fn parse(line: &str) -> Result<Option<(&'static Command, String)>> {
    let without_comment = |text: &str| {
        let code = text.split([';', '#']).next().unwrap_or_default();
        // A word processor's minus sign.
        code.trim().replace(['\u{2212}', '\u{2013}'], "-")
    };
    let (line, code) = (line.trim(), without_comment(line));
    if code.is_empty() {
        return Ok(None);
    }
    // gdb writes a format straight after the name, as in `x/4i`.
    let length = code.find(|c: char| c.is_whitespace() || c == '/').filter(|&length| length > 0);
    let (name, operands) = code.split_at(length.unwrap_or(code.len()));
    let command = Command::find(name)?;
    let operands = if command.name == "input" { split_word(line).1 } else { operands.trim() };
    Ok(Some((command, operands.into())))
}
