//! The disk: TOPS-10's directories, laid over the host folders that the user has named.
//!
//! An open file is held in memory and written to the host in one piece.

mod contents;
mod encoding;
mod error;
mod folder;
mod name;

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::{Rc, Weak};
use std::time::SystemTime;

pub use contents::{Contents, Form, to_ascii};
pub use error::FileError;
use folder::Folder;
pub use name::{Directory, FileName, Ppn};
use pdp36_core::Word;

use crate::sixbit::Sixbit;

/// The name of the one file structure.
pub const STRUCTURE: Sixbit = Sixbit::new("DSKB");
pub const BLOCK_WORDS: usize = 128;
pub const LARGEST_FILE_WORDS: usize = 1 << 23;

/// The devices that stand for a directory. The first few are the system's own.
pub const LIBRARIES: [(Sixbit, Ppn); 14] = [
    (Sixbit::new("SYS"), Ppn::SYS),
    (Sixbit::new("STD"), Ppn::SYS),
    (Sixbit::new("NEW"), Ppn::new(1, 5)),
    (Sixbit::new("OLD"), Ppn::new(1, 3)),
    (Sixbit::new("HLP"), Ppn::new(2, 5)),
    (Sixbit::new("REL"), Ppn::new(5, 0o11)),
    (Sixbit::new("UNV"), Ppn::new(5, 0o17)),
    (Sixbit::new("MFD"), Ppn::MASTER),
    (Sixbit::new("PUB"), Ppn::new(1, 6)),
    (Sixbit::new("MAC"), Ppn::new(5, 7)),
    (Sixbit::new("TED"), Ppn::new(5, 0o10)),
    (Sixbit::new("DOC"), Ppn::new(5, 0o14)),
    (Sixbit::new("GAM"), Ppn::new(5, 0o30)),
    (Sixbit::new("INI"), Ppn::new(5, 0o34)),
];
const SYSTEM_LIBRARIES: usize = 7;

pub fn is_system(ppn: Ppn) -> bool {
    LIBRARIES[..SYSTEM_LIBRARIES].iter().any(|&(_, library)| library == ppn)
}

/// A file's whole name.
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    pub directory: Directory,
    pub name: FileName,
}

pub struct File {
    pub path: Path,
    pub contents: Contents,
    pub modified: SystemTime,
    /// The host's copy is out of date.
    pub is_dirty: bool,
}

/// Channels that have the same file open see each other's updates.
pub type SharedFile = Rc<RefCell<File>>;

pub struct Disk {
    user: PathBuf,
    system: Vec<PathBuf>,
    open: Vec<Weak<RefCell<File>>>,
}

impl Disk {
    pub fn new(user: PathBuf, system: Vec<PathBuf>) -> Self {
        Self { user, system, open: Vec::new() }
    }

    /// Whether a host file is in the user's own folder.
    pub fn is_users(&self, file: &std::path::Path) -> bool {
        let folder = file.with_file_name(".").canonicalize();
        folder.is_ok_and(|folder| self.user.canonicalize().is_ok_and(|user| user == folder))
    }

    /// The folders that make up a directory. Programs often name their author's own, so any
    /// directory that we do not know is a view of all the folders.
    fn folders(&self, directory: &Directory) -> Result<Vec<Folder>, FileError> {
        let user = (!is_system(directory.ppn)).then_some(&self.user);
        let system = if directory.ppn == Ppn::USER { &[][..] } else { &self.system };
        let open = |root: &PathBuf| Folder::open(root, &directory.subdirectories).ok();
        let folders: Vec<Folder> = user.into_iter().chain(system).filter_map(open).collect();
        if folders.is_empty() && !directory.subdirectories.is_empty() {
            return Err(FileError::NoSuchSubdirectory);
        }
        Ok(folders)
    }

    /// Only the user's folder is ever written, so that is where a game's GAM: scores go.
    fn writable_folder(&self, directory: &Directory) -> Result<Folder, FileError> {
        if is_system(directory.ppn) || directory.ppn == Ppn::MASTER {
            return Err(FileError::Protected);
        }
        let missing = if directory.subdirectories.is_empty() {
            FileError::Transmission
        } else {
            FileError::NoSuchSubdirectory
        };
        Folder::open(&self.user, &directory.subdirectories).map_err(|_| missing)
    }

    pub fn has_directory(&self, directory: &Directory) -> bool {
        self.folders(directory).is_ok()
    }

    /// The host's bytes for a file, and when they were written.
    pub fn read(&self, path: &Path) -> Result<(Vec<u8>, SystemTime), FileError> {
        let read = |folder: &Folder| folder.read(path.name).map_err(FileError::from);
        let folders = self.folders(&path.directory)?;
        let found = folders.iter().map(read).find(|read| !matches!(read, Err(FileError::NotFound)));
        found.unwrap_or(Err(FileError::NotFound))
    }

    pub fn open(&mut self, path: &Path) -> Result<SharedFile, FileError> {
        let mut open = self.open.iter().filter_map(Weak::upgrade);
        if let Some(file) = open.find(|file| file.borrow().path == *path) {
            return Ok(file);
        }
        let (contents, modified) = match directory_named_by(path) {
            Some(directory) => (self.listing(path, &directory)?, SystemTime::now()),
            None => {
                let (bytes, modified) = self.read(path)?;
                let mut contents = Contents::from_host(&bytes).ok_or(FileError::Transmission)?;
                // An assembler would not see an END with no line end after it.
                if path.name.extension == FileName::ASSEMBLY {
                    contents.finish_last_line();
                }
                (contents, modified)
            }
        };
        if contents.words.len() > LARGEST_FILE_WORDS {
            return Err(FileError::NoRoom);
        }
        let file = File { path: path.clone(), contents, modified, is_dirty: false };
        let file = Rc::new(RefCell::new(file));
        self.open.retain(|file| file.strong_count() > 0);
        self.open.push(Rc::downgrade(&file));
        Ok(file)
    }

    /// A directory as a file: a word for each name and one for its extension.
    fn listing(&self, path: &Path, directory: &Directory) -> Result<Contents, FileError> {
        let mut names: Vec<FileName> = if directory.ppn == Ppn::MASTER {
            let entry = |ppn: Ppn| FileName { name: Sixbit(ppn.0), extension: FileName::UFD };
            [Ppn::MASTER, Ppn::SYS, Ppn::USER].map(entry).into()
        } else {
            self.folders(&path.directory)?;
            let folders = self.folders(directory).map_err(|_| FileError::NotFound)?;
            folders.iter().flat_map(Folder::list).flatten().map(|(name, _)| name).collect()
        };
        names.sort();
        names.dedup();
        let mut words: Vec<Word> = names.iter().flat_map(|n| [n.name.0, n.extension.0]).collect();
        words.resize(words.len().next_multiple_of(BLOCK_WORDS), Word::ZERO);
        Ok(Contents::new(words, Form::Words))
    }

    pub fn check_writable(&self, path: &Path) -> Result<(), FileError> {
        Ok(self.writable_folder(&path.directory)?.check_writable(path.name)?)
    }

    /// A new, empty file. Nobody else sees it until it is [saved](Self::save).
    pub fn create(&self, path: &Path, form: Form) -> Result<SharedFile, FileError> {
        let is_dirty = path.name.extension != FileName::SFD;
        if is_dirty {
            self.check_writable(path)?;
        } else {
            self.writable_folder(&path.directory)?.create_subdirectory(path.name)?;
        }
        let (path, contents) = (path.clone(), Contents::new(Vec::new(), form));
        Ok(Rc::new(RefCell::new(File { path, contents, modified: SystemTime::now(), is_dirty })))
    }

    pub fn save(&mut self, shared: &SharedFile) -> Result<(), FileError> {
        let file = shared.borrow();
        if file.is_dirty {
            let folder = self.writable_folder(&file.path.directory)?;
            folder.write(file.path.name, &file.contents.to_host())?;
            self.forget(&file.path, Some(shared));
        }
        drop(file);
        shared.borrow_mut().is_dirty = false;
        Ok(())
    }

    pub fn delete(&mut self, path: &Path) -> Result<(), FileError> {
        self.writable_folder(&path.directory)?.delete(path.name)?;
        self.forget(path, None);
        Ok(())
    }

    pub fn rename(&mut self, path: &Path, new: &Path) -> Result<(), FileError> {
        let folder = self.writable_folder(&path.directory)?;
        if (path.name.extension == FileName::SFD) != (new.name.extension == FileName::SFD) {
            return Err(FileError::Protected);
        }
        if path != new {
            folder.rename(path.name, &self.writable_folder(&new.directory)?, new.name)?;
            self.forget(path, None);
        }
        Ok(())
    }

    /// Whoever has the old file open keeps it, but its name no longer leads there.
    fn forget(&mut self, path: &Path, except: Option<&SharedFile>) {
        let stays = |file: SharedFile| {
            file.borrow().path != *path || except.is_some_and(|except| Rc::ptr_eq(except, &file))
        };
        self.open.retain(|file| file.upgrade().is_some_and(stays));
    }
}

fn directory_named_by(Path { directory, name }: &Path) -> Option<Directory> {
    match name.extension {
        FileName::UFD if directory.ppn == Ppn::MASTER => Some(Directory::top(Ppn(name.name.0))),
        FileName::SFD => {
            let subdirectories = [&directory.subdirectories[..], &[name.name]].concat();
            Some(Directory { subdirectories, ppn: directory.ppn })
        }
        _ => None,
    }
}
