//! Cranelift, the memory that its code lives in, and the call into that code.
//!
//! All of the project's `unsafe` is here.

#![allow(unsafe_code)]

use cranelift_codegen::Context;
use cranelift_codegen::ir::{AbiParam, types};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};
use pdp36_core::{MEMORY_WORDS, Word};

use crate::emit::{self, Assumptions};
use crate::frame::Frame;
use crate::region::Region;

/// Each function is made executable by itself, so it takes whole pages.
const PAGE_BYTES: usize = 4096;

/// Why this host cannot run generated code.
pub type Refusal = Box<dyn std::error::Error>;

type Function = unsafe extern "C" fn(*mut Frame, *mut [Word; MEMORY_WORDS], u64) -> u64;

/// A compiled region: its number among the functions of its [`Backend`].
#[derive(Clone, Copy)]
pub struct Code(u32);

pub struct Backend {
    /// `None` only while being dropped.
    module: Option<JITModule>,
    context: Context,
    builder_context: FunctionBuilderContext,
    /// They point into `module`, and never leave this type, so none outlives its code.
    functions: Vec<Function>,
    code_bytes: usize,
}

impl Backend {
    pub fn new() -> Result<Self, Refusal> {
        let mut flags = settings::builder();
        flags.set("opt_level", "speed")?;
        flags.set("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" })?;
        flags.set("unwind_info", "false")?;
        let isa = cranelift_native::builder()?.finish(settings::Flags::new(flags))?;
        if isa.pointer_type() != types::I64 {
            return Err("the host's pointers are not 64 bits wide".into());
        }
        let module = JITModule::new(JITBuilder::with_isa(isa, default_libcall_names()));
        Ok(Self {
            context: module.make_context(),
            module: Some(module),
            builder_context: FunctionBuilderContext::new(),
            functions: Vec::new(),
            code_bytes: 0,
        })
    }

    /// How much memory the code takes. Only dropping the backend frees any.
    pub fn code_bytes(&self) -> usize {
        self.code_bytes
    }

    pub fn compile(&mut self, region: &Region, assumptions: Assumptions) -> Result<Code, Refusal> {
        let module = self.module.as_mut().ok_or("the backend has been dropped")?;
        module.clear_context(&mut self.context);
        let signature = &mut self.context.func.signature;
        signature.params.extend([AbiParam::new(types::I64); 3]);
        signature.returns.push(AbiParam::new(types::I64));
        let id = module.declare_anonymous_function(signature)?;

        let builder = FunctionBuilder::new(&mut self.context.func, &mut self.builder_context);
        emit::function(builder, region, assumptions).finalize(module.target_config());
        self.context.set_disasm(log::log_enabled!(log::Level::Trace));
        module.define_function(id, &mut self.context)?;
        module.finalize_definitions()?;

        let compiled = self.context.compiled_code().ok_or("Cranelift made no code")?;
        log::trace!("{}", compiled.vcode.as_deref().unwrap_or_default());
        self.code_bytes += compiled.code_buffer().len().next_multiple_of(PAGE_BYTES);
        // SAFETY: this is the finished code of a function that was given `Function`'s signature
        // above, in the host's C calling convention, which is the module's default.
        let function = unsafe {
            std::mem::transmute::<*const u8, Function>(module.get_finalized_function(id))
        };
        self.functions.push(function);
        Ok(Code(self.functions.len() as u32 - 1))
    }

    /// Runs a region from one of its entries, and returns its [exit](crate::frame::Exit::decode).
    #[inline]
    pub fn call(
        &self,
        code: Code,
        entry: u16,
        frame: &mut Frame,
        memory: &mut [Word; MEMORY_WORDS],
    ) -> u64 {
        // SAFETY: the function's code lives as long as `self`. It touches only `frame` and
        // `memory`, which are borrowed exclusively. Its accesses are all written in `emit/state.rs`,
        // where every guest address is masked to 18 bits and every table index to its table's size.
        unsafe { self.functions[code.0 as usize](frame, memory, entry.into()) }
    }
}

impl Drop for Backend {
    fn drop(&mut self) {
        if let Some(module) = self.module.take() {
            // SAFETY: no function is running, since `call` borrows `self`, and the only pointers
            // to them are dropped with it.
            unsafe { module.free_memory() }
        }
    }
}
