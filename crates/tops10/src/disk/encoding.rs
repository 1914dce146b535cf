//! How a binary file's words are packed into the host's bytes.

use pdp36_core::Word;
use pdp36_loader::Encoding;

/// The first of these that the bytes fit is taken. Each forbids some bits that the others use.
const RECOGNISED: [Encoding; 3] = [Encoding::Ansi, Encoding::Data8, Encoding::Core];

pub fn decode(bytes: &[u8]) -> Option<Vec<Word>> {
    RECOGNISED.iter().find_map(|encoding| encoding.decode(bytes).ok())
}

pub fn encode(words: &[Word]) -> Vec<u8> {
    Encoding::Ansi.encode(words)
}
