//! Finds the jobs that another file or sheet names.

use std::cell::OnceCell;
use std::collections::HashMap;

use super::cells::fold;
use super::titles::{Field, JOB_COLUMNS};
use crate::model::Names;
use crate::read::draft::Draft;
use crate::text::{did_you_mean, quote};

/// Jobs by name, forgiving case and leading zeros, or else by a key in their table, such as an exam's code.
#[derive(Default)]
pub(super) struct Known(OnceCell<HashMap<String, Option<u32>>>);

impl Known {
    pub(super) fn find(&self, draft: &Draft, text: &str) -> Option<u32> {
        draft.find(text).or_else(|| *self.0.get_or_init(|| index(draft)).get(&*fold(text))?)
    }

    /// The end of a sentence about a name that is not found.
    pub(super) fn refusal(draft: &Draft, text: &str) -> String {
        format!("{}, which is not a job.{}", quote(text), did_you_mean(text, draft.names.iter()))
    }
}

fn index(draft: &Draft) -> HashMap<String, Option<u32>> {
    let is_key = |title: &str| {
        matches!(JOB_COLUMNS.field(title), Some(Field::Name | Field::Id)) || super::titles::has_word(title, "code id")
    };
    let keys = draft.extras.iter().filter(|extra| is_key(&extra.title)).map(|extra| &extra.cells);
    let mut all = HashMap::new();
    for names in [&draft.names].into_iter().chain::<Vec<&Names>>(keys.take(4).collect()) {
        let mut these = HashMap::new();
        for (job, name) in (0..).zip(names.iter()).filter(|entry| !entry.1.is_empty()) {
            these.entry(fold(&name).into_owned()).and_modify(|shared| *shared = None).or_insert(Some(job));
        }
        these.into_iter().for_each(|(key, job)| _ = all.entry(key).or_insert(job));
    }
    all
}
