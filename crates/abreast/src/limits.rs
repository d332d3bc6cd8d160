//! The sizes past which input is refused. `docs/formats.md` lists them for users.

pub(crate) const FILE_BYTES: usize = 1 << 30;
pub(crate) const JOBS: usize = 20_000_000;
/// Pairs, locks, demands, `after` entries, machine choices and further slots, together.
pub(crate) const RULE_ENTRIES: usize = 100_000_000;
/// A spreadsheet cell holds 32,767 characters.
pub(crate) const NAME_BYTES: usize = 32_000;
/// The highest machine that a job can name.
pub(crate) const MACHINE_NUMBER: usize = 1_000_000;
pub(crate) const DECIMALS: u8 = 18;
pub(crate) const NESTING: usize = 128;
pub(crate) const COLUMNS: usize = 16_384;
/// Reading stops after this many mistakes.
pub(crate) const MISTAKES: usize = 20;
/// Further notes of the same kind are only counted.
pub(crate) const NOTES_OF_A_KIND: usize = 100;
#[cfg(feature = "spreadsheets")]
pub(crate) const WORKBOOK_BYTES: u64 = 512 << 20;
/// How many times its own size a workbook may unpack to, beyond its first 16 MiB.
#[cfg(feature = "spreadsheets")]
pub(crate) const WORKBOOK_EXPANSION: u64 = 100;
#[cfg(feature = "spreadsheets")]
pub(crate) const WORKBOOK_CELLS: u64 = 20_000_000;

pub(crate) fn too_many_jobs() -> String {
    format!("there are more than the limit of {JOBS} jobs.")
}

pub(crate) fn too_many_rules() -> String {
    format!("the rules have more than the limit of {RULE_ENTRIES} entries.")
}
