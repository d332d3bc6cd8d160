//! Reads xlsx. A library gives the values and formulas, and the XML gives what it leaves out: formats and layout.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxFormulaMetadata};

use super::super::layout::SheetLayout;
use super::book::Book;
use super::format::NumberFormat;
use super::markup::{Node, skim};
use super::package::Archive;
use super::reference::{area, position, summed_row};
use crate::read::cells::{UNSAVED, as_error};
use crate::sorting::Sorting;

/// The days by which dates are later in a workbook that counts from 1904.
const DAYS_TO_1904: f64 = 1462.0;

/// The formats that have a number and no code in the file. The others among those show a plain number.
const BUILT_IN: [(&str, &[usize]); 5] = [
    ("0%", &[9, 10]),
    ("y-m-d", &[14, 15, 16, 17, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58]),
    ("h:mm", &[18, 19, 20, 21, 32, 33]),
    ("y-m-d h:mm", &[22]),
    ("[h]:mm", &[45, 46, 47]),
];

pub(super) fn read(bytes: &[u8], archive: &mut Archive<'_>, book: &mut Book) -> Result<(), String> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|cause| cause.to_string())?;
    let (mut ids, mut parts, mut epoch) = (HashMap::new(), HashMap::new(), 0.0);
    skim(archive, "xl/workbook.xml", |node| match node {
        Node::Open("sheet", element) => _ = ids.insert(element.text("name"), element.text("id")),
        Node::Open("calcPr", element) => book.awaits_calculation = element.flag("fullCalcOnLoad") == Some(true),
        Node::Open("workbookPr", element) if element.flag("date1904") == Some(true) => epoch = DAYS_TO_1904,
        _ => {}
    });
    skim(archive, "xl/_rels/workbook.xml.rels", |node| {
        if let Node::Open(_, element) = node {
            parts.insert(element.text("Id"), element.text("Target"));
        }
    });
    let styles = XlsxStyles::read(archive);
    for sheet in workbook.sheets_metadata().to_vec().into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
        let part = ids.get(&sheet.name).and_then(|id| parts.get(id)).map_or("", String::as_str);
        let path = part.strip_prefix('/').map_or_else(|| format!("xl/{}", part.trim_start_matches("xl/")), Into::into);
        // Many sheets may name one part, which is then read many times.
        book.spend(0, archive.by_name(&path).map_or(0, |part| part.size() as usize / 4))?;
        let formats = styles.of_sheet(archive, &path, &mut book.page.layout);
        let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(|cause| cause.to_string())?;
        // For each shared formula that is a sum, its own row and the first that it adds up.
        let mut shared = HashMap::<usize, (usize, usize)>::new();
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(|cause| cause.to_string())? {
            let at @ (row, column) = (cell.pos.0 as usize + 1, cell.pos.1 as usize);
            let format = formats.binary_search_by_key(&at, |format| format.0).ok().map(|found| formats[found].1);
            let text = text_of(&cell.value, format, epoch);
            let Some(formula) = &cell.formula else {
                book.put(at, &text)?;
                continue;
            };
            let first = match formula {
                XlsxFormulaMetadata::Normal { formula } | XlsxFormulaMetadata::Shared { formula, .. } => {
                    summed_row(formula, column)
                }
                _ => formula
                    .shared_index()
                    .and_then(|index| shared.get(&index))
                    .and_then(|&(own, first)| if first == 0 { Some(0) } else { (row + first).checked_sub(own) }),
            };
            shared.extend(formula.shared_index().zip(first.map(|first| (row, first))));
            book.page.layout.sums.extend(first.map(|first| (at, first)));
            if cell.value == DataRef::Empty {
                book.put(at, UNSAVED)?;
            } else {
                book.put(at, &text)?;
                book.mark_result(at, text == "0" || number_in(&cell.value) == Some(0.0));
            }
        }
        (book.page.name, book.page.layout.is_hidden) = (sheet.name, sheet.visible != SheetVisible::Visible);
        book.turn_page()?;
    }
    Ok(())
}

fn number_in(value: &DataRef<'_>) -> Option<f64> {
    match value {
        DataRef::Int(number) => Some(*number as f64),
        DataRef::Float(number) => Some(*number),
        DataRef::DateTime(days) => Some(days.as_f64()),
        _ => None,
    }
}

fn text_of<'a>(value: &'a DataRef<'_>, format: Option<&NumberFormat>, epoch: f64) -> Cow<'a, str> {
    let unstated = match (value, format) {
        (DataRef::DateTime(_), None) => NumberFormat::parse("y-m-d"),
        _ => NumberFormat::default(),
    };
    let format = format.unwrap_or(&unstated);
    match value {
        DataRef::String(text) | DataRef::DurationIso(text) => Cow::Borrowed(text),
        DataRef::SharedString(text) => Cow::Borrowed(text),
        DataRef::Bool(is_true) => is_true.to_string().into(),
        DataRef::Error(error) => as_error(&error.to_string()).into(),
        DataRef::DateTimeIso(text) => format.show_date(text).into(),
        _ => number_in(value).map_or_else(String::new, |number| format.show(number, epoch)).into(),
    }
}

struct XlsxStyles {
    formats: HashMap<usize, NumberFormat>,
    /// The number of each style's format, and its indent.
    cells: Vec<(usize, usize)>,
}

impl XlsxStyles {
    fn read(archive: &mut Archive<'_>) -> Self {
        let built_in = BUILT_IN.iter().flat_map(|(code, ids)| ids.iter().map(|&id| (id, NumberFormat::parse(code))));
        let (mut formats, mut cells): (HashMap<_, _>, Vec<(usize, usize)>) = (built_in.collect(), Vec::new());
        let (mut in_formats, mut in_cells) = (false, false);
        skim(archive, "xl/styles.xml", |node| match node {
            Node::Open("numFmts", _) | Node::Close("numFmts") => in_formats = !in_formats,
            Node::Open("cellXfs", _) | Node::Close("cellXfs") => in_cells = !in_cells,
            Node::Open("numFmt", element) if in_formats => {
                formats.extend(
                    element.number("numFmtId").map(|id| (id, NumberFormat::parse(&element.text("formatCode")))),
                );
            }
            Node::Open("xf", element) if in_cells => cells.push((element.number("numFmtId").unwrap_or(0), 0)),
            Node::Open("alignment", element) if in_cells => {
                cells.last_mut().into_iter().for_each(|style| style.1 = element.number("indent").unwrap_or(0));
            }
            _ => {}
        });
        Self { formats, cells }
    }

    /// Fills in the layout of the sheet at `path`, and gives the cells that have a format, in order.
    fn of_sheet(
        &self,
        archive: &mut Archive<'_>,
        path: &str,
        layout: &mut SheetLayout,
    ) -> Vec<((usize, usize), &NumberFormat)> {
        let are_plain = self.cells.iter().all(|(format, indent)| *indent == 0 && !self.formats.contains_key(format));
        let (mut formats, mut row, mut next_column) = (Vec::new(), 0usize, 0);
        skim(archive, path, |node| match node {
            Node::Open("row", element) => {
                (row, next_column) = (element.number("r").unwrap_or(row.saturating_add(1)), 0);
                layout.hidden.extend((element.flag("hidden") == Some(true)).then_some(row));
                layout.levels.extend(element.number("outlineLevel").filter(|&it| it > 0).map(|level| (row, level)));
            }
            Node::Open("c", element) if !are_plain => {
                let at = element.get("r").and_then(|reference| position(&reference)).unwrap_or((row, next_column));
                next_column = at.1 + 1;
                if let Some((format, indent)) = self.cells.get(element.number("s").unwrap_or(0)) {
                    formats.extend(self.formats.get(format).map(|format| (at, format)));
                    layout.indents.extend((*indent > 0).then_some((at, *indent)));
                }
            }
            Node::Open("mergeCell", element) => layout.merged.extend(area(&element.text("ref"))),
            _ => {}
        });
        formats.order_by_key(|format| format.0);
        formats
    }
}
