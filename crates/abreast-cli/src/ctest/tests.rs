//! The simulation against a plain one, and the search against its promise.

use std::time::{Duration, Instant};

use abreast::internal::SuiteTest;
use fastrand::Rng;

use super::costs::CostData;
use super::forwarded::Forwarded;
use super::search::{Forecast, winner};
use super::simulation::{Order, Simulation, TestTime};

fn random_suite(rng: &mut Rng) -> (Vec<SuiteTest>, Vec<TestTime>) {
    let count = rng.usize(2..14);
    let test = |index: usize| SuiteTest {
        name: match rng.usize(..8) {
            0 => "twin".to_owned(),
            1 => format!("test {index}"),
            _ => format!("t{index}"),
        },
        cost: (rng.usize(..10) == 0).then(|| rng.f32() * 9.0 + 0.1),
        processors: if rng.usize(..5) == 0 { rng.usize(2..6) } else { 1 },
        is_serial: rng.usize(..15) == 0,
        locks: (0..3).filter(|_| rng.usize(..4) == 0).collect(),
        depends: (0..index).filter(|_| rng.usize(..2 * count) == 0).collect(),
        ..SuiteTest::default()
    };
    let tests = (0..count).map(test).collect();
    (tests, (0..count).map(|_| rng.u64(0..50) * 100_000_000).collect())
}

/// Goes down the whole list whenever a test ends, as ctest does.
fn plainly(tests: &[SuiteTest], workers: usize, mut waiting: Vec<usize>, durations: &[TestTime]) -> TestTime {
    let (mut running, mut ended, mut now) = (Vec::<(TestTime, usize)>::new(), Vec::new(), 0);
    loop {
        waiting.retain(|&index| {
            let (test, others) = (&tests[index], || running.iter().map(|run| &tests[run.1]));
            let used: usize = others().chain([test]).map(|test| test.processors.min(workers)).sum();
            let conflicts = |other: &SuiteTest| {
                test.is_serial || other.is_serial || other.locks.iter().any(|lock| test.locks.contains(lock))
            };
            let starts =
                used <= workers && !others().any(conflicts) && test.depends.iter().all(|first| ended.contains(first));
            running.extend(starts.then_some((now + durations[index], index)));
            !starts
        });
        running.sort_by(|a, b| b.cmp(a));
        let Some((end, index)) = running.pop() else { return now };
        now = end;
        ended.push(index);
    }
}

#[test]
fn the_simulation_equals_a_plain_one() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..2000 {
        let ((tests, durations), workers) = (random_suite(&mut rng), rng.usize(2..5));
        let simulation = Simulation::new(&tests, workers).unwrap();
        let mut sorted: Vec<usize> = (0..tests.len()).collect();
        rng.shuffle(&mut sorted);
        assert_eq!(simulation.run(&sorted, &durations).length, plainly(&tests, workers, sorted, &durations));
    }
}

#[test]
fn failures_come_before_depth_and_depth_before_cost() {
    let after = |depends: &[usize]| SuiteTest { processors: 1, depends: depends.to_vec(), ..SuiteTest::default() };
    let tests = [after(&[]), after(&[]), after(&[0]), after(&[]), after(&[])];
    let mut order = Order { costs: vec![1.0, 9.0, 5.0, 9.0, 0.0], is_first: vec![false, false, false, false, true] };
    let simulation = Simulation::new(&tests, 2).unwrap();
    assert_eq!(simulation.sorted(&order), [4, 0, 1, 3, 2]);
    // A test that goes first gives no depth to those that it depends on.
    order.is_first[2] = true;
    assert_eq!(simulation.sorted(&order), [2, 4, 1, 3, 0]);
    assert!(Simulation::new(&[after(&[1]), after(&[0])], 2).is_none());
}

#[test]
fn an_order_that_is_handed_over_wins_as_ctest_reads_it() {
    let (mut rng, mut wins) = (Rng::with_seed(2), 0);
    for _ in 0..150 {
        let ((tests, durations), workers, reads_spaces) = (random_suite(&mut rng), rng.usize(2..5), rng.bool());
        let (simulation, cost_data) = (Simulation::new(&tests, workers).unwrap(), CostData::new(&tests, reads_spaces));
        let lines: String =
            tests.iter().zip(&durations).map(|(test, time)| format!("{} 1 {time}\n", test.name)).collect();
        let own = cost_data.read(&format!("{lines}---\nt3\n"));
        let (simulation, failures) = (&simulation, &own.is_first);
        let forecast = Forecast { simulation, cost_data: &cost_data, durations: &durations, own: &own, failures };
        if let Some((order, length)) = winner(&forecast, &[], 0, Instant::now() + Duration::from_millis(4)) {
            let read = cost_data.read(&cost_data.write(&order));
            assert_eq!(plainly(&tests, workers, simulation.sorted(&read), &durations), length);
            assert!(length < plainly(&tests, workers, simulation.sorted(&own), &durations));
            assert!(failures.iter().zip(&read.is_first).all(|(&failed, &is_first)| is_first || !failed));
            wins += 1;
        }
    }
    assert!(wins > 20, "{wins}");
}

#[test]
fn a_listing_never_gets_an_argument_that_builds_or_writes() {
    let parse = |line: &str| Forwarded::new(&line.split(' ').map(Into::into).collect::<Vec<_>>()).ok().unwrap();
    let forwarded = parse("-V -R -N -Olog -T Test -M Nightly --output-junit=a.xml -j4 -C Debug -- -N");
    assert_eq!(forwarded.for_listing, ["-R", "-N", "-j4", "-C", "Debug"]);
    assert_eq!((forwarded.workers, forwarded.junit, forwarded.only_prints), (Some(4), Some("a.xml".into()), false));
    assert_eq!(forwarded.opaque, None);
    for line in ["-T Build", "-DExperimental", "--dashboard=Nightly", "-Srun.cmake", "--preset ci", "-j -V", "-F"] {
        assert!(parse(line).opaque.is_some(), "{line}");
    }
}
