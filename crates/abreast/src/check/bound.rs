//! Works out the lower bound that a certificate supports, in integers only.

use super::heaviest::{heavier_set, overfills};
use super::paths::{Paths, links_into};
use super::rules::{PAIR_STEPS, Patience, Rules, TooCostly};
use crate::model::{Certificate, Data, MAX_HORIZON, Ticks};
use crate::text::{count, some_of};

/// The passes over the instance that cost no patience, so that a plain argument about very many jobs is verified.
const FREE_PASSES: usize = 3;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Judgement {
    /// The makespan is at least this.
    Verified(Ticks),
    /// The sums give this bound, but the search for a counterexample did not finish.
    TooCostly(Ticks),
    /// Why the argument fails.
    Refuted(String),
}

/// Judges a certificate that is not a `Search`, in about `patience` steps of a nanosecond each, beside a few passes over
/// the instance.
pub(crate) fn judge(data: &Data, certificate: &Certificate, patience: u64) -> Judgement {
    judge_within(data, certificate, &mut Patience(patience))
}

/// The same, and it leaves the patience that it did not need.
pub(super) fn judge_within(data: &Data, certificate: &Certificate, patience: &mut Patience) -> Judgement {
    let rules = Rules::new(data);
    let pairs = data.agreements.as_ref().map_or(0, |graph| graph.total());
    let passes = FREE_PASSES * (rules.pass_steps(0..data.len() as u32) + PAIR_STEPS * pairs);
    let mut judge = Judge { rules, patience: Patience(patience.0.saturating_add(passes as u64)), finished: true };
    let shown = match certificate {
        Certificate::Windows(windows) => judge.windows(windows).map(|()| windows.bound),
        _ => judge.span_and_margins(certificate),
    };
    patience.0 = patience.0.min(judge.patience.0);
    match shown {
        Err(why) => Judgement::Refuted(why),
        Ok(bound) if judge.finished => Judgement::Verified(bound),
        Ok(bound) => Judgement::TooCostly(bound),
    }
}

/// The time that must pass before any of `jobs` starts, and the time that must pass after they all end.
pub(crate) fn margins(data: &Data, jobs: &[u32]) -> (Ticks, Ticks) {
    if data.after.is_empty() && data.links.is_empty() && data.fixed.is_empty() {
        return (jobs.iter().map(|&job| data.release(job as usize)).min().unwrap_or(0), 0);
    }
    let frame = Paths::new(data).widest();
    let least = |time: &dyn Fn(usize) -> Ticks| jobs.iter().map(|&job| time(job as usize)).min().unwrap_or(0);
    (least(&|job| frame.starts[job]), least(&|job| -frame.ends[job]))
}

pub(super) struct Judge<'a> {
    pub rules: Rules<'a>,
    pub patience: Patience,
    finished: bool,
}

impl Judge<'_> {
    fn span_and_margins(&mut self, certificate: &Certificate) -> Result<Ticks, String> {
        let jobs = certificate.jobs(self.rules.data.len());
        self.once_each(&jobs)?;
        let (span, (head, tail)) = (self.span(certificate)?, margins(self.rules.data, &jobs));
        Ok((span + (head + tail) as u128).min(MAX_HORIZON as u128) as Ticks)
    }

    pub(super) fn once_each(&self, jobs: &[u32]) -> Result<(), String> {
        let mut seen = vec![false; self.rules.data.len()];
        let twice = jobs.iter().find(|&&job| std::mem::replace(&mut seen[job as usize], true));
        twice.map_or(Ok(()), |&job| Err(format!("it counts {} twice", self.rules.data.quoted(job))))
    }

    /// The time from the first start to the last end of the certificate's jobs is at least this.
    fn span(&mut self, certificate: &Certificate) -> Result<u128, String> {
        let data = self.rules.data;
        let jobs = certificate.jobs(data.len());
        let total = || jobs.iter().map(|&job| data.durations[job as usize] as u128).sum::<u128>();
        let span = match certificate {
            Certificate::Chain { jobs } => {
                let is_after = |first: usize, job: usize| {
                    links_into(data, job).any(|link| link.0 == first && link.1 >= data.durations[first])
                };
                if let Some(pair) = jobs.windows(2).find(|pair| !is_after(pair[0] as usize, pair[1] as usize)) {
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
                if *width < self.rules.machines_for(jobs.iter().copied()) {
                    self.within(&jobs.iter().map(|&job| (job, 1)).collect::<Vec<_>>(), *width as u64)?;
                }
                total().div_ceil(*width as u128)
            }
            Certificate::Weights { weights, capacity } => {
                self.within(weights, *capacity)?;
                let products =
                    weights.iter().map(|&(job, weight)| data.durations[job as usize] as u128 * u128::from(weight));
                products.sum::<u128>().div_ceil((*capacity).into())
            }
            Certificate::Packing { weights, capacity, span } => {
                let machines = self.rules.machines_for(jobs.iter().copied());
                if weights.iter().map(|job| u128::from(job.1)).sum::<u128>() <= machines as u128 * u128::from(*capacity)
                {
                    return Err(format!("its jobs are light enough for {}", count(machines, "machine")));
                }
                let items = weights.iter().map(|&(job, weight)| (data.durations[job as usize], weight)).collect();
                let overfills = overfills(items, *capacity, *span, &mut self.patience);
                if self.settled(overfills) {
                    return Err(format!("one machine can take more than its capacity of {capacity}"));
                }
                *span as u128
            }
            Certificate::Search { .. } => return Err("a search cannot support another".to_owned()),
            Certificate::Windows(_) | Certificate::Since { .. } => {
                return Err("a part of it is out of place".to_owned());
            }
        };
        // These jobs, by themselves, have a shortest schedule in which every start is a sum of their durations.
        let step = jobs.iter().fold(0, |step, &job| common_divisor(step, data.durations[job as usize] as u64));
        Ok(span.next_multiple_of(step.max(1).into()))
    }

    /// The result of a search for a counterexample, which finds none if it did not finish.
    pub(super) fn settled<T: Default>(&mut self, result: Result<T, TooCostly>) -> T {
        self.finished &= result.is_ok();
        result.unwrap_or_default()
    }

    fn apart(&mut self, members: Vec<(u32, u32)>) -> Result<(), String> {
        let (data, pair) = (self.rules.data, self.rules.agreeing_pair(members, &mut self.patience));
        self.settled(pair)
            .map_or(Ok(()), |(a, b)| Err(format!("{} and {} may overlap", data.quoted(a), data.quoted(b))))
    }

    pub(super) fn within(&mut self, weights: &[(u32, u64)], capacity: u64) -> Result<(), String> {
        let set = heavier_set(&self.rules, weights, capacity, &mut self.patience);
        self.refuse(set, capacity)
    }

    /// Fails if a search found a set that is heavier than `capacity`.
    pub(super) fn refuse(&mut self, set: Result<Option<Vec<u32>>, TooCostly>, capacity: u64) -> Result<(), String> {
        self.settled(set).map_or(Ok(()), |set| {
            let names = some_of(set.iter().map(|&job| self.rules.data.quoted(job)));
            Err(format!("{names} can run at once, which is more than its limit of {capacity}"))
        })
    }
}

fn common_divisor(mut a: u64, mut b: u64) -> u64 {
    while b != 0 && a != 1 {
        (a, b) = (b, a % b);
    }
    a
}
