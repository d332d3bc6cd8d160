//! Tests start times and machines against every rule, in O(n log n) plus the size of the rules.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(crate) use super::timetable::Timetable;
use crate::lists::Lists;
use crate::model::{Data, Moment, Ticks};
use crate::sorting::Sorting;
use crate::text::{count, quote, some_of};
use crate::{Time, Violation, ViolationKind, limits};

/// The broken rules, up to a cap. `further` has the other machines of the jobs that take several.
pub(crate) fn audit(table: &Timetable<'_>, further: &Lists) -> Vec<Violation> {
    let mut audit = Audit { table, further, data: table.data, found: Vec::new() };
    audit.times();
    audit.links();
    audit.choices_of_machine();
    audit.resources();
    audit.conflicts();
    let order = table.by_start();
    audit.locks_and_alone(&order);
    audit.running_together(&order);
    audit.found
}

struct Audit<'a> {
    table: &'a Timetable<'a>,
    further: &'a Lists,
    data: &'a Data,
    found: Vec<Violation>,
}

/// Of some jobs that have started, the end of the last to end, and that job.
type Latest = (Ticks, u32);

/// A machine's name, or else its number.
fn machine_name(data: &Data, machine: u32) -> Cow<'_, str> {
    data.machine_name(machine).unwrap_or_else(|| (u64::from(machine) + 1).to_string().into())
}

impl Audit<'_> {
    /// Adds a violation, unless there are enough. `problem` continues a sentence that begins with the name of `job`.
    #[cold]
    fn report(
        &mut self,
        (kind, name): (ViolationKind, Option<&str>),
        job: u32,
        others: impl IntoIterator<Item = u32>,
        problem: impl FnOnce(&Data) -> String,
    ) {
        if self.found.len() < limits::MISTAKES {
            let (names, mut others) = (&self.data.names, Vec::from_iter(others));
            let mut violation = Violation::of(kind, &names.get(job as usize), &(problem(self.data) + "."));
            others.sort_unstable();
            violation.jobs.extend(others.into_iter().map(|other| names.get(other as usize).into_owned()));
            self.found.push(violation.naming(name));
        }
    }

    #[cold]
    fn overlap(
        &mut self,
        rule: (ViolationKind, Option<&str>),
        first: u32,
        second: u32,
        why: impl FnOnce(&Data) -> String,
    ) {
        let table = self.table;
        self.report(rule, first, [second], |data| {
            let from = table.moment(table.starts[first as usize].max(table.starts[second as usize]), Moment::Start);
            let to = table.moment(table.end(first as usize).min(table.end(second as usize)), Moment::End);
            format!("and {} overlap from {from} to {to}, but {}", data.quoted(second), why(data))
        });
    }

    /// Releases, deadlines and fixed starts.
    fn times(&mut self) {
        let (table, data) = (self.table, self.data);
        for (job, &release) in data.releases.iter().enumerate() {
            if table.starts[job] < table.scaled(release) {
                let release = || data.moment(release, Moment::Start);
                self.report((ViolationKind::Release, None), job as u32, [], |_| {
                    format!("starts at {}, before its release at {}", table.said(job, Moment::Start), release())
                });
            }
        }
        for (&job, &deadline) in &data.deadlines {
            if table.end(job as usize) > table.scaled(deadline) {
                let deadline = || data.moment(deadline, Moment::End);
                self.report((ViolationKind::Deadline, None), job, [], |_| {
                    format!("ends at {}, after its deadline at {}", table.said(job as usize, Moment::End), deadline())
                });
            }
        }
        for (&job, &fixed) in &data.fixed {
            if table.starts[job as usize] != table.scaled(fixed) {
                let fixed = || data.moment(fixed, Moment::Start);
                self.report((ViolationKind::FixedStart, None), job, [], |_| {
                    format!(
                        "starts at {}, but its start is fixed at {}",
                        table.said(job as usize, Moment::Start),
                        fixed()
                    )
                });
            }
        }
    }

    fn links(&mut self) {
        let (table, data) = (self.table, self.data);
        for (job, first) in data.after.pairs() {
            if table.starts[job as usize] < table.end(first as usize) {
                self.report((ViolationKind::Predecessor, None), job, [first], |_| {
                    let (start, end) =
                        (table.said(job as usize, Moment::Start), table.said(first as usize, Moment::End));
                    format!("starts at {start}, but must come after {}, which ends at {end}", data.quoted(first))
                });
            }
        }
        for link in &data.links {
            let (job, first) = (link.job as usize, link.first as usize);
            if table.at(job, link.to) - table.at(first, link.from) < table.scaled(link.lag) {
                let verb = |moment| if moment == Moment::Start { "start" } else { "end" };
                self.report((ViolationKind::Predecessor, None), link.job, [link.first], |_| {
                    let gap = match link.lag {
                        0 => "no earlier than".to_owned(),
                        1.. => format!("at least {} after", data.length(link.lag)),
                        _ => format!("at most {} before", data.length(-link.lag)),
                    };
                    let (to, from, name) = (verb(link.to), verb(link.from), data.quoted(link.first));
                    let (own, other) = (table.said(job, link.to), table.said(first, link.from));
                    format!("{to}s at {own}, but must {to} {gap} {name} {from}s, at {other}")
                });
            }
        }
    }

    fn choices_of_machine(&mut self) {
        let (data, most) = (self.data, self.data.machines.most());
        for (job, &first) in self.table.machines.into_iter().flatten().enumerate() {
            let (allowed, further) = (data.allowed.of(job), self.further.of(job));
            for &machine in [first].iter().chain(further) {
                let name = || machine_name(data, machine);
                if machine as usize >= most {
                    self.report((ViolationKind::WrongMachine, Some(&name())), job as u32, [], |_| {
                        format!("is on machine {}, but the instance has {}", machine + 1, count(most, "machine"))
                    });
                } else if !allowed.is_empty() && allowed.binary_search(&machine).is_err() {
                    self.report((ViolationKind::WrongMachine, Some(&name())), job as u32, [], |_| {
                        let allowed = some_of(allowed.iter().map(|&machine| data.machine_in_words(machine)));
                        format!("is on machine {}, but its machines are {allowed}", data.machine_in_words(machine))
                    });
                }
            }
            let taken = further.len() + usize::from(!further.contains(&first));
            if taken != data.slots(job) && data.durations[job] > 0 {
                self.report((ViolationKind::Slots, None), job as u32, [], |_| {
                    format!("is on {}, but takes {}", count(taken, "machine"), count(data.slots(job), "slot"))
                });
            }
        }
    }

    fn resources(&mut self) {
        let table = self.table;
        for resource in &self.data.resources {
            let mut users: Vec<(Ticks, Ticks, u32, i64)> = (resource.users.iter())
                .map(|&(job, demand)| (table.starts[job as usize], table.end(job as usize), job, demand))
                .filter(|user| user.0 < user.1)
                .collect();
            users.order();
            let (mut running, mut used) = (BinaryHeap::new(), 0);
            for (start, end, job, demand) in users {
                while let Some(&Reverse((_, _, freed))) =
                    running.peek().filter(|first: &&Reverse<(Ticks, u32, i64)>| first.0.0 <= start)
                {
                    used -= freed;
                    running.pop();
                }
                used += demand;
                if used > resource.capacity {
                    let others = running.iter().map(|Reverse(other)| other.1);
                    self.report((ViolationKind::Resource, Some(&resource.name)), job, others.clone(), |data| {
                        let amount = |steps| Time::from_ticks(steps, resource.decimals);
                        let (used, capacity) = (amount(used), amount(resource.capacity));
                        let (start, name) = (table.moment(start, Moment::Start), quote(&resource.name));
                        let others = some_of(others.map(|other| data.quoted(other)));
                        let usage = format!("uses {used} of {name}, whose capacity is {capacity}");
                        format!("starts at {start}, and with {others} it then {usage}")
                    });
                }
                running.push(Reverse((end, job, demand)));
            }
        }
    }

    fn conflicts(&mut self) {
        let (table, data) = (self.table, self.data);
        for (a, b) in data.conflicts.pairs().filter(|(a, b)| a < b) {
            let (first, second) = (a as usize, b as usize);
            if table.starts[first].max(table.starts[second]) < table.end(first).min(table.end(second)) {
                self.overlap((ViolationKind::Conflict, None), a, b, |_| "they conflict".to_owned());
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
                        let name = data.lock_names.get(lock);
                        self.overlap((ViolationKind::Lock, Some(&name)), other, job, |_| {
                            format!("both hold the lock {}", quote(&name))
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
                self.overlap((ViolationKind::Alone, None), other, job, |_| {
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
        let mut busy = 0;
        // Fetching a block of jobs before using any lets the cache misses of a large instance overlap.
        for block in order.chunks(256) {
            let fetch = |&job: &u32| {
                let at = job as usize;
                let partners = data.agreements.as_ref().map(|agreements| agreements.of(at));
                let lowest = partners.and_then(<[u32]>::first).copied();
                (job, table.starts[at], table.end(at), table.machines.map(|machines| machines[at]), partners, lowest)
            };
            for (job, start, end, machine, partners, lowest) in block.iter().map(fetch).collect::<Vec<_>>() {
                while let Some(&Reverse((_, ended))) = running.peek().filter(|first| first.0.0 <= start) {
                    busy -= data.slots(ended as usize);
                    running.pop();
                }
                if let Some(first) = machine {
                    let further = self.further.of(job as usize).iter().filter(|&&machine| machine != first);
                    for &machine in [first].iter().chain(further) {
                        let last = on_machine.entry(machine).or_default();
                        if last.0 > start {
                            let why = |data: &Data| format!("both are on machine {}", data.machine_in_words(machine));
                            self.overlap(
                                (ViolationKind::Machine, Some(&machine_name(data, machine))),
                                last.1,
                                job,
                                why,
                            );
                        }
                        *last = (*last).max((end, job));
                    }
                } else if data.slots(job as usize) > data.machines.most().saturating_sub(busy) {
                    let others = running.iter().map(|Reverse(other)| other.1);
                    self.report((ViolationKind::Machine, None), job, others.clone(), |_| {
                        let shortage = match data.machines.most().saturating_sub(busy) {
                            0 => "every machine is".to_owned(),
                            free => {
                                format!("it takes {} slots and all machines but {free} are", data.slots(job as usize))
                            }
                        };
                        format!(
                            "starts at {}, while {shortage} busy with {}",
                            table.moment(start, Moment::Start),
                            some_of(others.map(|other| data.quoted(other)))
                        )
                    });
                }
                busy += data.slots(job as usize);
                if let Some(partners) = partners {
                    for &Reverse((_, other)) in &running {
                        if lowest != Some(other) && partners.binary_search(&other).is_err() {
                            self.overlap((ViolationKind::Conflict, None), other, job, |_| {
                                "they are not among the agreements".to_owned()
                            });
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
