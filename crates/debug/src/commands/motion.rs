//! The commands that move through the run.

use crate::arguments::{Result, count, nothing};
use crate::calls::{Goal, may_be_in_subroutine};
use crate::sentry::{Hit, Sentry};
use crate::shift::PendingShift;
use crate::timeline::Pause;
use crate::trace::Tracer;
use crate::view::{self, Page, plural, stop};
use crate::{Debugger, Response};

/// How a move ended.
struct Arrival {
    hits: Vec<Hit>,
    is_interrupted: bool,
}

impl Arrival {
    const PLAIN: Self = Self { hits: Vec::new(), is_interrupted: false };

    fn is_plain(&self) -> bool {
        self.hits.is_empty() && !self.is_interrupted
    }
}

pub fn step(debugger: &mut Debugger, operands: &str) -> Result<Response> {
    let steps = count(operands, 1)?;
    Ok(debugger.go(|debugger| debugger.advance(steps, None)))
}

pub fn next(debugger: &mut Debugger, operands: &str) -> Result<Response> {
    let times = count(operands, 1)?;
    Ok(debugger.go(|debugger| debugger.advance(u64::MAX, Some(Goal::instructions(times)))))
}

pub fn finish(debugger: &mut Debugger, operands: &str) -> Result<Response> {
    nothing(operands)?;
    if !may_be_in_subroutine(debugger.machine()) {
        return Err("the program is not in a subroutine".into());
    }
    Ok(debugger.go(|debugger| debugger.advance(u64::MAX, Some(Goal::caller()))))
}

pub fn resume(debugger: &mut Debugger, operands: &str) -> Result<Response> {
    nothing(operands)?;
    Ok(debugger.go(|debugger| debugger.advance(u64::MAX, None)))
}

pub fn back(debugger: &mut Debugger, operands: &str) -> Result<Response> {
    let steps = count(operands, 1)?;
    let (timeline, oldest) = (&debugger.timeline, debugger.timeline.history().oldest());
    let (step, headline) = match timeline.now().checked_sub(steps).filter(|&step| step >= oldest) {
        Some(step) => (step, format!("Back at step {step} of {}.", timeline.frontier())),
        None => (oldest, stop::start_of_history(oldest)),
    };
    Ok(debugger.stop_page_at(step, Page::headed(&headline)).into())
}

pub fn reverse(debugger: &mut Debugger, operands: &str) -> Result<Response> {
    nothing(operands)?;
    let arrival = debugger.retreat();
    let page = match arrival.is_plain() {
        true => Page::headed(&stop::start_of_history(debugger.timeline.now())),
        false => debugger.headlines(&arrival),
    };
    Ok(debugger.stop_page(page).into())
}

impl Debugger {
    /// Makes a move forward, if the program can go on, and reports it.
    fn go(&mut self, make_move: impl FnOnce(&mut Self) -> Arrival) -> Response {
        if let Some(end) = self.timeline.end() {
            let mut page = Page::headed(&stop::ending(&end, self.machine(), &self.image.symbols));
            page.paragraph(stop::way_on(&end));
            return page.into();
        }
        let arrival = make_move(self);
        let page = self.headlines(&arrival);
        self.stop_page(page).into()
    }

    fn advance(&mut self, steps: u64, goal: Option<Goal>) -> Arrival {
        let mut sentry = Sentry::new(&self.points, Some(self.timeline.now()));
        if let Some(goal) = goal {
            sentry.aim_for(goal);
        }
        let pause = match &mut self.trace {
            Some(out) => {
                let mut tracer = Tracer { sentry: &mut sentry, symbols: &self.image.symbols, out };
                self.timeline.forward(steps, &mut tracer)
            }
            None => self.timeline.forward(steps, &mut sentry),
        };
        let hits = sentry.take_hits(self.timeline.machine(), self.timeline.end().is_none());
        Arrival { hits, is_interrupted: pause == Pause::Interrupted }
    }

    /// Goes back to the last place where a point would have stopped the run, or else to the start.
    /// The machine only runs forward, so this replays ever earlier stretches until one has a hit.
    fn retreat(&mut self) -> Arrival {
        let oldest = self.timeline.history().oldest();
        let mut end = Some(self.timeline.now()).filter(|&now| now > oldest).map(|now| now - 1);
        while let Some(last) = end.filter(|_| !self.points.is_empty()) {
            let first = self.timeline.history().checkpoint(last.saturating_sub(1));
            if let Some((step, arrival)) = self.last_stop_between(first, last) {
                self.timeline.seek(step);
                return arrival;
            }
            end = (first > oldest).then_some(first);
        }
        self.timeline.seek(oldest);
        Arrival::PLAIN
    }

    fn last_stop_between(&mut self, first: u64, last: u64) -> Option<(u64, Arrival)> {
        let (timeline, mut found) = (&mut self.timeline, None);
        let mut sentry = Sentry::new(&self.points, None);
        timeline.seek(first);
        loop {
            let pause = timeline.forward(last - timeline.now(), &mut sentry);
            let hits = sentry.take_hits(timeline.machine(), true);
            if !hits.is_empty() {
                found = Some((timeline.now(), Arrival { hits, is_interrupted: false }));
            }
            match pause {
                Pause::Caught => {}
                Pause::Arrived => return found,
                Pause::Interrupted => {
                    return Some((last, Arrival { is_interrupted: true, ..Arrival::PLAIN }));
                }
            }
        }
    }

    fn headlines(&self, arrival: &Arrival) -> Page {
        let (mut page, symbols) = (Page::default(), &self.image.symbols);
        let when = format!("after {}", plural(self.timeline.now(), "step"));
        if arrival.is_interrupted {
            page.headline(&format!("Interrupted {when}."));
        }
        for hit in &arrival.hits {
            page.headline(&format!("{}, {when}.", self.points[hit.point].describe(symbols)));
            if let Some(store) = hit.store {
                page.row("stored", stop::store(store, symbols));
            }
        }
        page
    }

    /// Adds to `page` what the last instruction did, and what comes next.
    pub(crate) fn stop_page(&mut self, page: Page) -> Page {
        self.stop_page_at(self.timeline.now(), page)
    }

    /// The same for a recorded step, which becomes the present. One replay serves for both.
    fn stop_page_at(&mut self, now: u64, mut page: Page) -> Page {
        let (previous, end) = (self.timeline.seek_with_previous(now), self.timeline.end());
        let (machine, image) = (self.timeline.machine(), &self.image);
        if let Some(end) = &end {
            page.headline(&stop::ending(end, machine, &image.symbols));
        }
        let next_shift = PendingShift::of(machine).filter(|_| end.is_none());
        if let Some(previous) = &previous {
            stop::ran(&mut page, previous, machine, image);
            if self.timeline.history().was_edited_at(now) {
                page.row("", "(with what you changed here)");
            }
            // A run that ends just past a shift had no chance to draw it beforehand.
            let is_new = next_shift.is_none() && self.shift_drawn != Some(previous.steps());
            if let Some(shift) = PendingShift::of(previous).filter(|_| is_new) {
                view::shift::draw(&mut page, shift);
                page.blank();
                self.shift_drawn = Some(previous.steps());
            }
        }
        match end {
            Some(end) if end.has_run_instruction() => stop::source(&mut page, machine, image),
            _ => stop::next(&mut page, machine, image),
        }
        if let Some(shift) = next_shift {
            view::shift::draw(&mut page, shift);
            self.shift_drawn = Some(now);
        }
        page
    }
}
