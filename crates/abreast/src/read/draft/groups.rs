//! Groups of jobs that may not overlap, such as each student's exams.

use std::collections::HashSet;

use super::Draft;
use super::stated::Register;
use crate::model::{Groups, Names};

impl Draft {
    /// Adds groups by their names and jobs. Each that keeps jobs apart becomes a lock, and of those with the same jobs
    /// one is enough.
    pub(crate) fn add_groups(&mut self, groups: impl IntoIterator<Item = (String, Vec<u32>)>) {
        let mut seen = HashSet::new();
        for (name, mut jobs) in groups {
            jobs.sort_unstable();
            jobs.dedup();
            let group = self.register.index.intern(&mut self.register.names, &name).0;
            self.register.members.extend(jobs.iter().map(|&job| (group, job)));
            if jobs.len() > 1 && !self.must_stop() && !seen.contains(&jobs) {
                jobs.iter().for_each(|&job| self.add_lock(job, &name, false));
                seen.insert(jobs);
            }
        }
    }
}

impl Register {
    /// What the outputs need, given the number of jobs and the names of the locks as they end up.
    pub(super) fn finish(mut self, jobs: usize, lock_names: &Names) -> Groups {
        if self.members.is_empty() {
            return Groups::default();
        }
        self.members.sort_unstable();
        self.members.dedup();
        let mut counts = vec![0; jobs];
        self.members.iter().for_each(|member| counts[member.1 as usize] += 1);
        let locks = (0..).zip(lock_names.iter()).filter(|lock| self.index.find(&self.names, &lock.1).is_some());
        Groups { locks: locks.map(|lock| lock.0).collect(), counts }
    }
}
