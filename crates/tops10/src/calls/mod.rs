//! Every call, and the code that answers it.

mod call;
mod channels;
mod devices;
mod file_block;
mod files;
mod filop;
mod gettab;
mod identity;
mod intercept;
mod interrupts;
mod pages;
mod path;
mod programs;
mod segments;
mod time;
mod tmpcor;
mod transfer;
mod traps;
mod trmop;
mod ttcall;

use std::collections::HashMap;
use std::sync::LazyLock;

use call::fault;
pub use call::{Call, Outcome, Return, terminal_failure};
pub use file_block::FileBlock;
pub use interrupts::Interrupts;
use pdp36_core::{Half, Instruction, Machine, Word, isa};
pub use programs::Origin;
pub use traps::Traps;

use crate::Job;
use crate::sixbit::Sixbit;

const CALL: u16 = 0o040;
const CALLI: u16 = 0o047;
const TTCALL: u16 = 0o051;

pub fn dispatch(job: &mut Job, call: &mut Call) -> Outcome {
    if call.instruction.opcode() == TTCALL {
        return job.ttcall(call);
    }
    match name(call.machine, call.instruction) {
        Some(name) => answer(job, call, name),
        None if call.instruction.opcode() == CALLI => job.lack(format!("CALLI {:o}", call.e)),
        None if call.instruction.opcode() == CALL => {
            job.lack(format!("CALL {}", Sixbit(call.machine.read(call.e))))
        }
        None => fault("illegal monitor call: TOPS-10 gives this opcode no meaning"),
    }
}

/// CALLI chooses its function by number, and the older CALL by name.
pub fn name(machine: &Machine, instruction: Instruction) -> Option<&'static str> {
    static CALLIS: LazyLock<HashMap<Half, &str>> = LazyLock::new(|| {
        let is_calli = |word: Word| word.left().bits() == u32::from(CALLI) << 9;
        let callis = isa::names().filter(|&(_, word)| is_calli(word));
        callis.map(|(name, word)| (word.right(), name)).collect()
    });
    /// Differing from the sign asks for physical device names, which are all that we have.
    const PHYSICAL_ONLY: u32 = 0o200000;

    let e = instruction.address();
    match instruction.opcode() {
        CALLI => {
            let sign = if e.is_negative() { PHYSICAL_ONLY } else { 0 };
            CALLIS.get(&Half::new(e.bits() & !PHYSICAL_ONLY | sign)).copied()
        }
        CALL => CALLIS.values().copied().find(|name| Sixbit::new(name).0 == machine.read(e)),
        _ => instruction.mnemonic(),
    }
}

fn answer(job: &mut Job, call: &mut Call, name: &str) -> Outcome {
    match name {
        "RESET" => job.reset(call),
        "EXIT" | "LOGOUT" => job.exit(call),
        "RUN" => job.run(call),
        "GETSEG" => job.get_segment(call),
        "MERGE." => job.merge(call),
        "ENTVC." => job.entry_vector(call),
        "CORE" => job.core(call),
        "REMAP" => job.remap(call),
        "SETUWP" => job.set_write_protection(call),
        "PAGE." => job.page(call),
        "SETDDT" => segments::set_ddt(call),
        "TMPCOR" => job.tmpcor(call),
        "APRENB" => job.enable_traps(call),
        "SETPOV" => job.enable_stack_trap(call),
        "UTRP." => job.user_traps(call),
        "PIINI." => job.initialize_interrupts(call),
        "PISYS." => job.control_interrupts(call),
        "PITMR." => job.set_timer(call),
        "DEBRK." => job.dismiss_interrupt(call),

        "DATE" => job.tell_time(call, |now| now.date()),
        "TIMER" => job.tell_time(call, |now| now.ticks()),
        "MSTIME" => job.tell_time(call, |now| now.milliseconds()),
        "RUNTIM" => job.run_time(call),
        "SLEEP" => job.sleep(call),
        "HIBER" => job.hibernate(call),
        "WAKE" => job.wake(call),

        "PJOB" => call.answer(identity::JOB),
        "GETPPN" => call.answer(crate::disk::Ppn::USER.0),
        "GETLIN" => call.answer(crate::device::TERMINAL.0),
        "OTHUSR" => call.answer(crate::disk::Ppn::USER.0),
        "SETNAM" => job.set_name(call),
        "JOBSTS" => identity::job_status(call),
        "CTLJOB" => identity::controlling_job(call),
        "TRMNO." => identity::terminal_number(call),
        "CHKACC" => identity::check_access(call),
        "GETTAB" => job.gettab(call),
        // No switch is up, and a user without privileges peeks at zeros.
        "SWITCH" | "PEEK" => call.answer(Word::ZERO),

        "TRMOP." => job.trmop(call),
        "DDTIN" => job.ddt_input(call),
        "DDTOUT" => job.ddt_output(call),

        "INIT" => job.init(call),
        "OPEN" => job.open(call),
        "CLOSE" => job.close(call),
        "RELEAS" => job.release(call),
        "RESDV." => job.reset_channel(call),
        "INBUF" => job.input_buffers(call),
        "OUTBUF" => job.output_buffers(call),
        "GETSTS" => job.get_status(call),
        "SETSTS" => job.set_status(call),
        "STATO" => job.test_status(call, true),
        "STATZ" => job.test_status(call, false),
        "IN" => job.input(call),
        "OUT" => job.output(call),
        "INPUT" => job.input(call).map(Return::without_skip),
        "OUTPUT" => job.output(call).map(Return::without_skip),
        "USETI" => job.set_input_block(call),
        "USETO" => job.set_output_block(call),
        "UGETF" => job.next_free_block(call),
        "LOOKUP" => job.file_call(call, Job::lookup),
        "ENTER" => job.file_call(call, Job::enter),
        "RENAME" => job.file_call(call, Job::rename),
        "FILOP." => job.filop(call),

        "DEVCHR" | "GETCHR" => job.device_characteristics(call),
        "DEVTYP" => job.device_type(call),
        "DEVSIZ" => job.device_buffer_size(call),
        "DEVNAM" => job.device_name(call),
        "DEVPPN" => job.device_directory(call),
        "IONDX." => job.device_index(call),
        "DSKCHR" => job.disk_characteristics(call),
        "JOBSTR" => devices::job_search_list(call),
        "GOBSTR" => devices::any_search_list(call),
        "SYSSTR" => devices::next_structure(call),
        "MVHDR." => job.move_headers(call),
        "SENSE." => job.sense(call),
        "CLRST." => job.set_device_status(call),
        "PATH." => job.path(call),

        // With no tapes, no lights and no transfer that takes time, these have nothing to do.
        "WAIT" | "SEEK" | "MTAPE" | "UTPCLR" | "LIGHTS" | "DDTGT" | "DDTRL" => Ok(Return::Plain),
        // A real monitor refuses these too, unless it has a network or is really TOPS-20.
        "COMPT." | "WHERE" | "NODE." | "GTNTN." | "LOCATE" => Ok(Return::Plain),
        // These have no error return to take.
        "LOGIN" | "TRPJEN" | "REASSI" => fault(format!("the monitor call {name} is not supported")),
        _ => job.lack(name),
    }
}

impl Job {
    /// A monitor that lacks a call takes its error return and leaves the accumulator alone.
    fn lack(&mut self, call: impl Into<String>) -> Outcome {
        const MOST_NAMED: usize = 50;
        if self.unsupported.len() < MOST_NAMED {
            self.unsupported.insert(call.into());
        }
        Ok(Return::Unsupported)
    }
}
