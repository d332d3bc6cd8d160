//! A Ninja file that runs the jobs' commands in the order of the plan.
//!
//! Real durations differ from planned ones, so the file holds no times. It puts all jobs in one order that follows
//! the plan, and makes each wait for the earlier ones that it may not overlap. A job planned at duration 0 takes real
//! time too, and waits like any other. Each machine is a chain, so the machine count holds whatever `-j` says.
//!
//! A job's step makes no file, so it always runs. `job/NAME` is a phony target for it.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::io::{self, Write};

use crate::lists::topological_order;
use crate::model::Data;
use crate::text::{count, printable};
use crate::{Error, Solution};

/// Where the names of steps live. Nothing is written there.
const FOLDER: &str = ".abreast";

pub(super) fn caveats(data: &Data) -> Result<Vec<String>, Error> {
    if let Some((&job, _)) = data.commands.iter().find(|(_, command)| command.contains('\0')) {
        return Err(Error::input(format!(
            "the command of {} holds a NUL character, which no shell can run.",
            data.quoted(job)
        )));
    }
    let mut notes = Vec::new();
    if !data.releases.is_empty() {
        notes.push("Ninja has no clock, so release dates are not carried over; only the order is.".to_owned());
    }
    if data.commands.len() < data.len() {
        let idle = count(data.len() - data.commands.len(), "job");
        notes.push(format!("the Ninja file runs nothing for {idle} with no command, which only pass their order on."));
    }
    Ok(notes)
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

/// The jobs in the order of the plan, each with the jobs that it waits for.
fn waits(solution: &Solution) -> Vec<(u32, BTreeSet<u32>)> {
    let data = &*solution.instance.0;
    // Jobs of no length can share an instant, so `after` breaks the ties.
    let mut order = topological_order(data.len(), &data.after, &data.after.inverted(data.len()));
    order.sort_by_key(|&job| (solution.starts[job as usize], solution.end(job as usize)));

    let mut locks: HashMap<u32, Lock> = HashMap::new();
    let mut everything = Lock::default();
    let mut machines: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
    let mut earlier = vec![false; data.len()];
    let waits_of = |job: u32| {
        let at = job as usize;
        let mut waits: BTreeSet<u32> = data.after.of(at).iter().copied().collect();
        waits.extend(data.conflicts.of(at).iter().filter(|&&other| earlier[other as usize]));
        for (held, exclusive) in [(&data.locks, true), (&data.shared_locks, false)] {
            held.of(at).iter().for_each(|&lock| locks.entry(lock).or_default().take(job, exclusive, &mut waits));
        }
        everything.take(job, data.is_alone(at), &mut waits);
        if let Some(agreements) = &data.agreements {
            // On each machine, waiting for the last job that does not agree covers all before it.
            let disagrees = |other: &&u32| !agreements.contains(at, **other as usize);
            waits.extend(machines.values().filter_map(|jobs| jobs.iter().rev().find(disagrees)));
        }
        let machine = machines.entry(solution.machines[at]).or_default();
        waits.extend(machine.last());
        machine.push(job);
        earlier[at] = true;
        (job, waits)
    };
    order.into_iter().map(waits_of).collect()
}

pub(super) fn write(solution: &Solution, out: &mut impl Write) -> io::Result<()> {
    let data = &*solution.instance.0;
    writeln!(out, "# A plan by Abreast. Run it with: ninja -f THIS_FILE -j 0")?;
    for note in caveats(data).unwrap_or_default() {
        writeln!(out, "# Note: {note}")?;
    }
    writeln!(out, "\nrule job\n  command = $run\n  description = $name\n")?;
    for (job, waits) in waits(solution) {
        let (name, command) = (data.names.get(job as usize), data.commands.get(&job));
        write!(out, "build {FOLDER}/{}: {}", job + 1, if command.is_some() { "job" } else { "phony" })?;
        for (index, first) in waits.into_iter().enumerate() {
            write!(out, "{} {FOLDER}/{}", if index == 0 { " ||" } else { "" }, first + 1)?;
        }
        writeln!(out)?;
        if let Some(command) = command {
            writeln!(out, "  name = {}\n  run = {}", value(&printable(&name)), value(&one_line(command)))?;
        }
        // Ninja reads a target as a path, so only a name that is plain as one can be asked for.
        let is_plain = !name.starts_with('.') && !name.contains(['/', '\\', '|']) && printable(&name) == name;
        if is_plain {
            let target = name.replace('$', "$$").replace(' ', "$ ").replace(':', "$:");
            writeln!(out, "build job/{target}: phony {FOLDER}/{}", job + 1)?;
        }
    }
    Ok(())
}

/// Text as the value of a Ninja variable.
fn value(text: &str) -> String {
    let escaped = text.replace('$', "$$");
    if escaped.starts_with(' ') { format!("${escaped}") } else { escaped }
}

/// Ninja's values cannot hold a line break, so a command of several lines has the shell put them back.
fn one_line(command: &str) -> String {
    if !command.contains(['\n', '\r']) {
        return command.to_owned();
    }
    let escaped = command.replace('\\', r"\\").replace('\n', r"\n").replace('\r', r"\r").replace('\'', r"'\''");
    format!("eval \"$(printf %b '{escaped}')\"")
}
