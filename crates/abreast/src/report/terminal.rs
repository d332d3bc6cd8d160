//! The summary for people: the result, the reason for the floor, and a Gantt chart in text.

use super::chart::{clipped, headline, lanes, setting};
use super::spoken;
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
    for paragraph in [headline(solution), effort, solution.reason()] {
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

fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<(String, usize)> = Vec::new();
    for (word, columns) in text.split(' ').map(|word| clipped(word, usize::MAX)) {
        match lines.last_mut() {
            Some(line) if line.1 + 1 + columns <= width => *line = (format!("{} {word}", line.0), line.1 + 1 + columns),
            _ => lines.push((word, columns)),
        }
    }
    lines.into_iter().map(|line| line.0).collect()
}

fn gantt(solution: &Solution, width: usize) -> Vec<String> {
    let data = &*solution.instance.0;
    let lanes = lanes(solution);
    let label = lanes.keys().take(LANES).next_back().map_or(1, |machine| machine.to_string().len());
    let columns = width - label - 1;
    let column = |time: Ticks| ((2 * time as i128 * columns as i128 / solution.makespan as i128 + 1) / 2) as usize;
    let mut lines = Vec::new();
    for (machine, jobs) in lanes.iter().take(LANES) {
        let (mut line, mut at) = (format!("{machine:>label$} "), 0);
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
    lines.push(format!("{:label$} 0{:>2$}", "", spoken(data, solution.makespan), columns - 1));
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
    let data = &*solution.instance.0;
    let row = |job: usize| {
        let times = [solution.starts[job], solution.end(job)].map(|time| spoken(data, time));
        let [start, end] = times;
        ([start, end, (solution.machines[job] + 1).to_string()], data.names.get(job).into_owned())
    };
    let titles = (["start", "end", "machine"].map(str::to_owned), "job".to_owned());
    let rows: Vec<_> = [titles].into_iter().chain(solution.chronological().into_iter().map(row)).collect();
    let [a, b, c] = [0, 1, 2].map(|field| rows.iter().map(|row| row.0[field].len()).max().unwrap_or(0));
    let Some(room) = width.checked_sub(a + b + c + 6).filter(|&room| room >= 3) else { return Vec::new() };
    // The name comes last, so that a right-to-left one cannot reorder the numbers.
    let line = |([start, end, machine], name): &([String; 3], String)| {
        format!("{start:>a$}  {end:>b$}  {machine:>c$}  {}", clipped(name, room).0)
    };
    rows.iter().map(line).collect()
}
