//! The exit statuses other than 0.

pub(crate) const INVALID_PLAN: u8 = 1;
pub(crate) const BAD_INPUT: u8 = 2;
pub(crate) const INFEASIBLE: u8 = 3;
pub(crate) const UNSOLVED: u8 = 4;
pub(crate) const INTERNAL_FAULT: u8 = 70;
pub(crate) const INTERRUPTED: u8 = 130;
