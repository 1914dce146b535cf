//! What the fuzz targets share. Beyond not panicking, whatever loads must survive being saved.

use std::fmt::Display;

use pdp36_core::{Address, Image, Word};
use pdp36_loader::{Contents, Format, Overrides, load, save};

/// Saving is slow, and a larger image would try nothing new.
const MOST_WORDS_SAVED: usize = 500;

/// Prints an error, as the command line would.
pub fn show(error: impl Display) {
    assert!(!error.to_string().is_empty());
}

/// Loads `bytes`, and checks what comes of it.
pub fn try_loading(name: &str, bytes: &[u8], overrides: Overrides) {
    match load(name, bytes, overrides) {
        Ok(Contents::Program(program)) => {
            program.warnings.iter().for_each(show);
            check_saving(&program.image);
        }
        Ok(Contents::Assembly(_)) => {}
        Err(error) => show(error),
    }
}

/// One of the formats that we write must give back the image's words. The image picks which.
pub fn check_saving(image: &Image) {
    if !(1..=MOST_WORDS_SAVED).contains(&image.words.len()) {
        return;
    }
    let format = Format::WRITABLE[image.words.len() % Format::WRITABLE.len()];
    let bytes = save(image, format, None).expect("the format is writable");
    match load("copy", &bytes, Overrides::new(Some(format), None)) {
        Ok(Contents::Program(copy)) => assert!(nonzero(&copy.image).eq(nonzero(image)), "{format}"),
        other => panic!("{format}: {other:?}"),
    }
}

fn nonzero(image: &Image) -> impl Iterator<Item = (&Address, &Word)> {
    image.words.iter().filter(|&(_, &word)| word != Word::ZERO)
}
