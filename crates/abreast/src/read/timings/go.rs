//! The events of `go test -json`, and Go's subtests in any report.

use std::collections::{BTreeMap, HashMap};

use serde::Deserialize;

use super::case::{Case, CaseRole, Measurement, Writer};
use super::parser::Parser;
use crate::limits;
use crate::sorting::Sorting;
use crate::text::count;

/// Go rounds times to this many seconds.
const ROUNDING: f64 = 0.01;

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Event {
    action: String,
    #[serde(default)]
    package: String,
    #[serde(default)]
    test: String,
    elapsed: Option<f64>,
}

fn event(line: &str) -> Option<Event> {
    Some(line.trim()).filter(|line| line.starts_with('{')).and_then(|line| serde_json::from_str(line).ok())
}

/// The compiler's or the module loader's output may come before the first event.
pub(super) fn has_events(text: &str) -> bool {
    let first = text.lines().find(|line| line.trim_start().starts_with('{'));
    first.is_some_and(|line| line.contains("\"Action\"") && event(line).is_some())
}

pub(super) fn read(parser: &mut Parser<'_>, text: &str) {
    let (mut running, mut others) = (BTreeMap::<_, (usize, Case)>::new(), Vec::new());
    for (index, line) in text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()) {
        let Some(Event { action, package, test, elapsed }) = event(line) else {
            others.push(index + 1);
            continue;
        };
        let mut case = match test.is_empty() {
            true => Case { role: CaseRole::Summary, ..Case::new(package) },
            false => Case { suite: package.clone(), class: package, writer: Writer::Go, ..Case::new(test) },
        };
        let key = (case.class.clone(), case.name.clone());
        match &*action {
            "run" => _ = running.insert(key, (index + 1, case)),
            "pause" => running.get_mut(&key).into_iter().for_each(|(_, case)| case.is_parallel = true),
            "pass" | "fail" | "skip" if !case.name.is_empty() => {
                case.is_parallel = running.remove(&key).is_some_and(|(_, case)| case.is_parallel);
                case.measure = if action == "skip" { Measurement::Skipped } else { Measurement::Missing };
                parser.add(index + 1, case, elapsed.map_or_else(String::new, |seconds| seconds.to_string()));
            }
            _ => {}
        }
    }
    // A test that a panic or a timeout cuts off never ends, and so has no time.
    running.into_values().for_each(|(line, case)| parser.add(line, case, ""));
    // A stream that was filtered down to its packages has those as jobs.
    if parser.cases.iter().all(|case| case.role == CaseRole::Summary) {
        parser.cases.iter_mut().for_each(|case| case.role = CaseRole::Test);
    }
    if let Some(&first) = others.first() {
        let message =
            format!("ignored {}, from here on, that go test -json did not write.", count(others.len(), "line"));
        parser.findings.note(parser.whole.at(first), message);
    }
}

/// Whether Go could have written the name: that of a test function, then any subtests, and never a space.
pub(super) fn is_test_name(name: &str) -> bool {
    let function = name.split('/').next().unwrap_or(name);
    let rest = ["Test", "Example", "Fuzz", "Benchmark"].iter().find_map(|kind| function.strip_prefix(kind));
    // A benchmark's name ends in the number of processors.
    let is_identifier = |rest: &str| rest.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '-'));
    rest.is_some_and(|rest| !rest.starts_with(char::is_lowercase) && is_identifier(rest))
        && !name.contains(char::is_whitespace)
}

/// A test's time holds that of its subtests, `TestA/b`, so they are no jobs. Parallel subtests run after their parent's
/// clock has stopped, and stay jobs. Where the report does not mark them, they show when their sum outlasts the parent.
pub(super) fn fold_subtests(cases: &mut [Case]) {
    let tests = || cases.iter().enumerate().filter(|(_, case)| case.writer == Writer::Go);
    let positions: HashMap<_, usize> =
        tests().map(|(at, case)| ((&case.suite, &case.class, &*case.name), at)).collect();
    let parent = |case: &Case| {
        let mut ancestors = case.name.rmatch_indices('/').take(limits::NESTING).map(|(end, _)| &case.name[..end]);
        ancestors.find_map(|name| positions.get(&(&case.suite, &case.class, name)).copied())
    };
    let mut links: Vec<_> = tests().filter_map(|(at, case)| Some((parent(case)?, at))).collect();
    links.order_by_key(|&(parent, _)| (cases[parent].name.len(), parent));
    let family = |links: &[(usize, usize)]| (links[0].0, links.iter().map(|link| link.1).collect());
    let families: Vec<(usize, Vec<usize>)> = links.chunk_by(|a, b| a.0 == b.0).map(family).collect();
    for &(parent, ref children) in families.iter().rev() {
        let length = |case: &Case| case.length() + case.overhang;
        let least: f64 = children.iter().map(|&child| (length(&cases[child]) - ROUNDING).max(0.0)).sum();
        if least > cases[parent].length() && !children.iter().any(|&child| cases[child].is_parallel) {
            children.iter().for_each(|&child| cases[child].is_parallel = true);
        }
        let parallel = children.iter().map(|&child| &cases[child]).filter(|case| case.is_parallel);
        cases[parent].overhang = parallel.map(length).fold(0.0, f64::max);
    }
    for (parent, children) in families {
        for child in children {
            if !cases[parent].is_job() || !cases[child].is_parallel {
                cases[child].role = CaseRole::Part;
            }
        }
    }
}
