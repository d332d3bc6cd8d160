//! Measures a workbook before it is opened, since a small file can unpack into gigabytes.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use crate::limits;

/// Any workbook may unpack to this much, however small it is.
const FREE_BYTES: u64 = 16 << 20;

pub(super) type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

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

/// The parts of a workbook, or why it is refused.
pub(super) fn open(bytes: &[u8]) -> Result<Archive<'_>, String> {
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
    Ok(archive)
}
