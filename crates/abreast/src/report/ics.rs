//! Plans as iCalendar files (RFC 5545): an event per job, in local time with no zone.

use std::io::{self, Write};

use jiff::Timestamp;
use jiff::civil::DateTime;

use super::chart::{headline, setting};
use super::why::Why;
use crate::Solution;
use crate::model::Extra;
use crate::text::printable;

/// The longest line, in bytes.
const LINE: usize = 75;

pub(super) fn write(solution: &Solution, out: &mut impl Write) -> io::Result<()> {
    let data = &*solution.instance.0;
    let (why, holdings) = (Why::of(solution), solution.holdings());
    let stamp = Timestamp::now().strftime("%Y%m%dT%H%M%SZ").to_string();
    let about = [format!("{}. {}.", headline(solution), setting(solution)), solution.reason()];
    let about: Vec<String> =
        about.into_iter().chain(solution.all_notes().map(|note| format!("Note: {note}"))).collect();
    line(out, "BEGIN", "VCALENDAR")?;
    line(out, "VERSION", "2.0")?;
    line(out, "PRODID", "-//Abreast//Plan//EN")?;
    line(out, "DESCRIPTION", &text(&about.join("\n")))?;
    for job in solution.chronological() {
        let dates = solution.dates(job).ok_or_else(|| io::Error::other("the plan runs past the year 9999"))?;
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
        line(out, "BEGIN", "VEVENT")?;
        line(out, "UID", &identity(data.calendar.as_ref().map(|calendar| calendar.start()), &name))?;
        line(out, "DTSTAMP", &stamp)?;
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

/// The same for a job in every plan with this start, so that importing a new plan moves its event. The hash is FNV-1a.
fn identity(start: Option<DateTime>, name: &str) -> String {
    const BASIS: u128 = 0x6c62_272e_07bb_0142_62b8_2175_6295_c58d;
    const PRIME: u128 = 1 << 88 | 0x13b;
    let key = format!("{} {name}", start.unwrap_or_default());
    format!("{:032x}@abreast", key.bytes().fold(BASIS, |hash, byte| (hash ^ u128::from(byte)).wrapping_mul(PRIME)))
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
