//! What only the instance can tell of a plan or a point in time: the time of a date, the number of a named machine, and the unit of a
//! bare number.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::RangeInclusive;

use jiff::civil::date;

use super::duration::Days;
use super::plan::PlanField;
use super::{Calendar, Data, DateFlaw, DayOrder, Moment, NameIndex, Plan, Role, Row, Ticks, Time, When, gcd};
use crate::text::{count, did_you_mean, fold, quote};
use crate::{Error, Instance, Violation, ViolationKind, limits};

/// How many days from the start a bare number may lie and still be taken for a spreadsheet's date.
const SERIAL_DAYS: RangeInclusive<i128> = -366..=3660;

/// Whether `number` could be a date near the start, as spreadsheets count days.
fn looks_like_serial(calendar: &Calendar, number: Time) -> bool {
    let start = calendar.start().date().duration_since(date(1899, 12, 30)).as_hours() / 24;
    SERIAL_DAYS.contains(&(number.steps(0) as i128 - i128::from(start)))
}

/// Whether the two readings of a start differ. A spreadsheet keeps a date only to a fraction of a second.
fn differ((by_date, by_number): (Time, Time)) -> bool {
    by_date.steps(3).abs_diff(by_number.steps(3)) >= 1000
}

/// Whether the starts, each by its date and by its number, differ only as other days off after `from` would make them:
/// all from some day on, and in the same order. An edit changes single rows.
fn are_shifted_by_days_off(calendar: &Calendar, mut starts: Vec<(Time, Time)>, from: Time) -> bool {
    starts.sort_unstable();
    let (same, shifted) = starts.split_at(starts.iter().take_while(|&&start| !differ(start)).count());
    let day = |time: Time, moment| calendar.date(time, moment).map(|date| date.date());
    // A start at the very opening of a day off is the same by both readings, and the last before the shift.
    let is_new_day =
        |(last, first): (&(Time, Time), &(Time, Time))| day(last.0, Moment::End) < day(first.0, Moment::Start);
    starts.is_sorted_by_key(|start| start.1)
        && shifted.iter().all(|&start| differ(start) && start.0.min(start.1) >= from)
        && same.last().zip(shifted.first()).is_none_or(is_new_day)
}

impl Instance {
    /// Reads a point in time: a time with units or, if the instance has a start, a date or a time of day.
    ///
    /// A bare number is in the unit of the sheet's durations. It is seconds, as in saved plans, if that would be long
    /// after any schedule has ended.
    pub fn time_of(&self, text: &str) -> Result<Time, Error> {
        let (data, flawed) = (&*self.0, |why: &str| Error::input(format!("{} {why}", quote(text))));
        match (&data.calendar, When::parse(text, None), Days::of(data.calendar.as_ref()).amount(text)) {
            (_, Err(DateFlaw::NotADate), Err(flaw)) => Err(flawed(flaw.explained())),
            (_, Err(DateFlaw::NotADate), Ok(amount)) | (None, _, Ok(amount)) => {
                let scaled = data.unit.filter(|_| !amount.has_unit).and_then(|unit| amount.time.checked_mul(unit));
                let latest = data.releases.iter().chain(data.fixed.values()).copied().max().unwrap_or(0);
                let busy: Ticks =
                    data.durations.iter().copied().chain(data.links.iter().map(|link| link.lag.abs())).sum();
                Ok(scaled.filter(|&scaled| scaled <= data.time(2 * (latest + busy))).unwrap_or(amount.time))
            }
            (None, ..) => Err(flawed(DateFlaw::NoStart.explained())),
            (Some(calendar), ..) => calendar.read(text, None, Role::Earliest).map_err(|flaw| flawed(flaw.explained())),
        }
    }
}

impl Plan {
    /// The plan with plain numbers in the terms of `data`, and notes on what was assumed.
    ///
    /// Jobs that start at `free_from` or later are about to be planned anew, so other days off may move them unremarked.
    pub(crate) fn fitted_to(
        &self,
        data: &Data,
        free_from: Option<Time>,
    ) -> Result<(Cow<'_, Self>, Vec<String>), Error> {
        let (mut plan, mut notes) = (Cow::Borrowed(self), Vec::new());
        self.refuse_serials(data)?;
        if let Some(unit) = data.unit.filter(|&unit| self.is_bare && unit != 1.into() && !self.is_in_seconds(data)) {
            plan.to_mut().scale(unit)?;
            notes.push(format!(
                "the plan's times have no unit, so 1 is read as {}, as in the jobs.",
                data.length_of(unit)
            ));
        }
        if let Some(own) = self.calendar.as_ref().filter(|&own| data.calendar.as_ref().is_some_and(|new| new != own)) {
            plan.to_mut().add_dates(own);
        }
        if !plan.words.is_empty() {
            plan.to_mut().read_machine_names(data)?;
            plan.to_mut().read_days(data);
            plan.to_mut().read_dates(data, free_from, &mut notes)?;
            plan.to_mut().words.clear();
        }
        if !data.milestones.is_empty() {
            plan.to_mut().add_milestones(data);
        }
        Ok((plan, notes))
    }

    /// Gives each milestone that the plan leaves out its earliest start.
    fn add_milestones(&mut self, data: &Data) {
        let decimals = self.rows.iter().map(|row| row.start.decimals()).fold(data.decimals, u8::max);
        let mut starts = vec![None; data.len()];
        for (row, job) in self.rows.iter().zip(self.jobs_among(&data.names, &NameIndex::new(&data.names))) {
            job.inspect(|&job| starts[job as usize] = Some(row.start.steps(decimals) as i128));
        }
        let missing: Vec<u32> = data.milestones.iter().copied().filter(|&job| starts[job as usize].is_none()).collect();
        let plain = data.after.pairs().map(|(job, first)| (first, job, data.durations[first as usize]));
        let gaps = plain.chain(data.links.iter().map(|link| (link.first, link.job, link.distance(&data.durations))));
        // The milestone at the start of one set may follow that at the end of another.
        for _ in 0..2 {
            for (first, job, gap) in gaps.clone().filter(|link| missing.binary_search(&link.1).is_ok()) {
                let gap = i128::from(gap) * i128::pow(10, (decimals - data.decimals).into());
                starts[job as usize] = starts[job as usize].max(starts[first as usize].map(|start| start + gap));
            }
        }
        for job in missing {
            let start = Time::new(starts[job as usize].unwrap_or(0).max(0) as u128, decimals.into());
            self.push(&data.names.get(job as usize), start.unwrap_or_default(), None);
        }
    }

    /// Refuses starts that all look like dates that have lost their format, and not like whole minutes.
    fn refuse_serials(&self, data: &Data) -> Result<(), Error> {
        let Some(calendar) = data.calendar.as_ref().filter(|_| self.is_bare) else { return Ok(()) };
        let are_serials = self.rows.iter().all(|row| row.end.is_none() && looks_like_serial(calendar, row.start));
        match self.rows.iter().position(|row| are_serials && (row.start.decimals() > 0 || row.start.steps(0) % 60 > 0))
        {
            Some(at) => {
                let why = "looks like a spreadsheet's number for a date. Write it as a date, or give it a unit.";
                let problem = format!("has the start {} in the plan, which {why}", self.rows[at].start);
                Err(Error::input(self.sentence(at as u32, &problem)))
            }
            None => Ok(()),
        }
    }

    /// Whether bare numbers are seconds, as in a saved plan: the ends show it, or else the starts lie on the grid of
    /// the durations.
    fn is_in_seconds(&self, data: &Data) -> bool {
        let jobs = self.jobs_among(&data.names, &NameIndex::new(&data.names));
        let (mut in_seconds, mut in_units) = (0, 0);
        for (row, job) in self.rows.iter().zip(jobs) {
            let (Some(end), Some(job), Some(unit)) = (row.end, job, data.unit) else { continue };
            let fits = |unit: Time| {
                let duration = data.time(data.durations[job as usize]);
                row.start.checked_mul(unit).and_then(|start| start.checked_add(duration)) == end.checked_mul(unit)
            };
            in_seconds += usize::from(fits(1.into()));
            in_units += usize::from(fits(unit));
        }
        if in_seconds != in_units {
            return in_seconds > in_units;
        }
        let lags = data.links.iter().map(|link| link.lag.abs());
        let times = data.durations.iter().chain(&data.releases).chain(data.fixed.values()).copied().chain(lags);
        let grid = times.chain(data.unit.and_then(|unit| unit.ticks(data.decimals))).fold(0, gcd).max(1) as u128;
        let shortest = data.durations.iter().chain(&data.releases).filter(|&&ticks| ticks > 0).min();
        let latest = self.rows.iter().map(|row| row.start).max().unwrap_or_default();
        shortest.is_some_and(|&shortest| latest >= data.time(shortest))
            && self.rows.iter().all(|row| row.start.steps(data.decimals).is_multiple_of(grid))
    }

    fn scale(&mut self, unit: Time) -> Result<(), Error> {
        let rows = self.rows.iter_mut().flat_map(|Row { start, end, .. }| [Some(start), end.as_mut()]);
        for time in rows.chain([self.makespan.as_mut(), self.lower_bound.as_mut()]).flatten() {
            *time =
                time.checked_mul(unit).ok_or_else(|| Error::input(format!("the plan's time {time} is too large.")))?;
        }
        self.is_bare = false;
        Ok(())
    }

    fn sentence(&self, row: u32, problem: &str) -> String {
        format!("{} {problem}", quote(&self.names.get(row as usize)))
    }

    fn read_machine_names(&mut self, data: &Data) -> Result<(), Error> {
        let numbers: HashMap<String, u64> = data.machine_names.iter().map(|name| fold(&name)).zip(1..).collect();
        let words = self.words.iter().zip(self.texts.iter());
        for (&(row, field), name) in words.filter(|word| matches!(word.0.1, PlanField::Machine | PlanField::Further)) {
            match numbers.get(&fold(&name)) {
                Some(&number) if field == PlanField::Machine => self.rows[row as usize].machine = Some(number),
                Some(&number) => self.further.push((row, number)),
                None if numbers.is_empty() => {
                    let problem = format!("has the machine {} in the plan, which is not a number.", quote(&name));
                    return Err(Error::input(self.sentence(row, &problem)));
                }
                None if self.faults.len() == limits::MISTAKES => {}
                None => {
                    let hint = did_you_mean(&name, data.machine_names.iter());
                    let problem = format!("is on the machine {}, which does not exist.{hint}", quote(&name));
                    let fault = Violation::of(ViolationKind::WrongMachine, &self.names.get(row as usize), &problem);
                    self.faults.push(fault.naming(Some(name)));
                }
            }
        }
        Ok(())
    }

    fn read_days(&mut self, data: &Data) {
        let days = Days::of(data.calendar.as_ref());
        for (&(row, field), text) in self.words.iter().zip(self.texts.iter()) {
            let (PlanField::Days(moment), row) = (field, &mut self.rows[row as usize]) else { continue };
            match (days.amount(&text), moment) {
                (Ok(amount), Moment::Start) => row.start = amount.time,
                (Ok(amount), Moment::End) => row.end = Some(amount.time),
                (Err(_), _) => {}
            }
        }
    }

    /// Gives each row the date that a saved plan would have.
    fn add_dates(&mut self, calendar: &Calendar) {
        for (row, at) in self.rows.iter().zip(0..) {
            if let Some(date) = calendar.date(row.start, Moment::Start) {
                self.words.push((at, PlanField::StartAt));
                self.texts.push(&date.to_string());
            }
        }
    }

    fn read_dates(&mut self, data: &Data, free_from: Option<Time>, notes: &mut Vec<String>) -> Result<(), Error> {
        let words = || self.words.iter().zip(self.texts.iter());
        let dates = || words().filter(|word| matches!(word.0.1, PlanField::Date { .. } | PlanField::StartAt));
        let order = data.calendar.as_ref().and_then(|_| DayOrder::of_column(dates().map(|word| word.1)));
        let mut twice_given = Vec::new();
        for (&(row, field), text) in dates() {
            let (moment, has_number) = match field {
                PlanField::Date { moment, has_number } => (moment, has_number),
                _ => (Moment::Start, true),
            };
            let (noun, role) = if moment == Moment::Start { ("start", Role::Exact) } else { ("end", Role::Latest) };
            let violation = |flaw: DateFlaw| {
                let kind = if flaw == DateFlaw::Closed { ViolationKind::Closed } else { ViolationKind::BeforeStart };
                let problem = format!("has the {noun} {} in the plan, which {}", quote(&text), flaw.explained());
                Violation::of(kind, &self.names.get(row as usize), &problem)
            };
            let refusal = |flaw: DateFlaw| Error::input(violation(flaw).to_string());
            let Some(calendar) = &data.calendar else {
                if has_number { continue } else { return Err(refusal(DateFlaw::NoStart)) }
            };
            let time = calendar.read(&text, order, role).or_else(|flaw| {
                if !matches!(flaw, DateFlaw::BeforeStart | DateFlaw::Closed) {
                    return Err(flaw);
                } else if self.faults.len() < limits::MISTAKES {
                    self.faults.push(violation(flaw));
                }
                if flaw == DateFlaw::BeforeStart && moment == Moment::Start {
                    self.too_early.push((row, text.to_string()));
                }
                calendar.read(&text, order, Role::Earliest)
            });
            let (time, row) = (time.map_err(refusal)?, &mut self.rows[row as usize]);
            match (field, moment) {
                (PlanField::StartAt, _) => {
                    twice_given.push((time, row.start));
                    if differ((time, row.start)) {
                        (row.start, row.end) = (time, None);
                    }
                }
                (_, Moment::Start) => row.start = time,
                (_, Moment::End) => row.end = Some(time),
            }
        }
        let moved = twice_given.iter().filter(|&&start| differ(start)).count();
        let is_harmless = |(calendar, from)| are_shifted_by_days_off(calendar, twice_given, from);
        if moved > 0 && !data.calendar.as_ref().zip(free_from).is_some_and(is_harmless) {
            notes.push(format!(
                "\"start\" and \"start_at\" differ for {} in the plan. The dates count.",
                count(moved, "job")
            ));
        }
        Ok(())
    }
}
