//! The argument block of LOOKUP, ENTER and RENAME, in its short and extended forms.
//!
//! ```text
//! short                                   extended
//! 0  name                                 0  count of the words that follow
//! 1  extension,,dates or error code       1  directory
//! 2  protection, mode, time and date      2  name
//! 3  directory; the length comes back     3  extension,,dates or error code
//!                                         4  protection, mode, time and date
//!                                         5  length ...
//! ```

use pdp36_core::{Address, Half, Machine, Word};

use crate::clock::Moment;
use crate::disk::{BLOCK_WORDS, Directory, File, FileError, FileName, Form, Ppn, STRUCTURE};
use crate::sixbit::Sixbit;
use crate::words::{Block, bit, has, xwd};

/// `<057>`: the owner may do anything, the project may read, and others nothing.
pub const PROTECTION: Word = Word::new(0o057 << 27);

/// The length of a path block: two words of its own, the directory, and a zero.
pub const PATH_WORDS: usize = 2 + 1 + Directory::DEEPEST + 1;

// The further words of the extended form.
const LENGTH: usize = 0o5;
const ESTIMATED_BLOCKS: usize = 0o10;
const ALLOCATED_BLOCKS: usize = 0o11;
const UNIT: usize = 0o16;
const STATUS: usize = 0o17;
const AUTHOR: usize = 0o26;
const CREATED: usize = 0o35;
const LONGEST: usize = 0o50;

#[derive(Clone, Copy)]
pub struct FileBlock {
    /// The name, the extension and the word after them, which both forms have.
    common: Block,
    directory: Address,
    extended: Option<Block>,
}

impl FileBlock {
    pub fn at(machine: &Machine, first: Address) -> Self {
        const FLAGS: u32 = 0o700000;
        let count = (machine.read(first).bits() & !u64::from(FLAGS)) as usize;
        if machine.read(first).left() != Half::ZERO || count < 3 {
            return Self {
                common: Block::new(first, 3),
                directory: first.offset(3),
                extended: None,
            };
        }
        let block = Block::new(first, LONGEST.min(count + 1));
        Self { common: block.from(2), directory: first.next(), extended: Some(block) }
    }

    pub fn name(self, machine: &Machine) -> FileName {
        let extension = Sixbit::in_left_half(self.common.get(machine, 1));
        FileName { name: Sixbit(self.common.get(machine, 0)), extension }
    }

    /// The directory, if the block names one.
    pub fn directory(self, machine: &Machine) -> Option<Directory> {
        directory_from(machine, machine.read(self.directory))
    }

    pub fn directory_word(self, machine: &Machine) -> Word {
        machine.read(self.directory)
    }

    pub fn set_directory_word(self, machine: &mut Machine, word: Word) {
        machine.write(self.directory, word);
    }

    pub fn forbids_superseding(self, machine: &Machine) -> bool {
        self.extended.is_some_and(|block| has(block.get(machine, 0), bit(18)))
    }

    pub fn set_error(self, machine: &mut Machine, error: FileError) {
        let extension = self.common.get(machine, 1);
        self.common.set(machine, 1, extension.with_right(Half::new(error as u32)));
    }

    /// What a device without files says of one.
    pub fn describe_nothing(self, machine: &mut Machine) {
        self.extended.inspect(|block| block.set(machine, LENGTH, Word::ZERO));
    }

    /// Fills in the file's dates and directory, and in the extended form all else.
    pub fn describe(self, machine: &mut Machine, file: &File, created: Moment) {
        const BINARY_MODE: u64 = 0o14;
        const IS_DIRECTORY: u32 = 0o400000;
        let (date, minutes) = (created.date(), created.milliseconds() / 60_000);
        let mode = if file.contents.form == Form::Text { 0 } else { BINARY_MODE };
        let dates = Half::new((date >> 12 << 15 | date) as u32);
        self.common.set(machine, 1, file.path.name.extension.0.with_right(dates));
        self.common.set(
            machine,
            2,
            PROTECTION | Word::new(mode << 23 | minutes << 12 | date & 0o7777),
        );

        let pointer = machine.read(self.directory);
        if is_path_pointer(pointer) {
            Block::new(pointer.right(), PATH_WORDS)
                .from(2)
                .fill_path(machine, &file.path.directory);
        } else {
            machine.write(self.directory, file.path.directory.ppn.0);
        }
        let Some(block) = self.extended else { return };
        let length = file.contents.words.len();
        let blocks = Word::new(length.div_ceil(BLOCK_WORDS) as u64);
        let is_directory = matches!(file.path.name.extension, FileName::UFD | FileName::SFD);
        block.from(LENGTH).fill(machine, [Word::new(length as u64)]);
        block.set(machine, ESTIMATED_BLOCKS, blocks);
        block.set(machine, ALLOCATED_BLOCKS, blocks);
        block.set(machine, UNIT, STRUCTURE.0);
        block.set(machine, STATUS, xwd(0, if is_directory { IS_DIRECTORY } else { 0 }));
        block.set(machine, AUTHOR, Ppn::USER.0);
        block.set(machine, CREATED, created.universal());
    }

    /// A short LOOKUP gives minus the length in words, or for a long file the length in blocks.
    pub fn set_short_length(self, machine: &mut Machine, words: usize) {
        let length = match words {
            0..=0o400000 => (words as u32).wrapping_neg(),
            _ => words.div_ceil(BLOCK_WORDS) as u32,
        };
        if self.extended.is_none() {
            machine.write(self.directory, xwd(length, 0));
        }
    }
}

impl Block {
    /// The directory that starts here: an owner, then subdirectories up to a zero.
    pub fn path(self, machine: &Machine) -> Directory {
        let names = self.from(1).words(machine).take(Directory::DEEPEST).map(Sixbit);
        let ppn =
            Some(self.get(machine, 0)).filter(|&ppn| ppn != Word::ZERO).map_or(Ppn::USER, Ppn);
        Directory { ppn, subdirectories: names.take_while(|name| !name.is_blank()).collect() }
    }

    /// Stores `directory` and the zero that ends it, and no more: the block may be no longer.
    pub fn fill_path(self, machine: &mut Machine, directory: &Directory) {
        let length = self.length.min(directory.words().count() + 1);
        Block::new(self.first, length).fill(machine, directory.words());
    }
}

fn is_path_pointer(word: Word) -> bool {
    word.left() == Half::ZERO && word != Word::ZERO
}

/// A directory word is zero for the default, an owner, or the address of a path block.
pub fn directory_from(machine: &Machine, word: Word) -> Option<Directory> {
    if is_path_pointer(word) {
        let path = Block::new(word.right(), PATH_WORDS).from(2);
        let is_given = path.get(machine, 0) != Word::ZERO || path.get(machine, 1) != Word::ZERO;
        return is_given.then(|| path.path(machine));
    }
    // No project is negative, but that is how a short LOOKUP leaves the word for its next use.
    (word.signed() > 0).then(|| Directory::top(Ppn(word)))
}
