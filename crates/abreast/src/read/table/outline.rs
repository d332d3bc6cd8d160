//! Summary rows, each of which stands for the jobs below it in an outline.
//!
//! A column of outline levels or numbers settles which rows those are. Indentation, dotted IDs and a column of parents
//! may mean other things, so there the durations must bear it out.

use std::collections::{BTreeMap, HashMap};

use super::cells::{fold, is_nothing};
use super::header::Column;
use super::jobs::Table;
use super::rows::Kind;
use super::titles::{Field, has_word};
use crate::read::draft::Draft;

/// No outline has more levels.
const DEEPEST: usize = 32;

/// The row that each row is directly below, for those that have one.
type Parents = BTreeMap<usize, usize>;

#[derive(Default)]
pub(super) struct Outline {
    parents: Parents,
    /// The column that it was read from.
    pub column: Option<usize>,
}

impl Outline {
    /// Marks the summary rows as such.
    pub(super) fn find(draft: &mut Draft, table: &mut Table<'_>) -> Self {
        let mut outline = Self::from_columns(table).unwrap_or_else(|| Self::from_looks(draft, table));
        let mut heading = None;
        // Without an outline, a heading reaches to the next one.
        for row in 0..if outline.is_empty() { table.grid.len() } else { 0 } {
            match (table.kinds[row], heading) {
                (Kind::Heading, _) => heading = Some(row),
                (Kind::Job, Some(heading)) => _ = outline.parents.entry(row).or_insert(heading),
                _ => {}
            }
        }
        for &parent in outline.parents.values() {
            if table.kinds[parent] != Kind::Inactive {
                table.kinds[parent] = Kind::Summary;
            }
        }
        let summaries = (0..table.grid.len()).filter(|&row| matches!(table.kinds[row], Kind::Summary | Kind::Heading));
        table.note_rows(draft, &summaries.collect::<Vec<_>>(), "summary rows are no jobs, but stand for those in them");
        outline
    }

    fn from_columns(table: &Table<'_>) -> Option<Self> {
        let ways = [Field::Level, Field::Wbs, Field::Parent, Field::Id, Field::Name];
        ways.into_iter().flat_map(|field| table.header.all(field)).find_map(|column| {
            let cell = |row: usize| table.grid.cell(row, column.index);
            let parents = match column.field? {
                Field::Level => by_level(table, |row| cell(row).trim_end_matches(".0").parse().ok())?,
                Field::Parent => by_parent(table, column),
                // A name may begin with its number.
                _ => by_number(table, |row| {
                    cell(row)
                        .split_once(' ')
                        .filter(|it| it.0.starts_with(|c: char| c.is_ascii_digit()))
                        .map_or(cell(row), |it| it.0)
                }),
            };
            let is_sure = has_word(&column.title, "outline wbs gliederungsebene");
            let holds = is_sure || (!parents.is_empty() && groups(&parents).all(|group| is_borne_out(table, group)));
            let is_flat_code = parents.is_empty() && column.field != Some(Field::Level);
            (holds && !is_flat_code).then_some(Self { parents, column: Some(column.index) })
        })
    }

    fn from_looks(draft: &mut Draft, table: &Table<'_>) -> Self {
        let layout = &table.sheet.layout;
        // Spaces, or a bullet and a space.
        let margin = |row| {
            let name = table.grid.raw(row, table.name);
            let rest = name.trim_start();
            let rest = ["- ", "– ", "• ", "* ", "> "].iter().find_map(|mark| rest.strip_prefix(mark)).unwrap_or(rest);
            name[..name.len() - rest.len()].chars().count()
        };
        let levels: [&dyn Fn(usize) -> usize; 3] = [
            &|row| layout.level(table.grid.number(row)),
            &|row| layout.indent(table.grid.number(row), table.name),
            &|row| margin(row) / 2,
        ];
        let mut doubtful = Vec::new();
        for level in levels {
            let parents = by_level(table, |row| Some(level(row))).unwrap_or_default();
            let failing = groups(&parents).filter(|group| !is_borne_out(table, group.clone()));
            let failing: Vec<usize> = failing.map(|group| group.0).collect();
            if !parents.is_empty() && failing.is_empty() {
                return Self { parents, column: None };
            }
            doubtful = if failing.is_empty() { doubtful } else { failing };
        }
        // One space may be left by a separator, or by chance, so it takes exact sums.
        let parents = by_level(table, |row| Some(margin(row))).unwrap_or_default();
        let adds_up = |(parent, children): (usize, Vec<usize>)| {
            children.len() > 1 && table.length(parent) == children.iter().map(|&child| table.length(child)).sum()
        };
        if !parents.is_empty() && table.duration.is_some() && groups(&parents).all(adds_up) {
            return Self { parents, column: None };
        }
        let what = "ignored the indentation, since these rows do not read as summaries of those below them";
        table.note_rows(draft, &doubtful, what);
        let what = "read as jobs, though their dates span the rows below them. If they are summaries, add the column \
                    \"Outline Level\"";
        table.note_rows(draft, &spanning(table), what);
        Self::default()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.parents.is_empty()
    }

    /// The summary rows that a row is in, the innermost first.
    pub(super) fn above(&self, row: usize) -> impl Iterator<Item = usize> {
        let parent = |row: &usize| self.parents.get(row).copied();
        std::iter::successors(parent(&row), parent).take(DEEPEST)
    }
}

fn tasks<'t>(table: &'t Table<'_>) -> impl Iterator<Item = usize> + 't {
    (0..table.grid.len()).filter(|&row| matches!(table.kinds[row], Kind::Job | Kind::Heading | Kind::Inactive))
}

/// The rows that start with the next and end with a later one, as summary rows do in an export that lost its outline.
fn spanning(table: &Table<'_>) -> Vec<usize> {
    const MOST_CHILDREN: usize = 100;
    let titled = |words| table.header.columns.iter().find(|it| it.field.is_none() && has_word(&it.title, words));
    let (Some(start), Some(end)) = (titled("start begin"), titled("finish end")) else { return Vec::new() };
    let spans = |&row: &usize| {
        let is_same = |other: usize, at: usize| table.grid.cell(other, at) == table.grid.cell(row, at);
        let is_shorter = |&other: &usize| table.length(other) < table.length(row);
        let mut below = (row + 1..table.grid.len()).take(MOST_CHILDREN).take_while(is_shorter);
        table.kinds[row] == Kind::Job
            && !has_locks(table, row)
            && !is_nothing(table.grid.cell(row, start.index))
            && below.next().is_some_and(|first| is_same(first, start.index))
            && below.any(|other| is_same(other, end.index))
    };
    tasks(table).filter(spans).collect()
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

/// 2.1 is below 2, or below 2.0.
fn by_number<'t>(table: &Table<'_>, cell: impl Fn(usize) -> &'t str) -> Parents {
    let (mut parents, mut open) = (Parents::new(), Vec::<(&str, usize)>::new());
    for row in tasks(table) {
        let code = cell(row).trim_end_matches('.').trim_end_matches(".0");
        let is_within = |outer: &str| {
            let rest = code.strip_prefix(outer).and_then(|rest| rest.strip_prefix('.'));
            rest.is_some_and(|rest| rest.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.'))
        };
        open.truncate(open.iter().take(DEEPEST).take_while(|outer| is_within(outer.0)).count());
        if let Some(&(_, parent)) = open.last() {
            parents.insert(row, parent);
        }
        open.push((code, row));
    }
    parents
}

/// A parent that has work of its own stays a job.
fn by_parent(table: &Table<'_>, column: &Column) -> Parents {
    let mut rows = HashMap::new();
    for key in [Field::Id, Field::Name, Field::Wbs].into_iter().flat_map(|field| table.header.all(field)).take(8) {
        tasks(table).for_each(|row| _ = rows.entry(fold(table.grid.cell(row, key.index))).or_insert(row));
    }
    let parent = |row: usize| {
        let cell = table.grid.cell(row, column.index);
        rows.get(&fold(cell)).filter(|&&parent| parent != row && !is_nothing(cell)).map(|&parent| (row, parent))
    };
    let mut outline = Outline { parents: tasks(table).filter_map(parent).collect(), column: None };
    if outline.parents.keys().any(|&row| outline.above(row).count() == DEEPEST) {
        return Parents::new();
    }
    // In Jira, an estimate never includes those of the children.
    let is_own = |row: usize| table.header.has_title("Issue key") && table.length(row).is_some_and(|it| it > 0.0);
    let jobs = groups(&outline.parents).filter(|group| is_own(group.0) || !is_borne_out(table, group.clone()));
    let jobs: Vec<usize> = jobs.map(|group| group.0).collect();
    outline.parents.retain(|_, parent| jobs.binary_search(parent).is_err());
    outline.parents
}

/// Each parent with its children, in the order of the parents.
fn groups(parents: &Parents) -> impl Iterator<Item = (usize, Vec<usize>)> + use<> {
    let mut groups = BTreeMap::<usize, Vec<usize>>::new();
    parents.iter().for_each(|(&child, &parent)| groups.entry(parent).or_default().push(child));
    groups.into_iter()
}

/// Whether a row has no duration, or one that the rows below it could take together, and no resources.
fn is_borne_out(table: &Table<'_>, (parent, children): (usize, Vec<usize>)) -> bool {
    let Some(length) = table.length(parent).filter(|&length| length > 0.0) else {
        return table.duration.is_some();
    };
    let lengths = || children.iter().filter_map(|&child| table.length(child));
    // Links can leave gaps between the children.
    let may_have_gaps = children.len() > 1 && table.header.has(Field::After);
    lengths().all(|child| child <= length)
        && (may_have_gaps || length <= lengths().sum::<f64>() * 1.000_001)
        && !has_locks(table, parent)
}
