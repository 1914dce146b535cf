//! `pdp36 check`.

use std::collections::BTreeSet;
use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use pdp36_core::{After, Case, Flags, Machine, ShiftRule};
use pdp36_loader::Diagnostic;
use pdp36_loader::cases::{self, CaseLine};

use crate::engine::{Engine, EngineChoice};
use crate::error::{Error, Result, print_error};
use crate::{files, options};

/// What the case files in a folder are called.
const EXTENSIONS: [&str; 3] = ["txt", "case", "cases"];

/// Run case files: single instructions, with the results that they should give
#[derive(clap::Args)]
#[command(after_help = "\
Exit status: 0 if every case passes, 1 if any fails, 2 if a file cannot be read.")]
pub struct Check {
    /// Case files, or folders to search for .txt, .case and .cases files
    #[arg(value_name = "FILE", required = true)]
    paths: Vec<PathBuf>,

    /// Write the actual results into the files, where they are missing or differ
    #[arg(long)]
    update: bool,

    /// The shift rule, in place of the files' own
    #[arg(long, value_name = "RULE", value_parser = options::shift_rule())]
    shifts: Option<ShiftRule>,

    /// What executes the instructions
    #[arg(long, value_enum, default_value_t)]
    engine: EngineChoice,
}

struct Checker {
    machine: Machine,
    engine: Box<dyn Engine>,
    passed: usize,
    /// The cases whose right side is missing or wrong.
    differing: usize,
}

impl Check {
    pub fn execute(self) -> Result<ExitCode> {
        let mut paths = Vec::new();
        for path in &self.paths {
            paths.extend(case_files(path)?);
        }
        if self.update && paths.iter().any(|path| files::is_standard_input(path)) {
            return Err(Error::Message(
                "--update needs a file to write to, not standard input".into(),
            ));
        }

        // A case runs once, so none is ever hot.
        let engine =
            if self.engine == EngineChoice::Auto { EngineChoice::Interp } else { self.engine };
        let mut checker =
            Checker { machine: Machine::new(), engine: engine.start(), passed: 0, differing: 0 };
        let mut all_read = true;
        for path in &paths {
            match self.check_file(&mut checker, path) {
                Ok(failures) => print(&failures)?,
                Err(error) => {
                    print_error(error);
                    all_read = false;
                }
            }
        }
        let Checker { passed, differing, .. } = checker;
        if all_read && passed + differing == 0 {
            return Err(Error::Message("found no cases to check".into()));
        }
        print(&format!(
            "{passed} passed, {differing} {}\n",
            if self.update { "updated" } else { "failed" }
        ))?;
        if !all_read {
            return Err(Error::Reported);
        }
        Ok(ExitCode::from(u8::from(differing > 0 && !self.update)))
    }

    /// Runs a file's cases, and describes those that differ.
    fn check_file(&self, checker: &mut Checker, path: &Path) -> Result<String, Diagnostic> {
        let source = files::read_text(path)?;
        let (mut report, mut corrections) = (String::new(), Vec::new());
        for line in cases::parse(&source)? {
            let before = line.before.clone().shifts(self.shifts.unwrap_or(line.before.shifts));
            let case =
                before.run_on(&mut checker.machine, |machine| checker.engine.step_traced(machine));
            let differences = match &line.expected {
                Some(expected) => differences(expected, &case),
                None if self.update => vec![format!("filled in: {}", case.after)],
                None => vec![format!("no result is given; --update would write: {}", case.after)],
            };
            if differences.is_empty() {
                checker.passed += 1;
            } else {
                report += &describe(&line, &case, &differences);
                corrections.push((line.line, line.with_result(&case.after)));
            }
        }
        if self.update && !corrections.is_empty() {
            files::write(path, &source.with_lines_replaced(&corrections))?;
        }
        checker.differing += corrections.len();
        Ok(report)
    }
}

/// A reader that has gone away must not turn failures into success, or cut an update short.
fn print(text: &str) -> io::Result<()> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

/// `path` itself, or the case files below it, in order of name. Hidden entries are passed over,
/// and so are links to folders, which could lead in a circle.
fn case_files(path: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    if !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let entries =
        path.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let entries: BTreeSet<PathBuf> = entries.map_err(|error| {
        Diagnostic::in_file(&files::name(path), format!("cannot be read: {error}"))
    })?;
    let mut found = Vec::new();
    for entry in entries {
        let is_hidden =
            entry.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        let extension = entry.extension().unwrap_or_default();
        let is_wanted = match entry.is_dir() {
            true => !entry.is_symlink(),
            false => EXTENSIONS.iter().any(|wanted| extension.eq_ignore_ascii_case(wanted)),
        };
        if is_wanted && !is_hidden {
            found.extend(case_files(&entry)?);
        }
    }
    Ok(found)
}

/// Expected against actual, a line for each thing that differs.
fn differences(expected: &After, case: &Case) -> Vec<String> {
    let actual = &case.after;
    let mut lines = Vec::new();
    let mut compare = |what: &str, expected: String, actual: String| {
        if expected != actual {
            lines.push(format!("{what:<7} expected {expected}, actual {actual}"));
        }
    };
    compare("pc", expected.pc.to_string(), actual.pc.to_string());
    let named = |flags: Flags| format!("{flags} ({})", flags.names().collect::<Vec<_>>().join(" "));
    compare("flags", named(expected.flags), named(actual.flags));
    for &address in expected.cells.keys().chain(actual.cells.keys()).collect::<BTreeSet<_>>() {
        let old = case.before.word(address);
        let word = |after: &After| match after.cells.get(&address) {
            Some(&new) if new != old => new.to_string(),
            _ => format!("{old} (unchanged)"),
        };
        compare(&format!("{address:o}"), word(expected), word(actual));
    }
    lines
}

fn describe(line: &CaseLine<'_>, case: &Case, differences: &[String]) -> String {
    let mut text = format!("{}:{}: {}", line.line.file, line.line.number, case.before.instruction);
    if let Some(stop) = case.stop {
        let _ = write!(text, " ({stop})");
    }
    text.extend(differences.iter().map(|difference| format!("\n  {difference}")));
    text + "\n"
}
