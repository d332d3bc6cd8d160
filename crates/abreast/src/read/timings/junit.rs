//! JUnit XML as data. What its entries mean depends on who wrote them, which is for `writers` to tell.

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use super::parser::Parser;
use crate::text::quote;
use crate::{Error, limits};

#[derive(Default)]
pub(super) struct Report {
    /// The first stands for the file, and has the name of its `<testsuites>` if that has no `id`.
    pub suites: Vec<JunitSuite>,
    pub entries: Vec<JunitCase>,
}

#[derive(Default)]
pub(super) struct JunitSuite {
    pub name: String,
    pub hostname: String,
    pub time: String,
    /// The suite around it, or 0.
    pub parent: usize,
    pub has_go_version: bool,
    /// The entries that stand directly in it.
    pub entries: Vec<usize>,
}

/// A `<testcase>`.
pub(super) struct JunitCase {
    pub line: usize,
    pub suite: usize,
    pub name: String,
    pub class: String,
    pub time: String,
    pub status: String,
    pub file: String,
    pub is_skipped: bool,
}

pub(super) fn is_report(text: &str) -> bool {
    let mut reader = quick_xml::Reader::from_str(text);
    loop {
        match reader.read_event() {
            Ok(Event::Start(root) | Event::Empty(root)) => return root.local_name().as_ref().starts_with("testsuite"),
            Ok(Event::Eof) | Err(_) => return false,
            Ok(_) => {}
        }
    }
}

/// An element that is still open: the suite that it is or lies in, and the entry that it is.
#[derive(Clone, Copy, Default)]
struct Open {
    suite: usize,
    entry: Option<usize>,
}

pub(super) fn read(parser: &mut Parser<'_>, text: &str) -> Result<Report, Error> {
    let mut reader = quick_xml::Reader::from_str(text);
    let mut report = Report { suites: vec![JunitSuite::default()], entries: Vec::new() };
    let (mut open, mut has_suite) = (Vec::new(), false);
    let problem = loop {
        let (element, opens) = match reader.read_event() {
            Ok(Event::Start(element)) => (element, true),
            Ok(Event::Empty(element)) => (element, false),
            Ok(Event::End(_)) => {
                open.pop();
                continue;
            }
            Ok(Event::Eof) if !open.is_empty() => break "the file ends before its last element does".to_owned(),
            Ok(Event::Eof) if !has_suite => break "there is no <testsuite>".to_owned(),
            Ok(Event::Eof) => return Ok(report),
            Ok(_) => continue,
            Err(cause) => break quote(&cause.to_string()),
        };
        has_suite |= element.local_name().as_ref().starts_with("testsuite");
        let line = parser.lines.line_at(reader.buffer_position() as usize);
        match report.enter(&element, line, open.last().copied().unwrap_or_default()) {
            Ok(entered) => open.extend(opens.then_some(entered)),
            Err(cause) => break quote(&cause.to_string()),
        }
        if open.len() > limits::NESTING {
            break format!("it is nested deeper than the limit of {} levels", limits::NESTING);
        }
    };
    let place = parser.whole.at(parser.lines.line_at(reader.buffer_position() as usize));
    Err(parser.findings.fatal(place, format!("cannot read this as JUnit XML: {problem}.")))
}

impl Report {
    fn enter(&mut self, element: &BytesStart<'_>, line: usize, around: Open) -> quick_xml::Result<Open> {
        let mut open = Open { entry: None, ..around };
        match (element.local_name().as_ref(), around.entry) {
            ("testsuites", _) if element.try_get_attribute("id")?.is_none() => {
                [self.suites[0].name] = attributes(element, ["name"])?;
            }
            ("testsuite", _) => {
                let [name, hostname, time] = attributes(element, ["name", "hostname", "time"])?;
                let name = name.trim().to_owned();
                open.suite = self.suites.len();
                self.suites.push(JunitSuite { name, hostname, time, parent: around.suite, ..JunitSuite::default() });
            }
            ("property", _) => {
                self.suites[open.suite].has_go_version |= attributes(element, ["name"])? == ["go.version"]
            }
            ("testcase", _) => {
                let [name, class, time, status, file] =
                    attributes(element, ["name", "classname", "time", "status", "file"])?;
                open.entry = Some(self.entries.len());
                self.suites[open.suite].entries.extend(open.entry);
                self.entries.push(JunitCase {
                    line,
                    suite: open.suite,
                    name,
                    class,
                    time,
                    status,
                    file,
                    is_skipped: false,
                });
            }
            ("skipped", Some(at)) => {
                // The expected failures of pytest and Catch2, and Node's unfinished tests, are so marked but did run.
                let [kind, message] = attributes(element, ["type", "message"])?;
                self.entries[at].is_skipped |=
                    !matches!(&*kind, "pytest.xfail" | "todo") && message != "TEST_CASE tagged with !mayfail";
            }
            _ => {}
        }
        Ok(open)
    }
}

/// The values of `keys`, with "" for those that are absent.
fn attributes<const N: usize>(element: &BytesStart<'_>, keys: [&str; N]) -> quick_xml::Result<[String; N]> {
    let mut values = [const { String::new() }; N];
    for attribute in element.attributes().with_checks(false) {
        let attribute = attribute?;
        if let Some(at) = keys.iter().position(|&key| key == attribute.key.as_ref()) {
            values[at] = attribute.normalized_value(XmlVersion::Implicit1_0)?.into_owned();
        }
    }
    Ok(values)
}
