//! Rows of totals, wherever they stand. A job may be called "total" too, so the label and the sum both count.

use super::cells::is_nothing;
use super::jobs::Table;
use super::rows::{Kind, has_rules};
use super::titles::{Field, has_word, is_among, words};
use crate::read::draft::Draft;

/// Each of these has one of [`STEMS`] in it.
const WORDS: &str = "total totals subtotal subtotals sub-total sum summe gesamt gesamtsumme zwischensumme \
                     sous-total totale totaal subtotaal suma summa ergebnis gesamtergebnis";
const STEMS: [&[u8; 3]; 4] = [b"tot", b"sum", b"ges", b"ebn"];

/// Labels that count only in the last few rows: more words for a total, and those of other figures.
const FOOT_WORDS: &str =
    "overall altogether projectduration projectlength makespan razem итого всего 合計 合计 总计 합계";
const FIGURES: &str = "average avg mean median min minimum max maximum count mittelwert moyenne";
const FOOT_ROWS: usize = 6;

/// What may stand beside one of the words without making the label a job's name.
const BESIDE: &str = "sub grand overall project all hours days minutes time duration work effort";

/// How far a sum of rounded numbers may be from its total.
const ROUNDING: f64 = 0.005;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Label {
    /// "Subtotal 2", "Grand total": nothing else is called that.
    Sure,
    /// "Total".
    Bare,
    /// "Kitchen total", or "Total station survey", or "sum".
    Within,
    /// The row has only numbers.
    Missing,
    /// "Average", "Max".
    Figure,
}

fn label(cell: &str) -> Option<Label> {
    if !cell.as_bytes().windows(3).any(|three| STEMS.iter().any(|stem| three.eq_ignore_ascii_case(*stem))) {
        return None;
    }
    let words: Vec<&str> = cell.split([' ', '\u{a0}', ':', '(', ')', '*']).filter(|word| !word.is_empty()).collect();
    let word = words.iter().find(|word| is_among(word, WORDS))?.to_lowercase();
    let is_all = words.iter().all(|other| is_among(other, WORDS) || is_among(other, BESIDE));
    Some(match () {
        () if word.starts_with("sub") || word.starts_with("zw") || (is_all && words.len() > 1) => Label::Sure,
        () if is_all && word != "sum" => Label::Bare,
        () => Label::Within,
    })
}

/// Whether a cell reads as the label of a total, whatever stands beside it.
pub(super) fn is_label(cell: &str) -> bool {
    matches!(label(cell), Some(Label::Sure | Label::Bare))
}

/// Whether a cell may be the label of a total.
pub(super) fn may_be_label(cell: &str) -> bool {
    label(cell).is_some()
}

/// The label of a row that may be a total. One that has rules is a job.
fn label_of(table: &Table<'_>, row: usize) -> Option<Label> {
    let is_number = |cell: &str| !cell.contains(char::is_alphabetic);
    if table.duration.is_some_and(|column| table.sheet.layout.summed(table.grid.number(row), column).is_some()) {
        return Some(Label::Sure);
    } else if table.name_of(row).is_empty() {
        let labelled = table.grid.row(row).any(|(_, cell)| label(cell).is_some());
        let is_sum = |(column, cell)| Some(column) == table.duration || is_number(cell);
        return if labelled { Some(Label::Sure) } else { table.grid.row(row).all(is_sum).then_some(Label::Missing) };
    }
    let is_rule = |(column, cell): (usize, &str)| match table.header.columns.get(column).and_then(|it| it.field) {
        Some(Field::After | Field::Before | Field::Conflicts | Field::Agreements | Field::Command) => !is_nothing(cell),
        Some(field) => field.is_list() && !is_nothing(cell) && !is_number(cell),
        None => false,
    };
    // "Total" may stand in the first column, and something else under the names.
    let beside = || (table.name > 0 && is_label(table.grid.cell(row, 0))).then_some(Label::Within);
    let at_foot = || match words(table.name_of(row)).concat() {
        name if is_among(&name, FOOT_WORDS) => Some(Label::Within),
        name => {
            (is_among(&name, FIGURES) && table.name_of(row).starts_with(char::is_uppercase)).then_some(Label::Figure)
        }
    };
    let found = label(table.name_of(row)).or_else(beside);
    found
        .or_else(|| (row + FOOT_ROWS >= table.grid.len()).then(at_foot)?)
        .filter(|&label| label == Label::Sure || !table.grid.row(row).any(is_rule))
}

pub(super) fn skip(draft: &mut Draft, table: &mut Table<'_>) {
    let rows = 0..table.grid.len();
    let labelled = rows.clone().filter(|&row| table.kinds[row] == Kind::Job);
    let labelled: Vec<(usize, Label)> = labelled.filter_map(|row| Some((row, label_of(table, row)?))).collect();
    if labelled.is_empty() {
        return note_unlabelled(draft, table);
    }
    // The number and the sum of the jobs above each row, less the labelled rows.
    let mut sums = vec![(0, 0.0)];
    let mut is_labelled = vec![false; rows.len()];
    labelled.iter().for_each(|&(row, _)| is_labelled[row] = true);
    for row in rows.clone() {
        let length = table.length(row).filter(|_| table.kinds[row] == Kind::Job && !is_labelled[row]);
        let (count, sum) = sums[row];
        sums.push(length.map_or((count, sum), |length| (count + 1, sum + length)));
    }
    let is_border = |&row: &usize| is_labelled[row] || table.kinds[row] != Kind::Job || table.grid.follows_gap(row);
    let borders: Vec<usize> = rows.clone().filter(is_border).collect();
    let (mut totals, mut doubtful) = (Vec::new(), Vec::new());
    for (at, &(row, label)) in labelled.iter().enumerate() {
        let length = table.length(row);
        let least = if totals.is_empty() { 2 } else { 1 };
        let adds_up = |from: usize, to: usize| {
            let (count, sum) = (sums[to].0 - sums[from].0, sums[to].1 - sums[from].1);
            let slack = if sum.fract() == 0.0 { 0.0 } else { ROUNDING * sum };
            count >= least && length.is_some_and(|length| (length - sum).abs() <= slack)
        };
        let next = borders.partition_point(|&border| border < row);
        let mut above = borders[..next].iter().rev().take(8).copied().chain([0]);
        let until = labelled.get(at + 1).map_or(rows.len(), |next| next.0);
        let is_sum = above.any(|from| adds_up(from, row)) || adds_up(row, until) || adds_up(0, rows.len());
        let is_blank = table.duration.is_some() && length.is_none();
        // A total at the foot may be out of date, but it is hardly less than half of the sum.
        let (count, sum) = sums[rows.len()];
        let is_stale = count > 1 && sums[row].0 == count && length.is_some_and(|length| 2.0 * length > sum);
        match label {
            Label::Sure => totals.push(row),
            Label::Figure => {
                let is_mean = count > 1 && length.is_some_and(|it| (it * count as f64 - sum).abs() <= ROUNDING * sum);
                let is_total = |other: &(usize, Label)| matches!(other.1, Label::Sure | Label::Bare);
                let mut foot = labelled.iter().filter(|other| sums[other.0].0 == count);
                let has_figures = foot.any(is_total) || (is_mean && !has_word(table.name_of(row), "min max count"));
                totals.extend((sums[row].0 == count && has_figures).then_some(row));
            }
            _ if is_sum => totals.push(row),
            Label::Bare if is_blank || is_stale => totals.push(row),
            Label::Bare => doubtful.push(row),
            Label::Within if table.duration.is_some() && !totals.is_empty() => doubtful.push(row),
            Label::Within | Label::Missing => {}
        }
    }
    totals.iter().for_each(|&row| table.kinds[row] = Kind::Skipped);
    table.note_rows(draft, &totals, "skipped as totals");
    table.note_rows(draft, &doubtful, "read as jobs, since they are not the sum of other rows");
}

/// A last row that is the sum of many may be a total under a label that is not known.
fn note_unlabelled(draft: &mut Draft, table: &Table<'_>) {
    const FEWEST: usize = 4;
    let Some(last) = table.grid.len().checked_sub(1).filter(|&last| last >= FEWEST) else { return };
    let Some(total) = table.length(last).filter(|&total| total > 0.0 && table.kinds[last] == Kind::Job) else { return };
    let mut lengths = (0..last).filter(|&row| table.kinds[row] == Kind::Job).filter_map(|row| table.length(row));
    let left = lengths.try_fold(total, |left, length| Some(left - length).filter(|&left| left > -1e-9 * total));
    if left.is_some_and(|left| left < 1e-9 * total) && !has_rules(table, last) {
        table.note_rows(draft, &[last], "read as a job, though it is the sum of all rows above");
    }
}

impl Table<'_> {
    /// The duration in a row, roughly, to compare with those of others.
    pub(super) fn length(&self, row: usize) -> Option<f64> {
        let column = &self.header.columns[self.duration?];
        self.times.read(self.grid.cell(row, column.index), column.unit).ok().map(|amount| amount.time.to_f64())
    }
}
