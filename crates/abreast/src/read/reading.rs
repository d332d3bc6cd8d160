//! How a file was understood, for the user to look over.

use std::fmt;

use crate::model::{Data, Moment};
use crate::text::{aligned, count, quote, some_of};
use crate::{Error, Instance, Machines};

/// The jobs that are shown.
const SHOWN: usize = 10;

/// How a file was understood. It displays as each column of a table with its meaning, every row that is no job with
/// the reason, and the first jobs. The wording may change.
#[derive(Clone, Debug)]
pub struct Reading {
    /// Empty unless the file is a table with a header.
    account: String,
    instance: Result<Instance, Error>,
}

impl Reading {
    pub(super) fn of(read: impl FnOnce(&mut Option<String>) -> Result<Instance, Error>) -> Self {
        let mut account = Some(String::new());
        let instance = read(&mut account);
        Self { account: account.unwrap_or_default(), instance }
    }

    /// The instance, or why the file is refused.
    pub fn instance(&self) -> Result<Instance, Error> {
        self.instance.clone()
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.account)?;
        let Ok(Instance(data)) = &self.instance else { return Ok(()) };
        let machines = match data.machines {
            Machines::Unlimited => "with no machine limit".to_owned(),
            Machines::Count(machines) => format!("on {}", count(machines, "machine")),
        };
        let gap = if self.account.is_empty() { "" } else { "\n" };
        let first = if data.len() > SHOWN { format!(" The first {SHOWN} follow.") } else { String::new() };
        writeln!(f, "{gap}{} {machines}.{first}", count(data.len(), "job"))?;
        let row = |job: usize| [data.quoted(job as u32), data.length(data.durations[job]), rules(data, job).join("; ")];
        match data.len() {
            0 => Ok(()),
            jobs => write!(f, "\n{}", aligned(["Job", "Duration", "Rules"], (0..jobs.min(SHOWN)).map(row))),
        }
    }
}

/// The rules of a job, in words.
fn rules(data: &Data, job: usize) -> Vec<String> {
    let id = job as u32;
    let listed = |opening: &str, items: &[u32], word: &dyn Fn(u32) -> String| {
        (!items.is_empty()).then(|| format!("{opening} {}", some_of(items.iter().map(|&item| word(item)))))
    };
    let (lock, other) = (|lock: u32| quote(&data.lock_names.get(lock as usize)), |other: u32| data.quoted(other));
    let uses = data.resources.iter().filter_map(|resource| {
        let demand = resource.users.iter().find(|user| user.0 == id)?.1;
        let [demand, capacity] = [demand, resource.capacity].map(|it| crate::Time::from_ticks(it, resource.decimals));
        Some(format!("uses {demand} of {capacity} of {}", quote(&resource.name)))
    });
    let word = |moment| if moment == Moment::End { "end" } else { "start" };
    let links = data.links.iter().filter(|link| link.job == id).take(SHOWN).map(|link| {
        let (lag, side) = (data.length(link.lag.abs()), if link.lag < 0 { "before" } else { "after" });
        format!("{}s no earlier than {lag} {side} the {} of {}", word(link.to), word(link.from), other(link.first))
    });
    let agreements = data
        .agreements
        .as_ref()
        .map(|graph| listed("overlaps only", graph.of(job), &other).unwrap_or_else(|| "overlaps no job".to_owned()));
    let release = Some(data.release(job)).filter(|&release| release > 0);
    let rules = [
        listed("holds", data.locks.of(job), &lock),
        listed("shares", data.shared_locks.of(job), &lock),
        listed("runs on", data.allowed.of(job), &|machine| data.machine_in_words(machine)),
        listed("after", data.after.of(job), &other),
        listed("conflicts with", data.conflicts.of(job), &other),
        agreements,
        data.is_alone(job).then(|| "runs alone".to_owned()),
        (data.slots(job) > 1).then(|| format!("takes {} slots", data.slots(job))),
        release.map(|release| format!("not before {}", data.moment(release, Moment::Start))),
        data.fixed.get(&id).map(|&start| format!("starts at {}", data.moment(start, Moment::Start))),
        data.deadlines.get(&id).map(|&end| format!("ends by {}", data.moment(end, Moment::End))),
        data.commands.get(&id).map(|command| format!("runs {}", quote(command))),
    ];
    rules.into_iter().flatten().chain(uses.take(SHOWN)).chain(links).collect()
}
