//! No solution reaches the user without passing the checker.

use super::failure::{Failure, Fault};
use super::run::Run;
use crate::check::{bound_fault, schedule_fault};
use crate::model::{Bound, Certificate, Data, Solution, Status, Stop};

/// From this many jobs, the schedule and the bound are checked side by side.
const PARALLEL_JOBS: usize = 20_000;

/// Fails on a schedule that breaks a rule. A bound that does not hold is withdrawn, so that the schedule survives.
pub(crate) fn verify(solution: &mut Solution, run: &mut Run) -> Result<(), Failure> {
    let data = &*solution.instance.0;
    let (broken, fault) = match data.len() >= PARALLEL_JOBS && run.threads() > 1 {
        true => std::thread::scope(|scope| {
            let fault = std::thread::Builder::new().spawn_scoped(scope, || bound_fault(solution));
            let broken = schedule_fault(solution);
            (broken, fault.ok().and_then(|fault| fault.join().ok()).unwrap_or_else(|| bound_fault(solution)))
        }),
        false => (schedule_fault(solution), bound_fault(solution)),
    };
    if let Some(broken) = broken {
        return Err(Failure::Rejected(broken));
    }
    if let Some(fault) = fault {
        solution.bound = longest_job(data);
        run.record(Fault::Bound(fault));
        if solution.status() == Status::Feasible && solution.stop == Stop::Proved {
            solution.stop = Stop::Exhausted;
        }
    }
    Ok(())
}

fn longest_job(data: &Data) -> Bound {
    let job = (0..data.len() as u32).max_by_key(|&job| data.durations[job as usize]);
    let value = job.map_or(0, |job| data.durations[job as usize]);
    Bound { value, certificate: Certificate::Chain { jobs: job.into_iter().collect() } }
}
