//! The time, in the forms that TOPS-10 gives it.

use std::str::FromStr;
use std::time::{Duration, SystemTime};

use chrono::{DateTime, Datelike, Local, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike};
use pdp36_core::Word;

use crate::words::xwd;

pub const TICKS_PER_SECOND: u64 = 60;
const MILLISECONDS_PER_DAY: u64 = 86_400_000;

/// The years that a 15-bit date can hold whole.
const YEARS: std::ops::RangeInclusive<i32> = 1964..=2051;

/// A local date and time. It parses from `1985-03-01`, `1985-03-01T14:30` or
/// `1985-03-01 14:30:15`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment(pub(crate) NaiveDateTime);

/// Why a text is no [`Moment`].
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum MomentError {
    /// It has the wrong form, or names no real day or time.
    #[error("write a real date and time as 1985-03-01T14:30:00; the time may be left out")]
    Malformed,
    /// TOPS-10 cannot tell that date.
    #[error("TOPS-10's dates run from {} to {}", YEARS.start(), YEARS.end())]
    OutOfRange,
}

impl FromStr for Moment {
    type Err = MomentError;

    fn from_str(text: &str) -> Result<Self, MomentError> {
        let text = text.trim().trim_end_matches('Z');
        let (date, time) = text.split_once(['T', 't', ' ']).unwrap_or((text, "00:00"));
        let date: NaiveDate = date.parse().map_err(|_| MomentError::Malformed)?;
        let time: NaiveTime = time.parse().map_err(|_| MomentError::Malformed)?;
        let moment = Self(date.and_time(time));
        YEARS.contains(&date.year()).then_some(moment).ok_or(MomentError::OutOfRange)
    }
}

impl Moment {
    fn local(time: SystemTime) -> Self {
        let since_1970 = time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
        let since_1970 = i64::try_from(since_1970.as_millis()).ok();
        let utc = since_1970.and_then(DateTime::from_timestamp_millis).unwrap_or_default();
        Self(utc.with_timezone(&Local).naive_local())
    }

    pub(crate) fn after(self, length: Duration) -> Self {
        let length = TimeDelta::from_std(length).unwrap_or_default();
        Self(self.0.checked_add_signed(length).unwrap_or(self.0))
    }

    /// Zero if `later` is not.
    pub(crate) fn until(self, later: Self) -> Duration {
        (later.0 - self.0).to_std().unwrap_or_default()
    }

    /// Days since 1964 began, in a calendar where every month has 31.
    pub(crate) fn date(self) -> u64 {
        let years = self.0.year().clamp(*YEARS.start(), *YEARS.end()) - YEARS.start();
        u64::from((years as u32 * 12 + self.0.month0()) * 31 + self.0.day0())
    }

    /// Since midnight.
    pub(crate) fn milliseconds(self) -> u64 {
        u64::from(self.0.num_seconds_from_midnight() * 1000 + self.0.nanosecond() / 1_000_000)
    }

    /// Since midnight.
    pub(crate) fn ticks(self) -> u64 {
        self.milliseconds() * TICKS_PER_SECOND / 1000
    }

    /// `days since 17 November 1858,,fraction of a day`.
    pub(crate) fn universal(self) -> Word {
        const DAY_ZERO: NaiveDate = NaiveDate::from_ymd_opt(1858, 11, 17).expect("a real day");
        let fraction = (self.milliseconds() << 18) / MILLISECONDS_PER_DAY;
        xwd((self.0.date() - DAY_ZERO).num_days() as u32, fraction as u32)
    }
}

/// The host's clock, or one that starts at a fixed moment and that only the program moves on.
pub(crate) struct Clock {
    fixed: Option<Moment>,
    slept: Duration,
}

impl Clock {
    pub fn new(fixed: Option<Moment>) -> Self {
        Self { fixed, slept: Duration::ZERO }
    }

    pub fn is_fixed(&self) -> bool {
        self.fixed.is_some()
    }

    /// An instruction is charged a microsecond, about what the machines of the day took.
    pub fn run_time(steps: u64) -> Duration {
        Duration::from_micros(steps)
    }

    pub fn note_sleep(&mut self, length: Duration) {
        self.slept = self.slept.saturating_add(length);
    }

    pub fn uptime(&self, steps: u64) -> Duration {
        Self::run_time(steps).saturating_add(self.slept)
    }

    pub fn now(&self, steps: u64) -> Moment {
        self.fixed.map_or_else(
            || Moment::local(SystemTime::now()),
            |start| start.after(self.uptime(steps)),
        )
    }

    /// The date of a file. Under a fixed clock it is fixed too, since programs print it.
    pub fn date_of(&self, modified: SystemTime) -> Moment {
        self.fixed.unwrap_or_else(|| Moment::local(modified))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_moment_has_each_of_the_monitors_forms() {
        let moment: Moment = "1970-01-02 06:00".parse().unwrap();
        assert_eq!(moment.date(), 6 * 12 * 31 + 1);
        assert_eq!(moment.ticks(), 6 * 3600 * 60);
        // The modified Julian day of 1 January 1970 is 40587.
        assert_eq!(moment.universal(), xwd(40588, 0o200000));
    }

    #[test]
    fn impossible_moments_are_refused() {
        assert!(matches!("1985-02-30".parse::<Moment>(), Err(MomentError::Malformed)));
        assert!(matches!("1963-12-31".parse::<Moment>(), Err(MomentError::OutOfRange)));
    }
}
