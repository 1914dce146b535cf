//! `.SAV` and `.LOW`: blocks that leave out the zeros between them, then a jump to the start.

use pdp36_core::{Image, Word};

use super::{Block, Damage, HALT, JRST, Reader, iowd_blocks, job_data};

/// The most that a negative half word can count.
const LONGEST_BLOCK: usize = 1 << 17;

/// TENEX and TOPS-20 end the file with `LENGTH,,ADDRESS` of an entry vector, in place of a jump.
const LONGEST_ENTRY_VECTOR: u32 = 0o777;

pub fn could_begin(words: &[Word]) -> bool {
    words.first().is_some_and(|word| word.is_negative())
}

pub fn read(file: &mut Reader<'_>) -> Result<Image, Damage> {
    let mut image = Image::default();
    let last = loop {
        let word = file.next("the start address")?;
        let Some(block) = Block::from_iowd(word) else { break word };
        file.load(block, &mut image)?;
    };
    let is_at_end = file.rest().iter().all(|&word| word == Word::ZERO);
    let is_entry_vector = is_at_end
        && (1..=LONGEST_ENTRY_VECTOR).contains(&last.left().bits())
        && image.word(last.right()) != Word::ZERO;
    if image.words.is_empty() || !(is_entry_vector || [JRST, HALT].contains(&last.left())) {
        let number = file.position;
        let cause = format!("word {number}, {last:#}, is neither a block nor a start address");
        return Err(file.damage(cause));
    }
    if !is_at_end {
        let count = file.rest().len();
        file.warnings.push(format!("the {count} words after the start address are not loaded"));
    }
    image.start = job_data::start(&image, Some(last.right()));
    image.segments = vec![job_data::low_segment(&image, None)];
    Ok(image)
}

pub fn write(image: &Image) -> Vec<Word> {
    let mut words = iowd_blocks(image, LONGEST_BLOCK).concat();
    words.push(Word::from_halves(JRST, image.start.unwrap_or_default()));
    words
}
