//! `pdp36 run`.

use std::io::{self, Write};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use pdp36_core::{Machine, Monitor, Reply, Stop};

use crate::engine::{Engine, EngineChoice};
use crate::error::{Result, print_warning, tell};
use crate::host::{Captured, HostOptions, Streams};
use crate::interrupt;
use crate::program::ProgramOptions;
use crate::report::{DumpOptions, Ending, Report};
use crate::trace::Tracer;

/// Run a program, with standard input and output as its terminal
#[derive(clap::Args)]
#[command(after_help = "\
Exit status: 0 when it halts, exits or runs out of input; 1 at a fault;
2 if it cannot be loaded; 3 at the step limit; 130 at Ctrl-C.")]
pub struct Run {
    #[command(flatten)]
    program: ProgramOptions,

    /// Stop after this many instructions (decimal)
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,

    #[command(flatten)]
    dump: DumpOptions,

    /// Print the final state, and what the program typed, as one JSON object
    #[arg(long)]
    json: bool,

    /// Print each instruction and what it changed, on standard error
    #[arg(long)]
    trace: bool,

    /// Print the count of instructions and the speed, on standard error
    #[arg(long)]
    stats: bool,

    /// What executes the instructions; --trace always interprets
    #[arg(long, value_enum, default_value_t)]
    engine: EngineChoice,

    #[command(flatten)]
    host: HostOptions,
}

impl Run {
    pub fn execute(self) -> Result<ExitCode> {
        let image = self.program.load_to_run()?;
        let captured = Captured::default();
        let output = self.json.then(|| Box::new(captured.clone()) as Box<dyn Write>);
        let streams = Streams { output, ..Streams::default() };
        let (mut machine, mut host) =
            self.host.boot(&self.program.file, &image, &interrupt::catch(), streams)?;
        let mut engine =
            if self.trace { Box::new(Tracer::new(&image)) } else { self.engine.start() };

        let began = Instant::now();
        let ending = self.run(&mut machine, engine.as_mut(), &mut host);
        let elapsed = began.elapsed();
        drop(host);

        let report =
            Report { machine: &machine, image: &image, dump: &self.dump, ending: Some(&ending) };
        if self.json {
            let json = format!("{}\n", report.json(&captured.0.borrow()));
            match io::stdout().write_all(json.as_bytes()) {
                Err(error) if error.kind() != io::ErrorKind::BrokenPipe => return Err(error.into()),
                _ => {}
            }
        } else if let Some(text) = report.text().strip_suffix('\n') {
            tell(text);
        }
        if self.stats {
            let (steps, seconds) = (machine.steps(), elapsed.as_secs_f64());
            let speed = steps as f64 / seconds / 1e6;
            tell(format_args!(
                "{steps} instructions in {seconds:.3} s: {speed:.1} million a second"
            ));
            engine.summary().into_iter().for_each(tell);
        }
        Ok(ending.exit_code())
    }

    fn run(
        &self,
        machine: &mut Machine,
        engine: &mut dyn Engine,
        host: &mut dyn Monitor,
    ) -> Ending {
        loop {
            let stop = engine.run(machine, self.max_steps.unwrap_or(u64::MAX) - machine.steps());
            log::trace!("at {}: {stop:?}", machine.pc());
            let reply = match stop {
                Stop::MonitorCall(_) | Stop::Fault(_) => engine.serve(machine, host, stop),
                Stop::Endless => return self.sit_out_endless_instruction(machine),
                // Only a trace that has lost its reader stops this way.
                Stop::Breakpoint => Reply::Exit,
                _ => Reply::Declined,
            };
            if let Some(ending) = Ending::of(stop, reply) {
                return ending;
            }
        }
    }

    /// The hardware would follow the chain until stopped, so this uses up any step limit, or else
    /// waits for Ctrl-C.
    fn sit_out_endless_instruction(&self, machine: &mut Machine) -> Ending {
        if let Some(limit) = self.max_steps {
            machine.set_steps(limit);
            return Ending::Endless;
        }
        let (pc, cause) = (machine.pc(), Stop::Endless);
        print_warning(format_args!("the instruction at {pc} starts an {cause}; Ctrl-C stops it"));
        while !machine.is_interrupted() {
            std::thread::sleep(Duration::from_millis(10));
        }
        Ending::Interrupted
    }
}
