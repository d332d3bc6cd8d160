//! Generates the published JSON Schemas from the readers' own key lists. Run the test with `UPDATE_SCHEMAS=1` to
//! rewrite the files. `python/tests/test_schemas.py` holds them against the readers.

use schemars::schema_for;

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
