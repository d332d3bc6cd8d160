//! The listing as ctest writes it.

use serde::Deserialize;
use serde_json::Value;

#[derive(Deserialize)]
pub(super) struct Listing {
    pub tests: Vec<Test>,
}

#[derive(Deserialize)]
pub(super) struct Test {
    pub name: String,
    /// It is missing if ctest cannot find the program.
    #[serde(default)]
    pub command: Vec<String>,
    #[serde(default)]
    pub properties: Vec<Property>,
}

#[derive(Deserialize)]
pub(super) struct Property {
    pub name: String,
    pub value: Value,
}

impl Test {
    pub(super) fn property(&self, name: &str) -> Option<&Value> {
        self.properties.iter().find(|property| property.name == name).map(|property| &property.value)
    }

    pub(super) fn is(&self, name: &str) -> bool {
        self.property(name).and_then(Value::as_bool).unwrap_or(false)
    }

    pub(super) fn list(&self, name: &str) -> impl Iterator<Item = &str> + use<'_> {
        let value = self.property(name);
        let items = value.and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str);
        items.chain(value.and_then(Value::as_str))
    }
}
