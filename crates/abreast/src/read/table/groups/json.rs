//! Groups as JSON: an object from each job to its groups, or from each group to its jobs.

use std::borrow::Cow;
use std::collections::HashSet;

use super::super::known::Known;
use super::locks::{self, NamedGroups};
use crate::Error;
use crate::model::json::value::{Entries, scalars};
use crate::read::draft::Draft;
use crate::read::findings::Place;
use crate::read::source::LineCounter;
use crate::text::quote;

/// A key, with its place and the names in its list.
type KeyedList<'a> = (Place, Cow<'a, str>, Vec<Cow<'a, str>>);

/// Whether a text is meant as a JSON object, and not as lines of sets.
pub(in crate::read::table) fn is_json(text: &str) -> bool {
    let inside = text.trim().strip_prefix('{').map(str::trim_start);
    inside.is_some_and(|inside| inside == "}" || inside.split([',', '}']).next().is_some_and(|it| it.contains(':')))
        || serde_json::from_str::<Entries<'_>>(text).is_ok()
}

pub(in crate::read::table) fn read_json(draft: &mut Draft, known: &Known, file: &str, text: &str) -> Result<(), Error> {
    let whole = draft.findings.source(file, "line", "");
    let (mut lines, mut entries) = (LineCounter::new(text), Vec::new());
    for (key, value) in Entries::parse(text, &mut draft.findings, whole)?.0 {
        let place = whole.at(lines.line_of(value.get()));
        let Some(names) = scalars(value).or_else(|| (value.get() == "null").then(Vec::new)) else {
            let way_out = r#"Write {"Art": ["Ann", "Bo"]} for a job's groups, or {"Ann": ["Art"]} for a group's jobs."#;
            return Err(draft.findings.fatal(place, format!("{} needs a list of names. {way_out}", quote(&key))));
        };
        entries.push((place, key, names));
    }
    let are_keys_jobs = are_keys_jobs(draft, known, whole, &entries)?;
    let mut groups = NamedGroups::default();
    for (place, key, names) in &entries {
        for name in names {
            let (job, group) = if are_keys_jobs { (key, name) } else { (name, key) };
            match known.find(draft, job) {
                _ if draft.must_stop() => return Ok(()),
                _ if group.trim().is_empty() => {
                    draft.findings.mistake(*place, format!("{} is not the name of a group.", quote(group)));
                }
                Some(job) => groups.add(group.trim(), &[job]),
                None => {
                    draft.findings.mistake(*place, format!("{} has {}", quote(group), Known::refusal(draft, job)));
                    if are_keys_jobs {
                        break;
                    }
                }
            }
        }
    }
    groups.note_if_idle(draft, whole);
    groups.lock(draft, |group| locks::name("", group));
    Ok(())
}

/// The jobs are on the side that has the larger share of them.
fn are_keys_jobs(draft: &mut Draft, known: &Known, whole: Place, entries: &[KeyedList<'_>]) -> Result<bool, Error> {
    let count = |names: HashSet<&str>| (names.iter().filter(|it| known.find(draft, it).is_some()).count(), names.len());
    let keys = count(entries.iter().map(|entry| &*entry.1).collect());
    let items = count(entries.iter().flat_map(|entry| &entry.2).map(|name| &**name).collect());
    let are_keys = keys.0 * items.1 > items.0 * keys.1;
    let (jobs, all) = if are_keys { items } else { keys };
    // Numbered students may share numbers with exams. One name that is no job could as well be a slip.
    if items.1 > 0 && jobs + 1 >= all && 2 * jobs > all {
        let message = "both the keys and the lists name jobs, so either could be the groups. Give the groups names \
                       that no job has, such as \"s1\", or save a table with the header \"student,exam\".";
        return Err(draft.findings.fatal(whole, message));
    } else if items.1 > 0 && jobs > 0 {
        let [keys, lists] = if are_keys { ["job", "groups"] } else { ["group", "jobs"] };
        draft.findings.note(whole, format!("read each key as a {keys}, and its list as its {lists}."));
    }
    Ok(are_keys)
}
