//! Names and seconds in JSON, as pytest-split and Knapsack write them, and the history of `abreast ctest`.

use serde::de::DeserializeOwned;

use super::case::Case;
use super::parser::Parser;
use crate::Error;
use crate::model::json::value::{Entries, Value, scalar, text_of};
use crate::read::document::{require_version_1, syntax_message};

const HISTORY: &str = "abreastTimings";

/// Whether JSON begins as no instance does: with a pytest node id or a path, a name and a number in a list, or a history's keys.
pub(super) fn begins_as_timings(head: &str) -> bool {
    if let Some(list) = head.strip_prefix('[') {
        return first_value::<(String, f64)>(list).is_some();
    }
    let mut rest = &head[1..];
    loop {
        let Some((key, after)) = first_value::<String>(rest) else { return false };
        let Some(value) = after.trim_start().strip_prefix(':') else { return false };
        match &*key {
            "kind" => return first_value::<String>(value).is_some_and(|kind| kind.0 == HISTORY),
            "seconds" => return value.trim_start().starts_with('{'),
            "version" => rest = value.split_once(',').map_or("", |parts| parts.1),
            _ => return key.contains("::") || (key.contains('/') && first_value::<f64>(value).is_some()),
        }
    }
}

/// Whether JSON is an object of nothing but numbers, and so no instance, unless one that lacks its jobs.
pub(super) fn is_names_and_numbers(text: &str) -> bool {
    let mut rest = text.trim_start().strip_prefix('{');
    while let Some((key, after)) = rest.and_then(first_value::<String>) {
        let value = after.trim_start().strip_prefix(':').and_then(first_value::<Option<f64>>);
        let is_setting = matches!(&*key, "version" | "machines" | "machine_count" | "jobs");
        let Some((_, after)) = value.filter(|_| !is_setting) else { return false };
        if after.trim_start().starts_with('}') {
            return true;
        }
        rest = after.trim_start().strip_prefix(',');
    }
    false
}

/// The value at the start of `text`, and what follows it.
fn first_value<T: DeserializeOwned>(text: &str) -> Option<(T, &str)> {
    let mut values = serde_json::Deserializer::from_str(text).into_iter();
    Some((values.next()?.ok()?, &text[values.byte_offset()..]))
}

pub(super) fn read(parser: &mut Parser<'_>, text: &str) -> Result<(), Error> {
    let (findings, whole) = (&mut parser.findings, parser.whole);
    let pairs: Vec<(String, Value<'_>)> = if text.trim_start().starts_with('[') {
        serde_json::from_str(text).map_err(|cause| {
            let message = format!("{} A list of timings is [[NAME, SECONDS], ...].", syntax_message(&cause));
            findings.fatal(whole.at(cause.line()), message)
        })?
    } else {
        let mut entries = Entries::parse(text, findings, whole)?;
        if entries.get("kind").and_then(scalar).is_some_and(|kind| kind == HISTORY) {
            require_version_1(entries.get("version"), findings, whole)?;
            let seconds = entries.get("seconds").and_then(Entries::of);
            entries = seconds.ok_or_else(|| findings.fatal(whole, "the object \"seconds\" is missing."))?;
        }
        entries.0.into_iter().map(|(name, value)| (name.into_owned(), value)).collect()
    };
    for (name, value) in pairs {
        let line = parser.lines.line_of(value.get());
        parser.add(line, Case::new(name), text_of(value));
    }
    Ok(())
}
