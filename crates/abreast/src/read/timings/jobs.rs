//! From timings to jobs: as the jobs themselves, or as the durations of jobs from another file.

use std::collections::{BTreeMap, HashMap};

use super::parser::numbered;
use super::{Case, Measure, Timings};
use crate::Time;
use crate::read::draft::{Draft, Length};
use crate::read::duration::Amount;
use crate::read::findings::Place;
use crate::text::{canonical, count, some_of};

/// Timings are kept to the microsecond. Finer digits are noise, and would only shrink the range of times.
const DECIMALS: u8 = 6;

/// The ways in which a job's name may mean cases, from the closest to the loosest.
#[derive(Clone, Copy, PartialEq)]
enum Match {
    Exact,
    /// The class and the name, however they are joined. It means that test in every suite.
    Full,
    /// The name without the class or with the suite, if that fits only one test.
    Short,
    /// A class, a suite or a file, which means all its tests.
    Group,
}

impl Timings {
    /// Makes each test a job.
    pub(in crate::read) fn add_as_jobs(&self, draft: &mut Draft, whole: Place) {
        draft.findings.notes.extend(self.notes.iter().cloned());
        let tests = || self.names().into_iter().zip(&self.cases).filter(|(_, case)| !case.is_part);
        let timed = self.cases.iter().filter(|case| !case.is_part).filter_map(|case| case.measure.seconds());
        let Some(median) = median(timed.collect()) else {
            return draft.findings.mistake(whole, "no test has a time, so there is nothing to plan with.");
        };
        let (mut untimed, mut skipped, mut uses) = (Vec::new(), Vec::new(), HashMap::new());
        for (mut name, case) in tests() {
            if draft.find(&name).is_some() {
                name = numbered(&name, uses.entry(name.clone()).or_insert(1), |name| draft.find(name).is_some());
            }
            let Some(job) = draft.add_job(whole, &name) else { continue };
            match case.measure {
                Measure::Seconds(seconds) => set(draft, job, seconds),
                Measure::Missing => untimed.push(job),
                Measure::Skipped => skipped.push(job),
            }
        }
        fill(draft, whole, &untimed, median, "the median");
        fill(draft, whole, &skipped, 0.0, "as it was skipped");
    }

    /// Gives each job its timing. One that has none keeps its own duration, or else gets the median.
    pub(in crate::read) fn apply(&self, draft: &mut Draft) {
        draft.findings.notes.extend(self.notes.iter().cloned());
        let whole = draft.findings.source(&self.origin, "line", "");
        let names: Vec<String> = (0..draft.len()).map(|job| draft.names.get(job).into_owned()).collect();
        let (mut matched, mut kept, mut untimed) = (Vec::new(), Vec::new(), Vec::new());
        for (job, seconds) in (0..).zip(self.look_up(&names)) {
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
            draft.findings.note(whole, format!("no timing for {}. Each keeps its own duration.", listed(draft, &kept)));
        }
        match median(matched) {
            Some(median) => fill(draft, whole, &untimed, median, "the median"),
            None if !untimed.is_empty() && self.cases.iter().all(|case| case.measure.seconds().is_none()) => {
                draft.findings.mistake(whole, "no test has a time, so there is nothing to plan with.");
                untimed.iter().for_each(|&job| draft.lengths[job as usize] = Length::Invalid);
            }
            None => fill(draft, whole, &untimed, 1.0, "as no job has one"),
        }
    }

    /// The seconds that each name stands for, where any were measured.
    pub fn look_up(&self, names: &[String]) -> Vec<Option<f64>> {
        let mut found = vec![None; names.len()];
        let mut open: Vec<usize> = (0..names.len()).collect();
        for way in [Match::Exact, Match::Full, Match::Short, Match::Group] {
            if open.is_empty() {
                break;
            }
            let index = self.index(way);
            open.retain(|&at| {
                let cases = if way == Match::Exact { index.get(&names[at]) } else { index.get(&loose(&names[at])) };
                found[at] = cases.and_then(|cases| way.seconds(cases));
                cases.is_none()
            });
        }
        found
    }

    fn index(&self, way: Match) -> HashMap<String, Vec<&Case>> {
        let mut index: HashMap<String, Vec<&Case>> = HashMap::with_capacity(self.cases.len());
        for (name, case) in self.names().into_iter().zip(&self.cases) {
            let mut keys = match way {
                Match::Exact | Match::Full | Match::Short if case.name.is_empty() => Vec::new(),
                Match::Exact => vec![name],
                Match::Full => vec![loose(&case.full_name())],
                Match::Short => {
                    let in_suite = [format!("{}.{}", case.suite, case.name), case.name_in_suite()];
                    vec![loose(&case.name), loose(&in_suite[0]), loose(&in_suite[1])]
                }
                Match::Group if case.is_part && !case.name.is_empty() => Vec::new(),
                Match::Group => {
                    let file = case.name.split_once("::").map_or(&*case.file, |parts| parts.0);
                    let classes = std::iter::successors(Some(&*case.class), |class| enclosing(class));
                    classes.chain([&*case.suite, file]).map(loose).collect()
                }
            };
            keys.sort_unstable();
            keys.dedup();
            keys.into_iter().for_each(|key| index.entry(key).or_default().push(case));
        }
        index
    }
}

impl Match {
    fn seconds(self, cases: &[&Case]) -> Option<f64> {
        let first = cases[0];
        if self == Self::Short && cases.iter().any(|case| (&case.class, &case.name) != (&first.class, &first.name)) {
            return None;
        }
        // One test in several reports was run again, whatever its suite was called.
        let mut sums = BTreeMap::new();
        for (case, seconds) in cases.iter().filter_map(|case| Some((case, case.measure.seconds()?))) {
            let (report, overhang) = if self == Self::Group { (0, 0.0) } else { (case.report, case.overhang) };
            *sums.entry(report).or_insert(0.0) += seconds + overhang;
        }
        (!sums.is_empty()).then(|| sums.values().sum::<f64>() / sums.len() as f64)
    }
}

/// The module, package or outer class of a class, as in `tests.test_a.TestB` and `p.Outer$Inner`.
fn enclosing(class: &str) -> Option<&str> {
    class.rsplit_once(['.', '$']).filter(|parts| parts.1.starts_with(char::is_uppercase)).map(|parts| parts.0)
}

/// A name as all writers agree on it: `tests/test_a.py::Case::test_b` is `tests.test_a.Case.test_b` in JUnit XML,
/// Gradle writes `method()` for Surefire's `method`, and Node escapes quotes twice.
fn loose(name: &str) -> String {
    let name = canonical(name).replace("&quot;", "\"");
    let name = name.strip_suffix("()").or(name.strip_suffix(".py")).unwrap_or(&name).trim_start_matches("./");
    name.replace(".py::", ".").replace("::", ".").replace(['/', '\\', '#'], ".").replace(". ", ".")
}

fn listed(draft: &Draft, jobs: &[u32]) -> String {
    format!("{} ({})", count(jobs.len(), "job"), some_of(jobs.iter().map(|&job| draft.quoted(job))))
}

/// Gives the jobs that have no timing a stand-in, and says so.
fn fill(draft: &mut Draft, whole: Place, jobs: &[u32], seconds: f64, reason: &str) {
    if !jobs.is_empty() {
        jobs.iter().for_each(|&job| set(draft, job, seconds));
        let (jobs, time) = (listed(draft, jobs), exact(seconds));
        draft.findings.note(whole, format!("no timing for {jobs}. Each gets {time}s, {reason}."));
    }
}

fn set(draft: &mut Draft, job: u32, seconds: f64) {
    draft.set_duration(job, "", Ok(Amount::seconds(exact(seconds))));
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    let upper = *values.get(values.len() / 2)?;
    Some(f64::midpoint(values[(values.len() - 1) / 2], upper))
}

fn exact(seconds: f64) -> Time {
    Time::from_ticks((seconds * 10f64.powi(DECIMALS.into())).round() as i64, DECIMALS)
}
