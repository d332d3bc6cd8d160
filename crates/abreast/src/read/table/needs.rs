//! What a job holds while it runs: locks, amounts of resources, machines and slots.

use std::cell::OnceCell;
use std::collections::{BTreeSet, HashSet};

use super::cells::{fold, for_each_item, is_nothing, machine_number, trim, whole_number, yes_or_no};
use super::grid::Grid;
use super::header::Column;
use super::jobs::Table;
use super::titles::{Field, is_among, is_set_aside, without_remark};
use crate::Time;
use crate::read::draft::Draft;
use crate::text::{quote, some_of};

/// The longest range of machines, as in "1-8", that a cell may hold.
const MACHINE_RANGE: u32 = 10_000;

/// What may join the names of locks in one item, and whether one known name among them shows that it does.
const JOINERS: [(&str, bool); 7] =
    [(" + ", true), (" & ", true), (" and ", true), ("+", false), ("&", false), ("/", false), (" or ", false)];

/// What people write where they have no resource to name, and for the same as in the row above.
const BLANKS: [&str; 9] = ["tbd", "tba", "tbc", "?", "na", "n.a.", "unassigned", "nobody", "--"];
const DITTOS: [&str; 5] = ["ditto", "as above", "same as above", "\"", "〃"];

fn is_one_of(cell: &str, words: &[&str]) -> bool {
    words.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// The resource with a capacity that a column is named after, as in "Memory (GB)" or "Crew size".
pub(super) fn resource_titled<'t>(draft: &Draft, title: &'t str) -> Option<&'t str> {
    let padded = without_remark(title).rsplit_once([' ', '_']);
    let padded = padded.filter(|parts| is_among(parts.1, "size count demand needed required used")).map(|it| it.0);
    [title, without_remark(title)]
        .into_iter()
        .chain(padded)
        .find(|name| !is_set_aside(name) && draft.has_capacity(name))
}

/// A column such as "Machine" or "Resources" keeps its meaning beside a resource of that name, unless it has numbers.
pub(super) fn holds_demands(grid: &Grid, column: &Column) -> bool {
    let is_number = |row| !grid.cell(row, column.index).starts_with(char::is_alphabetic);
    column.field.is_none() || column.is_loose || (0..grid.len()).all(is_number)
}

pub(super) fn is_count(text: &str) -> bool {
    whole_number(text).is_some_and(|count| count > 0)
}

pub(super) fn read(draft: &mut Draft, table: &Table<'_>, used: &[Column]) {
    let with =
        |fields: &'static [Field]| used.iter().filter(|it| it.field.is_some_and(|field| fields.contains(&field)));
    let columns: Vec<&Column> = with(&[Field::Locks, Field::SharedLocks, Field::Uses]).collect();
    let mut locks =
        Locks { table, columns: &columns, all: OnceCell::new(), joined: BTreeSet::new(), odd: BTreeSet::new() };
    for column in &columns {
        locks.read(draft, column);
    }
    locks.note(draft);
    for column in with(&[Field::Capacity]) {
        let resource = resource_titled(draft, &column.title).unwrap_or(&column.title);
        table.visit_jobs(draft, column, |draft, job, text| {
            let tick = || yes_or_no(text).map(|yes| Time::from(u64::from(yes)));
            draft.add_use(job, resource, text, table.times.quantity(text).or_else(|flaw| tick().ok_or(flaw)));
        });
    }
    for column in with(&[Field::Slots]) {
        table.visit_jobs(draft, column, |draft, job, text| {
            draft.set_slots(job, &whole_number(text).map_or_else(|| text.to_owned(), |count| count.to_string()));
        });
    }
    read_machines(draft, table, &with(&[Field::Machines]).collect::<Vec<_>>());
}

struct Locks<'a> {
    table: &'a Table<'a>,
    columns: &'a [&'a Column],
    /// Every item of those columns, folded, and without its demand unless that is 0.
    all: OnceCell<HashSet<String>>,
    /// The items that were taken as several locks.
    joined: BTreeSet<String>,
    /// The items that look like a demand, and were taken as a name.
    odd: BTreeSet<String>,
}

impl Locks<'_> {
    fn read(&mut self, draft: &mut Draft, column: &Column) {
        let (table, mut only_numbers, mut any) = (self.table, true, false);
        // Under "Lock", yes and no say whether a job holds the one lock.
        let is_switch = table.cells(column).all(|(_, text)| is_among(text, "yes no true false"));
        let (mut above, mut blanks, mut dittos) = ("", BTreeSet::new(), BTreeSet::new());
        table.visit_jobs(draft, column, |draft, job, mut text| {
            if is_one_of(text, &BLANKS) || (is_switch && yes_or_no(text) == Some(false)) {
                blanks.insert(text);
                return;
            } else if is_one_of(text, &DITTOS) {
                dittos.insert(std::mem::replace(&mut text, above));
            }
            above = text;
            (any, only_numbers) = (true, only_numbers && whole_number(text).is_some());
            for_each_item(text, |item| {
                if item.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte)) {
                    return draft.add_lock(job, item, column.field == Some(Field::SharedLocks));
                }
                match self.parts(item) {
                    Some(parts) => {
                        parts.into_iter().for_each(|part| self.add(draft, job, column, part));
                        self.joined.insert(item.to_owned());
                    }
                    None => self.add(draft, job, column, item),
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
        if any && only_numbers && column.field != Some(Field::SharedLocks) {
            let message = format!(
                "read the numbers under {} as names, so jobs with the same number do not overlap. If they are head \
                 counts, say how many there are in all: --capacity {}=N.",
                column.quoted(),
                column.quoted()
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

    /// The locks that an item such as "crane + welder" joins.
    fn parts<'i>(&self, item: &'i str) -> Option<Vec<&'i str>> {
        JOINERS.iter().filter(|joiner| item.contains(joiner.0)).find_map(|&(joiner, one_will_do)| {
            let parts: Vec<&str> = item.split(joiner).map(trim).collect();
            let known = parts.iter().filter(|part| self.is_known(part)).count();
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
            draft.findings.note(place, format!("read {} as several locks, all of them held.", listed(&self.joined)));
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

/// The machines in an item that is one number, or a range such as "2-4".
fn machine_range(item: &str) -> Option<(u32, u32)> {
    let number = |text: &str| whole_number(machine_number(text.trim()))?.try_into().ok();
    let range = item.split_once(['-', '–']).and_then(|(first, last)| number(first).zip(number(last)));
    range
        .filter(|&(first, last)| first <= last && last - first < MACHINE_RANGE)
        .or_else(|| number(item).zip(number(item)))
}

/// Machines go by number, unless some cell has a name.
fn read_machines(draft: &mut Draft, table: &Table<'_>, columns: &[&Column]) {
    let is_any = |text: &str| is_among(text, "any all *");
    let (mut has_names, mut all) = (false, HashSet::new());
    for (_, text) in columns.iter().flat_map(|column| table.cells(column)).filter(|cell| !is_any(cell.1)) {
        for_each_item(text, |item| {
            if machine_range(item).is_none() && item.contains(char::is_alphabetic) {
                has_names = true;
                all.insert(fold(item).into_owned());
            }
        });
    }
    // "Lathe/Mill" is a choice if either is a machine elsewhere.
    let is_choice = |item: &str| item.contains('/') && item.split('/').any(|name| all.contains(&*fold(trim(name))));
    let mut joined = BTreeSet::new();
    for column in columns {
        table.visit(draft, column, |draft, row, text| {
            for &job in table.jobs_of(row).iter().filter(|_| !is_any(text) && !is_nothing(text)) {
                for_each_item(text, |item| match machine_range(item) {
                    _ if draft.must_stop() => {}
                    _ if has_names => {
                        joined.extend([" + ", " & ", " and "].iter().any(|it| item.contains(it)).then(|| quote(item)));
                        let names = item.split(if is_choice(item) { "/" } else { " or " });
                        names.for_each(|name| draft.allow_named_machine(job, trim(name)));
                    }
                    Some((first, last)) => {
                        (first..=last).for_each(|at| draft.allow_machine(job, itoa::Buffer::new().format(at)));
                    }
                    None => draft.allow_machine(job, item),
                });
            }
        });
    }
    if !joined.is_empty() {
        let way_out = "For a job that needs several things at once, call the column \"resources\".";
        let message = format!("read {} as the whole name of a machine. {way_out}", some_of(joined.into_iter()));
        draft.findings.note(table.header_place(), message);
    }
}
