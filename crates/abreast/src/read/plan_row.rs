//! One job of a plan, from the texts that JSON or a table has for it.

use super::cells;
use crate::model::duration::{Amount, Flaw, has_days, whole_number};
use crate::model::{DateFlaw, Moment, PlanField, Row, When};
use crate::text::quote;
use crate::{Plan, Time, Violation, ViolationKind, limits};

/// The texts of one job of a plan.
#[derive(Clone, Copy, Default)]
pub(super) struct RowTexts<'a> {
    pub start: Option<&'a str>,
    pub end: Option<&'a str>,
    pub machine: Option<&'a str>,
    /// A list.
    pub machines: Option<&'a str>,
    pub start_at: Option<&'a str>,
}

/// Adds a job to a plan, or gives the end of a sentence that begins with its name. `time` reads the start (0) or the
/// end (1) as a number. A negative start is for the checker to refuse.
pub(super) fn add_row(
    plan: &mut Plan,
    job: &str,
    cells: RowTexts<'_>,
    mut time: impl FnMut(usize, &str) -> Result<Amount, Flaw>,
) -> Result<(), String> {
    let at = plan.names.push(job);
    plan.rows.push(Row::default());
    plan.is_bare |= at == 0;
    let defer = |plan: &mut Plan, field: PlanField, text: &str| {
        plan.words.push((at, field));
        plan.texts.push(text);
    };
    let mut signed = |moment: Moment, text: &str| {
        let digits = text.strip_prefix('-').unwrap_or(text);
        let read = time(moment as usize, digits);
        if (read.is_err() || text.contains(':')) && When::parse(text, None) != Err(DateFlaw::NotADate) {
            defer(plan, PlanField::Date { moment, has_number: read.is_ok() }, text);
        } else if read.is_ok_and(|amount| amount.has_unit) && has_days(text) {
            defer(plan, PlanField::Days(moment), &digits.replace(", ", " ").replace(',', "."));
        } else if let Err(flaw) = read {
            let name = if moment == Moment::Start { "start" } else { "end" };
            return Err(format!("has the {name} {}, which {}", quote(text), flaw.explained()));
        }
        plan.is_bare &= read.is_ok_and(|amount| !amount.has_unit);
        let time = read.map_or_else(|_| Time::default(), |amount| amount.time);
        Ok((time, digits.len() < text.len() && time != Time::default()))
    };
    let (start, before_zero) = signed(Moment::Start, cells.start.or(cells.start_at).ok_or("has no start.")?)?;
    let end = cells.end.map(|text| signed(Moment::End, text)).transpose()?;
    if end.is_some_and(|end| end.1) && !before_zero && plan.faults.len() < limits::MISTAKES {
        plan.faults.push(Violation::of(ViolationKind::BeforeStart, job, "ends before time 0."));
    }
    let end = end.map(|end| end.0);
    match cells.start.and(cells.start_at) {
        Some(date) if date.contains(|c: char| c.is_ascii_digit()) => defer(plan, PlanField::StartAt, date),
        Some(date) => return Err(format!("has the start {}, which {}", quote(date), DateFlaw::NotADate.explained())),
        None => {}
    }

    let mut row = Row { start, before_zero, end, machine: None };
    let mut field = PlanField::Machine;
    let mut add_machine = |text: &str| match (machine_number(text), std::mem::replace(&mut field, PlanField::Further)) {
        (Some(number), PlanField::Machine) => row.machine = Some(number),
        (Some(number), _) => plan.further.push((at, number)),
        (None, field) => defer(plan, field, text),
    };
    cells.machine.into_iter().filter(|text| !cells::is_nothing(text)).for_each(&mut add_machine);
    cells.machines.into_iter().for_each(|list| cells::for_each_item(list, &mut add_machine));
    plan.rows[at as usize] = row;
    Ok(())
}

/// A negative number is 0, for the checker to refuse.
fn machine_number(text: &str) -> Option<u64> {
    let digits = cells::machine_number(text);
    whole_number(digits).or_else(|| whole_number(digits.strip_prefix('-')?).map(|_| 0))
}
