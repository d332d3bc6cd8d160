//! What is left to plan, once some jobs have started.

use crate::lists::Lists;
use crate::model::{Certificate, Data, Solution, Ticks};

/// Where and when a job has started.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Start {
    pub time: Ticks,
    /// Rising from 0. It is empty if they are not known.
    pub machines: Vec<u32>,
}

impl Data {
    /// The instance in which jobs keep their `starts`, and those without one begin at `now` or later, with the number that
    /// each of its jobs has here.
    ///
    /// A job that has ended is left out unless a link still ties it, or it ends last of all. Machines are kept only if a
    /// job that has yet to start is restricted, since they are otherwise all alike.
    pub(crate) fn since(&self, now: Ticks, starts: &[Option<Start>]) -> (Self, Vec<u32>) {
        let time = |job: u32| starts[job as usize].as_ref().map(|start| start.time);
        let end = |job: u32| time(job).map_or(Ticks::MAX, |start| start + self.durations[job as usize]);
        let mut matters: Vec<bool> = (0..self.len() as u32).map(|job| end(job) > now).collect();
        for (first, job, gap) in self.gaps() {
            match (time(first), time(job)) {
                (Some(start), None) => matters[first as usize] |= start + gap > now,
                (None, Some(_)) => matters[job as usize] = true,
                _ => {}
            }
        }
        (0..self.len() as u32).max_by_key(|&job| end(job)).into_iter().for_each(|last| matters[last as usize] = true);
        let jobs: Vec<u32> = (0..self.len() as u32).filter(|&job| matters[job as usize]).collect();

        let mut rest = self.only(&jobs);
        rest.releases.resize(jobs.len(), 0);
        let is_restricted = jobs.iter().any(|&job| time(job).is_none() && !self.allowed.of(job as usize).is_empty());
        rest.allowed = Lists::default();
        for (place, &job) in jobs.iter().enumerate() {
            let start = starts[job as usize].as_ref();
            match start {
                Some(start) => _ = rest.fixed.insert(place as u32, start.time),
                None => rest.releases[place] = rest.releases[place].max(now),
            }
            let taken = start.map(|start| &start.machines[..]).filter(|machines| !machines.is_empty());
            if is_restricted {
                rest.allowed.push(taken.unwrap_or(self.allowed.of(job as usize)).iter().copied());
            }
        }
        (rest, jobs)
    }
}

impl Solution {
    /// The time from which the jobs were planned anew, if they were.
    pub(crate) fn now(&self) -> Option<Ticks> {
        match self.bound.certificate {
            Certificate::Since { now, .. } => Some(now),
            _ => None,
        }
    }

    /// Where and when `job` starts.
    pub(crate) fn start(&self, job: usize) -> Start {
        Start { time: self.starts[job], machines: [&[self.machines[job]], self.further.of(job)].concat() }
    }

    /// If the jobs were planned anew: the instance that the bound is about, and the certificate in its terms.
    pub(crate) fn rest(&self) -> Option<(Data, Certificate)> {
        let now = self.now()?;
        let starts: Vec<_> =
            (0..self.starts.len()).map(|job| (self.starts[job] < now).then(|| self.start(job))).collect();
        let (rest, jobs) = self.instance.0.since(now, &starts);
        // Only a damaged certificate names a job that is left out. It then argues about another, and is judged on that.
        let place = |job: u32| jobs.binary_search(&job).unwrap_or(0) as u32;
        Some((rest, self.bound.certificate.unconditional().clone().map(&place, &|time| time)))
    }
}
