//! One self-contained HTML page. The data goes in as JSON with every `<` escaped, and the scripts draw it.

mod data;

use std::io::{self, Write};

use super::Dates;
use super::chart::{headline, markup, period, setting};
use crate::{Solution, Status};

/// The style sheet, for every page.
pub(crate) const STYLE: &str = include_str!("page.css");

const SCRIPT: &str = concat!(
    include_str!("plan.js"),
    include_str!("axis.js"),
    include_str!("chart.js"),
    include_str!("loads.js"),
    include_str!("table.js"),
    include_str!("controls.js"),
);

pub(super) fn write(solution: &Solution, out: &mut impl Write) -> io::Result<()> {
    let data = &*solution.instance.0;
    let (title, setting) = match period(solution) {
        Some(period) => (
            format!("Done by {}", data.moment(solution.makespan, Dates::of(solution).last())),
            format!("{}. {period}.", setting(solution)),
        ),
        None => (headline(solution), setting(solution) + "."),
    };
    let notes: String = solution.all_notes().map(|note| format!("<li>{}</li>", markup(note))).collect();
    write!(
        out,
        include_str!("page.html"),
        title = markup(&title),
        setting = markup(&setting),
        makespan = data.length(solution.makespan),
        measure =
            if data.calendar.as_ref().is_some_and(|calendar| calendar.has_hours()) { "working time" } else { "time" },
        lower_bound = data.length(solution.bound.value),
        verdict = match solution.status() {
            Status::Optimal => "No plan is shorter, so this one is optimal.".to_owned(),
            Status::Feasible =>
                format!("A better plan could save at most {}.", data.length(solution.makespan - solution.bound.value)),
        },
        reason = markup(&solution.reason()),
        notes = if notes.is_empty() {
            notes
        } else {
            format!("<section id=\"notes\" class=\"notes\"><h2>Notes</h2><ul>{notes}</ul></section>")
        },
        style = STYLE,
        data = data::of(solution),
        script = SCRIPT,
    )
}
