//! The machines that a job may use, by number or by name.

use std::collections::{BTreeSet, HashSet};

use super::jobs::Jobs;
use crate::model::duration::whole_number;
use crate::read::cells::{fold, for_each_item, is_nothing, machine_number, trim};
use crate::read::draft::Draft;
use crate::read::table::titles::Field;
use crate::text::{is_among, quote, some_of};

/// The most machines in a range such as "1-8".
const LONGEST_RANGE: u32 = 10_000;

/// The machines in an item that is one number, or a range such as "2-4". Numbers count from 1, so "M0" is a name.
fn range(item: &str) -> Option<(u32, u32)> {
    let number = |text: &str| whole_number(machine_number(text.trim()))?.try_into().ok();
    let range = item.split_once(['-', '–']).and_then(|(first, last)| number(first).zip(number(last)));
    let range = range.filter(|&(first, last)| first <= last).or_else(|| number(item).zip(number(item)));
    range.filter(|range| range.0 > 0)
}

/// Machines go by number, unless some cell has a name.
pub(super) fn read(draft: &mut Draft, jobs: &Jobs<'_>) {
    let (table, is_any) = (jobs.table, |text: &str| is_among(text, "any all *"));
    let (columns, mut names) = (table.header.all(Field::Machines), HashSet::new());
    for (_, text) in columns.clone().flat_map(|column| table.cells(column)).filter(|cell| !is_any(cell.1)) {
        for_each_item(text, |item| {
            if item.contains(char::is_alphabetic) && range(item).is_none() && !names.contains(&*fold(item)) {
                names.insert(fold(item).into_owned());
            }
        });
    }
    // "Lathe/Mill" is a choice if either is a machine elsewhere.
    let is_choice = |item: &str| item.contains('/') && item.split('/').any(|name| names.contains(&*fold(trim(name))));
    for column in columns {
        let (mut joined, mut has_zero) = (BTreeSet::new(), false);
        jobs.visit(draft, column, |draft, row, text| {
            for &job in jobs.of(row).iter().filter(|_| !is_any(text) && !is_nothing(text)) {
                for_each_item(text, |item| match range(item) {
                    _ if draft.must_stop() => {}
                    _ if !names.is_empty() => {
                        joined.extend([" + ", " & ", " and "].iter().any(|it| item.contains(it)).then(|| quote(item)));
                        let choices = item.split(if is_choice(item) { "/" } else { " or " });
                        choices.for_each(|name| draft.allow_named_machine(job, trim(name)));
                    }
                    Some((first, last)) if last - first >= LONGEST_RANGE => {
                        let limit = format!("which is more than the limit of {LONGEST_RANGE} in one range");
                        draft.fault(job, format!("names the machines {}, {limit}.", quote(item)));
                    }
                    Some((first, last)) => {
                        (first..=last).for_each(|at| draft.allow_machine(job, itoa::Buffer::new().format(at)));
                    }
                    None => {
                        has_zero |= whole_number(item) == Some(0);
                        draft.allow_machine(job, item);
                    }
                });
            }
        });
        let flag = table.header.flag(column, "locks");
        if has_zero {
            draft.findings.advise(format!("If each job needs the one machine that it names, from 0: {flag}"));
        }
        if !joined.is_empty() {
            let read = format!("read {} as the whole name of a machine.", some_of(joined.into_iter()));
            draft.findings.note(table.header_place(), format!("{read} For a job that needs several at once: {flag}"));
        }
    }
}
