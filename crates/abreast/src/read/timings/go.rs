//! The events of `go test -json`, and Go's subtests in any report.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};

use serde::Deserialize;

use super::parser::Parser;
use super::{Case, Measure};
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
            true => Case { is_part: true, ..Case::new(package) },
            false => Case { suite: package.clone(), class: package, ..Case::new(test) },
        };
        let key = (case.class.clone(), case.name.clone());
        match &*action {
            "run" => _ = running.insert(key, (index + 1, case)),
            "pause" => running.get_mut(&key).into_iter().for_each(|(_, case)| case.is_parallel = true),
            "pass" | "fail" | "skip" if !case.name.is_empty() => {
                case.is_parallel = running.remove(&key).is_some_and(|(_, case)| case.is_parallel);
                case.measure = if action == "skip" { Measure::Skipped } else { Measure::Missing };
                parser.add(index + 1, case, elapsed.map_or_else(String::new, |seconds| seconds.to_string()));
            }
            _ => {}
        }
    }
    // A test that a panic or a timeout cuts off never ends, and so has no time.
    running.into_values().for_each(|(line, case)| parser.add(line, case, ""));
    // A stream that was filtered down to its packages has those as jobs.
    if parser.cases.iter().all(|case| case.is_part) {
        parser.cases.iter_mut().for_each(|case| case.is_part = false);
    }
    if let Some(&first) = others.first() {
        let message =
            format!("ignored {}, from here on, that go test -json did not write.", count(others.len(), "line"));
        parser.findings.note(parser.whole.at(first), message);
    }
}

/// A test's time holds that of its subtests, `TestA/b`, so they are no jobs. Parallel subtests run after their parent's
/// clock has stopped, and stay jobs. Where the report does not mark them, they show when one outlasts the parent.
pub(super) fn fold_subtests(cases: &mut [Case]) {
    let is_go = |case: &Case| {
        !case.class.is_empty()
            && ["Test", "Example", "Fuzz", "Benchmark"].iter().any(|kind| case.name.starts_with(kind))
    };
    let tests = || cases.iter().enumerate().filter(|(_, case)| is_go(case));
    let positions: HashMap<_, usize> =
        tests().map(|(at, case)| ((&case.suite, &case.class, &*case.name), at)).collect();
    let parent = |case: &Case| {
        let mut ancestors = case.name.rmatch_indices('/').map(|(end, _)| &case.name[..end]);
        ancestors.find_map(|name| positions.get(&(&case.suite, &case.class, name)).copied())
    };
    let mut children: Vec<(usize, usize)> = tests().filter_map(|(at, case)| Some((at, parent(case)?))).collect();
    children.sort_by_key(|&(child, _)| Reverse(cases[child].name.len()));

    let seconds = |case: &Case| case.measure.seconds().unwrap_or(0.0);
    for &(child, parent) in &children {
        let length = seconds(&cases[child]) + cases[child].overhang;
        if cases[child].is_parallel || length > seconds(&cases[parent]) + ROUNDING {
            cases[parent].overhang = cases[parent].overhang.max(length);
        }
    }
    let marked: HashSet<usize> = children.iter().filter(|pair| cases[pair.0].is_parallel).map(|pair| pair.1).collect();
    for &(child, parent) in children.iter().rev() {
        let is_parallel =
            if marked.contains(&parent) { cases[child].is_parallel } else { cases[parent].overhang > 0.0 };
        cases[child].is_part |= cases[parent].is_part || !is_parallel;
    }
}
