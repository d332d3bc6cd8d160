//! Working time and dates. Time 0 is the calendar's start, and the clock runs only while the shop is open.
//!
//! Dates are local and have no zone, so every day has 24 hours. A conversion costs a binary search among the days
//! off, whatever the span.

mod hours;
mod nanos;
mod range;
#[cfg(test)]
mod tests;
mod when;
mod words;

use jiff::civil::{Date, DateTime};

use self::hours::Hours;
use self::nanos::{DAY, EPOCH, Nanos, civil, merged, seconds, wall};
pub(crate) use self::when::{DateFlaw, DayOrder, When};
pub(crate) use self::words::{spoken_date, units};
use super::{Moment, Time};
use crate::Error;
use crate::text::quote;

/// What a date stands for, which settles the cases that are open to doubt.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    /// A release, or the present. One before the start is time 0.
    Earliest,
    /// A deadline. A date alone means the end of that day.
    Latest,
    /// A start. The shop must be open, and a date alone means its first working moment.
    Exact,
}

/// Days off in a row.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Closure {
    from: Nanos,
    to: Nanos,
    /// The working time from the epoch to here.
    worked: Nanos,
    /// The usual hours that this closure and all earlier ones take away.
    lost: Nanos,
}

/// The date of time 0, the working hours, and the days off.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Calendar {
    start: DateTime,
    hours: Hours,
    /// In order, and apart from each other.
    closures: Vec<Closure>,
    /// The working time from the epoch to the start.
    origin: Nanos,
    /// How to read a date such as 03/04/2026, if the user has said.
    order: Option<DayOrder>,
}

/// Every hour counts.
impl Default for Calendar {
    fn default() -> Self {
        Self { start: EPOCH, hours: Hours::always(), closures: Vec::new(), origin: 0, order: None }
    }
}

impl Calendar {
    #[cfg(test)]
    pub(crate) fn new(start: &str, hours: Option<&str>, closed: &[String]) -> Result<Self, Error> {
        Self::in_order(start, hours, closed, None)
    }

    /// Reads the three settings. Each entry of `closed` lists dates and ranges of dates.
    pub(crate) fn in_order(
        start: &str,
        hours: Option<&str>,
        closed: &[String],
        stated: Option<DayOrder>,
    ) -> Result<Self, Error> {
        let ranges: Vec<[&str; 2]> = closed.iter().flat_map(|list| when::ranges(list)).collect();
        let order = stated.or_else(|| DayOrder::of_column(ranges.iter().flatten().chain([&start])));
        let flawed = |what: &str, text: &str, flaw: DateFlaw| {
            Error::input(format!("{what} {} {}", quote(text), flaw.explained()))
        };
        let start = match When::parse(start, order).map_err(|flaw| flawed("the start", start, flaw))? {
            When::Day(day) => day.into(),
            When::At(at) => at,
            When::TimeOfDay(_) => return Err(flawed("the start", start, DateFlaw::NoDay)),
        };
        let day = |text: &str| match When::parse(text, order).map_err(|flaw| flawed("the day off", text, flaw))? {
            When::Day(day) => Ok(wall(day.into())),
            When::At(at) if wall(at) % DAY == 0 => Ok(wall(at)),
            _ => Err(Error::input(format!("the day off {} has a time of day. Give whole days.", quote(text)))),
        };
        let mut spans = Vec::new();
        for [first, last] in ranges {
            let span = (day(first)?, day(last)? + DAY);
            if span.0 >= span.1 {
                return Err(Error::input(format!(
                    "the days off from {} to {} run backwards.",
                    quote(first),
                    quote(last)
                )));
            }
            spans.push(span);
        }
        let hours = hours.map_or_else(|| Ok(Hours::always()), Hours::parse)?;
        let mut calendar = Self { start, closures: closures(&hours, spans), hours, origin: 0, order: stated };
        calendar.origin = calendar.worked(wall(start));
        Ok(calendar)
    }

    /// The seconds in `1d`.
    pub(crate) fn day(&self) -> Time {
        seconds(self.hours.day()).unwrap_or_default()
    }

    /// The seconds in `1w`.
    pub(crate) fn week(&self) -> Time {
        seconds(self.hours.week()).unwrap_or_default()
    }

    pub(crate) fn has_hours(&self) -> bool {
        self.hours_text().is_some()
    }

    /// What was assumed, for the user to see.
    pub(crate) fn note(&self) -> Option<String> {
        let [day, week] = [self.day(), self.week()].map(|time| units(time, None));
        let uneven = self
            .hours
            .is_uneven()
            .then(|| format!("The working days differ in length: 1d is {day}, and 1w is {week}."));
        let sentences: Vec<String> = self.hours.note().into_iter().chain(uneven).chain(self.cut_shift()).collect();
        (!sentences.is_empty()).then(|| sentences.join(" "))
    }

    /// Says so if days off begin or end in the middle of a night shift.
    fn cut_shift(&self) -> Option<String> {
        let cuts = |closure: &&Closure| [closure.from, closure.to].into_iter().any(|at| self.hours.runs_through(at));
        let closure = self.closures.iter().filter(|closure| closure.worked > self.origin).find(cuts);
        let rule = "Days off run from midnight to midnight, and so cut a night shift";
        let at = |worked, moment| civil(self.wall_at(worked, moment)).map(|date| spoken_date(date, true));
        match closure {
            Some(&Closure { worked, .. }) => Some(format!(
                "{rule}: work stops on {}, and goes on from {}.",
                at(worked, Moment::End)?,
                at(worked, Moment::Start)?
            )),
            None => {
                let first = self.wall_at(self.origin, Moment::Start);
                let is_cut = self.hours.runs_through(first) && self.closures.iter().any(|closure| closure.to == first);
                Some(format!("{rule}: work begins on {}.", at(self.origin, Moment::Start)?)).filter(|_| is_cut)
            }
        }
    }

    pub(crate) fn start(&self) -> DateTime {
        self.start
    }

    pub(crate) fn start_text(&self) -> String {
        self.start.to_string()
    }

    pub(crate) fn hours_text(&self) -> Option<&str> {
        self.hours.text()
    }

    /// Each date, or range such as `2026-12-24..2026-12-26`.
    pub(crate) fn closed_texts(&self) -> Vec<String> {
        let text = |closure: &Closure| {
            let [first, last] = [closure.from, closure.to - DAY].map(|at| civil(at).map_or(Date::MAX, DateTime::date));
            if first == last { first.to_string() } else { format!("{first}..{last}") }
        };
        self.closures.iter().map(text).collect()
    }

    /// The working time of a date or a time of day in `text`.
    pub(crate) fn read(&self, text: &str, order: Option<DayOrder>, role: Role) -> Result<Time, DateFlaw> {
        self.time_of(When::parse(text, self.order.or(order))?, role)
    }

    /// The working seconds from one point to another, unless that is earlier. A date alone is all of that day, and a
    /// time of day is the next such one.
    pub(crate) fn between(&self, from: When, to: When) -> Option<Time> {
        let on_day = |at: Nanos, clock: i64| at - at % DAY + Nanos::from(clock);
        let from = match from {
            When::Day(day) => wall(day.into()),
            When::At(at) => wall(at),
            When::TimeOfDay(clock) => on_day(self.wall_at(self.origin, Moment::Start), clock),
        };
        let to = match to {
            When::Day(day) => Some(wall(day.into()) + DAY).filter(|&end| end > from)?,
            When::At(at) => Some(wall(at)).filter(|&end| end >= from)?,
            When::TimeOfDay(clock) => on_day(from, clock) + if on_day(from, clock) < from { DAY } else { 0 },
        };
        seconds(self.worked(to) - self.worked(from))
    }

    /// The working seconds from the start to `when`.
    ///
    /// A time of day is on the first working day. One that is 12 hours or more before the work begins is on the day
    /// after, so that a night shift from 22:00 can be due at 06:00.
    pub(crate) fn time_of(&self, when: When, role: Role) -> Result<Time, DateFlaw> {
        let (from, to) = self.span(when);
        let start = wall(self.start);
        if role != Role::Earliest && (to < start || (to == start && from < to)) {
            return Err(DateFlaw::BeforeStart);
        }
        // Opening and closing times both count as open.
        let margin = Nanos::from(from == to);
        if role == Role::Exact && self.worked(from - margin) == self.worked(to + margin) {
            return Err(DateFlaw::Closed);
        }
        let worked = self.worked(if role == Role::Latest { to } else { from });
        seconds((worked - self.origin).max(0)).ok_or(DateFlaw::NoSuchDate)
    }

    /// Whether `text` is the very moment at which the shop closes, after some work.
    pub(crate) fn closes_at(&self, text: &str, order: Option<DayOrder>) -> bool {
        When::parse(text, self.order.or(order)).map(|when| self.span(when)).is_ok_and(|(from, to)| {
            let worked = self.worked(from);
            from == to && worked > self.origin && self.worked(from - 1) < worked && self.worked(from + 1) == worked
        })
    }

    /// The first and the last moment of `when`.
    fn span(&self, when: When) -> (Nanos, Nanos) {
        match when {
            When::Day(day) => (wall(day.into()), wall(day.into()) + DAY),
            When::At(at) => (wall(at), wall(at)),
            When::TimeOfDay(since_midnight) => {
                let first = self.wall_at(self.origin, Moment::Start);
                let at = first - first % DAY + Nanos::from(since_midnight);
                let at = if first - at >= DAY / 2 { at + DAY } else { at };
                (at, at)
            }
        }
    }

    /// The date of a working time, unless it is past the year 9999. Where the shop closes at that time, an end is
    /// before the break and a start is after it.
    pub(crate) fn date(&self, time: Time, moment: Moment) -> Option<DateTime> {
        let nanos = time.steps(9) as Nanos;
        civil(self.wall_at(self.origin + nanos, if nanos == 0 { Moment::Start } else { moment }))
    }

    /// The stretches in which the shop is open, from time 0 on: the working time at which each begins, and its dates.
    pub(crate) fn stretches(&self) -> impl Iterator<Item = (Time, DateTime, DateTime)> {
        let mut worked = self.origin;
        std::iter::from_fn(move || {
            let (begins, from) = (seconds(worked - self.origin)?, self.wall_at(worked, Moment::Start));
            let closure = self.closures.get(self.closures.partition_point(|closure| closure.from <= from));
            let to = self.hours.closes(from).min(closure.map_or(wall(DateTime::MAX), |closure| closure.from));
            worked += to - from;
            Some((begins, civil(from).filter(|_| from < to)?, civil(to)?))
        })
    }

    /// The working time from the epoch to `wall`.
    fn worked(&self, wall: Nanos) -> Nanos {
        match self.closures[..self.closures.partition_point(|closure| closure.from <= wall)].last() {
            Some(closure) if wall < closure.to => closure.worked,
            last => self.hours.worked(wall) - last.map_or(0, |closure| closure.lost),
        }
    }

    /// The inverse of [`worked`](Self::worked): the last such moment for a start, and the first for an end.
    fn wall_at(&self, worked: Nanos, moment: Moment) -> Nanos {
        if moment == Moment::End {
            return self.wall_at(worked - 1, Moment::Start) + 1;
        }
        let passed = &self.closures[..self.closures.partition_point(|closure| closure.worked <= worked)];
        self.hours.wall_at(worked + passed.last().map_or(0, |closure| closure.lost))
    }
}

fn closures(hours: &Hours, spans: Vec<(Nanos, Nanos)>) -> Vec<Closure> {
    let mut lost = 0;
    let closure = |(from, to)| {
        let worked = hours.worked(from) - lost;
        lost = hours.worked(to) - worked;
        Closure { from, to, worked, lost }
    };
    merged(spans).into_iter().map(closure).collect()
}
