//! The save file of the PDP-6 and the earliest PDP-10 monitors: memory from word 74 on, as it is.

use pdp36_core::{Address, Image, Word};

use super::{Block, Damage, Reader, job_data, place_nonzero};

/// The words before this one are the monitor's, and were not saved.
const FIRST: Address = Address::new(0o74);

/// The job data must agree with itself: the start lies below the first free word, given twice.
pub fn could_begin(words: &[Word]) -> bool {
    let word = |address: Address| words.get(address.index() - FIRST.index()).copied();
    word(job_data::START).is_some_and(|start| {
        (job_data::END..start.left()).contains(&start.right())
            && word(job_data::FIRST_FREE) == Some(start.left().into())
            && !super::sav::could_begin(words)
            && !super::exe::could_begin(words)
    })
}

pub fn read(file: &mut Reader<'_>) -> Result<Image, Damage> {
    file.check_fit(Block { first: FIRST, count: file.words.len() })?;
    let mut image = Image::default();
    image.words.extend(place_nonzero(FIRST, file.words));
    let first_free = image.word(job_data::START).left().max(job_data::END);
    file.expect_length(first_free.index() - FIRST.index(), "the program")?;
    image.start = job_data::start(&image, None);
    image.segments = vec![job_data::low_segment(&image, None)];
    Ok(image)
}
