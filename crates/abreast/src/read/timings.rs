//! Measured durations: JUnit XML, `CTestCostData.txt`, pytest-split's JSON, and the history of `abreast ctest`.

use std::collections::HashMap;
use std::path::Path;

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use super::document::{Entries, require_version_1, scalar, text_of};
use super::draft::{Draft, Length};
use super::duration::Amount;
use super::findings::{Findings, Place};
use super::source::{LineCounter, Source};
use crate::text::{count, quote, some_of};
use crate::{Error, Time, limits};

/// Timings are kept to the microsecond. Finer digits are noise, and would only shrink the range of times.
const DECIMALS: u8 = 6;

/// The seconds that named tests took.
#[derive(Clone, Debug, Default)]
pub struct Timings {
    file: String,
    entries: Vec<Entry>,
}

#[derive(Clone, Debug)]
struct Entry {
    /// JUnit's class name, where it adds to the name.
    class: String,
    name: String,
    seconds: f64,
}

impl Entry {
    fn full_name(&self) -> String {
        if self.class.is_empty() { self.name.clone() } else { format!("{}.{}", self.class, self.name) }
    }
}

impl Timings {
    /// Reads a file of any of the kinds, which it tells by content.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let source = Source::open(path)?;
        let mut findings = Findings::default();
        let text = source.text(&mut findings)?;
        Self::parse(&source.name, &text)
    }

    /// Timings that are already in memory, called `name` in messages.
    pub fn from_seconds(name: &str, seconds: impl IntoIterator<Item = (String, f64)>) -> Self {
        let entries = seconds.into_iter().map(|(name, seconds)| Entry { class: String::new(), name, seconds });
        Self { file: name.to_owned(), entries: entries.collect() }
    }

    /// Each test's full name and seconds, in the order of the file. Runs under one name are added up.
    pub fn seconds(&self) -> Vec<(String, f64)> {
        let (mut position, mut totals) = (HashMap::new(), Vec::new());
        for entry in &self.entries {
            let at = *position.entry(entry.full_name()).or_insert(totals.len());
            if at == totals.len() {
                totals.push((entry.full_name(), 0.0));
            }
            totals[at].1 += entry.seconds;
        }
        totals
    }

    pub(super) fn parse(file: &str, text: &str) -> Result<Self, Error> {
        let mut findings = Findings::default();
        let whole = findings.source(file, "line", "");
        let mut parser = Parser { findings, whole, lines: LineCounter::new(text), found: Vec::new() };
        match text.trim_start().bytes().next() {
            Some(b'<') => parser.junit(text)?,
            Some(b'{') => parser.json(text)?,
            _ => parser.cost_data(text),
        }
        // Java writes times in the machine's locale: 14,029.255 in one, 0,160 in another.
        let uses_point = parser.found.iter().any(|found| found.3.rfind('.') > found.3.rfind(','));
        let mut entries = Vec::new();
        for (line, class, name, time) in parser.found {
            match seconds(&time, uses_point) {
                Some(seconds) => entries.push(Entry { class, name, seconds }),
                None => {
                    let message =
                        format!("{} has the time {}, which is not a number of seconds.", quote(&name), quote(&time));
                    parser.findings.mistake(whole.at(line), message);
                }
            }
        }
        parser.findings.verdict()?;
        Ok(Self { file: file.to_owned(), entries })
    }

    /// Makes each timed test a job.
    pub(super) fn add_as_jobs(&self, draft: &mut Draft, whole: Place) {
        for (name, seconds) in self.seconds() {
            if let Some(job) = draft.add_job(whole, &name) {
                draft.set_duration(job, "", Ok(Amount::seconds(exact(seconds))));
            }
        }
    }

    /// Gives each job its timing. One that has none keeps its own duration, or else gets the median.
    pub(super) fn apply(&self, draft: &mut Draft) {
        let totals = self.seconds();
        let by_name: HashMap<&str, f64> = totals.iter().map(|(name, seconds)| (name.as_str(), *seconds)).collect();
        // A job may go by a pytest node id or by its name without the class, if that fits only one test.
        let mut by_alias: HashMap<String, Option<String>> = HashMap::new();
        for entry in &self.entries {
            let full = entry.full_name();
            for alias in [dotted(&full), dotted(&entry.name)] {
                let known = by_alias.entry(alias).or_insert_with(|| Some(full.clone()));
                known.take_if(|known| *known != full);
            }
        }
        let find =
            |name: &str| by_name.get(name).or_else(|| by_name.get(by_alias.get(&dotted(name))?.as_deref()?)).copied();

        let (mut matched, mut kept, mut untimed) = (Vec::new(), 0, Vec::new());
        for job in 0..draft.len() {
            match (find(&draft.names.get(job)), draft.lengths[job]) {
                (Some(seconds), _) => {
                    matched.push(seconds);
                    draft.set_duration(job as u32, "", Ok(Amount::seconds(exact(seconds))));
                }
                (None, Length::Missing | Length::One) => untimed.push(job as u32),
                (None, _) => kept += 1,
            }
        }
        let whole = draft.findings.source(&self.file, "line", "");
        if kept > 0 {
            draft
                .findings
                .note(whole, format!("no timing for {}, which keep their own durations.", count(kept, "job")));
        }
        if untimed.is_empty() {
            return;
        }
        let (time, reason) = match median(matched) {
            Some(median) => (exact(median), "the median"),
            None => (1.into(), "as no job has one"),
        };
        untimed.iter().for_each(|&job| draft.set_duration(job, "", Ok(Amount::seconds(time))));
        let (jobs, names) = (count(untimed.len(), "job"), some_of(untimed.iter().map(|&job| draft.quoted(job))));
        draft.findings.note(whole, format!("no timing for {jobs} ({names}). Each gets {time}s, {reason}."));
    }
}

/// Whether a JSON object is a history, or has only pytest node ids as keys, and so cannot be meant as an instance.
pub(super) fn are_timings(entries: &Entries<'_>) -> bool {
    is_history(entries) || (!entries.0.is_empty() && entries.0.iter().all(|(key, _)| key.contains("::")))
}

fn is_history(entries: &Entries<'_>) -> bool {
    entries.get("kind").and_then(scalar).is_some_and(|kind| kind == "abreastTimings")
}

/// `tests/test_a.py::Case::test_b` as pytest writes it in JUnit XML.
fn dotted(name: &str) -> String {
    name.replace(".py::", ".").replace("::", ".").replace(['/', '#'], ".")
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    let upper = *values.get(values.len() / 2)?;
    Some(f64::midpoint(values[(values.len() - 1) / 2], upper))
}

fn exact(seconds: f64) -> Time {
    Time::from_ticks((seconds * 10f64.powi(DECIMALS.into())).round() as i64, DECIMALS)
}

fn seconds(text: &str, uses_point: bool) -> Option<f64> {
    let text = text.trim();
    let groups = |comma: usize| text.len() - comma == 4 && !text.starts_with('0') && uses_point;
    let plain = match (text.rfind(','), text.rfind('.')) {
        (Some(comma), point) if point < Some(comma) && !(point.is_none() && groups(comma)) => {
            text.replace('.', "").replace(',', ".")
        }
        _ => text.replace(',', ""),
    };
    plain.parse().ok().filter(|seconds| (0.0..1e12).contains(seconds))
}

struct Parser<'a> {
    findings: Findings,
    whole: Place,
    lines: LineCounter<'a>,
    /// The line, class, name and time of each test.
    found: Vec<(usize, String, String, String)>,
}

impl Parser<'_> {
    /// `name runs mean` lines, up to `---`. Names may hold spaces, and no runs means no timing.
    fn cost_data(&mut self, text: &str) {
        let lines = text.lines().map(str::trim_end).take_while(|&line| line != "---");
        for (index, line) in lines.enumerate().filter(|(_, line)| !line.is_empty()) {
            let fields = line
                .rsplit_once([' ', '\t'])
                .and_then(|(rest, mean)| Some((rest.trim_end().rsplit_once([' ', '\t'])?, mean)));
            match fields.and_then(|((name, runs), mean)| Some((name, runs.parse::<u64>().ok()?, mean))) {
                Some((_, 0, _)) => {}
                Some((name, _, mean)) => self.found.push((index + 1, String::new(), name.to_owned(), mean.to_owned())),
                None if self.findings.is_full() => break,
                None => self.findings.mistake(
                    self.whole.at(index + 1),
                    format!(
                        "{} is not \"NAME RUNS SECONDS\". Timings are CTest cost data, JUnit XML or JSON.",
                        quote(line)
                    ),
                ),
            }
        }
    }

    /// An object of names and seconds, which a history keeps under "seconds".
    fn json(&mut self, text: &str) -> Result<(), Error> {
        let mut entries = Entries::parse(text, &mut self.findings, self.whole)?;
        if is_history(&entries) {
            require_version_1(entries.get("version"), &mut self.findings, self.whole)?;
            let seconds = entries.get("seconds").and_then(Entries::of);
            entries = seconds.ok_or_else(|| self.findings.fatal(self.whole, "the object \"seconds\" is missing."))?;
        }
        for (name, value) in entries.0 {
            self.found.push((
                self.lines.line_of(value.get()),
                String::new(),
                name.into_owned(),
                text_of(value).into_owned(),
            ));
        }
        Ok(())
    }

    fn junit(&mut self, text: &str) -> Result<(), Error> {
        let mut reader = quick_xml::Reader::from_str(text);
        let (mut depth, mut has_suite) = (0usize, false);
        let problem = loop {
            let (element, opens) = match reader.read_event() {
                Ok(Event::Start(element)) => (element, true),
                Ok(Event::Empty(element)) => (element, false),
                Ok(Event::End(_)) => {
                    depth = depth.saturating_sub(1);
                    continue;
                }
                Ok(Event::Eof) if depth > 0 => break "the file ends before its last element does".to_owned(),
                Ok(Event::Eof) if !has_suite => break "there is no <testsuite>".to_owned(),
                Ok(Event::Eof) => return Ok(()),
                Ok(_) => continue,
                Err(cause) => break quote(&cause.to_string()),
            };
            depth += usize::from(opens);
            has_suite |= element.local_name().as_ref().starts_with("testsuite");
            if depth > limits::NESTING {
                break format!("it is nested deeper than the limit of {} levels", limits::NESTING);
            }
            if element.local_name().as_ref() == "testcase"
                && let Err(cause) = self.test_case(&element, reader.buffer_position() as usize)
            {
                break quote(&cause.to_string());
            }
        };
        let place = self.whole.at(self.lines.line_at(reader.buffer_position() as usize));
        Err(self.findings.fatal(place, format!("cannot read this as JUnit XML: {problem}.")))
    }

    fn test_case(&mut self, element: &BytesStart<'_>, offset: usize) -> Result<(), quick_xml::Error> {
        let attribute = |key: &str| -> Result<String, quick_xml::Error> {
            let Some(found) = element.try_get_attribute(key)? else { return Ok(String::new()) };
            Ok(found.normalized_value(XmlVersion::Implicit1_0)?.into_owned())
        };
        let (name, time, class) = (attribute("name")?, attribute("time")?, attribute("classname")?);
        // ctest gives a test that it did not run the time 0, which says nothing about the test.
        if !time.is_empty() && !matches!(&*attribute("status")?, "notrun" | "disabled") {
            let class = if class == name { String::new() } else { class };
            self.found.push((self.lines.line_at(offset), class, name, time));
        }
        Ok(())
    }
}
