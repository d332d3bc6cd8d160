//! What the readers of all kinds of timings share: telling the kind, the limit, and numbers in any locale.

use std::collections::{HashMap, HashSet};

use super::{Case, Measure, Timings, added_up, go, json, junit, logs};
use crate::read::findings::{Findings, Place};
use crate::read::source::LineCounter;
use crate::text::quote;
use crate::{Error, limits};

/// Past this, microseconds would not fit in a time.
const MOST_SECONDS: f64 = 1e12;

/// The start of a file, which is all that is looked at to tell its kind.
pub(super) fn head(text: &str) -> &str {
    const BYTES: usize = 1 << 16;
    let text = text.trim_start();
    (BYTES..BYTES + 4).find_map(|end| text.get(..end)).unwrap_or(text)
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Junit,
    Json,
    Go,
    NinjaLog,
    CostData,
}

impl Kind {
    pub(super) fn of(text: &str) -> Self {
        let text = head(text);
        // A test's name may begin with a bracket, but no JSON has a line that reads as cost data.
        let is_cost_line = || text.split_once('\n').is_some_and(|(line, _)| logs::cost_fields(line).is_some());
        match text.bytes().next() {
            _ if text.starts_with("# ninja log v") => Self::NinjaLog,
            Some(b'<') if !is_cost_line() => Self::Junit,
            _ if go::has_events(text) => Self::Go,
            Some(b'{' | b'[') if !is_cost_line() => Self::Json,
            _ => Self::CostData,
        }
    }

    /// About how many entries there are. Counting is far quicker than parsing up to the limit.
    fn entries(self, text: &str) -> usize {
        let marker = match self {
            Self::Junit => "<testcase",
            Self::Json if text.trim_start().starts_with('[') => "]",
            Self::Json => "\":",
            Self::Go => "\"Elapsed\"",
            Self::NinjaLog | Self::CostData => "\n",
        };
        memchr::memmem::find_iter(text.as_bytes(), marker).take(limits::JOBS + 1).count()
    }
}

/// A suite's own time, as written, and the positions of the cases that stand directly in it.
pub(super) struct Suite {
    pub time: String,
    pub cases: Vec<usize>,
}

pub(super) struct Parser<'a> {
    pub findings: Findings,
    pub whole: Place,
    pub lines: LineCounter<'a>,
    pub cases: Vec<Case>,
    pub suites: Vec<Suite>,
    /// The line and the time of each case, as written.
    times: Vec<(usize, String)>,
}

pub(super) fn parse(file: &str, text: &str) -> Result<Timings, Error> {
    let mut findings = Findings::default();
    let whole = findings.source(file, "line", "");
    let kind = Kind::of(text);
    if text.trim().is_empty() {
        return Err(findings.fatal(whole, "the file is empty, so it holds no timings."));
    }
    if text.len() > limits::JOBS && kind.entries(text) > limits::JOBS {
        return Err(findings.fatal(whole, format!("there are more timings than the limit of {} jobs.", limits::JOBS)));
    }
    let lines = LineCounter::new(text);
    let mut parser = Parser { findings, whole, lines, cases: Vec::new(), suites: Vec::new(), times: Vec::new() };
    match kind {
        Kind::Junit => junit::read(&mut parser, text)?,
        Kind::Json => json::read(&mut parser, text)?,
        Kind::Go => go::read(&mut parser, text),
        Kind::NinjaLog => logs::read_ninja_log(&mut parser, text),
        Kind::CostData => logs::read_cost_data(&mut parser, text),
    }
    parser.read_times();
    parser.findings.verdict()?;
    let mut cases: Vec<Case> = added_up(parser.cases).into_iter().map(|sum| sum.0).collect();
    go::fold_subtests(&mut cases);
    Ok(Timings { origin: file.to_owned(), cases, notes: parser.findings.notes })
}

impl Parser<'_> {
    pub(super) fn add(&mut self, line: usize, case: Case, time: impl Into<String>) {
        self.cases.push(case);
        self.times.push((line, time.into()));
    }

    /// Where a repeated name means another test and not another run, the later ones become "NAME (2)" and so on.
    pub(super) fn number_repeats(&mut self, applies: impl Fn(&Case) -> bool) {
        let taken: HashSet<&str> = self.cases.iter().map(|case| &*case.name).collect();
        let (mut uses, mut renamed) = (HashMap::new(), Vec::new());
        for (index, case) in self.cases.iter().enumerate().filter(|(_, case)| applies(case)) {
            let number: &mut usize = uses.entry((&case.suite, &case.class, &case.name)).or_default();
            let name = numbered(&case.name, number, |name| taken.contains(name));
            if *number > 1 {
                renamed.push((index, name));
            }
        }
        renamed.into_iter().for_each(|(index, name)| self.cases[index].name = name);
    }

    fn read_times(&mut self) {
        // Java writes times in the machine's locale: 14,029.255 in one, 0,160 in another.
        let uses_point = self.times.iter().any(|(_, time)| time.rfind('.') > time.rfind(','));
        for (case, (line, time)) in self.cases.iter_mut().zip(&self.times) {
            match measure(time, uses_point) {
                _ if case.measure == Measure::Skipped => {}
                Some(measure) => case.measure = measure,
                None if self.findings.is_full() => break,
                None => {
                    let (name, time) = (quote(&case.name), quote(time));
                    let message = format!("{name} has the time {time}, which is not a number of seconds.");
                    self.findings.mistake(self.whole.at(*line), message);
                }
            }
        }
        let overheads: Vec<Case> = self.suites.iter().filter_map(|suite| self.overhead(suite, uses_point)).collect();
        self.cases.extend(overheads);
    }

    /// The time that a suite spent outside its cases. There is none if those measured nothing.
    fn overhead(&self, suite: &Suite, uses_point: bool) -> Option<Case> {
        let cases = || suite.cases.iter().map(|&at| &self.cases[at]);
        let inside = cases().filter_map(|case| case.measure.seconds()).reduce(|sum, seconds| sum + seconds)?;
        let outside = Some(measure(&suite.time, uses_point)?.seconds()? - inside).filter(|&seconds| seconds > 0.0)?;
        let Case { suite, file, .. } = cases().next()?;
        let file = if cases().all(|case| case.file == *file) { file.clone() } else { String::new() };
        Some(Case { suite: suite.clone(), file, measure: Measure::Seconds(outside), is_part: true, ..Case::default() })
    }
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

fn measure(text: &str, uses_point: bool) -> Option<Measure> {
    let text = text.trim();
    if matches!(text, "" | "null" | "undefined" | "None") {
        return Some(Measure::Missing);
    }
    let text = text.strip_suffix('s').unwrap_or(text).replace([' ', '\u{a0}', '\u{202f}', '\'', '’'], "");
    let groups = |comma: usize| text.len() - comma == 4 && !text.starts_with('0') && uses_point;
    let plain = match (text.rfind(','), text.rfind('.')) {
        (Some(comma), point) if point < Some(comma) && !(point.is_none() && groups(comma)) => {
            text.replace('.', "").replace(',', ".")
        }
        _ => text.replace(',', ""),
    };
    match plain.parse::<f64>().ok()? {
        MOST_SECONDS.. => None,
        seconds @ 0.0.. => Some(Measure::Seconds(seconds)),
        _ => Some(Measure::Missing),
    }
}
