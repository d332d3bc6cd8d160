//! What each job waited for: a rule that it would break if it alone started a moment earlier.

use super::{View, Wait, sorted};
use crate::model::Ticks;

pub(super) fn waits(view: &View<'_>) -> Vec<Option<Wait>> {
    let (data, starts) = (view.data, &view.solution.starts);
    let mut waits: Vec<Option<Wait>> = (0..data.len()).map(|job| by_time(view, job)).collect();
    let by_start = sorted(view.by_end.iter().copied(), view.solution.makespan, |job| starts[job]);
    let (mut shop, mut ended) = (Shop::new(view), 0);
    for group in by_start.chunk_by(|&a, &b| starts[a as usize] == starts[b as usize]) {
        let now = starts[group[0] as usize];
        let count = |from: usize, time: Ticks| {
            from + view.by_end[from..].iter().take_while(|&&job| view.solution.end(job as usize) < time).count()
        };
        let earlier = count(ended, now);
        view.by_end[ended..earlier].iter().for_each(|&job| shop.load(job as usize, -1));
        ended = count(earlier, now + 1);
        let ending = &view.by_end[earlier..ended];
        ending.iter().for_each(|&job| shop.hand_back(job, now));
        for &job in group.iter().filter(|_| !ending.is_empty()) {
            let wait = &mut waits[job as usize];
            *wait = wait.or_else(|| shop.obstacle(job as usize, now, ending));
        }
        ending.iter().for_each(|&job| shop.load(job as usize, -1));
        group.iter().for_each(|&job| shop.load(job as usize, 1));
    }
    waits
}

/// The rules that hold back even a job of duration 0.
fn by_time(view: &View<'_>, job: usize) -> Option<Wait> {
    let (data, solution, start) = (view.data, view.solution, view.solution.starts[job]);
    if start < view.now {
        return Some(Wait::Started);
    } else if data.fixed.contains_key(&(job as u32)) {
        return Some(Wait::Fixed);
    } else if start == 0 {
        return None;
    }
    let after = data.after.of(job).iter().find(|&&first| solution.end(first as usize) == start);
    let link = || {
        view.links(job).find(|(_, link)| solution.starts[link.first as usize] + link.distance(&data.durations) == start)
    };
    (after.map(|&job| Wait::After { job }))
        .or_else(|| link().map(|(index, link)| Wait::Link { index: index as u32, job: link.first }))
        .or((data.release(job) == start).then_some(Wait::Release))
        .or((view.now == start).then_some(Wait::Now))
}

/// When something was last handed back, and by which job.
type Last = (Ticks, u32);

/// The state just before a point in time.
struct Shop<'a> {
    view: &'a View<'a>,
    /// For each lock, among its exclusive holders and among all.
    locks: Vec<[Last; 2]>,
    alone: Last,
    machines: Vec<Last>,
    busy_machines: i64,
    /// For each resource, the amount in use too.
    resources: Vec<(Last, i64)>,
}

impl<'a> Shop<'a> {
    fn new(view: &'a View<'a>) -> Self {
        Self {
            view,
            locks: vec![[(0, 0); 2]; view.data.lock_names.len()],
            alone: (0, 0),
            machines: vec![(0, 0); view.lanes],
            busy_machines: 0,
            resources: vec![((0, 0), 0); view.data.resources.len()],
        }
    }

    fn load(&mut self, job: usize, sign: i64) {
        self.busy_machines += sign * self.view.data.slots(job) as i64;
        self.view.demands(job).for_each(|(index, _, demand)| self.resources[index].1 += sign * demand);
    }

    fn hand_back(&mut self, job: u32, now: Ticks) {
        let (view, last, job) = (self.view, (now, job), job as usize);
        view.data.locks.of(job).iter().for_each(|&lock| self.locks[lock as usize] = [last; 2]);
        view.data.shared_locks.of(job).iter().for_each(|&lock| self.locks[lock as usize][1] = last);
        view.uses.of(job).iter().for_each(|&index| self.resources[index as usize].0 = last);
        view.machines(job).for_each(|machine| self.machines[machine] = last);
        if view.data.is_alone(job) {
            self.alone = last;
        }
    }

    /// What stood in the way of `job` until `now`, when the jobs of `ending` end.
    fn obstacle(&self, job: usize, now: Ticks, ending: &[u32]) -> Option<Wait> {
        let (view, data) = (self.view, self.view.data);
        let just_now = |last: Last| (last.0 == now).then_some(last.1);
        let lock = |locks: &[u32], rivals: usize| {
            locks.iter().find_map(|&lock| Some(Wait::Lock { lock, job: just_now(self.locks[lock as usize][rivals])? }))
        };
        let alone = || if data.is_alone(job) { Some(ending[0]) } else { just_now(self.alone) };
        let conflict = || {
            let rivals = data.conflicts.of(job);
            let listed = match ending.len() < rivals.len() {
                true => ending.iter().find(|other| rivals.binary_search(other).is_ok()),
                false => rivals.iter().find(|other| ending.binary_search(other).is_ok()),
            };
            listed.or_else(|| {
                let agreements = data.agreements.as_ref()?;
                ending.iter().find(|&&other| !agreements.contains(job, other as usize))
            })
        };
        let resource = || {
            let (index, ..) = view
                .demands(job)
                .find(|&(index, resource, demand)| self.resources[index].1 + demand > resource.capacity)?;
            Some(Wait::Resource { resource: index as u32, job: self.resources[index].0.1 })
        };
        let machine = || {
            let own = view.machines(job).find_map(|machine| just_now(self.machines[machine]));
            // Machines that any job may use can be swapped, so then only their number counts.
            let is_full = self.busy_machines as usize + data.slots(job) > data.machines.most();
            if is_full { own.or(Some(ending[0])) } else { own.filter(|_| !data.allowed.is_empty()) }
        };
        (lock(data.locks.of(job), 1).or_else(|| lock(data.shared_locks.of(job), 0)))
            .or_else(|| alone().map(|job| Wait::Alone { job }))
            .or_else(|| conflict().map(|&job| Wait::Conflict { job }))
            .or_else(resource)
            .or_else(|| machine().map(|job| Wait::Machine { job }))
    }
}
