//! The words below 140 in which a TOPS-10 program describes itself.

use pdp36_core::{Address, Half, Image, Segment, Word};

use super::end_of_page;

/// `.JB41`: the instruction that handles the program's own operations.
pub const LUUO_HANDLER: Address = Address::new(0o41);
/// `.JBHRL`: the high segment's length, and its last address.
pub const HIGH_SEGMENT: Address = Address::new(0o115);
/// `.JBSYM`: the symbol table's negated length, and its address.
pub const SYMBOLS: Address = Address::new(0o116);
/// `.JBSA`: the first free address, and the start address.
pub const START: Address = Address::new(0o120);
/// `.JBFF`: the first free address.
pub const FIRST_FREE: Address = Address::new(0o121);
/// `.JBREN`: where the REENTER command goes.
pub const REENTER: Address = Address::new(0o124);
/// `.JBCOR`: the last address that was loaded with data, and the last that the program asked for.
pub const CORE: Address = Address::new(0o133);
/// `.JBVER`: the version number.
pub const VERSION: Address = Address::new(0o137);
/// `.JBDA`: the first address after these.
pub const END: Address = Address::new(0o140);

/// Where the program starts. The address that the file `gives` comes before `.JBSA`. In both, zero
/// means none, unless the program has put something there to run.
pub fn start(image: &Image, gives: Option<Address>) -> Option<Address> {
    let mut addresses = gives.into_iter().chain([image.word(START).right()]);
    let at_zero = gives.filter(|&address| image.word(address) != Word::ZERO);
    addresses.find(|&address| address != Address::ZERO).or(at_zero)
}

/// The whole pages that hold the words below `limit`, and the memory that the program asks for.
pub fn low_segment(image: &Image, limit: Option<Address>) -> Segment {
    let first_free = image.word(START).left().max(END);
    let wanted = [first_free.offset(-1), image.word(CORE).right()];
    let used = image.words.keys().copied().chain(wanted);
    let last = used.filter(|&address| limit.is_none_or(|limit| address < limit)).max();
    Segment::low(Address::ZERO, end_of_page(last.unwrap_or_default()))
}

/// Whether `.JBHRL` describes a high segment above everything that is loaded.
pub fn lacks_high_segment(image: &Image) -> bool {
    let (length, last) = (image.word(HIGH_SEGMENT).left(), image.word(HIGH_SEGMENT).right());
    let is_above = |segment: &Segment| segment.last < last;
    (Half::new(1)..=last).contains(&length)
        && last == end_of_page(last)
        && image.segments.iter().all(is_above)
}

/// Whether `.JBCOR` says that there was data after these words, and no file has given any.
pub fn lacks_low_segment(image: &Image) -> bool {
    let is_empty = |low: &Segment| image.words.range(END..=low.last.max(END)).next().is_none();
    image.word(CORE).left() >= END && image.segments.first().is_some_and(is_empty)
}
