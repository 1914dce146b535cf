//! `pdp36 debug`: the debugger, joined to the user's terminal.

mod prompt;
mod terminal;

use std::io;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use pdp36_core::{Image, Machine};
use pdp36_debug::{Debugger, Response};

use crate::engine::EngineChoice;
use crate::error::{Error, Result, print_error};
use crate::host::HostOptions;
use crate::program::ProgramOptions;
use crate::report::{DumpOptions, Ending, Report};
use crate::{files, interrupt};
use prompt::Prompt;
use terminal::{Terminal, WatchedHost};

/// Step through a program, forwards and backwards, and see what each shift does
#[derive(clap::Args)]
#[command(
    after_help = "Commands come from standard input, typed or piped; 'help' lists them.",
    mut_arg("file", |arg| arg.help("The program")),
    mut_arg("dump", |arg| arg.help("Put these words of memory in 'state' (repeatable; octal)"))
)]
pub struct Debug {
    #[command(flatten)]
    program: ProgramOptions,

    /// End the program after this many instructions (decimal)
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,

    #[command(flatten)]
    dump: DumpOptions,

    /// Print each instruction and what it changed, on standard error
    #[arg(long)]
    trace: bool,

    /// Accepted as for run, but the debugger always interprets
    #[arg(long, value_enum, default_value_t, hide = true)]
    engine: EngineChoice,

    #[command(flatten)]
    host: HostOptions,
}

impl Debug {
    pub fn execute(self) -> Result<ExitCode> {
        if files::is_standard_input(&self.program.file) {
            let cause = "standard input carries the debugger's commands; name the program's file";
            return Err(Error::Message(cause.into()));
        }
        let image = self.program.load_to_run()?;
        let prompt = Prompt::open(&image.symbols)?;
        let terminal = Terminal::new(prompt.is_typed());
        Session { options: self, image, terminal, interrupt: interrupt::catch() }.run(prompt)?;
        Ok(ExitCode::SUCCESS)
    }
}

struct Session {
    options: Debug,
    image: Image,
    terminal: Terminal,
    interrupt: Arc<AtomicBool>,
}

impl Session {
    fn run(&self, mut prompt: Prompt) -> Result<()> {
        let mut debugger = self.start()?;
        if prompt.is_typed() {
            self.terminal
                .show("'step' runs an instruction, 'back' undoes it, 'help' lists more.\n")?;
        }
        self.terminal.show(&debugger.show_stop())?;
        while let Some(line) = prompt.read()? {
            let text = match debugger.execute(&line) {
                Response::Text(text) => text,
                Response::State => self.state(&debugger),
                Response::Input(text) => {
                    self.terminal.type_ahead(&text);
                    debugger.expect_input();
                    continue;
                }
                Response::Restart => self.restart(&mut debugger),
                _ => break,
            };
            self.terminal.show(&text)?;
        }
        Ok(())
    }

    fn boot(&self) -> Result<(Machine, WatchedHost)> {
        let (path, streams) = (&self.options.program.file, self.terminal.streams());
        let (machine, host) =
            self.options.host.boot(path, &self.image, &self.interrupt, streams)?;
        Ok((machine, self.terminal.watch(host)))
    }

    fn start(&self) -> Result<Debugger> {
        let (machine, host) = self.boot()?;
        let mut debugger = Debugger::new(machine, host, self.image.clone());
        debugger.set_interrupt(Arc::clone(&self.interrupt));
        if let Some(limit) = self.options.max_steps {
            debugger.set_step_limit(limit);
        }
        if self.options.trace {
            debugger.set_trace(io::stderr());
        }
        Ok(debugger)
    }

    fn restart(&self, debugger: &mut Debugger) -> String {
        match self.boot() {
            Ok((machine, host)) => {
                debugger.restart(machine, host);
                self.terminal.forget_run();
            }
            Err(error) => print_error(error),
        }
        debugger.show_stop()
    }

    fn state(&self, debugger: &Debugger) -> String {
        let ending = debugger.end().and_then(|end| Ending::of(end.stop, end.reply));
        let report = Report {
            machine: debugger.machine(),
            image: &self.image,
            dump: &self.options.dump,
            ending: ending.as_ref(),
        };
        format!("{}\n", report.json(debugger.output()))
    }
}
