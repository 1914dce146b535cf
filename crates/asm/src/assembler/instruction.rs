//! Words made of fields: `OPCODE AC,@ADDRESS(INDEX)` and `LEFT,,RIGHT`.
//!
//! MACRO adds each field to what the word already holds, and no carry leaves the field.

use std::mem;

use pdp36_core::{BytePointer, Word, word};

use super::Assembler;
use crate::problem::Result;
use crate::text::Place;
use crate::value::{Value, sum};

const INDIRECT: Word = word!(0o000020_000000);

#[derive(Clone, Copy)]
pub struct Opcode {
    pub value: Value,
    pub first: FirstOperand,
}

impl Opcode {
    pub fn new(value: Value) -> Self {
        Self { value, first: FirstOperand::Accumulator }
    }
}

/// What an operand before a comma is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FirstOperand {
    Accumulator,
    Device,
}

impl FirstOperand {
    /// A device's code is written as a multiple of 4, so its field seems two bits longer than it is.
    fn field(self) -> BytePointer {
        BytePointer::from(match self {
            Self::Accumulator => word!(0o270400_000000),
            Self::Device => word!(0o301100_000000),
        })
    }
}

impl Assembler<'_> {
    /// All that can stand for one word: an expression, two halves or an instruction.
    pub(super) fn word(&mut self) -> Result<Value> {
        self.input.peek_past_blanks();
        let place = self.input.place();
        let first = self.term()?;
        self.word_from(first, place)
    }

    /// The [`word`](Self::word) whose first term has been read, from `place`.
    pub(super) fn word_from(&mut self, first: Option<Value>, place: Place) -> Result<Value> {
        let value = self.expression_from(first)?.unwrap_or_default();
        if self.input.peek() == ',' {
            self.operands_from(Opcode::new(Value::ZERO), value, place)
        } else {
            self.instruction(Opcode::new(value))
        }
    }

    /// Reads an opcode's operands.
    pub(super) fn instruction(&mut self, opcode: Opcode) -> Result<Value> {
        self.input.peek_past_blanks();
        let place = self.input.place();
        let outer =
            mem::replace(&mut self.is_in_device_field, opcode.first == FirstOperand::Device);
        let first = self.expression();
        self.is_in_device_field = outer;
        self.operands_from(opcode, first?, place)
    }

    fn operands_from(&mut self, opcode: Opcode, first: Value, place: Place) -> Result<Value> {
        if !self.input.eat(',') {
            return self.add_address(opcode.value, first, place);
        }
        if self.input.peek() == ',' && opcode.value == Value::ZERO {
            self.input.take();
            return self.halves(first, place);
        }
        self.expect_no_indirection()?;
        let field = opcode.first.field();
        if field.extract(field.insert(Word::ZERO, first.loaded)) != first.loaded {
            self.report_value(place.problem(match opcode.first {
                FirstOperand::Accumulator => {
                    format!("an accumulator is from 0 to 17, but this is {:o}", first.loaded)
                }
                FirstOperand::Device => {
                    format!("a device code is from 0 to 774, but this is {:o}", first.loaded)
                }
            }));
        }
        let word =
            opcode.value.combine(first, |word, n| field.insert(word, sum(field.extract(word), n)));
        self.address(word)
    }

    /// Reads the right half of a word whose left half was at `place`.
    pub(super) fn halves(&mut self, left: Value, place: Place) -> Result<Value> {
        self.check_half(left, place);
        self.address(left.map(|word| Word::from(word.right()).swapped()))
    }

    /// Reads `@ADDRESS(INDEX)`, any part of which may be left out, and adds it to `word`.
    pub(super) fn address(&mut self, word: Value) -> Result<Value> {
        self.input.peek_past_blanks();
        let place = self.input.place();
        let address = self.expression()?;
        self.add_address(word, address, place)
    }

    fn add_address(&mut self, word: Value, address: Value, place: Place) -> Result<Value> {
        self.check_half(address, place);
        let mut word =
            word.combine(address, |word, address| word.with_right(sum(word, address).right()));
        if self.indirect.take().is_some() {
            word = word.map(|word| word | INDIRECT);
        }
        if self.input.eat('(') {
            // Parentheses exchange the halves of any word: `TLO 1,(1B0)` needs no index register.
            let swapped = self.bracketed(Self::word)?.map(Word::swapped);
            self.input.expect(')', "to close '('")?;
            word = word.combine(swapped, |a, b| {
                Word::from_halves(sum(a.swapped(), b.swapped()).right(), sum(a, b).right())
            });
            self.input.peek_past_blanks();
        }
        Ok(word)
    }

    pub(super) fn check_half(&mut self, value: Value, place: Place) {
        if !value.fits_half() {
            let problem = place.problem(format!("{:#} does not fit in 18 bits", value.loaded));
            self.report_value(
                problem.help("a whole word can be put in a literal, as in MOVE 1,[VALUE]"),
            );
        }
    }
}
