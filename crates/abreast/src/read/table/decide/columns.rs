//! Settles the columns that titles and first cells decide: the names, the demands, and rivals for one meaning.

use super::setting::Setting;
use crate::read::cells::is_nothing;
use crate::read::findings::{Findings, Place};
use crate::read::table::grid::Grid;
use crate::read::table::header::{Column, Header, Top};
use crate::read::table::names;
use crate::read::table::titles::{Basis, Field};

/// The column of the names. Others with such a title become keys.
pub(super) fn settle_names(findings: &mut Findings, place: Place, header: &mut Header, top: &Top) -> Option<usize> {
    *header = names::with_names(header.clone(), top)?;
    // "Task #" is the key of "Task".
    let order = |column: &&Column| (column.basis, column.rank, column.title.ends_with('#'));
    let name = header.all(Field::Name).min_by_key(order).or(header.best(Field::Route))?.clone();
    if let Some(twin) = header.all(Field::Name).find(|it| it.index != name.index && order(it) == order(&&name)) {
        let (titles, flag) = (format!("{} and {}", name.quoted(), twin.quoted()), header.flag(twin, "id"));
        findings.mistake(place, format!("the columns {titles} both have the names. Make one a key: {flag}"));
    }
    if name.basis == Basis::Weak && header.columns.iter().any(|other| other.is_unknown() && !other.title.is_empty()) {
        let mut rest = header.clone();
        rest.columns[name.index].leave_out("it has been taken");
        let other = names::likeliest(&rest, top).map(|other| header.flag(&header.columns[other], "name"));
        let way_out = other.map(|flag| format!(" For the next likeliest: {flag}")).unwrap_or_default();
        findings.note(place, format!("took the jobs' names from the column {}.{way_out}", name.quoted()));
    }
    for column in header.columns.iter_mut().filter(|column| column.is(Field::Name) && column.index != name.index) {
        column.take_as(Field::Id, format!("the names are under {}", name.quoted()));
    }
    Some(name.index)
}

/// Marks the columns that are named after a resource, and hold each job's demand.
pub(super) fn find_demands(header: &mut Header, grid: &Grid, setting: Setting<'_>) {
    let has_rival = header.all(Field::Duration).count() > 1;
    for column in &mut header.columns {
        // "Machine" or "Resources" keeps its meaning beside a resource of that name, unless it has numbers.
        let has_numbers = || {
            let is_number = |cell: &str| is_nothing(cell) || cell.starts_with(|c: char| c.is_ascii_digit() || c == '.');
            (0..grid.len()).all(|row| is_number(grid.cell(row, column.index)))
        };
        let is_declared = || column.resource(setting.has_capacity).is_some();
        let holds_demands = match column.field {
            Some(Field::Uses) if column.is_stated() => {
                has_numbers() && !(0..grid.len()).any(|row| grid.cell(row, column.index).contains(' '))
            }
            _ if column.is_stated() || column.is(Field::Name) => false,
            Some(Field::Duration) if !has_rival => false,
            None => column.is_unknown() && is_declared(),
            Some(_) => is_declared() && (column.basis > Basis::Firm || has_numbers()),
        };
        if holds_demands {
            column.take_as(Field::Capacity, "it is named after a resource");
            column.basis = column.basis.min(Basis::Firm);
        }
    }
}

/// Leaves one column to each meaning that takes only one.
pub(super) fn settle_rivals(findings: &mut Findings, place: Place, header: &mut Header, grid: &Grid) {
    use Field::*;
    let fields = [Release, Deadline, At, Slots, Command, Lag, LinkKind, Quantity, Route, Sequence, FromNode, ToNode];
    for field in fields.into_iter().chain([Start, End, Constraint, ConstraintDate]) {
        let order = |column: &&Column| (!column.is_stated(), !grid.is_filled(column.index), column.basis, column.rank);
        let Some(best) = header.all(field).min_by_key(order).cloned() else { continue };
        let rivals: Vec<Column> = header.all(field).filter(|column| column.index != best.index).cloned().collect();
        for rival in rivals {
            let titles = format!("{} and {}", best.quoted(), rival.quoted());
            match rival.basis {
                // Of several releases the latest holds, and of several deadlines the earliest.
                Basis::Stated if matches!(field, Release | Deadline) => continue,
                _ if !grid.is_filled(rival.index) || findings.is_full() => {}
                basis if basis == Basis::Stated || (basis == Basis::Firm && !best.is_stated()) => {
                    let [first, second] = [&best, &rival].map(|column| header.flag(column, "ignore"));
                    findings.mistake(place, format!("the columns {titles} mean the same. Give {first} or {second}"));
                }
                _ if best.is_stated() => {}
                _ => {
                    let (name, flag) = (field.name(), header.flag(&rival, field.name()));
                    findings.note(place, format!("of {titles}, took the first as \"{name}\". For the second: {flag}"));
                }
            }
            header.columns[rival.index].leave_out(format!("{} has that meaning", best.quoted()));
        }
    }
}
