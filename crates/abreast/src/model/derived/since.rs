//! What is left to plan, once some jobs have started.

use crate::lists::Lists;
use crate::model::{Certificate, Data, Solution, Ticks};
use crate::sorting::Sorting;

/// Where and when a job has started.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Start {
    pub time: Ticks,
    /// Rising from 0. It is empty if they are not known.
    pub machines: Vec<u32>,
}

/// What is left to plan.
pub(crate) struct Rest {
    pub data: Data,
    /// The number that each of its jobs has in the whole.
    pub jobs: Vec<u32>,
    /// The machines of the jobs that end by this time have no bearing on those of later ones.
    pub settled: Ticks,
}

impl Data {
    /// The instance in which jobs keep their `starts`, and those without one begin at `now` or later.
    ///
    /// Machines are kept only if a job that has yet to start is restricted, since they are otherwise all alike. A job that
    /// has ended is left out unless a link still ties it, it ends last of all, or it bears on a machine that is not known.
    pub(crate) fn since(&self, now: Ticks, starts: &[Option<Start>]) -> Rest {
        let time = |job: u32| starts[job as usize].as_ref().map(|start| start.time);
        let end = |job: u32| time(job).map_or(Ticks::MAX, |start| start + self.durations[job as usize]);
        let is_restricted = self.allowed.pairs().any(|(job, _)| time(job).is_none());
        let is_open = |job: &u32| starts[*job as usize].as_ref().is_some_and(|start| start.machines.is_empty());
        let mut open: Vec<u32> = (0..self.len() as u32).filter(|job| is_restricted && is_open(job)).collect();
        open.order_by_key(|&job| end(job));
        let mut settled = now;
        while let Some(job) = open.pop_if(|job| end(*job) > settled) {
            settled = settled.min(time(job).unwrap_or(now));
        }
        let mut matters: Vec<bool> = (0..self.len() as u32).map(|job| end(job) > settled).collect();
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
        Rest { data: rest, jobs, settled }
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

    /// Where and when `job` starts, as far as the bound depends on it, if it had started when the jobs were planned anew.
    pub(crate) fn started(&self, job: usize) -> Option<Start> {
        let Certificate::Since { now, any_machine, .. } = &self.bound.certificate else { return None };
        (self.starts[job] < *now).then(|| match any_machine.binary_search(&(job as u32)) {
            Ok(_) => Start { time: self.starts[job], machines: Vec::new() },
            Err(_) => self.start(job),
        })
    }

    /// If the jobs were planned anew: the instance that the bound is about, and the certificate in its terms.
    pub(crate) fn rest(&self) -> Option<(Data, Certificate)> {
        let now = self.now()?;
        let starts: Vec<_> = (0..self.starts.len()).map(|job| self.started(job)).collect();
        let Rest { data, jobs, .. } = self.instance.0.since(now, &starts);
        Some((data, self.bound.certificate.among(&jobs)))
    }
}
