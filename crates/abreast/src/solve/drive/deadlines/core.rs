//! Shrinks an infeasible instance to a core of a few jobs and rules, by leaving out whatever it stays infeasible without.
//!
//! It is a deletion filter (Chinneck and Dravnieks 1991) that tries halves first. Each trial has a limit on its work, so
//! the core need not be minimal.

use std::mem::discriminant;

use crate::model::{Data, RULE_KINDS, SingleRule, rules_of, without};
use crate::solve::drive::run::Run;
use crate::solve::drive::trial::trial;
use crate::solve::meter::{MILLISECOND, Work};

/// The work for all trials, beside twice what the first proof took, and the most for one.
const ALL_TRIALS: Work = 600 * MILLISECOND;
const ONE_TRIAL: Work = 40 * MILLISECOND;

/// The work that is left once a limit has ended the run.
const LAST_TRIALS: Work = 50 * MILLISECOND;

/// With more jobs, single rules are too many to be listed anyway.
const JOBS_WITH_FEW_RULES: usize = 40;

struct Trials<'a> {
    run: &'a mut Run,
    left: Work,
}

/// A part of `data` that has no schedule either, and its jobs in rising order.
///
/// It begins with the first list of `suspects` that is shown to have none, or else with the last, which must have none.
pub(super) fn shrunk(data: &Data, mut suspects: Vec<Vec<u32>>, run: &mut Run) -> (Data, Vec<u32>) {
    let mut trials = Trials { left: ALL_TRIALS + 2 * run.spent(), run };
    let all = suspects.pop().unwrap_or_default();
    let jobs = suspects.into_iter().find(|jobs| trials.is_impossible(&data.only(&rising(jobs)))).unwrap_or(all);
    // The fewest of many jobs tend to be only just infeasible, and then need every rule. So whole kinds of rule go first.
    let mut data = data.clone();
    for kind in RULE_KINDS.iter().filter(|_| jobs.len() > JOBS_WITH_FEW_RULES) {
        let looser = without(&data, &|rule| discriminant(&rule) == discriminant(kind));
        if trials.left > 0 && trials.is_impossible(&looser.only(&rising(&jobs))) {
            data = looser;
        }
    }
    let jobs = rising(&trials.fewest(jobs, |jobs| data.only(&rising(jobs))));
    let data = data.only(&jobs);
    if jobs.len() > JOBS_WITH_FEW_RULES {
        return (data, jobs);
    }
    let keeping = |kept: &[SingleRule]| without(&data, &|rule| kept.binary_search(&rule).is_err());
    let data = keeping(&trials.fewest(rules_of(&data), keeping));
    let places = trials.fewest((0..data.len() as u32).collect(), |places| data.only(places));
    (data.only(&places), places.iter().map(|&place| jobs[place as usize]).collect())
}

fn rising(jobs: &[u32]) -> Vec<u32> {
    let mut jobs = jobs.to_vec();
    jobs.sort_unstable();
    jobs
}

impl Trials<'_> {
    /// Leaves out halves of `items`, then quarters and so on, while the instance that is made of them stays impossible.
    fn fewest<T: Clone>(&mut self, mut items: Vec<T>, instance: impl Fn(&[T]) -> Data) -> Vec<T> {
        let mut size = items.len();
        while size > 1 {
            size = size.min(items.len()).div_ceil(2);
            let mut end = items.len();
            while end > 0 && self.left > 0 {
                let fewer = [&items[..end.saturating_sub(size)], &items[end..]].concat();
                if self.is_impossible(&instance(&fewer)) {
                    items = fewer;
                }
                end = end.saturating_sub(size);
            }
        }
        items
    }

    fn is_impossible(&mut self, data: &Data) -> bool {
        let before = self.run.spent();
        let verdict = data.lateness_form().and_then(|(form, horizon)| {
            let late = trial(form, None, ONE_TRIAL, |bounds| bounds.lower_bound > horizon, self.run);
            late.map(|late| late.bound.value > horizon)
        });
        let spent = self.run.spent() - before;
        self.left =
            self.left.saturating_sub(spent).min(if self.run.stop().is_some() { LAST_TRIALS } else { Work::MAX });
        verdict == Some(true)
    }
}
