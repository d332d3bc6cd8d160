//! The timings of one report or of several, and the names of their tests.

use std::collections::HashMap;

use super::case::{Case, Measurement, averaged};

/// The seconds that named tests took.
#[derive(Clone, Debug, Default)]
pub struct Timings {
    /// The files and folders, as messages call them.
    pub(super) origin: String,
    /// No two have the same identity.
    pub(super) cases: Vec<Case>,
    pub(super) notes: Vec<String>,
}

impl Timings {
    /// Timings that are already in memory, called `name` in messages. No name may repeat.
    pub fn from_seconds(name: &str, seconds: impl IntoIterator<Item = (String, f64)>) -> Self {
        let case = |(name, seconds)| Case { measure: Measurement::Seconds(seconds), ..Case::new(name) };
        Self { origin: name.to_owned(), cases: seconds.into_iter().map(case).collect(), notes: Vec::new() }
    }

    /// Each timed test's name and seconds, in the order of the file.
    pub fn seconds(&self) -> Vec<(String, f64)> {
        let tests = self.names().into_iter().zip(&self.cases).filter(|(_, case)| case.is_job());
        tests.filter_map(|(name, case)| Some((name, case.measure.seconds()?))).collect()
    }

    /// Several reports as one. A test that is in more than one was run again, so it gets the mean.
    pub fn merged(origin: String, mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let (mut all, mut notes, mut reports) = (Vec::new(), Vec::new(), 0);
        for part in parts {
            let first = reports;
            reports += part.cases.iter().map(|case| case.report + 1).max().unwrap_or(0);
            all.extend(part.cases.into_iter().map(|case| Case { report: first + case.report, ..case }));
            notes.extend(part.notes);
        }
        let (cases, repeated) = averaged(all);
        notes.extend(repeated.map(|tests| format!("{origin}: several reports time {tests}. Each gets its mean.")));
        Self { origin, cases, notes }
    }

    /// Each case's full name, after that of its suite where two suites have the same test.
    pub(super) fn names(&self) -> Vec<String> {
        let full: Vec<String> = self.cases.iter().map(Case::full_name).collect();
        let mut uses: HashMap<&str, usize> = HashMap::with_capacity(full.len());
        full.iter().for_each(|name| *uses.entry(name).or_default() += 1);
        let is_shared: Vec<bool> = full.iter().map(|name| uses[&**name] > 1).collect();
        let name =
            |((full, is_shared), case): ((String, bool), &Case)| if is_shared { case.name_in_suite() } else { full };
        full.into_iter().zip(is_shared).zip(&self.cases).map(name).collect()
    }
}
