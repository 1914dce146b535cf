//! Terms: numbers, names, quoted characters and brackets, with their signs and `B` shifts.

use pdp36_core::Word;

use super::Assembler;
use super::data::Code;
use super::names::Operation;
use crate::name::{Name, continues_name};
use crate::number;
use crate::problem::Result;
use crate::text::{Place, ends_line};
use crate::value::{Operator, Value, shifted};

/// The letters that may follow a number, and how many zeros each stands for.
const MAGNITUDES: [(char, usize); 3] = [('K', 3), ('M', 6), ('G', 9)];

/// What a name in an expression turns out to be.
enum Meaning {
    Value(Value),
    /// A macro or a conditional. The term is in the text that now follows.
    Text,
}

impl Assembler<'_> {
    /// A term, if there is one.
    pub(super) fn term(&mut self) -> Result<Option<Value>> {
        let Some(mut value) = self.signed_term()? else { return Ok(None) };
        // After a name, a B would have been part of the name.
        while self.input.next_if(|c| matches!(c, 'B' | 'b')).is_some() {
            let place = self.input.place();
            let Some(bit) = self.in_radix(10, Self::signed_term)? else {
                return Err(place.problem("expected a bit number after B"));
            };
            let distance = Word::from_signed(35 - bit.loaded.signed());
            value = value.map(|word| shifted(word, distance));
        }
        Ok(Some(value))
    }

    /// The term that starts with `name`, which has been read.
    pub(super) fn named_term(&mut self, name: Name, place: Place) -> Result<Option<Value>> {
        match self.meaning(name, place)? {
            Meaning::Value(value) => Ok(Some(value)),
            Meaning::Text => self.term(),
        }
    }

    /// A term without any `B` shift.
    pub(super) fn signed_term(&mut self) -> Result<Option<Value>> {
        let mut is_negative = false;
        let value = loop {
            let c = self.input.peek_past_blanks();
            let place = self.input.place();
            if self.input.next_if(|c| matches!(c, '+' | '-' | '@')).is_some() {
                is_negative ^= c == '-';
                self.indirect = self.indirect.or((c == '@').then_some(place));
            } else if let Some(name) = self.input.name() {
                if let Meaning::Value(value) = self.meaning(name, place)? {
                    break value;
                }
            } else if let Some(value) = self.unnamed_term(c, place)? {
                break value;
            } else if is_negative && !self.may_omit_term(place) {
                return Err(self.input.expected("a value after '-'"));
            } else {
                return Ok(None);
            }
        };
        Ok(Some(if is_negative { value.map(Word::negated) } else { value }))
    }

    fn unnamed_term(&mut self, first: char, place: Place) -> Result<Option<Value>> {
        Ok(Some(match first {
            '.' if !self.input.peek_second().is_some_and(|c| c.is_ascii_digit()) => {
                self.input.take();
                self.layout.dot()
            }
            '0'..='9' | '.' => Value::absolute(self.number(place)?),
            '"' => Value::absolute(self.quoted(Code::Ascii, place)?),
            '\'' => Value::absolute(self.quoted(Code::Sixbit, place)?),
            '<' => self.bracketed(Self::angle_brackets)?,
            '[' => self.bracketed(Self::literal)?,
            '^' if self.input.peek_second() != Some('!') => self.nested(Self::qualified)?,
            _ => return Ok(None),
        }))
    }

    fn meaning(&mut self, name: Name, place: Place) -> Result<Meaning> {
        if name == Name::new(".") {
            return Ok(Meaning::Value(self.layout.dot()));
        }
        if self.input.eat('#') {
            match self.input.eat('#') {
                true => self.external(name, place),
                false => self.declare_variable(name, place, 1),
            }
            return Ok(Meaning::Value(self.symbol_value(name, place)));
        }
        let is_symbol = self.known.symbols.contains(name) || self.known.internals.contains(&name);
        let operation = if is_symbol { None } else { self.known.operations.get(name).cloned() };
        let next = self.input.peek();
        let stands_alone = next == ',' || Operator::written(next).is_some();
        Ok(Meaning::Value(match operation {
            Some(Operation::Macro(definition)) => {
                return self.call(name, place, &definition).map(|_| Meaning::Text);
            }
            Some(Operation::Directive(directive)) if directive.chooses_text() => {
                let chosen = self.nested(|this| this.directive(directive, name, place));
                return chosen.map(|_| Meaning::Text);
            }
            Some(Operation::Directive(directive)) if self.has_data_operands(directive) => {
                self.first_word(|this| this.directive(directive, name, place).map(drop))?
            }
            // In the first pass this may yet turn out to be a label.
            Some(Operation::UnusedCall(_)) if !self.is_surely_a_call(name) => {
                self.symbol_value(name, place)
            }
            Some(Operation::Instruction(opcode) | Operation::UnusedCall(opcode)) => {
                match stands_alone {
                    true => opcode.value,
                    false => self.bracketed(|this| this.instruction(opcode))?,
                }
            }
            _ => self.symbol_value(name, place),
        }))
    }

    fn is_surely_a_call(&mut self, name: Name) -> bool {
        let next = self.input.peek_past_blanks();
        self.pass == super::Pass::Second && !self.known.symbols.contains(name)
            || continues_name(next)
            || matches!(next, '[' | '>')
    }

    /// `<WORD>`, or `<NAME=WORD>`.
    fn angle_brackets(&mut self) -> Result<Value> {
        self.input.take();
        self.input.peek_past_blanks();
        let place = self.input.place();
        let value = match self.input.name() {
            Some(name) if self.input.eat('=') => self.assignment(name, place)?,
            Some(name) => {
                let first = self.named_term(name, place)?;
                self.word_from(first, place)?
            }
            None => self.word()?,
        };
        self.input.expect('>', "to close '<'")?;
        Ok(value)
    }

    /// `^D`, `^O` or `^B`, which give a term its radix; `^-`, its complement; or `^L`, the number
    /// of its leading zeros.
    fn qualified(&mut self) -> Result<Value> {
        self.input.take();
        let qualifier = self.input.next_if(|c| "DOBL-".contains(c.to_ascii_uppercase()));
        let Some(qualifier) = qualifier.map(|c| c.to_ascii_uppercase()) else {
            return Err(self.input.expected("D, O, B, L or '-' after '^'"));
        };
        let radix = match qualifier {
            'D' => 10,
            'O' => 8,
            'B' => 2,
            _ => self.radix,
        };
        let read = if qualifier == '-' { Self::term } else { Self::signed_term };
        let Some(value) = self.in_radix(radix, read)? else {
            return Err(self.input.expected(&format!("a value after ^{qualifier}")));
        };
        Ok(match qualifier {
            '-' => value.map(|word| !word),
            'L' => value.map(|word| Word::new(u64::from(word.bits().leading_zeros()) - (64 - 36))),
            _ => value,
        })
    }

    fn number(&mut self, place: Place) -> Result<Word> {
        let mut digits = self.input.digits();
        let number = if self.input.eat('.') {
            let whole_digits = digits.len() as i64;
            digits.extend(self.input.digits());
            let point = whole_digits + self.exponent()?;
            number::floating(&digits, point).ok_or_else(|| {
                let problem = place.problem("this floating-point number is out of range");
                problem.help("magnitudes go from about 1.5E-39 to 1.7E38")
            })
        } else {
            self.integer(digits, place)
        };
        let next = self.input.peek();
        if continues_name(next) && !matches!(next, 'B' | 'b') {
            return Err(self
                .input
                .expected("the end of the number")
                .help("a name cannot start with a digit"));
        }
        // The statement still takes its word, so that later labels stay where they belong.
        Ok(number.map_err(|problem| self.report(problem)).unwrap_or_default())
    }

    fn integer(&mut self, mut digits: Vec<u8>, place: Place) -> Result<Word> {
        let radix = self.radix;
        // A lone digit is allowed in any radix.
        if let Some(digit) = digits.iter().find(|&&digit| digit >= radix && digits.len() > 1) {
            let kind = if radix == 8 {
                "an octal digit".into()
            } else {
                format!("a digit in radix {radix}")
            };
            let problem = place.problem(format!("'{digit}' is not {kind}"));
            return Err(problem.help("write ^D before a decimal number"));
        }
        let suffix = self.input.peek().to_ascii_uppercase();
        if let Some((_, zeros)) = MAGNITUDES.into_iter().find(|&(letter, _)| letter == suffix) {
            self.input.take();
            digits.resize(digits.len() + zeros, 0);
        }
        number::integer(&digits, radix)
            .ok_or_else(|| place.problem("this number is too large for 36 bits"))
    }

    fn exponent(&mut self) -> Result<i64> {
        if self.input.next_if(|c| matches!(c, 'E' | 'e')).is_none() {
            return Ok(0);
        }
        match self.in_radix(10, |this| this.nested(Self::signed_term))? {
            Some(exponent) => Ok(exponent.loaded.signed()),
            None => Err(self.input.expected("an exponent")),
        }
    }

    /// `"ASCII"` or `'SIXBIT'`, at the right of a word. A doubled quote stands for itself.
    fn quoted(&mut self, code: Code, place: Place) -> Result<Word> {
        let quote = self.input.peek();
        self.input.take();
        let (mut bits, mut length) = (0, 0);
        while !self.input.eat(quote) || self.input.peek() == quote {
            if ends_line(self.input.peek()) {
                return Err(
                    place.problem(format!("this {quote} is not closed before the end of the line"))
                );
            }
            bits = bits << code.size() | self.character(code);
            length += 1;
        }
        if length > code.per_word() {
            let cause = format!("only {} {code} characters fit in a word", code.per_word());
            self.report(place.problem(cause).help(format!("for longer text, use {code} /TEXT/")));
        }
        Ok(Word::new(bits))
    }
}
