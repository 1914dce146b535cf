//! Throwing away what was typed ahead.
//!
//! All of a script is typed ahead, so it is treated as a patient typist would be: someone who has
//! finished the current command, and will type the next when the program waits for it.

use super::ascii::{CR, ESCAPE};
use super::{Terminal, Unit};

/// A program that polls this often is waiting, and not just glancing at the keyboard.
const GLANCES: u32 = 1000;

impl Terminal {
    pub fn clear_input(&mut self) {
        if self.is_live() {
            self.waiting.clear();
            self.line.clear();
            self.ready.clear();
            return;
        }
        self.polls_to_sit_out.get_or_insert(GLANCES);
        if !std::mem::take(&mut self.mid_line) {
            return;
        }
        let is_finished = !self.ready.is_empty() && self.last_unit == Unit::Line;
        self.finish_line();
        // To a program that reads single keys, an Escape begins another command.
        if !is_finished && self.ready.back() == Some(&ESCAPE) {
            self.ready.iter().rev().for_each(|&key| self.waiting.push_front(key));
        } else if self.ready.is_empty()
            && let Some(end) = self.waiting.iter().position(|&key| key == CR || key == ESCAPE)
            && self.waiting[end] == CR
        {
            self.waiting.drain(..=end);
        }
        self.ready.clear();
    }

    /// Whether a poll is to find nothing, whatever a script still holds.
    pub fn sits_out_poll(&mut self) -> bool {
        let Some(left @ 1..) = &mut self.polls_to_sit_out else { return false };
        *left -= 1;
        self.ready.is_empty()
    }

    /// The program has what it waited for, so its next polls will be glances.
    pub fn note_read(&mut self, unit: Unit) {
        self.last_unit = unit;
        self.polls_to_sit_out = self.polls_to_sit_out.and(Some(GLANCES));
    }

    /// A program that sleeps has nothing better to do than to be typed at.
    pub fn note_sleep(&mut self) {
        self.polls_to_sit_out = self.polls_to_sit_out.and(Some(0));
    }
}
