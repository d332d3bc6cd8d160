//! Rows of totals, wherever they stand.
//!
//! A label says only where to look. The evidence is a formula, a missing name or duration, or a sum that fits in a row
//! with no rules. A label with other words in it, which is as likely a job's name, also takes a second total.

use super::setting::Setting;
use crate::read::cells::is_nothing;
use crate::read::findings::Findings;
use crate::read::table::reading::{RowKind, Table};
use crate::read::table::titles::Field;
use crate::read::table::totals::{Label, is_label, label, label_at_foot};
use crate::sorting::Sorting;

/// The last rows of a table, where more labels count.
const FOOT_ROWS: usize = 6;

/// How far a sum of rounded numbers may be from its total.
const ROUNDING: f64 = 0.005;

/// How many blocks of rows a total may cover, short of the whole table.
const BLOCKS: usize = 8;

const FITS: &str = "a total, since it is the sum of other rows";

/// The label of a row that may be a total. One that has rules is a job.
fn label_of(table: &Table<'_>, row: usize) -> Option<Label> {
    let is_number = |cell: &str| !cell.contains(char::is_alphabetic);
    let is_rule = |(column, cell): (usize, &str)| match table.header.columns.get(column).and_then(|it| it.field) {
        Some(field) if field.is_link() || field == Field::Command => !is_nothing(cell),
        Some(field) => field.is_list() && !is_nothing(cell) && !is_number(cell),
        None => false,
    };
    let found = match table.name_of(row) {
        "" => Some(Label::Plain),
        name if row + FOOT_ROWS >= table.grid.len() => label_at_foot(name),
        name => label(name),
    };
    // "Total" may stand in the first column, and something else under the names.
    let beside = || (table.name > 0 && is_label(table.grid.cell(row, 0))).then_some(Label::Plain);
    found.or_else(beside).filter(|_| !table.grid.row(row).any(is_rule))
}

/// Why a row is a total, whatever the other rows hold.
fn evident(table: &Table<'_>, row: usize, setting: Setting<'_>) -> Option<&'static str> {
    let timed = table.timed().map(|column| column.index);
    let is_blank = || setting.needs_durations && timed.is_some_and(|timed| is_nothing(table.grid.cell(row, timed)));
    if timed.is_some_and(|timed| table.sheet.layout.summed(table.grid.number(row), timed).is_some()) {
        Some("a total, since a formula sums other rows")
    } else if table.name_of(row).is_empty() {
        table
            .grid
            .row(row)
            .any(|cell| label(cell.1).is_some())
            .then_some("a total, since it has that label and no name")
    } else {
        let is_total = is_blank() && table.length(row).is_none() && label_of(table, row) == Some(Label::Plain);
        is_total.then_some("a total, since it has that label and no duration")
    }
}

/// The number and the sum of the lengths of some rows.
#[derive(Clone, Copy, Default)]
struct Sum {
    count: usize,
    length: f64,
}

impl Sum {
    fn plus(self, length: Option<f64>) -> Self {
        length.map_or(self, |length| Self { count: self.count + 1, length: self.length + length })
    }

    fn less(self, earlier: Self) -> Self {
        Self { count: self.count - earlier.count, length: self.length - earlier.length }
    }

    fn is(self, length: f64) -> bool {
        let slack = if self.length.fract() == 0.0 { 0.0 } else { ROUNDING * self.length };
        self.count > 0 && (length - self.length).abs() <= slack
    }
}

pub(super) fn skip(findings: &mut Findings, table: &mut Table<'_>, setting: Setting<'_>) {
    let evident: Vec<_> = table.jobs().filter_map(|row| Some((row, evident(table, row, setting)?))).collect();
    evident.iter().for_each(|&(row, reason)| table.set_kind(row, RowKind::Skipped, reason));
    let labelled: Vec<(usize, Label)> = table.jobs().filter_map(|row| Some((row, label_of(table, row)?))).collect();
    let mut fitting = if labelled.is_empty() { Vec::new() } else { fitting(table, &labelled) };
    let is_plain = |row: usize| label_of(table, row) == Some(Label::Plain);
    let is_clear = |&(row, covered): &(usize, usize)| covered > 1 && is_plain(row);
    // Each of several rows may equal the one above it by chance, but hardly the sum of two.
    let agree = fitting.len() > 1 && fitting.iter().any(|total| total.1 > 1);
    if evident.is_empty() && !agree {
        fitting.retain(is_clear);
    }
    fitting.iter().for_each(|&(row, _)| table.set_kind(row, RowKind::Skipped, FITS));
    let mut totals: Vec<usize> = evident.iter().map(|it| it.0).chain(fitting.iter().map(|it| it.0)).collect();
    let figures = figures(table, &labelled, !totals.is_empty());
    figures.iter().for_each(|&row| table.set_kind(row, RowKind::Skipped, "a figure that is worked out from the jobs"));
    totals.extend(figures);
    totals.order();
    totals.iter().for_each(|row| _ = table.parents.remove(row));
    table.note_rows(findings, &totals, "skipped as totals");

    let kept = labelled.iter().filter(|it| it.1 == Label::Plain && table.kinds[it.0] == RowKind::Job).map(|it| it.0);
    let kept: Vec<usize> = kept.filter(|&row| !table.name_of(row).is_empty()).collect();
    table.note_rows(
        findings,
        &kept,
        "read as jobs, since they are not the sum of other rows. Remove any that is a total",
    );
    let unlabelled = unlabelled(table, &labelled).filter(|row| !kept.contains(row));
    let what = "read as a job, though it is the sum of all other rows. Remove it if it is a total";
    table.note_rows(findings, unlabelled.as_slice(), what);
}

/// The labelled rows that are the sum of a block above or below them, each with the number of rows in that.
fn fitting(table: &Table<'_>, labelled: &[(usize, Label)]) -> Vec<(usize, usize)> {
    let rows = table.grid.len();
    let length = |row: usize| table.length(row).filter(|_| table.kinds[row] == RowKind::Job);
    let label = |row: usize| labelled.binary_search_by_key(&row, |it| it.0).ok().map(|at| labelled[at].1);
    let is_border = |row: usize| row == 0 || table.kinds[row - 1] != RowKind::Job || table.grid.follows_gap(row);
    let (mut all, mut unlabelled, mut outermost) = (vec![Sum::default()], Sum::default(), Sum::default());
    for row in 0..rows {
        let own = table.length(row).filter(|_| matches!(table.kinds[row], RowKind::Job | RowKind::Summary));
        let is_work = |is_counted: bool| own.filter(|_| is_counted && label(row).is_none());
        all.push(all[row].plus(length(row)));
        unlabelled = unlabelled.plus(is_work(table.kinds[row] == RowKind::Job));
        outermost = outermost.plus(is_work(!table.parents.contains_key(&row)));
    }
    // `above` sums the jobs so far, so a labelled row that is no total counts as the job that it is.
    let (mut found, mut above, mut borders, mut next_head) = (Vec::new(), vec![Sum::default()], Vec::new(), 0);
    for row in 0..rows {
        borders.extend(is_border(row).then_some(row));
        let total = length(row).filter(|_| label(row).is_some_and(|label| label != Label::Figure)).and_then(|own| {
            // Figures such as an average may stand between the jobs and their total.
            let figures = (0..row).rev().take_while(|&row| label(row) == Some(Label::Figure)).count();
            let starts = borders.iter().rev().take(BLOCKS).chain([&0]);
            let blocks = starts.flat_map(|&from| [row, row - figures].map(|to| above[to].less(above[from.min(to)])));
            let later = labelled[labelled.partition_point(|it| it.0 <= row)..].iter().take(BLOCKS).map(|it| it.0);
            let is_head = is_border(row) || row == next_head;
            let mut ends = later.chain([rows]).filter(|_| is_head);
            let is_outermost = row == 0 || row + FOOT_ROWS >= rows;
            // A sum of the whole column counts the subtotals too.
            let mut wholes = [unlabelled, outermost, all[row]].into_iter().filter(|_| is_outermost);
            blocks.into_iter().find(|block| block.is(own)).or_else(|| {
                let end = ends.find(|&end| all[end].less(all[row + 1]).is(own));
                next_head = end.unwrap_or(row + 1);
                end.map(|end| all[end].less(all[row + 1])).or_else(|| wholes.find(|whole| whole.is(own)))
            })
        });
        found.extend(total.map(|block| (row, block.count)));
        borders.extend(total.map(|_| row + 1));
        above.push(above[row].plus(length(row).filter(|_| total.is_none())));
    }
    found
}

/// The rows at the foot that are the mean, the median, the least, the most or the number of the jobs.
fn figures(table: &Table<'_>, labelled: &[(usize, Label)], has_total: bool) -> Vec<usize> {
    let is_figure = |row: usize| labelled.iter().rev().take(FOOT_ROWS).any(|&it| it == (row, Label::Figure));
    let foot = (0..table.grid.len()).rev().take_while(|&row| is_figure(row) || table.kinds[row] == RowKind::Skipped);
    let mut foot: Vec<usize> = foot.filter(|&row| is_figure(row)).collect();
    let Some(&first) = foot.last() else { return foot };
    let mut lengths: Vec<f64> = table.jobs().filter(|&row| row < first).filter_map(|row| table.length(row)).collect();
    lengths.order_by(f64::total_cmp);
    let (count, Some((&least, &most))) = (lengths.len(), lengths.first().zip(lengths.last())) else {
        return Vec::new();
    };
    let median = (lengths[(count - 1) / 2] + lengths[count / 2]) / 2.0;
    let mean = lengths.iter().sum::<f64>() / count as f64;
    let is_near = |own: f64| {
        let is_count = table
            .timed()
            .is_some_and(|it| own == count as f64 * table.times.seconds_in(it.unit).map_or(1.0, |it| it.to_f64()));
        is_count || [least, most, median].contains(&own) || (own - mean).abs() <= 4.0 * ROUNDING * mean
    };
    let all_fit = foot.iter().all(|&row| table.length(row).is_some_and(is_near));
    // The total must leave them out, or they are jobs.
    let is_counted = || {
        let sum = table.jobs().fold(Sum::default(), |sum, row| sum.plus(table.length(row)));
        (first..table.grid.len())
            .any(|row| table.kinds[row] == RowKind::Skipped && table.length(row).is_some_and(|it| sum.is(it)))
    };
    let is_borne_out = all_fit && least < most && (has_total || foot.len() > 1) && !is_counted();
    foot.retain(|_| is_borne_out);
    foot
}

/// A first or last job that is the sum of the others may be a total under a label that proves nothing.
fn unlabelled(table: &Table<'_>, labelled: &[(usize, Label)]) -> Option<usize> {
    const FEWEST: usize = 4;
    let ends = [table.jobs().next()?, (0..table.grid.len()).rfind(|&row| table.kinds[row] == RowKind::Job)?];
    ends.into_iter().find(|&end| {
        let Some(total) = table.length(end).filter(|&total| total > 0.0 && !table.has_rules(end)) else { return false };
        let mut others = table.jobs().filter(|&row| row != end).map(|row| table.length(row));
        let sum = others.try_fold(Sum::default(), |sum, it| Some(sum.plus(it)).filter(|sum| sum.length < 2.0 * total));
        let fewest = if labelled.iter().any(|it| it.0 == end) { 2 } else { FEWEST };
        sum.is_some_and(|sum| sum.count >= fewest && sum.is(total))
    })
}
