//! What the columns of a table mean: synonyms, units, and near misses.

use csv::StringRecord;

use super::sheet::Sheet;
use crate::Time;
use crate::read::duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Field {
    Name,
    Duration,
    Locks,
    SharedLocks,
    Alone,
    Release,
    After,
    Machines,
    Conflicts,
    Agreements,
    Command,
    Start,
    End,
}

impl Field {
    fn is_time(self) -> bool {
        matches!(self, Self::Duration | Self::Release | Self::Start | Self::End)
    }

    fn is_rule(self) -> bool {
        !matches!(self, Self::Name | Self::Duration | Self::Start | Self::End)
    }
}

/// Each field's titles, the best first. Case, spaces and punctuation do not count.
pub(super) type Vocabulary = &'static [(Field, &'static str)];

const NAMES: &str = "name job jobs job_name task tasks task_name test test_name activity activity_name operation step \
                     job_id task_id test_id activity_id id";

pub(super) const JOB_COLUMNS: Vocabulary = &[
    (Field::Name, NAMES),
    (
        Field::Duration,
        "duration durations processing_time processing_times proc_time run_time execution_time job_duration \
         task_duration estimated_duration estimated_time dur time length estimate elapsed p",
    ),
    (
        Field::Locks,
        "locks lock resources resource resource_locks resource_lock exclusive_locks exclusive_lock locks_exclusive \
                    exclusive_resources resource_names mutex mutexes",
    ),
    (
        Field::SharedLocks,
        "shared_locks shared_lock locks_shared lock_shared shared_resources shared_resource resources_shared \
                          read_locks read_lock shared",
    ),
    (Field::Alone, "alone run_alone runs_alone run_serial"),
    (Field::Release, "release release_time release_date released earliest_start not_before ready_time"),
    (
        Field::After,
        "after run_after runs_after depends_on depends dependencies dependency deps predecessors predecessor \
                    prerequisites",
    ),
    (Field::Machines, "machines machine allowed_machines eligible_machines"),
    (Field::Conflicts, "conflicts conflict conflicts_with conflict_with incompatible incompatible_with"),
    (Field::Agreements, "agreements agreement agrees agrees_with compatible compatible_with"),
    (Field::Command, "command commands cmd"),
];

pub(super) const PLAN_COLUMNS: Vocabulary = &[
    (Field::Name, NAMES),
    (Field::Start, "start start_time starts begin"),
    (Field::End, "end end_time ends finish finish_time"),
    (Field::Machines, "machine machines worker"),
];

/// Words that suggest a rule without saying exactly which, and the field that comes nearest.
const RULE_HINTS: [(&str, &str); 8] = [
    ("before", "after"),
    ("successors", "after"),
    ("successor", "after"),
    ("requires", "after"),
    ("blocked", "after"),
    ("exclusive", "alone"),
    ("serial", "alone"),
    ("earliest", "release"),
];

/// A title with one of these words is about something else, however near to a rule it is spelt.
const HARMLESS: [&str; 12] = [
    "note",
    "notes",
    "comment",
    "comments",
    "description",
    "remarks",
    "owner",
    "manager",
    "version",
    "number",
    "no",
    "source",
];

/// The unit that a title gives to the bare numbers below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unit {
    None,
    Seconds(Time),
    HoursMinutes,
    MinutesSeconds,
}

#[derive(Clone, Debug)]
pub(super) struct Column {
    pub index: usize,
    pub title: String,
    pub field: Option<Field>,
    pub unit: Unit,
    /// How far down the field's list of titles this one is.
    pub rank: usize,
}

pub(super) struct Header {
    pub row: usize,
    /// Up to the last that has a title.
    pub columns: Vec<Column>,
}

impl Header {
    /// The first row that has a column for every one of `needed`.
    pub(super) fn find(sheet: &Sheet<'_>, vocabulary: Vocabulary, needed: &[Field]) -> Option<Self> {
        let mut headers = sheet.top().into_iter().map(|(row, cells)| Self::new(row, &cells, vocabulary));
        headers.find(|header| needed.iter().all(|&field| header.best(field).is_some()))
    }

    /// The row most likely meant as the header, and its cells, for a message.
    pub(super) fn likeliest(sheet: &Sheet<'_>) -> (usize, Vec<String>) {
        let known = |cells: &StringRecord| {
            cells.iter().take(100).filter(|cell| field_named(cell, JOB_COLUMNS).is_some()).count()
        };
        let best = sheet.top().into_iter().rev().max_by_key(|(_, cells)| known(cells));
        best.map_or((0, Vec::new()), |(row, cells)| (row, cells.iter().map(|cell| cell.trim().to_owned()).collect()))
    }

    fn new(row: usize, cells: &StringRecord, vocabulary: Vocabulary) -> Self {
        let column = |(index, title): (usize, &str)| {
            let (field, rank, unit) =
                recognise(title, vocabulary).map_or((None, 0, Unit::None), |(f, r, u)| (Some(f), r, u));
            Column { index, title: title.trim().to_owned(), field, unit, rank }
        };
        let mut columns: Vec<Column> = cells.iter().enumerate().map(column).collect();
        columns.truncate(columns.iter().rposition(|column| !column.title.is_empty()).map_or(0, |last| last + 1));
        Self { row, columns }
    }

    /// The column with the best title for `field`.
    pub(super) fn best(&self, field: Field) -> Option<&Column> {
        self.columns.iter().filter(|column| column.field == Some(field)).min_by_key(|column| column.rank)
    }
}

/// The words of a title in lower case, split at punctuation, at digits and inside camelCase.
pub(super) fn words(title: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut previous = ' ';
    for c in title.chars().take(100) {
        if !c.is_alphabetic() || (c.is_uppercase() && previous.is_lowercase()) {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| c.is_alphabetic()) {
            word.extend(c.to_lowercase());
        }
        previous = c;
    }
    words.retain(|word| !word.is_empty());
    words
}

fn look_up(words: &[String], vocabulary: Vocabulary) -> Option<(Field, usize)> {
    let key = words.concat();
    let is_key = |title: &str| title.bytes().filter(|&byte| byte != b'_').eq(key.bytes());
    vocabulary.iter().find_map(|&(field, titles)| Some((field, titles.split_ascii_whitespace().position(is_key)?)))
}

pub(super) fn field_named(title: &str, vocabulary: Vocabulary) -> Option<Field> {
    recognise(title, vocabulary).map(|found| found.0)
}

fn recognise(title: &str, vocabulary: Vocabulary) -> Option<(Field, usize, Unit)> {
    let all = words(title);
    // "# name" begins a header that is written as a comment; "#name" sets a column aside.
    if all.is_empty() || title.trim_start().strip_prefix('#').is_some_and(|rest| !rest.starts_with(' ')) {
        return None;
    }
    if let Some((field, rank)) = look_up(&all, vocabulary) {
        // "T1" is a job's name, but "Lock 1" is a title.
        let numbered = title.contains(|c: char| c.is_ascii_digit());
        return (!numbered || field.is_rule()).then_some((field, rank, Unit::None));
    }
    let (stem, unit) = match all.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [.., "h" | "hh", "mm", "ss"] => (all.len() - 3, Unit::None),
        [.., "h" | "hh", "mm"] => (all.len() - 2, Unit::HoursMinutes),
        [.., "m" | "mm", "ss"] => (all.len() - 2, Unit::MinutesSeconds),
        [.., last] => duration::unit(last).map_or((all.len(), Unit::None), |unit| (all.len() - 1, Unit::Seconds(unit))),
        [] => return None,
    };
    let stem = all[..stem].strip_suffix(&["in".to_owned()]).unwrap_or(&all[..stem]);
    if stem.is_empty() && all[0].len() > 2 && vocabulary.iter().any(|entry| entry.0 == Field::Duration) {
        return (!title.contains(|c: char| c.is_ascii_digit())).then_some((Field::Duration, usize::MAX, unit));
    }
    // What is in brackets may be a remark, as in "Locks (optional)", but not one that changes the rule.
    let remark_free = words(title.split(['(', '[']).next().unwrap_or(title));
    let changes_rule = all[remark_free.len()..].iter().any(|word| matches!(&**word, "shared" | "read" | "not"));
    let timed = look_up(stem, vocabulary).filter(|found| found.0.is_time());
    let (field, rank) = timed.or_else(|| look_up(&remark_free, vocabulary).filter(|_| !changes_rule))?;
    Some((field, rank, if field.is_time() { unit } else { Unit::None }))
}

/// The rule that an unknown title may have been meant as. Dropping a rule in silence would give a wrong plan.
pub(super) fn misspelt_rule(title: &str, vocabulary: Vocabulary) -> Option<&'static str> {
    let words = words(title);
    if title.trim_start().starts_with('#') || words.iter().any(|word| HARMLESS.contains(&word.as_str())) {
        return None;
    }
    let whole = words.concat();
    let rules = vocabulary.iter().filter(|entry| entry.0.is_rule());
    let near = rules.flat_map(|&(_, titles)| {
        let rule = titles.split(' ').next().unwrap_or(titles);
        titles.split_ascii_whitespace().map(move |title| (title.replace('_', ""), rule))
    });
    let distances = near.chain(RULE_HINTS.map(|(hint, rule)| (hint.to_owned(), rule))).filter_map(|(key, rule)| {
        let slack = |text: &str| if text.len() < 4 { 0 } else { 1 + usize::from(key.len().min(text.len()) > 6) };
        let whole_distance = Some(strsim::osa_distance(&whole, &key))
            .filter(|&distance| distance <= slack(&whole).max(usize::from(key.len() > 3)));
        let in_a_word =
            words.iter().any(|word| *word == key || (key.len() > 5 && strsim::osa_distance(word, &key) <= slack(word)));
        whole_distance.or(in_a_word.then_some(3)).map(|distance| (distance, rule))
    });
    distances.min_by_key(|found| found.0).map(|found| found.1)
}
