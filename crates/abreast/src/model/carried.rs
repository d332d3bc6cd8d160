//! What an instance keeps beside its JSON form, so that a copy made through that form loses nothing.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Data, Extra, Groups, Instance, Names, Time};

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
}
