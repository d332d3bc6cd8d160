//! What the reader of each kind of timings fills: cases, with their times as they are written.

use std::collections::{HashMap, HashSet};

use super::case::{Case, CaseRole, Measurement, Writer, listed, numbered};
use super::seconds::{decimal_mark, is_ambiguous, measure};
use crate::read::findings::{Findings, Place};
use crate::read::source::LineCounter;
use crate::text::quote;

/// The start of a file, which is all that is looked at to tell its kind.
pub(super) fn head(text: &str) -> &str {
    const BYTES: usize = 1 << 16;
    let text = text.trim_start();
    (BYTES..BYTES + 4).find_map(|end| text.get(..end)).unwrap_or(text)
}

/// A suite's own time, as written, and the positions of the cases that stand directly in it.
pub(super) struct SuiteTime {
    pub time: String,
    pub cases: Vec<usize>,
}

pub(super) struct Parser<'a> {
    pub findings: Findings,
    pub whole: Place,
    pub lines: LineCounter<'a>,
    pub cases: Vec<Case>,
    pub suites: Vec<SuiteTime>,
    /// The line and the time of each case, as written.
    times: Vec<(usize, String)>,
    uses_point: bool,
}

impl<'a> Parser<'a> {
    pub(super) fn new(file: &str, text: &'a str) -> Self {
        let mut findings = Findings::default();
        let whole = findings.source(file, "line", "");
        let (cases, suites, times) = Default::default();
        Self { findings, whole, lines: LineCounter::new(text), cases, suites, times, uses_point: false }
    }

    pub(super) fn add(&mut self, line: usize, case: Case, time: impl Into<String>) {
        self.cases.push(case);
        self.times.push((line, time.into()));
    }

    /// Where a repeated name means another test and not another run, the later ones become "NAME (2)" and so on.
    pub(super) fn number_repeats(&mut self, applies: impl Fn(&Case) -> bool) {
        let taken: HashSet<_> = self.cases.iter().map(Case::identity).collect();
        let (mut uses, mut renamed) = (HashMap::new(), Vec::new());
        for (index, case) in self.cases.iter().enumerate().filter(|(_, case)| applies(case)) {
            let number: &mut usize = uses.entry((case.report, case.identity())).or_default();
            let name = numbered(&case.name, number, |name| taken.contains(&[&*case.suite, &case.class, name, ""]));
            if *number > 1 {
                renamed.push((index, name));
            }
        }
        renamed.iter_mut().for_each(|(index, name)| self.cases[*index].name = std::mem::take(name));
        if let Some(tests) = listed(renamed.iter().map(|entry| &self.cases[entry.0]), "test") {
            self.findings.note(self.whole, format!("gave a number to {tests}, as an earlier one has the same name."));
        }
    }

    /// Gives each case its measure.
    pub(super) fn read_times(&mut self) {
        let all = || self.times.iter().map(|time| &time.1).chain(self.suites.iter().map(|suite| &suite.time));
        let [uses_point, uses_comma] = ['.', ','].map(|mark| all().any(|time| decimal_mark(time) == Some(mark)));
        self.uses_point = uses_point;
        if let Some((line, time)) = self.times.iter().find(|time| uses_point == uses_comma && is_ambiguous(&time.1)) {
            let meaning = if uses_point { "one between thousands" } else { "a decimal comma" };
            self.findings.note(self.whole.at(*line), format!("read the comma in {} as {meaning}.", quote(time)));
        }
        for (case, (line, time)) in self.cases.iter_mut().zip(&self.times) {
            match measure(time, uses_point) {
                _ if case.measure == Measurement::Skipped => {}
                Some(measure) => case.measure = measure,
                None if self.findings.is_full() => break,
                None => {
                    let (name, time) = (quote(&case.name), quote(time));
                    let message = format!("{name} has the time {time}, which is not a number of seconds below 10^12.");
                    self.findings.mistake(self.whole.at(*line), message);
                }
            }
        }
    }

    /// Adds a case for the time that each suite spent outside its cases.
    pub(super) fn add_overheads(&mut self) {
        let overheads: Vec<Case> = self.suites.iter().filter_map(|suite| self.overhead(suite)).collect();
        self.cases.extend(overheads);
    }

    /// There is none if the suite's cases measured nothing.
    fn overhead(&self, suite: &SuiteTime) -> Option<Case> {
        let cases = || suite.cases.iter().map(|&at| &self.cases[at]).filter(|case| case.role != CaseRole::Part);
        let inside = cases().filter_map(|case| case.measure.seconds()).reduce(|sum, seconds| sum + seconds)?;
        let outside = Some(measure(&suite.time, self.uses_point)?.seconds()? - inside).filter(|&time| time > 0.0)?;
        let first = cases().next()?;
        Some(Case {
            report: first.report,
            suite: first.suite.clone(),
            class: if first.writer == Writer::Playwright { first.class.clone() } else { String::new() },
            file: if cases().all(|case| case.file == first.file) { first.file.clone() } else { String::new() },
            measure: Measurement::Seconds(outside),
            role: CaseRole::Summary,
            ..Case::default()
        })
    }
}
