//! From a listing and timings to a decision: our order, or ctest's own and the reason.

use std::collections::HashMap;
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use abreast::internal::{Suite, Timings, with_timings};
use abreast::{Format, Instance, Machines, Options, Reader, Solution};
use serde_json::Value;

use super::costs::CostData;
use super::search::{self, Forecast};
use super::simulation::{Simulation, TestTime};
use crate::console::Exit;

/// Planning may take this fraction of the time that ctest's own order takes, within the two limits.
const SHARE: f64 = 0.01;
const SECONDS: (f64, f64) = (0.02, 1.0);

/// The part of that time that the solver may take. The rest is for the search over costs.
const SOLVER_SHARE: u32 = 3;

/// Whether ctest can tie a test to cores on this system.
const HAS_AFFINITY: bool = cfg!(any(target_os = "linux", target_os = "freebsd", windows));

pub(super) enum Decision {
    /// The cost data to hand over, and the simulated seconds with it and without.
    Ours { cost_data: String, ours: f64, own: f64 },
    /// The reason continues "because".
    Own(String),
}

impl Decision {
    pub(super) fn sentence(&self) -> String {
        match self {
            Self::Ours { ours, own, .. } => {
                format!("ctest gets our order, which takes {ours:.2} s in simulation against {own:.2} s for its own.")
            }
            Self::Own(reason) => format!("ctest keeps its own order, because {reason}."),
        }
    }
}

/// The tests that ctest has selected.
pub(super) struct Listed {
    json: String,
    pub suite: Suite,
    pub workers: usize,
    /// Whether this ctest reads names with spaces from cost data.
    reads_spaces: bool,
    /// There are fewer cores than workers, and tests with `PROCESSOR_AFFINITY` wait for cores of their own.
    lacks_cores: bool,
}

impl Listed {
    pub(super) fn new(mut json: String, workers: usize, reads_spaces: bool) -> Result<Self, Exit> {
        let mut suite = Suite::parse(&json)?;
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let lacks_cores = HAS_AFFINITY && cores < workers && suite.tests.iter().any(|test| test.has_affinity);
        if lacks_cores {
            json = with_processors_capped(&json, &suite, cores).unwrap_or(json);
            suite = Suite::parse(&json)?;
        }
        Ok(Self { json, suite, workers, reads_spaces, lacks_cores })
    }

    /// The enabled tests as jobs, with the `seconds` of every test if there are any.
    pub(super) fn instance(&self, seconds: Option<&[f64]>) -> Result<Instance, Exit> {
        let timings = seconds.map(|seconds| {
            let jobs = self.suite.tests.iter().zip(seconds);
            Timings::from_seconds("timings", jobs.filter_map(|(test, &seconds)| Some((test.job.clone()?, seconds))))
        });
        let reader = Reader::new().format(Format::Ctest).machines(Machines::Count(self.workers));
        Ok(timings.into_iter().fold(reader, with_timings).read_from("ctest", self.json.as_bytes())?)
    }

    /// The best plan that a moment's search gives.
    pub(super) fn quick_plan(&self, seconds: Option<&[f64]>) -> Result<Solution, Exit> {
        solve(&self.instance(seconds)?, Duration::from_secs_f64(SECONDS.0))
    }

    /// Why no order is worth simulating, whatever the timings.
    pub(super) fn obstacle(&self) -> Option<&'static str> {
        let tests = &self.suite.tests;
        match () {
            () if self.workers == 1 => Some("with one worker every order takes as long"),
            () if tests.len() < 2 => Some("there are fewer than two tests"),
            () if tests.iter().any(|test| test.has_resource_groups) => Some("RESOURCE_GROUPS cannot be simulated"),
            () if self.lacks_cores => Some("PROCESSOR_AFFINITY cannot be simulated with more workers than cores"),
            () => None,
        }
    }

    /// The decision, and the plan if one was needed for it.
    pub(super) fn decide(&self, build: &Path, seconds: &[f64]) -> (Decision, Option<Solution>) {
        let (began, tests) = (Instant::now(), &self.suite.tests);
        let Some(simulation) = Simulation::new(tests, self.workers) else {
            return (Decision::Own("the tests depend on each other in a loop".to_owned()), None);
        };
        let cost_data = CostData::new(tests, self.reads_spaces);
        let durations: Vec<TestTime> = seconds.iter().copied().map(nanos).collect();
        let order = cost_data.own_order(build);
        let own_length = simulation.run(&simulation.sorted(&order), &durations).length;
        let own = own_length as f64 / 1e9;
        let at_bound = || Decision::Own(format!("it is at the floor already, with {own:.2} s in simulation"));
        let work = tests.iter().zip(seconds).map(|(test, seconds)| seconds * simulation.width(test) as f64);
        let by_load = nanos(work.sum::<f64>() / self.workers as f64);
        if search::longest_win(own_length) < by_load {
            return (at_bound(), None);
        }

        let time = Duration::from_secs_f64((SHARE * own).clamp(SECONDS.0, SECONDS.1));
        let plan = self.instance(Some(seconds)).and_then(|instance| solve(&instance, time / SOLVER_SHARE)).ok();
        let lower_bound = plan.as_ref().map_or(by_load, |plan| nanos(plan.lower_bound().to_f64()));
        if search::longest_win(own_length) < lower_bound {
            return (at_bound(), plan);
        }
        let planned = plan.as_ref().map_or_else(Vec::new, |plan| {
            let starts: HashMap<_, _> = plan.schedule().map(|row| (row.job, row.start.to_f64())).collect();
            tests
                .iter()
                .map(|test| test.job.as_deref().and_then(|job| starts.get(job).copied()).unwrap_or(0.0))
                .collect()
        });
        let failures = &cost_data.last_failures(build);
        let forecast =
            Forecast { simulation: &simulation, cost_data: &cost_data, durations: &durations, own: &order, failures };
        let end = (began + time).max(Instant::now() + time / 2);
        let decision = match search::winner(&forecast, &planned, lower_bound, end) {
            Some((order, length)) => {
                Decision::Ours { cost_data: cost_data.write(&order), ours: length as f64 / 1e9, own }
            }
            None => {
                Decision::Own(format!("no other that it can follow was found to beat its {own:.2} s in simulation"))
            }
        };
        (decision, plan)
    }
}

/// The listing as ctest acts on it: a test with `PROCESSOR_AFFINITY` takes no more processors than there are `cores`.
fn with_processors_capped(json: &str, suite: &Suite, cores: usize) -> Option<String> {
    let mut listing: Value = serde_json::from_str(json).ok()?;
    for (listed, test) in listing.get_mut("tests")?.as_array_mut()?.iter_mut().zip(&suite.tests) {
        if test.has_affinity && test.processors > cores {
            let mut properties = listed.get_mut("properties")?.as_array_mut()?.iter_mut();
            *properties.find(|property| property["name"] == "PROCESSORS")?.get_mut("value")? = cores.into();
        }
    }
    Some(listing.to_string())
}

fn nanos(seconds: f64) -> TestTime {
    (seconds * 1e9).round() as TestTime
}

fn solve(instance: &Instance, time_limit: Duration) -> Result<Solution, Exit> {
    Ok(abreast::solve(instance, &Options::new().time_limit(time_limit))?)
}
