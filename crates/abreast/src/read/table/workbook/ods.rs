//! Reads ods in one pass. Rows and cells that are repeated are written out only if they hold something.

use std::mem::take;

use jiff::{Span, SpanRelativeTo};

use super::super::layout::Area;
use super::book::Book;
use super::format::NumberFormat;
use super::markup::{Element, Node, skim, walk};
use super::ods_styles::{Appearance, OdsStyles};
use super::package::Archive;
use super::reference::{from_open_formula, summed_row};
use crate::read::cells::{UNSAVED, as_error, is_error};

/// The name of each program that works formulas out has one of these in it.
const SPREADSHEETS: [&str; 4] = ["office", "gnumeric", "calligra", "sheets"];

/// Parts of the file that may hold paragraphs or tables, and are no cells of a sheet.
const ASIDES: [&str; 4] = ["annotation", "shapes", "dde-links", "tracked-changes"];

pub(super) fn read(archive: &mut Archive<'_>, book: &mut Book) -> Result<(), String> {
    let (mut is_encrypted, mut is_generator) = (false, false);
    skim(archive, "META-INF/manifest.xml", |node| is_encrypted |= matches!(node, Node::Open("encryption-data", _)));
    if is_encrypted {
        return Err("it is protected by a password. Save it without one".to_owned());
    }
    book.awaits_calculation = true;
    skim(archive, "meta.xml", |node| match node {
        Node::Text(name) if is_generator => {
            book.awaits_calculation &= !SPREADSHEETS.iter().any(|known| name.to_lowercase().contains(known));
        }
        _ => is_generator = matches!(node, Node::Open("generator", _)),
    });
    let mut reader = OdsReader { book, state: OdsState::default() };
    skim(archive, "styles.xml", |node| reader.state.styles.read(node));
    walk(archive, "content.xml", |node| reader.read(node))
}

/// A cell as it is in the file.
#[derive(Default)]
struct OdsCell {
    column: usize,
    repeats: usize,
    /// The rows and the columns that it is merged over.
    span: (usize, usize),
    appearance: Appearance,
    formula: Option<String>,
    /// The kind of its value, such as "float", and that value.
    kind: String,
    value: Option<String>,
    is_error: bool,
    /// Its paragraphs, if it has any.
    shown: Option<String>,
}

#[derive(Default)]
struct OdsRow {
    repeats: usize,
    is_hidden: bool,
    style: Option<String>,
    next_column: usize,
    /// The cells that hold something, with their text.
    cells: Vec<(OdsCell, String)>,
}

#[derive(Default)]
struct OdsState {
    styles: OdsStyles,
    in_sheets: bool,
    /// How many elements are open within one that is skipped.
    skipped: usize,
    /// The number of the column after each run of columns, and the style of their cells.
    columns: Vec<(usize, Appearance)>,
    /// How many rows are above the current one, and how many groups it is in.
    above: usize,
    level: usize,
    row: OdsRow,
    cell: Option<OdsCell>,
    in_paragraph: bool,
}

struct OdsReader<'a> {
    book: &'a mut Book,
    state: OdsState,
}

fn count(element: Element<'_>, key: &str) -> usize {
    element.number(key).unwrap_or(1).max(1)
}

impl OdsReader<'_> {
    fn read(&mut self, node: Node<'_>) -> Result<(), String> {
        let Self { book, state } = self;
        match node {
            Node::Open(..) if state.skipped > 0 => state.skipped += 1,
            Node::Close(_) if state.skipped > 0 => state.skipped -= 1,
            _ if state.skipped > 0 => {}
            Node::Open("spreadsheet", _) => state.in_sheets = true,
            _ if !state.in_sheets => state.styles.read(node),
            Node::Open(tag, _) if ASIDES.contains(&tag) => state.skipped = 1,
            Node::Close("table-cell" | "covered-table-cell") => {
                let cell = state.cell.take().unwrap_or_default();
                let text = cell.text();
                state.row.cells.extend((!text.is_empty()).then_some((cell, text)));
            }
            _ if state.cell.is_some() => return self.read_in_cell(node),
            Node::Open("table", element) => {
                book.page.name = element.text("name");
                book.page.layout.is_hidden = state.styles.hides_sheet(&element.text("style-name"));
                (state.above, state.columns) = (0, Vec::new());
            }
            Node::Close("table") => return book.turn_page(),
            Node::Open("table-column", element) => {
                let end = state.columns.last().map_or(0, |run| run.0);
                let appearance = state.styles.appearance(&element.text("default-cell-style-name"));
                state.columns.push((end.saturating_add(count(element, "number-columns-repeated")), appearance));
            }
            Node::Open("table-row-group", _) => state.level += 1,
            Node::Close("table-row-group") => state.level = state.level.saturating_sub(1),
            Node::Open("table-row", element) => {
                state.row = OdsRow {
                    repeats: count(element, "number-rows-repeated"),
                    is_hidden: element.get("visibility").is_some_and(|visibility| visibility != "visible"),
                    style: element.get("default-cell-style-name").map(Into::into),
                    ..OdsRow::default()
                };
            }
            Node::Close("table-row") => return self.put_row(),
            Node::Open("table-cell" | "covered-table-cell", element) => state.open_cell(element),
            _ => {}
        }
        Ok(())
    }

    fn read_in_cell(&mut self, node: Node<'_>) -> Result<(), String> {
        let Self { book, state } = self;
        let Some(cell) = &mut state.cell else { return Ok(()) };
        match (node, cell.shown.as_mut().filter(|_| state.in_paragraph)) {
            (Node::Close("p" | "h"), _) => state.in_paragraph = false,
            (Node::Text(text), Some(shown)) => shown.push_str(text),
            (Node::Open("s", element), Some(shown)) => {
                book.spend(0, count(element, "c"))?;
                shown.push_str(&" ".repeat(count(element, "c")));
            }
            (Node::Open("tab", _), Some(shown)) => shown.push('\t'),
            (Node::Open("line-break", _), Some(shown)) => shown.push('\n'),
            (Node::Open("p" | "h", _), None) => {
                state.in_paragraph = true;
                cell.shown = Some(cell.shown.take().map_or_else(String::new, |above| above + "\n"));
            }
            // A drawing that is tied to the cell.
            (Node::Open(..), None) => state.skipped = 1,
            _ => {}
        }
        Ok(())
    }

    fn put_row(&mut self) -> Result<(), String> {
        let Self { book, state } = self;
        let (row, first) = (take(&mut state.row), state.above.saturating_add(1));
        state.above = state.above.saturating_add(row.repeats);
        for number in (first..=state.above).take_while(|_| !row.cells.is_empty()) {
            book.page.layout.hidden.extend(row.is_hidden.then_some(number));
            book.page.layout.levels.extend((state.level > 0).then_some((number, state.level)));
            for (cell, text) in &row.cells {
                for column in (cell.column..=usize::MAX).take(cell.repeats) {
                    cell.put(book, (number, column), text)?;
                }
            }
        }
        Ok(())
    }
}

impl OdsState {
    fn open_cell(&mut self, element: Element<'_>) {
        let (column, repeats) = (self.row.next_column, count(element, "number-columns-repeated"));
        self.row.next_column = column.saturating_add(repeats);
        let appearance = match element.get("style-name").as_deref().or(self.row.style.as_deref()) {
            Some(name) => self.styles.appearance(name),
            None => {
                let run = self.columns.get(self.columns.partition_point(|run| run.0 <= column));
                run.map(|run| run.1.clone()).unwrap_or_default()
            }
        };
        let kinds: Vec<_> = element.all("value-type").collect();
        let kind = kinds.first().map_or("", |kind| kind);
        let value = match kind {
            "float" | "percentage" | "currency" | "" => element.get("value"),
            _ => element.get(&format!("{kind}-value")),
        };
        self.cell = Some(OdsCell {
            column,
            repeats,
            span: (count(element, "number-rows-spanned"), count(element, "number-columns-spanned")),
            appearance,
            formula: element.get("formula").map(|formula| from_open_formula(&formula)),
            kind: kind.to_owned(),
            value: value.map(Into::into),
            is_error: kinds.iter().any(|kind| kind == "error"),
            shown: None,
        });
    }
}

impl OdsCell {
    /// The number in it, with a time in days.
    fn number(&self) -> Option<f64> {
        let value = self.value.as_deref()?;
        match self.kind.as_str() {
            "time" => {
                let length = value.parse::<Span>().ok()?.to_duration(SpanRelativeTo::days_are_24_hours()).ok()?;
                Some(length.as_secs_f64() / 86_400.0)
            }
            "string" => None,
            _ => value.trim().parse().ok(),
        }
    }

    fn text(&self) -> String {
        let (shown, format) = (self.shown.as_deref().unwrap_or(""), self.appearance.format.as_deref());
        // Older programs mark no error, and save it as 0. A column that is too narrow shows "###".
        if self.is_error || (self.formula.is_some() && is_error(shown) && !shown.starts_with("###")) {
            return as_error(shown);
        }
        match (self.number(), &self.value) {
            (Some(number), _) => match (self.kind.as_str(), format) {
                ("time", _) if !format.is_some_and(|format| format.is_time(number)) => {
                    NumberFormat::parse(if number > 1.0 { "[h]" } else { "h" }).show(number, 0.0)
                }
                (_, Some(format)) => format.show(number, 0.0),
                ("percentage", None) => NumberFormat::parse("0%").show(number, 0.0),
                // With no format, only the text that is shown can have a unit.
                (_, None) => match shown.rsplit_once(|letter: char| letter.is_ascii_digit()) {
                    Some((_, words)) if !words.is_empty() => {
                        NumberFormat::parse(&format!("0\"{words}\"")).show(number, 0.0)
                    }
                    _ => NumberFormat::default().show(number, 0.0),
                },
            },
            (_, Some(date)) if self.kind == "date" => format.unwrap_or(&NumberFormat::default()).show_date(date),
            (_, Some(value)) if self.kind == "boolean" => value.to_lowercase(),
            (_, Some(value)) if !value.is_empty() => value.clone(),
            (_, None) if self.formula.is_some() && self.shown.is_none() => UNSAVED.to_owned(),
            _ => shown.to_owned(),
        }
    }

    fn put(&self, book: &mut Book, at: (usize, usize), text: &str) -> Result<(), String> {
        book.put(at, text)?;
        let layout = &mut book.page.layout;
        layout.indents.extend((self.appearance.indent > 0).then_some((at, self.appearance.indent)));
        if self.span != (1, 1) {
            let (rows, columns) = (at.0.saturating_add(self.span.0 - 1), at.1.saturating_add(self.span.1 - 1));
            layout.merged.push(Area { rows: (at.0, rows), columns: (at.1, columns) });
        }
        if let Some(formula) = &self.formula {
            layout.sums.extend(summed_row(formula, at.1).map(|first| (at, first)));
            book.spend(0, formula.len())?;
            if text != UNSAVED {
                book.mark_result(at, self.number() == Some(0.0) && !is_error(text));
            }
        }
        Ok(())
    }
}
