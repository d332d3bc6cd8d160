//! The optimum under all rules, by trying every start time of every job. It reaches about 7 short jobs.

use super::may_overlap;
use crate::model::{Data, Moment, Ticks};

/// The least makespan, or `None` if no schedule exists.
pub(crate) fn every_start(data: &Data) -> Option<Ticks> {
    let starts = best_starts(data)?;
    Some(starts.iter().zip(&data.durations).map(|(start, duration)| start + duration).max().unwrap_or(0))
}

/// The starts of a shortest schedule, or `None` if no schedule exists.
fn best_starts(data: &Data) -> Option<Vec<Ticks>> {
    let offset = |moment, job: u32| if moment == Moment::End { data.durations[job as usize] } else { 0 };
    let plain = data.after.pairs().map(|(job, first)| (first, job, data.durations[first as usize]));
    let lagged = (data.links.iter())
        .map(|link| (link.first, link.job, offset(link.from, link.first) + link.lag - offset(link.to, link.job)));
    let gaps: Vec<_> = plain.chain(lagged).map(|(first, job, gap)| (first as usize, job as usize, gap)).collect();
    // Past the last date, a schedule can be closed up until a job or a lag covers every moment.
    let mut limit = data.releases.iter().chain(data.fixed.values()).copied().max().unwrap_or(0)
        + data.durations.iter().sum::<Ticks>()
        + gaps.iter().map(|&(first, _, gap)| (gap - data.durations[first]).max(0)).sum::<Ticks>();
    let mut search = StartTimes {
        data,
        gaps,
        together: (0..1 << data.len()).map(|set| may_run_together(data, set)).collect(),
        running: Vec::new(),
        starts: Vec::new(),
    };
    let mut best = None;
    while limit >= 0 {
        (search.running, search.starts) = (vec![0; limit as usize], vec![None; data.len()]);
        let window = |job: usize| {
            let (fixed, deadline) = (data.fixed.get(&(job as u32)), data.deadlines.get(&(job as u32)));
            let latest = deadline.map_or(limit, |&deadline| deadline.min(limit)) - data.durations[job];
            (data.release(job).max(*fixed.unwrap_or(&0)), latest.min(*fixed.unwrap_or(&latest)))
        };
        if !search.completes((0..data.len()).map(window).collect()) {
            break;
        }
        let starts: Vec<Ticks> = search.starts.iter().flatten().copied().collect();
        limit = starts.iter().zip(&data.durations).map(|(start, duration)| start + duration).max().unwrap_or(0) - 1;
        best = Some(starts);
    }
    best
}

fn may_run_together(data: &Data, set: usize) -> bool {
    let jobs = || (0..data.len()).filter(move |job| set >> job & 1 == 1);
    let used =
        |users: &[(u32, i64)]| users.iter().filter(|user| set >> user.0 & 1 == 1).map(|user| user.1).sum::<i64>();
    jobs().map(|job| data.slots(job)).sum::<usize>() <= data.machines.most()
        && data.resources.iter().all(|resource| used(&resource.users) <= resource.capacity)
        && jobs().all(|a| jobs().all(|b| a >= b || may_overlap(data, a, b)))
}

struct StartTimes<'a> {
    data: &'a Data,
    /// `(first, second, gap)`: the second starts at least the gap after the first starts.
    gaps: Vec<(usize, usize, Ticks)>,
    /// For each set of jobs, whether it may run at once.
    together: Vec<bool>,
    /// The set of jobs that runs in each tick.
    running: Vec<usize>,
    starts: Vec<Option<Ticks>>,
}

impl StartTimes<'_> {
    /// Whether the jobs without a start can all get one, each between the two times of its window.
    fn completes(&mut self, mut windows: Vec<(Ticks, Ticks)>) -> bool {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &(first, second, gap) in &self.gaps {
                let before = (windows[second].0, windows[first].1);
                windows[second].0 = before.0.max(windows[first].0 + gap);
                windows[first].1 = before.1.min(windows[second].1 - gap);
                has_changed |= before != (windows[second].0, windows[first].1);
            }
        }
        let mut fewest: Option<(usize, usize)> = None;
        for job in (0..windows.len()).filter(|&job| self.starts[job].is_none()) {
            let choices = (windows[job].0..=windows[job].1).filter(|&start| self.fits(job, start)).count();
            if choices == 0 {
                return false;
            }
            // A job that takes no time fits anywhere, so it is left to the end.
            let key = (if self.data.durations[job] == 0 { usize::MAX } else { choices }, job);
            fewest = Some(fewest.map_or(key, |other| other.min(key)));
        }
        let Some((_, job)) = fewest else { return true };
        for start in windows[job].0..=windows[job].1 {
            if self.fits(job, start) {
                self.toggle(job, start);
                windows[job] = (start, start);
                if self.has_machines(0, &mut [0; 16]) && self.completes(windows.clone()) {
                    return true;
                }
                self.toggle(job, start);
            }
        }
        false
    }

    fn fits(&self, job: usize, start: Ticks) -> bool {
        let ticks = &self.running[start as usize..][..self.data.durations[job] as usize];
        ticks.iter().all(|set| self.together[set | 1 << job])
    }

    fn toggle(&mut self, job: usize, start: Ticks) {
        self.running[start as usize..][..self.data.durations[job] as usize].iter_mut().for_each(|set| *set ^= 1 << job);
        self.starts[job] = self.starts[job].xor(Some(start));
    }

    /// Whether the jobs from `job` on that have a start can get machines, given the sets that those before it took.
    fn has_machines(&self, job: usize, taken: &mut [u32; 16]) -> bool {
        let data = self.data;
        if data.allowed.is_empty() || job == data.len() {
            return true;
        }
        let mut open: u32 = data.allowed.of(job).iter().map(|machine| 1 << machine).sum();
        if open == 0 && data.machines.most() < 32 {
            open = (1 << data.machines.most()) - 1;
        }
        let Some(start) = self.starts[job].filter(|_| open != 0 && data.durations[job] > 0) else {
            return self.has_machines(job + 1, taken);
        };
        let beside =
            self.running[start as usize..][..data.durations[job] as usize].iter().fold(0, |all, set| all | set);
        (0..job).filter(|other| beside >> other & 1 == 1).for_each(|other| open &= !taken[other]);
        (1..=open).filter(|set| set & !open == 0 && set.count_ones() as usize == data.slots(job)).any(|set| {
            taken[job] = set;
            self.has_machines(job + 1, taken)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::{all_rules, brute_force, for_seeds, scaled, without_deadlines};
    use super::*;

    #[test]
    fn it_agrees_with_the_search_over_orders_on_the_rules_that_both_know() {
        for_seeds(300, |rng, seed| {
            let count = rng.usize(1..=6);
            let (links, resources, slots) = Default::default();
            let data = Data { links, resources, slots, ..without_deadlines(rng, count) };
            assert_eq!(every_start(&data), Some(brute_force(&data)), "seed {seed}: {data:?}");
        });
    }

    #[test]
    fn a_finer_grid_finds_nothing_better_and_some_instances_are_impossible() {
        let mut impossible = 0;
        for_seeds(300, |rng, seed| {
            let count = rng.usize(1..=5);
            let data = all_rules(rng, count);
            let optimum = every_start(&data);
            assert_eq!(every_start(&scaled(&data, 2)), optimum.map(|optimum| 2 * optimum), "seed {seed}: {data:?}");
            impossible += usize::from(optimum.is_none());
        });
        assert!(impossible >= 10, "{impossible}");
    }
}
