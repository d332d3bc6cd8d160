//! Shrinks an impossible instance to a few jobs and rules, by leaving out whatever it stays impossible without.

use std::sync::Arc;

use super::rules::{Rule, rules_of, without};
use super::without_proof;
use crate::Instance;
use crate::Stop;
use crate::model::Data;
use crate::solve::attempt::attempt_until;
use crate::solve::meter::{MILLISECOND, Work};
use crate::solve::part::Standing;
use crate::solve::run::Run;

/// The work for all trials, beside twice what the first proof took, and the most for one.
const ALL_TRIALS: Work = 600 * MILLISECOND;
const ONE_TRIAL: Work = 40 * MILLISECOND;

/// The work that is left once a limit has ended the run.
const LAST_TRIALS: Work = 50 * MILLISECOND;

/// The work of setting a trial up, and more for each job.
const SET_UP: Work = 30_000;
const SET_UP_PER_JOB: Work = 2_000;

/// With more jobs, single rules are too many to be listed anyway.
const JOBS_WITH_FEW_RULES: usize = 40;

struct Trials<'a> {
    run: &'a mut Run,
    left: Work,
}

/// A part of `data` that has no schedule either.
pub(super) fn shrunk(data: &Data, run: &mut Run) -> Data {
    let mut trials = Trials { left: ALL_TRIALS + 2 * run.spent(), run };
    let jobs = trials.fewest((0..data.len() as u32).collect(), |jobs| data.only(jobs));
    let data = data.only(&jobs);
    if jobs.len() > JOBS_WITH_FEW_RULES {
        return data;
    }
    let all = rules_of(&data);
    let keeping = |kept: &[Rule]| without(&data, &|rule| kept.binary_search(&rule).is_err());
    let data = keeping(&trials.fewest(all, keeping));
    data.only(&trials.fewest((0..data.len() as u32).collect(), |jobs| data.only(jobs)))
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
            let mut until = |standing: Standing, run: &Run| {
                (standing.floor > horizon || run.spent() - before > ONE_TRIAL).then_some(Stop::Exhausted)
            };
            let late =
                without_proof(self.run, |run| attempt_until(&Instance(Arc::new(form)), None, &mut until, run, None));
            late.map(|late| late.bound.value > horizon)
        });
        let spent = self.run.spent() - before + SET_UP + SET_UP_PER_JOB * data.len() as Work;
        self.left =
            self.left.saturating_sub(spent).min(if self.run.stop().is_some() { LAST_TRIALS } else { Work::MAX });
        verdict == Some(true)
    }
}
