//! How regions are entered, and how one hands over to the next.
//!
//! Each is a function of the frame, memory, the PC and the fuel. It ends in a tail call to the
//! region that is entered at its new PC, or if there is none, returns its exit.

use std::cell::RefCell;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, InstBuilder, Signature};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::FunctionBuilder;

use super::ir::{Ir, Val};
use super::state;

pub type Arguments<'a> = [Val<'a>; 4];

pub fn signature(convention: CallConv) -> Signature {
    let mut signature = Signature::new(convention);
    signature.params.extend([AbiParam::new(I64); 4]);
    signature.returns.push(AbiParam::new(I64));
    signature
}

/// Has `write` fill in a function with that signature.
pub fn function<'f>(
    builder: FunctionBuilder<'f>,
    write: impl for<'a> FnOnce(Ir<'a>, Arguments<'a>),
) -> FunctionBuilder<'f> {
    let builder = RefCell::new(builder);
    let ir = Ir(&builder);
    let start = ir.block();
    let arguments = [start; 4].map(|block| ir.parameter(block));
    ir.enter(start);
    write(ir, arguments);
    let mut builder = builder.into_inner();
    builder.seal_all_blocks();
    builder
}

/// The function that takes a call in the host's convention to the first region.
pub fn gate(builder: FunctionBuilder<'_>, links: i64) -> FunctionBuilder<'_> {
    function(builder, |ir, arguments| go_on(ir, links, arguments))
}

/// Goes on in the region that `links` has for the PC.
pub fn go_on<'a>(ir: Ir<'a>, links: i64, arguments @ [frame, _, pc, fuel]: Arguments<'a>) {
    let region = state::link(ir, links, pc);
    let (linked, unlinked) = (ir.block(), ir.block());
    ir.branch(region.ne(0), linked, unlinked);

    ir.enter(linked);
    let (region, arguments) = (region.value(), arguments.map(Val::value));
    ir.build(|builder| {
        let signature = builder.import_signature(signature(CallConv::Tail));
        if builder.func.signature.call_conv == CallConv::Tail {
            builder.ins().return_call_indirect(signature, region, &arguments);
        } else {
            let call = builder.ins().call_indirect(signature, region, &arguments);
            let exit = builder.inst_results(call)[0];
            builder.ins().return_(&[exit]);
        }
    });

    ir.enter(unlinked);
    go_back(ir, frame, fuel, pc);
}

/// Returns to the translator. With no exit's code in it, a PC is a plain jump.
pub fn go_back<'a>(ir: Ir<'a>, frame: Val<'a>, fuel: Val<'a>, exit: Val<'a>) {
    state::save_fuel(ir, frame, fuel);
    let exit = exit.value();
    ir.build(|builder| builder.ins().return_(&[exit]));
}
