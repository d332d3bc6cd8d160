//! The formats in which researchers publish instances.

pub(super) mod csplib;
pub(super) mod dimacs;
pub(super) mod pcmax;
pub(super) mod project;
pub(super) mod shop;
pub(super) mod taillard;
mod words;
