//! A job: everything that the monitor keeps for one user's program.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::path::PathBuf;

use pdp36_core::{Address, Image, Instruction, Machine, Monitor, Reply, Stop, Word};

use crate::calls::{self, Call, Interrupts, Origin, Return, Traps};
use crate::channel::Channel;
use crate::clock::{Clock, Moment};
use crate::disk::{Directory, Disk, FileName, Ppn};
use crate::memory::Memory;
use crate::notes::{MissingFile, Note};
use crate::sixbit::Sixbit;
use crate::strace;
use crate::terminal::{Idleness, Keyboard, Terminal};

/// What a job may reach, and how it is watched.
#[non_exhaustive]
pub struct Settings {
    /// The folder that is DSK:. At first it is the current one.
    pub folder: PathBuf,
    /// The folders that SYS:, REL:, UNV: and HLP: search, in order. They are never written.
    pub system_folders: Vec<PathBuf>,
    /// When the run is to start, in place of the host's time.
    pub clock: Option<Moment>,
    /// Where to describe each call.
    pub trace: Option<Box<dyn Write>>,
}

impl Default for Settings {
    fn default() -> Self {
        Self { folder: ".".into(), system_folders: Vec::new(), clock: None, trace: None }
    }
}

/// One program's operating system.
pub struct Job {
    pub(crate) terminal: Terminal,
    pub(crate) idleness: Idleness,
    /// The program has been told once that its terminal's input is over.
    pub(crate) has_reported_end: bool,
    pub(crate) disk: Disk,
    pub(crate) default_directory: Directory,
    pub(crate) channels: BTreeMap<u32, Channel>,
    pub(crate) memory: Memory,
    /// The program was linked for TOPS-10, so words 40 to 137 are its job data area.
    pub(crate) keeps_job_data: bool,
    /// Where buffers go when the program has not set `.JBFF`.
    pub(crate) spare_memory: Address,
    pub(crate) clock: Clock,
    pub(crate) origin: Origin,
    pub(crate) traps: Traps,
    pub(crate) interrupts: Interrupts,
    /// TMPCOR's files, by name.
    pub(crate) core_files: BTreeMap<Sixbit, Vec<Word>>,
    /// A WAKE that no HIBER has used yet.
    pub(crate) is_wake_pending: bool,
    pub(crate) notes: BTreeSet<Note>,
    pub(crate) unsupported: BTreeSet<String>,
    pub(crate) missing_file: Option<MissingFile>,
    trace: Option<Box<dyn Write>>,
}

impl Job {
    /// A job whose terminal reads `keyboard` and types on `output`. It opens nothing yet.
    pub fn new(settings: Settings, keyboard: Box<dyn Keyboard>, output: Box<dyn Write>) -> Self {
        Self {
            terminal: Terminal::new(keyboard, output),
            idleness: Idleness::default(),
            has_reported_end: false,
            disk: Disk::new(settings.folder, settings.system_folders),
            default_directory: Directory::top(Ppn::USER),
            channels: BTreeMap::new(),
            memory: Memory::new(),
            keeps_job_data: false,
            spare_memory: Address::ZERO,
            clock: Clock::new(settings.clock),
            origin: Origin::default(),
            traps: Traps::default(),
            interrupts: Interrupts::default(),
            core_files: BTreeMap::new(),
            is_wake_pending: false,
            notes: BTreeSet::new(),
            unsupported: BTreeSet::new(),
            missing_file: None,
            trace: settings.trace,
        }
    }

    /// Takes charge of `image`, which came from `path` and is already loaded in `machine`.
    /// Only a program made for TOPS-10 has its job data area filled in.
    pub fn start(&mut self, machine: &mut Machine, image: &Image, path: &std::path::Path) {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let (name, extension) = name.split_once('.').unwrap_or((&name, ""));
        let extension = Sixbit::in_left_half(Sixbit::new(extension).0);
        let name = FileName { name: Sixbit::new(name), extension };
        self.adopt(machine, image, Origin::of_host_file(name, self.disk.is_users(path)));
    }

    /// Ends the job, however its program stopped: sends the last output, saves files that were
    /// being updated, drops those never closed, and gives the notes of the whole run.
    pub fn finish(&mut self) -> Vec<Note> {
        for channel in self.channels.values().filter(|channel| !channel.is_updating) {
            if let Some(file) = channel.writing.as_ref().filter(|_| channel.file_length() > 0) {
                let file = file.borrow().path.name.to_string();
                let cause = "the program did not close it".into();
                self.notes.insert(Note::NotWritten { file, cause });
            }
        }
        self.abandon_channels();
        let missing = self.missing_file.take().filter(|file| file.is_needed);
        self.notes.extend(missing.map(|file| Note::MissingFile(file.name.to_string())));
        if !self.unsupported.is_empty() {
            self.notes.insert(Note::Unsupported(
                std::mem::take(&mut self.unsupported).into_iter().collect(),
            ));
        }
        let printer = &mut self.terminal.printer;
        if let Err(error) = printer.finish_return().and_then(|()| printer.flush())
            && error.kind() != io::ErrorKind::BrokenPipe
        {
            let (file, cause) = ("the terminal's output".into(), error.to_string());
            self.notes.insert(Note::NotWritten { file, cause });
        }
        std::mem::take(&mut self.notes).into_iter().collect()
    }

    fn answer(&mut self, machine: &mut Machine, instruction: Instruction) -> Reply {
        let pc = machine.pc();
        let traced = self.trace.is_some().then(|| strace::Entry::begin(machine, instruction));
        let outcome = calls::dispatch(self, &mut Call::new(machine, instruction));
        if let (Some(entry), Some(trace)) = (traced, &mut self.trace) {
            // Output that cannot be sent fails again at the next flush, and is reported there.
            let _ = self.terminal.flush();
            let _ = trace.write_all(entry.end(machine, &outcome).as_bytes());
        }
        machine.set_pc(match outcome {
            Ok(Return::Plain | Return::Error(_) | Return::Unsupported) => pc.next(),
            Ok(Return::Skip) => pc.offset(2),
            Ok(Return::To(address)) => address,
            Err(reply) => return reply,
        });
        self.grant_pending_interrupt(machine).err().unwrap_or(Reply::Resume)
    }
}

impl Monitor for Job {
    fn serve(&mut self, machine: &mut Machine, stop: Stop) -> Reply {
        let reply = match stop {
            Stop::MonitorCall(instruction) => self.answer(machine, instruction),
            Stop::Fault(fault) => self.trap(machine, fault),
            _ => Reply::Declined,
        };
        let intercepted = match (&reply, stop) {
            (Reply::Fault(cause), _) => self.intercept_error(machine, stop, cause),
            (Reply::Declined, Stop::Fault(fault)) => {
                self.intercept_error(machine, stop, &fault.to_string())
            }
            _ => None,
        };
        let reply = intercepted.unwrap_or(reply);
        match (&reply, &mut self.missing_file) {
            (Reply::EndOfInput, _) => self.terminal.listen_again(),
            (Reply::Fault(_) | Reply::Declined, Some(file)) => file.is_needed = true,
            _ => {}
        }
        match reply {
            Reply::Resume => reply,
            _ => self.terminal.flush().map_or_else(calls::terminal_failure, |()| reply),
        }
    }
}
