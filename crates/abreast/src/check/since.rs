//! The bound of a plan that was made anew holds only for the schedules that keep what had started.

use super::layout::Layout;
use crate::model::{Certificate, Data, Moment, Start, Ticks};
use crate::{Error, Plan};

/// If the plan was made anew: the instance that its bound is about, and a sentence that says so.
pub(super) fn condition(data: &Data, plan: &Plan, layout: &Layout) -> Result<Option<(Data, String)>, Error> {
    let Some(Certificate::Since { now, .. }) = plan.certificate else { return Ok(None) };
    let now = plan.certificate_times[now as usize];
    let (decimals, moment) = (layout.decimals.max(now.decimals()), data.moment_of(now, Moment::Start));
    let Some((data, now)) = now.ticks(decimals).and_then(|now| Some((data.refined(decimals, now)?, now))) else {
        return Err(Error::input(format!(
            "the plan was made anew at {now}, which is too large a time for these jobs."
        )));
    };
    let finer = Ticks::pow(10, (decimals - layout.decimals).into());
    let start = |(job, start): (usize, &Ticks)| {
        let time = start.checked_mul(finer).filter(|&time| time < now)?;
        let mut machines =
            layout.machines.as_ref().map_or_else(Vec::new, |first| [&[first[job]], layout.further.of(job)].concat());
        machines.sort_unstable();
        Some(Start { time, machines })
    };
    let starts: Vec<_> = layout.starts.iter().enumerate().map(start).collect();
    let sentence =
        format!(" It holds for the plans that keep what had started before {moment}, and start nothing else sooner.");
    Ok(Some((data.since(now, &starts).0, sentence)))
}
