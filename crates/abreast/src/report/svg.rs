//! A Gantt chart by machine, as an SVG image.

use std::io::{self, Write};

use super::chart::{clipped, floor_jobs, headline, lanes, markup, setting};
use super::spoken;
use crate::Solution;
use crate::model::Ticks;

const WIDTH: f64 = 1000.0;
const LEFT: f64 = 56.0;
const RIGHT: f64 = 36.0;
const TOP: f64 = 64.0;
const LANE: f64 = 28.0;
/// The width of one column of 12-pixel text, generously.
const LETTER: f64 = 7.0;

/// Every rule is scoped to the chart, because a notebook puts it inside its own page.
const STYLE: &str = ".abreast{font:12px system-ui,sans-serif}.abreast text{fill:#1b2430;unicode-bidi:isolate}\
    .abreast .job{fill:#d5e4f7;stroke:#41658f;stroke-width:.5}.abreast .floor{fill:#ffdca8;stroke:#8a4b00}\
    .abreast .mark{fill:#8a4b00}.abreast line{stroke:#d5d9df}.abreast .bound{stroke:#8a4b00;stroke-dasharray:5 3}";

pub(super) fn write(solution: &Solution, out: &mut impl Write) -> io::Result<()> {
    let data = &*solution.instance.0;
    let (lanes, floor) = (lanes(solution), floor_jobs(solution));
    let bottom = TOP + LANE * lanes.len() as f64;
    let height = bottom + 52.0;
    let x = |time: Ticks| LEFT + (WIDTH - LEFT - RIGHT) * time as f64 / solution.makespan.max(1) as f64;
    let (title, setting, reason) =
        (markup(&headline(solution)), markup(&setting(solution)), markup(&solution.reason()));
    writeln!(
        out,
        r##"<svg xmlns="http://www.w3.org/2000/svg" class="abreast" role="img" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}">
<title>{title}</title><desc>{reason}</desc><style>{STYLE}</style><rect width="100%" height="100%" fill="#fff"/>
<text x="{LEFT}" y="26" font-size="18" font-weight="600">{title}</text><text x="{LEFT}" y="46">{setting}</text>"##
    )?;
    let step = axis_step(solution.makespan, data.in_seconds.then(|| 10i64.pow(data.decimals.into())));
    for time in (0..=solution.makespan / step).map(|index| index * step) {
        let (at, label, y) = (x(time), spoken(data, time), bottom + 16.0);
        writeln!(
            out,
            r#"<line x1="{at:.1}" x2="{at:.1}" y1="{TOP}" y2="{bottom}"/><text x="{at:.1}" y="{y}" text-anchor="middle">{label}</text>"#
        )?;
    }
    for (lane, (machine, jobs)) in lanes.iter().enumerate() {
        let y = TOP + LANE * lane as f64 + 3.0;
        writeln!(out, r#"<text x="{}" y="{}" text-anchor="end">M{machine}</text>"#, LEFT - 8.0, y + 15.0)?;
        for &job in jobs {
            let (start, end, name) = (solution.starts[job], solution.end(job), data.names.get(job));
            let (left, width) = (x(start), (x(end) - x(start)).max(0.5));
            let (class, from, to) =
                (if floor[job] { "job floor" } else { "job" }, spoken(data, start), spoken(data, end));
            write!(
                out,
                r#"<g><title>{}: {from} to {to}</title><rect class="{class}" x="{left:.2}" y="{y}" width="{width:.2}" height="22"/>"#,
                markup(&name)
            )?;
            if floor[job] {
                write!(out, r#"<rect class="mark" x="{left:.2}" y="{}" width="{width:.2}" height="3"/>"#, y + 19.0)?;
            }
            let (label, _) = clipped(&name, ((width - 4.0).max(0.0) / LETTER) as usize);
            if !label.is_empty() {
                write!(
                    out,
                    r#"<text x="{:.2}" y="{}" text-anchor="middle">{}</text>"#,
                    left + width / 2.0,
                    y + 14.0,
                    markup(&label)
                )?;
            }
            writeln!(out, "</g>")?;
        }
    }
    let bound = x(solution.bound.value);
    writeln!(out, r#"<line class="bound" x1="{bound:.1}" x2="{bound:.1}" y1="{}" y2="{bottom}"/>"#, TOP - 6.0)?;
    let legend = "Underlined jobs set the floor, which is the dashed line.";
    writeln!(out, "<text x=\"{LEFT}\" y=\"{}\">{legend}</text>\n</svg>", bottom + 40.0)
}

/// A round step that gives at most ten labels. `second` is the ticks in one, if times are seconds.
fn axis_step(makespan: Ticks, second: Option<Ticks>) -> Ticks {
    let round = |unit: Ticks| {
        (0..19).flat_map(move |power| {
            [1, 2, 5].map(|digit: Ticks| digit.saturating_mul(10i64.pow(power)).saturating_mul(unit))
        })
    };
    let is_enough = |step: &Ticks| makespan / step < 10;
    match second.filter(|&second| makespan / second >= 100) {
        Some(second) => [15, 30, 60, 120, 300, 600, 900, 1800]
            .into_iter()
            .map(|step| second.saturating_mul(step))
            .chain(round(second.saturating_mul(3600)))
            .find(is_enough),
        None => round(1).find(is_enough),
    }
    .unwrap_or(Ticks::MAX)
}
