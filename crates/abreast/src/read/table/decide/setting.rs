//! What is known about a table before it is looked at.

use crate::model::{Calendar, DayOrder};
use crate::read::table::stated::Stated;

#[derive(Clone, Copy)]
pub(in crate::read::table) struct Setting<'a> {
    /// The name of its file.
    pub file: &'a str,
    pub stated: &'a [Stated],
    /// Nothing else gives durations, so a row with none is no job as it stands.
    pub needs_durations: bool,
    /// Pairs come from some file, and whether that is this one.
    pub pairs: Option<bool>,
    pub calendar: Option<&'a Calendar>,
    pub day_order: Option<DayOrder>,
    pub has_capacity: &'a dyn Fn(&str) -> bool,
}
