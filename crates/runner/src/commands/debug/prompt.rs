//! Where commands come from: a line editor, or a pipe.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal, Read, Write};

use pdp36_core::Symbols;
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use crate::error::{Error, Result};
use crate::files;

const PROMPT: &str = "(pdp36) ";

const LONGEST_LINE: usize = 1 << 20;

type LineEditor = Editor<Completion, DefaultHistory>;

pub struct Prompt {
    /// There is none when the commands are piped.
    editor: Option<LineEditor>,
    /// Lines that have been read and not yet used. A paste brings several at once.
    waiting: VecDeque<String>,
}

impl Prompt {
    pub fn open(symbols: &Symbols) -> Result<Self> {
        let editor = io::stdin().is_terminal().then(|| line_editor(symbols)).transpose()?;
        Ok(Self { editor, waiting: VecDeque::new() })
    }

    pub fn is_typed(&self) -> bool {
        self.editor.is_some()
    }

    /// The next command. A piped one is echoed, so that the transcript reads like a typed one.
    pub fn read(&mut self) -> Result<Option<String>> {
        if self.waiting.is_empty() {
            let text = self.editor.as_mut().map_or_else(read_piped, read_typed)?;
            let text = text.replace("\r\n", "\n");
            self.waiting.extend(text.split_terminator(['\n', '\r']).map(String::from));
        }
        let line = self.waiting.pop_front();
        if let Some(line) = line.as_ref().filter(|_| !self.is_typed()) {
            let echo = format!("{PROMPT}{}", line.replace(char::is_control, " "));
            writeln!(io::stdout(), "{}", echo.trim_end())?;
        }
        Ok(line)
    }
}

fn line_editor(symbols: &Symbols) -> Result<LineEditor> {
    let config = Config::builder().auto_add_history(true).completion_type(CompletionType::List);
    let mut editor = Editor::with_config(config.build()).map_err(cannot_read)?;
    editor.set_helper(Some(Completion(symbols.clone())));
    Ok(editor)
}

/// Whole lines, or nothing at the end of input.
fn read_typed(editor: &mut LineEditor) -> Result<String> {
    loop {
        match editor.readline(PROMPT) {
            Ok(text) => return Ok(format!("{}\n", text.trim_end_matches(['\r', '\n']))),
            Err(ReadlineError::Eof) => return Ok(String::new()),
            Err(ReadlineError::Interrupted) => {}
            // A key that is not UTF-8 spoils only its own line.
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {}
            Err(error) => return Err(cannot_read(error)),
        }
    }
}

/// A line, and no more, since the writer may be waiting for its answer. UTF-16 comes only from a
/// saved script, so that is read whole.
fn read_piped() -> Result<String> {
    let first_bytes = io::stdin().lock().fill_buf().map_err(cannot_read)?.first_chunk().copied();
    if let Some([0xff, 0xfe] | [0xfe, 0xff]) = first_bytes {
        let script = files::read_text("-".as_ref())?;
        return Ok(script.lines().flat_map(|line| [line.text, "\n"]).collect());
    }
    let mut line = Vec::new();
    let mut reader = io::stdin().lock().take(LONGEST_LINE as u64 + 1);
    if reader.read_until(b'\n', &mut line).map_err(cannot_read)? > LONGEST_LINE {
        return Err(cannot_read("a line is longer than 1 MiB, the limit"));
    }
    Ok(String::from_utf8_lossy(&line).trim_start_matches('\u{feff}').into())
}

fn cannot_read(cause: impl std::fmt::Display) -> Error {
    Error::Message(format!("cannot read the commands: {cause}"))
}

struct Completion(Symbols);

impl Completer for Completion {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(pdp36_debug::complete(&line[..cursor], &self.0))
    }
}

impl rustyline::hint::Hinter for Completion {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Completion {}
impl rustyline::validate::Validator for Completion {}
impl rustyline::Helper for Completion {}
