//! Pairs of jobs: a list, perhaps with weights, or a square matrix of ticks or counts with names.

use std::collections::{BTreeMap, HashMap};

use csv::StringRecord;

use super::cells::{filled, fold, is_nothing, tick, trim};
use super::known::Known;
use super::sheet::Sheet;
use super::titles::{has_word, is_among, words};
use super::totals;
use crate::Error;
use crate::read::draft::{Draft, Link};
use crate::read::findings::Place;
use crate::text::{all_of, count, did_you_mean, quote};

/// A first row made of these words is a header. Any other row must name jobs, so that no pair is dropped as one.
const TITLE_WORDS: &str = "job jobs task tasks test name id first second other a b i j u v x y from to source target left \
                           right node with and one two pair conflict conflicts conflicting agreement agreements agrees \
                           compatible incompatible exam exams course module subject paper code activity event vertex \
                           clash clashes src dst";

/// The title of a column of weights has one of these.
const WEIGHT_WORDS: &str = "weight count students shared common overlap";

/// Whether some row near the top has two cells that are jobs.
pub(super) fn names_jobs(draft: &Draft, known: &Known, sheet: &Sheet<'_>) -> bool {
    let jobs = |cells| filled(cells).iter().filter(|cell| known.find(draft, cell.1).is_some()).count();
    sheet.top().iter().any(|(_, cells)| jobs(cells) > 1)
}

struct Pairs<'a> {
    draft: &'a mut Draft,
    known: &'a Known,
    link: Link,
    sheet: &'a Sheet<'a>,
}

pub(super) fn read(draft: &mut Draft, known: &Known, link: Link, sheet: &Sheet<'_>) -> Result<(), Error> {
    draft.has_agreements |= link == Link::Agreement;
    let top = sheet.top();
    let is_job = |text: &str| known.find(draft, text).is_some();
    // Lone cells above the table are its title, unless they name a job.
    let is_title = |cells: &StringRecord| match filled(cells)[..] {
        [(_, text)] => !is_job(text),
        ref cells => cells.first().is_none_or(|cell| is_comment(cell.1) && !is_job(cell.1) && !is_job(cells[1].1)),
    };
    let Some(first) = top.iter().position(|(_, cells)| !is_title(cells)) else {
        if let Some((row, cells)) = top.last().filter(|(_, cells)| !is_comment(trim(cells.as_slice()))) {
            let message = format!("{} is not a pair. Put two job names in each row.", quote(trim(cells.as_slice())));
            return Err(draft.findings.fatal(sheet.place.at(*row), message));
        }
        note_none(draft, link, sheet.place);
        return Ok(());
    };
    let (row, head) = (top[first].0, filled(&top[first].1));
    let corner = top.get(first + 1).and_then(|(_, cells)| Some(filled(cells).first()?.0)).unwrap_or(0);
    let labels: Vec<_> = head.iter().copied().filter(|cell| cell.0 > corner).collect();
    let jobs = labels.iter().filter(|cell| is_job(cell.1)).count();
    let has_corner = head[0].0 > corner || !is_job(head[0].1);
    let marks_follow = top.get(first + 1).is_some_and(|(_, cells)| {
        filled(cells).iter().skip(1).all(|cell| tick(cell.1).is_some()) && !labels.iter().all(|it| is_titled(it.1))
    });
    let is_matrix = labels.len() >= 2 && has_corner && (2 * jobs > labels.len() || marks_follow && head[0].0 > corner);
    // Saved without its index, a matrix has its names only above it.
    let is_named = |cell: &(usize, &str)| is_job(cell.1) && tick(cell.1).is_none();
    let is_marks = |cells: &StringRecord| filled(cells).iter().all(|cell| tick(cell.1).is_some() && !is_job(cell.1));
    let is_headed = head.len() > 1
        && head.iter().all(is_named)
        && top.len() > first + 1
        && top[first + 1..].iter().all(|(_, cells)| is_marks(cells));
    if first > 0 {
        draft.findings.note(sheet.place.at(row), format!("ignored {} above this one.", count(first, "row")));
    }
    let mut pairs = Pairs { draft, known, link, sheet };
    if is_headed {
        pairs.read_matrix(row, None, head)
    } else if is_matrix {
        pairs.read_matrix(row, Some(corner), labels)
    } else {
        pairs.read_list(row, &head)
    }
    Ok(())
}

/// Whether a weight makes a pair. One that is not known does.
fn weight_of(cell: &str) -> Option<bool> {
    tick(cell).map(|is_set| is_set || is_nothing(cell))
}

fn is_comment(cell: &str) -> bool {
    cell.starts_with(['#', '%'])
}

fn is_titled(text: &str) -> bool {
    let words = words(text);
    !words.is_empty() && words.iter().all(|word| is_among(word, TITLE_WORDS))
}

fn note_none(draft: &mut Draft, link: Link, place: Place) {
    let outcome = if link == Link::Agreement { ", so no two jobs may overlap" } else { "" };
    draft.findings.note(place, format!("there are no pairs here{outcome}."));
}

impl Pairs<'_> {
    fn is_job(&self, text: &str) -> bool {
        self.known.find(self.draft, text).is_some()
    }

    fn add(&mut self, place: Place, names: [&str; 2]) {
        // The draft reports a name that is no job, and reads a second cell that is a list.
        let own = names.map(|name| {
            let job = self.draft.find(name).is_none().then(|| self.known.find(self.draft, name)).flatten();
            job.map(|job| self.draft.names.get(job as usize).into_owned())
        });
        self.draft.pair(self.link, place, [0, 1].map(|at| own[at].as_deref().unwrap_or(names[at])), true);
    }

    /// The two columns that name jobs, if `head` is a header.
    fn titled_columns(&self, head: &[(usize, &str)], below: &StringRecord) -> Option<[usize; 2]> {
        let under = |cell: &(usize, &str)| below.get(cell.0).map_or("", trim);
        let job = |cell: &(usize, &str)| self.known.find(self.draft, under(cell));
        let is_title = |cell: &(usize, &str)| is_titled(cell.1) && !self.is_job(cell.1);
        if let Some(first) = head.windows(2).position(|two| two.iter().all(is_title)) {
            // Of several titles, a key such as "ID" may come before the two that name jobs.
            let names_jobs = |two: &&[(usize, &str)]| two.iter().all(|cell| job(cell).is_some());
            let two = head[first..].windows(2).find(names_jobs).unwrap_or(&head[first..]);
            return Some([two[0].0, two[1].0]);
        }
        // Unknown words are titles if they name no job, and one of them stands over a number.
        let is_over_number = |cell: &(usize, &str)| tick(cell.1).is_none() && under(cell).parse::<f64>().is_ok();
        if head.len() < 3 || head.iter().any(|cell| self.is_job(cell.1)) || !head.iter().any(is_over_number) {
            return None;
        }
        let first = head.iter().find(|cell| job(cell).is_some())?;
        let second = head.iter().find(|cell| job(cell).is_some() && job(cell) != job(first))?;
        Some([first.0, second.0])
    }

    fn read_list(&mut self, first_row: usize, head: &[(usize, &str)]) {
        let sheet = self.sheet;
        let below = sheet.top().into_iter().find(|row| row.0 > first_row).unwrap_or_default().1;
        let titled = self.titled_columns(head, &below);
        let columns = titled.filter(|_| head.len() > 2 || head[0].0 > 0);
        let weights = columns.map(|[a, b]| {
            let is_number = |column: usize| below.get(column).is_some_and(|it| trim(it).parse::<f64>().is_ok());
            let is_weight = |cell: &&(usize, &str)| has_word(cell.1, WEIGHT_WORDS) && is_number(cell.0);
            let others = head.iter().filter(|cell| cell.0 != a && cell.0 != b);
            let order = |cell: &&(usize, &str)| (!has_word(cell.1, "weight shared common"), cell.0 < b);
            others.filter(is_weight).min_by_key(order).map_or(b + 1, |cell| cell.0)
        });
        let (mut pairs, mut weighted, mut zeros) = (0, 0, 0);
        let mut width = None;
        // Under "Clashes with", a job may have none.
        let is_listing =
            titled.is_some() && head.iter().any(|cell| has_word(cell.1, "with conflicts clashes agreements"));
        sheet.rows(|row, cells| {
            let (place, mut names) = (sheet.place.at(row), filled(cells));
            if row < first_row + usize::from(titled.is_some()) || (is_comment(names[0].1) && !self.is_job(names[0].1)) {
                return true;
            }
            if totals::is_label(names[0].1) && !self.is_job(names[0].1) {
                self.draft.findings.note(place, "skipped this total.");
                return true;
            }
            // NetworkX writes an edge's attributes as a dictionary.
            let attributes = names.iter().skip(2).position(|cell| cell.1.starts_with('{'));
            let mut weight = attributes.and_then(|at| {
                let rest: String = names.drain(2 + at..).map(|cell| cell.1).collect();
                tick(rest.split_once("weight':")?.1.split([',', '}']).next()?)
            });
            if let Some(columns) = columns {
                weight = names.iter().find(|cell| Some(cell.0) == weights).and_then(|cell| weight_of(cell.1));
                names.retain(|cell| columns.contains(&cell.0));
            } else if let ([_, _, (_, third)], 3) = (&names[..], *width.get_or_insert(names.len())) {
                weight = weight_of(third).inspect(|_| _ = names.pop());
            }
            weighted += usize::from(weight.is_some());
            match names[..] {
                [(_, a), (_, b)] if weight == Some(false) && self.is_job(a) && self.is_job(b) => zeros += 1,
                [(_, name)] if is_listing && self.is_job(name) => {}
                [(_, first), (_, second)] => {
                    pairs += 1;
                    self.add(place, [first, second]);
                }
                _ => {
                    let ways = "A matrix needs names above and beside it. For a line per group of jobs, use --groups.";
                    let message = format!("a pair has 2 cells, and this row has {}. {ways}", names.len());
                    self.draft.findings.mistake(place, message);
                }
            }
            !self.draft.must_stop()
        });
        let place = sheet.place.at(first_row);
        if weighted > 0 {
            let message = format!(
                "a number after a pair is its weight. Only 0 counts: it means no pair, as in {}.",
                count(zeros, "row")
            );
            self.draft.findings.note(place, message);
        }
        let is_unread = |cell: &&(usize, &str)| {
            columns.is_some_and(|[a, b]| cell.0 != a && cell.0 != b && (Some(cell.0) != weights || weighted == 0))
        };
        let unread = all_of(head.iter().filter(is_unread).map(|cell| quote(cell.1)));
        if !unread.is_empty() {
            self.draft.findings.note(place, format!("ignored {unread}: every row is a pair."));
        }
        if pairs == 0 {
            note_none(self.draft, self.link, sheet.place);
        }
    }

    /// The names of the rows are in the column `corner`. Without one, the rows are in the order of the columns.
    fn read_matrix(&mut self, head_row: usize, corner: Option<usize>, mut labels: Vec<(usize, &str)>) {
        let (sheet, head) = (self.sheet, self.sheet.place.at(head_row));
        let is_total = |pairs: &Self, name: &str| (totals::is_label(name) || name == "All") && !pairs.is_job(name);
        let count = labels.len();
        labels.retain(|label| !is_total(self, label.1));
        let mut has_totals = labels.len() < count;
        let below = sheet.top().into_iter().find(|row| row.0 > head_row).unwrap_or_default().1;
        let is_remark = |it: &mut (usize, &str)| !self.is_job(it.1) && tick(below.get(it.0).map_or("", trim)).is_none();
        let remarks: Vec<String> = labels.extract_if(.., is_remark).map(|label| quote(label.1)).collect();
        if !remarks.is_empty() {
            self.draft.findings.note(head, format!("ignored {}.", all_of(remarks.into_iter())));
        }
        let exact: HashMap<&str, usize> = labels.iter().enumerate().map(|(at, label)| (label.1, at)).collect();
        let folded: HashMap<_, usize> = labels.iter().enumerate().map(|(at, label)| (fold(label.1), at)).collect();
        for (_, label) in labels.iter().enumerate().filter(|(at, label)| exact[label.1] != *at) {
            self.draft.findings.mistake(head, format!("the matrix has two columns for {}.", quote(label.1)));
        }
        let mut rows = vec![0; labels.len()];
        // The marks that are set, and which of the two triangles have anything written in them.
        let (mut marks, mut written) = (BTreeMap::new(), [false; 2]);
        sheet.rows(|row, cells| {
            let name = match corner {
                Some(corner) => filled(cells).iter().find(|it| it.0 == corner).map_or("", |it| it.1),
                None => row.checked_sub(head_row + 1).and_then(|at| labels.get(at)).map_or("", |label| label.1),
            };
            let place = sheet.place.at(row);
            let is_total = is_total(self, name);
            let findings = &mut self.draft.findings;
            match exact.get(name).or_else(|| folded.get(&fold(name))) {
                _ if row <= head_row => {}
                Some(&at) if rows[at] == 0 => {
                    rows[at] = row;
                    for (other, &(column, label)) in labels.iter().enumerate().filter(|label| label.0 != at) {
                        let text = cells.get(column).map_or("", trim);
                        written[usize::from(other > at)] |= !is_nothing(text);
                        match tick(text) {
                            Some(true) => _ = marks.insert((at, other), place),
                            Some(false) => {}
                            None => findings.mistake(
                                place,
                                format!("{} under {} is not a tick or a count.", quote(text), quote(label)),
                            ),
                        }
                    }
                }
                Some(_) => findings.mistake(place, format!("the matrix has two rows for {}.", quote(name))),
                None if is_total => has_totals = true,
                None => {
                    let hint = did_you_mean(name, labels.iter().map(|label| label.1));
                    findings.mistake(place, format!("the matrix has a row for {}, but no column.{hint}", quote(name)));
                }
            }
            !self.draft.must_stop()
        });
        if has_totals {
            self.draft.findings.note(head, "ignored the totals of the matrix.");
        }
        for (&(_, label), _) in labels.iter().zip(&rows).filter(|(_, row)| **row == 0) {
            self.draft.findings.mistake(head, format!("the matrix has a column for {}, but no row.", quote(label)));
        }
        for (&(at, other), &place) in &marks {
            let (names, mirrored) = ([labels[at].1, labels[other].1], marks.contains_key(&(other, at)));
            if !mirrored && written == [true; 2] && rows[other] != 0 {
                let [a, b] = names.map(quote);
                let way_out = "Make them equal, or leave one half of the matrix blank.";
                let message =
                    format!("the matrix is not symmetric: {a} has a mark for {b}, but {b} has none for {a}. {way_out}");
                self.draft.findings.mistake(place, message);
            } else if at < other || !mirrored {
                self.add(place, names);
            }
        }
    }
}
