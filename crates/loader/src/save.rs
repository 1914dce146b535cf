//! Images to files.

use std::fmt::Write;

use pdp36_core::isa::disassemble;
use pdp36_core::{Address, Image, Word};

use crate::binary::{exe, rim, sav};
use crate::{Encoding, Format};

/// Blank tape at each end, to thread the reader with.
const LEADER: [u8; 64] = [0; 64];

impl Format {
    /// The formats that [`save`] writes.
    pub const WRITABLE: &[Self] = &[Self::Octal, Self::Sav, Self::Exe, Self::Rim10b, Self::Simh];
}

/// The file for `image`, if `format` is one of [`Format::WRITABLE`].
///
/// Text formats ignore `encoding`. The others default to the one that SIMH loads them in.
pub fn save(image: &Image, format: Format, encoding: Option<Encoding>) -> Option<Vec<u8>> {
    let (words, usual) = match format {
        Format::Octal => return Some(octal_program(image).into()),
        Format::Simh => return Some(simh_script(image).into()),
        Format::Sav => (sav::write(image), Encoding::Data8),
        Format::Exe => (exe::write(image), Encoding::Data8),
        Format::Rim10b => (rim::write(image), Encoding::PaperTape),
        _ => return None,
    };
    Some(match encoding.unwrap_or(usual) {
        tape @ Encoding::PaperTape => [&LEADER[..], &tape.encode(&words), &LEADER].concat(),
        encoding => encoding.encode(&words),
    })
}

fn octal_program(image: &Image) -> String {
    let mut text = format!("shifts {}\n", image.shifts);
    text.extend(image.start.map(|start| format!("start {start:o}\n")));
    let mut previous: Option<Address> = None;
    for (&address, &word) in &image.words {
        if previous.is_none_or(|previous| previous.next() != address) {
            text.push('\n');
        }
        let line = format!("{address}/ {word}{}", comment(image, previous, address, word));
        let _ = writeln!(text, "{}", line.trim_end());
        previous = Some(address);
    }
    text
}

/// The source line, beside the first word that it made. Without source, the word's disassembly.
fn comment(image: &Image, previous: Option<Address>, address: Address, word: Word) -> String {
    let text = if image.source.is_empty() {
        let label = image.symbols.label(address).map(|label| format!("{label}:"));
        format!("{:8}{}", label.unwrap_or_default(), disassemble(word, &image.symbols))
    } else {
        let earlier = previous.and_then(|previous| image.source.get(&previous));
        let line = image.source.get(&address).filter(|&line| Some(line) != earlier);
        line.map(|line| expand_tabs(&line.text)).unwrap_or_default()
    };
    if text.is_empty() { text } else { format!("  ; {text}") }
}

/// Keeps the source's columns in line, and any control character from ending the comment.
fn expand_tabs(line: &str) -> String {
    let (mut text, mut column) = (String::new(), 0);
    for c in line.chars() {
        let width = if c == '\t' { 8 - column % 8 } else { 1 };
        text.extend(std::iter::repeat_n(if c.is_control() { ' ' } else { c }, width));
        column += width;
    }
    text
}

fn simh_script(image: &Image) -> String {
    let deposits = image.words.iter().map(|(address, word)| format!("d {address} {word}\n"));
    deposits.chain(image.start.map(|start| format!("go {start}\n"))).collect()
}
