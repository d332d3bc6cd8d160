//! Which cases the name of a job means. Closer matches go first, and one that fits two tests is no match.

use std::collections::{BTreeMap, HashMap};

use super::case::{Case, CaseRole, Writer, listed};
use super::report::Timings;
use crate::limits;
use crate::text::{canonical, count, quote, some_of};

pub(super) const ABOUT_CTEST_MEANS: &str = "these times are ctest's means over several runs. A run at -j 1 divides them by the \
    number of runs, so they may be far too short. A report from ctest --output-junit has true times.";

/// What a name stands for.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    /// The name that the test has as a job.
    Job,
    /// The class and the name. It means that test in every suite.
    Full,
    /// The name without the class or with the suite.
    Short,
    /// A class, a suite or a file, which means all its tests.
    Group,
}

/// How much two spellings of a name may differ.
#[derive(Clone, Copy, PartialEq)]
enum Spelling {
    Exact,
    /// In what joins folders, classes and methods.
    Joined,
    /// In spacing and Unicode form too.
    Typed,
}

const PASSES: [(Way, Spelling); 8] = [
    (Way::Job, Spelling::Exact),
    (Way::Full, Spelling::Exact),
    (Way::Full, Spelling::Joined),
    (Way::Short, Spelling::Exact),
    (Way::Short, Spelling::Joined),
    (Way::Full, Spelling::Typed),
    (Way::Short, Spelling::Typed),
    (Way::Group, Spelling::Typed),
];

impl Timings {
    /// The seconds that each name stands for, where any were measured, and notes about them. `has_cost` tells the
    /// positions of the tests that have a `COST` of their own, which ctest mixes into the means that it keeps.
    pub fn look_up(&self, names: &[String], has_cost: impl Fn(usize) -> bool) -> (Vec<Option<f64>>, Vec<String>) {
        let (mut found, mut is_taken) = (vec![None; names.len()], vec![false; self.cases.len()]);
        let (mut unclear, mut with_cost, mut has_means) = (Vec::new(), Vec::new(), false);
        let mut open: Vec<usize> = (0..names.len()).collect();
        for (way, spelling) in PASSES {
            if open.is_empty() {
                break;
            }
            let mut matches: HashMap<String, (Vec<usize>, Vec<usize>)> = HashMap::with_capacity(open.len());
            open.drain(..).for_each(|job| matches.entry(spelling.of(&names[job])).or_default().0.push(job));
            // A test that one job spells exactly is not that of another with other spacing.
            let is_free = |at: usize| !is_taken[at] || spelling != Spelling::Typed || way == Way::Group;
            self.for_each_name(way, |at, name| {
                let cases = matches.get_mut(&spelling.of(name)).map(|entry| &mut entry.1);
                cases.filter(|cases| is_free(at) && cases.last() != Some(&at)).into_iter().for_each(|it| it.push(at));
            });
            for (jobs, positions) in matches.into_values() {
                let cases: Vec<&Case> = positions.iter().map(|&at| &self.cases[at]).collect();
                positions.iter().for_each(|&at| is_taken[at] = true);
                if cases.is_empty() {
                    open.extend(jobs);
                } else if way != Way::Group && !are_one_test(&cases) {
                    unclear.extend(jobs);
                } else if let Some(seconds) = seconds(way, &cases) {
                    let is_mean = cases.iter().any(|case| case.writer == Writer::CtestMean);
                    let (mixed, sound): (Vec<_>, Vec<_>) = jobs.into_iter().partition(|&job| is_mean && has_cost(job));
                    has_means |= is_mean && !sound.is_empty();
                    sound.into_iter().for_each(|job| found[job] = Some(seconds));
                    with_cost.extend(mixed);
                }
            }
        }
        let jobs = |mut jobs: Vec<usize>| {
            jobs.sort_unstable();
            let names = some_of(jobs.iter().map(|&job| quote(&names[job])));
            (!jobs.is_empty()).then(|| format!("{} ({names})", count(jobs.len(), "job")))
        };
        let scripts =
            self.cases.iter().zip(is_taken).filter(|(case, is_taken)| case.role == CaseRole::SetUp && !is_taken);
        let notes = [
            jobs(unclear).map(|jobs| format!("several tests fit the name of {jobs}. Add the class or the file.")),
            jobs(with_cost).map(|jobs| format!("ignored the mean of {jobs}, since ctest mixes a test's COST into it.")),
            has_means.then(|| ABOUT_CTEST_MEANS.to_owned()),
            listed(scripts.map(|entry| entry.0), "set-up script")
                .map(|scripts| format!("the plan leaves out {scripts}, which nextest runs before any test.")),
        ];
        (found, notes.into_iter().flatten().map(|note| format!("{}: {note}", self.origin)).collect())
    }

    /// Gives the position of each case with each name that it has in this `way`.
    fn for_each_name(&self, way: Way, mut visit: impl FnMut(usize, &str)) {
        let as_jobs = if way == Way::Job { self.names() } else { Vec::new() };
        for (at, case) in self.cases.iter().enumerate() {
            match way {
                Way::Group if case.is_job() || case.name.is_empty() => {
                    let file = case.name.split_once("::").map_or(&*case.file, |parts| parts.0);
                    // Catch2 2 lists only the sections of a test that asserts nothing outside them.
                    let test = case.name.split_once('/').filter(|_| case.writer == Writer::Catch2).map(|it| it.0);
                    let classes = std::iter::successors(Some(&*case.class), |class| enclosing(class));
                    let groups = classes.take(limits::NESTING).chain([&*case.suite, file]).chain(test);
                    groups.filter(|group| !group.is_empty()).for_each(|group| visit(at, group));
                }
                _ if case.name.is_empty() => {}
                Way::Group => {}
                Way::Job => visit(at, &as_jobs[at]),
                Way::Full => visit(at, &case.full_name()),
                Way::Short => {
                    let in_suite = [format!("{}.{}", case.suite, case.name), case.name_in_suite()];
                    [&case.name, &in_suite[0], &in_suite[1]].into_iter().for_each(|name| visit(at, name));
                }
            }
        }
    }
}

impl Spelling {
    /// A name as all writers agree on it: `tests/test_a.py::Case::test_b` is `tests.test_a.Case.test_b` in JUnit XML,
    /// Gradle writes `method()` for Surefire's `method`, and Node escapes quotes twice. Parameters stay as they are.
    fn of(self, name: &str) -> String {
        let name = match self {
            Self::Exact => return name.to_owned(),
            Self::Joined => name.replace("&quot;", "\""),
            Self::Typed => canonical(name).replace("&quot;", "\""),
        };
        let name = name.strip_suffix("()").or(name.strip_suffix(".py")).unwrap_or(&name).trim_start_matches("./");
        let (path, parameters) = name.split_at(name.find(['[', '(']).unwrap_or(name.len()));
        let path = path.replace(".py::", ".").replace("::", ".").replace(['/', '\\', '#'], ".");
        (if self == Self::Typed { path.replace(". ", ".") } else { path }) + parameters
    }
}

/// Two reports may spell one test in two ways, but one report does not.
fn are_one_test(cases: &[&Case]) -> bool {
    let first = cases[0];
    let joined = |case: &Case| Spelling::Joined.of(&case.full_name());
    cases.iter().all(|case| {
        (&case.class, &case.name) == (&first.class, &first.name)
            || (case.report != first.report && joined(case) == joined(first))
    })
}

fn seconds(way: Way, cases: &[&Case]) -> Option<f64> {
    // One test in several reports was run again, whatever its suite was called. In several browsers it runs in each.
    let mut sums = BTreeMap::new();
    for case in cases.iter().filter(|case| case.measure.seconds().is_some()) {
        let report = if way == Way::Group || case.writer == Writer::Playwright { 0 } else { case.report };
        *sums.entry(report).or_insert(0.0) += case.length() + if way == Way::Group { 0.0 } else { case.overhang };
    }
    (!sums.is_empty()).then(|| sums.values().sum::<f64>() / sums.len() as f64)
}

/// The module, package or outer class of a class, as in `tests.test_a.TestB` and `p.Outer$Inner`.
fn enclosing(class: &str) -> Option<&str> {
    class.rsplit_once(['.', '$']).filter(|parts| parts.1.starts_with(char::is_uppercase)).map(|parts| parts.0)
}
