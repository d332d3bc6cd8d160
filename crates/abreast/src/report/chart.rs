//! What the charts share: the headline, the lanes, and which jobs to highlight.

use std::collections::BTreeMap;

use unicode_width::UnicodeWidthChar;

use super::Dates;
use crate::model::Moment;
use crate::text::{count, printable};
use crate::{Machines, Solution, Status, Stop};

/// "Makespan 25: optimal", or how far from that it may be.
pub(super) fn headline(solution: &Solution) -> String {
    let data = &*solution.instance.0;
    let (makespan, bound) = (data.length(solution.makespan), data.length(solution.bound.value));
    match solution.status() {
        Status::Optimal => format!("Makespan {makespan}: optimal"),
        // Rounded up, so that an open gap never shows as none.
        Status::Feasible => {
            format!("Makespan {makespan}: lower bound {bound}, gap {:.2}%", (solution.gap() * 1e4).ceil() / 100.0)
        }
    }
}

/// "15 jobs on 2 machines", and how the run ended if not with a proof.
pub(super) fn setting(solution: &Solution) -> String {
    let machines = match solution.instance.machines() {
        Machines::Count(machines) => format!("on {}", count(machines, "machine")),
        Machines::Unlimited => format!("with no machine limit ({} used)", lanes(solution).len()),
    };
    let stop = match solution.stop {
        Stop::Proved => "",
        Stop::TimeLimit => ", stopped at the time limit",
        Stop::WorkLimit => ", stopped at the work limit",
        Stop::Interrupted => ", interrupted",
        Stop::Exhausted => ", stopped with nothing left to try",
    };
    format!("{} {machines}{stop}", count(solution.instance.len(), "job"))
}

/// When the work begins and ends, and in which hours, if the plan has dates.
pub(super) fn period(solution: &Solution) -> Option<String> {
    let data = &*solution.instance.0;
    let calendar = data.calendar.as_ref()?;
    let hours = calendar.hours_text().map(|hours| format!(", working {}", printable(hours))).unwrap_or_default();
    let last = data.moment(solution.makespan, Dates::of(solution).last());
    Some(format!("From {} to {last}{hours}", data.moment(0, Moment::Start)))
}

/// The jobs of each machine that has any, by start. Machines are counted from 0.
pub(super) fn lanes(solution: &Solution) -> BTreeMap<u32, Vec<usize>> {
    let mut lanes: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
    for job in solution.chronological() {
        solution.machines_of(job).for_each(|machine| lanes.entry(machine).or_default().push(job));
    }
    lanes
}

/// Whether to highlight each job as one that sets the lower bound. Where nearly all do, that would tell nothing.
pub(super) fn bound_jobs(solution: &Solution) -> Vec<bool> {
    let durations = &solution.instance.0.durations;
    let mut marks = vec![false; durations.len()];
    solution.bound.certificate.jobs(marks.len()).into_iter().for_each(|job| marks[job as usize] = true);
    let working = marks.iter().zip(durations).filter(|job| *job.1 > 0);
    if 10 * working.clone().filter(|job| *job.0).count() > 9 * working.count() {
        marks.fill(false);
    }
    marks
}

/// The text in lines of at most `width` columns, unless one word is wider.
pub(super) fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<(String, usize)> = Vec::new();
    for (word, columns) in text.split(' ').map(|word| clipped(word, usize::MAX)) {
        match lines.last_mut() {
            Some(line) if line.1 + 1 + columns <= width => *line = (format!("{} {word}", line.0), line.1 + 1 + columns),
            _ => lines.push((word, columns)),
        }
    }
    lines.into_iter().map(|line| line.0).collect()
}

/// As much of a name as fits in `width` columns, made printable, and the columns that it takes.
pub(super) fn clipped(name: &str, width: usize) -> (String, usize) {
    let name = printable(name);
    let columns = |c: char| c.width().unwrap_or(0);
    let whole = name.chars().map(columns).sum();
    if whole <= width {
        return (name.into_owned(), whole);
    }
    let (mut text, mut used) = (String::new(), 0);
    for c in name.chars() {
        if used + columns(c) >= width {
            break;
        }
        text.push(c);
        used += columns(c);
    }
    if used == 0 { (String::new(), 0) } else { (text + "…", used + 1) }
}

/// Text for HTML or XML.
pub(crate) fn markup(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
