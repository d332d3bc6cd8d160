//! pytest-split's JSON in both its forms, and the history of `abreast ctest`.

use super::Case;
use super::parser::Parser;
use crate::Error;
use crate::read::document::{Entries, Value, require_version_1, scalar, syntax_message, text_of};

/// Whether a JSON object is a history, or has only pytest node ids as keys, and so cannot be meant as an instance.
pub(in crate::read) fn are_timings(entries: &Entries<'_>) -> bool {
    is_history(entries) || (!entries.0.is_empty() && entries.0.iter().all(|(key, _)| key.contains("::")))
}

fn is_history(entries: &Entries<'_>) -> bool {
    entries.get("kind").and_then(scalar).is_some_and(|kind| kind == "abreastTimings")
}

/// Whether the text begins as `[["name", 1.5]` does.
pub(super) fn is_list_of_pairs(text: &str) -> bool {
    let first = text.trim_start().strip_prefix('[').map(serde_json::Deserializer::from_str);
    first.is_some_and(|first| matches!(first.into_iter::<(String, f64)>().next(), Some(Ok(_))))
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
        if is_history(&entries) {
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
