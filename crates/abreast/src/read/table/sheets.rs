//! The sheets of a workbook, in a build that can read one.

#[cfg(feature = "spreadsheets")]
pub(super) use super::workbook::sheets;

#[cfg(not(feature = "spreadsheets"))]
pub(super) fn sheets(
    _: &mut crate::read::findings::Findings,
    source: &crate::read::source::Source,
) -> Result<Vec<(String, super::sheet::Sheet<'static>)>, crate::Error> {
    Err(crate::Error::input(format!("{}: reading a workbook needs the `spreadsheets` feature.", source.name)))
}
