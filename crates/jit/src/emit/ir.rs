//! Cranelift IR as ordinary expressions: `(a + b) & WORD` emits an addition and a mask.
//!
//! Operations on constants emit nothing, so one piece of code serves both a known and a computed
//! operand.

use std::cell::RefCell;
use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Shl, Shr, Sub};

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, F64X2, I64, I64X2};
use cranelift_codegen::ir::{Block, BlockArg, Endianness, InstBuilder, MemFlagsData, Value};
use cranelift_frontend::{FunctionBuilder, Variable};

/// Hides the builder's own lifetime, so that a [`Val`] needs only one.
pub trait Builder {
    fn lend(&self, work: &mut dyn FnMut(&mut FunctionBuilder<'_>));
}

impl Builder for RefCell<FunctionBuilder<'_>> {
    fn lend(&self, work: &mut dyn FnMut(&mut FunctionBuilder<'_>)) {
        work(&mut self.borrow_mut());
    }
}

/// The function being built.
#[derive(Clone, Copy)]
pub struct Ir<'a>(pub &'a dyn Builder);

impl<'a> Ir<'a> {
    pub fn build<T>(self, work: impl FnOnce(&mut FunctionBuilder<'_>) -> T) -> T {
        let (mut work, mut result) = (Some(work), None);
        self.0.lend(&mut |builder| result = work.take().map(|work| work(builder)));
        result.expect("lend calls its work once")
    }

    pub fn constant(self, value: i64) -> Val<'a> {
        Val { ir: self, term: Term::Known(value), possible: value }
    }

    pub fn emit(self, work: impl FnOnce(&mut FunctionBuilder<'_>) -> Value) -> Val<'a> {
        Val { ir: self, term: Term::Computed(self.build(work)), possible: -1 }
    }

    pub fn variable(self, initial: Val<'a>) -> Variable {
        let value = initial.value();
        self.build(|builder| {
            let variable = builder.declare_var(builder.func.dfg.value_type(value));
            builder.def_var(variable, value);
            variable
        })
    }

    pub fn get(self, variable: Variable) -> Val<'a> {
        self.emit(|builder| builder.use_var(variable))
    }

    pub fn set(self, variable: Variable, value: Val<'a>) {
        let value = value.value();
        self.build(|builder| builder.def_var(variable, value));
    }

    pub fn block(self) -> Block {
        self.build(|builder| builder.create_block())
    }

    pub fn parameter(self, block: Block) -> Val<'a> {
        self.emit(|builder| builder.append_block_param(block, I64))
    }

    /// Places the current block apart from the code that runs often.
    pub fn cool_block(self) {
        self.build(|builder| builder.current_block().map(|block| builder.set_cold_block(block)));
    }

    /// Places the blocks that `work` makes apart from the code that runs often.
    pub fn coldly(self, work: impl FnOnce()) {
        let count = || self.build(|builder| builder.func.dfg.num_blocks() as u32);
        let first = count();
        work();
        for block in (first..count()).map(Block::from_u32) {
            self.build(|builder| builder.set_cold_block(block));
        }
    }

    /// Goes on in `block`, to which every jump has now been made.
    pub fn enter(self, block: Block) {
        self.build(|builder| {
            builder.switch_to_block(block);
            builder.seal_block(block);
        });
    }

    pub fn jump(self, block: Block, arguments: &[Val<'a>]) {
        let arguments: Vec<BlockArg> =
            arguments.iter().map(|argument| argument.value().into()).collect();
        self.build(|builder| builder.ins().jump(block, &arguments));
    }

    pub fn branch(self, condition: Cond<'a>, then: Block, otherwise: Block) {
        let condition = condition.0.value();
        self.build(|builder| builder.ins().brif(condition, then, &[], otherwise, &[]));
    }

    /// `if condition { arm(true) } else { arm(false) }`, where only one arm runs.
    pub fn choose<const N: usize>(
        self,
        condition: Cond<'a>,
        arm: impl Fn(bool) -> [Val<'a>; N],
    ) -> [Val<'a>; N] {
        if let Some(known) = condition.known() {
            return arm(known);
        }
        let (then, otherwise, after) = (self.block(), self.block(), self.block());
        let results = [after; N].map(|block| self.parameter(block));
        self.branch(condition, then, otherwise);
        for (block, is_true) in [(then, true), (otherwise, false)] {
            self.enter(block);
            self.jump(after, &arm(is_true));
        }
        self.enter(after);
        results
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Term {
    Known(i64),
    Computed(Value),
}

/// A 64-bit number in the translated code.
#[derive(Clone, Copy)]
pub struct Val<'a> {
    ir: Ir<'a>,
    term: Term,
    /// The bits that may be set in it.
    possible: i64,
}

/// A [`Val`], or a plain number.
pub trait Operand<'a> {
    fn beside(self, other: Val<'a>) -> Val<'a>;
}

impl<'a> Operand<'a> for Val<'a> {
    fn beside(self, _: Val<'a>) -> Val<'a> {
        self
    }
}

impl<'a> Operand<'a> for i64 {
    fn beside(self, other: Val<'a>) -> Val<'a> {
        other.ir.constant(self)
    }
}

/// Each line is a method, its Cranelift instruction, its meaning on constants, and the right
/// operand that leaves the left one as it is.
macro_rules! operations {
    ($($visibility:vis $method:ident $instruction:ident $fold:expr, $identity:expr;)*) => {$(
        $visibility fn $method(self, other: impl Operand<'a>) -> Self {
            let other = other.beside(self);
            match (self.known(), other.known()) {
                (Some(a), Some(b)) => self.ir.constant($fold(a, b)),
                (_, Some(b)) if Some(b) == $identity => self,
                _ => {
                    let (a, b) = (self.value(), other.value());
                    self.ir.emit(|builder| builder.ins().$instruction(a, b))
                }
            }
        }
    )*};
}

macro_rules! comparisons {
    ($($method:ident $code:ident $fold:expr;)*) => {$(
        pub fn $method(self, other: impl Operand<'a>) -> Cond<'a> {
            let other = other.beside(self);
            if let (Some(a), Some(b)) = (self.known(), other.known()) {
                return Cond(self.ir.constant($fold(&a, &b).into()));
            }
            let (a, b) = (self.value(), other.value());
            Cond(self.ir.emit(|builder| builder.ins().icmp(IntCC::$code, a, b)))
        }
    )*};
}

impl<'a> Val<'a> {
    pub fn known(self) -> Option<i64> {
        match self.term {
            Term::Known(value) => Some(value),
            Term::Computed(_) => None,
        }
    }

    pub fn value(self) -> Value {
        match self.term {
            Term::Known(value) => self.ir.build(|builder| builder.ins().iconst(I64, value)),
            Term::Computed(value) => value,
        }
    }

    operations! {
        plus iadd i64::wrapping_add, Some(0);
        minus isub i64::wrapping_sub, Some(0);
        times imul i64::wrapping_mul, Some(1);
        masked band i64::bitand, Some(-1);
        merged bor i64::bitor, Some(0);
        xor bxor i64::bitxor, Some(0);
        left ishl |a: i64, b| a.wrapping_shl(b as u32), Some(0);
        right ushr |a, b| (a as u64).wrapping_shr(b as u32) as i64, Some(0);
        pub signed_right sshr |a: i64, b| a.wrapping_shr(b as u32), Some(0);
        pub min smin i64::min, None;
        pub quotient sdiv |a: i64, b| a.checked_div(b).unwrap_or(0), Some(1);
        pub product_high smulhi |a, b| ((i128::from(a) * i128::from(b)) >> 64) as i64, None;
    }

    fn and(self, other: impl Operand<'a>) -> Self {
        let other = other.beside(self);
        match other.known() {
            Some(mask) if self.possible & !mask == 0 => self,
            _ => Self { possible: self.possible & other.possible, ..self.masked(other) },
        }
    }

    fn or(self, other: impl Operand<'a>) -> Self {
        let other = other.beside(self);
        Self { possible: self.possible | other.possible, ..self.merged(other) }
    }

    /// The bits that may be set in it.
    pub fn possible(self) -> i64 {
        self.possible
    }

    comparisons! {
        eq Equal i64::eq;
        ne NotEqual i64::ne;
        lt SignedLessThan i64::lt;
        le SignedLessThanOrEqual i64::le;
        gt SignedGreaterThan i64::gt;
        ge SignedGreaterThanOrEqual i64::ge;
        below UnsignedLessThan |&a, &b| (a as u64) < b as u64;
        above UnsignedGreaterThan |&a, &b| a as u64 > b as u64;
    }

    /// Whether the two are certain to be the same at run time.
    pub fn is(self, other: Self) -> bool {
        let origin = |val: Self| match val.term {
            Term::Computed(value) => {
                Term::Computed(self.ir.build(|builder| builder.func.dfg.resolve_aliases(value)))
            }
            known => known,
        };
        origin(self) == origin(other)
    }

    /// The double with this value.
    pub fn to_double(self) -> Double<'a> {
        let value = self.value();
        Double(self.ir.emit(|builder| builder.ins().fcvt_from_sint(F64, value)))
    }

    /// The double with these bits.
    pub fn as_double(self) -> Double<'a> {
        let value = self.value();
        Double(self.ir.emit(|builder| builder.ins().bitcast(F64, MemFlagsData::new(), value)))
    }

    pub fn leading_zeros(self) -> Self {
        let value = self.value();
        self.ir.emit(|builder| builder.ins().clz(value))
    }

    /// Whether any of the bits of `mask` is set.
    pub fn has(self, mask: i64) -> Cond<'a> {
        (self & mask).ne(0)
    }
}

/// `>>` shifts zeros in.
macro_rules! operators {
    ($($trait:ident $operator:ident $method:ident;)*) => {$(
        impl<'a, T: Operand<'a>> $trait<T> for Val<'a> {
            type Output = Self;
            fn $operator(self, other: T) -> Self {
                self.$method(other)
            }
        }
    )*};
}
operators! {
    Add add plus; Sub sub minus; Mul mul times; BitAnd bitand and; BitOr bitor or; BitXor bitxor xor;
    Shl shl left; Shr shr right;
}

impl<'a> Sub<Val<'a>> for i64 {
    type Output = Val<'a>;
    fn sub(self, other: Val<'a>) -> Val<'a> {
        self.beside(other) - other
    }
}

/// One of the host's doubles in the translated code.
#[derive(Clone, Copy)]
pub struct Double<'a>(pub Val<'a>);

impl<'a> Double<'a> {
    pub fn bits(self) -> Val<'a> {
        let value = self.0.value();
        self.0.ir.emit(|builder| builder.ins().bitcast(I64, MemFlagsData::new(), value))
    }

    /// The double whose bits are `(self.bits() + addend) & mask`. It is done in vector instructions,
    /// since the trip to an integer register and back takes longer than the arithmetic.
    pub fn add_and_mask_bits(self, addend: i64, mask: i64) -> Self {
        let (value, lanes) =
            (self.0.value(), MemFlagsData::new().with_endianness(Endianness::Little));
        Self(self.0.ir.emit(|builder| {
            let [addend, mask] = [addend, mask].map(|bits| {
                let constant =
                    builder.func.dfg.constants.insert(bits.to_le_bytes().repeat(2).into());
                builder.ins().vconst(I64X2, constant)
            });
            let doubles = builder.ins().scalar_to_vector(F64X2, value);
            let bits = builder.ins().bitcast(I64X2, lanes, doubles);
            let sum = builder.ins().iadd(bits, addend);
            let masked = builder.ins().band(sum, mask);
            let doubles = builder.ins().bitcast(F64X2, lanes, masked);
            builder.ins().extractlane(doubles, 0)
        }))
    }
}

macro_rules! double_operators {
    ($($trait:ident $operator:ident $instruction:ident;)*) => {$(
        impl $trait for Double<'_> {
            type Output = Self;
            fn $operator(self, other: Self) -> Self {
                let (a, b) = (self.0.value(), other.0.value());
                Self(self.0.ir.emit(|builder| builder.ins().$instruction(a, b)))
            }
        }
    )*};
}
double_operators! { Add add fadd; Sub sub fsub; Mul mul fmul; Div div fdiv; }

/// A truth value in the translated code.
#[derive(Clone, Copy)]
pub struct Cond<'a>(Val<'a>);

impl<'a> Cond<'a> {
    pub fn always(ir: Ir<'a>, truth: bool) -> Self {
        Self(ir.constant(truth.into()))
    }

    pub fn known(self) -> Option<bool> {
        self.0.known().map(|value| value != 0)
    }

    /// One of two values that have both been computed, chosen without a branch.
    pub fn select(self, then: impl Operand<'a>, otherwise: impl Operand<'a>) -> Val<'a> {
        let (then, otherwise) = (then.beside(self.0), otherwise.beside(self.0));
        match self.known() {
            Some(true) => then,
            Some(false) => otherwise,
            None => {
                let [condition, then, otherwise] = [self.0, then, otherwise].map(Val::value);
                self.0.ir.emit(|builder| builder.ins().select(condition, then, otherwise))
            }
        }
    }
}
