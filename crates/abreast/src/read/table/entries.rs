//! Cells that name other rows: `sand; paint`, `2,3`, or with a kind of link and a lag, `2FS+3h` and `4SS-50%`.

use super::header::{Column, Key};
use super::index::RowMatch;
use super::reading::Table;
use super::titles::{Field, Unit};
use crate::Time;
use crate::model::Moment::{self, End, Start};
use crate::model::duration::{Amount, Flaw};
use crate::read::cells::{for_each_item, is_nothing, trim};
use crate::read::draft::{Gap, Lag};
use crate::text::{expose_formula, is_among, quote};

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
    pub found: Option<RowMatch>,
    pub unknown: String,
    pub kind: Option<(Moment, Moment)>,
    /// With its sign.
    pub lag: Option<String>,
}

/// Reads the cells of one column.
#[derive(Clone, Copy)]
pub(super) struct EntryReader<'a> {
    table: &'a Table<'a>,
    pub key: Key,
    /// Of a sample, the entries that name a row, and all.
    pub found: usize,
    pub all: usize,
}

impl<'a> EntryReader<'a> {
    pub(super) fn by(table: &'a Table<'a>, key: Key) -> Self {
        Self { table, key, found: 0, all: 0 }
    }

    /// Takes the first of the `keys` under which the most entries name a row.
    pub(super) fn tried(table: &'a Table<'a>, keys: &[Key], column: &Column) -> Self {
        let sample: Vec<&str> = table.cells(column).take(SAMPLE).map(|cell| cell.1).collect();
        let try_out = |key: Key| {
            let mut tried = Self::by(table, key);
            for text in &sample {
                let entries = tried.split(text);
                tried.all += entries.len();
                tried.found += entries.iter().filter(|entry| entry.found.is_some()).count();
            }
            tried
        };
        let mut best = try_out(keys[0]);
        for &key in &keys[1..] {
            if best.found < best.all {
                let other = try_out(key);
                best = if other.found > best.found { other } else { best };
            }
        }
        best
    }

    fn find(&self, text: &str) -> Option<RowMatch> {
        let by_name = || self.table.find(Key::Name, text).filter(|_| text.contains(char::is_alphabetic));
        let bare = || self.table.find(self.key, without_trimmings(text)?);
        self.table.find(self.key, text).or_else(|| (self.key != Key::Name).then(by_name)?).or_else(bare)
    }

    /// A name may hold separators, so each part is tried whole before it is split further.
    pub(super) fn split(&self, cell: &str) -> Vec<Entry> {
        if let Some(entry) = self.entry(expose_formula(cell)) {
            return vec![entry];
        }
        let mut entries = Vec::new();
        let parts = cell.split(|c| matches!(c, ';' | '|' | '\n') && !cell.starts_with(['[', '{', '(']));
        for part in parts.map(trim).filter(|part| !is_nothing(part)) {
            if let Some(entry) = self.entry(expose_formula(part)) {
                entries.push(entry);
                continue;
            }
            for_each_item(part, |item| {
                let pieces = |marks: &[&str]| -> Option<Vec<Entry>> {
                    let pieces = item.split(marks.iter().find(|mark| item.contains(**mark))?).map(trim);
                    pieces.filter(|piece| !piece.is_empty()).map(|piece| self.entry(piece)).collect()
                };
                let found = self.entry(item).map(|entry| vec![entry]);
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

    fn entry(&self, item: &str) -> Option<Entry> {
        if let Some(found) = self.find(item) {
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
                Some((self.find(name.trim_end_matches([' ', '-', ':', '(']))?, Some(kind)))
            });
            // With neither a kind nor a unit, "1-3" and "1+2" are more likely lists.
            let plain = || Some((self.find(head.trim_end_matches([' ', '('])).filter(|_| has_unit)?, None));
            let (found, kind) = kinded.or_else(plain)?;
            Some(Entry { found: Some(found), kind, lag: lag.map(str::to_owned), ..Entry::default() })
        })
    }

    /// The size of a lag, and whether it is negative. GanttProject writes `=P2D`, `=-P2D` and `>P-2D`.
    fn lag(&self, text: &str, unit: Unit) -> Result<(Lag, bool), Flaw> {
        let size = text.trim_start_matches(['+', '-', '−', '=', '>']).trim_start();
        let days = size.strip_prefix('P').and_then(|rest| rest.strip_suffix('D'));
        let signs = &text[..text.len() - size.len()];
        let negative = signs.contains(['-', '−']) || days.is_some_and(|days| days.starts_with('-'));
        let lag = match (size.strip_suffix('%'), days) {
            (Some(percent), _) => Lag::Share(self.table.times.percent(percent)?),
            (_, Some(days)) => Lag::Time(self.table.times.read(days.trim_start_matches('-'), unit)?),
            _ => Lag::Time(self.table.times.read(size, unit)?),
        };
        Ok((lag, negative))
    }

    /// The gap of an entry in `row`, or the rest of a sentence on why it has none.
    pub(super) fn gap(
        &self,
        row: usize,
        entry: &Entry,
        defaults: [Option<&Column>; 2],
        in_seconds: bool,
    ) -> Result<Gap, String> {
        let [kinds, lags] = defaults.map(|column| {
            column.map(|column| (self.table.grid.cell(row, column.index), column.unit)).filter(|it| !is_nothing(it.0))
        });
        let (from, to) = entry.kind.or_else(|| kind_named(kinds?.0)).unwrap_or((End, Start));
        let own = entry.lag.as_deref().map(|lag| (lag, Unit::None));
        let Some((text, unit)) = own.or(lags) else { return Ok(Gap { from, to, ..Gap::default() }) };
        let refusal = |why: &str| format!("has the lag {}, which {why}", quote(text));
        let unit = if unit == Unit::None { self.table.timed().map_or(unit, |column| column.unit) } else { unit };
        let (lag, negative) = self.lag(text, unit).map_err(|flaw| refusal(flaw.explained()))?;
        match lag {
            Lag::Time(Amount { time, .. }) if time == Time::default() => Ok(Gap { from, to, ..Gap::default() }),
            Lag::Time(Amount { has_unit: true, .. }) if !in_seconds => {
                let flag = self.table.timed().map(|it| self.table.header.flag(it, "duration:d"));
                let flag = flag.unwrap_or_else(|| "--duration 1d".to_owned());
                Err(refusal(&format!("has a unit, while the durations have none. Give theirs, as in {flag}.")))
            }
            Lag::Time(Amount { has_unit: false, .. }) if in_seconds => {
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
