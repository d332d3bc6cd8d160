//! Instances in which some jobs keep their starts, and plans of such starts.

use super::since::Start;
use crate::lists::Lists;
use crate::model::{Data, Plan, Solution};

/// The start of each job.
pub(crate) fn starts_of(solution: &Solution) -> Vec<Start> {
    (0..solution.starts.len()).map(|job| solution.start(job)).collect()
}

/// The instance in which jobs must keep their `starts`, and perhaps the machines of those too.
pub(crate) fn pinned(mut data: Data, starts: &[Option<Start>], keeps_machines: bool) -> Data {
    let mut allowed = Lists::default();
    for (job, start) in starts.iter().enumerate() {
        data.fixed.extend(start.as_ref().map(|start| (job as u32, start.time)));
        let taken = start.as_ref().map(|start| &start.machines[..]).filter(|taken| keeps_machines && !taken.is_empty());
        allowed.push(taken.unwrap_or(data.allowed.of(job)).iter().copied());
    }
    Data { allowed, ..data }
}

/// The plan of the jobs that have a start.
pub(crate) fn plan_of<'a>(data: &Data, starts: impl IntoIterator<Item = impl Into<Option<&'a Start>>>) -> Plan {
    let mut plan = Plan::new();
    for (job, start) in starts.into_iter().enumerate().filter_map(|(job, start)| Some((job, start.into()?))) {
        let row = plan.rows.len() as u32;
        plan.further.extend(start.machines.iter().skip(1).map(|&machine| (row, u64::from(machine) + 1)));
        let machine = start.machines.first().map(|&machine| machine as usize + 1);
        plan.push(&data.names.get(job), data.time(start.time), machine);
    }
    plan
}
