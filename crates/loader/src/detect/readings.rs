//! Tries every format in every encoding, and chooses among the readings that make sense.

use std::collections::BTreeSet;

use pdp36_core::Word;

use super::{Overrides, foreign, text};
use crate::binary::{self, Clues, Damage, Reader};
use crate::encoding::characters;
use crate::{Diagnostic, Encoding, EncodingError, Format, Program};

/// How much is decoded to see how a file begins. Only a likely encoding is decoded to the end.
const OPENING_BYTES: usize = 4096;

/// Half of all words are odd. This many different ones, all even, are no accident.
const TELLING_EVEN_WORDS: usize = 32;

/// Each pair make a file begin alike. Bytes seldom fit the first by chance, but often the second.
const LOOKALIKES: [(Encoding, Encoding); 2] =
    [(Encoding::Core, Encoding::Packed), (Encoding::Ansi, Encoding::Its)];

/// Blocks that account for this many words are no accident.
const TELLING_PROGRESS: usize = 16;

const LOST_BIT_35: &str = "no word has bit 35 set: the file looks as if it went through a \
                           text-mode transfer, and only a fresh copy can mend that";

pub(super) struct Readings<'a> {
    name: &'a str,
    overrides: Overrides,
    sound: Vec<Program>,
    failures: Vec<Failure>,
}

struct Failure {
    format: Format,
    encoding: Option<Encoding>,
    damage: Damage,
    /// The bytes themselves do not fit the encoding.
    has_stray_byte: bool,
}

impl<'a> Readings<'a> {
    fn new(name: &'a str, overrides: Overrides) -> Self {
        Self { name, overrides, sound: Vec::new(), failures: Vec::new() }
    }

    pub fn of_words(name: &'a str, words: &[Word]) -> Self {
        let mut readings = Self::new(name, Overrides::default());
        for format in readings.likely_formats(words, None) {
            let outcome = readings.read(format, Reader::new(words, false));
            readings.record(format, None, outcome, false);
        }
        readings
    }

    pub fn of_bytes(name: &'a str, bytes: &[u8], overrides: Overrides) -> Self {
        let mut readings = Self::new(name, overrides);
        let may_be_text = matches!(overrides.encoding, None | Some(Encoding::Octal));
        let digits = may_be_text.then(|| text::plain_digits(name, bytes)).flatten();
        let bytes = digits.as_deref().unwrap_or(bytes);
        // A paper tape may have any length of blank leader.
        let leader = bytes.iter().take_while(|&&byte| byte == 0).count();
        let opening = &bytes[..bytes.len().min(leader + OPENING_BYTES)];
        let is_plain = opening.iter().all(|c| c.is_ascii_graphic() || c.is_ascii_whitespace());
        let encodings = match &overrides.encoding {
            Some(encoding) => std::slice::from_ref(encoding),
            None if is_plain => &[Encoding::Octal],
            None => Encoding::ALL,
        };
        for &encoding in encodings {
            let skipped = if encoding == Encoding::PaperTape { leader } else { 0 };
            let mut words = Vec::new();
            // The opening may well end in the middle of a word.
            let _ = encoding.decode_into(first_bytes(&opening[skipped..]), &mut words);
            let formats = readings.likely_formats(&words, Some(encoding));
            if !formats.is_empty() {
                readings.try_encoding(encoding, &formats, bytes);
            }
        }
        readings
    }

    fn likely_formats(&self, opening: &[Word], encoding: Option<Encoding>) -> Vec<Format> {
        let is_likely = |&format: &Format| {
            let is_named = self.overrides.format.is_some() || format.is_suggested_by(self.name);
            binary::could_begin(format, opening, Clues { encoding, is_named })
        };
        match self.overrides {
            Overrides { format: Some(format), encoding: Some(_) } => vec![format],
            Overrides { format: Some(format), .. } => {
                [format].into_iter().filter(is_likely).collect()
            }
            _ => Format::ALL.iter().copied().filter(is_likely).collect(),
        }
    }

    fn try_encoding(&mut self, encoding: Encoding, formats: &[Format], bytes: &[u8]) {
        let mut words = Vec::new();
        let error = encoding.decode_into(bytes, &mut words).err();
        let is_seven_bit = matches!(encoding, Encoding::Ansi | Encoding::Its) && bytes.is_ascii();
        for &format in formats {
            let mut outcome =
                self.read(format, Reader::new(&words, encoding.may_be_trimmed(bytes)));
            let progress = outcome.as_ref().map_or_else(|damage| damage.progress, |_| words.len());
            if let Some(error) = error {
                outcome = Err(Damage { cause: error.to_string(), progress });
            } else if is_seven_bit && has_lost_bit_35(format, &words) {
                outcome = Err(Damage { cause: LOST_BIT_35.into(), progress: usize::MAX });
            }
            let has_stray_byte = matches!(error, Some(EncodingError::StrayByte(_)));
            self.record(format, Some(encoding), outcome, has_stray_byte);
        }
    }

    fn read(&self, format: Format, mut file: Reader<'_>) -> Result<Program, Damage> {
        let mut program = Program::new(binary::read(format, &mut file)?, format);
        let warnings = file.warnings.into_iter();
        program.warnings = warnings.map(|text| Diagnostic::in_file(self.name, text)).collect();
        Ok(program)
    }

    fn record(
        &mut self,
        format: Format,
        encoding: Option<Encoding>,
        outcome: Result<Program, Damage>,
        has_stray_byte: bool,
    ) {
        match outcome {
            // Readings that come to the same thing leave nothing to choose.
            Ok(program) if self.sound.iter().any(|other| other.image == program.image) => {}
            Ok(program) => self.sound.push(Program { encoding, ..program }),
            Err(damage) => self.failures.push(Failure { format, encoding, damage, has_stray_byte }),
        }
    }

    /// Whether the file is words even if it could pass for text: it reads soundly, or it begins as
    /// one format's files do, and its name or the octal words that follow bear that out.
    pub fn is_convincing(&self) -> bool {
        let is_borne_out = |Failure { format, encoding, damage, has_stray_byte }: &Failure| {
            let is_telling = matches!(format, Format::Exe | Format::Rim10b | Format::Sblk)
                || damage.progress >= TELLING_PROGRESS;
            let is_octal_words =
                *encoding == Some(Encoding::Octal) && !Format::Octal.is_suggested_by(self.name);
            !has_stray_byte && (format.is_suggested_by(self.name) || is_octal_words && is_telling)
        };
        !self.sound.is_empty() || self.failures.iter().any(is_borne_out)
    }

    pub fn choose(mut self, bytes: &[u8]) -> Result<Program, Diagnostic> {
        if self.sound.is_empty() {
            foreign::refuse(self.name, bytes)?;
            return Err(self.likeliest_failure(bytes));
        }
        let is_named = |program: &Program| program.format.is_suggested_by(self.name);
        let mut options: Vec<_> = self.sound.iter().map(|p| flags(p.format, p.encoding)).collect();
        let is_only_octal = self.sound[0].encoding == Some(Encoding::Octal)
            && matches!(self.overrides, Overrides { format: None, encoding: None });
        if is_only_octal && !self.sound.iter().any(is_named) {
            options.push(flags(Format::Octal, None));
        }
        let doubt =
            format!("this file can be read in {} ways: {}", options.len(), options.join(", or "));
        if self.sound.iter().any(is_named) {
            self.sound.retain(is_named);
        }
        let Ok([mut program]) = <[Program; 1]>::try_from(self.sound) else {
            return Err(Diagnostic::in_file(self.name, doubt).help("choose one with those options"));
        };
        if options.len() > 1 {
            let taken = flags(program.format, program.encoding);
            program
                .warnings
                .push(Diagnostic::in_file(self.name, format!("{doubt}; taking {taken}")));
        }
        Ok(program)
    }

    fn likeliest_failure(&self, bytes: &[u8]) -> Diagnostic {
        // Any negative word could begin a save file, so the other beginnings say more.
        let likelihood = |failure: &&Failure| {
            let is_distinctive = !matches!(failure.format, Format::Sav | Format::Rim10);
            let Failure { format, damage, has_stray_byte, .. } = failure;
            (is_distinctive, damage.progress, !has_stray_byte, format.is_suggested_by(self.name))
        };
        let fits = |encoding| {
            self.failures
                .iter()
                .any(|other| other.encoding == Some(encoding) && !other.has_stray_byte)
        };
        let is_plausible = |failure: &&Failure| {
            !LOOKALIKES.iter().any(|&(strict, lax)| failure.encoding == Some(lax) && fits(strict))
        };
        let Some(failure) = self.failures.iter().rev().filter(is_plausible).max_by_key(likelihood)
        else {
            return self.unrecognised(bytes);
        };
        let Failure { format, encoding, damage, has_stray_byte } = failure;
        let is_a_guess = !likelihood(&failure).0
            && damage.progress <= 1
            && self.overrides.format.is_none()
            && (*has_stray_byte || !format.is_suggested_by(self.name));
        let reading = format!("read as {}", flags(*format, *encoding));
        if is_a_guess {
            return self.unrecognised(bytes).note(format!("{reading}, {}", damage.cause));
        }
        Diagnostic::in_file(self.name, &damage.cause).note(format!("it was {reading}"))
    }

    fn unrecognised(&self, bytes: &[u8]) -> Diagnostic {
        if let Some(error) = foreign::explain_words(self.name, bytes) {
            let is_seven_bit = bytes.len() >= OPENING_BYTES && bytes.is_ascii();
            return if is_seven_bit { error.note(LOST_BIT_35) } else { error };
        }
        let format = self.overrides.format.map_or("any known", Format::name);
        let mut cause = format!("this is not a PDP-10 program in {format} format");
        cause.extend(self.overrides.encoding.map(|encoding| format!(" and {encoding} encoding")));
        Diagnostic::in_file(self.name, cause)
            .help("with both --format and --encoding, the error says what does not fit")
    }
}

fn first_bytes(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(OPENING_BYTES)]
}

/// The options that choose a reading.
fn flags(format: Format, encoding: Option<Encoding>) -> String {
    let encoding = encoding.map(|encoding| format!(" --encoding {encoding}"));
    format!("--format {format}{}", encoding.unwrap_or_default())
}

/// Whether words that are all even were once odd too.
fn has_lost_bit_35(format: Format, words: &[Word]) -> bool {
    let mut seen = BTreeSet::new();
    let is_varied = |word| seen.insert(word) && seen.len() >= TELLING_EVEN_WORDS;
    match (format, words) {
        // The length of a page map is always odd.
        (Format::Exe, _) => true,
        // Most letters make a word negative, but only a rubout starts a block of a likely length.
        (Format::Sav, [first, ..]) if characters(*first)[0] != 0o177 => false,
        _ => words.iter().any(is_varied),
    }
}
