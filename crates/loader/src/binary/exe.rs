//! `.EXE`: a directory that maps pages of the file to pages of memory, then the pages.
//!
//! The directory is a list of sections, each led by `TYPE,,LENGTH`.

use pdp36_core::{Address, Half, Image, MEMORY_WORDS, Segment, Word};

use super::{Damage, JRST, PAGE_WORDS, Reader, job_data, place_nonzero};

const PAGE_MAP: Half = Half::new(0o1776);
const ENTRY_VECTOR: Half = Half::new(0o1775);
/// TOPS-20's list of program data vectors, which only its linker and debugger use.
const DATA_VECTORS: Half = Half::new(0o1774);
const END: Half = Half::new(0o1777);

const MEMORY_PAGES: usize = MEMORY_WORDS / PAGE_WORDS;

/// Each word of a map entry has nine bits of flags or count above a page number.
const PAGE_NUMBER_BITS: u32 = 27;
const HIGH: usize = 0o400;
const WRITABLE: usize = 0o100;

/// An entry of the page map: pages that follow each other both in the file and in memory.
#[derive(Clone, Copy)]
struct Run {
    high: bool,
    /// Zero for pages of zeros, which take no room in the file.
    file_page: usize,
    memory_page: usize,
    pages: usize,
}

impl Run {
    fn from_entry(entry: [Word; 2]) -> Self {
        let [(flags, file_page), (repeats, memory_page)] = entry.map(|word| {
            let page = word.bits() & ((1 << PAGE_NUMBER_BITS) - 1);
            ((word.bits() >> PAGE_NUMBER_BITS) as usize, page as usize)
        });
        Self { high: flags & HIGH != 0, file_page, memory_page, pages: repeats + 1 }
    }

    fn entry(&self) -> [Word; 2] {
        let flags = if self.high { HIGH } else { WRITABLE };
        [(flags, self.file_page), (self.pages - 1, self.memory_page)]
            .map(|(top, page)| Word::new((top as u64) << PAGE_NUMBER_BITS | page as u64))
    }

    fn segment(&self) -> Segment {
        let first = Address::new((self.memory_page * PAGE_WORDS) as u32);
        let last = first.offset((self.pages * PAGE_WORDS - 1) as i32);
        if self.high { Segment::high(first, last) } else { Segment::low(first, last) }
    }
}

pub fn could_begin(words: &[Word]) -> bool {
    words.first().is_some_and(|word| word.left() == PAGE_MAP)
}

pub fn read(file: &mut Reader<'_>) -> Result<Image, Damage> {
    let (mut runs, entry) = read_directory(file)?;
    runs.sort_by_key(|run| run.memory_page);
    let mut image = Image::default();
    image.segments = segments(file, &runs)?;
    runs.retain(|run| run.file_page != 0);
    let file_pages = runs.iter().map(|run| run.file_page + run.pages).max().unwrap_or_default();
    if runs.iter().any(|run| run.file_page > 2 * MEMORY_PAGES) && file.words.len() < MEMORY_WORDS {
        return Err(file.damage(format!(
            "the directory is damaged: it claims that the file has {file_pages} pages"
        )));
    }
    file.expect_length(file_pages.saturating_mul(PAGE_WORDS), "the pages in its directory")?;
    for run in runs {
        let words = &file.words[run.file_page * PAGE_WORDS..];
        let words = &words[..words.len().min(run.pages * PAGE_WORDS)];
        image.words.extend(place_nonzero(run.segment().first, words));
    }
    image.start = job_data::start(&image, entry);
    Ok(image)
}

/// The page map, and the entry vector's address.
fn read_directory(file: &mut Reader<'_>) -> Result<(Vec<Run>, Option<Address>), Damage> {
    let (mut runs, mut entry) = (Vec::new(), None);
    loop {
        let header = file.next("the end of its directory")?;
        let length = header.right().index();
        if !(1..=2 * MEMORY_PAGES + 1).contains(&length) {
            let cause = format!("the directory is damaged: {header:#} claims {length} words");
            return Err(file.damage(cause));
        }
        match (header.left(), file.take(length - 1, || "the end of its directory".into())?) {
            (END, _) if runs.is_empty() => return Err(file.damage("the directory has no pages")),
            (END, _) => return Ok((runs, entry)),
            (PAGE_MAP, entries) if entries.len() % 2 == 0 => {
                runs.extend(entries.as_chunks().0.iter().copied().map(Run::from_entry));
            }
            (ENTRY_VECTOR, &[_length, address, ..]) => {
                let outside = || too_large(file, &format!("it starts at {address:#}"));
                entry = Some(Address::checked(address.bits()).ok_or_else(outside)?);
            }
            (DATA_VECTORS, _) => {}
            _ => {
                let cause = format!("the directory is damaged: {header:#} starts no known section");
                return Err(file.damage(cause));
            }
        }
    }
}

/// The memory that `runs`, in rising order, claim.
fn segments(file: &Reader<'_>, runs: &[Run]) -> Result<Vec<Segment>, Damage> {
    let mut segments: Vec<Segment> = Vec::new();
    for run in runs {
        let last_page = run.memory_page + run.pages - 1;
        if last_page >= MEMORY_PAGES {
            let evidence = format!("its directory claims page {last_page:o}, and 777 is the last");
            return Err(too_large(file, &evidence));
        }
        let next = run.segment();
        match segments.last_mut() {
            Some(previous) if previous.last >= next.first => {
                let page = run.memory_page;
                let cause = format!("the directory is damaged: it lists page {page:o} twice");
                return Err(file.damage(cause));
            }
            Some(previous) if previous.high == next.high && previous.last.next() == next.first => {
                previous.last = next.last;
            }
            _ => segments.push(next),
        }
    }
    Ok(segments)
}

fn too_large(file: &Reader<'_>, evidence: &str) -> Damage {
    file.damage(format!("the program needs more than 256K words of memory: {evidence}"))
}

pub fn write(image: &Image) -> Vec<Word> {
    let (mut runs, mut pages) = lay_out(image);
    let header = |section, length: usize| Word::from_halves(section, Half::new(length as u32));
    // A length of JRST marks a vector that is no more than a start address.
    let entry = image.start.map(|start| [header(ENTRY_VECTOR, 3), JRST.into(), start.into()]);
    let entry = entry.as_ref().map_or(&[][..], |entry| entry);
    let directory_pages = (2 * runs.len() + entry.len() + 2).div_ceil(PAGE_WORDS);
    for run in runs.iter_mut().filter(|run| run.file_page != 0) {
        run.file_page += directory_pages - 1;
    }
    let mut words = vec![header(PAGE_MAP, 2 * runs.len() + 1)];
    words.extend(runs.iter().flat_map(Run::entry));
    words.extend(entry);
    words.push(header(END, 1));
    words.resize(directory_pages * PAGE_WORDS, Word::ZERO);
    words.append(&mut pages);
    words
}

/// The page map, as if the directory took one page, and the words of the pages that are not zero.
fn lay_out(image: &Image) -> (Vec<Run>, Vec<Word>) {
    let (mut runs, mut words) = (Vec::<Run>::new(), Vec::new());
    for memory_page in 0..MEMORY_PAGES {
        let mut page = Run { high: false, file_page: 0, memory_page, pages: 1 };
        let Segment { first, last, .. } = page.segment();
        let owner = image.segments.iter().find(|owner| owner.first <= last && first <= owner.last);
        page.high = owner.is_some_and(|owner| owner.high);
        if image.words.range(first..=last).any(|(_, &word)| word != Word::ZERO) {
            words.extend((0..PAGE_WORDS as i32).map(|n| image.word(first.offset(n))));
            page.file_page = words.len() / PAGE_WORDS;
        } else if owner.is_none() && memory_page != 0 {
            continue;
        }
        let kind = |run: &Run| (run.high, run.file_page == 0);
        match runs.last_mut() {
            Some(run) if kind(run) == kind(&page) && run.memory_page + run.pages == memory_page => {
                run.pages += 1;
            }
            _ => runs.push(page),
        }
    }
    (runs, words)
}
