//! Pairs of jobs, as a two-column list or as a square 0/1 matrix with names.

use std::collections::{BTreeMap, HashMap};

use csv::StringRecord;

use super::cells::{expose_formula, is_nothing, trim, yes_or_no};
use super::header::words;
use super::sheet::Sheet;
use crate::Error;
use crate::read::draft::{Draft, Link};
use crate::text::{did_you_mean, quote};

/// A first row made of these words is a header. Any other row must name jobs, so that no pair is dropped as one.
const TITLE_WORDS: &str = "job jobs task tasks test name id first second other a b i j u v x y from to source target left \
                           right node with and one two pair conflict conflicts conflicting agreement agreements agrees \
                           compatible incompatible";

/// The columns that hold something, and what.
fn filled(cells: &StringRecord) -> Vec<(usize, &str)> {
    cells.iter().map(|cell| expose_formula(trim(cell))).enumerate().filter(|cell| !cell.1.is_empty()).collect()
}

/// Whether some row near the top has two cells that are jobs.
pub(super) fn names_jobs(draft: &Draft, sheet: &Sheet<'_>) -> bool {
    sheet.top().iter().any(|(_, cells)| filled(cells).iter().filter(|cell| draft.find(cell.1).is_some()).count() > 1)
}

pub(super) fn read(draft: &mut Draft, link: Link, sheet: &Sheet<'_>) -> Result<(), Error> {
    draft.has_agreements |= link == Link::Agreement;
    let top = sheet.top();
    // Lone cells above the table are its title, unless they name a job.
    let is_title = |cells: &StringRecord| matches!(filled(cells)[..], [(_, text)] if draft.find(text).is_none());
    let Some(first) = top.iter().position(|(_, cells)| !is_title(cells)) else {
        if let Some((row, cells)) = top.last() {
            let message = format!("{} is not a pair. Put two job names in each row.", quote(trim(cells.as_slice())));
            return Err(draft.findings.fatal(sheet.place.at(*row), message));
        }
        draft.findings.note(sheet.place, "there are no pairs here.");
        return Ok(());
    };
    let (row, head) = (top[first].0, filled(&top[first].1));
    let corner = top.get(first + 1).and_then(|(_, cells)| Some(filled(cells).first()?.0)).unwrap_or(0);
    let labels: Vec<_> = head.iter().copied().filter(|cell| cell.0 > corner).collect();
    let known = labels.iter().filter(|cell| draft.find(cell.1).is_some()).count();
    let has_corner = head[0].0 > corner || draft.find(head[0].1).is_none();
    let marks_follow =
        top.get(first + 1).is_some_and(|(_, cells)| filled(cells)[1..].iter().all(|cell| yes_or_no(cell.1).is_some()));
    if labels.len() >= 2 && has_corner && (2 * known > labels.len() || marks_follow && head[0].0 > corner) {
        read_matrix(draft, link, sheet, row, corner, &labels);
    } else {
        read_list(draft, link, sheet, row, &head);
    }
    Ok(())
}

fn read_list(draft: &mut Draft, link: Link, sheet: &Sheet<'_>, first_row: usize, head: &[(usize, &str)]) {
    let is_title = |text: &str| {
        let words = words(text);
        !words.is_empty() && words.iter().all(|word| TITLE_WORDS.split_ascii_whitespace().any(|title| title == word))
    };
    let titled = head.len() >= 2 && head[..2].iter().all(|cell| is_title(cell.1) && draft.find(cell.1).is_none());
    if titled && head.len() > 2 {
        draft.findings.note(sheet.place.at(first_row), "only the first two columns are read: every row is a pair.");
    }
    sheet.rows(|row, cells| {
        let mut names = filled(cells);
        if titled && head.len() > 2 {
            names.retain(|cell| cell.0 <= head[1].0);
        }
        match names[..] {
            _ if row < first_row + usize::from(titled) => {}
            [(_, first), (_, second)] => draft.pair(link, sheet.place.at(row), [first, second], true),
            _ => draft.findings.mistake(
                sheet.place.at(row),
                format!(
                    "a pair has 2 cells, and this row has {}. A matrix needs names above and beside it.",
                    names.len()
                ),
            ),
        }
        !draft.must_stop()
    });
}

fn read_matrix(
    draft: &mut Draft,
    link: Link,
    sheet: &Sheet<'_>,
    head_row: usize,
    corner: usize,
    labels: &[(usize, &str)],
) {
    let head = sheet.place.at(head_row);
    let mut position = HashMap::new();
    for (at, &(_, label)) in labels.iter().enumerate() {
        if position.insert(label.to_lowercase(), at).is_some() && labels[..at].iter().any(|earlier| earlier.1 == label)
        {
            draft.findings.mistake(head, format!("the matrix has two columns for {}.", quote(label)));
        }
    }
    let exact: HashMap<&str, usize> = labels.iter().enumerate().map(|(at, label)| (label.1, at)).collect();
    let mut rows = vec![0; labels.len()];
    // The marks that are set, and which of the two triangles have anything written in them.
    let (mut marks, mut written) = (BTreeMap::new(), [false; 2]);
    sheet.rows(|row, cells| {
        let (place, name) = (sheet.place.at(row), cells.get(corner).map_or("", |cell| expose_formula(trim(cell))));
        match exact.get(name).or_else(|| position.get(&name.to_lowercase())) {
            _ if row <= head_row => {}
            Some(&at) if rows[at] == 0 => {
                rows[at] = row;
                for (other, &(column, label)) in labels.iter().enumerate().filter(|label| label.0 != at) {
                    let text = cells.get(column).map_or("", trim);
                    written[usize::from(other > at)] |= !is_nothing(text);
                    match yes_or_no(text) {
                        Some(true) => _ = marks.insert((at, other), place),
                        Some(false) => {}
                        None => draft
                            .findings
                            .mistake(place, format!("{} under {} is not 0 or 1.", quote(text), quote(label))),
                    }
                }
            }
            Some(_) => draft.findings.mistake(place, format!("the matrix has two rows for {}.", quote(name))),
            None => {
                let hint = did_you_mean(name, labels.iter().map(|label| label.1));
                draft
                    .findings
                    .mistake(place, format!("the matrix has a row for {}, but no column.{hint}", quote(name)));
            }
        }
        !draft.must_stop()
    });
    for (&(_, label), _) in labels.iter().zip(&rows).filter(|(_, row)| **row == 0) {
        draft.findings.mistake(head, format!("the matrix has a column for {}, but no row.", quote(label)));
    }
    for (&(at, other), &place) in &marks {
        let (names, mirrored) = ([labels[at].1, labels[other].1], marks.contains_key(&(other, at)));
        if !mirrored && written == [true; 2] && rows[other] != 0 {
            let [a, b] = names.map(quote);
            let way_out = "Make them equal, or leave one half of the matrix blank.";
            let message =
                format!("the matrix is not symmetric: {a} has a mark for {b}, but {b} has none for {a}. {way_out}");
            draft.findings.mistake(place, message);
        } else if at < other || !mirrored {
            draft.pair(link, place, names, true);
        }
    }
}
