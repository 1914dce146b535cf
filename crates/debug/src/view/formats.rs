//! The ways to read a word.

use std::str::FromStr;

use pdp36_core::isa::disassemble;
use pdp36_core::{Address, BytePointer, Instruction, Machine, Symbols, Word};

use super::{Page, bits};

pub const FORMAT_NAMES: [&str; 10] = [
    "octal",
    "halves",
    "decimal",
    "binary",
    "float",
    "ascii",
    "sixbit",
    "pointer",
    "instruction",
    "all",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Octal,
    Halves,
    Decimal,
    Binary,
    Float,
    Ascii,
    Sixbit,
    Pointer,
    Instruction,
    All,
}

impl Format {
    /// In the order of their names.
    const ALL: [Self; 10] = {
        use Format::*;
        [Octal, Halves, Decimal, Binary, Float, Ascii, Sixbit, Pointer, Instruction, All]
    };

    /// Every format shows the word in octal too.
    pub fn show(self, page: &mut Page, machine: &Machine, address: Address, symbols: &Symbols) {
        let word = machine.read(address);
        let label = symbols.locate(address).unwrap_or_default();
        let width = if symbols.is_empty() { 0 } else { 10 };
        let reading = self.reading(word, machine, symbols).unwrap_or_default();
        page.line(format!("{address}/ {word}  {label:<width$}{reading}"));
        if self == Self::All {
            for (name, format) in FORMAT_NAMES.into_iter().zip(Self::ALL) {
                if let Some(reading) = format.reading(word, machine, symbols) {
                    page.line(format!("  {name:<13}{reading}"));
                }
            }
        }
    }

    fn reading(self, word: Word, machine: &Machine, symbols: &Symbols) -> Option<String> {
        Some(match self {
            Self::Octal | Self::All => return None,
            Self::Halves => format!("{word:#}"),
            Self::Decimal => format!("{}.", word.signed()),
            Self::Binary => bits::grouped(|bit| bits::digit(word, bit).to_string()),
            Self::Float => float(word),
            Self::Ascii => {
                let escaped: String =
                    bytes(word, 7).flat_map(u8::escape_ascii).map(char::from).collect();
                format!("\"{}\"", escaped.replace("\\x00", "\\0"))
            }
            Self::Sixbit => {
                format!("'{}'", bytes(word, 6).map(|c| char::from(c + b' ')).collect::<String>())
            }
            Self::Pointer => pointer(word.into(), machine, symbols),
            Self::Instruction => disassemble(word, symbols),
        })
    }
}

impl FromStr for Format {
    type Err = String;

    /// The first format whose name starts so.
    fn from_str(text: &str) -> Result<Self, String> {
        let wanted = text.to_ascii_lowercase();
        let wanted = if matches!(&*wanted, "byte" | "byte-pointer") { "pointer" } else { &wanted };
        let found = FORMAT_NAMES.iter().position(|name| name.starts_with(wanted));
        found.map(|index| Self::ALL[index]).ok_or_else(|| {
            format!("'{text}' is not a format: they are {}", FORMAT_NAMES.join(", "))
        })
    }
}

fn bytes(word: Word, size: u32) -> impl Iterator<Item = u8> {
    (1..=36 / size).map(move |n| (word.bits() >> (36 - n * size) & ((1 << size) - 1)) as u8)
}

/// The shortest decimal that is nearer to this number than to any other with 27 bits.
fn float(word: Word) -> String {
    const FRACTION_BITS: i32 = 27;
    const EXCESS: i32 = 128;
    let magnitude = if word.is_negative() { word.negated() } else { word }.bits();
    let fraction = magnitude & ((1 << FRACTION_BITS) - 1);
    let last_place = 2_f64.powi((magnitude >> FRACTION_BITS) as i32 - EXCESS - FRACTION_BITS);
    let exact = fraction as f64 * last_place;
    let rounded = (0..9).filter_map(|digits| format!("{exact:.digits$e}").parse::<f64>().ok());
    let shortest = { rounded }.find(|value| (value - exact).abs() < last_place / 2.0);

    let sign = if word.is_negative() { "-" } else { "" };
    let is_normal = word == Word::ZERO || fraction >> (FRACTION_BITS - 1) == 1;
    let remark = if is_normal { "" } else { " (not normalized)" };
    format!("{sign}{:?}{remark}", shortest.unwrap_or(exact))
}

/// As MACRO's `POINT size,address,last bit`, with the byte that it points at.
fn pointer(pointer: BytePointer, machine: &Machine, symbols: &Symbols) -> String {
    let fields = Instruction::from(pointer.word());
    let at = if fields.is_indirect() { "@" } else { "" };
    let y = symbols.locate(fields.address()).unwrap_or(format!("{:o}", fields.address()));
    let index = fields.index().map(|index| format!("({index})")).unwrap_or_default();
    let point = format!("POINT {},{at}{y}{index}", pointer.size());
    let last_bit = 35 - pointer.position() as i32;
    match machine.effective_address(pointer.word()) {
        _ if last_bit == -1 => format!("{point}, before the first byte"),
        Some(e) => {
            format!("{point},{last_bit}, at the byte {:o}", pointer.extract(machine.read(e)))
        }
        None => format!("{point},{last_bit}, which is circular"),
    }
}
