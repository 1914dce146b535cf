//! Moves, half words and Boolean functions.

use pdp36_core::Ac;
use pdp36_core::isa::{Fill, Mode, Side, Transform, TruthTable};

use super::ir::Val;
use super::{Emitter, HALF, SIGN, WORD, swapped};
use crate::frame::Exit;

impl<'a> Emitter<'a> {
    fn source(&self, mode: Mode, ac: Ac, e: Val<'a>) -> Val<'a> {
        if mode == Mode::Memory { self.state.ac(ac) } else { self.operand(mode, e) }
    }

    pub(super) fn move_word(&self, transform: Transform, mode: Mode, ac: Ac, e: Val<'a>) {
        let word = self.source(mode, ac, e);
        let result = match transform {
            Transform::Copy => word,
            Transform::Swap => swapped(word),
            Transform::Negate => self.subtract(self.ir.constant(0), word),
            Transform::Magnitude => {
                // Complementing and adding 1 negates; doing neither raises no flag.
                let is_negative = word >> 35;
                self.add_with_carry(
                    self.ir.constant(0),
                    word ^ ((0 - is_negative) & WORD),
                    is_negative,
                )
            }
        };
        self.store(mode, ac, e, result);
    }

    pub(super) fn move_half(
        &self,
        from: Side,
        to: Side,
        fill: Fill,
        mode: Mode,
        ac: Ac,
        e: Val<'a>,
    ) {
        let source = self.source(mode, ac, e);
        let (moved, other) = match (from, to) {
            (Side::Left, Side::Left) => (source & HALF << 18, HALF),
            (Side::Right, Side::Left) => ((source & HALF) << 18, HALF),
            (Side::Left, Side::Right) => (source >> 18, HALF << 18),
            (Side::Right, Side::Right) => (source & HALF, HALF << 18),
        };
        let result = match fill {
            Fill::Zeros => moved,
            Fill::Ones => moved | other,
            Fill::Extend => moved | moved.has(SIGN | SIGN >> 18).select(other, 0),
            Fill::Keep if matches!(mode, Mode::Memory | Mode::ToSelf) => {
                self.state.read(e) & other | moved
            }
            Fill::Keep => self.state.ac(ac) & other | moved,
        };
        self.store(mode, ac, e, result);
    }

    pub(super) fn move_pair(&self, mode: Mode, ac: Ac, e: Val<'a>) {
        let second = (e + 1) & HALF;
        if mode == Mode::Memory {
            let stores = [(e, self.state.ac(ac)), (second, self.state.ac(ac.next()))];
            stores.iter().for_each(|&(address, _)| self.check_store(address));
            stores.iter().for_each(|&(address, word)| self.checked_write(address, word));
        } else {
            self.store_pair(mode, ac, e, [self.state.read(e), self.state.read(second)]);
        }
    }

    pub(super) fn exchange(&self, ac: Ac, e: Val<'a>) {
        let word = self.state.read(e);
        self.write(e, self.state.ac(ac));
        self.state.set_ac(ac, word);
    }

    pub(super) fn block_transfer(&self, ac: Ac, last: Val<'a>) {
        self.leave_if(self.state.call_block_transfer(ac, last).eq(0), Exit::Interpret);
        self.state.reload_registers();
    }

    pub(super) fn boolean(&self, table: TruthTable, mode: Mode, ac: Ac, e: Val<'a>) {
        // A function that is 1 for two zeros is the complement of one that is not, of which there
        // are eight.
        let complemented = table.result(false, false);
        let differs = |ac, operand| table.result(ac, operand) != complemented;
        let (a, m) = (|| self.state.ac(ac), || self.operand(mode, e));
        let result = match (differs(true, false), differs(false, true), differs(true, true)) {
            (false, false, false) => self.ir.constant(0),
            (false, false, true) => a() & m(),
            (true, false, false) => a() & (m() ^ -1),
            (false, true, false) => (a() ^ -1) & m(),
            (true, false, true) => a(),
            (false, true, true) => m(),
            (true, true, false) => a() ^ m(),
            (true, true, true) => a() | m(),
        };
        self.store(mode, ac, e, if complemented { result ^ WORD } else { result });
    }
}
