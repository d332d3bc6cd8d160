//! Two machines.

use std::sync::Arc;

use crate::lists::Lists;
use crate::model::Ticks;

/// Jobs of which at most two run at once, and whose only rule is an agreement graph.
#[derive(Clone, Debug)]
pub(crate) struct Pairing {
    /// All positive, with a gcd of 1.
    pub durations: Arc<Vec<Ticks>>,
    /// Connected, with at least two jobs.
    pub graph: Arc<Lists>,
}
