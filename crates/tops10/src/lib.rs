//! TOPS-10's monitor calls, answered on the host.

use std::collections::VecDeque;
use std::io;

use pdp36_core::{Address, BytePointer, MEMORY_WORDS, Machine, Monitor, Reply, Stop, Word};

const CALLI: u16 = 0o047;
const TTCALL: u16 = 0o051;

/// The host's end of a job's terminal.
pub trait Console {
    /// Waits for a line, with its line end. `None` is the end of input, and
    /// [`io::ErrorKind::Interrupted`] is Ctrl-C.
    fn read_line(&mut self) -> io::Result<Option<Vec<u8>>>;

    /// Shows what the program typed.
    fn write(&mut self, bytes: &[u8]) -> io::Result<()>;
}

/// One program's operating system.
pub struct Job<C> {
    /// Its terminal.
    pub console: C,
    typed_ahead: VecDeque<u8>,
}

impl<C: Console> Job<C> {
    /// A job on this terminal.
    pub fn new(console: C) -> Self {
        Self { console, typed_ahead: VecDeque::new() }
    }

    fn type_out(&mut self, text: &[u8]) -> Result<(), Reply> {
        let text: Vec<u8> = text.iter().copied().filter(|&c| c != b'\r').collect();
        self.console.write(&text).map_err(reply_to)
    }

    fn read_character(&mut self) -> Result<u8, Reply> {
        loop {
            if let Some(character) = self.typed_ahead.pop_front() {
                return Ok(character);
            }
            for byte in self.console.read_line().map_err(reply_to)?.ok_or(Reply::EndOfInput)? {
                match byte {
                    b'\r' => {}
                    b'\n' => self.typed_ahead.extend(b"\r\n"),
                    _ => self.typed_ahead.push_back(byte & 0o177),
                }
            }
        }
    }
}

impl<C: Console> Monitor for Job<C> {
    fn serve(&mut self, machine: &mut Machine, stop: Stop) -> Reply {
        let Stop::MonitorCall(call) = stop else { return Reply::Declined };
        let e = call.address();
        let result = match (call.opcode(), call.ac().bits(), e.bits()) {
            (TTCALL, 0 | 4, _) => {
                self.read_character().map(|c| machine.write(e, Word::new(c.into())))
            }
            (TTCALL, 1, _) => self.type_out(&[machine.read(e).bits() as u8 & 0o177]),
            (TTCALL, 3, _) => self.type_out(&asciz(machine, e)),
            (CALLI, _, 0) => Ok(()),
            (CALLI, _, 0o12) => Err(Reply::Exit),
            _ => Err(Reply::Fault("this monitor call is not supported".into())),
        };
        if result.is_ok() {
            machine.set_pc(machine.pc().next());
        }
        result.err().unwrap_or(Reply::Resume)
    }
}

fn asciz(machine: &Machine, address: Address) -> Vec<u8> {
    let first = BytePointer::before(7, address).incremented();
    std::iter::successors(Some(first), |pointer| Some(pointer.incremented()))
        .map(|pointer| pointer.extract(machine.read(pointer.word().right())).bits() as u8)
        .take(5 * MEMORY_WORDS)
        .take_while(|&c| c != 0)
        .collect()
}

fn reply_to(error: io::Error) -> Reply {
    match error.kind() {
        io::ErrorKind::Interrupted => Reply::Interrupted,
        io::ErrorKind::BrokenPipe => Reply::Exit,
        _ => Reply::Fault(format!("the terminal failed: {error}")),
    }
}
