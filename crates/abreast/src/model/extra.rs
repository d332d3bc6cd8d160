//! What an instance carries besides its rules, such as the other columns of a user's table.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Data, Instance, Names, Time};
use crate::text::count;

/// A column that is carried along into the workbook.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Extra {
    pub title: String,
    /// One per job.
    pub cells: Names,
}

/// What the outputs need to know of groups, such as each student's exams.
///
/// Only some groups become locks, so a job's locks are no list of its groups. Who sits an exam is private too. So the
/// outputs count a job's groups, and name one only as the reason for a wait or a floor.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Groups {
    /// The locks that stand for groups, in rising order.
    pub locks: Vec<u32>,
    /// Empty, or the number of groups that each job is in.
    pub counts: Vec<u32>,
}

impl Groups {
    pub(crate) fn has_lock(&self, lock: u32) -> bool {
        self.locks.binary_search(&lock).is_ok()
    }

    /// "3 groups", if `job` is in any.
    pub(crate) fn count_in_words(&self, job: usize) -> Option<String> {
        self.counts.get(job).filter(|&&groups| groups > 0).map(|&groups| count(groups as usize, "group"))
    }
}

/// What an instance carries that its JSON form leaves out.
#[derive(Clone, Debug, Default)]
pub struct Carried {
    /// What the reader ignored or assumed.
    pub notes: Vec<String>,
    /// The seconds in the unit of its table.
    pub unit: Option<Time>,
    /// Each extra column's title and cells.
    pub columns: Vec<(String, Vec<String>)>,
    /// The names of the locks that stand for groups, and the number of groups that each job is in.
    pub groups: (Vec<String>, Vec<u32>),
}

impl Carried {
    /// What `instance` carries.
    pub fn of(instance: &Instance) -> Self {
        let column = |extra: &Extra| (extra.title.clone(), extra.cells.iter().map(String::from).collect());
        let data = &*instance.0;
        let locks = data.groups.locks.iter().map(|&lock| data.lock_names.get(lock as usize).into_owned()).collect();
        let (columns, groups) = (data.extras.iter().map(column).collect(), (locks, data.groups.counts.clone()));
        Self { notes: data.notes.clone(), unit: data.unit, columns, groups }
    }

    /// The same jobs and rules, carrying this. A column needs a cell for each job.
    pub fn put_on(self, instance: &Instance) -> Instance {
        let extra = |(title, texts): (String, Vec<String>)| {
            let mut cells = Names::default();
            texts.iter().for_each(|text| _ = cells.push(text));
            (cells.len() == instance.len()).then_some(Extra { title, cells })
        };
        let extras = self.columns.into_iter().filter_map(extra).collect();
        let marked: HashSet<String> = self.groups.0.into_iter().collect();
        let locks = (0..).zip(instance.0.lock_names.iter()).filter(|lock| marked.contains(&*lock.1));
        let groups = Groups { locks: locks.map(|lock| lock.0).collect(), counts: self.groups.1 };
        Instance(Arc::new(Data { notes: self.notes, unit: self.unit, extras, groups, ..Data::clone(&instance.0) }))
    }

    /// The names of the jobs of `instance`, in the order of a column's cells.
    pub fn names(instance: &Instance) -> Vec<String> {
        instance.0.names.iter().map(String::from).collect()
    }
}
