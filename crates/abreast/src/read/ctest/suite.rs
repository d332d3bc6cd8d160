//! A listing, reduced to what decides when ctest starts each test.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use super::listing::{Listing, Test};
use crate::Error;
use crate::read::document::syntax_message;
use crate::read::timings::numbered;

/// A test waits for those that have, under the second property, a value that it has under the first.
const FIXTURE_RULES: [(&str, &str); 3] = [
    ("FIXTURES_REQUIRED", "FIXTURES_SETUP"),
    ("FIXTURES_CLEANUP", "FIXTURES_REQUIRED"),
    ("FIXTURES_CLEANUP", "FIXTURES_SETUP"),
];

/// The tests of a listing, in ctest's numbering.
#[derive(Clone, Debug)]
pub struct Suite {
    /// The disabled ones too, since they take their turn.
    pub tests: Vec<SuiteTest>,
}

/// One test of a [`Suite`].
#[derive(Clone, Debug, Default)]
pub struct SuiteTest {
    /// Its name, which a test in another folder may have too.
    pub name: String,
    /// Its name as a job, which no other has. A disabled test has none.
    pub job: Option<String>,
    /// The `COST` that the project gives it.
    pub cost: Option<f32>,
    /// `PROCESSORS`, from 1.
    pub processors: usize,
    /// `PROCESSOR_AFFINITY`.
    pub has_affinity: bool,
    /// `RUN_SERIAL`.
    pub is_serial: bool,
    /// Whether it has `RESOURCE_GROUPS`.
    pub has_resource_groups: bool,
    /// Its locks in rising order, numbered from 0 through the suite.
    pub locks: Vec<usize>,
    /// The tests that must end first, by `DEPENDS` or a fixture.
    pub depends: Vec<usize>,
}

impl Suite {
    /// Reads the output of `ctest --show-only=json-v1`.
    pub fn parse(listing: &str) -> Result<Self, Error> {
        let listing = serde_json::from_str(listing).map_err(|cause| Error::input(syntax_message(&cause)))?;
        Ok(Self::of(&listing))
    }

    pub(super) fn of(listing: &Listing) -> Self {
        // Where names repeat, a dependency means the first.
        let mut positions: HashMap<&str, usize> = HashMap::new();
        let mut having: HashMap<(&str, &str), Vec<&str>> = HashMap::new();
        for (index, test) in listing.tests.iter().enumerate() {
            positions.entry(&test.name).or_insert(index);
            for property in ["FIXTURES_SETUP", "FIXTURES_REQUIRED"] {
                test.list(property).for_each(|fixture| having.entry((property, fixture)).or_default().push(&test.name));
            }
        }
        let depends = |index: usize, test: &Test| {
            let mut names: HashSet<&str> = test.list("DEPENDS").collect();
            for (mine, theirs) in FIXTURE_RULES {
                names.extend(test.list(mine).filter_map(|fixture| having.get(&(theirs, fixture))).flatten());
            }
            sorted(names.into_iter().filter_map(|name| positions.get(name).copied()).filter(|&first| first != index))
        };

        let (mut uses, mut locks, mut tests) = (HashMap::new(), HashMap::new(), Vec::new());
        for (index, test) in listing.tests.iter().enumerate() {
            let job = || numbered(&test.name, uses.entry(&test.name).or_default(), |name| positions.contains_key(name));
            let lock = |name| {
                let next = locks.len();
                *locks.entry(name).or_insert(next)
            };
            let processors = test.property("PROCESSORS").and_then(Value::as_u64).unwrap_or(1);
            tests.push(SuiteTest {
                name: test.name.clone(),
                job: (!test.is("DISABLED")).then(job),
                cost: test.property("COST").and_then(Value::as_f64).map(|cost| cost as f32).filter(|&cost| cost != 0.0),
                processors: processors.clamp(1, u32::MAX.into()) as usize,
                has_affinity: test.is("PROCESSOR_AFFINITY"),
                is_serial: test.is("RUN_SERIAL"),
                has_resource_groups: test.property("RESOURCE_GROUPS").is_some(),
                locks: sorted(test.list("RESOURCE_LOCK").map(lock)),
                depends: depends(index, test),
            });
        }
        Self { tests }
    }
}

fn sorted(items: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut items: Vec<usize> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}
