//! Rules between sets of jobs, such as those of two summary rows, at a cost in proportion to the sets.
//!
//! Each job of one set is linked to each of the other while that is cheap. Otherwise a large set gets a milestone, a
//! job of no length at its end or its start, and only that is linked.

use std::collections::HashMap;

use super::jobs::Jobs;
use crate::model::Moment;
use crate::read::draft::{Draft, First, Gap, Length, PairRule};
use crate::text::{quote, some_of};

/// A table gets no milestones if it needs no more links than this without them.
const FREE_LINKS: usize = 100_000;

/// A set this small needs no milestone, and nor does one that is linked to so few jobs.
const FEW: usize = 4;

/// The most conflicts and agreements that summary rows may stand for. No milestone can take their place.
const MOST_PAIRS: usize = 10_000_000;

struct Set {
    name: String,
    /// The row that its milestones belong to.
    row: usize,
    jobs: Vec<u32>,
}

/// One end of a rule.
#[derive(Clone, Copy)]
pub(super) enum Side {
    Job(u32),
    Set(usize),
}

#[derive(Default)]
pub(super) struct Pairing {
    sets: Vec<Set>,
    of_rows: HashMap<usize, Side>,
    /// The second side comes after the first, or conflicts or agrees with it.
    rules: Vec<(PairRule, [Side; 2], Gap)>,
}

impl Pairing {
    pub(super) fn set(&mut self, name: impl FnOnce() -> String, row: usize, jobs: &[u32]) -> Side {
        if let [only] = jobs {
            return Side::Job(*only);
        }
        self.sets.push(Set { name: name(), row, jobs: jobs.to_vec() });
        Side::Set(self.sets.len() - 1)
    }

    /// All the jobs of a row.
    #[inline]
    pub(super) fn row(&mut self, jobs: &Jobs<'_>, row: usize) -> Side {
        if let [only] = jobs.of(row) {
            return Side::Job(*only);
        }
        let side = self.of_rows.get(&row).copied();
        let side = side.unwrap_or_else(|| self.set(|| jobs.table.label(row).to_owned(), row, jobs.of(row)));
        self.of_rows.insert(row, side);
        side
    }

    #[inline]
    pub(super) fn add(&mut self, draft: &mut Draft, link: PairRule, sides: [Side; 2], gap: Gap) {
        match sides {
            [Side::Job(first), Side::Job(second)] => pair(draft, link, first, second, gap),
            _ => self.rules.push((link, sides, gap)),
        }
    }

    fn members<'s>(&'s self, side: &'s Side) -> &'s [u32] {
        match side {
            Side::Job(job) => std::slice::from_ref(job),
            Side::Set(set) => &self.sets[*set].jobs,
        }
    }

    /// Adds the rules that have a set on either side.
    pub(super) fn finish(self, draft: &mut Draft, jobs: &mut Jobs<'_>) {
        // How many jobs the end and the start of each set are linked to.
        let (mut reach, mut links, mut pairs) = (vec![[0usize; 2]; self.sets.len()], 0usize, 0usize);
        for (link, sides, _) in &self.rules {
            let sizes = [0, 1].map(|at| self.members(&sides[at]).len());
            let count = if *link == PairRule::After { &mut links } else { &mut pairs };
            *count = count.saturating_add(sizes[0].saturating_mul(sizes[1]));
            for at in (0..2).filter(|_| *link == PairRule::After) {
                if let Side::Set(set) = sides[at] {
                    reach[set][at] += sizes[1 - at];
                }
            }
        }
        if pairs > MOST_PAIRS {
            let limit = format!("summary rows stand for more than the limit of {MOST_PAIRS} conflicts and agreements.");
            return draft.findings.mistake(jobs.table.sheet.place, format!("{limit} Use locks instead."));
        }
        let (mut milestones, mut added) = (vec![[None; 2]; self.sets.len()], Vec::new());
        for (at, set) in self.sets.iter().enumerate().filter(|it| links > FREE_LINKS && it.1.jobs.len() > FEW) {
            for (end, moment) in [Moment::End, Moment::Start].into_iter().enumerate().filter(|it| reach[at][it.0] > FEW)
            {
                milestones[at][end] = milestone(draft, jobs, set, moment);
                added.extend(milestones[at][end]);
            }
        }
        for &(link, sides, gap) in &self.rules {
            let [firsts, seconds] = [0, 1].map(|at| match sides[at] {
                Side::Set(set) if link == PairRule::After && milestones[set][at].is_some() => {
                    milestones[set][at].as_slice()
                }
                _ => self.members(&sides[at]),
            });
            for &second in seconds {
                if draft.must_stop() {
                    return;
                }
                firsts.iter().for_each(|&first| pair(draft, link, first, second, gap));
            }
        }
        if !added.is_empty() {
            let names = some_of(added.iter().map(|&job| quote(&draft.names.get(job as usize))));
            let why = "Linking every job to every job would take too many links";
            draft
                .findings
                .note(jobs.table.sheet.place, format!("added the milestones {names}, which take no time. {why}."));
        }
        draft.milestones = added;
    }
}

#[inline]
fn pair(draft: &mut Draft, link: PairRule, first: u32, second: u32, gap: Gap) {
    match link {
        PairRule::After => draft.link_after(second, First::Job(first), gap),
        _ => draft.link_jobs(link, second, first),
    }
}

/// Adds a job that follows all of a set, or that all of it follows.
fn milestone(draft: &mut Draft, jobs: &mut Jobs<'_>, set: &Set, moment: Moment) -> Option<u32> {
    let (word, table) = (if moment == Moment::End { "end" } else { "start" }, jobs.table);
    let mut name = format!("{} ({word})", set.name);
    while draft.find(&name).is_some() {
        name = format!("{name} (row {})", table.grid.number(set.row));
    }
    let milestone = draft.add_job(table.place(set.row), &name)?;
    draft.lengths[milestone as usize] = Length::Given(0.into());
    jobs.rows.push(set.row as u32);
    for &job in &set.jobs {
        let [first, second] = if moment == Moment::End { [job, milestone] } else { [milestone, job] };
        pair(draft, PairRule::After, first, second, Gap::default());
    }
    Some(milestone)
}
