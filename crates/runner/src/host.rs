//! The program's surroundings: its operating system and its terminal.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use pdp36_core::{Image, Machine, Monitor, Reply, Stop};
use pdp36_loader::Diagnostic;
use pdp36_tops10::{HostInput, HostOutput, Job, Keyboard, Moment, Settings, Typed};

use crate::error::{Result, print_warning};
use crate::files;

const SYSTEM_FOLDERS_VARIABLE: &str = "PDP36_SYS";

#[derive(clap::Args)]
#[command(next_help_heading = "TOPS-10")]
pub struct HostOptions {
    /// Take the program's terminal input from this file
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,

    /// The folder that is DSK:, where the program reads and writes files [default: .]
    #[arg(long, value_name = "DIR")]
    dir: Option<PathBuf>,

    /// A read-only folder for SYS:, REL:, UNV: and HLP: (repeatable; searched before those that
    /// PDP36_SYS lists)
    #[arg(long, value_name = "DIR")]
    sys: Vec<PathBuf>,

    /// Start the clock at this time, as 1985-03-01T14:30, so that runs repeat exactly
    #[arg(long, value_name = "TIME")]
    clock: Option<Moment>,

    /// Print each monitor call and its result, on standard error
    #[arg(long)]
    strace: bool,
}

/// Where the program's terminal leads.
#[derive(Default)]
pub struct Streams {
    /// In place of standard input. It takes over where an `--input` file ends.
    pub input: Option<Box<dyn Keyboard>>,
    /// In place of standard output.
    pub output: Option<Box<dyn Write>>,
}

/// Output that is kept to be read later.
#[derive(Clone, Default)]
pub struct Captured(pub Rc<RefCell<Vec<u8>>>);

impl Write for Captured {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The monitor behind one run of a program. Dropping it hands the user's terminal back.
pub struct Host(Job);

impl HostOptions {
    /// Loads `image`, which came from `path`, into a new machine, and gives it a monitor.
    pub fn boot(
        &self,
        path: &Path,
        image: &Image,
        interrupt: &Arc<AtomicBool>,
        streams: Streams,
    ) -> Result<(Machine, Host)> {
        log::debug!("starting {}", path.display());
        let mut machine = Machine::with_image(image);
        machine.set_interrupt(Arc::clone(interrupt));
        let host_input = |file| HostInput::new(file, Arc::clone(interrupt));
        let keyboard: Box<dyn Keyboard> = match (self.input_file()?, streams.input) {
            (file, None) => Box::new(host_input(file)),
            (None, Some(keyboard)) => keyboard,
            (file, Some(then)) => Box::new(InTurn { first: Some(host_input(file)), then }),
        };
        let output = streams.output.unwrap_or_else(|| Box::new(HostOutput::default()));
        let mut job = Job::new(self.settings()?, keyboard, output);
        job.start(&mut machine, image, path);
        Ok((machine, Host(job)))
    }

    fn input_file(&self) -> Result<Option<File>> {
        let Some(path) = self.input.as_ref().filter(|path| !files::is_standard_input(path)) else {
            return Ok(None);
        };
        let opened =
            if path.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { File::open(path) };
        let cannot_read =
            |error| Diagnostic::in_file(&files::name(path), format!("cannot be read: {error}"));
        Ok(Some(opened.map_err(cannot_read)?))
    }

    fn settings(&self) -> Result<Settings> {
        for (option, folder) in self
            .dir
            .iter()
            .map(|dir| ("--dir", dir))
            .chain(self.sys.iter().map(|sys| ("--sys", sys)))
        {
            if let Err(error) = folder.read_dir() {
                let cause = format!("{option} needs a folder that can be read: {error}");
                return Err(Diagnostic::in_file(&folder.display().to_string(), cause).into());
            }
        }
        let mut settings = Settings::default();
        settings.folder = self.dir.clone().unwrap_or(settings.folder);
        settings.system_folders = [self.sys.clone(), system_folders_from_environment()].concat();
        settings.clock = self.clock;
        settings.trace = self.strace.then(|| Box::new(io::stderr()) as Box<dyn Write>);
        Ok(settings)
    }
}

/// The list is written as PATH is. But folders from a TOPS-10 tape have names like `dskb:1_4`, so
/// the longest stretch that names a folder is not split.
fn system_folders_from_environment() -> Vec<PathBuf> {
    let list = std::env::var_os(SYSTEM_FOLDERS_VARIABLE).unwrap_or_default();
    let parts: Vec<PathBuf> = std::env::split_paths(&list).collect();
    let (mut folders, mut rest) = (Vec::new(), &parts[..]);
    while let [first, ..] = rest {
        let folder = |count: usize| {
            let path = PathBuf::from(std::env::join_paths(&rest[..count]).ok()?);
            path.is_dir().then_some((path, count))
        };
        let found = (1..=rest.len()).rev().find_map(folder);
        if found.is_none() && !first.as_os_str().is_empty() {
            let first = first.display();
            print_warning(format_args!(
                "{SYSTEM_FOLDERS_VARIABLE} names {first}, which is no folder"
            ));
        }
        rest = &rest[found.as_ref().map_or(1, |&(_, count)| count)..];
        folders.extend(found.map(|(path, _)| path));
    }
    folders
}

impl Monitor for Host {
    fn serve(&mut self, machine: &mut Machine, stop: Stop) -> Reply {
        self.0.serve(machine, stop)
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.0.finish().iter().for_each(print_warning);
    }
}

/// One keyboard until it ends, and then another.
struct InTurn {
    first: Option<HostInput>,
    then: Box<dyn Keyboard>,
}

impl Keyboard for InTurn {
    fn read(&mut self, patience: Option<Duration>) -> io::Result<Typed> {
        match self.first.as_mut().map_or(Ok(Typed::Ended), |first| first.read(patience))? {
            Typed::Ended => {
                self.first = None;
                self.then.read(patience)
            }
            typed => Ok(typed),
        }
    }
}
