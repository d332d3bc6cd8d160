//! A whole file of JSON: its syntax, its depth and its version.

use super::findings::{Findings, Place};
use super::source::LineCounter;
use crate::model::json::value::{Entries, Value, text_of};
use crate::text::{printable, quote};
use crate::{Error, limits};

impl<'a> Entries<'a> {
    /// Parses a whole file.
    pub(super) fn parse(text: &'a str, findings: &mut Findings, whole: Place) -> Result<Self, Error> {
        if let Some(offset) = too_deep(text) {
            let message = format!("the JSON is nested deeper than the limit of {} levels.", limits::NESTING);
            return Err(findings.fatal(whole.at(LineCounter::new(text).line_at(offset)), message));
        }
        serde_json::from_str(text).map_err(|cause| findings.fatal(whole.at(cause.line()), syntax_message(&cause)))
    }
}

pub(super) fn syntax_message(cause: &serde_json::Error) -> String {
    let text = cause.to_string();
    let reason: String = text.rsplit_once(" at line ").map_or(&*text, |parts| parts.0).chars().take(200).collect();
    let hint =
        if cause.is_syntax() { " JSON needs double quotes, and has no comments or trailing commas." } else { "" };
    format!("cannot read the JSON at column {}: {}.{hint}", cause.column(), printable(&reason))
}

/// The offset at which the nesting passes its limit.
fn too_deep(text: &str) -> Option<usize> {
    let (mut depth, mut in_string, mut escaped) = (0usize, false, false);
    text.bytes().position(|byte| {
        match byte {
            _ if escaped => escaped = false,
            b'"' => in_string = !in_string,
            b'\\' => escaped = in_string,
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > limits::NESTING
    })
}

/// Refuses a file from a later release, which this one could misread.
pub(super) fn require_version_1(
    version: Option<Value<'_>>,
    findings: &mut Findings,
    whole: Place,
) -> Result<(), Error> {
    match version.map(text_of) {
        Some(version) if !matches!(&*version, "1" | "1.0") => {
            let message =
                format!("the file has version {}, and this release reads version 1. Upgrade Abreast.", quote(&version));
            Err(findings.fatal(whole, message))
        }
        _ => Ok(()),
    }
}
