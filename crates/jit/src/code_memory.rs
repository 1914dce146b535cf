//! Memory for host code. It is never writable and executable at once.
//!
//! Functions are packed together. With a page each, a large program's would overflow the host's
//! instruction caches.

use std::io;

use memmap2::{Mmap, MmapMut};

/// Each addition changes the protection of a whole chunk, twice.
const CHUNK_BYTES: usize = 256 << 10;
const ALIGNMENT: usize = 64;

#[derive(Default)]
pub struct CodeMemory {
    chunks: Vec<Mmap>,
    /// How much of the last chunk is taken.
    used: usize,
}

impl CodeMemory {
    pub fn bytes(&self) -> usize {
        self.chunks.iter().map(|chunk| chunk.len()).sum()
    }

    /// Returns where `code` now is. After an error, code that was added earlier may be gone.
    pub fn add(&mut self, code: &[u8]) -> io::Result<&[u8]> {
        let with_room = self.chunks.pop_if(|chunk| self.used + code.len() <= chunk.len());
        let (mut chunk, start) = match with_room {
            Some(chunk) => (chunk.make_mut()?, self.used),
            None => (MmapMut::map_anon(CHUNK_BYTES.max(code.len()))?, 0),
        };
        let place = start..start + code.len();
        chunk[place.clone()].copy_from_slice(code);
        self.used = place.end.next_multiple_of(ALIGNMENT);
        Ok(&self.chunks.push_mut(chunk.make_exec()?)[place])
    }
}
