//! Measured durations: test reports, build logs, and the history of `abreast ctest`.

mod folder;
mod go;
mod jobs;
mod json;
mod junit;
mod logs;
mod parser;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

pub(super) use parser::numbered;
use parser::{Kind, head};

use super::findings::Findings;
use super::source::Source;
use crate::Error;
use crate::text::{count, quote, some_of};

/// The seconds that named tests took.
#[derive(Clone, Debug, Default)]
pub struct Timings {
    /// The files and folders, as messages call them.
    origin: String,
    /// No two have the same suite, class and name.
    cases: Vec<Case>,
    notes: Vec<String>,
}

#[derive(Clone, Debug, Default)]
struct Case {
    /// Which of the files that were read had it first.
    report: usize,
    /// What tells it from another test of the same class and name.
    suite: String,
    /// JUnit's class name or Go's package, where it adds to the name.
    class: String,
    /// A case with none stands for the time that its suite spent outside its tests, as in a class's set-up.
    name: String,
    /// The source file, where the report gives it.
    file: String,
    measure: Measure,
    /// It is no job of its own, as a subtest whose time is in its parent's. A job may still go by its name.
    is_part: bool,
    /// Go paused it, to run beside the other subtests once their parent had ended.
    is_parallel: bool,
    /// The seconds that it goes on for after its own time, while its parallel subtests run.
    overhang: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Measure {
    Seconds(f64),
    /// It ran, but its time is absent or negative.
    #[default]
    Missing,
    Skipped,
}

impl Measure {
    fn seconds(self) -> Option<f64> {
        if let Self::Seconds(seconds) = self { Some(seconds) } else { None }
    }

    /// Two runs together. One that measured nothing adds nothing.
    fn plus(self, other: Self) -> Self {
        match (self, other) {
            (Self::Seconds(first), Self::Seconds(second)) => Self::Seconds(first + second),
            (Self::Seconds(_), _) | (_, Self::Skipped) => self,
            _ => other,
        }
    }
}

impl Case {
    fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    fn full_name(&self) -> String {
        if self.class.is_empty() { self.name.clone() } else { format!("{}.{}", self.class, self.name) }
    }

    fn name_in_suite(&self) -> String {
        if self.suite.is_empty() { self.full_name() } else { format!("{}.{}", self.suite, self.full_name()) }
    }
}

/// Adds up the cases that are one test, and counts the timed ones in each sum.
fn added_up(cases: Vec<Case>) -> Vec<(Case, usize)> {
    let mut positions = HashMap::with_capacity(cases.len());
    let mut position = |key| {
        let next = positions.len();
        *positions.entry(key).or_insert(next)
    };
    let positions: Vec<usize> = cases.iter().map(|case| position((&case.suite, &case.class, &case.name))).collect();
    let mut sums: Vec<(Case, usize)> = Vec::new();
    for (case, position) in cases.into_iter().zip(positions) {
        let timed = usize::from(case.measure.seconds().is_some());
        match sums.get_mut(position) {
            Some((sum, runs)) => (sum.measure, *runs) = (sum.measure.plus(case.measure), *runs + timed),
            None => sums.push((case, timed)),
        }
    }
    sums
}

/// Whether a file that is given as the jobs holds timings.
pub(super) fn recognise(file: &str, text: &str) -> bool {
    let named = |ending: &str| file.to_lowercase().ends_with(ending);
    match Kind::of(text) {
        Kind::Junit => junit::is_report(text),
        Kind::Go | Kind::NinjaLog => true,
        Kind::Json => json::begins_as_timings(head(text)) || named(".test_durations"),
        Kind::CostData => named("ctestcostdata.txt") || logs::is_cost_data(text),
    }
}

impl Timings {
    /// Reads a file of any of the kinds, which it tells by content, or a folder of them.
    pub fn read(path: &Path) -> Result<Self, Error> {
        if path.is_dir() {
            return folder::read(path);
        }
        let (source, mut findings) = (Source::open(path)?, Findings::default());
        let mut timings = Self::parse(&source.name, &source.text(&mut findings)?)?;
        timings.notes.extend(findings.notes);
        Ok(timings)
    }

    /// Reads several files and folders as one.
    pub fn read_all(paths: &[PathBuf]) -> Result<Self, Error> {
        let parts = paths.iter().map(|path| Self::read(path)).collect::<Result<Vec<_>, _>>()?;
        Ok(Self::merged(some_of(parts.iter().map(|part| part.origin.clone())), parts))
    }

    /// Timings that are already in memory, called `name` in messages. No name may repeat.
    pub fn from_seconds(name: &str, seconds: impl IntoIterator<Item = (String, f64)>) -> Self {
        let case = |(name, seconds)| Case { measure: Measure::Seconds(seconds), ..Case::new(name) };
        Self { origin: name.to_owned(), cases: seconds.into_iter().map(case).collect(), notes: Vec::new() }
    }

    /// Each timed test's name and seconds, in the order of the file.
    pub fn seconds(&self) -> Vec<(String, f64)> {
        let tests = self.names().into_iter().zip(&self.cases).filter(|(_, case)| !case.is_part);
        tests.filter_map(|(name, case)| Some((name, case.measure.seconds()?))).collect()
    }

    pub(super) fn parse(file: &str, text: &str) -> Result<Self, Error> {
        parser::parse(file, text)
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
        let (mut cases, mut repeated) = (Vec::new(), Vec::new());
        for (mut case, runs) in added_up(all) {
            if let (Measure::Seconds(sum), 2..) = (&mut case.measure, runs) {
                *sum /= runs as f64;
                repeated.extend((!case.is_part).then(|| quote(&case.full_name())));
            }
            cases.push(case);
        }
        if !repeated.is_empty() {
            let (tests, names) = (count(repeated.len(), "test"), some_of(repeated.into_iter()));
            notes.push(format!("{origin}: several reports time {tests} ({names}). Each gets its mean."));
        }
        Self { origin, cases, notes }
    }

    /// Each case's full name, after that of its suite where two suites have the same test.
    fn names(&self) -> Vec<String> {
        let full: Vec<String> = self.cases.iter().map(Case::full_name).collect();
        let mut uses: HashMap<&str, usize> = HashMap::with_capacity(full.len());
        full.iter().for_each(|name| *uses.entry(name).or_default() += 1);
        let is_shared: Vec<bool> = full.iter().map(|name| uses[&**name] > 1).collect();
        let name =
            |((full, is_shared), case): ((String, bool), &Case)| if is_shared { case.name_in_suite() } else { full };
        full.into_iter().zip(is_shared).zip(&self.cases).map(name).collect()
    }
}
