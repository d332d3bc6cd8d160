//! How an earlier plan fits the jobs, and how a new plan differs from it.

use crate::model::{Data, Moment, NameIndex};
use crate::text::{count, quote, some_of};
use crate::{Error, Plan, Solution, Time};

/// A note on the jobs that `plan` lacks, and on its rows for no job, if it has any.
pub(super) fn mismatch(data: &Data, plan: &Plan) -> Option<String> {
    let mut jobs: Vec<u32> = plan.jobs_among(&data.names, &NameIndex::new(&data.names)).into_iter().flatten().collect();
    jobs.sort_unstable();
    jobs.dedup();
    let (new, gone) = (data.len() - jobs.len(), plan.rows.len() - jobs.len());
    let [jobs, rows] = [count(new, "job"), count(gone, "row")];
    (new + gone > 0).then(|| format!("the plan to start from lacks {jobs}, and has {rows} for no job."))
}

/// Each job's row in the plan, if it has one.
pub(super) fn rows_of(data: &Data, plan: &Plan) -> Result<Vec<Option<usize>>, Error> {
    let mut rows = vec![None; data.len()];
    for (row, job) in plan.jobs_among(&data.names, &NameIndex::new(&data.names)).into_iter().enumerate() {
        if let Some(job) = job.filter(|&job| rows[job as usize].replace(row).is_some()) {
            return Err(Error::input(format!("{} is in the plan to start from twice.", data.quoted(job))));
        }
    }
    Ok(rows)
}

/// Notes on how the solution differs from the plan.
pub(super) fn changes(solution: &Solution, plan: &Plan, rows: &[Option<usize>], now: Time) -> Vec<String> {
    let data = &*solution.instance.0;
    let (mut started, mut kept, mut moved, mut is_matched) = (0, 0, 0, vec![false; plan.rows.len()]);
    for (job, row) in rows.iter().enumerate().filter_map(|(job, row)| Some((job, (*row)?))) {
        is_matched[row] = true;
        match plan.rows[row].start {
            start if start < now => started += 1,
            start if start == data.time(solution.starts[job]) => kept += 1,
            _ => moved += 1,
        }
    }
    let (moment, new) = (data.moment_of(now, Moment::Start), data.len() - started - kept - moved);
    let started = count(started, "job");
    let mut notes = vec![format!(
        "{started} had started before {moment}. Of the others, {kept} stayed, {moved} moved and {new} came in."
    )];
    let gone: Vec<usize> = (0..plan.rows.len()).filter(|&row| !is_matched[row]).collect();
    if !gone.is_empty() {
        let names = some_of(gone.iter().map(|&row| quote(&plan.names.get(row))));
        notes.push(format!("the plan to start from has {} for no job: {names}.", count(gone.len(), "row")));
    }
    notes
}
