//! Tests start times and machines against every rule, in O(n log n) plus the size of the rules.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::model::{Data, Ticks};
use crate::text::{count, quote, some_of};
use crate::{Time, limits};

/// A start for every job, and perhaps a machine.
#[derive(Clone, Copy)]
pub(crate) struct Timetable<'a> {
    pub data: &'a Data,
    /// In steps of 10^-`decimals`, which is at least as fine as the instance's.
    pub starts: &'a [Ticks],
    pub machines: Option<&'a [u32]>,
    pub decimals: u8,
}

impl Timetable<'_> {
    #[inline]
    fn scaled(&self, ticks: Ticks) -> Ticks {
        ticks * 10i64.pow((self.decimals - self.data.decimals).into())
    }

    #[inline]
    pub(super) fn end(&self, job: usize) -> Ticks {
        self.starts[job] + self.scaled(self.data.durations[job])
    }

    pub(super) fn time(&self, steps: Ticks) -> Time {
        Time::from_ticks(steps, self.decimals)
    }

    /// The jobs that take any time, by start.
    pub(super) fn by_start(&self) -> Vec<u32> {
        let jobs = (0..self.starts.len() as u32).filter(|&job| self.data.durations[job as usize] > 0);
        // Most schedules are short enough for a start and a job to share one word, which sorts twice as fast.
        if self.starts.iter().all(|&start| start >> 32 == 0) {
            let mut keys: Vec<u64> =
                jobs.map(|job| (self.starts[job as usize] as u64) << 32 | u64::from(job)).collect();
            keys.sort_unstable();
            return keys.into_iter().map(|key| key as u32).collect();
        }
        let mut jobs: Vec<u32> = jobs.collect();
        jobs.sort_by_cached_key(|&job| self.starts[job as usize]);
        jobs
    }
}

/// The broken rules, as sentences, up to a cap.
pub(crate) fn violations(table: &Timetable<'_>) -> Vec<String> {
    let mut audit = Audit { table, data: table.data, found: Vec::new() };
    audit.each_job();
    audit.conflicts();
    let order = table.by_start();
    audit.locks_and_alone(&order);
    audit.running_together(&order);
    audit.found
}

struct Audit<'a> {
    table: &'a Timetable<'a>,
    data: &'a Data,
    found: Vec<String>,
}

/// Of some jobs that have started, the end of the last to end, and that job.
type Latest = (Ticks, u32);

impl Audit<'_> {
    #[cold]
    fn report(&mut self, job: u32, problem: impl FnOnce(&Data) -> String) {
        if self.found.len() < limits::MISTAKES {
            self.found.push(format!("{} {}.", self.data.quoted(job), problem(self.data)));
        }
    }

    #[cold]
    fn overlap(&mut self, first: u32, second: u32, rule: impl FnOnce(&Data) -> String) {
        let table = self.table;
        let from = table.time(table.starts[first as usize].max(table.starts[second as usize]));
        let to = table.time(table.end(first as usize).min(table.end(second as usize)));
        self.report(first, |data| {
            format!("and {} overlap from {from} to {to}, but {}", data.quoted(second), rule(data))
        });
    }

    fn each_job(&mut self) {
        let (table, data) = (self.table, self.data);
        for (job, &start) in table.starts.iter().enumerate() {
            let release = data.release(job);
            if start < table.scaled(release) {
                self.report(job as u32, |_| {
                    format!("starts at {}, before its release at {}", table.time(start), data.time(release))
                });
            }
            for &first in data.after.of(job).iter().filter(|&&first| start < table.end(first as usize)) {
                let (start, end) = (table.time(start), table.time(table.end(first as usize)));
                self.report(job as u32, |_| {
                    format!("starts at {start}, but must come after {}, which ends at {end}", data.quoted(first))
                });
            }
            let Some(machine) = table.machines.map(|machines| machines[job]) else { continue };
            let (allowed, most) = (data.allowed.of(job), data.machines.most());
            if machine as usize >= most {
                self.report(job as u32, |_| {
                    format!("is on machine {}, but the instance has {}", machine + 1, count(most, "machine"))
                });
            } else if !allowed.is_empty() && !allowed.contains(&machine) {
                let allowed = || some_of(allowed.iter().map(|machine| (machine + 1).to_string()));
                self.report(job as u32, |_| {
                    format!("is on machine {}, but its machines are {}", machine + 1, allowed())
                });
            }
        }
    }

    fn conflicts(&mut self) {
        let (table, data) = (self.table, self.data);
        for (a, b) in data.conflicts.pairs().filter(|(a, b)| a < b) {
            let (first, second) = (a as usize, b as usize);
            if table.starts[first].max(table.starts[second]) < table.end(first).min(table.end(second)) {
                self.overlap(a, b, |_| "they conflict".to_owned());
            }
        }
    }

    fn locks_and_alone(&mut self, order: &[u32]) {
        let (table, data) = (self.table, self.data);
        if data.lock_names.len() == 0 && data.alone.is_empty() {
            return;
        }
        let mut exclusive: Vec<Latest> = vec![(0, 0); data.lock_names.len()];
        let mut any_holder = exclusive.clone();
        let (mut alone, mut any_job): (Latest, Latest) = Default::default();
        for &job in order {
            let (start, this) = (table.starts[job as usize], (table.end(job as usize), job));
            for (locks, is_exclusive) in [(&data.locks, true), (&data.shared_locks, false)] {
                for lock in locks.of(job as usize).iter().map(|&lock| lock as usize) {
                    let (end, other) = if is_exclusive { any_holder[lock] } else { exclusive[lock] };
                    if end > start {
                        self.overlap(other, job, |_| {
                            format!("both hold the lock {}", quote(&data.lock_names.get(lock)))
                        });
                    }
                    any_holder[lock] = any_holder[lock].max(this);
                    if is_exclusive {
                        exclusive[lock] = exclusive[lock].max(this);
                    }
                }
            }
            let is_alone = data.is_alone(job as usize);
            let (end, other) = if is_alone { any_job } else { alone };
            if end > start {
                self.overlap(other, job, |_| {
                    format!("{} must run alone", data.quoted(if is_alone { job } else { other }))
                });
            }
            any_job = any_job.max(this);
            if is_alone {
                alone = alone.max(this);
            }
        }
    }

    /// The machines, and the agreements. Each pair that passes uses up a listed agreement, which bounds the cost.
    fn running_together(&mut self, order: &[u32]) {
        let (table, data) = (self.table, self.data);
        let mut running: BinaryHeap<Reverse<Latest>> = BinaryHeap::new();
        let mut on_machine: hashbrown::HashMap<u32, Latest> = hashbrown::HashMap::new();
        // Fetching a block of jobs before using any lets the cache misses of a large instance overlap.
        for block in order.chunks(256) {
            let fetch = |&job: &u32| {
                let at = job as usize;
                let partners = data.agreements.as_ref().map(|agreements| agreements.of(at));
                let lowest = partners.and_then(<[u32]>::first).copied();
                (job, table.starts[at], table.end(at), table.machines.map(|machines| machines[at]), partners, lowest)
            };
            for (job, start, end, machine, partners, lowest) in block.iter().map(fetch).collect::<Vec<_>>() {
                while running.peek().is_some_and(|Reverse(first)| first.0 <= start) {
                    running.pop();
                }
                if let Some(machine) = machine {
                    let last = on_machine.entry(machine).or_default();
                    if last.0 > start {
                        self.overlap(last.1, job, |_| format!("both are on machine {}", machine + 1));
                    }
                    *last = (*last).max((end, job));
                } else if running.len() >= data.machines.most() {
                    let others = || some_of(running.iter().map(|Reverse(other)| data.quoted(other.1)));
                    self.report(job, |_| {
                        format!("starts at {}, while every machine is busy with {}", table.time(start), others())
                    });
                }
                if let Some(partners) = partners {
                    for &Reverse((_, other)) in &running {
                        if lowest != Some(other) && partners.binary_search(&other).is_err() {
                            self.overlap(other, job, |_| "they are not among the agreements".to_owned());
                        }
                    }
                }
                if self.found.len() == limits::MISTAKES {
                    return;
                }
                running.push(Reverse((end, job)));
            }
        }
    }
}
