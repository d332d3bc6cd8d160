//! What the title of a column means: synonyms, units, and near misses. Case, accents, spaces and punctuation do not
//! count.

mod fields;
pub(super) mod lexicon;

use unicode_normalization::UnicodeNormalization;

pub(super) use self::fields::{Field, MEANINGS, Unit};
pub(super) use self::lexicon::Basis;
use self::lexicon::{DURATION_FILLERS, HARMLESS, OTHER_TIMES, OTHER_UNITS, PLURALS, RESOURCE_FILLERS, RULE_FILLERS};
use crate::model::duration;
use crate::text::is_among;

/// The titles that one kind of table may have.
#[derive(Clone, Copy)]
pub(super) struct Vocabulary(lexicon::Titles);

pub(super) const JOB_COLUMNS: Vocabulary = Vocabulary(lexicon::JOBS);
pub(super) const PLAN_COLUMNS: Vocabulary = Vocabulary(lexicon::PLANS);
pub(super) const CAPACITY_COLUMNS: Vocabulary = Vocabulary(lexicon::CAPACITIES);
pub(super) const ASSIGNMENT_COLUMNS: Vocabulary = Vocabulary(lexicon::ASSIGNMENTS);

#[derive(Clone, Copy, Debug)]
pub(super) struct Meaning {
    pub field: Field,
    pub basis: Basis,
    /// How far down the field's list of titles this one is.
    pub rank: usize,
    pub unit: Unit,
}

/// A rule that an unknown title may have been meant as.
#[derive(Clone, Copy, Debug)]
pub(super) struct NearMiss {
    pub field: Field,
    /// The whole title is a slip for the rule's, and not just one of its words.
    pub is_whole: bool,
}

/// The rank of a title that is only a unit, such as "Hours".
pub(super) const UNIT_RANK: usize = 100;

/// The words of a title in lower case, split at punctuation, at digits and inside camelCase.
pub(super) fn words(title: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut previous = ' ';
    for c in title.chars().take(100).nfc() {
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

pub(super) fn has_word(title: &str, list: &str) -> bool {
    words(title).iter().any(|word| is_among(word, list))
}

/// The title without a remark in brackets.
pub(super) fn without_remark(title: &str) -> &str {
    title.split(['(', '[']).next().unwrap_or(title).trim_end()
}

/// "# name" begins a header that is written as a comment; "#name" sets a column aside.
pub(super) fn is_set_aside(title: &str) -> bool {
    title.trim_start().strip_prefix('#').is_some_and(|rest| !rest.is_empty() && !rest.starts_with(' '))
}

/// The words before the unit that ends a title, and that unit.
fn split_unit(all: &[String]) -> (&[String], Unit) {
    let (stem, unit) = match all.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [.., "h" | "hh", "mm", "ss"] => (all.len() - 3, Unit::None),
        [.., "h" | "hh", "mm"] => (all.len() - 2, Unit::HoursMinutes),
        [.., "m" | "mm", "ss"] => (all.len() - 2, Unit::MinutesSeconds),
        [.., last] if unit_spelt(last).is_some() => (all.len() - 1, unit_named(last)),
        _ => (all.len(), Unit::None),
    };
    (all[..stem].strip_suffix(&["in".to_owned()]).unwrap_or(&all[..stem]), unit)
}

/// The unit that is all of `text`, as in "min" or "h:mm".
pub(super) fn unit_of(text: &str) -> Option<Unit> {
    Some(split_unit(&words(text))).filter(|split| split.0.is_empty() && split.1 != Unit::None).map(|split| split.1)
}

fn unit_named(word: &str) -> Unit {
    unit_spelt(word).and_then(duration::unit).map_or(Unit::None, Unit::Seconds)
}

/// The unit that a word stands for, as [`duration::unit`] knows it.
pub(super) fn unit_spelt(word: &str) -> Option<&str> {
    let other = || {
        let word = word.to_lowercase();
        OTHER_UNITS.iter().find(|unit| is_among(&word, unit.1)).map(|unit| unit.0)
    };
    duration::unit(word).map(|_| word).or_else(other)
}

/// The unit in a title of which nothing else is known, and the title without it. A lone letter is a unit only in
/// brackets or after an underscore.
pub(super) fn titled_unit(title: &str) -> (Unit, &str) {
    let plain = without_remark(title);
    let remark = words(&title[plain.len()..]);
    let spelt = |word: &String| Some(unit_named(word)).filter(|&unit| word.len() > 2 && unit != Unit::None);
    // "(h)", "(h/piece)" and "(hours, roughly)", but neither "Predecessor(s)" nor "(blocks of 15 min)".
    let is_unit =
        !title[plain.len()..].starts_with("(s)") && !title[plain.len()..].contains(|c: char| c.is_ascii_digit());
    let units = [split_unit(&remark).1, remark.first().map_or(Unit::None, |first| unit_named(first))];
    let in_remark = units.into_iter().find(|&unit| unit != Unit::None).or_else(|| remark.iter().find_map(spelt));
    if let Some(unit) = in_remark.filter(|_| is_unit) {
        return (unit, if plain.is_empty() { title } else { plain });
    }
    let (stem, last) = plain.rsplit_once([' ', '_', '/']).unwrap_or(("", plain));
    let is_clear = last.len() > 2 || plain[stem.len()..].starts_with('_');
    match unit_of(last).filter(|_| is_clear && !last.contains(|c: char| c.is_ascii_digit())) {
        Some(unit) if !stem.is_empty() => (unit, stem.trim_end_matches(" in").trim_end_matches([' ', ',', '-'])),
        Some(unit) => (unit, title),
        None => (words(plain).iter().filter(|word| word.ends_with('s')).find_map(spelt).unwrap_or_default(), title),
    }
}

impl Vocabulary {
    /// The field of a title that is a known one.
    pub(super) fn field(self, title: &str) -> Option<Field> {
        self.meaning(title).filter(|meaning| meaning.basis < Basis::Weak).map(|meaning| meaning.field)
    }

    pub(super) fn meaning(self, title: &str) -> Option<Meaning> {
        let all = words(title);
        // "20 mins" is a cell, and no title.
        if all.is_empty() || is_set_aside(title) || title.trim_start().starts_with(|c: char| c.is_ascii_digit()) {
            return None;
        }
        let plain = words(without_remark(title));
        // "T1" and "Day 2" are names, but "Lock 1" is a title.
        let is_numbered = without_remark(title).contains(|c: char| c.is_ascii_digit());
        let known = [Basis::Firm, Basis::Loose].into_iter().find_map(|basis| self.recognise(&all, &plain, basis));
        let known = known.or_else(|| self.padded(&plain)).filter(|it| !is_numbered || is_rule(it.field));
        let meaning = known.or_else(|| self.by_ending(title, &plain))?;
        let has_figures = title[without_remark(title).len()..].contains(|c: char| c.is_ascii_digit());
        let units = match has_figures {
            true => [Unit::None, Unit::None, titled_unit(title).0],
            // "Min (h)" is in hours.
            false if plain == ["min"] => [titled_unit(title).0, meaning.unit, Unit::None],
            false => [meaning.unit, split_unit(&all).1, titled_unit(title).0],
        };
        let unit = units.into_iter().find(|&unit| unit != Unit::None && meaning.field.is_time()).unwrap_or_default();
        Some(Meaning { unit, ..meaning })
    }

    /// Whether `title` stands for `field` in the layouts that have such a column.
    pub(super) fn suits(self, title: &str, field: Field) -> bool {
        let plain = words(without_remark(title));
        let has = |words: &[String]| {
            let key = key_of(words);
            let mut lists = self.0.iter().filter(|entry| (entry.0, entry.1) == (field, Basis::Layout));
            lists.any(|entry| position(&key, entry.2).is_some())
        };
        let is_padded = field == Field::Quantity && plain.last().is_some_and(|last| is_among(last, "qty quantity"));
        !is_set_aside(title) && (has(&plain) || has(split_unit(&plain).0) || is_padded)
    }

    /// Whether `title` stands for anything in the layouts that have columns of their own.
    pub(super) fn suits_a_layout(self, title: &str) -> bool {
        self.0.iter().any(|entry| entry.1 == Basis::Layout && self.suits(title, entry.0))
    }

    fn look_up(self, words: &[String], basis: Basis) -> Option<Meaning> {
        let key = key_of(words);
        let find = |key: &str, basis: Basis| {
            let mut lists = self.0.iter().enumerate().filter(|entry| entry.1.1 == basis);
            lists.find_map(|(at, entry)| Some((entry.0, position(key, entry.2)?, at)))
        };
        let singular = || {
            let mut stems = PLURALS.iter().filter_map(|ending| key.strip_suffix(ending)).filter(|stem| stem.len() > 3);
            stems.find_map(|stem| find(stem, Basis::Loose)).filter(|found| !found.0.is_label())
        };
        let (field, rank, list) = find(&key, basis).or_else(|| (basis == Basis::Loose).then(singular)?)?;
        let rank = if basis == Basis::Firm { rank } else { rank + (list + 2) * UNIT_RANK };
        Some(Meaning { field, basis, rank, unit: Unit::None })
    }

    fn recognise(self, all: &[String], plain: &[String], basis: Basis) -> Option<Meaning> {
        if let Some(meaning) = self.look_up(all, basis) {
            return Some(meaning);
        }
        let (stem, unit) = split_unit(all);
        // "Tag" and "Ore" are units only in other languages.
        let is_unit = all[0].len() > 2 && (all.len() > 1 || duration::unit(&all[0]).is_some());
        if stem.is_empty() && is_unit && self.has(Field::Duration) {
            return Some(Meaning { field: Field::Duration, basis, rank: UNIT_RANK, unit });
        }
        // What is in brackets may be a remark, as in "Locks (optional)", but not one that changes the rule.
        let changes_rule = all.iter().skip(plain.len()).any(|word| is_among(word, "shared read not"));
        let timed = self.look_up(stem, basis).filter(|found| found.field.is_time());
        Some(Meaning { unit, ..timed.or_else(|| self.look_up(plain, basis).filter(|_| !changes_rule))? })
    }

    /// The meaning of a title that has words to spare.
    fn padded(self, words: &[String]) -> Option<Meaning> {
        let without = |fillers: &[&str]| -> Vec<String> {
            words.iter().filter(|word| !fillers.iter().any(|list| is_among(word, list))).cloned().collect()
        };
        let find = |words: &[String]| self.look_up(words, Basis::Firm).or_else(|| self.look_up(words, Basis::Loose));
        let loosely = |field, unit| Meaning { field, basis: Basis::Loose, rank: UNIT_RANK + 1, unit };
        let rule = find(&without(&[RULE_FILLERS])).filter(|found| found.field.is_list());
        let lock = || find(&without(&[RULE_FILLERS, RESOURCE_FILLERS])).filter(|found| found.field == Field::Locks);
        if let Some(found) = rule.or_else(lock) {
            return Some(loosely(found.field, Unit::None));
        }
        let rest = without(&[DURATION_FILLERS]);
        let (stem, unit) = split_unit(&rest);
        let is_duration = match &rest[..] {
            [] => words.iter().any(|word| word == "estimate"),
            [only] if stem.is_empty() => only.len() > 2 && duration::unit(only).is_some(),
            _ => find(stem).is_some_and(|found| found.field == Field::Duration),
        };
        (is_duration && self.has(Field::Duration)).then(|| loosely(Field::Duration, unit))
    }

    /// The meaning of "Target deadline", "Repair time", "Minutes per piece" and "Saw (min)".
    fn by_ending(self, title: &str, plain: &[String]) -> Option<Meaning> {
        let head = plain.split(|word| is_among(word, "per each")).next().unwrap_or(plain);
        let ending = |words: &[String]| {
            (words.len().saturating_sub(2)..words.len()).find_map(|from| self.look_up(&words[from..], Basis::Weak))
        };
        // "(m)" is as likely metres, and "(w)" watts.
        let has_unit = titled_unit(title).0 != Unit::None && !has_word(title, "m w") && self.has(Field::Duration);
        let timed = Meaning { field: Field::Duration, basis: Basis::Weak, rank: usize::MAX, unit: Unit::None };
        let found = ending(split_unit(head).0).or_else(|| ending(head)).or(has_unit.then_some(timed))?;
        let is_other = found.field == Field::Duration && has_word(title, OTHER_TIMES);
        Some(found).filter(|_| !is_other && !self.suits(title, Field::Setup))
    }

    fn has(self, field: Field) -> bool {
        self.0.iter().any(|entry| entry.0 == field)
    }

    /// The rule that an unknown title may have been meant as. Dropping a rule in silence would give a wrong plan.
    pub(super) fn near_miss(self, title: &str) -> Option<NearMiss> {
        /// The distance of a title in which one word is a rule's.
        const IN_A_WORD: usize = 3;
        let words = words(title);
        if title.trim_start().starts_with('#') || words.iter().any(|word| is_among(word, HARMLESS)) {
            return None;
        }
        let whole = words.concat();
        let rules = self.0.iter().filter(|entry| entry.1 == Basis::Firm && is_rule(entry.0));
        let near = rules.flat_map(|rule| rule.2.split(' ').map(|title| (title.replace('_', ""), rule.0)));
        let hints = lexicon::RULE_HINTS.map(|(hint, field)| (hint.to_owned(), field));
        let distances = near.chain(hints).filter_map(|(key, field)| {
            let slack = |text: &str| if text.len() < 4 { 0 } else { 1 + usize::from(key.len().min(text.len()) > 6) };
            let whole_distance = Some(strsim::osa_distance(&whole, &key))
                .filter(|&distance| distance <= slack(&whole).max(usize::from(key.len() > 3)));
            let is_near = |word: &String| key.len() > 5 && strsim::osa_distance(word, &key) <= slack(word);
            let in_a_word = words.iter().any(|word| *word == key || is_near(word));
            whole_distance.or(in_a_word.then_some(IN_A_WORD)).map(|distance| (distance, field))
        });
        distances
            .min_by_key(|found| found.0)
            .map(|(distance, field)| NearMiss { field, is_whole: distance < IN_A_WORD })
    }
}

fn is_rule(field: Field) -> bool {
    field.is_list() || matches!(field, Field::Release | Field::Command | Field::Machine)
}

/// Words as the lexicon has them.
fn key_of(words: &[String]) -> String {
    let key = words.concat();
    if key.is_ascii() { key } else { key.nfd().filter(|c| c.is_alphabetic()).collect() }
}

fn position(key: &str, titles: &str) -> Option<usize> {
    titles.split(' ').position(|title| title.bytes().filter(|&byte| byte != b'_').eq(key.bytes()))
}
