//! Reads from a workbook's XML what the library for its cells leaves out: merged, hidden, grouped and indented rows.

use std::collections::HashMap;
use std::io::{BufReader, Cursor};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::layout::{Area, Layout};
use super::package::{Kind, attribute, repeats};
use crate::limits;

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

#[derive(Default)]
pub(super) struct Markup {
    /// By the name of the sheet.
    pub layouts: HashMap<String, Layout>,
    /// The workbook asks to have its formulas worked out when it is opened.
    pub awaits_calculation: bool,
}

impl Markup {
    /// Reads a workbook whose size has been checked. Damage is for the reader of the cells to report.
    pub(super) fn read(bytes: &[u8], kind: &Kind) -> Self {
        let mut markup = Self::default();
        match ZipArchive::new(Cursor::new(bytes)) {
            Ok(mut archive) if *kind == Kind::Ods => markup.read_ods(&mut archive),
            Ok(mut archive) => markup.read_xlsx(&mut archive),
            Err(_) => {}
        }
        for layout in markup.layouts.values_mut() {
            layout.merged.retain(|area| area.columns.1 < limits::COLUMNS);
            layout.merged.sort_unstable();
        }
        markup
    }

    fn read_xlsx(&mut self, archive: &mut Archive<'_>) {
        let (mut names, mut parts) = (HashMap::new(), HashMap::new());
        scan(archive, "xl/workbook.xml", |tag, element| match tag {
            "sheet" => names.extend(attribute(element, "id").zip(attribute(element, "name"))),
            "calcPr" => self.awaits_calculation = is_set(element, "fullCalcOnLoad"),
            _ => {}
        });
        scan(archive, "xl/_rels/workbook.xml.rels", |_, element| {
            let name = attribute(element, "Id").and_then(|id| names.remove(&id));
            parts.extend(attribute(element, "Target").zip(name));
        });
        let (mut indents, mut in_formats) = (Vec::new(), false);
        scan(archive, "xl/styles.xml", |tag, element| match tag {
            "xf" if in_formats => indents.push(0),
            "alignment" if in_formats => indents.last_mut().into_iter().for_each(|it| *it = number(element, "indent")),
            "cellXfs" => in_formats = true,
            "cellStyleXfs" | "cellStyles" | "dxfs" => in_formats = false,
            _ => {}
        });
        let has_indents = indents.iter().any(|&indent| indent > 0);
        for (part, name) in parts {
            let path = part.strip_prefix('/').map_or_else(|| format!("xl/{part}"), str::to_owned);
            let (layout, mut row) = (self.layouts.entry(name).or_default(), 0usize);
            scan(archive, &path, |tag, element| match tag {
                "row" => {
                    row = row.saturating_add(1).max(number(element, "r"));
                    layout.hidden.extend(is_set(element, "hidden").then_some(row));
                    layout.levels.extend(Some((row, number(element, "outlineLevel"))).filter(|level| level.1 > 0));
                }
                "c" if has_indents => {
                    let indent = indents.get(number(element, "s")).copied().filter(|&indent| indent > 0);
                    layout
                        .indents
                        .extend(indent.and_then(|indent| Some((position(&attribute(element, "r")?)?, indent))));
                }
                "mergeCell" => layout.merged.extend(attribute(element, "ref").and_then(|range| area(&range))),
                _ => {}
            });
        }
    }

    fn read_ods(&mut self, archive: &mut Archive<'_>) {
        let mut sheets: Vec<(String, Layout)> = Vec::new();
        // The current row, and the next row and column.
        let (mut row, mut next_row, mut column) = (0usize, 1usize, 0usize);
        let count = |element: &BytesStart<'_>, key| usize::try_from(repeats(element, key)).unwrap_or(usize::MAX);
        scan(archive, "content.xml", |tag, element| match (tag, sheets.last_mut()) {
            ("table", _) => {
                sheets.push((attribute(element, "name").unwrap_or_default(), Layout::default()));
                next_row = 1;
            }
            ("table-row", Some((_, layout))) => {
                (row, column) = (next_row, 0);
                next_row = row.saturating_add(count(element, "number-rows-repeated"));
                layout.hidden.extend(attribute(element, "visibility").filter(|it| it != "visible").map(|_| row));
            }
            ("table-cell" | "covered-table-cell", Some((_, layout))) => {
                let last = |first: usize, key| first.saturating_add(count(element, key).saturating_sub(1));
                let (rows, columns) =
                    ((row, last(row, "number-rows-spanned")), (column, last(column, "number-columns-spanned")));
                layout.merged.extend((rows.0 < rows.1 || columns.0 < columns.1).then_some(Area { rows, columns }));
                column = column.saturating_add(count(element, "number-columns-repeated"));
            }
            _ => {}
        });
        self.layouts.extend(sheets);
    }
}

/// Visits the elements of one part, each with its local name.
fn scan(archive: &mut Archive<'_>, path: &str, mut visit: impl FnMut(&str, &BytesStart<'_>)) {
    let Ok(part) = archive.by_name(path) else { return };
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(BufReader::new(part)), Vec::new());
    loop {
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(element) | Event::Empty(element)) => visit(element.local_name().as_ref(), &element),
            Ok(Event::Eof) | Err(_) => return,
            Ok(_) => {}
        }
        buffer.clear();
    }
}

fn number(element: &BytesStart<'_>, key: &str) -> usize {
    attribute(element, key).and_then(|text| text.parse().ok()).unwrap_or(0)
}

fn is_set(element: &BytesStart<'_>, key: &str) -> bool {
    attribute(element, key).is_some_and(|text| text == "1" || text == "true")
}

/// The row and the column of a reference such as "C2".
fn position(reference: &str) -> Option<(usize, usize)> {
    let (letters, digits) =
        reference.split_at(reference.find(|c: char| !c.is_ascii_uppercase()).filter(|&at| at <= 3)?);
    let column = letters.bytes().fold(0, |column, letter| 26 * column + usize::from(letter - b'A') + 1);
    Some((digits.parse().ok()?, column.checked_sub(1)?))
}

/// The first row of the range that a formula adds up, if it does no more, and the range is in `column`.
pub(super) fn summed_row(formula: &str, column: usize) -> Option<usize> {
    let range = ["SUM(", "SUBTOTAL(9,", "SUBTOTAL(109,"].iter().find_map(|call| formula.strip_prefix(call))?;
    // The total of one of Excel's tables names its column, as in `SUBTOTAL(109,[Hours])`.
    if range.ends_with("])") && formula.starts_with("SUBTOTAL") && range.matches('[').count() == 1 {
        return Some(0);
    }
    area(&range.strip_suffix(')')?.replace('$', ""))
        .filter(|area| area.columns == (column, column))
        .map(|area| area.rows.0)
}

fn area(range: &str) -> Option<Area> {
    let (first, last) = range.split_once(':')?;
    let (first, last) = (position(first)?, position(last)?);
    Some(Area { rows: (first.0, last.0), columns: (first.1, last.1) })
}
