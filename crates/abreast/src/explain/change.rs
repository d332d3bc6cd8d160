//! The single changes that a what-if makes. Each only relaxes the instance.

use std::sync::Arc;

use crate::lists::Lists;
use crate::model::{Data, Moment, Precedence, Resource};
use crate::text::quote;
use crate::{Instance, Machines};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Change {
    Lock(u32),
    /// Two jobs may hold the lock at once.
    SecondLock(u32),
    /// One more unit of a resource.
    Unit(u32),
    Conflict(u32, u32),
    /// The job no longer has to run alone.
    Alone(u32),
    Job(u32),
    /// All links from `first` to `job`.
    Link {
        first: u32,
        job: u32,
    },
    Release(u32),
    Deadline(u32),
    Fixed(u32),
    /// The job may use any machine.
    Machines(u32),
    /// One more machine, for every job that may use this one.
    SecondMachine(u32),
}

impl Change {
    /// The kind, as JSON gives it.
    pub(super) fn kind(self) -> &'static str {
        match self {
            Self::Lock(_) => "lock",
            Self::SecondLock(_) => "second_lock",
            Self::Unit(_) => "resource",
            Self::Conflict(..) => "conflict",
            Self::Alone(_) => "alone",
            Self::Job(_) => "job",
            Self::Link { .. } => "link",
            Self::Release(_) => "release",
            Self::Deadline(_) => "deadline",
            Self::Fixed(_) => "fixed_start",
            Self::Machines(_) => "machines",
            Self::SecondMachine(_) => "second_machine",
        }
    }

    /// The lock, the resource, the machine or the jobs that it is about.
    pub(super) fn names(self, data: &Data) -> Vec<String> {
        let name = |job: u32| data.names.get(job as usize).into_owned();
        match self {
            Self::Lock(lock) | Self::SecondLock(lock) => vec![data.lock_names.get(lock as usize).into_owned()],
            Self::Unit(resource) => vec![data.resources[resource as usize].name.clone()],
            Self::SecondMachine(machine) => {
                vec![data.machine_name(machine).map_or_else(|| (machine + 1).to_string(), String::from)]
            }
            Self::Conflict(first, job) | Self::Link { first, job } => vec![name(first), name(job)],
            Self::Alone(job)
            | Self::Job(job)
            | Self::Release(job)
            | Self::Deadline(job)
            | Self::Fixed(job)
            | Self::Machines(job) => vec![name(job)],
        }
    }

    /// The start of a sentence.
    pub(super) fn phrase(self, data: &Data) -> String {
        let names: Vec<String> = self.names(data).iter().map(|name| quote(name)).collect();
        let (name, other) = (&names[0], &names[names.len() - 1]);
        let timed = |what: &str, time, moment| format!("Without the {what} of {name} ({})", data.moment(time, moment));
        match self {
            Self::Lock(_) => format!("Without the lock {name}"),
            Self::SecondLock(_) => format!("With a second {name}"),
            Self::SecondMachine(machine) => format!("With a second machine like {}", data.machine_in_words(machine)),
            Self::Unit(_) => format!("With one more unit of {name}"),
            Self::Conflict(..) => format!("Without the conflict of {name} and {other}"),
            Self::Alone(_) => format!("Without {name} running alone"),
            Self::Job(_) => format!("Without the job {name}"),
            Self::Link { .. } => format!("Without {other} waiting for {name}"),
            Self::Release(job) => timed("release", data.release(job as usize), Moment::Start),
            Self::Deadline(job) => timed("deadline", data.deadlines[&job], Moment::End),
            Self::Fixed(job) => timed("fixed start", data.fixed[&job], Moment::Start),
            Self::Machines(_) => format!("With {name} on any machine"),
        }
    }

    pub(super) fn apply(self, instance: &Instance) -> Instance {
        let mut data = Data::clone(&instance.0);
        self.alter(&mut data);
        Instance(Arc::new(data))
    }

    fn alter(self, data: &mut Data) {
        let count = data.len();
        let without = |lists: &Lists, is_gone: &dyn Fn((u32, u32)) -> bool| {
            Lists::from_pairs(count, lists.pairs().filter(|&pair| !is_gone(pair)))
        };
        match self {
            Self::Lock(lock) => {
                data.locks = without(&data.locks, &|held| held.1 == lock);
                data.shared_locks = without(&data.shared_locks, &|held| held.1 == lock);
            }
            Self::SecondLock(lock) => {
                let users = data.locks.pairs().filter(|held| held.1 == lock).map(|held| (held.0, 1)).collect();
                let name = data.lock_names.get(lock as usize).into_owned();
                data.resources.push(Resource { name, decimals: 0, capacity: 2, users });
                Self::Lock(lock).alter(data);
            }
            Self::Unit(resource) => {
                // Room beyond all the demands together changes nothing, and might overflow.
                let resource = &mut data.resources[resource as usize];
                let (unit, all) = (10i64.pow(resource.decimals.into()), resource.users.iter().map(|user| user.1).sum());
                resource.capacity = resource.capacity.saturating_add(unit).min(resource.capacity.max(all));
            }
            Self::Conflict(a, b) => {
                let both = [(a, b), (b, a)];
                data.conflicts = Arc::new(without(&data.conflicts, &|pair| both.contains(&pair)));
                if let Some(graph) = &mut data.agreements {
                    *graph = Arc::new(Lists::from_pairs(count, graph.pairs().chain(both)));
                }
            }
            Self::Alone(job) => data.alone.retain(|&other| other != job),
            // With no length the job overlaps nothing, and still passes its order on. Its lags go with it.
            Self::Job(job) => {
                data.durations[job as usize] = 0;
                let ends = |link: &Precedence| [link.job, link.first].contains(&job);
                let is_order =
                    |link: &&Precedence| link.from == Moment::End && link.to == Moment::Start && link.lag >= 0;
                let orders =
                    data.links.iter().filter(|link| ends(link)).filter(is_order).map(|link| (link.job, link.first));
                data.after = Lists::from_pairs(count, data.after.pairs().chain(orders));
                data.links.retain(|link| !ends(link));
                [Self::Release(job), Self::Deadline(job), Self::Fixed(job)]
                    .into_iter()
                    .for_each(|rule| rule.alter(data));
            }
            Self::Link { first, job } => {
                data.after = without(&data.after, &|pair| pair == (job, first));
                data.links.retain(|link| (link.job, link.first) != (job, first));
            }
            Self::Release(job) => {
                data.releases.get_mut(job as usize).into_iter().for_each(|release| *release = 0);
                if data.releases.iter().all(|&release| release == 0) {
                    data.releases.clear();
                }
            }
            Self::Deadline(job) => _ = data.deadlines.remove(&job),
            Self::Fixed(job) => _ = data.fixed.remove(&job),
            Self::Machines(job) => data.allowed = without(&data.allowed, &|pair| pair.0 == job),
            Self::SecondMachine(machine) => {
                // The machines that no job lists are all alike, so the first of them can be the new one.
                let new = data.allowed.pairs().map(|pair| pair.1 + 1).max().unwrap_or(0);
                let users = data.allowed.pairs().filter(|pair| pair.1 == machine).map(|pair| (pair.0, new));
                data.allowed = Lists::from_pairs(count, data.allowed.pairs().chain(users));
                if let Machines::Count(machines) = &mut data.machines {
                    *machines = machines.saturating_add(1);
                }
            }
        }
    }
}
