//! JSON objects whose values are kept as text, so that numbers stay exact and every mistake has a line.

use std::borrow::Cow;
use std::fmt;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::findings::{Findings, Place};
use super::source::LineCounter;
use crate::text::{did_you_mean, printable, quote};
use crate::{Error, limits};

/// Any JSON value, as a slice of the file.
pub(super) type Value<'a> = &'a RawValue;

/// Declares the keys of an object once, for both its reader and its JSON Schema.
macro_rules! object {
    ($(#[$about:meta])* $name:ident, schema $schema:ident { $($(#[$doc:meta])* $key:ident: $shape:ty,)* }) => {
        #[derive(Default)]
        struct $name<'a> {
            $($key: Option<$crate::read::document::Value<'a>>,)*
        }

        impl<'a> $crate::read::document::Object<'a> for $name<'a> {
            const KEYS: &'static [&'static str] = &[$(stringify!($key)),*];

            fn slot(&mut self, key: &str) -> Option<&mut Option<$crate::read::document::Value<'a>>> {
                match key {
                    $(stringify!($key) => Some(&mut self.$key),)*
                    _ => None,
                }
            }
        }

        #[cfg(test)]
        #[derive(schemars::JsonSchema)]
        $(#[$about])*
        #[expect(dead_code, reason = "only its schema is used")]
        pub(super) struct $schema {
            $($(#[$doc])* $key: $shape,)*
        }
    };
}
pub(super) use object;

pub(super) trait Object<'a>: Default {
    const KEYS: &'static [&'static str];

    fn slot(&mut self, key: &str) -> Option<&mut Option<Value<'a>>>;
}

#[derive(Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

/// The keys and values of an object, in order and with repeats.
pub(super) struct Entries<'a>(pub Vec<(Cow<'a, str>, Value<'a>)>);

impl<'de> Deserialize<'de> for Entries<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Collect;
        impl<'de> Visitor<'de> for Collect {
            type Value = Entries<'de>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object in { }")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
                let mut entries = Vec::new();
                while let Some((Text(key), value)) = map.next_entry()? {
                    entries.push((key, value));
                }
                Ok(Entries(entries))
            }
        }
        deserializer.deserialize_map(Collect)
    }
}

impl<'a> Entries<'a> {
    /// Parses a whole file.
    pub(super) fn parse(text: &'a str, findings: &mut Findings, whole: Place) -> Result<Self, Error> {
        if let Some(offset) = too_deep(text) {
            let message = format!("the JSON is nested deeper than the limit of {} levels.", limits::NESTING);
            return Err(findings.fatal(whole.at(LineCounter::new(text).line_at(offset)), message));
        }
        serde_json::from_str(text).map_err(|cause| findings.fatal(whole.at(cause.line()), syntax_message(&cause)))
    }

    pub(super) fn of(value: Value<'a>) -> Option<Self> {
        serde_json::from_str(value.get()).ok()
    }

    pub(super) fn get(&self, key: &str) -> Option<Value<'a>> {
        self.0.iter().find(|entry| entry.0 == key).map(|entry| entry.1)
    }

    /// Sorts the entries into `T`. A `null` is as good as absent. `complain` hears of repeated keys and, if `strict`,
    /// of unknown ones.
    pub(super) fn sort_into<T: Object<'a>>(self, strict: bool, mut complain: impl FnMut(Value<'a>, String)) -> T {
        let (mut object, mut complaints) = (T::default(), 0);
        for (key, value) in self.0 {
            let complaint = match object.slot(&key) {
                Some(Some(_)) => format!("the key {} appears twice.", quote(&key)),
                Some(slot) => {
                    *slot = Some(value).filter(|value| value.get() != "null");
                    continue;
                }
                None if !strict || key == "$schema" => continue,
                None => match did_you_mean(&key, T::KEYS.iter()) {
                    hint if hint.is_empty() => {
                        format!("unknown key {}. The keys are: {}.", quote(&key), T::KEYS.join(", "))
                    }
                    hint => format!("unknown key {}.{hint}", quote(&key)),
                },
            };
            complain(value, complaint);
            complaints += 1;
            if complaints > limits::MISTAKES {
                break;
            }
        }
        object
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

/// The content of a string, or the digits of a number.
pub(super) fn scalar(value: Value<'_>) -> Option<Cow<'_, str>> {
    let text = value.get();
    match text.as_bytes().first()? {
        b'"' if !text.contains('\\') => Some(Cow::Borrowed(&text[1..text.len() - 1])),
        b'"' => serde_json::from_str(text).ok().map(|Text(text)| text),
        b'0'..=b'9' | b'-' => Some(Cow::Borrowed(text)),
        _ => None,
    }
}

/// The same as [`scalar`], or else the value's own text, for a parser to refuse.
pub(super) fn text_of(value: Value<'_>) -> Cow<'_, str> {
    scalar(value).unwrap_or(Cow::Borrowed(value.get()))
}

pub(super) fn array(value: Value<'_>) -> Option<Vec<Value<'_>>> {
    serde_json::from_str(value.get()).ok()
}

/// The items of a list of names or numbers. A single one counts as a list.
pub(super) fn scalars(value: Value<'_>) -> Option<Vec<Cow<'_, str>>> {
    scalar(value).map(|single| vec![single]).or_else(|| array(value)?.into_iter().map(scalar).collect())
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
