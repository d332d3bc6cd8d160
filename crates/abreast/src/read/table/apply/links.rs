//! The rules between rows: columns that name other rows, routes, and arrow networks.

use std::collections::{BTreeMap, HashMap};

use super::jobs::Jobs;
use super::pairing::{Pairing, Side};
use crate::model::Moment::{self, End, Start};
use crate::read::cells::{fold, is_error, is_nothing};
use crate::read::draft::{Draft, Gap, Lag, PairRule, bare};
use crate::read::table::entries::EntryReader;
use crate::read::table::header::Column;
use crate::read::table::index::RowMatch;
use crate::read::table::reading::{Arrows, Routing, RowKind, step_number};
use crate::read::table::titles::Field;
use crate::sorting::Sorting;
use crate::text::{did_you_mean, quote};

pub(super) fn read(draft: &mut Draft, jobs: &mut Jobs<'_>) {
    let (table, mut pairing) = (jobs.table, Pairing::default());
    for column in table.header.columns.iter().filter(|column| column.field.is_some_and(Field::is_link)) {
        read_column(draft, jobs, &mut pairing, column);
    }
    table.routing.inspect(|&routing| follow_routes(draft, jobs, &mut pairing, routing));
    table.arrows.inspect(|&arrows| follow_arrows(draft, jobs, &mut pairing, arrows));
    // Their cells are read with the links, and here only their errors are looked for.
    for column in table.header.all(Field::Lag).chain(table.header.all(Field::LinkKind)) {
        jobs.visit(draft, column, |_, _, _| {});
    }
    pairing.finish(draft, jobs);
    let mut agreements = table.header.all(Field::Agreements).peekable();
    if let Some(&first) = agreements.peek() {
        draft.has_agreements = true;
        if agreements.all(|column| table.cells(column).all(|cell| is_nothing(cell.1))) {
            let read = "the column of agreements is empty, so it lets no jobs overlap.";
            let flag = table.header.flag(first, "ignore");
            draft.findings.note(table.header_place(), format!("{read} To allow all pairs: {flag}"));
        }
    }
}

fn read_column(draft: &mut Draft, jobs: &Jobs<'_>, pairing: &mut Pairing, column: &Column) {
    let (table, is_before) = (jobs.table, column.is(Field::Before));
    let (link, verb) = match column.field {
        Some(Field::Conflicts) => (PairRule::Conflict, "conflicts with"),
        Some(Field::Agreements) => (PairRule::Agreement, "agrees with"),
        _ => (PairRule::After, if is_before { "comes before" } else { "comes after" }),
    };
    let (entries, in_seconds) = (EntryReader::by(table, column.key), table.is_in_seconds());
    let defaults = [Field::LinkKind, Field::Lag].map(|field| table.header.best(field).filter(|_| !is_before));
    jobs.visit(draft, column, |draft, row, text| {
        for entry in entries.split(text) {
            let rule = match entry.found {
                _ if draft.must_stop() => break,
                Some(RowMatch::Row(other)) if link == PairRule::After => {
                    let rows = if is_before { [row, other] } else { [other, row] };
                    let gap = entries.gap(row, &entry, defaults, in_seconds);
                    gap.and_then(|gap| Ok((ends(jobs, pairing, rows, gap)?, gap)))
                }
                Some(RowMatch::Row(other)) if entry.kind.is_none() && entry.lag.is_none() => {
                    Ok(([other, row].map(|row| pairing.row(jobs, row)), Gap::default()))
                }
                Some(RowMatch::Row(_)) => Err(format!("{verb} {}, but only predecessors have lags.", quote(text))),
                Some(RowMatch::Several) => Err(format!("{verb} {}, but several rows are called so.", quote(text))),
                None => {
                    let hint = did_you_mean(&entry.unknown, draft.names.iter());
                    Err(format!("{verb} {}, which is not a job.{hint}", quote(&entry.unknown)))
                }
            };
            match rule {
                Ok((sides, gap)) => pairing.add(draft, link, sides, gap),
                Err(message) => table.fault(&mut draft.findings, row, message),
            }
        }
    });
}

/// The jobs between which a link from one row to another runs.
fn ends(jobs: &Jobs<'_>, pairing: &mut Pairing, [first, second]: [usize; 2], gap: Gap) -> Result<[Side; 2], String> {
    let is_summary = |row: usize| jobs.table.kinds[row] == RowKind::Summary && jobs.of(row).len() > 1;
    // The start of a summary is that of whichever job comes first, so no link between two jobs says the same.
    let unfit = match () {
        () if is_summary(first) && gap.from == Start => Some((first, "start of the summary row")),
        () if jobs.of(first).len() > 1 && matches!(gap.lag, Lag::Share(_)) => Some((first, "duration of all of")),
        () => (is_summary(second) && gap.to == End).then_some((second, "end of the summary row")),
    };
    if let Some((row, what)) = unfit {
        return Err(format!(
            "is linked by the {what} {}. Link one of its jobs instead.",
            quote(jobs.table.name_of(row))
        ));
    }
    let side = |(row, moment)| match step_at(jobs, row, moment).filter(|_| !is_summary(row)) {
        Some(job) => Side::Job(job),
        None => pairing.row(jobs, row),
    };
    Ok([(first, gap.from), (second, gap.to)].map(side))
}

/// The job that a row starts or ends with.
fn step_at(jobs: &Jobs<'_>, row: usize, moment: Moment) -> Option<u32> {
    if moment == Start { jobs.of(row).first() } else { jobs.of(row).last() }.copied()
}

/// Puts the jobs that some rows start with after those that others end with.
fn follow(
    draft: &mut Draft,
    jobs: &Jobs<'_>,
    pairing: &mut Pairing,
    name: &dyn Fn(usize) -> String,
    rows: [&[usize]; 2],
) {
    let sides = [(rows[0], End), (rows[1], Start)].map(|(rows, moment)| {
        let members: Vec<u32> = rows.iter().filter_map(|&row| step_at(jobs, row, moment)).collect();
        pairing.set(|| name(rows[0]), rows[0], &members)
    });
    pairing.add(draft, PairRule::After, sides, Gap::default());
}

/// Puts each operation after those before it. Operations with the same number may run side by side.
fn follow_routes(draft: &mut Draft, jobs: &Jobs<'_>, pairing: &mut Pairing, routing: Routing) {
    let (table, Routing { route, sequence, is_numbered }) = (jobs.table, routing);
    let cell = |row, column: Option<usize>| column.map_or("", |column| table.grid.cell(row, column));
    let number = |row: usize| step_number(cell(row, sequence)).map(|parts| parts.1);
    let lacks_route = |row: usize| route.is_some() && is_nothing(cell(row, route));
    let mut first_rows = HashMap::new();
    let place = |row: usize| {
        let position = if is_numbered { number(row)? } else { row as u64 };
        Some((*first_rows.entry(fold(cell(row, route))).or_insert(row), position, row))
    };
    let mut placed: Vec<_> = table.jobs().filter(|&row| !lacks_route(row)).filter_map(place).collect();
    placed.order();
    let mut first_alike = HashMap::new();
    for first in placed.chunk_by(|a, b| a.0 == b.0).map(|operations| operations[0].0) {
        let (name, place) = (cell(first, route), table.place(first));
        let alike = *first_alike.entry(bare(name)).or_insert(name);
        if is_error(name) {
            table.fault(&mut draft.findings, first, format!("has {} for its route.", quote(name)));
        } else if alike != name {
            draft.findings.note(place, format!("{} and {} are two different routes.", quote(alike), quote(name)));
        }
    }
    let name = |row: usize| format!("{} {}", cell(row, route), cell(row, sequence)).trim().to_owned();
    for operations in placed.chunk_by(|a, b| a.0 == b.0) {
        let stages = operations.chunk_by(|a, b| a.1 == b.1).map(|stage| stage.iter().map(|it| it.2).collect());
        for pair in stages.collect::<Vec<Vec<usize>>>().windows(2) {
            follow(draft, jobs, pairing, &name, [&pair[0], &pair[1]]);
        }
    }
    let is_unplaced = |&row: &usize| match lacks_route(row) {
        true => number(row).is_some(),
        false => is_numbered && number(row).is_none(),
    };
    let unplaced: Vec<usize> = table.jobs().filter(is_unplaced).collect();
    table.note_rows(
        &mut draft.findings,
        &unplaced,
        "these rows lack a route or a number in it, so they follow no other",
    );
}

/// An activity starts once all those have ended that end at its first event.
fn follow_arrows(draft: &mut Draft, jobs: &Jobs<'_>, pairing: &mut Pairing, arrows: Arrows) {
    let (table, mut events) = (jobs.table, BTreeMap::<_, [Vec<usize>; 2]>::new());
    for row in table.jobs() {
        for (side, event) in arrows.events(&table.grid, row).into_iter().rev().enumerate() {
            if is_nothing(event) || is_error(event) {
                table.fault(&mut draft.findings, row, format!("has {} for an event of the network.", quote(event)));
            }
            events.entry(Arrows::key(event)).or_default()[side].push(row);
        }
    }
    for (event, [ending, starting]) in events.iter().filter(|event| event.1.iter().all(|rows| !rows.is_empty())) {
        follow(draft, jobs, pairing, &|_| format!("event {event}"), [ending, starting]);
    }
}
