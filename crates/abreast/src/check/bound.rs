//! Works out the lower bound that a certificate supports, in integers only.

use std::collections::HashSet;

use super::heaviest::{heavier_set, overfills};
use super::rules::{Patience, TooCostly, agreeing_pair};
use crate::model::{Certificate, Data, MAX_HORIZON, Ticks};
use crate::text::{count, some_of};

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Judgement {
    /// The makespan is at least this.
    Verified(Ticks),
    /// The sums give this bound, but the search for a counterexample did not finish.
    TooCostly(Ticks),
    /// Why the argument fails.
    Refuted(String),
}

/// Judges a certificate that is not a `Search`, in about `patience` steps of a nanosecond each.
pub(crate) fn judge(data: &Data, certificate: &Certificate, patience: u64) -> Judgement {
    let mut judge = Judge { data, patience: Patience(patience), finished: true };
    let jobs = certificate.jobs(data.len());
    let mut seen = vec![false; data.len()];
    if let Some(&job) = jobs.iter().find(|&&job| std::mem::replace(&mut seen[job as usize], true)) {
        return Judgement::Refuted(format!("it counts {} twice", data.quoted(job)));
    }
    match judge.span(certificate) {
        Err(why) => Judgement::Refuted(why),
        Ok(span) => {
            let bound = (span + margins(data, &jobs) as u128).min(MAX_HORIZON as u128) as Ticks;
            if judge.finished { Judgement::Verified(bound) } else { Judgement::TooCostly(bound) }
        }
    }
}

/// The time that must pass before any of `jobs` starts, plus the time that must pass after they all end.
fn margins(data: &Data, jobs: &[u32]) -> Ticks {
    if data.after.is_empty() {
        return jobs.iter().map(|&job| data.release(job as usize)).min().unwrap_or(0);
    }
    let mut followers = vec![0usize; data.len()];
    data.after.pairs().for_each(|(_, first)| followers[first as usize] += 1);
    let mut last_first: Vec<usize> = (0..data.len()).filter(|&job| followers[job] == 0).collect();
    let (mut heads, mut tails) = (vec![0; data.len()], vec![0; data.len()]);
    for next in 0..data.len() {
        let job = last_first[next];
        for first in data.after.of(job).iter().map(|&first| first as usize) {
            tails[first] = Ticks::max(tails[first], tails[job] + data.durations[job]);
            followers[first] -= 1;
            if followers[first] == 0 {
                last_first.push(first);
            }
        }
    }
    for &job in last_first.iter().rev() {
        let ends = data.after.of(job).iter().map(|&first| heads[first as usize] + data.durations[first as usize]);
        heads[job] = ends.fold(data.release(job), Ticks::max);
    }
    let least = |values: &[Ticks]| jobs.iter().map(|&job| values[job as usize]).min().unwrap_or(0);
    least(&heads) + least(&tails)
}

struct Judge<'a> {
    data: &'a Data,
    patience: Patience,
    finished: bool,
}

impl Judge<'_> {
    /// The time from the first start to the last end of the certificate's jobs is at least this.
    fn span(&mut self, certificate: &Certificate) -> Result<u128, String> {
        let data = self.data;
        let jobs = certificate.jobs(data.len());
        let total = || jobs.iter().map(|&job| data.durations[job as usize] as u128).sum::<u128>();
        let span = match certificate {
            Certificate::Chain { jobs } => {
                if let Some(pair) =
                    jobs.windows(2).find(|pair| !data.after.contains(pair[1] as usize, pair[0] as usize))
                {
                    return Err(format!("{} is not after {}", data.quoted(pair[1]), data.quoted(pair[0])));
                }
                return Ok(total());
            }
            Certificate::Clique { jobs } => {
                return self.apart(jobs.iter().map(|&job| (job, job)).collect()).map(|()| total());
            }
            Certificate::Sum { parts } => {
                let members = parts
                    .iter()
                    .zip(0..)
                    .flat_map(|(part, at)| part.jobs(data.len()).into_iter().map(move |job| (job, at)));
                self.apart(members.collect())?;
                return parts.iter().map(|part| self.span(part)).sum();
            }
            Certificate::Load { width: 0, .. } | Certificate::Weights { capacity: 0, .. } => {
                return Err("it divides by 0".to_owned());
            }
            Certificate::Load { width, .. } => {
                if *width < self.machines_for(&jobs) {
                    self.within(&jobs.iter().map(|&job| (job, 1)).collect::<Vec<_>>(), &jobs, *width as u64)?;
                }
                total().div_ceil(*width as u128)
            }
            Certificate::Weights { weights, capacity } => {
                self.within(weights, &jobs, *capacity)?;
                let products =
                    weights.iter().map(|&(job, weight)| data.durations[job as usize] as u128 * u128::from(weight));
                products.sum::<u128>().div_ceil((*capacity).into())
            }
            Certificate::Packing { weights, capacity, span } => {
                let machines = self.machines_for(&jobs);
                if weights.iter().map(|job| u128::from(job.1)).sum::<u128>() <= machines as u128 * u128::from(*capacity)
                {
                    return Err(format!("its jobs are light enough for {}", count(machines, "machine")));
                }
                let overfills = overfills(data, weights, *capacity, *span, &mut self.patience);
                if self.settled(overfills) {
                    return Err(format!("one machine can take more than its capacity of {capacity}"));
                }
                *span as u128
            }
            Certificate::Search { .. } => return Err("a search cannot support another".to_owned()),
        };
        // These jobs, by themselves, have a shortest schedule in which every start is a sum of their durations.
        let step = jobs.iter().fold(0, |step, &job| common_divisor(step, data.durations[job as usize] as u64));
        Ok(span.next_multiple_of(step.max(1).into()))
    }

    /// The result of a search for a counterexample, which finds none if it did not finish.
    fn settled<T: Default>(&mut self, result: Result<T, TooCostly>) -> T {
        self.finished &= result.is_ok();
        result.unwrap_or_default()
    }

    fn apart(&mut self, members: Vec<(u32, u32)>) -> Result<(), String> {
        let pair = agreeing_pair(self.data, members, &mut self.patience);
        self.settled(pair)
            .map_or(Ok(()), |(a, b)| Err(format!("{} and {} may overlap", self.data.quoted(a), self.data.quoted(b))))
    }

    fn within(&mut self, weights: &[(u32, u64)], jobs: &[u32], capacity: u64) -> Result<(), String> {
        let set = heavier_set(self.data, weights, self.machines_for(jobs), capacity, &mut self.patience);
        self.settled(set).map_or(Ok(()), |set| {
            let names = some_of(set.iter().map(|&job| self.data.quoted(job)));
            Err(format!("{names} can run at once, which is more than its limit of {capacity}"))
        })
    }

    /// The number of machines that any of `jobs` may use.
    fn machines_for(&self, jobs: &[u32]) -> usize {
        let lists = || jobs.iter().map(|&job| self.data.allowed.of(job as usize));
        if lists().any(<[u32]>::is_empty) {
            self.data.machines.most()
        } else {
            lists().flatten().collect::<HashSet<_>>().len()
        }
    }
}

fn common_divisor(mut a: u64, mut b: u64) -> u64 {
    while b != 0 && a != 1 {
        (a, b) = (b, a % b);
    }
    a
}
