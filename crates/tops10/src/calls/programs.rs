//! Starting, loading and ending programs.

use std::ops::Range;

use pdp36_core::{Ac, Address, Image, Instruction, Machine, Segment, Word};
use pdp36_loader::{Overrides, Program};

use super::file_block::directory_from;
use super::{Call, Outcome, Return, Traps, fault};
use crate::device::Device;
use crate::disk::{Directory, FileError, FileName, Path, Ppn, STRUCTURE};
use crate::memory::{Memory, PAGES, Page, page_of, words_of};

use crate::sixbit::Sixbit;
use crate::words::Block;
use crate::{Job, Note, job_data};

/// Where the running program came from. It may ask, so as to find its other files.
pub struct Origin {
    pub device: Sixbit,
    pub path: Path,
    pub program_name: Sixbit,
    pub segment_name: Sixbit,
    /// Its length and address, once the program has set them.
    entry_vector: Option<[Word; 2]>,
}

impl Origin {
    fn new(path: Path) -> Self {
        let name = path.name.name;
        Self { device: STRUCTURE, path, program_name: name, segment_name: name, entry_vector: None }
    }

    /// A program from outside the user's folder passes for one of the system's.
    pub fn of_host_file(name: FileName, is_users: bool) -> Self {
        let directory = Directory::top(if is_users { Ppn::USER } else { Ppn::SYS });
        Self::new(Path { directory, name })
    }

    /// What a program finds in its accumulators as it starts.
    fn accumulators(&self) -> [(u8, Word); 4] {
        let Path { directory, name } = &self.path;
        [(0, name.name.0), (0o7, directory.ppn.0), (0o11, self.device.0), (0o17, name.extension.0)]
    }
}

impl Default for Origin {
    fn default() -> Self {
        Self::of_host_file(FileName { name: Sixbit::BLANK, extension: Sixbit::BLANK }, true)
    }
}

/// The arguments of RUN, GETSEG and MERGE.
struct Request {
    device: Sixbit,
    name: FileName,
    directory: Option<Directory>,
    /// For RUN, the last address wanted. For MERGE., `first page,,last page`.
    memory: Word,
}

impl Request {
    fn of(call: &Call) -> Self {
        let word = |index| Block::new(call.argument().right(), 6).get(call.machine, index);
        Self {
            device: Sixbit(word(0)),
            name: FileName { name: Sixbit(word(1)), extension: Sixbit::in_left_half(word(2)) },
            directory: directory_from(call.machine, word(4)),
            memory: word(5),
        }
    }
}

impl Job {
    /// Takes charge of a program that is already in memory.
    pub(crate) fn adopt(&mut self, machine: &mut Machine, image: &Image, origin: Origin) {
        (self.origin, self.memory) = (origin, Memory::new());
        let last = image.words.last_key_value().map_or(Address::ZERO, |(&last, _)| last);
        let whole = [Segment::low(Address::ZERO, last)];
        for segment in if image.segments.is_empty() { &whole[..] } else { &image.segments } {
            self.memory.claim(pages_of(segment), if segment.high { Page::High } else { Page::Low });
        }
        self.spare_memory = SPARE_MEMORY;
        self.keeps_job_data = has_job_data(image);
        if self.keeps_job_data {
            restore_saved_words(machine);
            self.memory.publish(machine);
            self.reset_first_free(machine);
            for (ac, word) in self.origin.accumulators() {
                machine.set_ac(Ac::new(ac), word);
            }
        }
    }

    pub(super) fn reset(&mut self, call: &mut Call) -> Outcome {
        self.abandon_channels();
        self.traps = Traps::default();
        self.interrupts = Default::default();
        self.apply_traps(call.machine);
        self.memory.is_high_protected = true;
        self.terminal.modes = Default::default();
        self.spare_memory = SPARE_MEMORY;
        self.reset_first_free(call.machine);
        Ok(Return::Plain)
    }

    fn reset_first_free(&self, machine: &mut Machine) {
        let first_free = machine.read(job_data::START).left();
        if self.keeps_job_data && first_free >= job_data::END {
            machine.write(job_data::FIRST_FREE, first_free.into());
        }
    }

    /// EXIT closes the program's files. `EXIT 1,` leaves them as they are.
    pub(super) fn exit(&mut self, call: &mut Call) -> Outcome {
        while let Some(&number) = self.channels.keys().next().filter(|_| call.channel() == 0) {
            self.release_channel(call.machine, number)?;
        }
        Err(pdp36_core::Reply::Exit)
    }

    /// ENTVC. reads or sets where the program starts.
    pub(super) fn entry_vector(&mut self, call: &mut Call) -> Outcome {
        const ILLEGAL_FUNCTION: u64 = 2;
        /// In place of a length: there is only a start address.
        const JRST: Word = Word::new(0o254000);
        let block = Block::new(call.argument().right(), 3);
        let [function, length, address] = [0, 1, 2].map(|index| block.get(call.machine, index));
        if function.right() != Address::ZERO {
            return call.fail(ILLEGAL_FUNCTION);
        }
        if function.is_negative() {
            self.origin.entry_vector =
                Some([if length == Word::ZERO { JRST } else { length }, address]);
        } else {
            let start = Some(call.machine.read(job_data::START).right())
                .filter(|&start| start != Address::ZERO);
            let vector = self.origin.entry_vector.or(start.map(|start| [JRST, start.into()]));
            block.from(1).fill(call.machine, vector.unwrap_or_default());
        }
        Ok(Return::Skip)
    }

    /// RUN replaces the program. The accumulator's left half is added to the start address.
    pub(super) fn run(&mut self, call: &mut Call) -> Outcome {
        let (request, offset) = (Request::of(call), call.argument().left());
        self.reset(call)?;
        let (path, image) = match self.fetch(&request, &["EXE", "SHR", "HGH", "SAV"]) {
            Ok(found) => found,
            Err(error) => return refuse(call, &request, error),
        };
        let Some(start) = image.start else {
            return fault(format!("{} has no start address", path.name));
        };
        for page in 0..PAGES {
            words_of(page..page + 1).clear(call.machine);
        }
        image.words.iter().for_each(|(&address, &word)| call.machine.write(address, word));
        call.machine.set_shifts(image.shifts);
        call.machine.set_flags(pdp36_core::Flags::USER);
        self.adopt(call.machine, &image, Origin::new(path));
        let wanted = page_of(request.memory.right()) + 1;
        if !request.memory.is_negative() && wanted > self.memory.low_pages() {
            self.memory.resize_low(call.machine, wanted);
            self.memory.publish(call.machine);
        }
        Ok(Return::To(start.offset(offset.signed())))
    }

    /// GETSEG replaces the high segment.
    pub(super) fn get_segment(&mut self, call: &mut Call) -> Outcome {
        let request = Request::of(call);
        let replaced = self.fetch(&request, &["EXE", "SHR", "HGH"]).and_then(|(path, image)| {
            self.replace_high_segment(call.machine, &image).map(|()| path.name.name)
        });
        match replaced {
            Ok(name) => self.origin.segment_name = name,
            Err(error) => return refuse(call, &request, error),
        }
        Ok(Return::Skip)
    }

    fn replace_high_segment(
        &mut self,
        machine: &mut Machine,
        image: &Image,
    ) -> Result<(), FileError> {
        let high = || image.segments.iter().filter(|segment| segment.high);
        let first = high().next().ok_or(FileError::NotFound)?.first;
        if high().any(|segment| self.memory.collides(pages_of(segment), Page::Low)) {
            return Err(FileError::Overlap);
        }
        self.memory.release(machine, 0..PAGES, Page::High);
        high().for_each(|segment| self.load_pages(machine, image, pages_of(segment), Page::High));
        let length = machine.read(first.offset(job_data::LENGTH_IN_HIGH_SEGMENT)).left();
        machine.write(job_data::HIGH_END, Word::ZERO.with_left(length));
        self.memory.is_high_protected = true;
        self.memory.publish(machine);
        Ok(())
    }

    /// MERGE. adds the pages of an .EXE file, or a range of them, to those that the job has.
    pub(super) fn merge(&mut self, call: &mut Call) -> Outcome {
        let request = Request::of(call);
        let image = match self.fetch(&request, &["EXE"]) {
            Ok((_, image)) => image,
            Err(error) => return refuse(call, &request, error),
        };
        let wanted = match request.memory {
            range if range.signed() > 0 => range.left().index()..range.right().index() + 1,
            _ => 0..PAGES,
        };
        let low = image.segments.iter().filter(|segment| !segment.high);
        // Every file has a page 0, for its job data, and so has the job.
        let pages: Vec<usize> =
            low.flat_map(pages_of).filter(|page| *page != 0 && wanted.contains(page)).collect();
        if pages.iter().any(|&page| self.memory.page(page) != Page::Absent) {
            return refuse(call, &request, FileError::PageOverlap);
        }
        for page in pages {
            self.load_pages(call.machine, &image, page..page + 1, Page::Low);
        }
        self.memory.publish(call.machine);
        Ok(Return::Skip)
    }

    fn load_pages(
        &mut self,
        machine: &mut Machine,
        image: &Image,
        pages: Range<usize>,
        kind: Page,
    ) {
        let block = words_of(pages.clone());
        block.clear(machine);
        let words = image.words.range(block.first..=block.first.offset(block.length as i32 - 1));
        words.for_each(|(&address, &word)| machine.write(address, word));
        self.memory.claim(pages, kind);
    }

    /// Loads the first of `extensions` that exists, after any that the program has named.
    fn fetch(
        &mut self,
        request: &Request,
        extensions: &[&str],
    ) -> Result<(Path, Image), FileError> {
        let device =
            Device::named(request.device).filter(|device| matches!(device, Device::Disk(_)));
        let mut path = self.resolve(
            device.ok_or(FileError::NoSuchDevice)?,
            request.directory.clone(),
            request.name,
        );
        let named = Some(request.name.extension).filter(|extension| !extension.is_blank());
        let usual = || extensions.iter().map(|extension| Sixbit::new(extension));
        for extension in usual().chain(named) {
            path.name.extension = extension;
            match self.load_program(&path) {
                Err(FileError::NotFound) => {}
                loaded => {
                    self.missing_file.take_if(|missing| missing.name.name == path.name.name);
                    return Ok((path.clone(), self.with_other_half(&path, loaded?)?));
                }
            }
        }
        self.note_missing_file(FileName { extension: Sixbit::new(extensions[0]), ..path.name });
        Err(FileError::NotFound)
    }

    fn load_program(&mut self, path: &Path) -> Result<Program, FileError> {
        let (bytes, _) = self.disk.read(path)?;
        let name = path.name.to_host();
        pdp36_loader::load_binary(&name, &bytes, Overrides::default()).map_err(|error| {
            self.notes.insert(Note::NotAProgram(error.to_string()));
            FileError::NotAProgram
        })
    }

    /// Before .EXE, each segment had a file of its own.
    fn with_other_half(&mut self, path: &Path, mut program: Program) -> Result<Image, FileError> {
        for extension in program.missing_half().map_or(&[][..], |(_, extensions)| extensions) {
            let name = FileName { extension: Sixbit::new(extension), ..path.name };
            if let Ok(half) = self.load_program(&Path { name, ..path.clone() }) {
                program.join(&name.to_host(), half).map_err(|_| FileError::NotAProgram)?;
                break;
            }
        }
        Ok(program.image)
    }
}

/// Far from where programs are put by hand.
const SPARE_MEMORY: Address = Address::new(0o700000);

/// A program made for TOPS-10 describes itself in `.JBSA`. Others may use those words as they like.
fn has_job_data(image: &Image) -> bool {
    let [first_free, start] =
        [Word::left, Word::right].map(|half| half(image.word(job_data::START)));
    let gives_start = start >= job_data::END && image.start == Some(start);
    !image.segments.is_empty() && (first_free >= job_data::END || gives_start)
}

/// A .SAV file starts at 114, so it keeps two of the words below that in other places.
fn restore_saved_words(machine: &mut Machine) {
    use job_data::{DDT, LUUO_HANDLER, SAVED_DDT, SAVED_LUUO_HANDLER};
    for (place, saved) in [(LUUO_HANDLER, SAVED_LUUO_HANDLER), (DDT, SAVED_DDT)] {
        if machine.read(place) == Word::ZERO {
            machine.write(place, machine.read(saved));
        }
    }
}

fn pages_of(segment: &Segment) -> Range<usize> {
    page_of(segment.first)..page_of(segment.last) + 1
}

/// A HALT after the call asks the monitor to report any error, in place of returning it.
fn refuse(call: &mut Call, request: &Request, error: FileError) -> Outcome {
    const HALT: u32 = 0o254200;
    let next = Instruction::from(call.machine.read(call.machine.pc().next()));
    if next.word().left().bits() & !0o37 == HALT {
        return fault(format!("cannot load {}:{}: {error}", request.device, request.name));
    }
    call.fail_with(error)
}
