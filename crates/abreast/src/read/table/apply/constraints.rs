//! The columns "Constraint Type" and "Constraint Date", in which planning tools keep releases and fixed starts.

use super::jobs::Jobs;
use crate::model::duration::Flaw;
use crate::read::cells::is_nothing;
use crate::read::draft::Draft;
use crate::read::table::reading::RowKind;
use crate::read::table::titles::{Field, words};
use crate::text::is_among;

/// The names of each type, in Microsoft Project and in Primavera.
const TYPES: [(&str, Field); 3] = [
    ("startnoearlierthan snet startonorafter", Field::Release),
    ("finishnolaterthan fnlt finishonorbefore", Field::Deadline),
    ("muststarton mso starton mandatorystart", Field::At),
];

/// The types that set no limit.
const FREE: &str = "assoonaspossible asap";

pub(super) fn read(draft: &mut Draft, jobs: &Jobs<'_>) {
    let (table, with) = (jobs.table, |field| jobs.table.header.best(field));
    let Some((types, dates)) = with(Field::Constraint).zip(with(Field::ConstraintDate)) else { return };
    let mut unread = Vec::new();
    jobs.visit(draft, types, |draft, row, text| {
        let (name, date, own) = (words(text).concat(), table.grid.cell(row, dates.index), jobs.of(row));
        let (set, own): (fn(&mut Draft, _, _, _), _) =
            match TYPES.iter().find(|known| is_among(&name, known.0)).map(|known| known.1) {
                Some(Field::Release) => (Draft::set_release, own),
                Some(Field::Deadline) => (Draft::set_deadline, own),
                Some(_) if own.len() == 1 || table.kinds[row] != RowKind::Summary => (Draft::set_fixed, &own[..1]),
                _ => return unread.extend((!is_among(&name, FREE) && !is_nothing(text)).then_some(row)),
            };
        own.iter().for_each(|&job| set(draft, job, date, Err(Flaw::NotATime)));
    });
    let what = "ignored constraints other than an earliest start, a latest finish or a job's fixed start";
    table.note_rows(&mut draft.findings, &unread, what);
}
