//! JUnit XML, of which every writer has a dialect.

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use super::parser::{Parser, Suite};
use super::{Case, Measure};
use crate::text::quote;
use crate::{Error, limits};

/// The class that Node's test runner gives every case.
const NODE_CLASS: &str = "test";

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

/// An element that is still open.
enum Open {
    Suite(String, Suite),
    /// The position among the parser's cases.
    Case(usize),
    Other,
}

pub(super) fn read(parser: &mut Parser<'_>, text: &str) -> Result<(), Error> {
    let mut reader = quick_xml::Reader::from_str(text);
    let (mut open, mut has_suite) = (Vec::new(), false);
    let problem = loop {
        let (element, opens) = match reader.read_event() {
            Ok(Event::Start(element)) => (element, true),
            Ok(Event::Empty(element)) => (element, false),
            Ok(Event::End(_)) => {
                if let Some(Open::Suite(_, suite)) = open.pop() {
                    parser.suites.push(suite);
                }
                continue;
            }
            Ok(Event::Eof) if !open.is_empty() => break "the file ends before its last element does".to_owned(),
            Ok(Event::Eof) if !has_suite => break "there is no <testsuite>".to_owned(),
            Ok(Event::Eof) => {
                // Within a class, one name is one method, run again or with other data. Without a class it is a title.
                parser.number_repeats(|case| !case.is_part && matches!(&*case.class, "" | NODE_CLASS));
                return Ok(());
            }
            Ok(_) => continue,
            Err(cause) => break quote(&cause.to_string()),
        };
        has_suite |= element.local_name().as_ref().starts_with("testsuite");
        let line = parser.lines.line_at(reader.buffer_position() as usize);
        match enter(parser, &element, line, &mut open) {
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

fn enter(parser: &mut Parser<'_>, element: &BytesStart<'_>, line: usize, open: &mut [Open]) -> quick_xml::Result<Open> {
    Ok(match (element.local_name().as_ref(), open.last()) {
        ("testsuite", _) => {
            let [name, time] = attributes(element, ["name", "time"])?;
            Open::Suite(name.trim().to_owned(), Suite { time, cases: Vec::new() })
        }
        ("testcase", _) => {
            let (case, time) = case(element, open)?;
            if let Some(Open::Suite(_, suite)) = open.last_mut() {
                suite.cases.push(parser.cases.len());
            }
            parser.add(line, case, time);
            Open::Case(parser.cases.len() - 1)
        }
        ("skipped", Some(&Open::Case(at))) => {
            // pytest's expected failures and Node's unfinished tests are marked as skipped, but they did run.
            if !matches!(&*attributes(element, ["type"])?.concat(), "pytest.xfail" | "todo") {
                parser.cases[at].measure = Measure::Skipped;
            }
            Open::Other
        }
        _ => Open::Other,
    })
}

fn case(element: &BytesStart<'_>, open: &[Open]) -> quick_xml::Result<(Case, String)> {
    let [name, class, time, status, file] = attributes(element, ["name", "classname", "time", "status", "file"])?;
    let is_left_out = matches!(&*status, "notrun" | "disabled");
    let measure = if is_left_out || status == "skipped" { Measure::Skipped } else { Measure::Missing };
    // ctest's names are exact, and its one suite is named after the host. A disabled test is no job in its listing.
    if class == name && matches!(&*status, "run" | "fail" | "notrun" | "disabled") && !name.is_empty() {
        let suite = if status == "disabled" { status.clone() } else { String::new() };
        return Ok((Case { suite, measure, is_part: status == "disabled", ..Case::new(name) }, time));
    }
    let suites = open.iter().filter_map(|open| if let Open::Suite(name, _) = open { Some(&**name) } else { None });
    let mut path: Vec<&str> = suites.filter(|name| !name.is_empty()).collect();
    let (name, class) = (name.trim(), class.trim());
    let class = if class == name { "" } else { class };
    // A suite that fails to load is reported as a case with no name.
    let stand_ins = [class, path.last().copied().unwrap_or(""), file.trim()];
    let (class, name) = match name {
        "" => ("", stand_ins.into_iter().find(|name| !name.is_empty()).unwrap_or("unnamed")),
        _ => (class, name),
    };
    if matches!(class, "" | NODE_CLASS) && !file.is_empty() && !path.contains(&&*file) {
        path.insert(0, &file);
    }
    let (suite, class, file) = (path.join("."), class.to_owned(), file.trim().to_owned());
    Ok((Case { suite, class, file, measure, is_part: is_left_out, ..Case::new(name) }, time))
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
