//! Durations, releases, deadlines, fixed starts and lags, and the one scale that they all end up on.

use std::collections::BTreeMap;

use super::Draft;
use super::links::Lagged;
use super::stated::{Dated, Length};
use crate::Time;
use crate::model::duration::{Amount, Flaw};
use crate::model::{DateFlaw, DayOrder, MAX_HORIZON, Precedence, Role, Ticks, When};
use crate::sorting::Sorting;
use crate::text::quote;

fn noun(role: Role) -> &'static str {
    match role {
        Role::Earliest => "release",
        Role::Latest => "deadline",
        Role::Exact => "fixed start",
    }
}

/// All times, in steps of 10^-`decimals`.
#[derive(Default)]
pub(super) struct Scaled {
    pub decimals: u8,
    pub durations: Vec<Ticks>,
    pub releases: Vec<Ticks>,
    pub deadlines: BTreeMap<u32, Ticks>,
    pub fixed: BTreeMap<u32, Ticks>,
    pub links: Vec<Precedence>,
}

impl Draft {
    /// Sets the duration that was read from `text`, or reports its flaw.
    #[inline]
    pub(crate) fn set_duration(&mut self, job: u32, text: &str, amount: Result<Amount, Flaw>) {
        self.lengths[job as usize] = self.accept(job, "duration", text, amount).map_or(Length::Invalid, Length::Given);
    }

    pub(crate) fn set_release(&mut self, job: u32, text: &str, amount: Result<Amount, Flaw>) {
        self.set_moment(job, Role::Earliest, text, amount);
    }

    pub(crate) fn set_deadline(&mut self, job: u32, text: &str, amount: Result<Amount, Flaw>) {
        self.set_moment(job, Role::Latest, text, amount);
    }

    pub(crate) fn set_fixed(&mut self, job: u32, text: &str, amount: Result<Amount, Flaw>) {
        self.set_moment(job, Role::Exact, text, amount);
    }

    /// `text` is read as a date or a time of day if it is one. Otherwise `amount` is what it says.
    fn set_moment(&mut self, job: u32, role: Role, text: &str, amount: Result<Amount, Flaw>) {
        let is_shaped = || When::parse(text, None) != Err(DateFlaw::NotADate);
        match amount {
            _ if self.has_calendar() && is_shaped() => self.dated.push(Dated { job, role, text: text.into() }),
            Err(flaw) if flaw != Flaw::Negative && is_shaped() => {
                let why = match flaw {
                    Flaw::HoursOrMinutes => format!("{} For a time of day, give --start.", flaw.explained()),
                    _ => DateFlaw::NoStart.explained().to_owned(),
                };
                self.fault(job, format!("has the {} {}, which {why}", noun(role), quote(text)));
            }
            Err(Flaw::NotATime) if self.has_calendar() => {
                let why = "is neither a date nor a time. Write one such as 2026-03-09, 2026-03-09 14:00 or 90m.";
                self.fault(job, format!("has the {} {}, which {why}", noun(role), quote(text)));
            }
            _ => {
                let time = self.accept(job, noun(role), text, amount);
                self.moments.extend(time.map(|time| (job, role, time)));
            }
        }
    }

    #[inline]
    fn accept(&mut self, job: u32, field: &str, text: &str, amount: Result<Amount, Flaw>) -> Option<Time> {
        match amount {
            Ok(amount) => self.in_seconds |= amount.has_unit,
            Err(flaw) => self.fault(job, format!("has the {field} {}, which {}", quote(text), flaw.explained())),
        }
        amount.ok().map(|amount| amount.time)
    }

    pub(super) fn resolve_dates(&mut self) {
        let (dated, Some(calendar)) = (std::mem::take(&mut self.dated), self.calendar.clone()) else { return };
        for role in [Role::Earliest, Role::Latest, Role::Exact] {
            let column = || dated.iter().filter(|dated| dated.role == role);
            let order = DayOrder::of_column(column().map(|dated| &dated.text));
            for Dated { job, text, .. } in column() {
                let is_milestone = self.lengths[*job as usize].time() == Time::default();
                if is_milestone && role != Role::Latest && calendar.closes_at(text, order) {
                    self.at_closing.insert((*job, role));
                }
                match calendar.read(text, order, role) {
                    Ok(time) => self.moments.push((*job, role, time)),
                    Err(_) if self.findings.is_full() => return,
                    Err(flaw) => {
                        self.fault(*job, format!("has the {} {}, which {}", noun(role), quote(text), flaw.explained()));
                    }
                }
            }
        }
    }

    /// Puts every time in ticks the size of the finest.
    pub(super) fn scale_times(&mut self, lagged: &[Lagged]) -> Scaled {
        let durations = || (0..).zip(&self.lengths).map(|(job, length)| (job, "duration", length.time()));
        let moments = || self.moments.iter().map(|&(job, role, time)| (job, noun(role), time));
        let lags = || lagged.iter().map(|link| (link.job, "lag", link.size));
        let times = durations().chain(moments()).chain(lags()).map(|entry| entry.2);
        let finest = times.reduce(|a, b| if b.decimals() > a.decimals() { b } else { a }).unwrap_or_default();
        let decimals = finest.decimals();
        let ticks = |time: Time| time.ticks(decimals).unwrap_or(MAX_HORIZON + 1);

        let mut sum = 0;
        let mut summed = moments().max_by_key(|moment| moment.2).into_iter().chain(durations()).chain(lags());
        if let Some((job, field, time)) = summed.find(|entry| {
            sum += ticks(entry.2);
            sum > MAX_HORIZON
        }) {
            let most = Time::from_ticks(MAX_HORIZON, decimals);
            let way_out = match decimals {
                0 => "Use a larger unit.".to_owned(),
                _ => format!("The limit is that low because {finest} has {decimals} decimal places: round it."),
            };
            self.fault(
                job,
                format!("has the {field} {time}, which overflows the sum of all times, at most {most}. {way_out}"),
            );
            return Scaled::default();
        }

        let durations = self.lengths.iter().map(|length| ticks(length.time())).collect();
        let mut scaled = Scaled { decimals, durations, ..Scaled::default() };
        for &(job, role, time) in &self.moments {
            match role {
                Role::Earliest if time == Time::default() => {}
                Role::Earliest => {
                    scaled.releases.resize(self.len(), 0);
                    scaled.releases[job as usize] = ticks(time).max(scaled.releases[job as usize]);
                }
                Role::Latest => {
                    let deadline = scaled.deadlines.entry(job).or_insert(MAX_HORIZON);
                    *deadline = ticks(time).min(*deadline);
                }
                Role::Exact => _ = scaled.fixed.insert(job, ticks(time)),
            }
        }
        scaled.links.extend(lagged.iter().map(|&Lagged { job, first, gap, size }| {
            let lag = if gap.negative { -ticks(size) } else { ticks(size) };
            Precedence { job, first, lag, from: gap.from, to: gap.to }
        }));
        scaled.links.order();
        scaled.links.dedup();
        scaled
    }
}
