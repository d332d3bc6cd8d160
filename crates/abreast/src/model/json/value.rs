//! JSON objects whose values are kept as text, so that numbers stay exact and every mistake has a line.

use std::borrow::Cow;
use std::fmt;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use crate::limits;
use crate::text::{did_you_mean, quote};

/// Any JSON value, as a slice of the file.
pub(crate) type Value<'a> = &'a RawValue;

/// Declares the keys of an object once, for both its reader and its JSON Schema.
macro_rules! object {
    ($(#[$about:meta])* $name:ident, schema $schema:ident { $($(#[$doc:meta])* $key:ident: $shape:ty,)* }) => {
        #[derive(Default)]
        struct $name<'a> {
            $($key: Option<$crate::model::json::value::Value<'a>>,)*
        }

        impl<'a> $crate::model::json::value::Object<'a> for $name<'a> {
            const KEYS: &'static [&'static str] = &[$(stringify!($key)),*];

            fn slot(&mut self, key: &str) -> Option<&mut Option<$crate::model::json::value::Value<'a>>> {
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
        pub(crate) struct $schema {
            $($(#[$doc])* $key: $shape,)*
        }
    };
}
pub(crate) use object;

pub(crate) trait Object<'a>: Default {
    const KEYS: &'static [&'static str];

    fn slot(&mut self, key: &str) -> Option<&mut Option<Value<'a>>>;
}

#[derive(Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

/// The keys and values of an object, in order and with repeats.
pub(crate) struct Entries<'a>(pub Vec<(Cow<'a, str>, Value<'a>)>);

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
    pub(crate) fn of(value: Value<'a>) -> Option<Self> {
        serde_json::from_str(value.get()).ok()
    }

    pub(crate) fn get(&self, key: &str) -> Option<Value<'a>> {
        self.0.iter().find(|entry| entry.0 == key).map(|entry| entry.1)
    }

    /// Sorts the entries into `T`. A `null` is as good as absent. `complain` hears of repeated keys and, if `strict`,
    /// of unknown ones.
    pub(crate) fn sort_into<T: Object<'a>>(self, strict: bool, mut complain: impl FnMut(Value<'a>, String)) -> T {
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

/// The content of a string, or the digits of a number.
pub(crate) fn scalar(value: Value<'_>) -> Option<Cow<'_, str>> {
    let text = value.get();
    match text.as_bytes().first()? {
        b'"' if !text.contains('\\') => Some(Cow::Borrowed(&text[1..text.len() - 1])),
        b'"' => serde_json::from_str(text).ok().map(|Text(text)| text),
        b'0'..=b'9' | b'-' => Some(Cow::Borrowed(text)),
        _ => None,
    }
}

/// The same as [`scalar`], or else the value's own text, for a parser to refuse.
pub(crate) fn text_of(value: Value<'_>) -> Cow<'_, str> {
    scalar(value).unwrap_or(Cow::Borrowed(value.get()))
}

pub(crate) fn array(value: Value<'_>) -> Option<Vec<Value<'_>>> {
    serde_json::from_str(value.get()).ok()
}

/// The items of a list of names or numbers. A single one counts as a list.
pub(crate) fn scalars(value: Value<'_>) -> Option<Vec<Cow<'_, str>>> {
    scalar(value).map(|single| vec![single]).or_else(|| array(value)?.into_iter().map(scalar).collect())
}
