//! An explanation as one self-contained page, with no script.

mod plot;

use super::{Explanation, words};
use crate::report::{STYLE, markup};
use crate::text::count;

impl Explanation {
    /// The explanation as a page that needs no network, with the makespan plotted against the machine count.
    pub fn to_html(&self) -> String {
        let (data, solution) = (self.data(), &self.solution);
        let each = |texts: &mut dyn Iterator<Item = &str>, tag: &str| -> String {
            texts.map(|text| format!("<{tag}>{}</{tag}>", markup(text))).collect()
        };
        let notes = match each(&mut solution.all_notes(), "li") {
            notes if notes.is_empty() => notes,
            notes => format!("<section id=\"notes\" class=\"notes\"><h2>Notes</h2><ul>{notes}</ul></section>"),
        };
        let counts = self.machine_counts.iter().map(|&(machines, finding)| {
            let (class, now) = if machines == data.machines { (" class=\"today\"", ", now") } else { ("", "") };
            format!(
                "<tr{class}><td class=\"number\">{machines}</td><td>{}{now}</td></tr>",
                words::finding(data, finding)
            )
        });
        format!(
            include_str!("page.html"),
            style = format_args!("{STYLE}{}", include_str!("page.css")),
            jobs = count(data.len(), "job"),
            headline = self.headline(),
            makespan = data.length(solution.makespan),
            lower_bound = data.length(solution.bound.value),
            reason = markup(&solution.reason()),
            notes = notes,
            enough = self.enough_sentence(),
            plot = plot::figure(data, &self.machine_counts, self.enough.0),
            counts = counts.collect::<String>(),
            gains = self.table_of_gains(),
            remarks = each(&mut self.remarks().iter().map(String::as_str), "p"),
        )
    }

    fn table_of_gains(&self) -> String {
        let Some(most) = self.gains.first().map(|gain| self.saving(gain.1).0) else { return String::new() };
        let rows = self.gains.iter().map(|&(change, outcome)| {
            let (seen, certain) = self.saving(outcome);
            format!(
                "<tr><td>{}</td><td data-title=\"Makespan\">{}</td>\
                 <td data-title=\"Effect\">{}<i class=\"bar{}\" style=\"width: {:.1}%\"></i></td></tr>",
                markup(&change.phrase(self.data())),
                words::result(self.data(), outcome),
                self.saving_phrase(outcome),
                if certain > 0 { "" } else { " open" },
                100.0 * seen as f64 / most as f64,
            )
        });
        format!(
            "<p>What would help most, of {} tried.</p><table id=\"gains\" class=\"cards\">\
             <thead><tr><th>Change</th><th>Makespan</th><th>Effect</th></tr></thead><tbody>{}</tbody></table>",
            count(self.tried, "single change"),
            rows.collect::<String>()
        )
    }
}
