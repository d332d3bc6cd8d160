//! The two logs with a line per entry: `CTestCostData.txt` and `.ninja_log`.

use std::collections::{HashMap, HashSet};

use super::Case;
use super::parser::{Parser, head};
use crate::text::quote;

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
                    "{} is not \"NAME RUNS SECONDS\". Timings are CTest cost data, JUnit XML, JSON or Ninja's log.",
                    quote(line)
                ),
            ),
        }
    }
    // ctest keeps the mean of only the last test of a name, in every line of that name, and appends the others anew.
    let firsts = entries.iter().filter(|(_, (_, runs, _))| *runs <= 1).map(|(_, (name, ..))| *name);
    let (anew, mut averaged): (HashSet<&str>, HashSet<&str>) = (firsts.collect(), HashSet::new());
    entries.retain(|&(_, (name, runs, _))| runs <= 1 || averaged.insert(name));
    entries.sort_by_key(|&(_, (name, runs, _))| runs > 1 && anew.contains(name));
    for (line, (name, runs, mean)) in entries {
        parser.add(line, Case { is_part: runs == 0, ..Case::new(name) }, if runs == 0 { "" } else { mean });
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
        parser.add(line, Case { is_part: !steps.insert(step), ..Case::new(output) }, seconds.to_string());
    }
}
