//! Generates the published JSON Schemas from the readers' own key lists. Run the test with `UPDATE_SCHEMAS=1` to
//! rewrite the files.

#![expect(dead_code, reason = "only the schemas of these types are used")]

use schemars::{JsonSchema, schema_for};

/// Text. A number stands for its digits.
#[derive(JsonSchema)]
#[schemars(untagged)]
pub(super) enum Name {
    Text(#[schemars(length(min = 1))] String),
    Number(f64),
}

/// An exact decimal, or a time such as "250ms", "1h 30m" or "01:30:00".
#[derive(JsonSchema)]
#[schemars(untagged, rename = "Time")]
pub(super) enum TimeValue {
    Number(#[schemars(range(min = 0))] f64),
    Text(String),
}

#[derive(JsonSchema)]
#[schemars(inline)]
pub(super) struct Positive(#[schemars(range(min = 1))] u64);

#[derive(JsonSchema)]
#[schemars(inline)]
pub(super) struct Version(#[schemars(range(min = 1, max = 1))] u64);

#[derive(JsonSchema)]
#[schemars(untagged, inline)]
pub(super) enum MachineCount {
    Count(Positive),
    Unlimited(#[schemars(regex(pattern = "^unlimited$"))] String),
}

#[derive(JsonSchema)]
#[schemars(untagged, inline)]
pub(super) enum OneOrMany<T> {
    Many(Vec<T>),
    One(T),
}

#[derive(JsonSchema)]
#[schemars(rename_all = "lowercase", inline)]
pub(super) enum Status {
    Optimal,
    Feasible,
}

#[derive(JsonSchema)]
#[schemars(untagged, inline)]
pub(super) enum Either<A, B> {
    First(A),
    Second(B),
}

#[derive(JsonSchema)]
#[schemars(inline)]
pub(super) struct Amounts(std::collections::BTreeMap<String, TimeValue>);

#[derive(JsonSchema)]
#[schemars(inline)]
pub(super) struct SignedTime(Either<f64, String>);

#[derive(JsonSchema)]
#[schemars(rename_all = "lowercase", inline)]
pub(super) enum MomentName {
    Start,
    End,
}

#[test]
fn the_published_schemas_match_the_code() {
    for (name, schema) in
        [("instance", schema_for!(super::instance::Instance)), ("plan", schema_for!(super::plan::Plan))]
    {
        let path = format!("{}/../../schemas/{name}.schema.json", env!("CARGO_MANIFEST_DIR"));
        let text = serde_json::to_string_pretty(&schema).unwrap() + "\n";
        if std::env::var_os("UPDATE_SCHEMAS").is_some() {
            std::fs::write(&path, &text).unwrap();
        }
        assert_eq!(std::fs::read_to_string(&path).unwrap(), text, "{name}: run with UPDATE_SCHEMAS=1");
    }
}
