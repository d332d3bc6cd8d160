//! The summary for people: the result, the reason for the lower bound, and a Gantt chart in text.

use super::Dates;
use super::chart::{clipped, headline, lanes, period, setting, wrapped};
use crate::Solution;
use crate::model::Ticks;

/// The most machines that get a line of the chart.
const LANES: usize = 24;

/// The most jobs that are listed one by one.
const LISTED: usize = 30;

/// The summary, with no line wider than `width` columns unless one word is.
pub fn summary(solution: &Solution, width: usize) -> String {
    let width = width.clamp(20, 1000);
    let mut lines = Vec::new();
    let effort =
        format!("{}. Scheduled by {} in {:.3} s.", setting(solution), solution.method, solution.elapsed.as_secs_f64());
    let period = period(solution).map(|period| period + ".");
    for paragraph in [headline(solution)].into_iter().chain(period).chain([effort, solution.reason()]) {
        lines.extend(wrapped(&paragraph, width));
    }
    if solution.makespan > 0 {
        lines.push(String::new());
        lines.extend(gantt(solution, width));
    }
    if (1..=LISTED).contains(&solution.instance.len()) {
        lines.push(String::new());
        lines.extend(listing(solution, width));
    }
    lines.join("\n") + "\n"
}

fn gantt(solution: &Solution, width: usize) -> Vec<String> {
    let data = &*solution.instance.0;
    let lanes = lanes(solution);
    let name = |machine: u32| match data.machine_name(machine) {
        Some(name) => clipped(&name, width / 5),
        None => clipped(&(machine + 1).to_string(), usize::MAX),
    };
    let label = lanes.keys().take(LANES).map(|&machine| name(machine).1).max().unwrap_or(1);
    let columns = width - label - 1;
    let column = |time: Ticks| ((2 * time as i128 * columns as i128 / solution.makespan as i128 + 1) / 2) as usize;
    let mut lines = Vec::new();
    for (&machine, jobs) in lanes.iter().take(LANES) {
        let (name, used) = name(machine);
        let (mut line, mut at) = (format!("{}{name} ", " ".repeat(label - used)), 0);
        for &job in jobs {
            let (from, to) = (column(solution.starts[job]), column(solution.end(job)));
            if to > from {
                line += &"·".repeat(from - at);
                line += &bar(&data.names.get(job), to - from);
                at = to;
            }
        }
        lines.push(line + &"·".repeat(columns - at));
    }
    let dates = data.calendar.as_ref().map(|_| Dates::of(solution).plan_in_words());
    let [first, last] = (dates.filter(|[first, last]| first.len() + last.len() < columns))
        .unwrap_or_else(|| ["0".to_owned(), data.length(solution.makespan)]);
    lines.push(format!("{:label$} {first}{last:>1$}", "", columns - first.len()));
    if lanes.len() > LANES {
        lines.extend(wrapped(&format!("{} more machines are not shown.", lanes.len() - LANES), width));
    }
    lines
}

/// A job that is `width` columns wide.
fn bar(name: &str, width: usize) -> String {
    let Some(inside) = width.checked_sub(2) else { return "|".to_owned() };
    let (text, used) = clipped(name, inside);
    format!("[{text}{}]", " ".repeat(inside - used))
}

fn listing(solution: &Solution, width: usize) -> Vec<String> {
    let (data, dates) = (&*solution.instance.0, Dates::of(solution));
    let row = |job: usize| {
        let [start, end] = dates.job_in_words(job);
        (
            [start, end, solution.machines_in_words(job)].map(|field| clipped(&field, 40)),
            data.names.get(job).into_owned(),
        )
    };
    let titles = (["start", "end", "machine"].map(|title| clipped(title, 40)), "job".to_owned());
    let rows: Vec<_> = [titles].into_iter().chain(solution.chronological().into_iter().map(row)).collect();
    let widths = [0, 1, 2].map(|field| rows.iter().map(|row| row.0[field].1).max().unwrap_or(0));
    let Some(room) = width.checked_sub(widths.iter().sum::<usize>() + 6).filter(|&room| room >= 3) else {
        return Vec::new();
    };
    // The name comes last, so that a right-to-left one cannot reorder the numbers.
    let line = |(fields, name): &([(String, usize); 3], String)| {
        let padded =
            fields.iter().zip(widths).map(|((text, used), width)| format!("{}{text}  ", " ".repeat(width - used)));
        padded.collect::<String>() + &clipped(name, room).0
    };
    rows.iter().map(line).collect()
}
