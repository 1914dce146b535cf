//! The machine's state as translated code sees it. Every host memory access is written here.
//!
//! The busiest accumulators live in host registers, but each change is also stored at once. So
//! memory is always right: a computed address can be read from it, and leaving saves almost nothing.

use std::cell::{Cell, RefCell};
use std::mem::offset_of;

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{AbiParam, InstBuilder, MemFlagsData, Signature, Type};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::Variable;
use pdp36_core::{Ac, Word};

use super::ir::{Double, Ir, Operand, Val};
use super::{HALF, registers};
use crate::doubles::FRACTION_BITS;
use crate::frame::{Frame, Scratch};
use crate::helpers::{self, OneWord, SeveralWords};
use crate::region::Region;

/// What Rust's `extern "C"` is on the hosts that Cranelift has.
const HOST_CONVENTION: CallConv = if cfg!(all(windows, target_arch = "x86_64")) {
    CallConv::WindowsFastcall
} else if cfg!(all(target_vendor = "apple", target_arch = "aarch64")) {
    CallConv::AppleAarch64
} else {
    CallConv::SystemV
};

const WORD_BYTES: usize = size_of::<Word>();
const ACCESS: MemFlagsData = MemFlagsData::trusted();
/// A load of this kind is dropped if nothing uses it.
const CONSTANT: MemFlagsData = ACCESS.with_readonly().with_can_move();

/// The accumulators' words, where every way to the code being written has stored the same one.
#[derive(Clone, Copy, Default)]
pub struct Recent<'a>([Option<Val<'a>>; 16]);

impl Recent<'_> {
    pub fn keep_common(&mut self, other: Self) {
        for (word, other) in self.0.iter_mut().zip(other.0) {
            word.take_if(|word| !other.is_some_and(|other| other.is(*word)));
        }
    }
}

pub struct State<'a> {
    ir: Ir<'a>,
    frame: Val<'a>,
    memory: Val<'a>,
    fuel: Variable,
    registers: [Option<Variable>; 16],
    /// Some accumulators' values in floating point. One that nothing reads is never worked out.
    double_registers: [Option<Variable>; 16],
    pub recent: Cell<Recent<'a>>,
    /// The values of the words that this instruction has met, where they are at hand.
    doubles: RefCell<Vec<(Val<'a>, Double<'a>)>>,
}

impl<'a> State<'a> {
    pub fn load(
        ir: Ir<'a>,
        frame: Val<'a>,
        memory: Val<'a>,
        fuel: Val<'a>,
        region: &Region,
    ) -> Self {
        let fuel = ir.variable(fuel);
        let (registers, double_registers, recent, doubles) = Default::default();
        let mut state =
            Self { ir, frame, memory, fuel, registers, double_registers, recent, doubles };
        for ac in registers::busiest(region) {
            state.registers[usize::from(ac.bits())] = Some(ir.variable(state.ac(ac)));
        }
        for ac in registers::floating(region) {
            let double = ir.variable(state.double(state.ac(ac)).0);
            state.double_registers[usize::from(ac.bits())] = Some(double);
        }
        state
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
        let in_memory = || {
            let (base, offset) = element(self.memory, address & HALF, WORD_BYTES);
            load(self.ir, base, offset)
        };
        let Some(ac) = ac_number(address) else { return in_memory() };
        let in_register = || Some(self.ir.get(self.registers[ac]?));
        let word = self.recent.get().0[ac].or_else(in_register).unwrap_or_else(in_memory);
        if let Some(register) = self.double_registers[ac] {
            self.note_double(word, Double(self.ir.get(register)));
        }
        word
    }

    /// Stores at the low 18 bits of `address`, whatever its mark.
    pub fn store(&self, address: Val<'a>, word: Val<'a>) {
        let (base, offset) = element(self.memory, address & HALF, WORD_BYTES);
        store(self.ir, base, offset, word);
        if let Some(ac) = ac_number(address) {
            self.set_registers(ac, word);
            let mut recent = self.recent.get();
            recent.0[ac] = Some(word);
            self.recent.set(recent);
        }
    }

    /// Brings the registers up to date, after a computed store that may have hit an accumulator.
    pub fn reload_registers(&self) {
        self.recent.take();
        for ac in (0..16).filter(|&ac| self.registers[ac].or(self.double_registers[ac]).is_some()) {
            self.set_registers(ac, load(self.ir, self.memory, ac * WORD_BYTES));
        }
    }

    fn set_registers(&self, ac: usize, word: Val<'a>) {
        if let Some(register) = self.registers[ac] {
            self.ir.set(register, word);
        }
        if let Some(register) = self.double_registers[ac] {
            self.ir.set(register, self.double(word).0);
        }
    }

    /// A floating-point word's value.
    pub fn double(&self, word: Val<'a>) -> Double<'a> {
        let at_hand = self.doubles.borrow().iter().rfind(|(known, _)| known.is(word)).copied();
        let scale = || self.constant(F64, offset_of!(Frame, doubles.scale), top_nine_bits(word));
        at_hand.map_or_else(
            || self.float_fraction(word).to_double() * Double(scale()),
            |(_, double)| double,
        )
    }

    pub fn note_double(&self, word: Val<'a>, double: Double<'a>) {
        self.doubles.borrow_mut().push((word, double));
    }

    pub fn forget_doubles(&self) {
        self.doubles.take();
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

    /// Returns the function's flags, and its new words for the accumulators.
    pub fn call_several_words(
        &self,
        function: SeveralWords,
        acs: &[Val<'a>],
        [first, second]: [Val<'a>; 2],
    ) -> (Val<'a>, Vec<Val<'a>>) {
        let slots = || {
            (offset_of!(Frame, scratch)..)
                .step_by(WORD_BYTES)
                .take(size_of::<Scratch>() / WORD_BYTES)
        };
        slots().zip(acs).skip(2).for_each(|(slot, &word)| store(self.ir, self.frame, slot, word));
        let scratch = self.frame + offset_of!(Frame, scratch) as i64;
        let arguments = [acs[0], *acs.get(1).unwrap_or(&acs[0]), first, second, scratch];
        let flags = self.call(function as usize, arguments);
        (flags, slots().take(acs.len()).map(|slot| load(self.ir, self.frame, slot)).collect())
    }

    /// Calls [`helpers::block_transfer`].
    pub fn call_block_transfer(&self, ac: Ac, last: Val<'a>) -> Val<'a> {
        let marks = self.frame + offset_of!(Frame, marks) as i64;
        let arguments = [self.memory, marks, self.ir.constant(ac.bits().into()), last];
        self.call(helpers::block_transfer as *const () as usize, arguments)
    }

    fn call<const N: usize>(&self, function: usize, arguments: [Val<'a>; N]) -> Val<'a> {
        let (function, arguments) =
            (self.ir.constant(function as i64).value(), arguments.map(Val::value));
        self.ir.emit(|builder| {
            let mut signature = Signature::new(HOST_CONVENTION);
            signature.params.extend([AbiParam::new(I64); N]);
            signature.returns.push(AbiParam::new(I64));
            let signature = builder.import_signature(signature);
            let call = builder.ins().call_indirect(signature, function, &arguments);
            builder.inst_results(call)[0]
        })
    }
}

/// The entry for the low 18 bits of `pc` in the table at `links`, which has one for each address.
pub fn link<'a>(ir: Ir<'a>, links: i64, pc: Val<'a>) -> Val<'a> {
    let (base, offset) = element(ir.constant(links), pc & HALF, size_of::<usize>());
    load(ir, base, offset)
}

pub fn save_fuel<'a>(ir: Ir<'a>, frame: Val<'a>, fuel: Val<'a>) {
    store(ir, frame, offset_of!(Frame, fuel), fuel);
}

fn ac_number(address: Val<'_>) -> Option<usize> {
    Some((address.known()? & HALF) as usize).filter(|&number| number < 16)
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
