//! Who waits for whom, so that the rules hold however long the jobs really take.
//!
//! All jobs are put in one order that follows the plan, and each waits for the earlier ones that it may not overlap. A
//! job planned at duration 0 takes real time too, and waits like any other. Each machine is a chain, so the machine
//! count holds whatever `-j` says. Each unit of a resource is a chain as well (a resource flow: Artigues, Michelon and
//! Reusser, 2003), which takes two waits per user on average, whatever the capacity.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, HashMap};

use crate::Solution;
use crate::lists::{Lists, topological_order};
use crate::model::{Resource, Ticks};
use crate::sorting::Sorting;

pub(super) struct BuildStep {
    pub job: u32,
    /// The jobs that must have passed.
    pub needs: Vec<u32>,
    /// The jobs that must have ended, which include those.
    pub waits: BTreeSet<u32>,
}

/// The last exclusive holder of a lock, and the sharers since.
#[derive(Default)]
struct Lock {
    writer: Option<u32>,
    readers: Vec<u32>,
}

impl Lock {
    fn take(&mut self, job: u32, exclusive: bool, waits: &mut BTreeSet<u32>) {
        waits.extend(self.writer);
        if exclusive {
            waits.extend(self.readers.drain(..));
            self.writer = Some(job);
        } else {
            self.readers.push(job);
        }
    }
}

/// The units of a resource in lots: when the plan frees each, its last holder, and its size.
struct Lots(BinaryHeap<Reverse<(Ticks, Option<u32>, i64)>>);

impl Lots {
    fn new(resource: &Resource) -> Self {
        Self([Reverse((Ticks::MIN, None, resource.capacity))].into())
    }

    /// Takes the units that are free soonest. A job of duration 0 may get some that the plan still has in use.
    fn take(&mut self, job: u32, demand: i64, end: Ticks, waits: &mut BTreeSet<u32>) {
        let (mut missing, mut free_at) = (demand, end);
        while missing > 0
            && let Some(Reverse((time, holder, size))) = self.0.pop()
        {
            waits.extend(holder);
            self.0.extend((size > missing).then_some(Reverse((time, holder, size - missing))));
            (missing, free_at) = (missing - size.min(missing), free_at.max(time));
        }
        self.0.push(Reverse((free_at, Some(job), demand - missing)));
    }
}

/// The jobs in the order of the plan.
pub(super) fn steps(solution: &Solution) -> Vec<BuildStep> {
    let data = &*solution.instance.0;
    // Ninja can only wait for an end, so a link is kept where the plan has its first job end in time.
    let links =
        data.links.iter().filter(|link| solution.end(link.first as usize) <= solution.starts[link.job as usize]);
    let needs = Lists::from_pairs(data.len(), data.after.pairs().chain(links.map(|link| (link.job, link.first))));
    // Jobs of no length can share an instant, so what they need breaks the ties.
    let mut order = topological_order(data.len(), &needs, &needs.inverted(data.len()));
    order.order_by_key(|&job| (solution.starts[job as usize], solution.end(job as usize)));

    let mut demands: HashMap<u32, Vec<(usize, i64)>> = HashMap::new();
    for (index, resource) in data.resources.iter().enumerate() {
        resource.users.iter().for_each(|&(job, demand)| demands.entry(job).or_default().push((index, demand)));
    }
    let mut stocks: Vec<Lots> = data.resources.iter().map(Lots::new).collect();
    let mut locks: HashMap<u32, Lock> = HashMap::new();
    let mut everything = Lock::default();
    let mut machines: HashMap<u32, Vec<u32>> = HashMap::new();
    let mut earlier = vec![false; data.len()];
    let step = |job: u32| {
        let at = job as usize;
        let mut waits = BTreeSet::new();
        waits.extend(needs.of(at));
        waits.extend(data.conflicts.of(at).iter().filter(|&&other| earlier[other as usize]));
        for (held, exclusive) in [(&data.locks, true), (&data.shared_locks, false)] {
            held.of(at).iter().for_each(|&lock| locks.entry(lock).or_default().take(job, exclusive, &mut waits));
        }
        everything.take(job, data.is_alone(at), &mut waits);
        for &(resource, demand) in demands.get(&job).into_iter().flatten() {
            stocks[resource].take(job, demand, solution.end(at), &mut waits);
        }
        if let Some(agreements) = &data.agreements {
            // On each machine, waiting for the last job that does not agree covers all before it.
            let disagrees = |other: &&u32| !agreements.contains(at, **other as usize);
            waits.extend(machines.values().filter_map(|jobs| jobs.iter().rev().find(disagrees)));
        }
        for &machine in [solution.machines[at]].iter().chain(solution.further.of(at)) {
            let machine = machines.entry(machine).or_default();
            waits.extend(machine.last());
            machine.push(job);
        }
        earlier[at] = true;
        BuildStep { job, needs: needs.of(at).to_vec(), waits }
    };
    order.into_iter().map(step).collect()
}
