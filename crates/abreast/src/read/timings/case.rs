//! One entry of a report.

use std::collections::HashMap;

use crate::text::{count, quote, some_of};

#[derive(Clone, Debug, Default)]
pub(super) struct Case {
    /// Which of the files that were read had it first, or which iteration of a stress test.
    pub report: usize,
    /// What tells it from another test of the same class and name.
    pub suite: String,
    /// JUnit's class name or Go's package, where it adds to the name.
    pub class: String,
    /// A case with none stands for the time that its suite spent outside its tests, as in a class's set-up.
    pub name: String,
    /// The source file, where the report gives it.
    pub file: String,
    pub measure: Measurement,
    pub role: CaseRole,
    pub writer: Writer,
    /// Go paused it, to run beside the other subtests once their parent had ended.
    pub is_parallel: bool,
    /// The seconds that it goes on for after its own time, while its parallel subtests run.
    pub overhang: f64,
}

/// Whether a case is a job. A job from another file may go by the name of any.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum CaseRole {
    #[default]
    Test,
    /// A job that runs before the tests of its report.
    SetUp,
    /// Its time is in that of another case, as a subtest's is.
    Part,
    /// It is switched off, or has never run.
    LeftOut,
    /// It is about a whole suite or package.
    Summary,
}

/// What wrote a case, where that changes its meaning.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Writer {
    #[default]
    Other,
    Go,
    Catch2,
    /// The suite is the project, such as a browser.
    Playwright,
    /// nextest, in a run that had set-up scripts.
    NextestWithScripts,
    /// ctest's cost data after several runs. That mean may be far from any time that was measured.
    CtestMean,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Measurement {
    Seconds(f64),
    /// It ran, but its time is absent or negative.
    #[default]
    Missing,
    Skipped,
}

impl Measurement {
    pub(super) fn seconds(self) -> Option<f64> {
        if let Self::Seconds(seconds) = self { Some(seconds) } else { None }
    }

    /// Two runs together. One that measured nothing adds nothing.
    pub(super) fn plus(self, other: Self) -> Self {
        match (self, other) {
            (Self::Seconds(first), Self::Seconds(second)) => Self::Seconds(first + second),
            (Self::Seconds(_), _) | (_, Self::Skipped) => self,
            _ => other,
        }
    }
}

impl Case {
    pub(super) fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    pub(super) fn is_job(&self) -> bool {
        matches!(self.role, CaseRole::Test | CaseRole::SetUp)
    }

    /// Its seconds, or 0 if it has none.
    pub(super) fn length(&self) -> f64 {
        self.measure.seconds().unwrap_or(0.0)
    }

    pub(super) fn full_name(&self) -> String {
        if self.class.is_empty() { self.name.clone() } else { format!("{}.{}", self.class, self.name) }
    }

    pub(super) fn name_in_suite(&self) -> String {
        if self.suite.is_empty() { self.full_name() } else { format!("{}.{}", self.suite, self.full_name()) }
    }

    /// Cases that agree in this are runs of one test.
    pub(super) fn identity(&self) -> [&str; 4] {
        [&self.suite, &self.class, &self.name, if self.name.is_empty() { &self.file } else { "" }]
    }
}

/// "2 tests ("a" and "b")", unless there are none.
pub(super) fn listed<'a>(cases: impl Iterator<Item = &'a Case>, noun: &str) -> Option<String> {
    let cases: Vec<&Case> = cases.collect();
    let names = some_of(cases.iter().map(|case| quote(&case.full_name())));
    (!cases.is_empty()).then(|| format!("{} ({names})", count(cases.len(), noun)))
}

/// Adds up the cases that are one test in one `group`, and counts the timed ones in each sum.
pub(super) fn added_up(cases: Vec<Case>, group: impl Fn(&Case) -> usize) -> Vec<(Case, usize)> {
    let mut positions = HashMap::with_capacity(cases.len());
    let mut position = |key| {
        let next = positions.len();
        *positions.entry(key).or_insert(next)
    };
    let positions: Vec<usize> = cases.iter().map(|case| position((group(case), case.identity()))).collect();
    // Any timing is better than none, and any other is better than ctest's mean.
    let trust = |case: &Case| {
        (case.measure.seconds().is_some(), case.writer != Writer::CtestMean, case.role != CaseRole::LeftOut)
    };
    let mut sums: Vec<(Case, usize)> = Vec::new();
    for (case, position) in cases.into_iter().zip(positions) {
        let timed = usize::from(case.measure.seconds().is_some());
        match sums.get_mut(position) {
            Some(sum) if trust(&case) > trust(&sum.0) => *sum = (case, timed),
            Some((sum, _)) if timed > 0 && trust(&case) < trust(sum) => {}
            Some((sum, runs)) => (sum.measure, *runs) = (sum.measure.plus(case.measure), *runs + timed),
            None => sums.push((case, timed)),
        }
    }
    sums
}

/// One case for each test, with the mean of its runs, and the tests that had several.
pub(super) fn averaged(cases: Vec<Case>) -> (Vec<Case>, Option<String>) {
    let mut sums = added_up(cases, |_| 0);
    for (case, runs) in &mut sums {
        if let Measurement::Seconds(sum) = &mut case.measure {
            *sum /= *runs as f64;
        }
    }
    without_counts(sums)
}

/// The cases, and the tests among them that had several runs.
pub(super) fn without_counts(sums: Vec<(Case, usize)>) -> (Vec<Case>, Option<String>) {
    let repeated = listed(sums.iter().filter(|(case, runs)| case.is_job() && *runs > 1).map(|sum| &sum.0), "test");
    (sums.into_iter().map(|sum| sum.0).collect(), repeated)
}

/// The name for the next test called `name`, after `uses` earlier ones.
pub(in crate::read) fn numbered(name: &str, uses: &mut usize, is_taken: impl Fn(&str) -> bool) -> String {
    loop {
        *uses += 1;
        let numbered = if *uses == 1 { return name.to_owned() } else { format!("{name} ({uses})") };
        if !is_taken(&numbered) {
            return numbered;
        }
    }
}
