//! What an instance carries besides its rules, such as the other columns of a user's table.

use std::sync::Arc;

use super::{Data, Instance, Names, Time};

/// A column that is carried along into the workbook.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Extra {
    pub title: String,
    /// One per job.
    pub cells: Names,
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
}

impl Carried {
    /// What `instance` carries.
    pub fn of(instance: &Instance) -> Self {
        let column = |extra: &Extra| (extra.title.clone(), extra.cells.iter().map(String::from).collect());
        let data = &*instance.0;
        Self { notes: data.notes.clone(), unit: data.unit, columns: data.extras.iter().map(column).collect() }
    }

    /// The same jobs and rules, carrying this. A column needs a cell for each job.
    pub fn put_on(self, instance: &Instance) -> Instance {
        let extra = |(title, texts): (String, Vec<String>)| {
            let mut cells = Names::default();
            texts.iter().for_each(|text| _ = cells.push(text));
            (cells.len() == instance.len()).then_some(Extra { title, cells })
        };
        let extras = self.columns.into_iter().filter_map(extra).collect();
        Instance(Arc::new(Data { notes: self.notes, unit: self.unit, extras, ..Data::clone(&instance.0) }))
    }

    /// The names of the jobs of `instance`, in the order of a column's cells.
    pub fn names(instance: &Instance) -> Vec<String> {
        instance.0.names.iter().map(String::from).collect()
    }
}
