//! The one-line assembler: a number or an instruction, as typed at a debugger.

use std::str::FromStr;

use super::{Instruction, lookup};
use crate::{Ac, Address, Half, Symbols, Word};

/// Why a line is not a word.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct ParseError {
    /// Where the trouble starts, in bytes from the start of the text.
    pub offset: usize,
    /// What is wrong.
    pub message: String,
}

/// Reads a number, `LEFT,,RIGHT`, or an instruction such as `MOVE 1,@TABLE+2(3)`.
///
/// Numbers are octal, or decimal with a trailing point. They add to and subtract from each
/// other, from `symbols`, and from `.`, which stands for `here`.
///
/// ```
/// use pdp36_core::{Address, Symbols, isa::parse_word, word};
///
/// let jump = parse_word("jrst .+10.", &Symbols::default(), Address::new(0o1000));
/// assert_eq!(jump, Ok(word!(0o254000_001012)));
/// ```
pub fn parse_word(text: &str, symbols: &Symbols, here: Address) -> Result<Word, ParseError> {
    let mut parser = Parser { text, offset: 0, symbols, here };
    let word = match parser.operator() {
        Some(operator) => parser.operands(operator)?,
        None => parser.data()?,
    };
    match parser.rest() {
        "" => Ok(word),
        rest => Err(parser.error(format!("unexpected '{}'", rest.trim_end()))),
    }
}

impl FromStr for Instruction {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        parse_word(text, &Symbols::default(), Address::ZERO).map(Self::from)
    }
}

struct Parser<'a> {
    text: &'a str,
    offset: usize,
    symbols: &'a Symbols,
    here: Address,
}

impl<'a> Parser<'a> {
    /// Takes a leading mnemonic. A symbol of the same name wins unless operands follow it.
    fn operator(&mut self) -> Option<Word> {
        let name = self.peek_token();
        let after = self.rest()[name.len()..].trim_start();
        let is_in_expression =
            after.is_empty() || after.starts_with(['+', '-']) || after.starts_with(",,");
        if is_in_expression && self.symbols.value(name).is_some() {
            return None;
        }
        let operator = lookup(name)?;
        self.offset += name.len();
        Some(operator)
    }

    fn operands(&mut self, operator: Word) -> Result<Word, ParseError> {
        let start = self.offset;
        let mut word = operator;
        if self.rest().contains(',') {
            let field = if self.rest().starts_with(',') { 0 } else { self.sum()? };
            self.expect(",")?;
            word = merge(word, self.ac_field(operator, field, start)?)
                .ok_or_else(|| error_at(start, "this name already fixes the accumulator field"))?;
        }
        let start = self.offset;
        merge(word, self.address()?).ok_or_else(|| error_at(start, "this name takes no address"))
    }

    fn ac_field(&self, operator: Word, field: i64, start: usize) -> Result<Word, ParseError> {
        if Instruction::from(operator).opcode() < 0o700 {
            Ok(Instruction::new(0, accumulator(field, start)?, Half::ZERO).word())
        } else if field & !0o774 == 0 {
            Ok(Word::from_signed(field << 24))
        } else {
            Err(error_at(start, "a device code is a multiple of 4, up to 774"))
        }
    }

    /// `@Y(X)`, where every part may be absent.
    fn address(&mut self) -> Result<Word, ParseError> {
        let indirect = u32::from(self.take("@")) << 4;
        let is_absent = self.rest().is_empty() || self.rest().starts_with('(');
        let start = self.offset;
        let y = if is_absent { Half::ZERO } else { half(self.sum()?, start)? };
        let mut index = Ac::ZERO;
        if self.take("(") {
            let start = self.offset;
            index = accumulator(self.sum()?, start)?;
            self.expect(")")?;
        }
        Ok(Word::from_halves(Half::new(indirect | u32::from(index.bits())), y))
    }

    fn data(&mut self) -> Result<Word, ParseError> {
        if self.rest().starts_with('@') || (self.rest().contains('(') && !self.rest().contains(','))
        {
            return self.address();
        }
        let start = self.offset;
        let value = if self.rest().starts_with(",,") { 0 } else { self.sum()? };
        if self.take(",,") {
            let left = Word::from_halves(half(value, start)?, Half::ZERO);
            return Ok(left | self.address()?);
        }
        if (-(1 << 35)..1 << 36).contains(&value) {
            Ok(Word::from_signed(value))
        } else {
            Err(error_at(start, "this does not fit in 36 bits"))
        }
    }

    fn sum(&mut self) -> Result<i64, ParseError> {
        let mut total = 0_i64;
        let mut sign = self.sign().unwrap_or(1);
        loop {
            total = total.saturating_add(sign * self.term()?);
            match self.sign() {
                Some(next) => sign = next,
                None => return Ok(total),
            }
        }
    }

    fn sign(&mut self) -> Option<i64> {
        [("+", 1), ("-", -1)].into_iter().find_map(|(text, sign)| self.take(text).then_some(sign))
    }

    fn term(&mut self) -> Result<i64, ParseError> {
        let token = self.peek_token();
        let value = match token.chars().next() {
            None => Err("expected a number or a symbol".to_owned()),
            Some('0'..='9') => number(token),
            _ if token == "." => Ok(self.here.bits().into()),
            _ => match self.symbols.value(token) {
                Some(value) => Ok(value.signed()),
                None => Err(format!("'{token}' is not an instruction or a symbol")),
            },
        };
        let value = value.map_err(|message| self.error(message))?;
        self.offset += token.len();
        Ok(value)
    }

    fn peek_token(&mut self) -> &'a str {
        let rest = self.rest();
        let is_end = |c: char| !c.is_ascii_alphanumeric() && !".$%".contains(c);
        &rest[..rest.find(is_end).unwrap_or(rest.len())]
    }

    /// What is left, after passing any white space.
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.offset..].trim_start();
        self.offset = self.text.len() - rest.len();
        rest
    }

    fn take(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        if found {
            self.offset += text.len();
        }
        found
    }

    fn expect(&mut self, text: &str) -> Result<(), ParseError> {
        if self.take(text) { Ok(()) } else { Err(self.error(format!("expected '{text}'"))) }
    }

    fn error(&self, message: String) -> ParseError {
        error_at(self.offset, message)
    }
}

fn error_at(offset: usize, message: impl Into<String>) -> ParseError {
    ParseError { offset, message: message.into() }
}

/// Adds an operand to a word, unless the word already has something in that field.
fn merge(word: Word, operand: Word) -> Option<Word> {
    const FIELDS: [Word; 2] = [Word::new(0o000740_000000), Word::new(0o000037_777777)];
    let is_io = Instruction::from(word).opcode() >= 0o700;
    let clashes = |field: Word| word & field != Word::ZERO && operand & field != Word::ZERO;
    (is_io || !FIELDS.into_iter().any(clashes)).then_some(word | operand)
}

fn number(token: &str) -> Result<i64, String> {
    let (digits, radix) = match token.strip_suffix('.') {
        Some(digits) => (digits, 10),
        None => (token.strip_prefix("0o").filter(|rest| !rest.is_empty()).unwrap_or(token), 8),
    };
    match digits.chars().find(|c| !c.is_digit(radix)) {
        Some(digit) if digits.chars().all(|c| c.is_ascii_digit()) => {
            Err(format!("'{digit}' is not an octal digit; for decimal, write {digits}."))
        }
        Some(_) => Err(format!("'{token}' is not a number")),
        None => i64::from_str_radix(digits, radix)
            .ok()
            .filter(|&value| value < 1 << 36)
            .ok_or_else(|| format!("{token} does not fit in 36 bits")),
    }
}

fn half(value: i64, offset: usize) -> Result<Half, ParseError> {
    if (-(1 << 18)..1 << 18).contains(&value) {
        Ok(Half::new(value as u32))
    } else {
        Err(error_at(offset, "this does not fit in 18 bits: the largest is 777777"))
    }
}

fn accumulator(value: i64, offset: usize) -> Result<Ac, ParseError> {
    if (0..16).contains(&value) {
        Ok(Ac::new(value as u8))
    } else {
        Err(error_at(offset, "the accumulators are 0 to 17"))
    }
}
