//! Numbers for the machines of a schedule in which they are all alike.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::lists::Lists;
use crate::model::Ticks;
use crate::solve::problem::Schedule;

/// Gives each job the lowest machine that is free at its start.
pub(crate) fn hand_out_machines(schedule: &Schedule) -> Vec<u32> {
    hand_out_slots(schedule, |_| 1).0
}

/// Gives each job as many of the lowest free machines as it has slots: its first, and the further ones.
pub(crate) fn hand_out_slots(schedule: &Schedule, slots: impl Fn(usize) -> usize) -> (Vec<u32>, Lists) {
    let Schedule { starts, ends, .. } = schedule;
    let (mut machines, mut further) = (vec![0; starts.len()], Vec::new());
    let mut busy: BinaryHeap<Reverse<(Ticks, u32)>> = BinaryHeap::new();
    let mut free: BinaryHeap<Reverse<u32>> = BinaryHeap::new();
    for job in schedule.by_start().into_iter().map(|job| job as usize).filter(|&job| ends[job] > starts[job]) {
        let start = starts[job];
        while let Some(&Reverse((_, machine))) = busy.peek().filter(|first| first.0.0 <= start) {
            busy.pop();
            free.push(Reverse(machine));
        }
        let mut take = || {
            let machine = free.pop().map_or(busy.len() as u32, |Reverse(machine)| machine);
            busy.push(Reverse((ends[job], machine)));
            machine
        };
        machines[job] = take();
        further.extend((1..slots(job)).map(|_| (job as u32, take())));
    }
    (machines, Lists::from_pairs(starts.len(), further.into_iter()))
}
