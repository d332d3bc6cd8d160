//! Measures a workbook before it is opened, since a small file can unpack or repeat its cells into gigabytes.

use std::io::{self, BufReader, Cursor, Read};

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use crate::limits;

/// Any workbook may unpack to this much, however small it is.
const FREE_BYTES: u64 = 16 << 20;

#[derive(PartialEq, Eq)]
pub(super) enum Kind {
    Xlsx,
    Ods,
}

/// The most text that a workbook of this size may hold.
pub(super) fn allowance(bytes: &[u8]) -> u64 {
    (FREE_BYTES + limits::WORKBOOK_EXPANSION * bytes.len() as u64).min(limits::WORKBOOK_BYTES)
}

pub(super) fn too_large() -> String {
    format!(
        "it expands past the limits: {} MiB, {} times its own size, or {} cells. Save the table as CSV",
        limits::WORKBOOK_BYTES >> 20,
        limits::WORKBOOK_EXPANSION,
        limits::WORKBOOK_CELLS
    )
}

/// The kind of workbook, or why it is refused.
pub(super) fn inspect(bytes: &[u8]) -> Result<Kind, String> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|cause| cause.to_string())?;
    let mut declared = 0u64;
    for index in 0..archive.len() {
        declared = declared.saturating_add(archive.by_index_raw(index).map_err(|cause| cause.to_string())?.size());
    }
    if declared > allowance(bytes) {
        return Err(too_large());
    }
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(|cause| cause.to_string())?;
        let size = entry.size();
        if io::copy(&mut entry.take(size + 1), &mut io::sink()).map_err(|cause| cause.to_string())? > size {
            return Err("a part of it is larger than it claims".to_owned());
        }
    }
    match archive.by_name("content.xml") {
        Ok(content) => measure_ods(content, allowance(bytes)).map(|()| Kind::Ods),
        Err(_) => Ok(Kind::Xlsx),
    }
}

/// The value of the attribute whose local name is `key`.
pub(super) fn attribute(element: &BytesStart<'_>, key: &str) -> Option<String> {
    let mut attributes = element.attributes();
    let found = attributes.with_checks(false).flatten().find(|attribute| attribute.key.local_name().as_ref() == key)?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

/// The count in such an attribute, or 1 without it.
pub(super) fn repeats(element: &BytesStart<'_>, key: &str) -> u64 {
    attribute(element, key).and_then(|count| count.parse().ok()).unwrap_or(1)
}

/// An ods sheet is read as one rectangle, with repeated rows and cells written out. This works out its size.
fn measure_ods(content: impl Read, allowance: u64) -> Result<(), String> {
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(content));
    let mut buffer = Vec::new();
    let (mut earlier_cells, mut text, mut rows, mut columns) = (0u64, 0u64, 0u64, 0u64);
    // Where the current row and cell end, and how often each is repeated.
    let (mut row, mut column, mut row_repeats, mut cell_repeats) = (0u64, 0u64, 1u64, 1u64);
    loop {
        buffer.clear();
        let length = match reader.read_event_into(&mut buffer).map_err(|cause| cause.to_string())? {
            Event::Eof => return Ok(()),
            Event::Start(element) | Event::Empty(element) => match element.local_name().as_ref() {
                "table" => {
                    (earlier_cells, rows, columns, row) = (earlier_cells + rows * columns, 0, 0, 0);
                    0
                }
                "table-row" => {
                    row_repeats = repeats(&element, "number-rows-repeated");
                    (row, column) = (row.saturating_add(row_repeats), 0);
                    0
                }
                "table-cell" | "covered-table-cell" => {
                    cell_repeats = repeats(&element, "number-columns-repeated");
                    column = column.saturating_add(cell_repeats);
                    let keys =
                        || element.attributes().flatten().map(|attribute| attribute.key.local_name().into_inner());
                    if keys().any(|key| key.contains("value") || key == "formula") {
                        (rows, columns) = (row, columns.max(column));
                        element.len() as u64
                    } else {
                        0
                    }
                }
                "s" => repeats(&element, "c"),
                _ => 0,
            },
            Event::Text(words) => words.trim().len() as u64,
            Event::CData(words) => words.len() as u64,
            Event::GeneralRef(_) => 4,
            _ => 0,
        };
        text = text.saturating_add(length.saturating_mul(row_repeats).saturating_mul(cell_repeats));
        if text > allowance || rows.saturating_mul(columns).saturating_add(earlier_cells) > limits::WORKBOOK_CELLS {
            return Err(too_large());
        }
    }
}
