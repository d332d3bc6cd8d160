//! Round marks for a time axis that runs from 0 to the makespan.

use jiff::ToSpan;
use jiff::civil::DateTime;

use super::Dates;
use crate::Solution;
use crate::model::{Calendar, Data, Moment, Role, Ticks, When};

/// The most marks on an axis.
const MARKS: usize = 10;

/// Each mark's place, from 0 to 1, and its label. A date has a second line where that changes.
pub(super) fn marks(solution: &Solution) -> Vec<(f64, [String; 2])> {
    let data = &*solution.instance.0;
    let dated = data.calendar.as_ref().and_then(|calendar| dated(solution, calendar));
    dated.unwrap_or_else(|| lengths(data, solution.makespan))
}

/// The same for an axis of lengths, which are never dates.
pub(crate) fn lengths(data: &Data, makespan: Ticks) -> Vec<(f64, [String; 2])> {
    let second = data.in_seconds.then(|| 10i64.pow(data.decimals.into()));
    let day = data.spoken_day().zip(second).and_then(|(day, second)| second.checked_mul(day as Ticks));
    let step = step(makespan, second, day);
    let mark = |time: Ticks| (time as f64 / makespan.max(1) as f64, [data.length(time), String::new()]);
    (0..=makespan / step).map(|index| mark(index * step)).collect()
}

/// `second` and `day` are the ticks in one, where times are told in those.
fn step(makespan: Ticks, second: Option<Ticks>, day: Option<Ticks>) -> Ticks {
    let round = |unit: Ticks| {
        (0..19).flat_map(move |power| {
            [1, 2, 5].map(|digit: Ticks| digit.saturating_mul(10i64.pow(power)).saturating_mul(unit))
        })
    };
    let is_enough = |step: &Ticks| makespan / step < MARKS as Ticks;
    match (second.filter(|&second| makespan / second >= 100), day) {
        (_, Some(day)) => round(day).find(is_enough),
        (Some(second), _) => [15, 30, 60, 120, 300, 600, 900, 1800]
            .into_iter()
            .map(|step| second.saturating_mul(step))
            .chain(round(second.saturating_mul(3600)))
            .find(is_enough),
        _ => round(1).find(is_enough),
    }
    .unwrap_or(Ticks::MAX)
}

/// Marks at round times on the wall clock. One at which the shop is closed moves to when it opens.
fn dated(solution: &Solution, calendar: &Calendar) -> Option<Vec<(f64, [String; 2])>> {
    /// No step is tried that has more marks, even before those in closed hours merge.
    const CANDIDATES: usize = 400;
    let makespan = Some(solution.makespan().to_f64()).filter(|&seconds| seconds >= 120.0)?;
    let [first, last] = Dates::of(solution).plan()?;
    let hour = first.date().at(first.hour(), 0, 0, 0);
    let (midnight, year) = (first.start_of_day(), first.start_of_day().first_of_year());
    let monday = midnight.checked_sub(i64::from(first.weekday().to_monday_zero_offset()).days()).ok()?;
    let steps = ([1, 5, 15, 30].map(|count| (hour, count.minutes(), "%H:%M", "%a %-d %b")).into_iter())
        .chain([1, 2, 4, 6, 12].map(|count| (midnight, count.hours(), "%H:%M", "%a %-d %b")))
        .chain(
            [(midnight, 1.day()), (monday, 1.week()), (monday, 2.weeks())]
                .map(|(from, step)| (from, step, "%a %-d", "%b %Y")),
        )
        .chain([1, 3, 6].map(|count| (year, count.months(), "%b", "%Y")))
        .chain([1, 5, 20, 100, 1000].map(|count| (year, count.years(), "%Y", "")));
    let place = |at: DateTime| {
        let time = calendar.time_of(When::At(at), Role::Earliest).ok()?;
        Some((time.to_f64() / makespan, calendar.date(time, Moment::Start).filter(|&at| at <= last)?))
    };
    for (from, step, fine, coarse) in steps {
        let candidates: Vec<DateTime> = from.series(step).take_while(|&at| at <= last).take(CANDIDATES).collect();
        let mut places: Vec<(f64, DateTime)> = candidates.iter().filter_map(|&at| place(at)).collect();
        places.dedup_by_key(|place| place.1);
        if candidates.len() < CANDIDATES && places.len() <= MARKS + 2 {
            // Of two marks that are too close, one that begins a day or a month is the one to keep.
            places.dedup_by(|next, kept| {
                let is_close = next.0 - kept.0 < 0.6 / MARKS as f64;
                if is_close && next.1.strftime(coarse).to_string() != kept.1.strftime(coarse).to_string() {
                    *kept = *next;
                }
                is_close
            });
            let mut shown = String::new();
            let label = |(place, at): (f64, DateTime)| {
                let before = std::mem::replace(&mut shown, at.strftime(coarse).to_string());
                (place, [at.strftime(fine).to_string(), if before == shown { String::new() } else { shown.clone() }])
            };
            return Some(places.into_iter().map(label).collect());
        }
    }
    None
}
