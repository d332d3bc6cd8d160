//! Instances as JSON, in the format that the reader takes.

use std::io::Write;
use std::path::Path;

use super::file::replace_file;
use crate::lists::Lists;
use crate::model::{Data, Json, Moment, Precedence, Role, Ticks};
use crate::sorting::Sorting;
use crate::text::printable;
use crate::{Error, Instance, Machines, Time};

impl Instance {
    /// Saves the jobs and rules in the format that the extension names: `.json`, or `.mzn` for a MiniZinc model.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let text = match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "json" => Ok(instance_json(self)),
            "mzn" => super::minizinc::model(&self.0),
            _ => Err(Error::input("an instance is saved as .json, or as .mzn for MiniZinc.")),
        };
        let text = text.map_err(|error| Error::input(format!("{}: {error}", printable(&path.to_string_lossy()))))?;
        replace_file(path, |file| file.write_all(text.as_bytes()))
    }
}

/// The instance in its JSON format.
pub fn instance_json(instance: &Instance) -> String {
    let data = &*instance.0;
    let mut json = Json::new(data);
    json.raw("{\n  \"version\": 1,\n  \"machines\": ");
    match data.machine_names.len() {
        0 => json.machines(data.machines),
        named => {
            json.list(", ", data.machine_names.iter(), |json, name| json.string(&name));
            if data.machines == Machines::Count(named) {
                &mut json
            } else {
                json.raw(",\n  \"machine_count\": ").machines(data.machines)
            }
        }
    }
    .calendar();
    if !data.resources.is_empty() {
        json.raw(",\n  \"resources\": ");
        amounts(&mut json, data.resources.iter().enumerate().map(|(index, resource)| (index, resource.capacity)));
    }
    let users = data
        .resources
        .iter()
        .enumerate()
        .flat_map(|(index, resource)| resource.users.iter().map(move |user| (user.0, index, user.1)));
    let mut uses: Vec<(u32, usize, i64)> = users.collect();
    uses.order();
    let (mut uses, mut links) = (&uses[..], &data.links[..]);
    json.raw(",\n  \"jobs\": ").list(",\n    ", 0..data.len() as u32, |json, job| {
        let (own_uses, own_links);
        (own_uses, uses) = uses.split_at(uses.iter().take_while(|user| user.0 == job).count());
        (own_links, links) = links.split_at(links.iter().take_while(|link| link.job == job).count());
        write_job(json, job, own_uses, own_links);
        json
    });
    let conflicts: Option<&Lists> = Some(&*data.conflicts).filter(|conflicts| !conflicts.is_empty());
    for (key, graph) in [("conflicts", conflicts), ("agreements", data.agreements.as_deref())] {
        let Some(graph) = graph else { continue };
        let edges = graph.pairs().filter(|(a, b)| a < b);
        json.raw(",\n  ").string(key).raw(": ");
        json.list(",\n    ", edges, |json, (a, b)| json.list(", ", [a, b], Json::job));
    }
    json.raw("\n}\n").finish()
}

fn write_job(json: &mut Json<'_>, job: u32, uses: &[(u32, usize, i64)], links: &[Precedence]) {
    let (data, at): (&Data, _) = (json.data, job as usize);
    json.raw("{\"name\": ").job(job);
    time(json, "duration", data.durations[at]);
    let moments = [
        ("release", Role::Earliest, Some(data.release(at)).filter(|&release| release > 0)),
        ("deadline", Role::Latest, data.deadlines.get(&job).copied()),
        ("at", Role::Exact, data.fixed.get(&job).copied()),
    ];
    for (key, role, ticks) in moments {
        let Some(ticks) = ticks else { continue };
        // A number would not tell a closing time from the next opening.
        let calendar = data.calendar.as_ref().filter(|_| data.at_closing.contains(&(job, role)));
        match calendar.and_then(|calendar| calendar.date(data.time(ticks), Moment::End)) {
            Some(date) => _ = json.raw(", ").string(key).raw(": ").string(&date.to_string()),
            None => time(json, key, ticks),
        }
    }
    for (key, locks) in [("locks", data.locks.of(at)), ("shared_locks", data.shared_locks.of(at))] {
        if !locks.is_empty() {
            json.raw(", ").string(key).raw(": ").list(", ", locks.iter().copied(), Json::lock);
        }
    }
    if data.after.of(at).len() + links.len() > 0 {
        let firsts = data
            .after
            .of(at)
            .iter()
            .map(|&first| (first, None))
            .chain(links.iter().map(|link| (link.first, Some(link))));
        json.raw(", \"after\": ").list(", ", firsts, |json, (first, link)| {
            let Some(link) = link else { return json.job(first) };
            let word = |moment| if moment == Moment::End { "end" } else { "start" };
            time(json.raw("{\"job\": ").job(first), "lag", link.lag);
            json.raw(", \"from\": ").string(word(link.from)).raw(", \"to\": ").string(word(link.to)).raw("}")
        });
    }
    if !data.allowed.of(at).is_empty() {
        // Where machines have names, a number could be one of them.
        json.raw(", \"machines\": ").list(", ", data.allowed.of(at), |json, &machine| {
            match data.machine_name(machine) {
                Some(name) => json.string(&name),
                None => json.number(machine + 1),
            }
        });
    }
    if !uses.is_empty() {
        amounts(json.raw(", \"uses\": "), uses.iter().map(|user| (user.1, user.2)));
    }
    if let Some(&slots @ 2..) = data.slots.get(at) {
        json.raw(", \"slots\": ").number(slots);
    }
    if data.is_alone(at) {
        json.raw(", \"alone\": true");
    }
    if let Some(command) = data.commands.get(&job) {
        json.raw(", \"command\": ").string(command);
    }
    json.raw("}");
}

/// A further key with a time, which carries its unit.
fn time(json: &mut Json<'_>, key: &str, ticks: Ticks) {
    let (open, close) = if json.data.in_seconds { ("\"", "s\"") } else { ("", "") };
    json.raw(", ").string(key).raw(": ").raw(open).raw(if ticks < 0 { "-" } else { "" }).time(ticks).raw(close);
}

/// An object with an amount for each of some resources.
fn amounts(json: &mut Json<'_>, amounts: impl Iterator<Item = (usize, i64)>) {
    let resources = &json.data.resources;
    for (count, (index, amount)) in amounts.enumerate() {
        json.raw(if count == 0 { "{" } else { ", " }).string(&resources[index].name).raw(": ");
        json.decimal(Time::from_ticks(amount, resources[index].decimals));
    }
    json.raw("}");
}
