//! LOOKUP, ENTER and RENAME.

use pdp36_core::{Machine, Reply};

use super::channels::KEEP_INPUT_OPEN;
use super::{Call, FileBlock, Outcome, Return};
use crate::device::Device;
use crate::disk::{self, Directory, FileError, FileName, Path, Ppn, SharedFile};
use crate::notes::MissingFile;
use crate::{Job, Note};

/// Why a file operation did not happen.
pub enum Failure {
    /// The program is told, and goes on.
    Refused(FileError),
    Stopped(Reply),
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        Self::Refused(error)
    }
}

impl From<Reply> for Failure {
    fn from(reply: Reply) -> Self {
        Self::Stopped(reply)
    }
}

pub type Operation = fn(&mut Job, &mut Machine, u32, FileBlock) -> Result<(), Failure>;

impl Job {
    pub(super) fn file_call(&mut self, call: &mut Call, operation: Operation) -> Outcome {
        let block = FileBlock::at(call.machine, call.e);
        match self.operate(call.machine, call.channel(), block, operation) {
            Ok(()) => Ok(Return::Skip),
            Err(Failure::Refused(error)) => Ok(Return::Error(error)),
            Err(Failure::Stopped(reply)) => Err(reply),
        }
    }

    /// A device without files agrees to everything.
    pub(super) fn operate(
        &mut self,
        machine: &mut Machine,
        number: u32,
        block: FileBlock,
        operation: Operation,
    ) -> Result<(), Failure> {
        if !matches!(self.channel(number)?.device, Device::Disk(_)) {
            block.describe_nothing(machine);
            return Ok(());
        }
        let result = operation(self, machine, number, block);
        if let Err(Failure::Refused(error)) = result {
            block.set_error(machine, error);
        }
        result
    }

    /// A device such as SYS: overrules the directory that the program names.
    pub(super) fn resolve(&self, device: Device, named: Option<Directory>, name: FileName) -> Path {
        let directory = match device {
            _ if name.extension == FileName::UFD => Directory::top(Ppn::MASTER),
            Device::Disk(Some(ppn)) => {
                named.filter(|named| named.ppn == ppn).unwrap_or(Directory::top(ppn))
            }
            _ => named.unwrap_or_else(|| self.default_directory.clone()),
        };
        Path { directory, name }
    }

    fn path_in(
        &mut self,
        machine: &Machine,
        number: u32,
        block: FileBlock,
    ) -> Result<Path, Failure> {
        let (device, name) = (self.channel(number)?.device, block.name(machine));
        if name.name.is_blank() {
            return Err(FileError::NotFound.into());
        }
        Ok(self.resolve(device, block.directory(machine), name))
    }

    pub(super) fn lookup(
        &mut self,
        machine: &mut Machine,
        number: u32,
        block: FileBlock,
    ) -> Result<(), Failure> {
        self.close_channel(machine, number, 0)?;
        self.channel(number)?.path = None;
        let path = self.path_in(machine, number, block)?;
        let file =
            self.disk.open(&path).inspect_err(|&error| self.note_failed_lookup(&path, error))?;
        self.missing_file.take_if(|missing| missing.name.name == path.name.name);
        if file.borrow().contents.is_lossy {
            self.notes.insert(Note::NotAscii(path.name.to_string()));
        }
        self.describe(machine, block, &file);
        block.set_short_length(machine, file.borrow().contents.words.len());
        let channel = self.channel(number)?;
        (channel.reading, channel.path, channel.position) = (Some(file), Some(path), 0);
        Ok(())
    }

    fn note_failed_lookup(&mut self, path: &Path, error: FileError) {
        let name = path.name.to_string();
        match error {
            FileError::NoRoom => drop(self.notes.insert(Note::TooLarge(name))),
            FileError::Transmission => drop(self.notes.insert(Note::Unreadable(name))),
            _ if disk::is_system(path.directory.ppn) => self.note_missing_file(path.name),
            _ => {}
        }
    }

    /// The first file that was needed is the cause of whatever follows.
    pub(super) fn note_missing_file(&mut self, name: FileName) {
        self.missing_file.take_if(|file| !file.is_needed);
        self.missing_file.get_or_insert(MissingFile::new(name));
    }

    /// After a LOOKUP on the same channel, ENTER updates that file. Otherwise it starts a new one.
    pub(super) fn enter(
        &mut self,
        machine: &mut Machine,
        number: u32,
        block: FileBlock,
    ) -> Result<(), Failure> {
        if self.channel(number)?.writing.is_some() {
            self.close_channel(machine, number, KEEP_INPUT_OPEN)?;
        }
        let mut path = self.path_in(machine, number, block)?;
        let channel = self.channel(number)?;
        let (existing, form) = (channel.reading.clone(), channel.status.mode().form());
        let file = if let Some(file) = &existing {
            if file.borrow().path.name != path.name {
                return Err(FileError::OutOfSequence.into());
            }
            path = file.borrow().path.clone();
            self.disk.check_writable(&path).map(|()| file.clone())?
        } else if self.is_being_written(&path) {
            return Err(FileError::BeingModified.into());
        } else if block.forbids_superseding(machine) && self.exists(machine, number, block)? {
            return Err(FileError::AlreadyExists.into());
        } else {
            self.disk.create(&path, form)?
        };
        self.describe(machine, block, &file);
        let channel = self.channel(number)?;
        (channel.writing, channel.path, channel.position) = (Some(file), Some(path), 0);
        channel.is_updating = existing.is_some();
        Ok(())
    }

    pub(super) fn exists(
        &mut self,
        machine: &Machine,
        number: u32,
        block: FileBlock,
    ) -> Result<bool, Failure> {
        let path = self.path_in(machine, number, block)?;
        Ok(!matches!(self.disk.open(&path), Err(FileError::NotFound)))
    }

    fn is_being_written(&self, path: &Path) -> bool {
        let mut files = self.channels.values().filter_map(|channel| channel.writing.as_ref());
        files.any(|file| file.borrow().path == *path)
    }

    /// RENAME closes the channel's file and gives it a new name, or deletes it for a blank one.
    pub(super) fn rename(
        &mut self,
        machine: &mut Machine,
        number: u32,
        block: FileBlock,
    ) -> Result<(), Failure> {
        let name = block.name(machine);
        if name.name.is_blank() {
            return self.delete(machine, number, block);
        }
        let old = self.close_for_renaming(machine, number)?;
        let directory = block.directory(machine).unwrap_or_else(|| old.directory.clone());
        let new = Path { directory, name };
        if new != old && self.is_being_written(&new) {
            return Err(FileError::AlreadyExists.into());
        }
        self.disk.rename(&old, &new)?;
        self.channel(number)?.path = Some(new);
        Ok(())
    }

    pub(super) fn delete(
        &mut self,
        machine: &mut Machine,
        number: u32,
        _: FileBlock,
    ) -> Result<(), Failure> {
        let path = self.close_for_renaming(machine, number)?;
        self.disk.delete(&path)?;
        self.channel(number)?.path = None;
        Ok(())
    }

    fn close_for_renaming(&mut self, machine: &mut Machine, number: u32) -> Result<Path, Failure> {
        self.close_channel(machine, number, 0)?;
        let path = self.channel(number)?.path.clone().ok_or(FileError::OutOfSequence)?;
        let is_updating = |channel: &crate::channel::Channel| {
            channel.is_updating && channel.path.as_ref() == Some(&path)
        };
        if self.channels.values().any(is_updating) {
            return Err(FileError::BeingModified.into());
        }
        Ok(path)
    }

    fn describe(&self, machine: &mut Machine, block: FileBlock, file: &SharedFile) {
        let file = file.borrow();
        block.describe(machine, &file, self.clock.date_of(file.modified));
    }
}
