//! The output of `ctest --show-only=json-v1`.

mod command;
mod listing;
mod suite;

use std::collections::HashSet;

use listing::Listing;
pub use suite::{Suite, SuiteTest};

use super::document::syntax_message;
use super::draft::{Draft, Length, PairRule};
use super::findings::Place;
use crate::Error;
use crate::text::{count, quote};

pub(super) fn read(draft: &mut Draft, file: &str, whole: Place, text: &str) -> Result<(), Error> {
    let listing: Listing = serde_json::from_str(text)
        .map_err(|cause| draft.findings.fatal(whole.at(cause.line()), syntax_message(&cause)))?;
    let list = draft.findings.source(file, "line", "tests");
    let tests = Suite::of(&listing).tests;
    // To ctest, names that differ in spacing are different, and a test that asks for more than -j gets all of it.
    (draft.exact_names, draft.exact_locks, draft.cap_slots) = (true, true, true);
    let mut add = |(index, test): (usize, &SuiteTest)| draft.add_job(list.item(index), test.job.as_ref()?);
    let jobs: Vec<Option<u32>> = tests.iter().enumerate().map(&mut add).collect();

    for (index, (test, listed)) in tests.iter().zip(&listing.tests).enumerate() {
        let Some(job) = jobs[index] else { continue };
        draft.lengths[job as usize] = Length::One;
        draft.with_cost.extend(test.cost.map(|_| job));
        listed.list("RESOURCE_LOCK").for_each(|lock| draft.add_lock(job, lock, false));
        if test.is_serial {
            draft.set_alone(job);
        }
        if test.processors > 1 {
            draft.set_slots(job, &test.processors.to_string());
        }
        draft.set_command(job, &command::for_shell(listed));
        for first in waits(&tests, index).into_iter().filter_map(|first| jobs[first]) {
            draft.link_jobs(PairRule::After, job, first);
        }
        if draft.must_stop() {
            break;
        }
    }
    let grouped: Vec<&SuiteTest> = tests.iter().filter(|test| test.has_resource_groups && test.job.is_some()).collect();
    if let Some(example) = grouped.first() {
        let (tests, example) = (count(grouped.len(), "test"), quote(&example.name));
        let message = format!("the plan does not model RESOURCE_GROUPS, set on {tests} such as {example}.");
        draft.findings.note(whole, message + " ctest enforces it, but a Ninja file does not.");
    }
    if let Some(test) = tests.iter().find(|test| test.has_affinity && test.processors > 1 && test.job.is_some()) {
        let message = "at most as many PROCESSORS as the computer has cores, as it has PROCESSOR_AFFINITY";
        draft.findings.note(whole, format!("ctest gives a test such as {} {message}.", quote(&test.name)));
    }
    let disabled = tests.iter().filter(|test| test.job.is_none()).count();
    if disabled > 0 {
        draft.findings.note(whole, format!("left out {}.", count(disabled, "DISABLED test")));
    }
    Ok(())
}

/// The enabled tests that `index` waits for. A disabled test passes its own waits on.
fn waits(tests: &[SuiteTest], index: usize) -> Vec<usize> {
    let (mut open, mut seen, mut found) = (vec![index], HashSet::from([index]), Vec::new());
    while let Some(test) = open.pop() {
        for &first in tests[test].depends.iter().filter(|&&first| seen.insert(first)) {
            if tests[first].job.is_none() { open.push(first) } else { found.push(first) }
        }
    }
    found
}
