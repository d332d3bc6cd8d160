//! A test as a line for a POSIX shell, whose exit status is the verdict that ctest would give.
//!
//! Most tests pass exactly when their program does, and run directly. Any other is handed to ctest itself, as a project
//! of that one test, since nothing else has its regular expressions, its timeouts or its rules for crashes.

use serde_json::Value;

use super::listing::{Property, Test};

/// Properties that have no bearing on one test's verdict.
const NEUTRAL: [&str; 17] = [
    "ATTACHED_FILES",
    "ATTACHED_FILES_ON_FAIL",
    "COST",
    "DEPENDS",
    "DISABLED",
    "FIXTURES_CLEANUP",
    "FIXTURES_REQUIRED",
    "FIXTURES_SETUP",
    "FIXTURE_REPEAT_MODE",
    "GENERATED_RESOURCE_SPEC_FILE",
    "LABELS",
    "MEASUREMENT",
    "PROCESSORS",
    "PROCESSOR_AFFINITY",
    "RESOURCE_GROUPS",
    "RESOURCE_LOCK",
    "RUN_SERIAL",
];

pub(super) fn for_shell(test: &Test) -> String {
    let Some(program) = test.command.first() else {
        return refusal("ctest found no program for this test. Build it, and list the tests again.");
    };
    let folder = test.list("WORKING_DIRECTORY").next().filter(|folder| !folder.is_empty());
    let enter = match folder {
        None => String::new(),
        Some(folder) if folder.starts_with('/') || folder.get(1..3) == Some(":/") => format!("cd {} && ", word(folder)),
        // The listing does not say where the build folder is, and in any other the test might pass by mistake.
        Some(folder) => {
            let refusal =
                refusal("this test has a relative WORKING_DIRECTORY, so it must start from the build folder.");
            format!("test -f CTestTestfile.cmake || {{ {refusal}; }}; cd {} && ", word(&format!("./{folder}")))
        }
    };
    let matters = |property: &&Property| !NEUTRAL.contains(&&*property.name) && property.name != "WORKING_DIRECTORY";
    let properties: Vec<&Property> = test.properties.iter().filter(matters).collect();
    // `env` would run an entry that has no "=", and take a program that has one for an entry.
    let is_entry = |text: &str| text.find('=').is_some_and(|at| at > 0) && !text.starts_with('-');
    let needs_env = test.list("ENVIRONMENT").next().is_some();
    let suits_env = test.list("ENVIRONMENT").all(is_entry) && !program.contains('=');
    if properties.iter().all(|property| property.name == "ENVIRONMENT") && (suits_env || !needs_env) {
        let words = test.list("ENVIRONMENT").chain(test.command.iter().map(String::as_str)).map(word);
        return format!("{enter}{} {}", if suits_env { "env" } else { "exec" }, words.collect::<Vec<_>>().join(" "));
    }
    let script = word(&project(test, &properties));
    format!(
        "{enter}project=$(mktemp -d) && trap 'rm -rf \"$project\"' EXIT && \
         printf %s {script} > \"$project/CTestTestfile.cmake\" && \
         ABREAST_TEST_FOLDER=$PWD ctest --test-dir \"$project\" --output-on-failure --no-tests=error"
    )
}

fn refusal(reason: &str) -> String {
    format!("echo {} >&2; exit 1", word(reason))
}

/// A `CTestTestfile.cmake` with only this test.
fn project(test: &Test, properties: &[&Property]) -> String {
    let name = argument(&test.name);
    let command: Vec<String> = test.command.iter().map(|text| argument(text)).collect();
    let mut script = format!("add_test({name} {})\n", command.join(" "));
    script += &format!("set_tests_properties({name} PROPERTIES WORKING_DIRECTORY \"$ENV{{ABREAST_TEST_FOLDER}}\"");
    for property in properties {
        script += &format!(" {} {}", argument(&property.name), argument(&as_set(&property.value)));
    }
    script + ")\n"
}

/// A property's value as a project would set it.
fn as_set(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(|item| as_set(item).replace(';', r"\;")).collect::<Vec<_>>().join(";"),
        Value::Object(_) if value.get("timeout").is_some() => {
            format!("{};{}", as_set(&value["timeout"]), as_set(&value["regex"]))
        }
        other => other.to_string(),
    }
}

fn word(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

/// A quoted CMake argument, in which nothing is expanded.
fn argument(text: &str) -> String {
    let escaped = text.replace('\\', r"\\").replace('"', "\\\"").replace('$', r"\$").replace('@', r"\@");
    format!("\"{}\"", escaped.replace('\n', r"\n").replace('\r', r"\r"))
}
