//! Tiny instances that mix every rule, with times small enough to try them all.

use fastrand::Rng;

use super::{plain, random_edges};
use crate::Machines;
use crate::lists::Lists;
use crate::model::{Data, Moment, Precedence, Resource, Ticks};

/// An instance that may have any rule. With deadlines or fixed starts, it may have no schedule.
pub(crate) fn all_rules(rng: &mut Rng, count: usize) -> Data {
    let mut data = without_deadlines(rng, count);
    let total: Ticks = data.durations.iter().sum();
    let (has_deadlines, has_fixed) = (rng.u8(..5) < 2, rng.u8(..4) == 0);
    for job in 0..count {
        let mut start = data.release(job);
        if has_fixed && rng.u8(..4) == 0 {
            start += rng.i64(0..=total / 2 + 1);
            data.fixed.insert(job as u32, start);
        }
        if has_deadlines && rng.bool() {
            data.deadlines.insert(job as u32, start + data.durations[job] + rng.i64(0..=total * 2 / 3 + 1));
        }
    }
    data
}

/// An instance that may have any rule but deadlines and fixed starts, and so has a schedule.
pub(crate) fn without_deadlines(rng: &mut Rng, count: usize) -> Data {
    let mut data = plain(rng, count);
    if rng.bool() {
        data = Data { machines: data.machines, ..Data::numbered(Vec::new()) };
        data.names = crate::model::Names::Numbered(count);
    }
    let (longest, step) = ([1, 2, 3, 4, 5][rng.usize(..5)], if rng.u8(..8) == 0 { 2 } else { 1 });
    let has_zero = rng.u8(..3) == 0;
    let mut duration = || if has_zero && rng.u8(..4) == 0 { 0 } else { step * rng.i64(1..=(longest / step).max(1)) };
    data.durations = (0..count).map(|_| duration()).collect();
    if rng.u8(..3) == 0 {
        data.releases = (0..count).map(|_| if rng.bool() { rng.i64(0..=longest + 2) } else { 0 }).collect();
    }
    if rng.u8(..5) < 3 {
        add_links(rng, &mut data, longest);
    }
    if rng.u8(..4) == 0 {
        let machines = data.machines.most().min(4) as u32;
        let choices = (0..count as u32).flat_map(|job| [job; 3]);
        let choices: Vec<_> =
            choices.filter_map(|job| Some((job, rng.u32(..machines))).filter(|_| rng.u8(..3) == 0)).collect();
        data.allowed = Lists::from_pairs(count, choices.into_iter());
    }
    if rng.u8(..3) == 0 {
        let most = |job: usize| match (data.allowed.of(job).len(), data.machines) {
            (0, Machines::Unlimited) => 3,
            (0, Machines::Count(count)) | (count, _) => count as u32,
        };
        data.slots = (0..count).map(|job| if rng.bool() { rng.u32(1..=most(job)) } else { 1 }).collect();
    }
    for number in 0..[0, 0, 1, 1, 2, 3][rng.usize(..6)] {
        let capacity = [1, 2, 3, 4, 5, 10][rng.usize(..6)];
        let users = (0..count as u32).filter_map(|job| Some((job, rng.i64(1..=capacity))).filter(|_| rng.u8(..3) > 0));
        data.resources.push(Resource { name: format!("r{number}"), decimals: 0, capacity, users: users.collect() });
    }
    data
}

fn add_links(rng: &mut Rng, data: &mut Data, longest: Ticks) {
    let mut numbers: Vec<u32> = (0..data.len() as u32).collect();
    rng.shuffle(&mut numbers);
    let (density, has_lags) = ([0.15, 0.3, 0.5][rng.usize(..3)], rng.u8(..3) > 0);
    let mut after = Vec::new();
    for (first, job) in random_edges(rng, data.len(), density) {
        let (first, job) = (numbers[first as usize], numbers[job as usize]);
        // Now and then, two links join the same jobs.
        for _ in 0..if rng.u8(..8) == 0 { 2 } else { 1 } {
            let mut link = Precedence { job, first, lag: 0, from: Moment::End, to: Moment::Start };
            let plain = link;
            if has_lags && rng.u8(..4) > 0 {
                link.lag = rng.i64(-longest - 2..=longest);
                link.from = if rng.u8(..3) == 0 { Moment::Start } else { Moment::End };
                link.to = if rng.u8(..3) == 0 { Moment::End } else { Moment::Start };
            }
            if link == plain { after.push((job, first)) } else { data.links.push(link) }
        }
    }
    data.after = Lists::from_pairs(data.len(), after.into_iter());
    data.links.sort_unstable();
    data.links.dedup();
}

/// The same instance with every time multiplied by `factor`, which multiplies the optimum too.
pub(crate) fn scaled(data: &Data, factor: Ticks) -> Data {
    let mut data = data.clone();
    let lags = data.links.iter_mut().map(|link| &mut link.lag);
    let dates = data.releases.iter_mut().chain(data.deadlines.values_mut()).chain(data.fixed.values_mut());
    data.durations.iter_mut().chain(lags).chain(dates).for_each(|time| *time *= factor);
    data
}
