//! What the title of a column means: synonyms, units, and near misses.

use crate::Time;
use crate::read::duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Field {
    Name,
    Duration,
    Locks,
    SharedLocks,
    Uses,
    Alone,
    Release,
    Deadline,
    At,
    /// Which of those three the row's `ConstraintDate` is.
    Constraint,
    ConstraintDate,
    After,
    /// The jobs that come after this one.
    Before,
    /// The lag of those of the row's predecessors that state none.
    Lag,
    /// The same for the kind of link.
    LinkKind,
    Machines,
    Slots,
    Conflicts,
    Agreements,
    Command,
    /// A key by which other rows name this one.
    Id,
    Level,
    /// A place in an outline, such as 2.1.
    Wbs,
    Parent,
    Active,
    Start,
    End,
    StartDate,
    EndDate,
    Machine,
    MachineName,
    Capacity,
}

impl Field {
    pub(super) fn is_time(self) -> bool {
        matches!(self, Self::Duration | Self::Release | Self::Deadline | Self::At | Self::Lag | Self::Start | Self::End)
    }

    /// Whether a table may have several such columns, which then add up.
    pub(super) fn is_list(self) -> bool {
        use Field::*;
        matches!(self, Locks | SharedLocks | Uses | Alone | After | Before | Machines | Conflicts | Agreements)
    }

    fn is_rule(self) -> bool {
        self.is_list() || matches!(self, Self::Release | Self::Command | Self::Machine)
    }
}

/// Each field's titles, the best first. Case, spaces and punctuation do not count.
type Titles = &'static [(Field, &'static str)];

#[derive(Clone, Copy)]
pub(super) struct Vocabulary {
    /// Titles that leave no doubt. A cell below one must be right.
    pub firm: Titles,
    /// Titles that people also give to other things. Such a column is read if its cells bear the title out.
    pub loose: Titles,
}

pub(super) const NAMES: &str = "name job jobs job_name task tasks task_name test test_name activity activity_name \
                                operation step job_id task_id test_id activity_id id";

pub(super) const JOB_COLUMNS: Vocabulary = Vocabulary {
    firm: &[
        (Field::Name, NAMES),
        (
            Field::Duration,
            "duration durations processing_time processing_times proc_time run_time execution_time job_duration \
             task_duration estimated_duration estimated_time dur time length estimate elapsed p",
        ),
        (
            Field::Locks,
            "locks lock resources resource resource_locks resource_lock exclusive_locks exclusive_lock \
             locks_exclusive exclusive_resources resource_names mutex mutexes",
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
    ],
    loose: &[
        (
            Field::Duration,
            "dauer durée duración durata duração duur cycle_time work effort stunden minuten tage heures jours horas \
             minutos días dias giorni dagen",
        ),
        (Field::Uses, "uses demands"),
        (
            Field::Locks,
            "ressource ressourcen ressourcennamen ressources noms_ressources recurso recursos nombres_de_los_recursos \
             nomes_dos_recursos risorse nomi_risorse resourcenamen",
        ),
        (Field::Release, "earliest_start_date earliest_start_time start_no_earlier_than available_from"),
        (
            Field::Deadline,
            "deadline deadlines deadline_date due due_date due_by due_on due_time latest_end finish_by \
             finish_no_later_than must_finish_by complete_by need_by latest_finish stichtag fällig échéance \
             fecha_límite",
        ),
        (Field::At, "at fixed_start fixed_start_time fixed_start_date must_start_on"),
        (Field::Constraint, "constraint_type primary_constraint"),
        (Field::ConstraintDate, "constraint_date primary_constraint_date"),
        (
            Field::After,
            "preceding preceded_by precedence precedents precedent pred preds prerequisite prereq prereqs follows \
             comes_after start_after starts_after done_after requires needs waits_for wait_for waiting_on \
             dependent_on depends_upon blocked_by is_blocked_by blockers inward_issue_link_blocks \
             inward_link_blocks vorgänger prédécesseurs antécédents predecesoras predecessoras predecessori \
             voorgangers voorafgaande_taken prédécesseur predecesora predecesores predecessores must_follow \
             previous_task previous_activity previous_step previous_job prior_task prior_activity",
        ),
        (
            Field::Before,
            "successors successor before precedes followed_by succeeding blocks blocking required_by needed_by \
             dependents outward_issue_link_blocks outward_link_blocks nachfolger successeurs sucesoras \
             next_task next_activity next_step next_job",
        ),
        (Field::Lag, "lag lags lag_time"),
        (Field::LinkKind, "dependency_type link_type relationship_type predecessor_type relationship"),
        (Field::Slots, "slots cores threads processors cpus cpu_cores"),
        (Field::Conflicts, "clashes clash clashes_with not_with conflicting cannot_overlap cannot_overlap_with"),
        (
            Field::Id,
            "no nr num number task_no task_number job_no job_number activity_no issue_key key code task_code \
             activity_code ref row row_id row_number line unique_id uid issue_id",
        ),
        (Field::Level, "outline_level gliederungsebene wbs_level level indent indent_level"),
        (Field::Wbs, "outline_number wbs wbs_code wbs_number wbs_no wbs_id outline"),
        (Field::Parent, "parent parent_id parent_key parent_task epic_link"),
        (Field::Active, "active"),
    ],
};

pub(super) const PLAN_COLUMNS: Vocabulary = Vocabulary {
    firm: &[
        (Field::Name, NAMES),
        (Field::Start, "start start_time starts begin"),
        (Field::End, "end end_time ends finish finish_time"),
        (Field::Machine, "machine machines worker"),
    ],
    loose: &[
        (Field::StartDate, "start_at starts_at start_date begin_date"),
        (Field::EndDate, "end_at ends_at end_date finish_date"),
        (Field::MachineName, "machine_name"),
    ],
};

/// Words that add nothing to the title of a rule, as in "Immediate predecessor IDs".
const RULE_FILLERS: &str =
    "immediate immediately direct task tasks activity activities job jobs step steps id ids name names list must be";

/// The same for resources only: "Machines needed" would be a count.
const RESOURCE_FILLERS: &str = "required needed assigned used";

/// The same for the duration, as in "Estimated hours" and "No. of working days".
const DURATION_FILLERS: &str = "estimated est estimate planned expected original required needed total work working \
                                business calendar no number of in task job activity test exam normal";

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
const HARMLESS: &str = "note notes comment comments description remarks owner manager version number no source \
                        initials group type count cost rate status phonetics";

/// How planning tools write units in English, German, French, Spanish, Portuguese, Italian and Dutch.
const OTHER_UNITS: [(&str, &str); 4] = [
    ("m", "minuten minuto minutos minuti"),
    ("h", "std stunde stunden heure heures hora horas ora ore uur uren"),
    ("d", "dy dys workday workdays tag tage tagen jour jours día días dia dias giorno giorni dag dagen"),
    ("w", "woche wochen semaine semaines sem sems semana semanas settimana settimane weken"),
];

/// The unit that a title gives to the bare numbers below it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Unit {
    #[default]
    None,
    Seconds(Time),
    HoursMinutes,
    MinutesSeconds,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Meaning {
    pub field: Field,
    /// How far down the field's list of titles this one is.
    pub rank: usize,
    pub unit: Unit,
    pub is_loose: bool,
}

/// The rank of a title that is only a unit, such as "Hours". Loose titles come after it.
pub(super) const UNIT_RANK: usize = 100;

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

/// Whether `word` is in a list that has spaces between its words.
pub(super) fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed.eq_ignore_ascii_case(word))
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

fn look_up(words: &[String], titles: Titles) -> Option<(Field, usize)> {
    let key = words.concat();
    let is_key = |title: &str| title.bytes().filter(|&byte| byte != b'_').eq(key.bytes());
    titles.iter().find_map(|&(field, titles)| Some((field, titles.split_ascii_whitespace().position(is_key)?)))
}

/// The words before the unit that ends a title, and that unit.
pub(super) fn split_unit(all: &[String]) -> (&[String], Unit) {
    let (stem, unit) = match all.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [.., "h" | "hh", "mm", "ss"] => (all.len() - 3, Unit::None),
        [.., "h" | "hh", "mm"] => (all.len() - 2, Unit::HoursMinutes),
        [.., "m" | "mm", "ss"] => (all.len() - 2, Unit::MinutesSeconds),
        [.., last] if unit_spelt(last).is_some() => (all.len() - 1, unit_named(last)),
        _ => (all.len(), Unit::None),
    };
    (all[..stem].strip_suffix(&["in".to_owned()]).unwrap_or(&all[..stem]), unit)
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

impl Vocabulary {
    pub(super) fn field(self, title: &str) -> Option<Field> {
        self.meaning(title).map(|meaning| meaning.field)
    }

    pub(super) fn meaning(self, title: &str) -> Option<Meaning> {
        let all = words(title);
        if all.is_empty() || is_set_aside(title) {
            return None;
        }
        let plain = words(without_remark(title));
        let remark = &all[plain.len().min(all.len())..];
        let firm = recognise(title, &all, &plain, self.firm).map(|found| (found, false));
        let loose = || recognise(title, &all, &plain, self.loose).or_else(|| self.padded(&plain));
        let ((field, rank, unit), is_loose) = firm.or_else(|| Some((loose()?, true)))?;
        // "Duration (hours, roughly)".
        let in_remark = remark.iter().filter(|word| word.len() > 2).map(|word| unit_named(word));
        let units = [unit, split_unit(&all).1].into_iter().chain(in_remark);
        let unit = units.into_iter().find(|&unit| unit != Unit::None && field.is_time()).unwrap_or_default();
        Some(Meaning { field, rank: rank + usize::from(is_loose) * (UNIT_RANK + 1), unit, is_loose })
    }

    /// The meaning of a title that has words to spare.
    fn padded(self, words: &[String]) -> Option<(Field, usize, Unit)> {
        let without = |words: &[String], fillers: &[&str]| -> Vec<String> {
            words.iter().filter(|word| !fillers.iter().any(|list| is_among(word, list))).cloned().collect()
        };
        let find = |words: &[String]| look_up(words, self.firm).or_else(|| look_up(words, self.loose));
        let rule = find(&without(words, &[RULE_FILLERS])).filter(|found| found.0.is_list());
        let lock = || find(&without(words, &[RULE_FILLERS, RESOURCE_FILLERS])).filter(|found| found.0 == Field::Locks);
        if let Some((field, rank)) = rule.or_else(lock) {
            return Some((field, rank, Unit::None));
        }
        let rest = without(words, &[DURATION_FILLERS]);
        let (stem, unit) = split_unit(&rest);
        let is_duration = match &rest[..] {
            [] => words.iter().any(|word| word == "estimate"),
            [only] if stem.is_empty() => only.len() > 2 && duration::unit(only).is_some(),
            _ => find(stem).is_some_and(|found| found.0 == Field::Duration),
        };
        (is_duration && self.has(Field::Duration)).then_some((Field::Duration, 0, unit))
    }

    fn has(self, field: Field) -> bool {
        self.firm.iter().any(|entry| entry.0 == field)
    }

    /// The rule that an unknown title may have been meant as. Dropping a rule in silence would give a wrong plan.
    pub(super) fn misspelt_rule(self, title: &str) -> Option<&'static str> {
        let words = words(title);
        if title.trim_start().starts_with('#') || words.iter().any(|word| is_among(word, HARMLESS)) {
            return None;
        }
        let whole = words.concat();
        let rules = self.firm.iter().filter(|entry| entry.0.is_rule());
        let near = rules.flat_map(|&(_, titles)| {
            let rule = titles.split(' ').next().unwrap_or(titles);
            titles.split_ascii_whitespace().map(move |title| (title.replace('_', ""), rule))
        });
        let hints = RULE_HINTS.map(|(hint, rule)| (hint.to_owned(), rule));
        let distances = near.chain(hints).filter_map(|(key, rule)| {
            let slack = |text: &str| if text.len() < 4 { 0 } else { 1 + usize::from(key.len().min(text.len()) > 6) };
            let whole_distance = Some(strsim::osa_distance(&whole, &key))
                .filter(|&distance| distance <= slack(&whole).max(usize::from(key.len() > 3)));
            let is_near = |word: &String| key.len() > 5 && strsim::osa_distance(word, &key) <= slack(word);
            let in_a_word = words.iter().any(|word| *word == key || is_near(word));
            whole_distance.or(in_a_word.then_some(3)).map(|distance| (distance, rule))
        });
        distances.min_by_key(|found| found.0).map(|found| found.1)
    }
}

fn recognise(title: &str, all: &[String], plain: &[String], titles: Titles) -> Option<(Field, usize, Unit)> {
    let numbered = title.contains(|c: char| c.is_ascii_digit());
    if let Some((field, rank)) = look_up(all, titles) {
        // "T1" is a job's name, but "Lock 1" is a title.
        return (!numbered || field.is_rule()).then_some((field, rank, Unit::None));
    }
    let (stem, unit) = split_unit(all);
    // "Tag" and "Ore" are units only in other languages.
    let is_unit = all[0].len() > 2 && (all.len() > 1 || duration::unit(&all[0]).is_some());
    if stem.is_empty() && is_unit && titles.iter().any(|entry| entry.0 == Field::Duration) {
        return (!numbered).then_some((Field::Duration, UNIT_RANK, unit));
    }
    // What is in brackets may be a remark, as in "Locks (optional)", but not one that changes the rule.
    let changes_rule = all.iter().skip(plain.len()).any(|word| is_among(word, "shared read not"));
    let timed = look_up(stem, titles).filter(|found| found.0.is_time());
    let (field, rank) = timed.or_else(|| look_up(plain, titles).filter(|_| !changes_rule))?;
    Some((field, rank, unit))
}
