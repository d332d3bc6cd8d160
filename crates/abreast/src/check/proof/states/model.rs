//! A part as a search over states sees it, and the step from one state to the next.

use crate::check::proof::part::{Part, WideTime};
use crate::check::proof::text::{Budget, Checked, distinct, require};

/// A set of the part's jobs, as bits.
pub(super) type PartJobs = u128;

pub(super) fn members(mut set: PartJobs) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let job = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(job)
    })
}

/// Some jobs have started, and no other starts before `now`.
#[derive(Clone, Default)]
pub(super) struct Prefix {
    pub started: PartJobs,
    pub now: i64,
    /// `(end, job)` for the jobs that end after `now`, by rising end.
    pub running: Vec<(i64, usize)>,
    /// Whether no job of its last block was the lowest that had not started.
    pub lacks_anchor: bool,
}

impl Prefix {
    /// Whether all that completes `other`, which has the same jobs, completes this too.
    pub(super) fn dominates(&self, other: &Self) -> bool {
        let ends_no_later = |&(end, job): &(i64, usize)| {
            end <= other.now || other.running.iter().any(|theirs| theirs.1 == job && end <= theirs.0)
        };
        self.now <= other.now && self.running.iter().all(ends_no_later)
    }

    /// Whether a job that starts at `start` overlaps none that has started.
    pub(super) fn is_over_by(&self, start: i64) -> bool {
        self.running.iter().all(|job| job.0 <= start)
    }
}

/// A relaxation of the part. It has only the conflicts and the resources that the proof has declared.
pub(super) struct DeclaredRules {
    pub all: PartJobs,
    pub durations: Vec<i64>,
    releases: Vec<i64>,
    pub latest_starts: Vec<WideTime>,
    /// The jobs that must end before each job starts, also by way of others.
    earlier: Vec<PartJobs>,
    apart: Vec<PartJobs>,
    /// Each capacity with every job's demand. The first is that of the machines.
    capacities: Vec<(WideTime, Vec<WideTime>)>,
}

impl DeclaredRules {
    pub(super) fn new(part: &Part, budget: &mut Budget) -> Checked<Self> {
        let count = part.members.len();
        require((1..=PartJobs::BITS as usize).contains(&count), "a search over states has from 1 to 128 jobs")?;
        let jobs = part.jobs();
        let (mut earlier, mut latest_starts) = (vec![0; count], Vec::from_iter(jobs.iter().map(|job| job.latest)));
        for _ in 0..count {
            for (second, job) in jobs.iter().enumerate() {
                budget.spend(5 * job.earlier.len())?;
                for &(first, gap) in &job.earlier {
                    latest_starts[first] = latest_starts[first].min(latest_starts[second] - gap);
                    earlier[second] |= if gap >= jobs[first].duration { earlier[first] | 1 << first } else { 0 };
                }
            }
        }
        Ok(Self {
            all: PartJobs::MAX >> (PartJobs::BITS as usize - count),
            durations: jobs.iter().map(|job| job.duration as i64).collect(),
            releases: jobs.iter().map(|job| job.earliest as i64).collect(),
            latest_starts,
            earlier,
            apart: vec![0; count],
            capacities: vec![(part.machines as WideTime, jobs.iter().map(|job| job.slots as WideTime).collect())],
        })
    }

    /// Declares that the first job overlaps none of the others.
    pub(super) fn add_apart(&mut self, part: &Part, numbers: &[i64], budget: &mut Budget) -> Checked {
        let jobs = distinct(numbers, self.durations.len(), "job")?;
        for (a, &b) in jobs.iter().skip(1).map(|b| (jobs[0], b)) {
            let is_linked = (self.earlier[a] >> b | self.earlier[b] >> a) & 1 == 1;
            let take_time = self.durations[a] > 0 && self.durations[b] > 0;
            require(take_time && (is_linked || part.conflict(a, b, budget)?), "it keeps jobs apart that may overlap")?;
            self.apart[a] |= 1 << b;
            self.apart[b] |= 1 << a;
        }
        Ok(())
    }

    pub(super) fn add_resource(&mut self, capacity: WideTime, users: &[(usize, WideTime)]) {
        let mut demands = vec![0; self.durations.len()];
        users.iter().filter(|user| self.durations[user.0] > 0).for_each(|&(job, demand)| demands[job] = demand);
        self.capacities.push((capacity, demands));
    }

    /// The work of asking when one job can start beside so many others.
    pub(super) fn cost(&self, running: usize) -> usize {
        (1 + running) * (1 + self.capacities.len())
    }

    /// The earliest start of a job that has not started, unless it waits for another such job.
    #[inline]
    pub(super) fn earliest(&self, state: &Prefix, job: usize) -> Option<i64> {
        let blockers = self.apart[job] | self.earlier[job];
        let mut start = Some(state.now.max(self.releases[job])).filter(|_| self.earlier[job] & !state.started == 0)?;
        for &(end, _) in state.running.iter().filter(|other| blockers >> other.1 & 1 == 1) {
            start = start.max(end);
        }
        for (capacity, demands) in &self.capacities {
            // From the last end back, the first job with which it is too much has to be waited for.
            let mut used = demands[job];
            let is_too_much = |other: &&(i64, usize)| {
                used += demands[other.1];
                used > *capacity
            };
            start = state.running.iter().rev().find(is_too_much).map_or(start, |other| start.max(other.0));
        }
        Some(start)
    }

    /// Sets `child` to the state in which `job` has started at `start`, and time has run on until another could.
    #[inline]
    pub(super) fn extend(&self, state: &Prefix, job: usize, start: i64, child: &mut Prefix) {
        let is_anchor = job == (self.all & !state.started).trailing_zeros() as usize;
        child.lacks_anchor = !is_anchor && (state.lacks_anchor || state.is_over_by(start));
        (child.started, child.now) = (state.started | 1 << job, start);
        child.running.clone_from(&state.running);
        let end = start + self.durations[job];
        child.running.insert(child.running.partition_point(|other| other.0 <= end), (end, job));
        let mut now = None;
        for next in members(self.all & !child.started).filter_map(|other| self.earliest(child, other)) {
            now = Some(next.min(now.unwrap_or(next)));
            if next == start {
                break;
            }
        }
        let now = now.unwrap_or(child.running[child.running.len() - 1].0);
        child.running.retain(|other| other.0 > now);
        child.now = now;
    }

    /// The jobs of `among` that are joined to its lowest by a path within it of jobs that are not apart.
    pub(super) fn first_component(&self, among: PartJobs) -> PartJobs {
        let (mut component, mut fresh) = (0, among & among.wrapping_neg());
        while fresh != 0 {
            component |= fresh;
            fresh = members(fresh).fold(0, |all, job| all | !self.apart[job]) & among & !component;
        }
        component
    }

    /// Whether some of `open` could join `set` and run at once with more than `room` of the weights.
    pub(super) fn outweighs(
        &self,
        weights: &[WideTime],
        (set, mut open): (PartJobs, PartJobs),
        room: WideTime,
        budget: &mut Budget,
    ) -> Checked<bool> {
        budget.spend(10 + self.cost((set | open).count_ones() as usize))?;
        let left = |(capacity, demands): &(WideTime, Vec<WideTime>)| {
            capacity - members(set).map(|job| demands[job]).sum::<WideTime>()
        };
        if self.capacities.iter().any(|capacity| left(capacity) < 0) {
            return Ok(false);
        }
        // Each further job takes a machine at least.
        let heaviest = members(open).map(|job| weights[job]).max().unwrap_or(0);
        let (most, mut sum) =
            (heaviest * left(&self.capacities[0]), members(open).map(|job| weights[job]).sum::<WideTime>());
        for job in members(open) {
            if most.min(sum) <= room || room < 0 {
                break;
            }
            open &= !(1 << job);
            if self.outweighs(weights, (set | 1 << job, open & !self.apart[job]), room - weights[job], budget)? {
                return Ok(true);
            }
            sum -= weights[job];
        }
        Ok(room < 0)
    }
}
