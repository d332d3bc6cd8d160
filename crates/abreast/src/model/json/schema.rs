//! The shapes that the values of keys have in the published JSON Schemas.

#![expect(dead_code, reason = "only the schemas of these types are used")]

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde_json::{Value, json};

use crate::limits;
use crate::model::MAX_HORIZON;
use crate::model::duration::UNITS;

/// Declares types that stand for a schema, which is written out once under the name that is given.
macro_rules! shapes {
    ($($name:ident $title:literal $schema:tt)*) => {$(
        pub(crate) struct $name;

        impl JsonSchema for $name {
            fn schema_name() -> Cow<'static, str> {
                $title.into()
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!($schema)
            }
        }
    )*};
}

const DIGITS: &str = r"([0-9]+\.?[0-9]*|\.[0-9]+)";
const EXPONENT: &str = "([eE][+-]?[0-9]+)?";
const WHOLE: &str = r"\+?0*[1-9][0-9]*(\.0*)?([eE]\+?[0-9]+)?";
/// A plus, or a minus before a zero.
const NOT_NEGATIVE: &str = r"(\+|[-−](?![^eE]*[1-9]))?";
const ANY_SIGN: &str = "[-−+]?";

fn in_any_case(word: &str) -> String {
    word.chars().map(|c| format!("[{c}{}]", c.to_ascii_uppercase())).collect()
}

fn whole_text(pattern: &str) -> String {
    format!(r"^\s*({pattern})\s*$")
}

/// A number, a time with colons, or parts with ever smaller units.
fn time(sign: &str) -> String {
    let part = |unit: &(&[&str], _, _)| {
        let names: Vec<String> = unit.0.iter().map(|name| in_any_case(name)).collect();
        format!(r"({DIGITS}\s*({})(?![A-Za-z])\s*)?", names.join("|"))
    };
    let parts: String = UNITS.iter().rev().map(part).collect();
    let sixty = r"(0*[0-5]?[0-9](\.[0-9]*)?)";
    whole_text(&format!(r"{sign}({DIGITS}{EXPONENT}|{DIGITS}:{sixty}:{sixty}|(PT)?(?=\.?[0-9]){parts}\.?)"))
}

/// The marks of a date or a time of day. Whether it is on the calendar is for the reader to say.
fn date() -> String {
    let months = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
    let (month, half) = (months.map(in_any_case).join("|"), r"[aApP]\.?[mM]");
    format!(
        r"[0-9][-/.年][0-9]{{1,2}}[-/.月][0-9]|({month})\D*[0-9]{{2}}|({month})\D*[0-9]\D+[0-9]|^\s*([01]?[0-9]|2[0-4])(:[0-5][0-9]|\s*{half})"
    )
}

shapes! {
    Name "Name" {
        "description": "Text. A number stands for its digits.",
        "type": ["string", "number"], "minLength": 1, "maxLength": limits::NAME_BYTES,
    }
    Text "Text" { "type": ["string", "number"] }
    Remark "Remark" { "description": "The readers take any value here." }
    TimeValue "Time" {
        "description": "An exact decimal, or a time such as \"250ms\", \"1h 30m\" or \"01:30:00\".",
        "type": ["number", "string"], "minimum": 0, "maximum": MAX_HORIZON, "pattern": time(NOT_NEGATIVE),
    }
    SignedTime "SignedTime" {
        "description": "A time that may be negative.",
        "type": ["number", "string"], "minimum": -MAX_HORIZON, "maximum": MAX_HORIZON, "pattern": time(ANY_SIGN),
    }
    Date "Date" {
        "description": "A date, a time of day, or both, such as \"2026-03-09 14:00\".",
        "type": "string", "pattern": date(),
    }
    Quantity "Quantity" {
        "description": "An exact decimal.",
        "type": ["number", "string"], "minimum": 0, "maximum": MAX_HORIZON,
        "pattern": whole_text(&format!("{NOT_NEGATIVE}{DIGITS}{EXPONENT}")),
    }
    Whole "Whole" { "type": ["integer", "string"], "minimum": 0, "pattern": r"^\+?[0-9]+$" }
    MachineNumber "MachineNumber" {
        "type": ["integer", "string"], "minimum": 1, "maximum": limits::MACHINE_NUMBER, "pattern": whole_text(WHOLE),
    }
    MachineCount "MachineCount" {
        "description": "A whole number from 1, or \"unlimited\".",
        "type": ["integer", "string"], "minimum": 1, "maximum": u64::MAX,
        "pattern": whole_text(&format!("{WHOLE}|{}", in_any_case("unlimited"))),
    }
    Machine "Machine" { "description": "A machine's number, counted from 1, or its name.", "type": ["integer", "string"] }
    Version "Version" { "enum": [1, "1", "1.0"] }
    Status "Status" { "enum": ["optimal", "feasible"] }
    MomentName "Moment" { "enum": ["start", "end"] }
}

#[derive(JsonSchema)]
#[schemars(untagged, inline)]
pub(crate) enum Either<A, B> {
    First(A),
    Second(B),
}

pub(crate) type OneOrMany<T> = Either<Vec<T>, T>;

#[derive(JsonSchema)]
#[schemars(inline, extend("propertyNames" = {"minLength": 1}))]
pub(crate) struct Quantities(std::collections::BTreeMap<String, Quantity>);

/// What a job may say, which depends on the rest of its instance.
pub(crate) fn conditions() -> Value {
    let jobs_may_have = |keys: Value| json!({"properties": {"jobs": {"items": {"properties": keys}}}});
    let time = json!({"anyOf": [{"$ref": "#/$defs/Time"}, {"type": "null"}]});
    let number = json!({"$ref": "#/$defs/MachineNumber"});
    json!([
        {
            "description": "Dates need a start.",
            "if": {"required": ["calendar"], "properties": {"calendar": {"type": "object", "allOf": [has("start")]}}},
            "else": jobs_may_have(json!({"release": time, "deadline": time, "at": time})),
        },
        {
            "description": "Machines have names only if they are listed.",
            "if": {"required": ["machines"], "properties": {"machines": {"type": "array"}}},
            "else": jobs_may_have(json!({"machines": {"anyOf": [{"type": ["array", "null"], "items": number}, number]}})),
        },
    ])
}

/// The keys that each kind of certificate needs.
pub(crate) fn kinds_of_certificate() -> Value {
    let kinds: [(&str, &[&str]); 9] = [
        ("chain", &["jobs"]),
        ("clique", &["jobs"]),
        ("load", &["width"]),
        ("weights", &["jobs", "weights", "capacity"]),
        ("packing", &["jobs", "weights", "capacity", "bound"]),
        ("sum", &["parts"]),
        ("windows", &["bound", "step", "measures", "cuts"]),
        ("search", &["method", "bound", "support"]),
        ("since", &["now", "support"]),
    ];
    let needs = |(kind, keys): (&str, &[&str])| json!({"properties": {"kind": {"const": kind}}, "allOf": keys.iter().map(|key| has(key)).collect::<Value>()});
    kinds.map(needs).into()
}

/// An object has `key`, and it is not null.
pub(crate) fn has(key: &str) -> Value {
    json!({"required": [key], "properties": {key: {"not": {"type": "null"}}}})
}
