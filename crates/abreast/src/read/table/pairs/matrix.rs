//! A square matrix of ticks or counts, with the names of the jobs above it.

use std::collections::HashMap;

use super::super::sheet::Sheet;
use super::super::totals::says_total;
use super::marks::{self, Marks};
use super::target::Target;
use crate::read::cells::{fold, is_nothing, tick, trim};
use crate::text::{all_of, did_you_mean, expose_formula, quote, some_of};

/// The names of the rows are in the column `corner`. Without one, the rows are in the order of the columns.
pub(super) fn read(
    target: &mut Target<'_>,
    sheet: &Sheet<'_>,
    head: usize,
    corner: Option<usize>,
    mut labels: Vec<(usize, &str)>,
) {
    let is_total = |target: &Target<'_>, name: &str| (says_total(name) || name == "All") && !target.is_job(name);
    let mut has_totals = labels.extract_if(.., |label| is_total(target, label.1)).count() > 0;
    let below = sheet.top().into_iter().find(|row| row.0 > head).unwrap_or_default().1;
    let is_remark = |it: &mut (usize, &str)| !target.is_job(it.1) && tick(below.get(it.0).map_or("", trim)).is_none();
    let remarks: Vec<String> = labels.extract_if(.., is_remark).map(|label| quote(label.1)).collect();
    if !remarks.is_empty() {
        target.note(head, format!("ignored {}.", all_of(remarks.into_iter())));
    }
    let names: Vec<&str> = labels.iter().map(|label| label.1).collect();
    let exact: HashMap<&str, usize> = names.iter().copied().zip(0..).collect();
    let folded: HashMap<_, usize> = names.iter().map(|name| fold(name)).zip(0..).collect();
    for (_, name) in names.iter().enumerate().filter(|(at, name)| exact[*name] != *at) {
        target.mistake(head, format!("the matrix has two columns for {}.", quote(name)));
    }
    // Which of the two triangles have anything written in them.
    let (mut rows, mut written) = (vec![Marks::default(); names.len()], [false; 2]);
    sheet.rows(|row, cells| {
        let name = match corner {
            Some(corner) => cells.get(corner).map_or("", |cell| expose_formula(trim(cell))),
            None => row.checked_sub(head + 1).and_then(|at| names.get(at).copied()).unwrap_or(""),
        };
        match exact.get(name).or_else(|| folded.get(&fold(name))) {
            _ if row <= head => {}
            Some(&at) if rows[at].row == 0 => {
                rows[at].row = row;
                let texts = labels.iter().map_while(|label| cells.get(label.0).map(trim));
                for (other, text) in texts.enumerate().filter(|cell| cell.0 != at) {
                    written[usize::from(other > at)] |= !is_nothing(text);
                    match tick(text) {
                        Some(is_set) => rows[at].columns.extend(is_set.then_some(other as u32)),
                        None => {
                            let (text, name) = (quote(text), quote(names[other]));
                            target.mistake(row, format!("{text} under {name} is not a tick or a count."));
                        }
                    }
                }
            }
            Some(_) => target.mistake(row, format!("the matrix has two rows for {}.", quote(name))),
            None if is_total(target, name) => has_totals = true,
            None => {
                let hint = did_you_mean(name, names.iter());
                target.mistake(row, format!("the matrix has a row for {}, but no column.{hint}", quote(name)));
            }
        }
        !target.draft.must_stop()
    });
    if has_totals {
        target.note(head, "ignored the totals of the matrix.");
    }
    for (name, _) in names.iter().zip(&rows).filter(|(_, marks)| marks.row == 0) {
        target.mistake(head, format!("the matrix has a column for {}, but no row.", quote(name)));
    }
    // A stranger with a mark is a mistake. Without one, it may show that the matrix is numbered from 0.
    let strangers: Vec<String> = names.iter().filter(|name| !target.is_job(name)).map(|name| quote(name)).collect();
    if !strangers.is_empty() {
        target.note(head, format!("the matrix has names that no job has: {}.", some_of(strangers.into_iter())));
    }
    marks::add(target, &names, &rows, written != [true; 2]);
}
