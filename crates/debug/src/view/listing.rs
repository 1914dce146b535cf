//! Words as lines of a listing.

use pdp36_core::isa::disassemble;
use pdp36_core::{Address, Image, Symbols, Word};

use super::printable;

/// The column at which a listing's source text starts, without and with labels.
const SOURCE_COLUMNS: [usize; 2] = [44, 52];

/// A line for each word of `image` at an address that `is_wanted`, and an empty one at each gap.
pub fn listing(image: &Image, is_wanted: impl Fn(Address) -> bool) -> impl Iterator<Item = String> {
    let mut expected = None;
    let words = image.words.iter().filter(move |&(&address, _)| is_wanted(address));
    words.flat_map(move |(&address, &word)| {
        let follows_gap = expected.replace(address.next()).is_some_and(|next| next != address);
        follows_gap.then(String::new).into_iter().chain([listing_line(address, word, image)])
    })
}

/// A word among its neighbours: with its own label if it has one, and its source line.
pub fn listing_line(address: Address, word: Word, image: &Image) -> String {
    let symbols = &image.symbols;
    let label = symbols.label(address).map(|label| format!("{label}:")).unwrap_or_default();
    let line = with_label(address, word, &label, 8, symbols);
    let line_before = image.source.get(&address.offset(-1));
    let is_first_word = image.source.get(&address) != line_before;
    match source_text(address, word, image).filter(|_| is_first_word) {
        Some((number, text)) => {
            let width = SOURCE_COLUMNS[usize::from(!symbols.is_empty())] - 1;
            format!("{line:<width$} ; {number}: {text}")
        }
        None => line,
    }
}

/// A word on its own, placed by the nearest label.
pub fn instruction_line(address: Address, word: Word, symbols: &Symbols) -> String {
    with_label(address, word, &symbols.locate(address).unwrap_or_default(), 10, symbols)
}

fn with_label(
    address: Address,
    word: Word,
    label: &str,
    width: usize,
    symbols: &Symbols,
) -> String {
    let width = if symbols.is_empty() { 0 } else { width };
    format!("{address}/ {word}  {label:<width$}{}", disassemble(word, symbols))
}

/// The number and text of the line that made `word`, unless the word has been changed since.
pub fn source_text(address: Address, word: Word, image: &Image) -> Option<(usize, String)> {
    let line = image.source.get(&address).filter(|_| image.word(address) == word)?;
    let text: String = printable(&line.text).collect();
    Some((line.number, text.trim().into()))
}
