//! The makespan against the machine count. All places are percentages, so that the text keeps its size at any width.

use std::fmt::Write;

use crate::Machines;
use crate::explain::{Finding, words};
use crate::model::{Data, Ticks};
use crate::report::lengths;
use crate::sorting::Sorting;

/// The counts are on a logarithmic scale once the largest is this many times the smallest.
const LOGARITHMIC_FROM: usize = 20;

/// The share of the width, in percent, that each character of a count takes on a phone.
const CHARACTER: f64 = 3.0;

pub(super) fn figure(data: &Data, rows: &[(Machines, Finding)], enough: usize) -> String {
    // Far past the count that is enough the line is flat, and would only squeeze the rest.
    let counted = rows.iter().map(|row| (row.0.most(), row.1));
    let points: Vec<(usize, Finding)> = counted.filter(|point| point.0 <= enough.saturating_mul(2).max(8)).collect();
    let makespan =
        |finding: Finding| if let Finding::Schedule(outcome) = finding { Some(outcome.makespan) } else { None };
    let top = points.iter().filter_map(|point| makespan(point.1)).max().unwrap_or(0).max(1);
    let (first, last) = (points.first().map_or(1, |point| point.0), points.last().map_or(1, |point| point.0));
    let is_logarithmic = last / first >= LOGARITHMIC_FROM;
    let scale = |count: usize| if is_logarithmic { (count as f64).ln() } else { count as f64 };
    let x = |count: usize| 5.0 + 93.0 * (scale(count) - scale(first)) / (scale(last) - scale(first)).max(f64::EPSILON);
    let y = |time: Ticks| 100.0 - 100.0 * time as f64 / top as f64;

    let (mut svg, marks) = (String::new(), lengths(data, top));
    for (share, [label, _]) in &marks {
        let level = 100.0 - 100.0 * share;
        svg += &line("grid", (0.0, level), (100.0, level));
        _ = write!(svg, r#"<text x="-8" y="{level:.2}%" dy="4" text-anchor="end">{label}</text>"#);
    }
    if let Some(least) = rows.last().and_then(|row| makespan(row.1)) {
        svg += &line("least", (0.0, y(least)), (100.0, y(least)));
    }
    let found: Vec<(f64, f64)> = points.iter().filter_map(|point| Some((x(point.0), y(makespan(point.1)?)))).collect();
    found.windows(2).for_each(|pair| svg += &line("curve", pair[0], pair[1]));

    // The user's count and the one that is enough get their labels first, and others where there is room.
    let mut labelled: Vec<(f64, f64)> = Vec::new();
    let mut by_importance = points.clone();
    by_importance.order_by_key(|point| (point.0 != data.machines.most(), point.0 != enough));
    for (count, finding) in by_importance {
        let (at, width) = (x(count), CHARACTER * (count.to_string().len() + 1) as f64);
        if labelled.iter().all(|other| (other.0 - at).abs() >= width.midpoint(other.1)) {
            labelled.push((at, width));
            _ = write!(svg, r#"<text x="{at:.2}%" y="100%" dy="20" text-anchor="middle">{count}</text>"#);
        }
        svg += &point(data, count, finding, at, y);
    }
    let indent = marks.iter().map(|mark| mark.1[0].chars().count()).fold("Makespan".len(), usize::max) + 3;
    let scale = if is_logarithmic { " (logarithmic scale)" } else { "" };
    let has = |wanted: fn(Finding) -> bool, key: &'static str| {
        if points.iter().any(|point| wanted(point.1)) { key } else { "" }
    };
    format!(
        r#"<figure><div class="plot" style="padding-left: {indent}ch"><svg role="img" aria-label="The makespan against the machine count. The table has the same figures.">
<text x="-8" y="0" dy="-16" text-anchor="end">Makespan</text><text x="50%" y="100%" dy="40" text-anchor="middle">Machines{scale}</text>
{svg}</svg></div>
<figcaption class="legend muted">{}{}{}<span><i class="level"></i> With no machine limit</span></figcaption></figure>"#,
        has(
            |found| matches!(found, Finding::Schedule(outcome) if outcome.is_proved()),
            r#"<span><i class="dot"></i> Proved</span>"#
        ),
        has(
            |found| matches!(found, Finding::Schedule(outcome) if !outcome.is_proved()),
            r#"<span><i class="dot open"></i> Best found, with a bar down to the floor</span>"#
        ),
        has(|found| !matches!(found, Finding::Schedule(_)), "<span>× No schedule</span>"),
    )
}

fn line(class: &str, (x1, y1): (f64, f64), (x2, y2): (f64, f64)) -> String {
    format!(r#"<line class="{class}" x1="{x1:.2}%" y1="{y1:.2}%" x2="{x2:.2}%" y2="{y2:.2}%"/>"#)
}

fn point(data: &Data, count: usize, finding: Finding, x: f64, y: impl Fn(Ticks) -> f64) -> String {
    let title = format!("<title>{count}: {}</title>", words::finding(data, finding));
    let Finding::Schedule(outcome) = finding else {
        return format!(r#"<text class="none" x="{x:.2}%" y="100%" dy="-6" text-anchor="middle">×{title}</text>"#);
    };
    let (level, class) = (y(outcome.makespan), if outcome.is_proved() { "proved" } else { "open" });
    let mut svg = line("gap", (x, level), (x, y(outcome.bound)));
    _ = write!(svg, r#"<circle class="{class}" cx="{x:.2}%" cy="{level:.2}%" r="4">{title}</circle>"#);
    if count == data.machines.most() {
        _ = write!(svg, r#"<circle class="today" cx="{x:.2}%" cy="{level:.2}%" r="9"/>"#);
        _ = write!(svg, r#"<text class="today" x="{x:.2}%" y="{level:.2}%" dx="4" dy="-14">now</text>"#);
    }
    svg
}
