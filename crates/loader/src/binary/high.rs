//! `.SHR` and `.HGH`: a high segment, word for word.
//!
//! Its first eight words are a header that copies the job data, so that a program with nothing
//! else in its low segment needs no `.LOW` file.

use pdp36_core::{Address, Image, Segment, Word};

use super::{Block, Clues, Damage, PAGE_WORDS, Reader, end_of_page, job_data, place_nonzero};

const HEADER_WORDS: usize = 8;
const START: usize = 0;
const LUUO_HANDLER: usize = 1;
const CORE: usize = 2;
const LENGTH_AND_REENTER: usize = 3;
const VERSION: usize = 4;
pub const SYMBOLS: usize = 6;
const ORIGIN_PAGE: usize = 7;

/// Where a segment goes if its header does not say, as old ones do not.
const USUAL_ORIGIN: Address = Address::new(0o400000);

type Header = [Word; HEADER_WORDS];

fn origin(header: &Header) -> Address {
    let origin = Address::new(header[ORIGIN_PAGE].left().bits() * PAGE_WORDS as u32);
    if origin == Address::ZERO { USUAL_ORIGIN } else { origin }
}

/// There is no magic number, so the header has to make sense.
pub fn could_begin(words: &[Word], clues: Clues) -> bool {
    let Some(header) = words.first_chunk::<HEADER_WORDS>() else { return false };
    let core = header[CORE].right();
    let gives_sizes = core == end_of_page(core)
        && header[CORE].left() <= core
        && header[START].left().index() <= core.index() + 1
        && header[LENGTH_AND_REENTER].left().index() >= HEADER_WORDS;
    let distance = header[START].right().index().checked_sub(origin(header).index());
    let starts_inside = distance.is_some_and(|distance| distance >= HEADER_WORDS);
    header[ORIGIN_PAGE].bits() & !0o777_000000 == 0
        && (gives_sizes || clues.is_named && starts_inside)
}

pub fn read(file: &mut Reader<'_>) -> Result<Image, Damage> {
    let header: &Header = file.words.first_chunk().ok_or_else(|| file.cut_short("its header"))?;
    let (first, length) = (origin(header), header[LENGTH_AND_REENTER].left());
    file.expect_length(length.index(), "the high segment")?;
    let count = file.words.len().max(length.index());
    file.check_fit(Block { first, count })?;
    let last = end_of_page(first.offset(count as i32 - 1));

    let mut image = Image::default();
    let copies = [
        (job_data::LUUO_HANDLER, header[LUUO_HANDLER]),
        (job_data::HIGH_SEGMENT, Word::from_halves(length, last)),
        (job_data::START, header[START]),
        (job_data::FIRST_FREE, header[START].left().into()),
        (job_data::REENTER, header[LENGTH_AND_REENTER].right().into()),
        (job_data::CORE, header[CORE]),
        (job_data::VERSION, header[VERSION]),
    ];
    image.words.extend(copies.into_iter().filter(|&(_, word)| word != Word::ZERO));
    image.words.extend(place_nonzero(first, file.words));
    image.start = job_data::start(&image, None);
    image.segments = vec![job_data::low_segment(&image, Some(first)), Segment::high(first, last)];
    Ok(image)
}
