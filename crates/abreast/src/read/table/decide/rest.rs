//! The columns that are not read. Each is named in a note. One that may be a rule gets the flag that would make it
//! one, and one that plainly is a rule is refused.

use std::collections::HashSet;

use crate::model::When;
use crate::model::duration::whole_number;
use crate::read::cells::{is_nothing, yes_or_no};
use crate::read::findings::Findings;
use crate::read::table::entries::EntryReader;
use crate::read::table::header::{Column, Key};
use crate::read::table::index::RowMatch;
use crate::read::table::reading::{RowKind, Table};
use crate::read::table::titles::lexicon::{HOLDERS, LABELS};
use crate::read::table::titles::{Field, JOB_COLUMNS, NearMiss, Unit, has_word, is_set_aside, titled_unit};
use crate::text::{all_of, did_you_mean, quote};

/// How many unknown columns are looked into, and how many cells of each.
const SAMPLE: usize = 200;

/// The most flags that one note offers.
const OFFERED: usize = 8;

/// What an unknown column seems to be.
enum Suspicion {
    /// A rule, for the reason that continues "the column … ", with its possible meanings.
    Refused(String, Vec<Field>),
    /// Perhaps this, on the condition that continues "If it ".
    Offered(&'static str, Field),
    /// Text that repeats, as the names of people and tools do.
    Repeats,
}

pub(super) fn report(findings: &mut Findings, table: &Table<'_>, keys: &[Key]) {
    let (place, header) = (table.header_place(), &table.header);
    // A key or a level that nothing uses is not read either.
    let is_idle =
        |it: &Column| it.reason.is_empty() && it.field.is_some_and(|field| field.is_label() && it.index != table.name);
    let is_shown = |column: &&Column| !column.title.is_empty() || table.grid.is_filled(column.index);
    let is_left_out = |it: &Column| it.field.is_none() && (!it.is_stated() || is_set_aside(&it.title));
    let rest = header.columns.iter().filter(|column| is_left_out(column) || is_idle(column));
    let mut rest: Vec<&Column> = rest.filter(is_shown).collect();
    let (mut offers, mut repeating) = (Vec::new(), None);
    for (at, column) in rest.iter().filter(|it| it.is_unknown() && table.grid.is_filled(it.index)).enumerate() {
        let title = column.quoted();
        match suspicion(table, keys, column, at < SAMPLE) {
            _ if findings.is_full() => return,
            Some(Suspicion::Refused(why, fields)) => {
                let flags: Vec<String> = fields.iter().map(|field| header.flag(column, field.name())).collect();
                let so = if flags.is_empty() { String::new() } else { format!("If so: {}\n  ", flags.join(" or ")) };
                let way_out = format!("{so}If it is no rule: {}", header.flag(column, "ignore"));
                findings.mistake(place, format!("the column {title} {why}\n  {way_out}"));
            }
            Some(Suspicion::Offered(condition, field)) if offers.len() < OFFERED => {
                offers.push(format!("\n  If {title} {condition}: {}", header.flag(column, field.name())));
            }
            Some(Suspicion::Repeats) => repeating = repeating.or(Some(column)),
            _ => {}
        }
    }
    if let Some(column) = repeating.filter(|_| offers.is_empty()) {
        offers.push(format!("\n  If {} {KEEPS_APART}: {}", column.quoted(), header.flag(column, "locks")));
    }
    let pair = |[from, to]: [Field; 2]| header.suited(from).next().zip(header.suited(to).next());
    let events = pair([Field::FromNode, Field::ToNode])
        .or_else(|| pair([Field::Start, Field::End]).filter(|it| has_word(&it.0.title, "from")));
    if let Some((from, to)) = events.filter(|it| it.0.is_unknown() && !header.has(Field::After)) {
        let flags = format!("{} {}", header.flag(from, "from_node"), header.flag(to, "to_node"));
        offers.push(format!(
            "\n  If {} and {} are the events of an arrow network: {flags}",
            from.quoted(),
            to.quoted()
        ));
    }
    rest.dedup_by(|next, kept| !next.title.is_empty() && next.title == kept.title);
    if !rest.is_empty() {
        let noun = if rest.len() == 1 { "column" } else { "columns" };
        let more = (rest.len() > SAMPLE).then(|| format!("{} more", rest.len() - SAMPLE));
        let titles = all_of(rest.iter().take(SAMPLE).map(|column| column.quoted()).chain(more));
        findings.note(place, format!("ignored the {noun} {titles}.{}", offers.concat()));
    }
}

const KEEPS_APART: &str = "names what only one job can have at a time";

fn suspicion(table: &Table<'_>, keys: &[Key], column: &Column, is_looked_into: bool) -> Option<Suspicion> {
    let header = &table.header;
    // Microsoft Project can list the same links again by another key.
    if has_word(&column.title, "wbs unique details") && header.has(Field::After) {
        return None;
    }
    let cells: Vec<(usize, &str)> = table.cells(column).filter(|cell| !is_nothing(cell.1)).take(SAMPLE).collect();
    let all = |holds: &dyn Fn(&str) -> bool| !cells.is_empty() && cells.iter().all(|cell| holds(cell.1));
    let is_time = |cell: &str| table.times.read(cell, column.unit).is_ok() || When::parse(cell, None).is_ok();
    let is_timed = has_word(&column.title, "time date duration") || titled_unit(&column.title).0 != Unit::None;
    let is_timed = is_timed && all(&is_time);
    let entries = (is_looked_into && !has_word(&column.title, LABELS) && !is_timed)
        .then(|| EntryReader::tried(table, keys, column));
    let near_miss = JOB_COLUMNS.near_miss(&column.title);
    // A word of the title is no reason to refuse cells that could not be that rule.
    let is_borne_out = |&NearMiss { field, is_whole }: &NearMiss| match field {
        _ if is_whole && field != Field::Deadline && !has_word(&column.title, "required") => true,
        Field::Alone => all(&|cell| yes_or_no(cell).is_some()),
        _ if field.is_link() => entries.is_some_and(|entries| entries.found > 0),
        _ if field.is_moment() => all(&is_time),
        _ => true,
    };
    if let Some(NearMiss { field, .. }) = near_miss.filter(is_borne_out) {
        let why = format!("looks like a rule. Did you mean \"{}\"?", field.name());
        return Some(Suspicion::Refused(why, vec![field]));
    }
    let last_titled =
        header.columns[..column.index].last().filter(|before| before.field.is_some_and(|it| !it.is_label()));
    if let Some(before) = last_titled.filter(|_| header.columns[column.index..].iter().all(|it| it.title.is_empty())) {
        let (cell, title) = (quote(cells.first()?.1), before.quoted());
        let why = format!("has {cell} beyond the last column. Is it a part of {title}?");
        return Some(Suspicion::Refused(why, before.field.into_iter().filter(|field| field.is_list()).collect()));
    }
    if let Some(suspicion) = entries.and_then(|entries| names_jobs(table, column, entries, &cells)) {
        return Some(suspicion);
    }
    let titles = [("deadline", Field::Deadline), ("fixed start", Field::At), ("slots", Field::Slots)];
    let titles = titles.into_iter().chain(["cores", "threads", "processors"].map(|title| (title, Field::Slots)));
    let mut slips = titles.filter(|it| !did_you_mean(&column.title, [it.0].into_iter()).is_empty());
    if let Some((_, field)) = slips.next() {
        return Some(Suspicion::Offered("is misspelt", field));
    }
    let is_text = |cell: &str| cell.contains(char::is_alphabetic) && !is_time(cell);
    let repeats = || cells.iter().map(|cell| cell.1).collect::<HashSet<_>>().len() < cells.len();
    match () {
        () if has_word(&column.title, "crew staff people workers") && all(&|cell| whole_number(cell).is_some()) => {
            Some(Suspicion::Offered("is how many a job takes, of those that --capacity gives", Field::Uses))
        }
        () if JOB_COLUMNS.suits(&column.title, Field::Route) && repeats() && !header.has(Field::After) => {
            Some(Suspicion::Offered("is a piece of work whose rows follow one another", Field::Route))
        }
        () if has_word(&column.title, HOLDERS) || (near_miss.is_some() && all(&is_text)) => {
            Some(Suspicion::Offered(KEEPS_APART, Field::Locks))
        }
        () if has_word(&column.title, "start begin arrival arrives ready available") && all(&is_time) => {
            let is_start = JOB_COLUMNS.suits(&column.title, Field::Start);
            Some(if is_start {
                Suspicion::Offered("is when a job must start", Field::At)
            } else {
                Suspicion::Offered("is the earliest start", Field::Release)
            })
        }
        () if has_word(&column.title, "due delivery deliver ship promised needed latest") && all(&is_time) => {
            Some(Suspicion::Offered("is the latest end", Field::Deadline))
        }
        () => (all(&is_text) && repeats() && !has_word(&column.title, LABELS)).then_some(Suspicion::Repeats),
    }
}

/// It takes nearly all that a column holds to be the names or keys of other rows.
fn names_jobs(
    table: &Table<'_>,
    column: &Column,
    entries: EntryReader<'_>,
    cells: &[(usize, &str)],
) -> Option<Suspicion> {
    if entries.found == 0 || 4 * entries.found < 3 * entries.all || entries.key == Key::Column(column.index) {
        return None;
    }
    let named = cells.iter().flat_map(|&(row, text)| {
        entries.split(text).into_iter().filter_map(move |entry| match entry.found? {
            RowMatch::Row(other) => Some((row, other)),
            RowMatch::Several => None,
        })
    });
    let named: Vec<(usize, usize)> = named.collect();
    if named.iter().all(|&(_, other)| table.kinds[other] == RowKind::Summary) || named.iter().any(|it| it.0 == it.1) {
        return None;
    }
    // Any small numbers equal some IDs. Those of a rule leave some jobs out, and all point up or all point down.
    let has_blank = || table.jobs().any(|row| is_nothing(table.grid.cell(row, column.index)));
    let is_one_way = named.iter().all(|it| it.1 < it.0) || named.iter().all(|it| it.1 > it.0);
    let fields = vec![Field::After, Field::Before, Field::Conflicts];
    let refused = Suspicion::Refused("names other jobs, as a rule does. Is it one?".to_owned(), fields);
    match () {
        () if cells.iter().any(|cell| cell.1.contains(char::is_alphabetic)) => Some(refused),
        () if table.header.has(Field::After) || !is_one_way => None,
        () if entries.key != Key::Position && has_blank() => Some(refused),
        () => Some(Suspicion::Offered("has the numbers of predecessors", Field::After)),
    }
}
