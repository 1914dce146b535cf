//! Standard output that is both fast and prompt.

use std::io::{self, BufWriter, Stdout, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;

const BUFFER_BYTES: usize = 1 << 16;
const LONGEST_DELAY: Duration = Duration::from_millis(15);

/// A program that types no more than this needs no buffer and no thread.
const UNBUFFERED_WRITES: usize = 64;

type Shared = Mutex<BufWriter<Stdout>>;

/// Standard output, buffered. A program may type and then compute for minutes, so a thread sends
/// on whatever has waited a few milliseconds.
pub struct HostOutput {
    buffer: Arc<Shared>,
    writes: usize,
    has_sender: bool,
}

impl Default for HostOutput {
    fn default() -> Self {
        let buffer = BufWriter::with_capacity(BUFFER_BYTES, io::stdout());
        Self { buffer: Arc::new(Mutex::new(buffer)), writes: 0, has_sender: false }
    }
}

impl Write for HostOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writes = self.writes.saturating_add(1);
        if self.writes == UNBUFFERED_WRITES {
            let buffer = Arc::downgrade(&self.buffer);
            self.has_sender = std::thread::Builder::new().spawn(move || send_on(&buffer)).is_ok();
        }
        // The sender gives up at an error, which the flush below then meets for itself.
        self.has_sender &= Arc::weak_count(&self.buffer) > 0;
        let mut buffer = lock(&self.buffer);
        buffer.write_all(bytes)?;
        if !self.has_sender {
            buffer.flush()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        lock(&self.buffer).flush()
    }
}

fn send_on(buffer: &Weak<Shared>) {
    while buffer.upgrade().is_some_and(|buffer| lock(&buffer).flush().is_ok()) {
        std::thread::sleep(LONGEST_DELAY);
    }
}

fn lock(buffer: &Shared) -> MutexGuard<'_, BufWriter<Stdout>> {
    buffer.lock().unwrap_or_else(PoisonError::into_inner)
}
