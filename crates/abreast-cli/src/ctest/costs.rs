//! ctest's cost data: lines of `NAME RUNS COST`, then `---` and the names of the last run's failures.
//!
//! It is all that decides ctest's order, and `--overwrite CostDataFile=` has ctest use ours in place of the project's.

use std::collections::{HashMap, HashSet};
use std::fmt::Write as _;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use abreast::internal::{SuiteTest, replace_file};

use super::process::TEMPORARY;
use super::simulation::Order;

/// Holds the failures of the last run under our order, of which the project's cost data never hears.
const OUR_FAILURES: &str = "AbreastFailures.txt";

/// The project's own cost data.
pub(super) fn project_file(build: &Path) -> PathBuf {
    let settings = ["CTestConfiguration.ini", "DartConfiguration.tcl"].map(|name| build.join(name));
    let settings = settings.iter().find(|path| path.exists()).map(|path| text(path)).unwrap_or_default();
    let named = settings.lines().filter_map(|line| line.strip_prefix("CostDataFile:")).next_back().map(str::trim);
    named
        .filter(|path| !path.is_empty())
        .map_or(build.join(TEMPORARY).join("CTestCostData.txt"), |path| build.join(path))
}

fn text(path: &Path) -> String {
    String::from_utf8_lossy(&fs::read(path).unwrap_or_default()).into_owned()
}

fn failures(text: &str) -> impl Iterator<Item = &str> {
    text.lines().skip_while(|&line| line != "---").skip(1)
}

/// Keeps the failures that ctest has added to our file, so that they come first in the next run too.
pub(super) fn keep_failures(ours: &Path, build: &Path) {
    let kept: String = failures(&text(ours)).flat_map(|name| [name, "\n"]).collect();
    _ = replace_file(&build.join(TEMPORARY).join(OUR_FAILURES), |file| write!(file, "---\n{kept}"));
}

/// What cost data can say about the tests of one suite, to one version of ctest.
pub(super) struct CostData<'a> {
    tests: &'a [SuiteTest],
    reads_spaces: bool,
    /// The last test of each name, which is the one that a cost reaches, and how many have the name.
    by_name: HashMap<&'a str, (usize, usize)>,
}

impl<'a> CostData<'a> {
    pub(super) fn new(tests: &'a [SuiteTest], reads_spaces: bool) -> Self {
        let mut by_name = HashMap::new();
        for (index, test) in tests.iter().enumerate() {
            let (last, uses) = by_name.entry(&*test.name).or_default();
            (*last, *uses) = (index, *uses + 1);
        }
        Self { tests, by_name, reads_spaces }
    }

    pub(super) fn takes_cost(&self, index: usize) -> bool {
        let name = &*self.tests[index].name;
        self.is_ours_to_move(index) && self.by_name[name].0 == index && (self.reads_spaces || !name.contains(' '))
    }

    pub(super) fn may_go_first(&self, index: usize) -> bool {
        self.is_ours_to_move(index) && self.by_name[&*self.tests[index].name].1 == 1
    }

    fn is_ours_to_move(&self, index: usize) -> bool {
        self.tests[index].cost.is_none() && !self.tests[index].name.contains(['\n', '\r'])
    }

    /// The order that ctest takes from the project's cost data.
    pub(super) fn own_order(&self, build: &Path) -> Order {
        self.read(&text(&project_file(build)))
    }

    /// Which tests failed in the last run, under whichever order.
    pub(super) fn last_failures(&self, build: &Path) -> Vec<bool> {
        let files = [project_file(build), build.join(TEMPORARY).join(OUR_FAILURES)];
        let latest = files.iter().max_by_key(|path| path.metadata().and_then(|file| file.modified()).ok());
        self.read(&latest.map(|path| text(path)).unwrap_or_default()).is_first
    }

    /// Reads as ctest does, which gives up at a line that it cannot split.
    pub(super) fn read(&self, text: &str) -> Order {
        let mut costs: Vec<f32> = self.tests.iter().map(|test| test.cost.unwrap_or(0.0)).collect();
        let mut failed: HashSet<&str> = failures(text).collect();
        for line in text.lines().take_while(|&line| line != "---") {
            let fields: Vec<&str> = match self.reads_spaces {
                true => line.rsplitn(3, ' ').collect::<Vec<_>>().into_iter().rev().collect(),
                false => line.split(' ').collect(),
            };
            let [name, _, cost, ..] = fields[..] else {
                failed.clear();
                break;
            };
            if let Some(&(index, _)) = self.by_name.get(name).filter(|&&(index, _)| costs[index] == 0.0) {
                costs[index] = cost.parse().unwrap_or(0.0);
            }
        }
        Order { costs, is_first: self.tests.iter().map(|test| failed.contains(&*test.name)).collect() }
    }

    pub(super) fn write(&self, order: &Order) -> String {
        let mut text = String::new();
        for index in (0..self.tests.len()).filter(|&index| self.takes_cost(index)) {
            _ = writeln!(text, "{} 1 {}", self.tests[index].name, order.costs[index]);
        }
        text += "---\n";
        for (test, _) in self.tests.iter().zip(&order.is_first).filter(|(_, is_first)| **is_first) {
            _ = writeln!(text, "{}", test.name);
        }
        text
    }
}
