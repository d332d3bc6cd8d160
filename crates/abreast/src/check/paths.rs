//! The earliest starts and latest ends that follow from the links.

use super::rules::{Patience, TooCostly, search_steps};
use crate::model::{Data, Moment, Precedence, Ticks};

/// The least time from the start of a link's first job to the start of its second.
pub(super) fn gap(data: &Data, link: &Precedence) -> Ticks {
    let (first, second) = (data.durations[link.first as usize], data.durations[link.job as usize]);
    match (link.from, link.to) {
        (Moment::Start, Moment::Start) => link.lag,
        (Moment::End, Moment::Start) => link.lag + first,
        (Moment::Start, Moment::End) => link.lag - second,
        (Moment::End, Moment::End) => link.lag + first - second,
    }
}

/// `(first, gap)` for each link by which `job` starts at least the gap after `first` starts.
pub(crate) fn links_into(data: &Data, job: usize) -> impl Iterator<Item = (usize, Ticks)> + '_ {
    let plain = data.after.of(job).iter().map(|&first| (first as usize, data.durations[first as usize]));
    let lagged = data.links[data.links.partition_point(|link| (link.job as usize) < job)..].iter();
    let lagged = lagged.take_while(move |link| link.job as usize == job);
    plain.chain(lagged.map(|link| (link.first as usize, gap(data, link))))
}

/// Each job's earliest start and latest end.
#[derive(Clone)]
pub(crate) struct Frame {
    pub starts: Vec<Ticks>,
    pub ends: Vec<Ticks>,
}

/// The links of an instance, with all times rounded down to whole steps.
pub(crate) struct Paths<'a> {
    data: &'a Data,
    step: Ticks,
    /// Each job comes before those that it waits for.
    last_first: Vec<usize>,
}

impl<'a> Paths<'a> {
    pub(crate) fn new(data: &'a Data) -> Self {
        Self::in_steps(data, 1)
    }

    pub(super) fn in_steps(data: &'a Data, step: Ticks) -> Self {
        let mut followers = vec![0usize; data.len()];
        (0..data.len()).flat_map(|job| links_into(data, job)).for_each(|(first, _)| followers[first] += 1);
        let mut last_first: Vec<usize> = (0..data.len()).filter(|&job| followers[job] == 0).collect();
        for next in 0..data.len() {
            for (first, _) in links_into(data, last_first[next]) {
                followers[first] -= 1;
                if followers[first] == 0 {
                    last_first.push(first);
                }
            }
        }
        Self { data, step, last_first }
    }

    #[inline]
    pub(super) fn steps(&self, ticks: Ticks) -> Ticks {
        if self.step == 1 { ticks } else { ticks.div_euclid(self.step) }
    }

    #[inline]
    pub(super) fn duration(&self, job: usize) -> Ticks {
        self.steps(self.data.durations[job])
    }

    /// The cost of passing times along all links.
    pub(super) fn size(&self) -> usize {
        let (data, rounding) = (self.data, if self.step == 1 { 1 } else { 2 });
        rounding * 15 * (data.len() + data.after.total() + data.links.len())
            + 3 * search_steps(data.links.len()) * data.len()
    }

    /// The heads, and as ends the tails with a minus sign.
    pub(crate) fn widest(&self) -> Frame {
        let mut frame = self.ending_by(0);
        self.pass_on(&mut frame);
        frame
    }

    /// Releases and fixed starts, and one end for all.
    pub(super) fn ending_by(&self, end: Ticks) -> Frame {
        let mut starts: Vec<Ticks> = (0..self.data.len()).map(|job| self.steps(self.data.release(job))).collect();
        for (&job, &start) in &self.data.fixed {
            starts[job as usize] = starts[job as usize].max(self.steps(start));
        }
        Frame { starts, ends: vec![self.steps(end); self.data.len()] }
    }

    /// Passes starts forward along the links and ends backward, and says whether every job still fits.
    pub(super) fn pass_on(&self, Frame { starts, ends }: &mut Frame) -> bool {
        for &job in self.last_first.iter().rev() {
            for (first, gap) in links_into(self.data, job) {
                starts[job] = starts[job].max(starts[first] + self.steps(gap));
            }
        }
        for &job in &self.last_first {
            for (first, gap) in links_into(self.data, job) {
                ends[first] = ends[first].min(ends[job] - self.duration(job) - self.steps(gap) + self.duration(first));
            }
        }
        (0..starts.len()).all(|job| starts[job] <= ends[job] - self.duration(job))
    }

    /// Calls `found` with the places in `jobs` of every two that links keep from overlapping.
    pub(super) fn ordered_pairs(
        &self,
        jobs: &[u32],
        patience: &mut Patience,
        mut found: impl FnMut(usize, usize),
    ) -> Result<(), TooCostly> {
        let data = self.data;
        for (block, some) in jobs.chunks(64).enumerate() {
            patience.spend(self.size() + 64 * jobs.len())?;
            // For each job, those of the block that are it, or that have ended when it starts.
            let mut before = vec![0u64; data.len()];
            some.iter().enumerate().for_each(|(bit, &job)| before[job as usize] = 1 << bit);
            for &job in self.last_first.iter().rev() {
                for (first, _) in links_into(data, job).filter(|&(first, gap)| gap >= data.durations[first]) {
                    before[job] |= before[first];
                }
            }
            for (at, &job) in jobs.iter().enumerate() {
                (0..some.len())
                    .filter(|bit| before[job as usize] >> bit & 1 == 1)
                    .for_each(|bit| found(64 * block + bit, at));
            }
        }
        Ok(())
    }
}
