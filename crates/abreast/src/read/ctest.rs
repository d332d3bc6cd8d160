//! The output of `ctest --show-only=json-v1`.

use std::collections::{BTreeMap, HashMap, HashSet};

use serde::Deserialize;
use serde_json::Value;

use super::document::syntax_message;
use super::draft::{Draft, Length, Link};
use super::findings::Place;
use crate::Error;
use crate::text::{count, quote};

/// Properties that limit what may run together, and that a plan does not model.
const NOT_MODELLED: [&str; 2] = ["PROCESSORS", "RESOURCE_GROUPS"];

#[derive(Deserialize)]
struct Listing {
    tests: Vec<Test>,
}

#[derive(Deserialize)]
struct Test {
    name: String,
    #[serde(default)]
    command: Vec<String>,
    #[serde(default)]
    properties: Vec<Property>,
}

#[derive(Deserialize)]
struct Property {
    name: String,
    value: Value,
}

impl Test {
    fn property(&self, name: &str) -> Option<&Value> {
        self.properties.iter().find(|property| property.name == name).map(|property| &property.value)
    }

    fn is(&self, name: &str) -> bool {
        self.property(name).and_then(Value::as_bool).unwrap_or(false)
    }

    fn list(&self, name: &str) -> impl Iterator<Item = &str> + use<'_> {
        let value = self.property(name);
        let items = value.and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str);
        items.chain(value.and_then(Value::as_str))
    }

    /// The test as a line for a POSIX shell.
    fn shell_command(&self) -> String {
        if self.command.is_empty() {
            return String::new();
        }
        let word = |text: &str| format!("'{}'", text.replace('\'', r"'\''"));
        let folder = self.list("WORKING_DIRECTORY").map(|folder| format!("cd {} &&", word(folder)));
        let words = self.list("ENVIRONMENT").chain(self.command.iter().map(String::as_str)).map(word);
        folder.chain(["env".to_owned()]).chain(words).collect::<Vec<_>>().join(" ")
    }
}

pub(super) fn read(draft: &mut Draft, file: &str, whole: Place, text: &str) -> Result<(), Error> {
    let listing: Listing = serde_json::from_str(text)
        .map_err(|cause| draft.findings.fatal(whole.at(cause.line()), syntax_message(&cause)))?;
    let list = draft.findings.source(file, "line", "tests");
    let tests = &listing.tests;
    let enabled = || tests.iter().enumerate().filter(|(_, test)| !test.is("DISABLED"));

    // CMake allows one name in two directories. The later ones get a suffix, and DEPENDS means them all.
    let taken: HashSet<&str> = tests.iter().map(|test| test.name.as_str()).collect();
    let mut names = vec![None; tests.len()];
    let mut uses: HashMap<&str, usize> = HashMap::new();
    for (index, test) in enabled() {
        let number = uses.entry(&test.name).or_default();
        let name = loop {
            *number += 1;
            match format!("{} ({number})", test.name) {
                _ if *number == 1 => break test.name.clone(),
                name if !taken.contains(&*name) => break name,
                _ => {}
            }
        };
        names[index] = draft.add_job(list.item(index), &name).map(|job| (job, name));
    }

    let waits = Waits::new(tests);
    let mut not_modelled = BTreeMap::new();
    for (index, test) in enabled() {
        let Some((job, _)) = names[index] else { continue };
        draft.lengths[job as usize] = Length::One;
        test.list("RESOURCE_LOCK").for_each(|lock| draft.add_lock(job, lock, false));
        if test.is("RUN_SERIAL") {
            draft.set_alone(job);
        }
        draft.set_command(job, &test.shell_command());
        for (_, name) in waits.of(index).into_iter().filter_map(|first| names[first].as_ref()) {
            draft.link(Link::After, job, name, false);
        }
        for property in NOT_MODELLED.into_iter().filter(|name| test.property(name).is_some_and(|value| value != 1)) {
            not_modelled.entry(property).or_insert((0, &test.name)).0 += 1;
        }
        if draft.must_stop() {
            break;
        }
    }
    for (property, (number, example)) in not_modelled {
        let (tests, example) = (count(number, "test"), quote(example));
        let message =
            format!("the plan does not model {property}, set on {tests} such as {example}. ctest still enforces it.");
        draft.findings.note(whole, message);
    }
    let disabled = tests.len() - enabled().count();
    if disabled > 0 {
        draft.findings.note(whole, format!("left out {}.", count(disabled, "DISABLED test")));
    }
    Ok(())
}

/// The order between tests, from `DEPENDS` and fixtures.
struct Waits<'a> {
    tests: &'a [Test],
    /// The tests that have a property with a value. A test's name counts as the property "".
    having: HashMap<(&'static str, &'a str), Vec<usize>>,
}

impl<'a> Waits<'a> {
    fn new(tests: &'a [Test]) -> Self {
        let mut having: HashMap<_, Vec<usize>> = HashMap::new();
        for (index, test) in tests.iter().enumerate() {
            having.entry(("", test.name.as_str())).or_default().push(index);
            for property in ["FIXTURES_SETUP", "FIXTURES_REQUIRED"] {
                test.list(property).for_each(|fixture| having.entry((property, fixture)).or_default().push(index));
            }
        }
        Self { tests, having }
    }

    /// The tests that `index` waits for. Names outside the listing mean nothing, and a disabled test passes its own
    /// waits on.
    fn of(&self, index: usize) -> Vec<usize> {
        const RULES: [(&str, &str); 4] = [
            ("DEPENDS", ""),
            ("FIXTURES_REQUIRED", "FIXTURES_SETUP"),
            ("FIXTURES_CLEANUP", "FIXTURES_REQUIRED"),
            ("FIXTURES_CLEANUP", "FIXTURES_SETUP"),
        ];
        let (mut open, mut seen, mut found) = (vec![index], HashSet::from([index]), Vec::new());
        while let Some(test) = open.pop() {
            for (mine, theirs) in RULES {
                let firsts = self.tests[test].list(mine).filter_map(|value| self.having.get(&(theirs, value)));
                for &first in firsts.flatten().filter(|&&first| seen.insert(first)) {
                    if self.tests[first].is("DISABLED") { open.push(first) } else { found.push(first) }
                }
            }
        }
        found
    }
}
