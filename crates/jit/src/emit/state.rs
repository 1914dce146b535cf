//! The machine's state as translated code sees it. Every host memory access is written here.
//!
//! The busiest accumulators live in host registers, but each change is also stored at once. So
//! memory is always right: a computed address can be read from it, and leaving saves almost nothing.

use std::cmp::Reverse;
use std::mem::offset_of;

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{AbiParam, InstBuilder, MemFlagsData, Signature, Type};
use cranelift_frontend::Variable;
use pdp36_core::{Ac, Word};

use super::ir::{Double, Ir, Operand, Val};
use super::{HALF, WORD};
use crate::doubles::FRACTION_BITS;
use crate::frame::{Frame, Scratch};
use crate::helpers::{self, OneWord};
use crate::region::Region;

/// More would only be spilled again on a host with sixteen registers.
const ACS_IN_REGISTERS: usize = 6;

const WORD_BYTES: usize = size_of::<Word>();
const ACCESS: MemFlagsData = MemFlagsData::trusted();
const CONSTANT: MemFlagsData = ACCESS.with_readonly().with_can_move();

pub struct State<'a> {
    ir: Ir<'a>,
    frame: Val<'a>,
    memory: Val<'a>,
    fuel: Variable,
    registers: [Option<Variable>; 16],
}

impl<'a> State<'a> {
    pub fn load(ir: Ir<'a>, frame: Val<'a>, memory: Val<'a>, region: &Region) -> Self {
        let fuel = ir.variable(load(ir, frame, offset_of!(Frame, fuel)));
        let mut state = Self { ir, frame, memory, fuel, registers: [None; 16] };
        for ac in busiest_acs(region) {
            state.registers[usize::from(ac.bits())] = Some(ir.variable(state.ac(ac)));
        }
        state
    }

    pub fn save(&self) {
        store(self.ir, self.frame, offset_of!(Frame, fuel), self.fuel());
    }

    pub fn fuel(&self) -> Val<'a> {
        self.ir.get(self.fuel)
    }

    pub fn spend(&self, instructions: impl Operand<'a>) {
        self.ir.set(self.fuel, self.fuel() - instructions);
    }

    pub fn flags(&self) -> Val<'a> {
        load(self.ir, self.frame, offset_of!(Frame, flags))
    }

    pub fn set_flags(&self, flags: Val<'a>) {
        store(self.ir, self.frame, offset_of!(Frame, flags), flags);
    }

    pub fn ac(&self, ac: Ac) -> Val<'a> {
        self.read(self.ir.constant(ac.bits().into()))
    }

    pub fn set_ac(&self, ac: Ac, word: Val<'a>) {
        self.store(self.ir.constant(ac.bits().into()), word);
    }

    /// The word at the low 18 bits of `address`.
    pub fn read(&self, address: Val<'a>) -> Val<'a> {
        match self.register(address) {
            Some(register) => self.ir.get(register),
            None => {
                let (base, offset) = element(self.memory, address & HALF, WORD_BYTES);
                load(self.ir, base, offset)
            }
        }
    }

    /// Stores at the low 18 bits of `address`, whatever its mark.
    pub fn store(&self, address: Val<'a>, word: Val<'a>) {
        debug_assert!(word.known().is_none_or(|bits| bits & !WORD == 0));
        let (base, offset) = element(self.memory, address & HALF, WORD_BYTES);
        store(self.ir, base, offset, word);
        if let Some(register) = self.register(address) {
            self.ir.set(register, word);
        }
    }

    /// Brings the registers up to date, after a computed store that may have hit an accumulator.
    pub fn reload_registers(&self) {
        for (number, register) in self.registers.iter().enumerate() {
            if let Some(register) = *register {
                self.ir.set(register, load(self.ir, self.memory, number * WORD_BYTES));
            }
        }
    }

    fn register(&self, address: Val<'a>) -> Option<Variable> {
        *self.registers.get((address.known()? & HALF) as usize)?
    }

    /// The mark of the word at the low 18 bits of `address`.
    pub fn mark(&self, address: Val<'a>) -> Val<'a> {
        self.byte(offset_of!(Frame, marks), address & HALF)
    }

    /// The flags for the two carries in the low bits of `carries`.
    pub fn carry_flags(&self, carries: Val<'a>) -> Val<'a> {
        self.constant(I64, offset_of!(Frame, carry_flags), carries & 3)
    }

    /// A floating-point word's fraction, with its sign.
    pub fn float_fraction(&self, word: Val<'a>) -> Val<'a> {
        word - self.constant(I64, offset_of!(Frame, doubles.base), top_nine_bits(word))
    }

    pub fn float_scale(&self, word: Val<'a>) -> Double<'a> {
        Double(self.constant(F64, offset_of!(Frame, doubles.scale), top_nine_bits(word)))
    }

    pub fn float_exponent(&self, word: Val<'a>) -> Val<'a> {
        self.constant(I64, offset_of!(Frame, doubles.exponent), top_nine_bits(word))
    }

    pub fn double_to_word(&self, bits: Val<'a>) -> Val<'a> {
        self.constant(I64, offset_of!(Frame, doubles.to_word), bits >> 52)
    }

    /// An entry of one of the frame's tables, which never change.
    fn constant(&self, kind: Type, table: usize, index: Val<'a>) -> Val<'a> {
        let (base, offset) = element(self.frame, index, kind.bytes() as usize);
        let base = base.value();
        self.ir.emit(|builder| builder.ins().load(kind, CONSTANT, base, (table + offset) as i32))
    }

    /// The mod36 unit's last steps: `small` is k mod 9 once reduced, and the low bits of `k` pick
    /// the row. The first table holds only numbers below 9, which keeps the second index in range.
    pub fn mod36_cell(&self, k: Val<'a>, small: Val<'a>) -> Val<'a> {
        let column = self.byte(offset_of!(Frame, small_mod9), small & 0o377);
        self.byte(offset_of!(Frame, mod36), (k & 3) * 9 + column)
    }

    fn byte(&self, table: usize, index: Val<'a>) -> Val<'a> {
        let (base, offset) = element(self.frame, index, 1);
        let base = base.value();
        self.ir.emit(|builder| builder.ins().uload8(I64, ACCESS, base, (table + offset) as i32))
    }

    pub fn call_one_word(&self, function: OneWord, ac: Val<'a>, operand: Val<'a>) -> Val<'a> {
        self.call(function as usize, [ac, operand])
    }

    /// Calls [`helpers::several_words`], and returns its flags and its copies of the accumulators.
    pub fn call_several_words(
        &self,
        instruction: Word,
        acs: &[Val<'a>],
        operand: [Val<'a>; 2],
    ) -> (Val<'a>, Vec<Val<'a>>) {
        const SLOTS: usize = size_of::<Scratch>() / WORD_BYTES;
        let slot = |n: usize| offset_of!(Frame, scratch) + n * WORD_BYTES;
        let inputs = (0..SLOTS - 2).zip(acs).chain((SLOTS - 2..).zip(&operand));
        inputs.for_each(|(n, &word)| store(self.ir, self.frame, slot(n), word));
        let arguments = [self.ir.constant(instruction.bits() as i64), self.frame + slot(0) as i64];
        let flags = self.call(helpers::several_words as *const () as usize, arguments);
        (
            flags,
            (0..SLOTS - 2).take(acs.len()).map(|n| load(self.ir, self.frame, slot(n))).collect(),
        )
    }

    fn call(&self, function: usize, arguments: [Val<'a>; 2]) -> Val<'a> {
        let (function, arguments) =
            (self.ir.constant(function as i64).value(), arguments.map(Val::value));
        self.ir.emit(|builder| {
            let mut signature = Signature::new(builder.func.signature.call_conv);
            signature.params.extend([AbiParam::new(I64); 2]);
            signature.returns.push(AbiParam::new(I64));
            let signature = builder.import_signature(signature);
            let call = builder.ins().call_indirect(signature, function, &arguments);
            builder.inst_results(call)[0]
        })
    }
}

fn top_nine_bits(word: Val<'_>) -> Val<'_> {
    word >> FRACTION_BITS & 0o777
}

/// An array element's place, as a pointer and a constant offset from it.
fn element<'a>(array: Val<'a>, index: Val<'a>, size: usize) -> (Val<'a>, usize) {
    match index.known() {
        Some(index) => (array, index as usize * size),
        None => (array + (index << i64::from(size.ilog2())), 0),
    }
}

fn load<'a>(ir: Ir<'a>, base: Val<'a>, offset: usize) -> Val<'a> {
    let base = base.value();
    ir.emit(|builder| builder.ins().load(I64, ACCESS, base, offset as i32))
}

fn store<'a>(ir: Ir<'a>, base: Val<'a>, offset: usize, value: Val<'a>) {
    let (base, value) = (base.value(), value.value());
    ir.build(|builder| builder.ins().store(ACCESS, value, base, offset as i32));
}

fn busiest_acs(region: &Region) -> impl Iterator<Item = Ac> {
    let mut uses = [0_u32; 16];
    for node in region.nodes.values() {
        for form in node.effective_forms() {
            let instruction = form.instruction;
            let as_memory = (instruction.is_direct() && instruction.address().bits() < 16)
                .then(|| Ac::new(instruction.address().bits() as u8));
            // A zero in a field more often means "none" than accumulator 0.
            let named =
                [Some(instruction.ac()), instruction.index(), as_memory].into_iter().flatten();
            for ac in named.filter(|&ac| ac != Ac::ZERO) {
                uses[usize::from(ac.bits())] += u32::from(node.heat) + 1;
            }
        }
    }
    let mut acs: Vec<Ac> = Ac::all().filter(|ac| uses[usize::from(ac.bits())] > 0).collect();
    acs.sort_by_key(|ac| Reverse(uses[usize::from(ac.bits())]));
    acs.into_iter().take(ACS_IN_REGISTERS)
}
