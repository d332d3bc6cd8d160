//! An instance's lengths and points in time, in its own units and calendar.

use super::calendar::{spoken_date, units};
use super::{Calendar, Data, Moment, Ticks, Time};

/// How many jobs show whether the user thinks in days.
const SAMPLE: usize = 32;

impl Data {
    /// "1h 30m" if the instance is in seconds, and otherwise the bare number.
    pub(crate) fn length(&self, ticks: Ticks) -> String {
        if ticks < 0 { "-" } else { "" }.to_owned() + &self.length_of(self.time(ticks))
    }

    /// The same as [`length`](Self::length), for a time that may be finer than a tick.
    pub(crate) fn length_of(&self, time: Time) -> String {
        if self.in_seconds { units(time, self.spoken_day()) } else { time.to_string() }
    }

    /// "Mon 9 Mar 2026 14:00" if there is a calendar, and otherwise the length of time since 0.
    pub(crate) fn moment(&self, ticks: Ticks, moment: Moment) -> String {
        if ticks < 0 { self.length(ticks) } else { self.moment_of(self.time(ticks), moment) }
    }

    /// The same as [`moment`](Self::moment), for a time that may be finer than a tick.
    pub(crate) fn moment_of(&self, time: Time, moment: Moment) -> String {
        let date = self.calendar.as_ref().and_then(|calendar| calendar.date(time, moment));
        date.map_or_else(|| self.length_of(time), |date| spoken_date(date, true))
    }

    /// The seconds in a day, if lengths are told in days: when most jobs take whole or half ones.
    pub(crate) fn spoken_day(&self) -> Option<u128> {
        let day = self.calendar.as_ref().map_or(Time::from(86_400), Calendar::day);
        let (whole, sample) =
            (day.steps(self.decimals), self.durations.iter().take(SAMPLE).filter(|&&ticks| ticks > 0));
        let halves = sample.clone().filter(|&&ticks| (2 * ticks as u128).is_multiple_of(whole)).count();
        let has_long_job = sample.clone().any(|&ticks| ticks as u128 > whole);
        (self.in_seconds && has_long_job && 2 * halves > sample.count()).then(|| day.steps(0))
    }
}
