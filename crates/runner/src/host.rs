//! The program's surroundings: its operating system and its terminal.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pdp36_core::{Image, Machine, Monitor, Reply, Stop};
use pdp36_loader::Diagnostic;
use pdp36_tops10::{Console, Job};

use crate::error::Result;
use crate::files;

#[derive(clap::Args)]
pub struct HostOptions {
    /// Take the program's terminal input from this file
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
}

/// Gives a line with its line end, `None` at the end of input, or
/// [`io::ErrorKind::Interrupted`] for Ctrl-C.
pub type LineReader = Box<dyn FnMut() -> io::Result<Option<Vec<u8>>>>;

/// Where the program's terminal leads. `--input` takes the place of `input`.
#[derive(Default)]
pub struct Streams {
    /// In place of standard input.
    pub input: Option<LineReader>,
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
pub struct Host(Job<Terminal>);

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
        let input = match (&self.input, streams.input) {
            (Some(path), _) if !files::is_standard_input(path) => {
                let cannot_read = |error| format!("cannot be read: {error}");
                let file = File::open(path)
                    .map_err(|error| Diagnostic::in_file(&files::name(path), cannot_read(error)))?;
                lines_of(file, Arc::clone(interrupt))
            }
            (_, Some(input)) => input,
            _ => lines_of(io::stdin(), Arc::clone(interrupt)),
        };
        let output = streams.output.unwrap_or_else(|| Box::new(io::stdout()));
        Ok((machine, Host(Job::new(Terminal { input, output }))))
    }
}

impl Monitor for Host {
    fn serve(&mut self, machine: &mut Machine, stop: Stop) -> Reply {
        self.0.serve(machine, stop)
    }
}

struct Terminal {
    input: LineReader,
    output: Box<dyn Write>,
}

impl Console for Terminal {
    fn read_line(&mut self) -> io::Result<Option<Vec<u8>>> {
        (self.input)()
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.output.write_all(bytes)?;
        self.output.flush()
    }
}

/// Each read has a thread of its own, so that waiting for it can notice Ctrl-C.
fn lines_of(reader: impl Read + Send + 'static, interrupt: Arc<AtomicBool>) -> LineReader {
    let mut idle = Some(BufReader::new(reader));
    Box::new(move || {
        let Some(mut reader) = idle.take() else { return Ok(None) };
        let (sender, receiver) = channel();
        std::thread::spawn(move || {
            let mut line = Vec::new();
            let length = reader.by_ref().take(1 << 16).read_until(b'\n', &mut line);
            sender.send((reader, length.map(|length| (length > 0).then_some(line))))
        });
        loop {
            match receiver.recv_timeout(Duration::from_millis(20)) {
                Ok((reader, line)) => {
                    idle = Some(reader);
                    return line;
                }
                Err(RecvTimeoutError::Timeout) if !interrupt.load(Ordering::Relaxed) => {}
                Err(_) => return Err(io::ErrorKind::Interrupted.into()),
            }
        }
    })
}
