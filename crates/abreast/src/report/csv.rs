//! Plans as CSV: a row per job, in order of start.

use std::io::{self, Write};

use super::Dates;
use crate::Solution;
use crate::text::protect_formula;

pub(super) fn write(solution: &Solution, out: &mut impl Write) -> io::Result<()> {
    let data = &*solution.instance.0;
    let (has_slots, has_names, has_dates) =
        (solution.has_slots(), data.machine_names.len() > 0, data.calendar.is_some());
    let further = [(has_slots, ",machines"), (has_names, ",machine_name"), (has_dates, ",start_at,end_at")];
    writeln!(
        out,
        "job,machine,start,end{}",
        further.map(|(is_there, titles)| if is_there { titles } else { "" }).concat()
    )?;
    let dates = Dates::of(solution);
    for job in solution.chronological() {
        let (machine, start, end) =
            (solution.machines[job], data.time(solution.starts[job]), data.time(solution.end(job)));
        write!(out, "{},{},{start},{end}", cell(&data.names.get(job)), machine + 1)?;
        if has_slots {
            write!(out, ",{}", cell(&solution.machine_numbers(job)))?;
        }
        if has_names {
            write!(out, ",{}", cell(&data.machine_name(machine).unwrap_or_default()))?;
        }
        match dates.job(job) {
            Some([start, end]) => writeln!(out, ",{start},{end}")?,
            None => writeln!(out, "{}", if has_dates { ",," } else { "" })?,
        }
    }
    Ok(())
}

fn cell(text: &str) -> String {
    let text = protect_formula(text);
    // A spreadsheet in another locale splits on other separators, and would make a formula of what follows one.
    let needs_quotes = text.contains([',', ';', '\t', '|', '"', '\r', '\n']);
    if needs_quotes { format!("\"{}\"", text.replace('"', "\"\"")) } else { text.into_owned() }
}
