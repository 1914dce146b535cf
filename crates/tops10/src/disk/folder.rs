//! A host folder, beyond which no name or symbolic link leads.

use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use cap_std::fs::{Dir, Metadata, OpenOptions};

use super::{FileName, LARGEST_FILE_WORDS};
use crate::sixbit::Sixbit;

/// No encoding takes more bytes than this for a word.
const MOST_BYTES_PER_WORD: u64 = 10;

/// A folder that the user has opened to the program, or one below it.
pub struct Folder {
    root: Dir,
    path: PathBuf,
}

impl Folder {
    pub fn open(root: &Path, subdirectories: &[Sixbit]) -> io::Result<Self> {
        let root = Dir::open_ambient_dir(root, cap_std::ambient_authority())?;
        let mut folder = Self { root, path: ".".into() };
        for &name in subdirectories {
            folder.path = folder.find(FileName::subdirectory(name))?;
        }
        Ok(folder)
    }

    /// Everything that has a TOPS-10 name. Of host names that differ in case, lower case wins.
    pub fn list(&self) -> io::Result<BTreeMap<FileName, PathBuf>> {
        let entries = self.root.read_dir(&self.path)?.flatten();
        let mut hosts: Vec<_> = entries.flat_map(|entry| entry.file_name().into_string()).collect();
        hosts.sort();
        Ok(hosts.iter().filter_map(|host| self.entry(host)).collect())
    }

    fn entry(&self, host: &str) -> Option<(FileName, PathBuf)> {
        let (name, path) = (FileName::from_host(host)?, self.path.join(host));
        if name.extension.is_blank() && self.root.is_dir(&path) {
            return Some((FileName::subdirectory(name.name), path));
        }
        Some((name, path))
    }

    pub fn find(&self, name: FileName) -> io::Result<PathBuf> {
        match self.entry(&name.to_host()) {
            Some((found, path)) if found == name && self.root.exists(&path) => Ok(path),
            _ => self.list()?.remove(&name).ok_or(io::ErrorKind::NotFound.into()),
        }
    }

    /// The file's bytes, and when it was written.
    pub fn read(&self, name: FileName) -> io::Result<(Vec<u8>, SystemTime)> {
        const LIMIT: u64 = LARGEST_FILE_WORDS as u64 * MOST_BYTES_PER_WORD;
        let path = self.find(name)?;
        let metadata = self.ordinary_file(&path)?;
        if metadata.len() > LIMIT {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let mut bytes = Vec::with_capacity(metadata.len() as usize);
        self.root.open(path)?.take(LIMIT).read_to_end(&mut bytes)?;
        Ok((bytes, metadata.modified()?.into_std()))
    }

    /// Opening a pipe or a device could wait for ever.
    fn ordinary_file(&self, path: &Path) -> io::Result<Metadata> {
        match self.root.metadata(path)? {
            metadata if metadata.is_file() => Ok(metadata),
            metadata if metadata.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            _ => Err(io::ErrorKind::PermissionDenied.into()),
        }
    }

    /// Where `name` is to be written, and the file that is there now. A link stays a link.
    fn target(&self, name: FileName) -> io::Result<(PathBuf, Option<Metadata>)> {
        let path = match self.find(name) {
            Ok(path) => self.root.canonicalize(path)?,
            Err(error) if error.kind() == io::ErrorKind::NotFound => self.path.join(name.to_host()),
            Err(error) => return Err(error),
        };
        match self.ordinary_file(&path) {
            Ok(old) if old.permissions().readonly() => Err(io::ErrorKind::PermissionDenied.into()),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok((path, None)),
            old => Ok((path, Some(old?))),
        }
    }

    /// Fails as [`write`](Self::write) would, but changes nothing.
    pub fn check_writable(&self, name: FileName) -> io::Result<()> {
        let (path, _) = self.target(name)?;
        let (draft, _) = self.draft_beside(&path)?;
        self.root.remove_file(draft)
    }

    /// Writes the file whole or not at all.
    pub fn write(&self, name: FileName, bytes: &[u8]) -> io::Result<()> {
        let (path, old) = self.target(name)?;
        let (draft, mut file) = self.draft_beside(&path)?;
        let finish = || -> io::Result<()> {
            file.write_all(bytes)?;
            if let Some(old) = old {
                file.set_permissions(old.permissions())?;
                file.sync_all()?;
            }
            self.root.rename(&draft, &self.root, &path)
        };
        finish().inspect_err(|_| drop(self.root.remove_file(&draft)))
    }

    /// A new file with a name that no program can spell.
    fn draft_beside(&self, path: &Path) -> io::Result<(PathBuf, cap_std::fs::File)> {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        let draft = path.with_file_name(format!(".pdp36-{}-{now}", std::process::id()));
        let file = self.root.open_with(&draft, OpenOptions::new().write(true).create_new(true))?;
        Ok((draft, file))
    }

    pub fn create_subdirectory(&self, name: FileName) -> io::Result<()> {
        if self.find(name).is_ok() {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        self.root.create_dir(self.path.join(name.to_host()))
    }

    pub fn delete(&self, name: FileName) -> io::Result<()> {
        let path = self.find(name)?;
        if name.extension == FileName::SFD {
            return self.root.remove_dir(path);
        }
        self.target(name)?;
        self.root.remove_file(path)
    }

    pub fn rename(&self, name: FileName, folder: &Self, new_name: FileName) -> io::Result<()> {
        let new_path = folder.path.join(new_name.to_host());
        if folder.find(new_name).is_ok() || folder.root.exists(&new_path) {
            return Err(io::ErrorKind::AlreadyExists.into());
        }
        self.root.rename(self.find(name)?, &folder.root, new_path)
    }
}
