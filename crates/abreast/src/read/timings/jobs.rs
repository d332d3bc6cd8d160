//! From timings to jobs: as the jobs themselves, or as the durations of jobs from another file.

use std::collections::HashMap;

use super::case::{CaseRole, Measurement, Writer, listed, numbered};
use super::matching::ABOUT_CTEST_MEANS;
use super::report::Timings;
use crate::Time;
use crate::model::duration::Amount;
use crate::read::draft::{Draft, Length, PairRule};
use crate::read::findings::Place;
use crate::sorting::Sorting;

/// Timings are kept to the microsecond. Finer digits are noise, and would only shrink the range of times.
const DECIMALS: u8 = 6;

const NO_TIME: &str = "no test has a time. To plan without, give all tests one, as in --duration 1s.";

impl Timings {
    /// Makes each test a job.
    pub(in crate::read) fn add_as_jobs(&self, draft: &mut Draft, whole: Place) {
        draft.findings.notes.extend(self.notes.iter().cloned());
        let tests = || self.cases.iter().filter(|case| case.is_job());
        let median = median(tests().filter_map(|case| case.measure.seconds()).collect());
        if tests().next().is_none() {
            return draft.findings.mistake(whole, "there are no tests, so there is nothing to plan.");
        } else if median.is_none() && draft.default_duration.is_none() {
            return draft.findings.mistake(whole, NO_TIME);
        }
        draft.exact_names = true;
        let (mut untimed, mut skipped, mut uses) = (Vec::new(), Vec::new(), HashMap::new());
        let (mut scripts, mut after_scripts) = (Vec::new(), Vec::new());
        for (mut name, case) in self.names().into_iter().zip(&self.cases).filter(|(_, case)| case.is_job()) {
            let is_taken = |name: &str| draft.index.find(&draft.names, name).is_some();
            if is_taken(&name) {
                name = numbered(&name, uses.entry(name.clone()).or_insert(1), is_taken);
            }
            let Some(job) = draft.add_job(whole, &name) else { continue };
            match case.measure {
                Measurement::Seconds(seconds) => set(draft, job, seconds),
                Measurement::Missing => untimed.push(job),
                Measurement::Skipped => skipped.push(job),
            }
            if case.writer == Writer::NextestWithScripts {
                if case.role == CaseRole::SetUp { &mut scripts } else { &mut after_scripts }.push(job);
            }
        }
        // nextest runs its set-up scripts one by one, and then the tests.
        scripts.windows(2).for_each(|pair| draft.link_jobs(PairRule::After, pair[1], pair[0]));
        if let Some(&last) = scripts.last() {
            after_scripts.into_iter().for_each(|job| draft.link_jobs(PairRule::After, job, last));
        }
        if let (Some(median), None) = (median, &draft.default_duration) {
            fill(draft, whole, &untimed, median, "the median");
        }
        fill(draft, whole, &skipped, 0.0, "as it was skipped");

        let others = |role, noun| listed(self.cases.iter().filter(move |case| case.role == role), noun);
        let notes = [
            others(CaseRole::Part, "result")
                .map(|parts| format!("made no job of {parts}, whose time is in another's.")),
            others(CaseRole::LeftOut, "test").map(|tests| format!("left out {tests}, as disabled or never run.")),
            tests().any(|case| case.writer == Writer::CtestMean).then(|| ABOUT_CTEST_MEANS.to_owned()),
        ];
        notes.into_iter().flatten().for_each(|note| draft.findings.note(whole, note));
    }

    /// Gives each job its timing. One that has none keeps its own duration, or else gets the default or the median.
    pub(in crate::read) fn apply(&self, draft: &mut Draft) {
        let whole = draft.findings.source(&self.origin, "line", "");
        let names: Vec<String> = (0..draft.len()).map(|job| draft.names.get(job).into_owned()).collect();
        let (found, notes) = self.look_up(&names, |job| draft.with_cost.contains(&(job as u32)));
        draft.findings.notes.extend(self.notes.iter().cloned().chain(notes));
        let (mut matched, mut kept, mut untimed) = (Vec::new(), Vec::new(), Vec::new());
        for (job, seconds) in (0..).zip(found) {
            match (seconds, draft.lengths[job as usize]) {
                (Some(seconds), _) => {
                    matched.push(seconds);
                    set(draft, job, seconds);
                }
                (None, Length::Missing | Length::One) => untimed.push(job),
                (None, _) => kept.push(job),
            }
        }
        if !kept.is_empty() {
            draft.findings.note(whole, format!("no timing for {}. Each keeps its own duration.", draft.listed(&kept)));
        }
        match median(matched) {
            _ if untimed.is_empty() => {}
            _ if draft.default_duration.is_some() => {
                draft.findings.note(whole, format!("no timing for {}.", draft.listed(&untimed)));
            }
            Some(median) => fill(draft, whole, &untimed, median, "the median"),
            None if self.cases.iter().all(|case| case.measure.seconds().is_none()) => {
                draft.findings.mistake(whole, NO_TIME);
                untimed.iter().for_each(|&job| draft.lengths[job as usize] = Length::Invalid);
            }
            None => fill(draft, whole, &untimed, 1.0, "as no job has one and --duration is not given"),
        }
    }
}

/// Gives the jobs that have no timing a stand-in, and says so.
fn fill(draft: &mut Draft, whole: Place, jobs: &[u32], seconds: f64, reason: &str) {
    if !jobs.is_empty() {
        jobs.iter().for_each(|&job| set(draft, job, seconds));
        let (jobs, time) = (draft.listed(jobs), exact(seconds));
        draft.findings.note(whole, format!("no timing for {jobs}. Each gets {time}s, {reason}."));
    }
}

fn set(draft: &mut Draft, job: u32, seconds: f64) {
    draft.set_duration(job, "", Ok(Amount::seconds(exact(seconds))));
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.order_by(f64::total_cmp);
    let upper = *values.get(values.len() / 2)?;
    Some(f64::midpoint(values[(values.len() - 1) / 2], upper))
}

fn exact(seconds: f64) -> Time {
    Time::from_ticks((seconds * 10f64.powi(DECIMALS.into())).round() as i64, DECIMALS)
}
