//! A Gantt chart by machine, as an SVG image.

use std::io::{self, Write};

use super::Dates;
use super::axis::marks;
use super::chart::{bound_jobs, clipped, headline, lanes, markup, period, setting, wrapped};
use crate::Solution;
use crate::model::Ticks;

const WIDTH: f64 = 1000.0;
const MARGIN: f64 = 40.0;
const TOP: f64 = 64.0;
const LANE: f64 = 28.0;
const LINE: f64 = 16.0;
/// The width of one column of 12-pixel text, generously.
const LETTER: f64 = 7.0;
/// The columns that a machine's name may take.
const LABEL: usize = 24;
/// With more breaks than this, their lines would hide the jobs.
const BREAKS: usize = 60;

/// Every rule is scoped to the chart, because a notebook puts it inside its own page.
const STYLE: &str = ".abreast{font:12px system-ui,sans-serif}.abreast text{fill:#1b2430;unicode-bidi:isolate}\
    .abreast .job{fill:#d5e4f7;stroke:#41658f;stroke-width:.5}.abreast .floor{fill:#ffdca8;stroke:#8a4b00}\
    .abreast .mark{fill:#8a4b00}.abreast line{stroke:#d5d9df}.abreast .bound{stroke:#8a4b00;stroke-dasharray:5 3}\
    .abreast .closed{stroke:#566170;stroke-width:3;opacity:.35}";

pub(super) fn write(solution: &Solution, out: &mut impl Write) -> io::Result<()> {
    let dates = Dates::of(solution);
    let data = &*solution.instance.0;
    let (lanes, sets_bound, breaks) = (lanes(solution), bound_jobs(solution), breaks(solution));
    let label = |machine: u32| {
        clipped(&data.machine_name(machine).unwrap_or_else(|| format!("M{}", machine + 1).into()), LABEL)
    };
    let left = lanes.keys().map(|&machine| 16.0 + LETTER * label(machine).1 as f64).fold(56.0, f64::max);
    let across = |share: f64| left + (WIDTH - left - MARGIN) * share;
    let x = |time: Ticks| across(time as f64 / solution.makespan.max(1) as f64);
    let foot = foot(solution, sets_bound.contains(&true), !breaks.is_empty());
    let bottom = TOP + LANE * lanes.len() as f64;
    let foot_top = bottom + if data.calendar.is_some() { 56.0 } else { 40.0 };
    let height = foot_top + LINE * foot.len() as f64;
    let (title, setting, reason) =
        (markup(&headline(solution)), markup(&setting(solution)), markup(&solution.reason()));
    writeln!(
        out,
        r##"<svg xmlns="http://www.w3.org/2000/svg" class="abreast" role="img" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}">
<title>{title}</title><desc>{reason}</desc><style>{STYLE}</style><rect width="100%" height="100%" fill="#fff"/>
<text x="{MARGIN}" y="26" font-size="18" font-weight="600">{title}</text><text x="{MARGIN}" y="46">{setting}</text>"##
    )?;
    let rule = |class: &str, at: f64| {
        format!(r#"<line class="{class}" x1="{at:.1}" x2="{at:.1}" y1="{}" y2="{bottom}"/>"#, TOP - 4.0)
    };
    for (share, labels) in marks(solution) {
        write!(out, "{}", rule("grid", across(share)))?;
        for (text, y) in labels.iter().zip([bottom + LINE, bottom + 2.0 * LINE]).filter(|line| !line.0.is_empty()) {
            writeln!(out, r#"<text x="{:.1}" y="{y}" text-anchor="middle">{text}</text>"#, across(share))?;
        }
    }
    for (lane, (&machine, jobs)) in lanes.iter().enumerate() {
        let y = TOP + LANE * lane as f64 + 3.0;
        writeln!(
            out,
            r#"<text x="{}" y="{}" text-anchor="end">{}</text>"#,
            left - 8.0,
            y + 15.0,
            markup(&label(machine).0)
        )?;
        for &job in jobs {
            let left = x(solution.starts[job]);
            bar(out, solution, &dates, job, sets_bound[job], [left, y, (x(solution.end(job)) - left).max(0.5)])?;
        }
    }
    breaks.iter().try_for_each(|&share| writeln!(out, "{}", rule("closed", across(share))))?;
    writeln!(out, "{}", rule("bound", x(solution.bound.value)))?;
    for (index, line) in foot.iter().enumerate() {
        writeln!(out, r#"<text x="{MARGIN}" y="{}">{}</text>"#, foot_top + LINE * index as f64, markup(line))?;
    }
    writeln!(out, "</svg>")
}

fn bar(
    out: &mut impl Write,
    solution: &Solution,
    dates: &Dates<'_>,
    job: usize,
    sets_bound: bool,
    [left, y, width]: [f64; 3],
) -> io::Result<()> {
    let name = solution.instance.0.names.get(job);
    let [from, to] = dates.job_in_words(job);
    let class = if sets_bound { "job floor" } else { "job" };
    write!(
        out,
        r#"<g><title>{}: {from} to {to}</title><rect class="{class}" x="{left:.2}" y="{y}" width="{width:.2}" height="22"/>"#,
        markup(&name)
    )?;
    if sets_bound {
        write!(out, r#"<rect class="mark" x="{left:.2}" y="{}" width="{width:.2}" height="3"/>"#, y + 19.0)?;
    }
    let (label, _) = clipped(&name, ((width - 4.0).max(0.0) / LETTER) as usize);
    if !label.is_empty() {
        let (x, y) = (left + width / 2.0, y + 14.0);
        write!(out, r#"<text x="{x:.2}" y="{y}" text-anchor="middle">{}</text>"#, markup(&label))?;
    }
    writeln!(out, "</g>")
}

/// Where the shop closes and opens again, from 0 to 1.
fn breaks(solution: &Solution) -> Vec<f64> {
    let Some(calendar) = &solution.instance.0.calendar else { return Vec::new() };
    let openings = calendar.stretches().skip(1).map(|stretch| stretch.0).take_while(|&time| time < solution.makespan());
    let shares: Vec<f64> = openings.take(BREAKS + 1).map(|time| time.to_f64() / solution.makespan().to_f64()).collect();
    if shares.len() > BREAKS { Vec::new() } else { shares }
}

/// The lines below the chart: the dates, the legend and the notes.
fn foot(solution: &Solution, has_bound_jobs: bool, has_breaks: bool) -> Vec<String> {
    let line = if has_bound_jobs {
        "Underlined jobs set the floor, which is the dashed line."
    } else {
        "The dashed line is the floor."
    };
    let legend = format!("{line}{}", if has_breaks { " Grey lines stand for closed hours." } else { "" });
    let notes = solution.all_notes().map(|note| format!("Note: {note}"));
    let paragraphs = period(solution).map(|period| period + ".").into_iter().chain([legend]).chain(notes);
    let columns = ((WIDTH - 2.0 * MARGIN) / LETTER) as usize;
    paragraphs.flat_map(|paragraph| wrapped(&paragraph, columns)).map(|line| clipped(&line, columns).0).collect()
}
