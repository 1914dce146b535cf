//! A file's 36-bit words, and the host bytes that stand for them.
//!
//! Text is kept as host text. Anything else is kept as ANSI-ASCII, five bytes to a word, which
//! holds all 36 bits. A file's bytes alone say which it is.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use pdp36_core::Word;

use crate::terminal::ascii::{BELL, CR, DELETE, ESCAPE, FF, LF, NUL};
use crate::words::{pack, unpack};

const BYTES_PER_WORD: usize = 5;

/// Follows words that would pass for text. No word begins with it.
const WORDS_MARK: u8 = 0o200;

/// What a file's words mean, as far as the program has shown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    /// Characters, among which NULs are only padding.
    Text,
    /// Every word must come back as it is, and where it is.
    Words,
}

#[derive(Debug, PartialEq)]
pub struct Contents {
    pub words: Vec<Word>,
    pub form: Form,
    /// The host's text had characters that ASCII lacks.
    pub is_lossy: bool,
}

impl Contents {
    pub fn new(words: Vec<Word>, form: Form) -> Self {
        Self { words, form, is_lossy: false }
    }

    /// `None` if the bytes are neither text nor words.
    pub fn from_host(bytes: &[u8]) -> Option<Self> {
        let marked = marked_words(bytes);
        let Some(bytes) = host_text(bytes).filter(|_| marked.is_none()) else {
            return Some(Self::new(super::encoding::decode(marked.unwrap_or(bytes))?, Form::Words));
        };
        let encoding = if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 };
        let (text, ..) = encoding.decode(bytes);
        let line_end = if text.contains('\n') { '\n' } else { '\r' };
        let mut characters = Vec::with_capacity(text.len());
        for character in text.chars() {
            if character != line_end {
                characters.push(to_ascii(character));
            } else if line_end == '\n' && characters.last() == Some(&CR) {
                characters.push(LF);
            } else {
                characters.extend([CR, LF]);
            }
        }
        let words = pack(&characters, 7).collect();
        Some(Self { words, form: Form::Text, is_lossy: !text.is_ascii() })
    }

    /// Ends the last line of a text, if its editor did not.
    pub fn finish_last_line(&mut self) {
        let Some(&last) = self.words.last().filter(|_| self.form == Form::Text) else { return };
        let mut tail: Vec<u8> = unpack(last, 7).filter(|&character| character != NUL).collect();
        if !matches!(tail.last(), Some(&(LF | FF))) {
            tail.extend([CR, LF]);
            self.words.pop();
            self.words.extend(pack(&tail, 7));
        }
    }

    pub fn to_host(&self) -> Vec<u8> {
        let comes_back =
            |bytes: &[u8]| Self::from_host(bytes).is_some_and(|read| read.words == self.words);
        if let Some(text) = self.as_text()
            && (self.form == Form::Text || comes_back(&text))
        {
            return text;
        }
        let mut bytes = super::encoding::encode(&self.words);
        if host_text(&bytes).is_some() {
            bytes.push(WORDS_MARK);
        }
        bytes
    }

    /// The characters with host line ends, if the words hold nothing else.
    fn as_text(&self) -> Option<Vec<u8>> {
        let mut text = Vec::with_capacity(self.words.len() * BYTES_PER_WORD);
        for &word in &self.words {
            if word.bits() & 1 != 0 {
                return None;
            }
            for character in unpack(word, 7).filter(|&character| character != NUL) {
                if character == LF || character == FF && text.ends_with(&[LF, CR]) {
                    while text.pop_if(|last| *last == CR).is_some() {}
                }
                text.push(character);
            }
        }
        let is_plausible = |c: &u8| matches!(*c, BELL..=CR | ESCAPE | b' '..DELETE);
        (self.form == Form::Text || text.iter().all(is_plausible)).then_some(text)
    }
}

/// A character as a seven-bit machine must see it.
pub fn to_ascii(character: char) -> u8 {
    if character.is_ascii() { character as u8 } else { b'?' }
}

/// The text in a host file, if that is what it holds. Text from a tape may end in padding.
fn host_text(bytes: &[u8]) -> Option<&[u8]> {
    let padding = bytes.iter().rev().take_while(|&&byte| byte == NUL).count();
    let unpadded = &bytes[..bytes.len() - padding];
    let text = if unpadded.is_ascii() && unpadded.contains(&LF) { unpadded } else { bytes };
    is_host_text(text).then_some(text)
}

/// Text has no NUL. Without one, a file is still words if it could be ANSI-ASCII and has a bit 35
/// set or mostly the PDP-10's own line ends, and no more than a few of the host's.
fn is_host_text(bytes: &[u8]) -> bool {
    let is_utf16 = Encoding::for_bom(bytes).is_some_and(|(encoding, _)| encoding != UTF_8);
    if is_utf16 || bytes.contains(&NUL) {
        return is_utf16;
    }

    let line_feeds = bytes.iter().filter(|&&byte| byte == LF).count();
    let own_line_ends = bytes.windows(2).filter(|pair| *pair == [CR, LF]).count();
    let is_mostly_host_lines = line_feeds > 2 * own_line_ends;
    !could_be_words(bytes)
        || is_mostly_host_lines && !is_records(bytes)
        || bytes.is_ascii() && line_feeds == 0
}

/// Many lines, padded with blanks to the same number of whole words, are records that a program
/// finds by their position. Adding carriage returns would move them.
fn is_records(bytes: &[u8]) -> bool {
    const FEWEST: usize = 100;
    let length = bytes.iter().position(|&byte| byte == LF).map_or(1, |end| end + 1);
    let records = || bytes.chunks_exact(length);
    length.is_multiple_of(BYTES_PER_WORD)
        && records().len() >= FEWEST
        && records().all(|record| record.ends_with(&[LF]))
        && 2 * records().filter(|record| record.ends_with(&[b' ', LF])).count() > records().len()
}

fn marked_words(bytes: &[u8]) -> Option<&[u8]> {
    let words = bytes.strip_suffix(&[WORDS_MARK])?;
    let is_ansi = words.len().is_multiple_of(BYTES_PER_WORD) && could_be_words(words);
    (is_ansi && host_text(words).is_some()).then_some(words)
}

/// In ANSI-ASCII, only the fifth byte of a word has eight bits.
fn could_be_words(bytes: &[u8]) -> bool {
    bytes.chunks(BYTES_PER_WORD).all(|word| word[..word.len().min(4)].is_ascii())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn words(text: &[u8]) -> Vec<Word> {
        pack(text, 7).collect()
    }

    #[test]
    fn host_text_reads_alike_however_it_was_saved() {
        let utf16: &[u8] = b"\xff\xfea\0\n\0b\0\n\0";
        for saved in [
            b"a\nb\n",
            &b"a\r\nb\r\n"[..],
            b"a\rb\r",
            b"a\nb\n\0\0\0",
            b"\xef\xbb\xbfa\r\nb\n",
            utf16,
        ] {
            assert_eq!(
                Contents::from_host(saved).unwrap().words,
                words(b"a\r\nb\r\n"),
                "{saved:?}"
            );
        }
    }

    #[test]
    fn padded_records_keep_their_positions() {
        let read = |line: &str| Contents::from_host(line.repeat(200).as_bytes()).unwrap().words;
        assert_eq!(read("record   \n"), words(&b"record   \n".repeat(200)));
        assert_eq!(read("just text\n"), words(&b"just text\r\n".repeat(200)));
    }

    #[test]
    fn a_character_beyond_ascii_is_one_question_mark() {
        for saved in ["café\n".as_bytes(), b"caf\xe9\n"] {
            let contents = Contents::from_host(saved).unwrap();
            assert_eq!((contents.words, contents.is_lossy), (words(b"caf?\r\n"), true));
        }
    }

    #[test]
    fn text_is_written_without_padding_or_carriage_returns() {
        let text = Contents::new(words(b"a\0\0\0\0\0\0b\r\n\nc\r_\r\n"), Form::Text);
        assert_eq!(text.to_host(), b"ab\n\nc\r_\n");
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(36), ..Default::default() })]

        #[test]
        fn any_words_come_back(bits in prop::collection::vec(any::<u64>(), 0..4)) {
            let contents = Contents::new(bits.into_iter().map(Word::new).collect(), Form::Words);
            let read = Contents::from_host(&contents.to_host()).unwrap();
            prop_assert_eq!(read.words, contents.words);
        }

        #[test]
        fn words_that_look_like_text_come_back(text in "[a\r\n\0]{0,15}") {
            let contents = Contents::new(words(text.as_bytes()), Form::Words);
            let read = Contents::from_host(&contents.to_host()).unwrap();
            prop_assert_eq!(read.words, contents.words);
        }
    }
}
