//! Lengths and points in time, in words for people.

use jiff::civil::DateTime;

use super::Calendar;
use crate::model::{Data, Moment, Ticks, Time};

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

/// Seconds as "1h 30m", or as "2d 4h" given the seconds in a `day`.
pub(super) fn units(time: Time, day: Option<u128>) -> String {
    let second = 10u128.pow(time.decimals().into());
    let (mut left, mut parts) = (time.steps(time.decimals()), Vec::new());
    for (size, letter) in day.map(|day| (day, 'd')).into_iter().chain([(3600, 'h'), (60, 'm')]) {
        if left >= size * second {
            parts.push(format!("{}{letter}", left / (size * second)));
            left %= size * second;
        }
    }
    if left > 0 || parts.is_empty() {
        parts.push(format!("{}s", Time::new(left, time.decimals().into()).unwrap_or_default()));
    }
    parts.join(" ")
}

/// "Mon 9 Mar 2026 14:00".
pub(crate) fn spoken_date(date: DateTime, with_year: bool) -> String {
    let is_on_the_minute = date.second() == 0 && date.subsec_nanosecond() == 0;
    let day = date.strftime(if with_year { "%a %-d %b %Y" } else { "%a %-d %b" });
    format!("{day} {}", date.strftime(if is_on_the_minute { "%H:%M" } else { "%H:%M:%S%.f" }))
}
