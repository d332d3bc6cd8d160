//! The sections of Catch2's tests, which its report lists as `TEST/SECTION` right after the test.
//!
//! Catch2 runs a test once for each innermost section, and reports the last run of the test and of each section. So a
//! test's time holds that of its last section, and not those of the earlier ones.

use super::case::{Case, CaseRole, Measurement, Writer};
use crate::limits;

/// Catch2 rounds times to this many seconds.
const ROUNDING: f64 = 0.001;

/// Gives each test the time of all its sections, which are then no jobs.
pub(super) fn fold_sections(cases: &mut [Case]) {
    let mut at = 0;
    while at < cases.len() {
        at += fold(&mut cases[at..], limits::NESTING);
    }
}

fn is_within(case: &Case, outer: &Case) -> bool {
    case.name.strip_prefix(&outer.name).is_some_and(|rest| rest.starts_with('/'))
        && (&case.class, &case.suite) == (&outer.class, &outer.suite)
}

/// Folds the first case, and counts it and those that follow under its name.
fn fold(cases: &mut [Case], depth: usize) -> usize {
    let (mut end, mut sections) = (1, Vec::new());
    let has_sections = depth > 0 && cases[0].writer == Writer::Catch2;
    while let Some(next) = cases.get(end).filter(|next| has_sections && is_within(next, &cases[0])) {
        sections.push((end, next.length()));
        end += fold(&mut cases[end..], depth - 1);
    }
    // What outlasts a test is not its last section, and may be another test with a slash in its name.
    let Measurement::Seconds(own) = cases[0].measure else { return end };
    let Some(last) = sections.iter().rposition(|section| section.1 <= own + ROUNDING) else { return end };
    let inside: f64 = sections[..=last].iter().map(|section| cases[section.0].length()).sum();
    cases[0].measure = Measurement::Seconds(inside + (own - sections[last].1).max(0.0));
    sections[..=last].iter().for_each(|section| cases[section.0].role = CaseRole::Part);
    end
}
