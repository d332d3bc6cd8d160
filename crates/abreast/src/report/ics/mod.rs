//! Plans as iCalendar files (RFC 5545): an event per job, in local time with no zone.

mod identity;

use std::io::{self, Write};

use identity::Identity;
pub(super) use identity::Replaced;
use jiff::Timestamp;

use super::Dates;
use super::chart::{headline, setting};
use super::why::Why;
use crate::Solution;
use crate::model::Extra;
use crate::text::printable;

/// The longest line, in bytes.
const LINE: usize = 75;

pub(super) fn write<W: Write>(solution: &Solution, replaced: &Replaced, out: &mut W) -> io::Result<()> {
    let data = &*solution.instance.0;
    let (why, holdings) = (Why::of(solution), solution.holdings());
    let too_late = || io::Error::other("the plan runs past the year 9999");
    let (now, dates) = (Timestamp::now(), Dates::of(solution));
    let identity = Identity::new(solution, replaced, now).ok_or_else(too_late)?;
    let stamp = now.strftime("%Y%m%dT%H%M%SZ").to_string();
    let about = [format!("{}. {}.", headline(solution), setting(solution)), solution.reason()];
    let about: Vec<String> =
        about.into_iter().chain(solution.all_notes().map(|note| format!("Note: {note}"))).collect();
    line(out, "BEGIN", "VCALENDAR")?;
    line(out, "VERSION", "2.0")?;
    line(out, "PRODID", "-//Abreast//Plan//EN")?;
    line(out, "DESCRIPTION", &text(&about.join("\n")))?;
    let begin = |out: &mut W, kind: &str, name: &str| {
        line(out, "BEGIN", kind)?;
        line(out, "UID", &identity.of(name))?;
        line(out, "DTSTAMP", &stamp)?;
        line(out, "SEQUENCE", &identity.sequence.to_string())
    };
    // A calendar needs a component, and a journal entry takes up no time in it.
    if solution.instance.is_empty() {
        begin(out, "VJOURNAL", "")?;
        line(out, "SUMMARY", "The plan has no jobs.")?;
        line(out, "END", "VJOURNAL")?;
    }
    for job in solution.chronological() {
        let dates = dates.job(job).ok_or_else(too_late)?;
        let [start, end] = dates.map(|date| date.strftime("%Y%m%dT%H%M%S").to_string());
        let (name, machines) = (data.names.get(job), solution.machines_in_words(job));
        let is_named = data.machine_name(solution.machines[job]).is_some();
        let facts = [
            ("Work", data.length(data.durations[job])),
            ("Holds", holdings[job].clone()),
            ("Waited for", why.phrase(data, job)),
            ("Can slip", if why.slack[job] > 0 { data.length(why.slack[job]) } else { "no".to_owned() }),
        ];
        let extra = data.extras.iter().map(|Extra { title, cells }| (title.as_str(), cells.get(job).into_owned()));
        let facts = facts.into_iter().chain(extra).filter(|fact| !fact.1.is_empty());
        begin(out, "VEVENT", &name)?;
        line(out, "DTSTART", &start)?;
        if end != start {
            line(out, "DTEND", &end)?;
        }
        line(out, "SUMMARY", &text(&name))?;
        line(out, "LOCATION", &text(&if is_named { machines } else { format!("Machine {machines}") }))?;
        line(
            out,
            "DESCRIPTION",
            &text(&facts.map(|(title, fact)| format!("{title}: {fact}")).collect::<Vec<_>>().join("\n")),
        )?;
        line(out, "END", "VEVENT")?;
    }
    line(out, "END", "VCALENDAR")
}

fn text(text: &str) -> String {
    let escaped = |line| printable(line).replace('\\', "\\\\").replace(';', "\\;").replace(',', "\\,");
    text.lines().map(escaped).collect::<Vec<_>>().join("\\n")
}

/// A property, folded between characters.
fn line(out: &mut impl Write, name: &str, mut value: &str) -> io::Result<()> {
    write!(out, "{name}:")?;
    let mut room = LINE - name.len() - 1;
    while value.len() > room {
        let cut = (0..=room).rev().find(|&cut| value.is_char_boundary(cut)).unwrap_or(0);
        write!(out, "{}\r\n ", &value[..cut])?;
        (value, room) = (&value[cut..], LINE - 1);
    }
    write!(out, "{value}\r\n")
}
