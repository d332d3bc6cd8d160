//! Each writer of JUnit XML has a dialect. A suite is read in one only if it shows that writer's marks.

use std::collections::{HashMap, HashSet};

use super::case::{Case, CaseRole, Measurement, Writer};
use super::go;
use super::junit::{JunitCase, JunitSuite, Report};
use super::parser::{self, Parser};

/// The class that Node's test runner gives every case.
const NODE_CLASS: &str = "test";

/// How the suite of one of nextest's set-up scripts begins.
const SET_UP: &str = "@setup-script:";

const SCRIPT_EXTENSIONS: [&str; 8] = ["js", "jsx", "mjs", "cjs", "ts", "tsx", "mts", "cts"];

/// What holds for all the entries of one suite.
struct Dialect {
    writer: Writer,
    /// The names of the suites down to this one.
    path: String,
    /// nextest's iteration of a stress test, from 0.
    iteration: usize,
}

pub(super) fn add_cases(parser: &mut Parser<'_>, report: Report) {
    let dialects = dialects(&report);
    for entry in report.entries {
        let case = case(&entry, &report.suites, &dialects[entry.suite]);
        parser.add(entry.line, case, entry.time);
    }
    parser.suites.extend(report.suites.into_iter().map(|it| parser::SuiteTime { time: it.time, cases: it.entries }));
    // Within a class, one name is one method, run again or with other data. Without a class it is a title.
    parser.number_repeats(|case| case.is_job() && matches!(&*case.class, "" | NODE_CLASS));
}

fn dialects(report: &Report) -> Vec<Dialect> {
    let mut hosts: HashMap<&str, HashSet<&str>> = HashMap::new();
    report.suites.iter().for_each(|suite| _ = hosts.entry(&suite.name).or_default().insert(&suite.hostname));
    let has_scripts = report.suites.iter().any(|suite| suite.name.starts_with(SET_UP));
    let mut dialects = vec![Dialect { writer: Writer::Other, path: String::new(), iteration: 0 }];
    for suite in &report.suites[1..] {
        let entries = || suite.entries.iter().map(|&at| &report.entries[at]);
        let is_script = suite.name.rsplit_once('.').is_some_and(|parts| SCRIPT_EXTENSIONS.contains(&parts.1));
        // Vitest also names suites and classes after the file, but its hostname is the computer's, and its run has a name.
        let is_project = !suite.hostname.is_empty()
            && entries().all(|entry| entry.class == suite.name)
            && (hosts[&*suite.name].len() > 1 || (is_script && report.suites[0].name.is_empty()));
        let writer = match () {
            () if has_scripts => Writer::NextestWithScripts,
            () if suite.has_go_version || (!is_script && entries().all(|entry| is_by_go(entry, suite))) => Writer::Go,
            () if suite.hostname == "tbd" || entries().all(|entry| is_by_catch2(entry, suite)) => Writer::Catch2,
            () if is_project => Writer::Playwright,
            () => Writer::Other,
        };
        let (name, iteration) = without_iteration(&suite.name);
        let name = if writer == Writer::Playwright { &suite.hostname } else { name };
        let outer = &dialects[suite.parent].path;
        let path =
            if outer.is_empty() || name.is_empty() { format!("{outer}{name}") } else { format!("{outer}.{name}") };
        dialects.push(Dialect { writer, path, iteration });
    }
    dialects
}

/// The class is the package, in full or in part. A package that fails as a whole gets an entry of its own.
fn is_by_go(entry: &JunitCase, suite: &JunitSuite) -> bool {
    let is_failure = entry.name == "Failure" || (entry.name.starts_with('[') && entry.name.ends_with(" failed]"));
    let is_package =
        !entry.class.is_empty() && (suite.name.ends_with(&entry.class) || entry.class.ends_with(&suite.name));
    is_failure || (is_package && entry.status.is_empty() && go::is_test_name(&entry.name))
}

/// The suite is the program, and the class is that and `global` or a fixture.
fn is_by_catch2(entry: &JunitCase, suite: &JunitSuite) -> bool {
    let is_in_program = entry.class.strip_prefix(&suite.name).is_some_and(|rest| rest.starts_with('.'));
    entry.status == "run" && (is_in_program || entry.class.rsplit('.').next() == Some("global"))
}

/// nextest writes each iteration of a stress test as a suite of its own, `NAME@stress-0` and so on.
fn without_iteration(name: &str) -> (&str, usize) {
    let parts = name.rsplit_once("@stress-").and_then(|(name, number)| Some((name, number.parse::<u32>().ok()?)));
    parts.map_or((name, 0), |(name, number)| (name, number as usize))
}

fn case(entry: &JunitCase, suites: &[JunitSuite], dialect: &Dialect) -> Case {
    let JunitCase { name, class, status, .. } = entry;
    let is_left_out = matches!(&**status, "notrun" | "disabled");
    let is_skipped = is_left_out || entry.is_skipped || status == "skipped";
    let measure = if is_skipped { Measurement::Skipped } else { Measurement::Missing };
    // ctest's one suite is named after the host. A disabled test is no job in its listing.
    if class == name && matches!(&**status, "run" | "fail" | "notrun" | "disabled") && !name.is_empty() {
        let (suite, role) = if status == "disabled" { ("disabled", CaseRole::LeftOut) } else { ("", CaseRole::Test) };
        return Case { suite: suite.to_owned(), measure, role, ..Case::new(name) };
    }
    let (class, file) = (without_iteration(class.trim()).0, entry.file.trim());
    let outwards = std::iter::successors(Some(entry.suite), |&at| Some(suites[at].parent)).take_while(|&at| at > 0);
    let outwards = outwards.map(|at| &*suites[at].name);
    let (class, name) = match name.trim() {
        // A suite that fails to load is reported as a case with no name.
        "" => {
            let mut stand_ins = [class].into_iter().chain(outwards.clone()).chain([file]);
            ("", stand_ins.find(|name| !name.is_empty()).unwrap_or("unnamed"))
        }
        // Jest writes the title as both, after a space if it is in no group.
        title if title == class => ("", title),
        _ => (class, &**name),
    };
    let needs_file = matches!(class, "" | NODE_CLASS) && !file.is_empty() && outwards.clone().all(|name| name != file);
    let suite = match &*dialect.path {
        path if !needs_file => path.to_owned(),
        "" => file.to_owned(),
        path => format!("{file}.{path}"),
    };
    let role = match () {
        () if is_left_out => CaseRole::LeftOut,
        () if suites[entry.suite].name.starts_with(SET_UP) => CaseRole::SetUp,
        () => CaseRole::Test,
    };
    let (report, writer, class, file) = (dialect.iteration, dialect.writer, class.to_owned(), file.to_owned());
    Case { report, suite, class, file, measure, role, writer, ..Case::new(name) }
}
