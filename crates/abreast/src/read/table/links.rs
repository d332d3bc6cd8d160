//! Columns that name other jobs: `sand; paint`, `2,3`, or with a kind of link and a lag, `2FS+3h` and `4SS-50%`.

use super::cells::{expose_formula, for_each_item, is_nothing, trim};
use super::header::Column;
use super::jobs::Table;
use super::keys::{Found, Key, Keys};
use super::rows::Kind;
use super::titles::{Field, Unit, is_among};
use crate::Time;
use crate::model::Moment::{self, End, Start};
use crate::read::draft::{Draft, First, Gap, Lag, Link};
use crate::read::duration::{Amount, Flaw};
use crate::text::{did_you_mean, quote};

/// How many cells of a column are tried to see which key it uses.
const SAMPLE: usize = 500;

/// The kinds of link in English, and as Microsoft Project writes them in German, French, Spanish, Italian and
/// Portuguese.
const KINDS: [(&str, (Moment, Moment)); 4] = [
    ("fs ea fd fc fi ti finishtostart", (End, Start)),
    ("ss aa dd cc ii starttostart", (Start, Start)),
    ("ff ee tt finishtofinish", (End, End)),
    ("sf ae df cf if it starttofinish", (Start, End)),
];

/// One item of a cell.
#[derive(Clone, Debug, Default)]
pub(super) struct Entry {
    /// The row that it names, or the text that names none.
    pub found: Option<Found>,
    pub unknown: String,
    pub kind: Option<(Moment, Moment)>,
    /// With its sign.
    pub lag: Option<String>,
}

/// Reads the cells of one column.
#[derive(Clone, Copy)]
pub(super) struct Lists<'a, 'k> {
    table: &'a Table<'a>,
    keys: &'a Keys<'k>,
    pub key: Key,
    /// Of a sample, the entries that name a row, and all.
    pub found: usize,
    pub entries: usize,
}

impl<'a, 'k> Lists<'a, 'k> {
    /// Takes the key under which the most entries name a row.
    pub(super) fn new(draft: &Draft, table: &'a Table<'a>, keys: &'a Keys<'k>, column: &Column) -> Self {
        let sample: Vec<&str> = table.cells(column).take(SAMPLE).map(|cell| cell.1).collect();
        let try_out = |key: Key| {
            let mut lists = Self { table, keys, key, found: 0, entries: 0 };
            for text in &sample {
                let entries = lists.split(draft, text);
                lists.entries += entries.len();
                lists.found += entries.iter().filter(|entry| entry.found.is_some()).count();
            }
            lists
        };
        let mut best = try_out(Key::Name);
        for key in keys.all().skip(1) {
            if best.found < best.entries {
                let other = try_out(key);
                best = if other.found > best.found { other } else { best };
            }
        }
        best
    }

    fn find(&self, draft: &Draft, text: &str) -> Option<Found> {
        let by_name = || self.keys.find(draft, Key::Name, text).filter(|_| text.contains(char::is_alphabetic));
        let bare = || self.keys.find(draft, self.key, without_trimmings(text)?);
        self.keys.find(draft, self.key, text).or_else(|| (self.key != Key::Name).then(by_name)?).or_else(bare)
    }

    /// A name may hold separators, so each part is tried whole before it is split further.
    pub(super) fn split(&self, draft: &Draft, cell: &str) -> Vec<Entry> {
        if let Some(entry) = self.entry(draft, expose_formula(cell)) {
            return vec![entry];
        }
        let mut entries = Vec::new();
        let parts = cell.split(|c| matches!(c, ';' | '|' | '\n') && !cell.starts_with('['));
        for part in parts.map(trim).filter(|part| !is_nothing(part)) {
            if let Some(entry) = self.entry(draft, expose_formula(part)) {
                entries.push(entry);
                continue;
            }
            for_each_item(part, |item| {
                let pieces = |marks: &[&str]| -> Option<Vec<Entry>> {
                    let pieces = item.split(marks.iter().find(|mark| item.contains(**mark))?).map(trim);
                    pieces.filter(|piece| !piece.is_empty()).map(|piece| self.entry(draft, piece)).collect()
                };
                let found = self.entry(draft, item).map(|entry| vec![entry]);
                match found.or_else(|| pieces(&[" and ", "&", " + ", "/"])).or_else(|| pieces(&[" "])) {
                    Some(found) => entries.extend(found),
                    // Numbered from 1, a table says "none" with 0.
                    None if cell == "0" || is_among(item, "na nil -- ---") => {}
                    None => entries.push(Entry { unknown: item.to_owned(), ..Entry::default() }),
                }
            });
        }
        entries
    }

    fn entry(&self, draft: &Draft, item: &str) -> Option<Entry> {
        if let Some(found) = self.find(draft, item) {
            return Some(Entry { found: Some(found), ..Entry::default() });
        }
        let item = item.strip_suffix(')').unwrap_or(item);
        let signs = item.rmatch_indices(['+', '-', '−', '=', '>']).take(3).map(|sign| sign.0);
        // Primavera writes "A1010: FS 2".
        let unsigned = item.split_once(": ").map(|parts| parts.0.len() + ": FS".len());
        let unsigned = unsigned.filter(|&at| item.as_bytes().get(at) == Some(&b' '));
        [item.len()].into_iter().chain(signs).chain(unsigned).find_map(|at| {
            let (head, lag) = (item[..at].trim_end(), (at < item.len()).then(|| &item[at..]));
            let has_unit = lag.is_some_and(|lag| lag.ends_with(|c: char| c.is_alphabetic() || "%?.".contains(c)));
            let is_time = |lag: &str| {
                let is_one = !lag.contains(',') || has_unit;
                is_one && !matches!(self.lag(lag, Unit::None), Err(Flaw::NotATime))
            };
            if !lag.is_none_or(is_time) {
                return None;
            }
            let kinded = head.len().checked_sub(2).and_then(|at| head.split_at_checked(at)).and_then(|(name, kind)| {
                // "Phase II" and "Set up IT" are names. Those tools that write in other languages write numbers.
                let is_english = is_among(kind, "fs ss ff sf");
                let is_apart = (is_english && kind.bytes().all(|byte| byte.is_ascii_uppercase()))
                    || if is_english {
                        !name.ends_with(char::is_alphabetic)
                    } else {
                        name.bytes().all(|byte| byte.is_ascii_digit())
                    };
                let kind = kind_named(kind).filter(|_| is_apart)?;
                Some((self.find(draft, name.trim_end_matches([' ', '-', ':', '(']))?, Some(kind)))
            });
            // With neither a kind nor a unit, "1-3" and "1+2" are more likely lists.
            let plain = || Some((self.find(draft, head.trim_end_matches([' ', '('])).filter(|_| has_unit)?, None));
            let (found, kind) = kinded.or_else(plain)?;
            Some(Entry { found: Some(found), kind, lag: lag.map(str::to_owned), ..Entry::default() })
        })
    }

    /// The size of a lag, and whether it is negative. GanttProject writes `=P2D` and `>P-2D`.
    fn lag(&self, text: &str, unit: Unit) -> Result<(Lag, bool), Flaw> {
        let size = text.trim_start_matches(['+', '-', '−', '=', '>']).trim_start();
        let days = size.strip_prefix('P').and_then(|rest| rest.strip_suffix('D'));
        let negative = text.starts_with(['-', '−']) || days.is_some_and(|days| days.starts_with('-'));
        let lag = match (size.strip_suffix('%'), days) {
            (Some(percent), _) => Lag::Share(self.table.times.percent(percent)?),
            (_, Some(days)) => Lag::Time(self.table.times.read(days.trim_start_matches('-'), unit)?),
            _ => Lag::Time(self.table.times.read(size, unit)?),
        };
        Ok((lag, negative))
    }

    /// The gap of an entry in `row`, or the rest of a sentence on why it has none.
    fn gap(&self, row: usize, entry: &Entry, defaults: [Option<&Column>; 2], units: Units) -> Result<Gap, String> {
        let [kinds, lags] = defaults.map(|column| {
            column.map(|column| (self.table.grid.cell(row, column.index), column.unit)).filter(|it| !is_nothing(it.0))
        });
        let (from, to) = entry.kind.or_else(|| kind_named(kinds?.0)).unwrap_or((End, Start));
        let own = entry.lag.as_deref().map(|lag| (lag, Unit::None));
        let Some((text, unit)) = own.or(lags) else { return Ok(Gap { from, to, ..Gap::default() }) };
        let refusal = |why: &str| format!("has the lag {}, which {why}", quote(text));
        let unit = if unit == Unit::None { units.of_durations } else { unit };
        let (lag, negative) = self.lag(text, unit).map_err(|flaw| refusal(flaw.explained()))?;
        match lag {
            Lag::Time(Amount { time, .. }) if time == Time::default() => Ok(Gap { from, to, ..Gap::default() }),
            Lag::Time(Amount { has_unit: true, .. }) if !units.any => Err(refusal(
                "has a unit, while the durations have none. Give theirs in the title, as in \"Duration (days)\".",
            )),
            Lag::Time(Amount { has_unit: false, .. }) if units.any => {
                Err(refusal("has no unit, while the durations have. Write one, as in 2FS+3h."))
            }
            lag => Ok(Gap { from, to, lag, negative }),
        }
    }

    /// Whether the cells of a column of lags or of kinds of link can be read.
    pub(super) fn check_default(&self, field: Field, text: &str) -> bool {
        is_nothing(text)
            || if field == Field::Lag { self.lag(text, Unit::None).is_ok() } else { kind_named(text).is_some() }
    }
}

/// What the durations say about the unit of a lag.
#[derive(Clone, Copy)]
struct Units {
    of_durations: Unit,
    any: bool,
}

/// The key in "#2" and "Task 2", and the name that Notion writes before its link.
fn without_trimmings(text: &str) -> Option<&str> {
    let worded = || text.split_once(' ').filter(|parts| is_among(parts.0, "task step row activity no no."));
    let number = text.strip_prefix('#').or_else(|| Some(worded()?.1.trim_start_matches('#')));
    let linked = || text.split_once(" (https://").filter(|parts| !parts.1.contains(' ')).map(|parts| parts.0);
    number.filter(|number| number.starts_with(|c: char| c.is_ascii_digit())).or_else(linked)
}

fn kind_named(text: &str) -> Option<(Moment, Moment)> {
    let word: String = text.chars().filter(|c| !matches!(c, ' ' | '-' | '_')).collect();
    KINDS.iter().find(|kind| is_among(&word, kind.0)).map(|kind| kind.1)
}

pub(super) fn read(draft: &mut Draft, table: &Table<'_>, keys: &Keys<'_>, used: &[Column]) {
    let with = |field: Field| used.iter().find(|column| column.field == Some(field));
    let of_durations = with(Field::Duration).map_or(Unit::None, |column| column.unit);
    let units = Units { of_durations, any: of_durations != Unit::None || table.has_units_in_durations() };
    for column in used {
        let (link, verb) = match column.field {
            Some(Field::After) => (Link::After, "comes after"),
            Some(Field::Before) => (Link::After, "comes before"),
            Some(Field::Conflicts) => (Link::Conflict, "conflicts with"),
            Some(Field::Agreements) => (Link::Agreement, "agrees with"),
            _ => continue,
        };
        let lists = Lists::new(draft, table, keys, column);
        note_key(draft, table, column, lists);
        let is_before = column.field == Some(Field::Before);
        let defaults = [Field::LinkKind, Field::Lag].map(|field| with(field).filter(|_| !is_before));
        table.visit(draft, column, |draft, row, text| {
            for entry in lists.split(draft, text) {
                let outcome = match entry.found {
                    _ if draft.must_stop() => break,
                    Some(Found::Row(other)) if link == Link::After => {
                        let [first, second] = if is_before { [row, other] } else { [other, row] };
                        lists.gap(row, &entry, defaults, units).and_then(|gap| order(draft, table, first, second, gap))
                    }
                    Some(Found::Row(other)) if entry.kind.is_none() && entry.lag.is_none() => {
                        for_each_pair(draft, table, row, other, |draft, a, b| draft.link_jobs(link, a, b));
                        Ok(())
                    }
                    Some(Found::Row(_)) => Err(format!("{verb} {}, but only predecessors have lags.", quote(text))),
                    Some(Found::Several) => Err(format!("{verb} {}, but several rows are called so.", quote(text))),
                    None => {
                        let hint = did_you_mean(&entry.unknown, draft.names.iter());
                        Err(format!("{verb} {}, which is not a job.{hint}", quote(&entry.unknown)))
                    }
                };
                outcome.unwrap_or_else(|message| table.fault(draft, row, message));
            }
        });
    }
    if with(Field::Agreements).is_some() {
        draft.has_agreements = true;
        let mut columns = used.iter().filter(|column| column.field == Some(Field::Agreements));
        if columns.all(|column| table.cells(column).all(|cell| is_nothing(cell.1))) {
            let message =
                "the column of agreements is empty, so it lets no jobs overlap. Remove it to allow all pairs.";
            draft.findings.note(table.header_place(), message);
        }
    }
}

/// Says how a column was read, unless its titles say so.
fn note_key(draft: &mut Draft, table: &Table<'_>, column: &Column, lists: Lists<'_, '_>) {
    let how = match lists.key {
        Key::Position => "the numbers of rows, where 1 is the row below this header".to_owned(),
        Key::Column(key) if table.header.columns[key].field.is_none() && table.header.columns[key].title != "#" => {
            format!("entries of the column {}", table.header.columns[key].quoted())
        }
        _ => return,
    };
    draft.findings.note(table.header_place(), format!("read the cells under {} as {how}.", column.quoted()));
}

fn for_each_pair(draft: &mut Draft, table: &Table<'_>, row: usize, other: usize, link: impl Fn(&mut Draft, u32, u32)) {
    for &job in table.jobs_of(row) {
        if draft.must_stop() {
            break;
        }
        table.jobs_of(other).iter().for_each(|&other| link(draft, job, other));
    }
}

/// Puts the jobs of the row `second` after those of the row `first`.
fn order(draft: &mut Draft, table: &Table<'_>, first: usize, second: usize, gap: Gap) -> Result<(), String> {
    let is_group = |row: usize| table.kinds[row] == Kind::Summary && table.jobs_of(row).len() > 1;
    // The start of a group is that of whichever job comes first, so no link between two jobs says the same.
    let unfit = match () {
        () if is_group(first) && gap.from == Start => Some((first, "start")),
        () if is_group(first) && matches!(gap.lag, Lag::Share(_)) => Some((first, "duration")),
        () => (is_group(second) && gap.to == End).then_some((second, "end")),
    };
    if let Some((row, what)) = unfit {
        let summary = quote(table.name_of(row));
        return Err(format!(
            "is linked by the {what} of the summary row {summary}. Link one of the jobs in it instead."
        ));
    }
    for_each_pair(draft, table, second, first, |draft, job, first| draft.link_after(job, First::Job(first), gap));
    Ok(())
}
