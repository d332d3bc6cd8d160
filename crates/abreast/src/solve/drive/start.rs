//! An earlier plan as a schedule, or as a list of jobs for a problem that may have changed since.

use crate::Plan;
use crate::check::lay_out;
use crate::lists::Lists;
use crate::model::{Data, NameIndex, Row, Ticks};
use crate::solve::place::JobList;
use crate::solve::problem::lower::Lowering;
use crate::solve::problem::{Problem, Schedule};
use crate::sorting::Sorting;

/// The plan's order and machines for the `jobs` jobs of the problem. Jobs that the plan lacks come last.
pub(crate) fn list(data: &Data, plan: &Plan, lowering: &Lowering, jobs: usize) -> JobList {
    let mut rows = vec![None; data.len()];
    for (row, job) in plan.rows.iter().zip(plan.jobs_among(&data.names, &NameIndex::new(&data.names))) {
        if let Some(job) = job {
            rows[job as usize] = Some(row);
        }
    }
    let row = |at: usize| rows[lowering.origin.job(at)];
    let mut order: Vec<u32> = (0..jobs as u32).collect();
    order.order_by_key(|&at| row(at as usize).map_or(u128::MAX, |row| row.start.steps(crate::limits::DECIMALS)));

    let mut machines = Vec::new();
    if !lowering.machines.is_empty() {
        // A valid plan without machines has an assignment, which the checker can find.
        let is_open = plan.rows.iter().any(|row| row.machine.is_none());
        let found = is_open.then(|| lay_out(data, plan).ok()?.machines).flatten();
        let machine = |at: usize| match &found {
            Some(found) => Some(found[lowering.origin.job(at)]),
            None => u32::try_from(row(at)?.machine?.checked_sub(1)?).ok(),
        };
        let mut number = numbering(lowering);
        let is_timed = |at: usize| data.durations[lowering.origin.job(at)] > 0;
        machines = (0..jobs).map(|at| machine(at).filter(|_| is_timed(at)).map_or(JobList::ANY, &mut number)).collect();
    }
    JobList::new(order, machines)
}

/// Gives the problem's number for a machine of the instance. Those that no job names are all alike, and are numbered as
/// they turn up.
fn numbering(lowering: &Lowering) -> impl FnMut(u32) -> u32 + '_ {
    let mut dense: hashbrown::HashMap<u32, u32> =
        lowering.machines[..lowering.named].iter().copied().zip(0..).collect();
    move |machine| {
        let next = if dense.len() < lowering.machines.len() { dense.len() as u32 } else { JobList::ANY };
        *dense.entry(machine).or_insert(next)
    }
}

/// The plan as it stands, if it keeps every rule. Rounding all starts down to the problem's unit breaks none.
pub(crate) fn schedule(
    data: &Data,
    plan: &Plan,
    lowering: &Lowering,
    problem: &Problem,
    method: &'static str,
) -> Option<Schedule> {
    // Machines that are all alike are handed out anew, so those of the plan need neither fit nor be complete.
    let times = data.allowed.is_empty().then(|| {
        let rows = plan.rows.iter().map(|&row| Row { machine: None, ..row }).collect();
        Plan { names: plan.names.clone(), rows, ..Plan::new() }
    });
    let layout = lay_out(data, times.as_ref().unwrap_or(plan)).ok().filter(|layout| layout.violations.is_empty())?;
    let finer = Ticks::pow(10, u32::from(layout.decimals - data.decimals));
    let jobs = || (0..problem.len()).map(|at| lowering.origin.job(at));
    let starts = jobs().map(|job| layout.starts[job] / finer / lowering.origin.unit).collect();
    let mut schedule = Schedule::new(problem, starts, method);
    if !lowering.machines.is_empty() {
        let (machines, mut number) = (layout.machines?, numbering(lowering));
        schedule.machines = jobs().map(|job| if data.durations[job] > 0 { number(machines[job]) } else { 0 }).collect();
        let mut further = Lists::default();
        jobs().for_each(|job| further.push(layout.further.of(job).iter().map(|&machine| number(machine))));
        schedule.further = if further.is_empty() { Lists::default() } else { further };
    }
    Some(schedule)
}
