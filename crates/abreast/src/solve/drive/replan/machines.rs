//! Hands out machines that are all alike, so that jobs stay on those that an earlier plan gave them.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use crate::model::{Data, Start, Ticks};
use crate::sorting::Sorting;

/// A job that has to change machines chooses among this many free ones.
const CHOICES: usize = 64;

/// Gives machines to the `starts` that have none. Those that have some must come first in time.
pub(crate) fn hand_out(data: &Data, starts: &mut [Start], earlier: &[Option<Start>]) {
    let wished = |job: usize| earlier.get(job).and_then(Option::as_ref).map_or(&[][..], |start| &start.machines);
    let mut order: Vec<usize> = (0..starts.len()).collect();
    order.order_by_key(|&job| (starts[job].time, wished(job).is_empty()));
    // Each machine with the times at which a job would like to have it.
    let mut wishes: Vec<(u32, Ticks)> = Vec::new();
    for (job, start) in
        starts.iter().enumerate().filter(|(job, start)| start.machines.is_empty() && data.durations[*job] > 0)
    {
        wishes.extend(wished(job).iter().map(|&machine| (machine, start.time)));
    }
    wishes.order();
    let (mut busy, mut ends) = (BTreeSet::new(), BinaryHeap::new());
    // All machines below `fresh` are either busy or free.
    let (mut free, mut fresh) = (BTreeSet::new(), 0);
    for job in order {
        let (time, end, slots) = (starts[job].time, starts[job].time + data.durations[job], data.slots(job));
        let machines = &mut starts[job].machines;
        if end == time {
            let machine = machines.first().or(wished(job).first()).or(data.allowed.of(job).first());
            *machines = vec![machine.copied().unwrap_or(0)];
            continue;
        }
        while let Some(&Reverse((_, machine))) = ends.peek().filter(|first: &&Reverse<(Ticks, u32)>| first.0.0 <= time)
        {
            ends.pop();
            busy.remove(&machine);
            free.insert(machine);
        }
        if machines.is_empty() {
            machines.extend(wished(job).iter().filter(|machine| !busy.contains(*machine)));
        }
        let mut take = |machine: u32, free: &mut BTreeSet<u32>, busy: &mut BTreeSet<u32>| {
            free.remove(&machine);
            busy.insert(machine);
            ends.push(Reverse((end, machine)));
        };
        machines.iter().for_each(|&machine| take(machine, &mut free, &mut busy));
        while machines.len() < slots {
            while free.len() < CHOICES && (fresh as usize) < data.machines.most() {
                free.extend((!busy.contains(&fresh)).then_some(fresh));
                fresh += 1;
            }
            let wished_at = |machine: u32| {
                let next = wishes.get(wishes.partition_point(|&wish| wish < (machine, time)));
                next.filter(|wish| wish.0 == machine).map_or(end, |wish| wish.1.min(end))
            };
            let choice = free.iter().copied().take(CHOICES).min_by_key(|&machine| Reverse(wished_at(machine)));
            // Were none free, the checker would say so.
            machines.push(choice.unwrap_or(0));
            take(choice.unwrap_or(0), &mut free, &mut busy);
        }
        machines.sort_unstable();
    }
}
