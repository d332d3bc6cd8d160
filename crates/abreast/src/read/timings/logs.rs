//! The logs with a line per entry: `CTestCostData.txt`, `.ninja_log`, and the runtime log of parallel_tests.

use std::collections::{HashMap, HashSet};

use super::case::{Case, CaseRole, Writer};
use super::parser::{Parser, head};
use crate::sorting::Sorting;
use crate::text::{count, quote};

/// The name, the number of runs and the mean of a line of cost data. Names may hold spaces.
pub(super) fn cost_fields(line: &str) -> Option<(&str, u64, &str)> {
    let (rest, mean) = line.trim_end().rsplit_once([' ', '\t'])?;
    let (name, runs) = rest.trim_end().rsplit_once([' ', '\t'])?;
    Some((name, runs.parse().ok()?, mean)).filter(|_| !mean.ends_with(['>', '}', ']', ',']))
}

/// Whether the text is entries up to a line `---`, which no table has.
pub(super) fn is_cost_data(text: &str) -> bool {
    let begins_with_entry = head(text).lines().next().is_some_and(|line| cost_fields(line).is_some());
    // The lines of a graph look like entries too, and it may have millions.
    let has_end = || memchr::memmem::find(text.as_bytes(), b"\n---").is_some();
    begins_with_entry && has_end() && text.lines().find(|line| cost_fields(line).is_none()) == Some("---")
}

/// The lines up to `---`, after which come the last failures.
pub(super) fn read_cost_data(parser: &mut Parser<'_>, text: &str) {
    let lines = text.lines().map(str::trim_end).take_while(|&line| line != "---");
    let mut entries = Vec::new();
    for (index, line) in lines.enumerate().filter(|(_, line)| !line.is_empty()) {
        match cost_fields(line) {
            Some(fields) => entries.push((index + 1, fields)),
            None if parser.findings.is_full() => return,
            None => parser.findings.mistake(
                parser.whole.at(index + 1),
                format!(
                    "{} is not \"NAME RUNS SECONDS\". Timings are CTest cost data, JUnit XML, JSON, Ninja's log \
                     or lines of PATH:SECONDS.",
                    quote(line)
                ),
            ),
        }
    }
    // ctest keeps the mean of only the last test of a name, in every line of that name, and appends the others anew.
    let firsts = entries.iter().filter(|(_, (_, runs, _))| *runs <= 1).map(|(_, (name, ..))| *name);
    let (anew, mut averaged): (HashSet<&str>, HashSet<&str>) = (firsts.collect(), HashSet::new());
    entries.retain(|&(_, (name, runs, _))| runs <= 1 || averaged.insert(name));
    entries.order_by_key(|&(_, (name, runs, _))| runs > 1 && anew.contains(name));
    let failed: HashSet<&str> = text.lines().map(str::trim_end).skip_while(|&line| line != "---").skip(1).collect();
    for (line, (name, runs, mean)) in entries {
        // ctest counts only the runs that pass, and at -j 1 a failure sets the mean to 0.
        let is_timed = runs > 0 && mean.parse() != Ok(0.0);
        let role = if runs == 0 && !failed.contains(name) { CaseRole::LeftOut } else { CaseRole::Test };
        let writer = if runs > 1 && is_timed { Writer::CtestMean } else { Writer::Other };
        parser.add(line, Case { role, writer, ..Case::new(name) }, if is_timed { mean } else { "" });
    }
    parser.number_repeats(|_| true);
}

/// Lines of start, end, time stamp, output and command hash. The log only grows, so an output's last entry counts.
pub(super) fn read_ninja_log(parser: &mut Parser<'_>, text: &str) {
    let (mut entries, mut latest) = (Vec::new(), HashMap::new());
    let mut lines = text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()).peekable();
    while let Some((index, line)) = lines.next() {
        let fields = <[&str; 5]>::try_from(line.trim().splitn(5, '\t').collect::<Vec<_>>());
        let entry = fields.ok().and_then(|[start, end, _, output, hash]| {
            Some((index + 1, output, (start.parse::<u32>().ok()?, end.parse::<u32>().ok()?, hash)))
        });
        let place = parser.whole.at(index + 1);
        match entry {
            Some(entry) => {
                latest.insert(entry.1, entry.0);
                entries.push(entry);
            }
            None if line.trim_start().starts_with('#') => {}
            None if lines.peek().is_none() && !entries.is_empty() => {
                parser.findings.note(place, "the last entry is cut short, and is ignored.");
            }
            None if parser.findings.is_full() => return,
            None => {
                let message = format!("{} is not an entry of Ninja's log: five fields with tabs between.", quote(line));
                parser.findings.mistake(place, message);
            }
        }
    }
    // A step with several outputs has a line for each, and is one job.
    let mut steps = HashSet::new();
    for (line, output, step) in entries.into_iter().filter(|entry| latest[entry.1] == entry.0) {
        let seconds = (f64::from(step.1) - f64::from(step.0)) / 1000.0;
        let role = if steps.insert(step) { CaseRole::Test } else { CaseRole::Part };
        parser.add(line, Case { role, ..Case::new(output) }, seconds.to_string());
    }
}

/// The path and the seconds of a line of a runtime log.
pub(super) fn runtime_fields(line: &str) -> Option<(&str, &str)> {
    let (path, seconds) = line.trim().rsplit_once(':')?;
    let is_number = seconds.starts_with(|c: char| c.is_ascii_digit()) && seconds.parse::<f64>().is_ok();
    (is_number && !path.is_empty()).then_some((path, seconds))
}

/// Whether the text is paths with seconds. Whole numbers may be line numbers, unless the file's name says otherwise.
pub(super) fn is_runtime_log(file: &str, text: &str) -> bool {
    let (first, mut entries) = (head(text).lines().next(), head(text).lines().filter_map(runtime_fields));
    let is_path = |path: &str| path.contains(['.', '/']) && !path.contains([',', ';', '\t', '|']);
    first.and_then(runtime_fields).is_some_and(|entry| is_path(entry.0))
        && (file.contains("runtime") || entries.any(|entry| entry.1.contains('.')))
}

/// Lines of `PATH:SECONDS`. A path's last entry counts, as it does for parallel_tests.
pub(super) fn read_runtime_log(parser: &mut Parser<'_>, text: &str) {
    let (mut entries, mut latest) = (Vec::new(), HashMap::new());
    for (line, content) in (1..).zip(text.lines()).filter(|line| !line.1.trim().is_empty()) {
        match runtime_fields(content) {
            Some((path, seconds)) => {
                latest.insert(path, line);
                entries.push((line, path, seconds));
            }
            None if parser.findings.is_full() => return,
            None => {
                let message = format!("{} is not \"PATH:SECONDS\", as the first line is.", quote(content));
                parser.findings.mistake(parser.whole.at(line), message);
            }
        }
    }
    if let Some(&(line, path, _)) = entries.iter().find(|entry| latest[entry.1] != entry.0) {
        let (lines, path) = (count(entries.len() - latest.len(), "line"), quote(path));
        let message = format!("ignored {lines}, such as this one for {path}, since a path's last line counts.");
        parser.findings.note(parser.whole.at(line), message);
    }
    for (line, path, seconds) in entries.into_iter().filter(|entry| latest[entry.1] == entry.0) {
        parser.add(line, Case::new(path), seconds);
    }
}
