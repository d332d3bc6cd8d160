//! What a job holds while it runs: locks, amounts of resources, and slots.

use std::cell::OnceCell;
use std::collections::{BTreeSet, HashMap, HashSet};

use super::jobs::Jobs;
use crate::Time;
use crate::model::duration::whole_number;
use crate::read::cells::{fold, for_each_item, trim, yes_or_no};
use crate::read::draft::Draft;
use crate::read::table::header::Column;
use crate::read::table::reading::Table;
use crate::read::table::titles::{Field, without_remark};
use crate::text::{is_among, quote, shell_word, some_of};

/// What may join the names of locks in one item, and whether one known name among them shows that it does.
const JOINERS: [(&str, bool); 7] =
    [(" + ", true), (" & ", true), (" and ", true), ("+", false), ("&", false), ("/", true), (" or ", false)];

/// What people write where they have no resource to name, and for the same as in the row above.
const BLANKS: [&str; 9] = ["tbd", "tba", "tbc", "?", "na", "n.a.", "unassigned", "nobody", "--"];
const DITTOS: [&str; 5] = ["ditto", "as above", "same as above", "\"", "〃"];

fn is_one_of(cell: &str, words: &[&str]) -> bool {
    words.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

pub(super) fn read(draft: &mut Draft, jobs: &Jobs<'_>) {
    let (table, header) = (jobs.table, &jobs.table.header);
    let is_list = |it: &&Column| matches!(it.field, Some(Field::Locks | Field::SharedLocks | Field::Uses));
    let columns: Vec<&Column> = header.columns.iter().filter(is_list).collect();
    let (all, places, joined, odd, whole) = Default::default();
    let mut locks = Locks { table, columns: &columns, all, places, joined, odd, whole };
    for column in &columns {
        locks.read(draft, jobs, column);
    }
    locks.note(draft);
    for column in header.all(Field::Capacity) {
        let resource = column.resource(|name| draft.has_capacity(name)).unwrap_or(without_remark(&column.title));
        jobs.visit_jobs(draft, column, |draft, job, text| {
            let tick = || yes_or_no(text).map(|yes| Time::from(u64::from(yes)));
            draft.add_use(job, resource, text, table.times.quantity(text).or_else(|flaw| tick().ok_or(flaw)));
        });
    }
    for column in header.all(Field::Slots) {
        jobs.visit_jobs(draft, column, |draft, job, text| {
            draft.set_slots(job, &whole_number(text).map_or_else(|| text.to_owned(), |count| count.to_string()));
        });
    }
}

struct Locks<'a> {
    table: &'a Table<'a>,
    columns: &'a [&'a Column],
    /// Every item of those columns, folded, and without its demand unless that is 0.
    all: OnceCell<HashSet<String>>,
    /// For each part of an item with a slash in it, whether it is ever the first, and ever a later one.
    places: OnceCell<HashMap<String, [bool; 2]>>,
    /// The items that were taken as several locks.
    joined: BTreeSet<String>,
    /// The items that look like a demand, and were taken as a name.
    odd: BTreeSet<String>,
    /// The items with a slash in them that were taken as one name.
    whole: BTreeSet<String>,
}

impl Locks<'_> {
    fn read(&mut self, draft: &mut Draft, jobs: &Jobs<'_>, column: &Column) {
        let (table, mut only_numbers, mut any) = (self.table, true, false);
        // Under "Lock", yes and no say whether a job holds the one lock.
        let is_switch = table.cells(column).all(|(_, text)| is_among(text, "yes no true false"));
        let (mut above, mut blanks, mut dittos) = ("", BTreeSet::new(), BTreeSet::new());
        jobs.visit_jobs(draft, column, |draft, job, mut text| {
            if is_one_of(text, &BLANKS) || (is_switch && yes_or_no(text) == Some(false)) {
                blanks.insert(text);
                return;
            } else if is_one_of(text, &DITTOS) {
                dittos.insert(std::mem::replace(&mut text, above));
            }
            above = text;
            (any, only_numbers) = (true, only_numbers && whole_number(text).is_some());
            let is_exact = text.starts_with("[\"");
            for_each_item(text, |item| {
                if item.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte)) {
                    return draft.add_lock(job, item, column.field == Some(Field::SharedLocks));
                }
                match self.parts(item).filter(|_| !is_exact) {
                    Some(parts) => {
                        parts.into_iter().for_each(|part| self.add(draft, job, column, part));
                        self.joined.insert(item.to_owned());
                    }
                    None => {
                        if !is_exact && item.contains('/') && !item.contains("//") && !item.starts_with(['/', '.']) {
                            self.whole.insert(item.to_owned());
                        }
                        self.add(draft, job, column, item);
                    }
                }
            });
        });
        for (cells, meaning) in [(blanks, "no lock"), (dittos, "the same as above")] {
            if !cells.is_empty() {
                let cells = some_of(cells.into_iter().map(quote));
                draft
                    .findings
                    .note(table.header_place(), format!("read {cells} under {} as {meaning}.", column.quoted()));
            }
        }
        if any && only_numbers && !column.is(Field::SharedLocks) && !column.is_stated() {
            let message = format!(
                "read the numbers under {} as names, so jobs with the same number do not overlap. If they are head \
                 counts, say how many there are in all, as in --capacity {}",
                column.quoted(),
                shell_word(&format!("{}=10", crate::text::printable(&column.title)))
            );
            draft.findings.note(table.header_place(), message);
        }
    }

    fn all(&self) -> &HashSet<String> {
        self.all.get_or_init(|| {
            let mut all = HashSet::new();
            for (_, text) in self.columns.iter().flat_map(|column| self.table.cells(column)) {
                for_each_item(text, |item| {
                    let name = fold(bracketed(item).filter(|parts| parts.1 != "0").map_or(item, |parts| parts.0));
                    if !all.contains(&*name) {
                        all.insert(name.into_owned());
                    }
                });
            }
            all
        })
    }

    fn is_known(&self, name: &str) -> bool {
        self.all().contains(&*fold(bracketed(name).map_or(name, |parts| parts.0)))
    }

    /// Whether a name stands before a slash in one item and after one in another, as no folder does.
    fn changes_places(&self, name: &str) -> bool {
        let places = self.places.get_or_init(|| {
            let mut places = HashMap::<String, [bool; 2]>::new();
            for (at, part) in self.all().iter().filter(|it| it.contains('/')).flat_map(|it| it.split('/').enumerate()) {
                places.entry(trim(part).to_owned()).or_default()[at.min(1)] = true;
            }
            places
        });
        places.get(&*fold(name)) == Some(&[true; 2])
    }

    /// The locks that an item such as "crane + welder" joins.
    fn parts<'i>(&self, item: &'i str) -> Option<Vec<&'i str>> {
        JOINERS.iter().filter(|joiner| item.contains(joiner.0)).find_map(|&(joiner, one_will_do)| {
            let parts: Vec<&str> = item.split(joiner).map(trim).collect();
            let known =
                parts.iter().filter(|part| self.is_known(part) || (joiner == "/" && self.changes_places(part))).count();
            let is_list = known == parts.len() || (one_will_do && known > 0) || joiner == " + ";
            (is_list && !parts.contains(&"")).then_some(parts)
        })
    }

    fn add(&mut self, draft: &mut Draft, job: u32, column: &Column, item: &str) {
        let shared = column.field == Some(Field::SharedLocks);
        let is_number =
            |text: &str| self.table.times.quantity(text.trim_start_matches('-')).is_ok_and(|it| it != 0.into());
        // `db[main]` is a name, and so is `gpu[2]` beside `gpu[0]`, unless `db` or `gpu` has a capacity.
        let is_indexed = |name: &str| self.all().contains(&format!("{}[0]", fold(name)));
        let stated = bracketed(item)
            .filter(|&(name, amount)| draft.has_capacity(name) || (is_number(amount) && !is_indexed(name)));
        // "2 fitters".
        let counted = counted(item).map(|(name, amount)| {
            let singular = name.strip_suffix('s').filter(|_| !draft.has_capacity(name));
            (singular.filter(|name| draft.has_capacity(name) || self.is_known(name)).unwrap_or(name), amount)
        });
        let demand = || {
            counted.filter(|&(name, amount)| {
                draft.has_capacity(name) || (column.field == Some(Field::Uses) && is_number(amount))
            })
        };
        match stated.or_else(demand).filter(|_| !shared) {
            Some((name, amount)) => draft.add_use(job, name, amount, self.table.times.quantity(amount)),
            None => {
                let has_amount = bracketed(item).is_some_and(|it| it.1.contains(|c: char| matches!(c, '1'..='9')));
                if !shared && (has_amount || counted.is_some_and(|parts| self.is_known(parts.0))) {
                    self.odd.insert(item.to_owned());
                }
                draft.add_lock(job, item, shared);
            }
        }
    }

    fn note(&self, draft: &mut Draft) {
        let listed = |items: &BTreeSet<String>| some_of(items.iter().map(|item| quote(item)));
        let place = self.table.sheet.place;
        if !self.joined.is_empty() {
            let way_out = "For one lock of such a name, write it as in [\"a/b\"].";
            let joined = listed(&self.joined);
            draft.findings.note(place, format!("read {joined} as several locks, all of them held. {way_out}"));
        }
        if !self.whole.is_empty() {
            let way_out = "For several, put a semicolon between them.";
            draft.findings.note(place, format!("read {} as one lock each. {way_out}", listed(&self.whole)));
        }
        if !self.odd.is_empty() {
            let way_out = "For an amount of a resource, write it as in Crane[2].";
            draft.findings.note(place, format!("read {} as the whole name of a lock. {way_out}", listed(&self.odd)));
        }
    }
}

/// The two parts of `Crane[2]`.
fn bracketed(item: &str) -> Option<(&str, &str)> {
    let (name, amount) = item.strip_suffix(']')?.rsplit_once('[')?;
    Some((trim(name), trim(amount))).filter(|parts| !parts.0.is_empty())
}

/// The name and the amount in `crew: 2`, `crew=2`, `crew (2)`, `crew x2`, `2 x crew` and `2 crew`.
fn counted(item: &str) -> Option<(&str, &str)> {
    let splits = [
        item.rsplit_once([':', '=', '×', '*']),
        item.strip_suffix(')').and_then(|rest| rest.rsplit_once('(')),
        item.rsplit_once(" x"),
        item.split_once(['x', '×', '*']).map(|(amount, name)| (name, amount)),
        item.split_once(' ').map(|(amount, name)| (name, amount)),
    ];
    let tidy = splits.into_iter().flatten().map(|(name, amount)| (trim(name).trim_matches(['\'', '"']), trim(amount)));
    let is_amount = |text: &str| text.trim_end_matches('%').parse::<f64>().is_ok();
    tidy.into_iter().find(|&(name, amount)| !name.is_empty() && is_amount(amount))
}
