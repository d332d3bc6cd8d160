//! What the charts share: the headline, the lanes, and which jobs to highlight.

use std::collections::BTreeMap;

use unicode_width::UnicodeWidthChar;

use super::spoken;
use crate::text::{count, printable};
use crate::{Machines, Solution, Status, Stop};

/// "Makespan 25: optimal", or how far from that it may be.
pub(super) fn headline(solution: &Solution) -> String {
    let data = &*solution.instance.0;
    let (makespan, bound) = (spoken(data, solution.makespan), spoken(data, solution.bound.value));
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

/// The jobs of each machine that has any, by start.
pub(super) fn lanes(solution: &Solution) -> BTreeMap<u32, Vec<usize>> {
    let mut lanes: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
    solution.chronological().into_iter().for_each(|job| lanes.entry(solution.machines[job] + 1).or_default().push(job));
    lanes
}

/// Whether each job is one that sets the floor.
pub(super) fn floor_jobs(solution: &Solution) -> Vec<bool> {
    let mut marks = vec![false; solution.instance.len()];
    solution.bound.certificate.jobs(marks.len()).into_iter().for_each(|job| marks[job as usize] = true);
    marks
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
pub(super) fn markup(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
