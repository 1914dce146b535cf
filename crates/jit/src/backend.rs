//! Cranelift, and the call into the code that it makes.
//!
//! All of the project's `unsafe` is here.

#![allow(unsafe_code)]

use cranelift_codegen::Context;
use cranelift_codegen::ir::types;
use cranelift_codegen::isa::{CallConv, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use pdp36_core::{Address, MEMORY_WORDS, Word};

use crate::code_memory::CodeMemory;
use crate::emit::{self, Assumptions};
use crate::frame::Frame;
use crate::region::Region;

/// Why this host cannot run generated code.
pub type Refusal = Box<dyn std::error::Error>;

type Gate = unsafe extern "C" fn(*mut Frame, *mut [Word; MEMORY_WORDS], u64, i64) -> u64;

pub struct Backend {
    target: OwnedTargetIsa,
    context: Context,
    builder_context: FunctionBuilderContext,
    memory: CodeMemory,
    /// For each address, 0 or the region that is entered there. Regions read it to find each other.
    /// It points into `memory` and never leaves this type, so it does not outlive the code.
    links: Vec<usize>,
    /// The way in from the host's calling convention, while there is somewhere to go.
    gate: Option<Gate>,
    has_begun: bool,
}

impl Backend {
    pub fn new() -> Result<Self, Refusal> {
        let mut flags = settings::builder();
        // The optimiser would take half as long again, and `emit` leaves it little to find.
        flags.set("opt_level", "none")?;
        flags.set("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" })?;
        flags.set("unwind_info", "false")?;
        // Cranelift's tail calls need them.
        flags.set("preserve_frame_pointers", "true")?;
        let target = cranelift_native::builder()?.finish(settings::Flags::new(flags))?;
        if target.pointer_type() != types::I64 {
            return Err("the host's pointers are not 64 bits wide".into());
        }
        let (builder_context, memory, gate, has_begun) = Default::default();
        let (context, links) = (Context::new(), vec![0; MEMORY_WORDS]);
        Ok(Self { target, context, builder_context, memory, links, gate, has_begun })
    }

    /// How much memory the code takes. Only dropping the backend frees any.
    pub fn code_bytes(&self) -> usize {
        self.memory.bytes()
    }

    /// Compiles the region, and makes it the one that is entered at each of its entries.
    pub fn link(&mut self, region: &Region, assumptions: Assumptions) -> Result<(), Refusal> {
        let has_begun = std::mem::replace(&mut self.has_begun, true);
        // A failure may unmap code, so nothing can be entered after one.
        let (gate, links) = (self.gate.take(), self.links.as_ptr() as i64);
        let gate = match gate {
            Some(gate) => gate,
            None if has_begun => return Err("an earlier translation failed".into()),
            None => {
                let convention = self.target.default_call_conv();
                let code = self.compile(convention, |builder| emit::gate(builder, links))?;
                // SAFETY: this is the finished code of a function with `Gate`'s signature, in the
                // host's C calling convention.
                unsafe { std::mem::transmute::<*const u8, Gate>(code) }
            }
        };
        let code = self
            .compile(CallConv::Tail, |builder| emit::region(builder, links, region, assumptions))?;
        region.entries.iter().for_each(|entry| self.links[entry.index()] = code as usize);
        self.gate = Some(gate);
        Ok(())
    }

    pub fn unlink(&mut self, entry: Address) {
        self.links[entry.index()] = 0;
    }

    fn compile(
        &mut self,
        convention: CallConv,
        write: impl FnOnce(FunctionBuilder<'_>) -> FunctionBuilder<'_>,
    ) -> Result<*const u8, Refusal> {
        let (target, context) = (&*self.target, &mut self.context);
        context.clear();
        context.func.signature = emit::signature(convention);
        write(FunctionBuilder::new(&mut context.func, &mut self.builder_context))
            .finalize(target.frontend_config());
        context.set_disasm(log::log_enabled!(log::Level::Trace));
        let compiled =
            context.compile(target, &mut Default::default()).map_err(|error| error.inner)?;
        log::trace!("{}", compiled.vcode.as_deref().unwrap_or_default());
        if !compiled.buffer.relocs().is_empty() {
            return Err("the code would need a run-time library".into());
        }

        let code = self.memory.add(compiled.code_buffer())?.as_ptr_range();
        // SAFETY: the range is mapped memory.
        let clear_cache = || unsafe { clear_cache::clear_cache(code.start, code.end) };
        // An x86 keeps its instruction cache true by itself.
        if !cfg!(target_arch = "x86_64") && !clear_cache() {
            return Err("the instruction cache cannot be cleared".into());
        }
        Ok(code.start)
    }

    /// Runs from region to region on the frame's fuel, and returns the last one's
    /// [exit](crate::frame::Exit::decode).
    pub fn call(&self, pc: Address, frame: &mut Frame, memory: &mut [Word; MEMORY_WORDS]) -> u64 {
        let (pc, fuel) = (pc.bits().into(), frame.fuel);
        // SAFETY: the code and the links live as long as `self`, and a link is 0, which is tested
        // for, or a region. Beyond them the code touches only `frame` and `memory`, which are
        // borrowed exclusively. Its accesses are all written in `emit/state.rs`, where every guest
        // address is masked to 18 bits and every table index to its table's size.
        self.gate.map_or(pc, |gate| unsafe { gate(frame, memory, pc, fuel) })
    }
}
