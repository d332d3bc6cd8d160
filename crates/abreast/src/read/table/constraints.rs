//! The columns "Constraint Type" and "Constraint Date", in which planning tools keep releases and fixed starts.

use super::cells::is_nothing;
use super::header::Column;
use super::jobs::Table;
use super::titles::{Field, is_among, words};
use crate::read::draft::Draft;
use crate::read::duration::Flaw;

/// The names of each type, in Microsoft Project and in Primavera.
const TYPES: [(&str, Field); 3] = [
    ("startnoearlierthan snet startonorafter", Field::Release),
    ("finishnolaterthan fnlt finishonorbefore", Field::Deadline),
    ("muststarton mso starton mandatorystart", Field::At),
];

/// The types that set no limit.
const FREE: &str = "assoonaspossible asap";

pub(super) fn read(draft: &mut Draft, table: &Table<'_>, used: &[Column]) {
    let with = |field: Field| used.iter().find(|column| column.field == Some(field));
    let Some((types, dates)) = with(Field::Constraint).zip(with(Field::ConstraintDate)) else { return };
    let mut unread = Vec::new();
    table.visit(draft, types, |draft, row, text| {
        let (name, date, jobs) = (words(text).concat(), table.grid.cell(row, dates.index), table.jobs_of(row));
        let set = match TYPES.iter().find(|known| is_among(&name, known.0)).map(|known| known.1) {
            Some(Field::Release) => Draft::set_release,
            Some(Field::Deadline) => Draft::set_deadline,
            Some(_) if jobs.len() == 1 => Draft::set_fixed,
            _ => return unread.extend((!is_among(&name, FREE) && !is_nothing(text)).then_some(row)),
        };
        jobs.iter().for_each(|&job| set(draft, job, date, Err(Flaw::NotATime)));
    });
    let what = "ignored constraints other than an earliest start, a latest finish or a job's fixed start";
    table.note_rows(draft, &unread, what);
}
