//! Jobs with no rules: P||Cmax.

use super::words::{job_count, miscount, words};
use crate::Error;
use crate::model::duration::amount;
use crate::read::draft::{Draft, Length};
use crate::read::findings::Place;

/// `p p_cmax JOBS MACHINES`, the durations, and an optional closing 0.
pub(in crate::read) fn read(draft: &mut Draft, whole: Place, text: &str) -> Result<(), Error> {
    let mut words = words(whole, 1, text);
    let header: Vec<_> = words.by_ref().take(4).collect();
    let [(place, "p"), (_, "p_cmax"), (_, jobs), (_, machines)] = header[..] else {
        return Err(draft.findings.fatal(whole, "the file does not begin with \"p p_cmax JOBS MACHINES\"."));
    };
    let count = job_count(jobs, &mut draft.findings, place)?;
    draft.machines = machines.parse().map_err(|error: Error| draft.findings.fatal(place, error.to_string()))?;
    // A last 0 is the closing one even if a duration is then missing: a short file must not pass for whole.
    let (written, last) = words.clone().fold((0, ""), |(written, _), (_, word)| (written + 1, word));
    let found = written - usize::from(last == "0");
    if found != count {
        return Err(miscount(&mut draft.findings, place, count, found));
    }
    draft.number_jobs(place, count, Length::Missing);
    for (job, (place, word)) in words.take(count).enumerate() {
        draft.places[job] = place;
        draft.set_duration(job as u32, word, amount(word));
        if draft.must_stop() {
            break;
        }
    }
    Ok(())
}
