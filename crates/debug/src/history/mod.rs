//! The record of a run, from which any moment of it can be rebuilt.
//!
//! The machine is deterministic, so its own steps need no record. The run is cut into chapters,
//! each with a snapshot to start from and a journal of what was done to the machine from outside.

mod journal;
mod snapshot;

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use pdp36_core::{Machine, Store};

pub use journal::{Author, Change};
pub use snapshot::Registers;

use journal::Journal;
use snapshot::Snapshot;

/// The memory that history may take. The oldest chapters go to keep it so.
pub const MOST_BYTES: usize = 384 << 20;

/// A live run calls [`History::note_progress`] at every multiple of this many steps.
pub const SLICE_STEPS: u64 = 1 << 12;

/// A chapter starts at every multiple of this many steps. If each rewrote all of memory,
/// [`MOST_BYTES`] would still hold 400 million steps.
const CHAPTER_STEPS: u64 = 1 << 21;

/// A chapter that would be slow to replay ends early: after this long, or this much journal.
const CHAPTER_TIME: Duration = Duration::from_millis(25);
const CHAPTER_JOURNAL_BYTES: usize = 1 << 20;

/// The latest chapters keep their snapshots, since most going back is by a little.
const RECENT_CHAPTERS: usize = 16;

struct Chapter {
    start: u64,
    /// How many characters the program had typed by then.
    typed: usize,
    /// The first chapter always has one.
    snapshot: Option<Snapshot>,
    journal: Journal,
}

impl Chapter {
    fn bytes(&self) -> usize {
        let snapshot = self.snapshot.as_ref().map_or(0, Snapshot::unshared_bytes);
        size_of::<Self>() + snapshot + self.journal.bytes.len()
    }
}

/// The place in the record that the machine has reached.
#[derive(Default)]
struct Cursor {
    chapter: usize,
    /// Of the next entry in the chapter's journal.
    offset: usize,
    /// The step from which that entry's delay counts.
    step: u64,
    typed: usize,
    /// The last step at which the user changed something.
    edited: Option<u64>,
}

pub struct History {
    chapters: VecDeque<Chapter>,
    cursor: Cursor,
    bytes: usize,
    most_bytes: usize,
    chapter_began: Instant,
}

impl History {
    pub fn new(machine: &Machine, most_bytes: usize) -> Self {
        let (chapters, cursor) = Default::default();
        let mut history =
            Self { chapters, cursor, bytes: 0, most_bytes, chapter_began: Instant::now() };
        history.begin_chapter(machine);
        history
    }

    /// The earliest step that can be rebuilt.
    pub fn oldest(&self) -> u64 {
        self.chapters[0].start
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// How many characters the program has typed, as of the cursor.
    pub fn typed(&self) -> usize {
        self.cursor.typed
    }

    pub fn was_edited_at(&self, step: u64) -> bool {
        self.cursor.edited == Some(step)
    }

    /// The last step, up to `step`, that has a snapshot; or else the oldest.
    pub fn checkpoint(&self, step: u64) -> u64 {
        self.chapters[self.checkpoint_chapter(step)].start
    }

    fn checkpoint_chapter(&self, step: u64) -> usize {
        let begun = self.chapters.partition_point(|chapter| chapter.start <= step);
        self.chapters.range(..begun).rposition(|chapter| chapter.snapshot.is_some()).unwrap_or(0)
    }
}

/// Replaying.
impl History {
    /// Puts the machine and the cursor at the [checkpoint](Self::checkpoint) for `step`.
    pub fn restore(&mut self, step: u64, machine: &mut Machine) {
        self.enter_chapter(self.checkpoint_chapter(step));
        self.cursor.edited = None;
        let snapshot = self.chapters[self.cursor.chapter].snapshot.as_ref();
        snapshot.expect("a checkpoint has a snapshot").restore(machine);
    }

    /// Redoes the changes that were made at the machine's present step, and returns the next step
    /// at which this must be called.
    pub fn catch_up(&mut self, machine: &mut Machine, mut on_store: impl FnMut(Store)) -> u64 {
        let now = machine.steps();
        loop {
            let cursor = &mut self.cursor;
            let journal = &self.chapters[cursor.chapter].journal;
            let next_chapter = self.chapters.get(cursor.chapter + 1).map(|next| next.start);
            match (journal.delay(cursor.offset), next_chapter) {
                (Some(delay), _) if cursor.step + delay > now => return cursor.step + delay,
                (Some(_), _) => {
                    let (author, typed) = journal.redo(&mut cursor.offset, machine, &mut on_store);
                    self.pass_entry(now, author, typed);
                }
                (None, Some(start)) if start == now => self.enter_chapter(self.cursor.chapter + 1),
                (None, start) => return start.unwrap_or(u64::MAX),
            }
        }
    }

    fn pass_entry(&mut self, step: u64, author: Author, typed: usize) {
        self.cursor.step = step;
        self.cursor.typed += typed;
        if author == Author::User {
            self.cursor.edited = Some(step);
        }
    }

    fn enter_chapter(&mut self, chapter: usize) {
        let Chapter { start, typed, .. } = self.chapters[chapter];
        self.cursor = Cursor { chapter, offset: 0, step: start, typed, ..self.cursor };
    }
}

/// Recording, for which the cursor must be at the end.
impl History {
    /// Makes the cursor the end.
    pub fn drop_future(&mut self) {
        while self.chapters.len() > self.cursor.chapter + 1 {
            self.bytes -= self.chapters.pop_back().map_or(0, |chapter| chapter.bytes());
        }
        let journal = &mut self.chapters[self.cursor.chapter].journal.bytes;
        self.bytes -= journal.len() - self.cursor.offset;
        journal.truncate(self.cursor.offset);
    }

    pub fn record(&mut self, change: &Change, machine: &Machine) {
        let journal = &mut self.chapters[self.cursor.chapter].journal;
        journal.push(machine.steps() - self.cursor.step, change, machine);
        self.bytes += journal.bytes.len() - self.cursor.offset;
        self.cursor.offset = journal.bytes.len();
        self.pass_entry(machine.steps(), change.author, change.typed);
    }

    /// Begins a chapter if one is due.
    pub fn note_progress(&mut self, machine: &Machine) {
        let step = machine.steps();
        let is_long = step.is_multiple_of(SLICE_STEPS)
            && step != self.chapters[self.cursor.chapter].start
            && (step.is_multiple_of(CHAPTER_STEPS) || self.chapter_began.elapsed() > CHAPTER_TIME);
        if is_long || self.cursor.offset > CHAPTER_JOURNAL_BYTES {
            self.begin_chapter(machine);
        }
    }

    fn begin_chapter(&mut self, machine: &Machine) {
        if let Some(finished) = self.chapters.back_mut() {
            finished.journal.bytes.shrink_to_fit();
        }
        let earlier = self.chapters.iter().rev().find_map(|chapter| chapter.snapshot.as_ref());
        let chapter = Chapter {
            start: machine.steps(),
            typed: self.cursor.typed,
            snapshot: Some(Snapshot::take(machine, earlier)),
            journal: Journal::default(),
        };
        self.bytes += chapter.bytes();
        self.chapters.push_back(chapter);
        while self.bytes > self.most_bytes && self.chapters.len() > 1 {
            self.make_room();
        }
        self.enter_chapter(self.chapters.len() - 1);
        self.chapter_began = Instant::now();
    }

    /// A snapshot that only makes replay quicker goes first, and then the oldest steps.
    fn make_room(&mut self) {
        let old = self.chapters.len().saturating_sub(RECENT_CHAPTERS);
        let extras = self.chapters.range_mut(..old).skip(1);
        let mut extras = extras.filter(|chapter| !chapter.start.is_multiple_of(CHAPTER_STEPS));
        if let Some(snapshot) = extras.find_map(|chapter| chapter.snapshot.take()) {
            self.bytes -= snapshot.unshared_bytes();
            return;
        }
        while let Some(oldest) = self.chapters.pop_front() {
            self.bytes -= oldest.bytes();
            if self.chapters[0].snapshot.is_some() {
                return;
            }
        }
    }
}
