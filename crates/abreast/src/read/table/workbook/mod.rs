//! The sheets of an xlsx or ods workbook, with each cell as the text that means the same in a CSV file.

mod book;
mod format;
mod markup;
mod ods;
mod ods_styles;
mod package;
mod reference;
mod xlsx;

use std::panic::{AssertUnwindSafe, catch_unwind};

use book::{Book, Page};

use super::sheet::{Content, Sheet};
use crate::Error;
use crate::read::findings::Findings;
use crate::read::source::Source;
use crate::sorting::Sorting;
use crate::text::{printable, quote};

/// Every worksheet with its name, the visible ones first. There is at least one.
pub(super) fn sheets(findings: &mut Findings, source: &Source) -> Result<Vec<(String, Sheet<'static>)>, Error> {
    let whole = findings.source(&source.name, "row", "");
    let loaded =
        catch_unwind(AssertUnwindSafe(|| load(&source.bytes))).unwrap_or_else(|_| Err("it is damaged".to_owned()));
    let mut pages =
        loaded.map_err(|cause| findings.fatal(whole, format!("cannot read the workbook: {}.", printable(&cause))))?;
    pages.order_by_key(|page| page.layout.is_hidden);
    let sheet = |Page { name, rows, layout }| {
        let place = findings.source(&format!("{}, sheet {}", source.name, quote(&name)), "row", "");
        (name, Sheet { place, content: Content::Cells(rows), layout })
    };
    Ok(pages.into_iter().map(sheet).collect())
}

fn load(bytes: &[u8]) -> Result<Vec<Page>, String> {
    let mut archive = package::open(bytes)?;
    let mut book = Book::new(package::allowance(bytes));
    if archive.by_name("content.xml").is_ok() {
        ods::read(&mut archive, &mut book)?;
    } else {
        xlsx::read(bytes, &mut archive, &mut book)?;
    }
    if book.pages.is_empty() { Err("it has no sheets".to_owned()) } else { Ok(book.pages) }
}
