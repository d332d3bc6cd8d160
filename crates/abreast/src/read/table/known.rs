//! Finds the jobs that another file or sheet names.

use std::cell::OnceCell;
use std::collections::HashMap;

use super::titles::{Field, JOB_COLUMNS, has_word};
use crate::model::Names;
use crate::read::cells::{fold, for_each_item, is_error};
use crate::read::draft::Draft;
use crate::text::{did_you_mean, quote};

/// A column of the jobs' table with one of these in its title may be how another file names them.
const KEY_WORDS: &str = "code id title exam course module paper";

/// Jobs by name, forgiving case and leading zeros, or else by a key in their table, such as an exam's code.
#[derive(Default)]
pub(super) struct Known(OnceCell<HashMap<String, Option<u32>>>);

impl Known {
    pub(super) fn find(&self, draft: &Draft, text: &str) -> Option<u32> {
        // "MATH 101 - Algebra" and "Algebra (MATH 101)".
        let twice = || {
            let halves = [" - ", " – ", ": ", " ("].iter().find_map(|mark| text.split_once(mark))?;
            self.by_key(draft, halves.0).filter(|&job| self.by_key(draft, halves.1.trim_end_matches(')')) == Some(job))
        };
        self.by_key(draft, text).or_else(twice)
    }

    /// The jobs of a cell, or of a list in it, and the first item that is none. `None` if it has no job at all.
    pub(super) fn jobs_in(&self, draft: &Draft, cell: &str) -> Option<(Vec<u32>, Option<String>)> {
        if let Some(job) = self.find(draft, cell) {
            return Some((vec![job], None));
        }
        let (mut jobs, mut unknown) = (Vec::new(), None);
        for_each_item(cell, |item| {
            let spaced = || item.split_whitespace().map(|word| self.find(draft, word)).collect::<Option<Vec<u32>>>();
            match self.find(draft, item).map(|job| vec![job]).or_else(spaced) {
                Some(found) => jobs.extend(found),
                None => _ = unknown.get_or_insert_with(|| item.to_owned()),
            }
        });
        (!jobs.is_empty()).then_some((jobs, unknown))
    }

    /// Whether the first cell of a row makes it a comment. A job such as "#12" does not, nor does "#N/A".
    pub(super) fn is_comment(&self, draft: &Draft, cell: &str) -> bool {
        cell.starts_with(['#', '%']) && (cell.starts_with("###") || !is_error(cell)) && self.find(draft, cell).is_none()
    }

    fn by_key(&self, draft: &Draft, text: &str) -> Option<u32> {
        draft.find(text).or_else(|| {
            let (index, key) = (self.0.get_or_init(|| index(draft)), fold(text));
            *index.get(&*key).or_else(|| index.get(&closed_up(&key)?))?
        })
    }

    /// The end of a sentence about a name that is not found.
    pub(super) fn refusal(draft: &Draft, text: &str) -> String {
        format!("{}, which is not a job.{}", quote(text), did_you_mean(text, draft.names.iter()))
    }
}

/// A code such as "math 101" without its space.
fn closed_up(key: &str) -> Option<String> {
    let (letters, number) = key.split_once(' ')?;
    let is_code = letters.chars().all(char::is_alphabetic) && number.starts_with(|c: char| c.is_ascii_digit());
    is_code.then(|| format!("{letters}{number}"))
}

fn index(draft: &Draft) -> HashMap<String, Option<u32>> {
    let is_key =
        |title: &str| matches!(JOB_COLUMNS.field(title), Some(Field::Name | Field::Id)) || has_word(title, KEY_WORDS);
    let keys = draft.extras.iter().filter(|extra| is_key(&extra.title)).map(|extra| &extra.cells);
    let mut all = HashMap::new();
    for names in [&draft.names].into_iter().chain::<Vec<&Names>>(keys.take(4).collect()) {
        let mut these = HashMap::new();
        for (job, name) in (0..).zip(names.iter()).filter(|entry| !entry.1.is_empty()) {
            let key = fold(&name).into_owned();
            for key in closed_up(&key).into_iter().chain([key]) {
                these.entry(key).and_modify(|shared| *shared = None).or_insert(Some(job));
            }
        }
        these.into_iter().for_each(|(key, job)| _ = all.entry(key).or_insert(job));
    }
    all
}
