//! A square matrix of 0 and 1 with no names, in the order of the jobs, as programs save or print it.

use std::borrow::Cow;

use super::marks::{self, Marks};
use super::target::Target;
use crate::Error;
use crate::read::cells::trim;
use crate::text::{count, is_among};

/// What NumPy and its like print around the brackets.
const WRAPPERS: &str = "array( matrix( tensor( np.array(";

/// A pair has two jobs, and perhaps a weight.
const PAIR_WIDTHS: [usize; 2] = [2, 3];

fn bit(word: &str) -> Option<bool> {
    match word {
        "0" | "False" | "false" | "FALSE" => Some(false),
        "1" | "True" | "true" | "TRUE" => Some(true),
        _ => word.parse::<f64>().ok().filter(|&number| number == 0.0 || number == 1.0).map(|number| number == 1.0),
    }
}

pub(super) fn is_bit(word: &str) -> bool {
    bit(word).is_some()
}

#[derive(Default)]
struct BareRow {
    marks: Marks,
    width: usize,
    /// The jobs that its first two entries would name in a list of pairs.
    jobs: [Option<u32>; 2],
}

/// Takes in lines for as long as they may be such a matrix.
#[derive(Default)]
pub(super) struct Bare {
    rows: Vec<BareRow>,
    open: BareRow,
    /// How many square or curly brackets are open.
    depth: usize,
    /// The line at which "..." stands for what was not printed.
    cut: Option<usize>,
    /// The first line counts the columns from 0, as pandas does, and each row may begin with its own count.
    is_counted: bool,
}

impl Bare {
    /// Tells whether the line fits.
    pub(super) fn take(&mut self, target: &Target<'_>, number: usize, line: &str) -> bool {
        let is_gap = |c: char| c.is_whitespace() || ",;|[]{}()\"".contains(c);
        let (mut line, is_first) = (trim(line), self.rows.is_empty() && self.open.width == 0);
        if target.is_comment(line.split(is_gap).next().unwrap_or(line)) || line.starts_with("sep=") {
            return true;
        } else if is_first && counts_strangers(target, line.split(is_gap)) {
            self.is_counted = true;
            return true;
        } else if self.is_counted && line.split(is_gap).filter(|it| !it.is_empty()).count() > target.draft.len() {
            let Some(rest) = line.trim_start_matches('"').strip_prefix(&self.rows.len().to_string()) else {
                return false;
            };
            line = rest;
        }
        // The digits of a row may stand with nothing between them.
        let is_run = line.len() == target.draft.len() && line.bytes().all(|byte| matches!(byte, b'0' | b'1'));
        for piece in line.split_inclusive(|c: char| is_run || is_gap(c)) {
            let word = piece.strip_suffix(is_gap).unwrap_or(piece);
            match bit(word) {
                Some(is_set) => self.push(target, number, word, is_set),
                None if word == "..." => self.cut = self.cut.or(Some(number)),
                None if word.is_empty() || word.starts_with("dtype=") || is_among(piece, WRAPPERS) => {}
                None => return false,
            }
            match &piece[word.len()..] {
                "[" | "{" => self.depth += 1,
                "]" | "}" => {
                    self.depth = self.depth.saturating_sub(1);
                    self.end_row();
                }
                ")" => self.end_row(),
                // MATLAB's `[0 1; 1 0]`.
                ";" if self.depth == 1 => self.end_row(),
                _ => {}
            }
        }
        // Within brackets of its own, a long row runs on over several lines.
        if self.depth < 2 {
            self.end_row();
        }
        true
    }

    fn push(&mut self, target: &Target<'_>, number: usize, word: &str, is_set: bool) {
        let row = &mut self.open;
        row.marks.row = if row.width == 0 { number } else { row.marks.row };
        row.marks.columns.extend(is_set.then_some(row.width as u32));
        row.jobs.get_mut(row.width).into_iter().for_each(|job| *job = target.job(word));
        row.width += 1;
    }

    fn end_row(&mut self) {
        self.rows.extend(Some(std::mem::take(&mut self.open)).filter(|row| row.width > 0));
    }

    /// Adds the pairs, unless the lines are rather a list, which it tells by `false`.
    pub(super) fn read(mut self, target: &mut Target<'_>) -> Result<bool, Error> {
        self.end_row();
        let (size, rows) = (target.draft.len(), self.rows);
        let mut refuse = |row: usize, why: String| Err(target.draft.findings.fatal(target.whole.at(row), why));
        let is_pair = |row: &BareRow| PAIR_WIDTHS.contains(&row.width) && row.jobs.iter().all(Option::is_some);
        let may_be_list = rows.iter().all(is_pair);
        let odd = rows.iter().find(|row| row.width != size);
        // Three weighted pairs of only the jobs 0 and 1 are more likely a matrix of the wrong size.
        let is_square = rows.iter().all(|row| row.width == rows.len()) && (rows.len() == size || rows.len() > 2);
        if rows.is_empty() || (may_be_list && !is_square) {
            return Ok(false);
        } else if let Some(line) = self.cut {
            return refuse(line, "\"...\" stands for entries that were not printed. Save the whole matrix.".to_owned());
        } else if odd.is_some() || rows.len() != size {
            let (row, found) = match odd.filter(|_| rows.len() == size) {
                Some(odd) => (odd.marks.row, format!("this row of the matrix has {}", count(odd.width, "number"))),
                None => {
                    (0, format!("the matrix has {} of {}", count(rows.len(), "row"), odd.map_or(size, |it| it.width)))
                }
            };
            let rule = "With no names, a matrix has a row and a column for each job, in their order, and no blanks.";
            return refuse(row, format!("{found}, and the jobs number {size}. {rule}"));
        } else if may_be_list && !are_alike_both_ways(&rows) {
            let way_out = "Give a list a header such as \"first,second\", or a matrix the names above and beside it.";
            return refuse(0, format!("this could be a matrix with no names, or a list of pairs. {way_out}"));
        }
        let rows: Vec<Marks> = rows.into_iter().map(|row| row.marks).collect();
        let has_marks = |is_in_half: fn(&u32, &u32) -> bool| {
            (0..).zip(&rows).any(|(at, marks)| marks.columns.iter().any(|other| is_in_half(other, &at)))
        };
        let halves = [has_marks(u32::lt), has_marks(u32::gt)];
        target.note(0, "read this as a matrix whose rows and columns are in the order of the jobs.");
        match halves {
            [false, false] => target.note_none(),
            [true, true] => {}
            _ => target.note(0, "the matrix has marks in only one half, so each counts both ways."),
        }
        let names: Vec<String> = target.draft.names.iter().map(Cow::into_owned).collect();
        marks::add(target, &names.iter().map(String::as_str).collect::<Vec<_>>(), &rows, halves != [true; 2]);
        Ok(true)
    }
}

/// Whether `words` are 0, 1, 2 and so on for each job, and no job has such a name.
fn counts_strangers<'w>(target: &Target<'_>, words: impl Iterator<Item = &'w str>) -> bool {
    let mut words = words.filter(|word| !word.is_empty());
    let is_next = |at: usize| words.next().is_some_and(|word| word.parse() == Ok(at) && !target.is_job(word));
    target.draft.len() > 2 && (0..target.draft.len()).all(is_next) && words.next().is_none()
}

/// Whether rows give the same pairs as a list and as a matrix.
fn are_alike_both_ways(rows: &[BareRow]) -> bool {
    let ordered = |(a, b): (u32, u32)| (a != b).then_some((a.min(b), a.max(b)));
    let weighs = |row: &&BareRow| row.width == 2 || row.marks.columns.contains(&2);
    let listed = rows.iter().filter(weighs).filter_map(|row| row.jobs[0].zip(row.jobs[1]));
    let marked = (0..).zip(rows).flat_map(|(at, row)| row.marks.columns.iter().map(move |&other| (at, other)));
    listed.filter_map(ordered).collect::<hashbrown::HashSet<_>>() == marked.filter_map(ordered).collect()
}
