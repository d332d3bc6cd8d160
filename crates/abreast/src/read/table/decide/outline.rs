//! Summary rows, each of which stands for the jobs below it in an outline.
//!
//! A column of outline levels or numbers settles which rows those are. Indentation, dotted IDs and a column of parents
//! may mean other things, so there the durations must bear it out. Bullets and numbers are a part of the names, so
//! there they must fit exactly.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use super::setting::Setting;
use crate::read::cells::{fold, is_nothing};
use crate::read::findings::Findings;
use crate::read::table::header::Column;
use crate::read::table::reading::{DEEPEST, Parents, RowKind, Table, above};
use crate::read::table::titles::{Basis, Field};
use crate::sorting::Sorting;
use crate::text::canonical;

/// A row and those directly below it.
type Family = (usize, Vec<usize>);

/// Marks the summary rows of an outline, if there is one.
pub(super) fn find(findings: &mut Findings, table: &mut Table<'_>, setting: Setting<'_>) {
    let (parents, reason) = match from_columns(table, setting) {
        Some((parents, column)) => {
            if !parents.is_empty() && table.header.columns[column].reason.is_empty() && column != table.name {
                table.header.columns[column].reason = "it puts jobs below summary rows".into();
            }
            (parents, "a summary, by the outline in a column")
        }
        None => {
            (from_looks(findings, table, setting), "a summary, since the rows below it are indented and fit into it")
        }
    };
    for &parent in parents.values() {
        if table.kinds[parent] != RowKind::Inactive {
            table.set_kind(parent, RowKind::Summary, reason);
        }
    }
    table.parents = parents;
}

/// Without an outline, a heading reaches to the next one.
pub(super) fn extend_headings(findings: &mut Findings, table: &mut Table<'_>) {
    let mut heading = None;
    for row in 0..if table.parents.is_empty() { table.grid.len() } else { 0 } {
        match (table.kinds[row], heading) {
            (RowKind::Heading, _) => heading = Some(row),
            (RowKind::Job, Some(heading)) => {
                table.parents.insert(row, heading);
                table.kinds[heading] = RowKind::Summary;
            }
            _ => {}
        }
    }
    let summaries =
        (0..table.grid.len()).filter(|&row| matches!(table.kinds[row], RowKind::Summary | RowKind::Heading));
    table.note_rows(findings, &summaries.collect::<Vec<_>>(), "summary rows are no jobs, but stand for those in them");
}

fn from_columns(table: &Table<'_>, setting: Setting<'_>) -> Option<(Parents, usize)> {
    let ways = [Field::Level, Field::Wbs, Field::Parent, Field::Id, Field::Name];
    let mut columns: Vec<&Column> = ways.into_iter().flat_map(|field| table.header.all(field)).collect();
    columns.order_by_key(|column| !column.is_stated() || column.is(Field::Id) || column.is(Field::Name));
    columns.into_iter().find_map(|column| {
        let cell = |row: usize| table.grid.cell(row, column.index);
        let level =
            |row: usize| if is_nothing(cell(row)) { Some(0) } else { cell(row).trim_end_matches(".0").parse().ok() };
        let parents = match column.field? {
            Field::Level => by_level(table, level)?,
            Field::Parent => by_parent(table, column, setting),
            // A name may begin with its number.
            _ => by_number(table, |row| {
                let numbered = cell(row).split_once(' ').filter(|it| it.0.starts_with(|c: char| c.is_ascii_digit()));
                numbered.map_or(cell(row), |it| it.0)
            }),
        };
        let is_borne_out = || match column.field {
            Some(Field::Name) => is_exact(table, &parents, setting),
            _ => families(&parents).all(|family| is_borne_out(table, &family, setting)),
        };
        let is_sure = column.basis <= Basis::Firm && !column.is(Field::Id) && !column.is(Field::Name);
        let holds = if parents.is_empty() { is_sure && column.is(Field::Level) } else { is_sure || is_borne_out() };
        holds.then_some((parents, column.index))
    })
}

fn from_looks(findings: &mut Findings, table: &Table<'_>, setting: Setting<'_>) -> Parents {
    let layout = &table.sheet.layout;
    let margin = |row: usize, marks: &[&str]| {
        let name = table.grid.raw(row, table.name);
        let rest = name.trim_start();
        let rest = marks.iter().find_map(|mark| rest.strip_prefix(mark)).unwrap_or(rest);
        name[..name.len() - rest.len()].chars().count()
    };
    let levels: [&dyn Fn(usize) -> usize; 3] = [
        &|row| layout.level(table.grid.number(row)),
        &|row| layout.indent(table.grid.number(row), table.name),
        &|row| margin(row, &[]) / 2,
    ];
    let mut doubtful = Vec::new();
    for (way, level) in levels.into_iter().enumerate() {
        let parents = by_level(table, |row| Some(level(row))).unwrap_or_default();
        let failing = families(&parents).filter(|family| !is_borne_out(table, family, setting));
        let mut failing: Vec<usize> = failing.map(|family| family.0).collect();
        // Spaces before one name are a slip, unless the row above it has no duration.
        if way == 2 && parents.len() == 1 {
            failing.extend(
                parents
                    .values()
                    .filter(|&&parent| failing.is_empty() && table.length(parent).is_some())
                    .collect::<Vec<_>>(),
            );
        }
        if !parents.is_empty() && failing.is_empty() {
            return parents;
        }
        doubtful = if failing.is_empty() { doubtful } else { failing };
    }
    // One space may be left by a separator.
    let parents = by_level(table, |row| Some(margin(row, &["- ", "– ", "• ", "* ", "> "]))).unwrap_or_default();
    if is_exact(table, &parents, setting) {
        return parents;
    }
    let what = "ignored the indentation, since these rows do not read as summaries of those below them";
    table.note_rows(findings, &doubtful, what);
    let what = "read as jobs, though their dates span the rows below them. If they are summaries, add the column \
                \"Outline Level\"";
    table.note_rows(findings, &spanning(table), what);
    Parents::new()
}

fn tasks<'t>(table: &'t Table<'_>) -> impl Iterator<Item = usize> + 't {
    (0..table.grid.len()).filter(|&row| matches!(table.kinds[row], RowKind::Job | RowKind::Heading | RowKind::Inactive))
}

/// The rows that start with the next and end with a later one, as summary rows do in an export that lost its outline.
fn spanning(table: &Table<'_>) -> Vec<usize> {
    const MOST_CHILDREN: usize = 100;
    let [Some(start), Some(end)] = [Field::Start, Field::End].map(|field| table.header.suited(field).next()) else {
        return Vec::new();
    };
    let spans = |&row: &usize| {
        let is_same = |other: usize, at: usize| table.grid.cell(other, at) == table.grid.cell(row, at);
        let is_shorter = |&other: &usize| table.length(other) < table.length(row);
        let mut below = (row + 1..table.grid.len()).take(MOST_CHILDREN).take_while(is_shorter);
        !has_locks(table, row)
            && !is_nothing(table.grid.cell(row, start.index))
            && below.next().is_some_and(|first| is_same(first, start.index))
            && below.any(|other| is_same(other, end.index))
    };
    table.jobs().filter(spans).collect()
}

fn has_locks(table: &Table<'_>, row: usize) -> bool {
    table.header.all(Field::Locks).any(|column| !is_nothing(table.grid.cell(row, column.index)))
}

fn by_level(table: &Table<'_>, level: impl Fn(usize) -> Option<usize>) -> Option<Parents> {
    let (mut parents, mut open) = (Parents::new(), Vec::<(usize, usize)>::new());
    for row in tasks(table) {
        let level = level(row)?;
        open.truncate(open.partition_point(|&(outer, _)| outer < level));
        if let Some(&(_, parent)) = open.last() {
            parents.insert(row, parent);
        }
        open.push((level, row));
        if open.len() > DEEPEST {
            return None;
        }
    }
    Some(parents)
}

/// 2.1 is below 2, or below 2.0. A spreadsheet may have made 2,1 of it.
fn by_number<'t>(table: &Table<'_>, cell: impl Fn(usize) -> &'t str) -> Parents {
    let (mut parents, mut open) = (Parents::new(), Vec::<(Cow<'_, str>, usize)>::new());
    for row in tasks(table) {
        let code = cell(row).trim_end_matches('.').trim_end_matches(".0").trim_end_matches(",0");
        let is_plain = code.bytes().all(|byte| byte.is_ascii() && byte != b',');
        let code: Cow<'_, str> = if is_plain { code.into() } else { canonical(code).replace(',', ".").into() };
        let is_within = |outer: &str| {
            let rest = code.strip_prefix(outer).and_then(|rest| rest.strip_prefix('.'));
            rest.is_some_and(|rest| rest.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.'))
        };
        open.truncate(open.iter().take(DEEPEST).take_while(|outer| is_within(&outer.0)).count());
        if let Some(&(_, parent)) = open.last() {
            parents.insert(row, parent);
        }
        open.push((code, row));
    }
    parents
}

/// A parent that has work of its own stays a job, unless the column is stated.
fn by_parent(table: &Table<'_>, column: &Column, setting: Setting<'_>) -> Parents {
    let mut rows = HashMap::new();
    for key in [Field::Id, Field::Name, Field::Wbs].into_iter().flat_map(|field| table.header.all(field)).take(8) {
        tasks(table).for_each(|row| _ = rows.entry(fold(table.grid.cell(row, key.index))).or_insert(row));
    }
    let parent = |row: usize| {
        let cell = table.grid.cell(row, column.index);
        rows.get(&fold(cell)).filter(|&&parent| parent != row && !is_nothing(cell)).map(|&parent| (row, parent))
    };
    let mut parents = Parents::new();
    parents.extend(tasks(table).filter_map(parent));
    if parents.keys().any(|&row| above(&parents, row).count() == DEEPEST) {
        return Parents::new();
    }
    // In Jira, an estimate never includes those of the children.
    let is_jira = table.header.has_title("Issue key");
    let is_own = |row: usize| is_jira && table.length(row).is_some_and(|it| it > 0.0);
    let jobs = families(&parents).filter(|family| is_own(family.0) || !is_borne_out(table, family, setting));
    let jobs: Vec<usize> = jobs.map(|family| family.0).filter(|_| !column.is_stated()).collect();
    parents.retain(|_, parent| jobs.binary_search(parent).is_err());
    parents
}

/// In the order of the parents.
fn families(parents: &Parents) -> impl Iterator<Item = Family> + use<> {
    let mut families = BTreeMap::<usize, Vec<usize>>::new();
    parents.iter().for_each(|(&child, &parent)| families.entry(parent).or_default().push(child));
    families.into_iter()
}

/// Whether a row has no duration, or one that the rows below it could take together, and no resources.
fn is_borne_out(table: &Table<'_>, (parent, children): &Family, setting: Setting<'_>) -> bool {
    let lengths = || children.iter().filter_map(|&child| table.length(child));
    let Some(length) = table.length(*parent).filter(|&length| length > 0.0) else {
        return table.timed().is_some() && (setting.needs_durations || lengths().next().is_some());
    };
    // Links and dates can leave gaps between the children.
    let may_have_gaps = children.len() > 1 && (table.header.has(Field::After) || table.span.is_some());
    lengths().all(|child| child <= length)
        && (may_have_gaps || length <= lengths().sum::<f64>() * 1.000_001)
        && !has_locks(table, *parent)
}

/// Whether each parent has no duration though it needs one, or is the sum of the rows below it. Beside such a parent,
/// another may be as long as its longest.
fn is_exact(table: &Table<'_>, parents: &Parents, setting: Setting<'_>) -> bool {
    let mut is_clear = false;
    let fits = |(parent, children): Family| {
        let Some(length) = table.length(parent) else {
            is_clear = true;
            return setting.needs_durations;
        };
        let lengths = || children.iter().filter_map(|&child| table.length(child));
        let adds_up = (length - lengths().sum::<f64>()).abs() < 1e-9 * length;
        is_clear |= adds_up && lengths().filter(|&child| child > 0.0).count() > 1;
        (adds_up || lengths().reduce(f64::max) == Some(length)) && !has_locks(table, parent)
    };
    families(parents).all(fits) && is_clear
}
