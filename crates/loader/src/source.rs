//! Text files as people save them. Every text format is decoded here and nowhere else.

use encoding_rs::WINDOWS_1252;

use crate::Diagnostic;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// A text file, decoded.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    encoding: Encoding,
}

#[derive(Clone, Copy, Debug)]
enum Encoding {
    Utf8,
    /// Latin-1, as Windows extends it.
    Latin1,
    /// UTF-16 or UTF-32.
    Wide {
        unit_bytes: usize,
        big_endian: bool,
    },
}

impl Source {
    /// Text that is already decoded. `name` is for messages.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into(), encoding: Encoding::Utf8 }
    }

    /// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else Latin-1.
    pub fn decode(name: impl Into<String>, bytes: &[u8]) -> Result<Self, Diagnostic> {
        let name = name.into();
        let wide = |unit_bytes, big_endian| Encoding::Wide { unit_bytes, big_endian };
        // Without a mark, wide text shows by the zeros beside its first ASCII characters.
        let encoding = match bytes {
            [0xff, 0xfe, 0, 0, ..] => wide(4, false),
            [0, 0, 0xfe, 0xff, ..] => wide(4, true),
            [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => wide(2, false),
            [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => wide(2, true),
            _ if str::from_utf8(bytes).is_ok() => Encoding::Utf8,
            _ => Encoding::Latin1,
        };
        let text = match encoding {
            Encoding::Utf8 => String::from_utf8_lossy(bytes).into_owned(),
            Encoding::Latin1 => WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned(),
            Encoding::Wide { unit_bytes, big_endian } => decode_wide(bytes, unit_bytes, big_endian)
                .ok_or_else(|| {
                    let cause = format!("this UTF-{} text is damaged or cut short", 8 * unit_bytes);
                    Diagnostic::in_file(&name, cause)
                })?,
        };
        Ok(Self { name, text, encoding })
    }

    /// The file's name, for messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The lines, whether LF, CRLF or CR ends them, less a byte-order mark and a final Ctrl-Z.
    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        let text = self.text.trim_end_matches(['\x1a', '\0']);
        // An editor may have added a line end after the Ctrl-Z.
        let text = text.trim_end_matches(['\r', '\n']).strip_suffix('\x1a').unwrap_or(text);
        // The second form is a UTF-8 mark on a file that went on in Latin-1.
        let mut rest = text.strip_prefix("\u{ef}\u{bb}\u{bf}").unwrap_or(text);
        (1..).map_while(move |number| {
            let length = rest.find(['\r', '\n']).or((!rest.is_empty()).then_some(rest.len()))?;
            let (text, after) = rest.split_at(length);
            let ends = ["\r\r\n", "\r\n", "\r", "\n", ""];
            rest = ends.iter().find_map(|end| after.strip_prefix(end))?;
            Some(Line { file: &self.name, number, text: text.trim_start_matches(BYTE_ORDER_MARK) })
        })
    }

    /// The file's bytes with some of its [`lines`](Self::lines) replaced, given in order.
    /// Its encoding, its line ends and all else stay as they were.
    pub fn with_lines_replaced(&self, replacements: &[(Line<'_>, String)]) -> Vec<u8> {
        let (mut text, mut copied) = (String::new(), 0);
        for (line, replacement) in replacements {
            let start = offset_within(&self.text, line.text);
            text.push_str(&self.text[copied..start]);
            text.push_str(replacement);
            copied = start + line.text.len();
        }
        text.push_str(&self.text[copied..]);
        match self.encoding {
            Encoding::Utf8 => text.into_bytes(),
            Encoding::Latin1 => WINDOWS_1252.encode(&text).0.into_owned(),
            Encoding::Wide { unit_bytes, big_endian } => encode_wide(&text, unit_bytes, big_endian),
        }
    }
}

fn decode_wide(bytes: &[u8], unit_bytes: usize, big_endian: bool) -> Option<String> {
    let push = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
    let units = bytes.chunks_exact(unit_bytes);
    if !matches!(units.remainder(), [] | [0x1a]) {
        return None;
    }
    let units = units.map(|unit| match big_endian {
        true => unit.iter().fold(0, push),
        false => unit.iter().rfold(0, push),
    });
    match unit_bytes {
        2 => char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok).collect(),
        _ => units.map(char::from_u32).collect(),
    }
}

fn encode_wide(text: &str, unit_bytes: usize, big_endian: bool) -> Vec<u8> {
    let units: Vec<u32> = match unit_bytes {
        2 => text.encode_utf16().map(u32::from).collect(),
        _ => text.chars().map(u32::from).collect(),
    };
    let byte = |unit: u32, n| (unit >> (8 * if big_endian { unit_bytes - 1 - n } else { n })) as u8;
    units.into_iter().flat_map(|unit| (0..unit_bytes).map(move |n| byte(unit, n))).collect()
}

/// Where `part` starts in `whole`, of which it is a slice.
fn offset_within(whole: &str, part: &str) -> usize {
    (part.as_ptr() as usize).wrapping_sub(whole.as_ptr() as usize).min(whole.len())
}

/// One line of a [`Source`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Line<'a> {
    /// The file's name.
    pub file: &'a str,
    /// Its number, from 1.
    pub number: usize,
    /// Its text, without the line end.
    pub text: &'a str,
}

impl<'a> Line<'a> {
    /// The line before any `;` or `#`, trimmed.
    pub(crate) fn code(&self) -> &'a str {
        self.text.split([';', '#']).next().unwrap_or_default().trim_matches(is_blank)
    }

    /// A message that points at `part`, which is a slice of this line's text.
    pub fn error(&self, part: &str, message: impl Into<String>) -> Diagnostic {
        self.error_at(offset_within(self.text, part), message)
    }

    /// A message that points `offset` bytes into this line.
    pub fn error_at(&self, offset: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::in_line(*self, offset, message.into())
    }
}

/// White space, and the invisible characters that come with text pasted from the web.
pub(crate) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | BYTE_ORDER_MARK)
}

pub(crate) fn fields(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_blank).filter(|field| !field.is_empty())
}
