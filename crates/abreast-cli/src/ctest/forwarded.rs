//! What the user's arguments for ctest mean for planning. ctest itself always gets them exactly as they came.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::console::Exit;

/// Flags with which ctest prints something and runs no test. So do all that begin with `--help`.
const PRINTING: &[&str] = &[
    "-N",
    "--show-only",
    "--print-labels",
    "--list-presets",
    "-h",
    "-H",
    "-help",
    "-usage",
    "/?",
    "--version",
    "-version",
    "/V",
];

/// Flags with which the tests that run, or the way in which they do, cannot be known beforehand.
const OPAQUE: &[&str] = &[
    "--preset",
    "-S",
    "--script",
    "-SP",
    "--script-new-process",
    "--build-and-test",
    "--collect-instrumentation",
    "-F",
];
const DASHBOARD: &[&str] = &["-T", "--test-action", "-D", "--dashboard"];

/// Flags with which the order decides which tests run, is ctest's to choose, or cannot be simulated.
const OWN_ORDER: &[&str] =
    &["--stop-on-failure", "--stop-time", "--schedule-random", "--schedule-random-seed", "--test-load"];

/// Flags that would spoil the listing, or make it write files.
const NOT_FOR_LISTING: &[&str] = &[
    "-V",
    "-VV",
    "--verbose",
    "--extra-verbose",
    "--debug",
    "-Q",
    "--quiet",
    "--output-junit",
    "-O",
    "--output-log",
    "-M",
    "--test-model",
];

/// The flags that take the next word, of those above and those whose value might look like a flag.
const WITH_VALUE: &[&str] = &[
    "--preset",
    "-S",
    "--script",
    "-SP",
    "--script-new-process",
    "-T",
    "--test-action",
    "-D",
    "--dashboard",
    "-M",
    "--test-model",
    "--output-junit",
    "-O",
    "--output-log",
    "--overwrite",
    "-R",
    "--tests-regex",
    "-E",
    "--exclude-regex",
    "-L",
    "--label-regex",
    "-LE",
    "--label-exclude",
    "-FA",
    "--fixture-exclude-any",
    "-FS",
    "--fixture-exclude-setup",
    "-FC",
    "--fixture-exclude-cleanup",
];

#[derive(Debug, Default)]
pub(super) struct Forwarded {
    pub for_listing: Vec<OsString>,
    pub only_prints: bool,
    pub is_quiet: bool,
    /// Why the tests cannot even be listed beforehand.
    pub opaque: Option<String>,
    /// Why ctest must keep its own order.
    pub own_order: Option<String>,
    /// A `-j` of the user's, which comes after ours and so wins.
    pub workers: Option<usize>,
    /// The report that the user has asked for, from the build folder.
    pub junit: Option<PathBuf>,
}

impl Forwarded {
    pub(super) fn new(given: &[OsString]) -> Result<Self, Exit> {
        let mut found = Self::default();
        // What follows a further `--` is for the tests.
        let mut given = given.iter().take_while(|&argument| argument != "--").peekable();
        while let Some(argument) = given.next() {
            let text = argument.to_string_lossy();
            let (flag, attached) = split(&text);
            let is_parallel = matches!(flag, "-j" | "--parallel");
            let next = given.next_if(|next| {
                let is_flag = next.as_encoded_bytes().starts_with(b"-");
                attached.is_none() && (WITH_VALUE.contains(&flag) || (is_parallel && !is_flag))
            });
            let value = next.cloned().or(attached.map(OsString::from)).unwrap_or_default();
            let shown = value.to_string_lossy();
            let only_tests = matches!(flag, "-T" | "--test-action") && shown.eq_ignore_ascii_case("test");
            match flag {
                "--test-dir" | "--build-dir" => {
                    return Err(Exit::input(format!(
                        "{flag} is not for ctest here. Give the build folder before the --."
                    )));
                }
                "-Q" | "--quiet" => found.is_quiet = true,
                "--output-junit" => found.junit = Some(value.clone().into()),
                "--overwrite" if shown.starts_with("CostDataFile") => {
                    found.own_order = Some("of --overwrite".to_owned())
                }
                _ if is_parallel => match shown.parse() {
                    Ok(workers @ 1..) => found.workers = Some(workers),
                    _ => found.opaque = Some(format!("{flag} has no count")),
                },
                _ if PRINTING.contains(&flag) || flag.starts_with("--help") => found.only_prints = true,
                _ if OWN_ORDER.contains(&flag) => found.own_order = Some(format!("of {flag}")),
                _ if OPAQUE.contains(&flag) || (DASHBOARD.contains(&flag) && !only_tests) => {
                    found.opaque = Some(format!("of {flag}"));
                }
                _ => {}
            }
            if !NOT_FOR_LISTING.contains(&flag) && !only_tests {
                found.for_listing.extend([Some(argument), next].into_iter().flatten().cloned());
            }
        }
        Ok(found)
    }
}

/// A flag, and the value that is attached to it, as in `--parallel=4` and `-j4`.
fn split(text: &str) -> (&str, Option<&str>) {
    let (flag, value) = text.split_once('=').map_or((text, None), |(flag, value)| (flag, Some(value)));
    let is_known = WITH_VALUE.contains(&flag) || flag == "-j";
    match ["-j", "-T", "-D", "-M", "-O", "-S"].into_iter().find(|short| text.starts_with(short) && !is_known) {
        Some(short) => (short, Some(&text[short.len()..])),
        None => (flag, value),
    }
}
