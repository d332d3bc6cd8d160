//! The groups that have been read, and the locks that they become.

use std::collections::HashMap;

use super::members::names_group;
use crate::limits;
use crate::read::cells::fold;
use crate::read::draft::Draft;
use crate::read::findings::Place;

/// Groups by name, in the order of their first mention.
#[derive(Default)]
pub(in crate::read::table) struct NamedGroups {
    index: HashMap<String, usize>,
    groups: Vec<(String, Vec<u32>)>,
    entries: usize,
}

impl NamedGroups {
    pub(in crate::read::table) fn add(&mut self, group: &str, jobs: &[u32]) {
        if jobs.is_empty() || self.is_too_large() {
            return;
        }
        let key = fold(group);
        let at = self.index.get(&*key).copied().unwrap_or_else(|| {
            self.index.insert(key.into_owned(), self.groups.len());
            self.groups.push((group.to_owned(), Vec::new()));
            self.groups.len() - 1
        });
        self.groups[at].1.extend(jobs);
        self.entries += jobs.len();
    }

    pub(super) fn is_too_large(&self) -> bool {
        self.entries > limits::RULE_ENTRIES
    }

    pub(super) fn note_if_idle(&self, draft: &mut Draft, place: Place) {
        if self.groups.iter().all(|group| group.1.iter().all(|&job| job == group.1[0])) {
            draft.findings.note(place, "no group here has two jobs.");
        }
    }

    /// Makes a lock of each group that keeps jobs apart. Of groups with the same jobs, one is enough.
    pub(in crate::read::table) fn lock(self, draft: &mut Draft, name: impl Fn(&str) -> String) {
        // Reading has stopped early, so the groups are not whole, however few remain without their repeats.
        if self.is_too_large() {
            return draft.findings.mistake(Place::default(), limits::too_many_rules());
        }
        draft.add_groups(self.groups.into_iter().map(|(group, jobs)| (name(&group), jobs)));
    }
}

/// The name of a group's lock. `noun` is the file's word for a group, if it has one.
pub(super) fn name(noun: &str, group: &str) -> String {
    match noun {
        _ if names_group(group) => group.to_owned(),
        "" if group.contains(char::is_alphabetic) => group.to_owned(),
        "" => format!("group {group}"),
        _ => format!("{noun} {group}"),
    }
}
