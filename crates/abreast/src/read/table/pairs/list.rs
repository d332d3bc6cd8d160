//! A row per pair, with or without a header, and perhaps with a weight.

use csv::StringRecord;

use super::super::sheet::Sheet;
use super::super::titles::{has_word, words};
use super::super::totals::says_total;
use super::target::Target;
use crate::read::cells::{filled, is_nothing, tick, trim};
use crate::text::{all_of, count, did_you_mean, is_among, quote, some_of};

/// A first row made of these words is a header. Any other row must name jobs, so that no pair is dropped as one.
const TITLE_WORDS: &str = "job jobs task tasks test name id first second other a b i j u v x y from to source target left \
                           right node with and one two pair conflict conflicts conflicting agreement agreements agrees \
                           compatible incompatible exam exams course module subject paper code activity event vertex \
                           clash clashes src dst";

/// The title of a column of weights has one of these.
const WEIGHT_WORDS: &str = "weight count students shared common overlap";

/// Under a title with one of these, 0 is a number like any other.
const OTHER_NUMBERS: &str = "id index row line gap lag distance day period slot room priority";

pub(super) fn is_titled(text: &str) -> bool {
    let words = words(text);
    !words.is_empty() && words.iter().all(|word| is_among(word, TITLE_WORDS))
}

/// Whether a weight makes a pair. One that is not known does.
fn weight_of(cell: &str) -> Option<bool> {
    tick(cell).map(|is_set| is_set || is_nothing(cell))
}

fn is_number(cell: &str) -> bool {
    trim(cell).trim_end_matches('%').parse::<f64>().is_ok()
}

/// The two columns that name jobs, if `head` is a header.
fn titled_columns(target: &Target<'_>, head: &[(usize, &str)], below: &StringRecord) -> Option<[usize; 2]> {
    let under = |cell: &(usize, &str)| below.get(cell.0).map_or("", trim);
    let job = |cell: &(usize, &str)| target.job(under(cell));
    // A job over another job is part of a pair, whatever stands beside it.
    if head.iter().any(|cell| target.is_job(cell.1) && (job(cell).is_some() || below.is_empty())) {
        return None;
    }
    // "Task 1" and "Task 2" may be titles, but hardly "Task 98" and "Task 99".
    let is_count = |digits: &str| ["", "0", "1", "2"].contains(&digits.trim_start_matches('0'));
    let is_title = |cell: &(usize, &str)| {
        is_titled(cell.1) && !target.is_job(cell.1) && cell.1.split(|c: char| !c.is_ascii_digit()).all(is_count)
    };
    if let Some(first) = head.windows(2).position(|two| two.iter().all(is_title)) {
        // Of several titles, a key such as "ID" may come before the two that name jobs.
        let names_jobs = |two: &&[(usize, &str)]| two.iter().all(|cell| job(cell).is_some());
        let two = head[first..].windows(2).find(names_jobs).unwrap_or(&head[first..]);
        return Some([two[0].0, two[1].0]);
    }
    // Unknown words are titles if they name no job, and one of them stands over a number.
    let is_over_number = |cell: &(usize, &str)| tick(cell.1).is_none() && is_number(under(cell));
    if head.len() < 3 || head.iter().any(|cell| target.is_job(cell.1)) || !head.iter().any(is_over_number) {
        return None;
    }
    let first = head.iter().find(|cell| job(cell).is_some())?;
    let second = head.iter().find(|cell| job(cell).is_some() && job(cell) != job(first))?;
    Some([first.0, second.0])
}

/// The column of weights beside the two of the jobs: one that is titled so, or else the next.
fn weights_column(head: &[(usize, &str)], below: &StringRecord, [a, b]: [usize; 2]) -> Option<usize> {
    let is_weight = |cell: &&(usize, &str)| has_word(cell.1, WEIGHT_WORDS) && below.get(cell.0).is_some_and(is_number);
    let others = head.iter().filter(|cell| cell.0 != a && cell.0 != b);
    let order = |cell: &&(usize, &str)| (!has_word(cell.1, "weight shared common"), cell.0 < b);
    let is_taken = head.iter().any(|cell| cell.0 == b + 1 && has_word(cell.1, OTHER_NUMBERS));
    others.filter(is_weight).min_by_key(order).map(|cell| cell.0).or((!is_taken).then_some(b + 1))
}

/// `head` holds the cells of the row `first_row`, with which the list or its header begins.
pub(super) fn read(target: &mut Target<'_>, sheet: &Sheet<'_>, first_row: usize, head: &[(usize, &str)]) {
    let below = sheet.top().into_iter().find(|row| row.0 > first_row).unwrap_or_default().1;
    let titled = titled_columns(target, head, &below);
    let columns = titled.filter(|_| head.len() > 2 || head[0].0 > 0);
    let weights = columns.and_then(|columns| weights_column(head, &below, columns));
    let (mut pairs, mut weighted, mut zeros) = (0, 0, 0);
    let (mut width, mut comments) = (None, Vec::new());
    // Under "Clashes with", a job may have none.
    let is_listing = titled.is_some() && head.iter().any(|cell| has_word(cell.1, "with conflicts clashes agreements"));
    sheet.rows(|row, cells| {
        let mut names = filled(cells);
        if row < first_row + usize::from(titled.is_some()) {
            return true;
        } else if target.is_comment(names[0].1) {
            comments.extend(names.iter().any(|cell| target.is_job(cell.1)).then_some(row));
            return true;
        }
        let has_no_name =
            || names[1..].iter().all(|cell| !cell.1.contains(char::is_alphabetic) || !target.has_job(cell.1));
        if says_total(names[0].1) && !target.is_job(names[0].1) && has_no_name() {
            target.note(row, "skipped this total.");
            return true;
        }
        // NetworkX writes an edge's attributes as a dictionary.
        let attributes = names.iter().skip(2).position(|cell| cell.1.starts_with('{'));
        let mut weight = attributes.and_then(|at| {
            let rest: String = names.drain(2 + at..).map(|cell| cell.1).collect();
            tick(rest.split_once("weight':")?.1.split([',', '}']).next()?.trim())
        });
        if let Some(columns) = columns {
            weight = names.iter().find(|cell| Some(cell.0) == weights).and_then(|cell| weight_of(cell.1));
            names.retain(|cell| columns.contains(&cell.0));
        } else if let ([_, _, (_, third)], 3) = (&names[..], *width.get_or_insert(names.len())) {
            // Jobs may be called "n" or "x", as ticks are.
            let is_job = third.contains(char::is_alphabetic) && target.is_job(third);
            weight = weight_of(third).filter(|_| !is_job).inspect(|_| _ = names.pop());
        }
        weighted += usize::from(weight.is_some());
        match names[..] {
            [(_, a), (_, b)] if weight == Some(false) && target.is_job(a) && target.is_job(b) => zeros += 1,
            [(_, name)] if is_listing && target.is_job(name) => {}
            [(_, first), (_, second)] => {
                pairs += 1;
                target.add(row, [first, second]);
            }
            _ => {
                let ways = "A matrix needs names above and beside it, or nothing but 0 and 1. For a line per group of \
                            jobs, use --groups.";
                target.mistake(row, format!("a pair has 2 cells, and this row has {}. {ways}", names.len()));
            }
        }
        !target.draft.must_stop()
    });
    let is_like_job = |cell: &&(usize, &str)| !did_you_mean(cell.1, target.draft.names.iter()).is_empty();
    if let Some((_, title)) = titled.and_then(|two| head.iter().filter(|it| two.contains(&it.0)).find(is_like_job)) {
        target.note(first_row, format!("took this row for a header, since {} is no job.", quote(title)));
    }
    if !comments.is_empty() {
        let rows = some_of(comments.iter().map(usize::to_string));
        target.note(0, format!("skipped as comments some rows that name jobs: {rows}."));
    }
    if weighted > 0 {
        let zeros = count(zeros, "row");
        let message = format!("a number after a pair is its weight. Only 0 counts: it means no pair, as in {zeros}.");
        target.note(first_row, message);
    }
    let is_unread = |cell: &&(usize, &str)| {
        columns.is_some_and(|[a, b]| cell.0 != a && cell.0 != b && (Some(cell.0) != weights || weighted == 0))
    };
    let unread = all_of(head.iter().filter(is_unread).map(|cell| quote(cell.1)));
    if !unread.is_empty() {
        target.note(first_row, format!("ignored {unread}: every row is a pair."));
    }
    if pairs == 0 {
        target.note_none();
    }
}
