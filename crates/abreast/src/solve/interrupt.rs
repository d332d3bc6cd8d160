//! The switch that stops a run.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Stops a run from another thread or a signal handler. The run still returns its best schedule.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// A switch that has not been triggered. Its clones share its state.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops every run that was given this switch.
    pub fn trigger(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`trigger`](Self::trigger) has been called.
    pub fn is_triggered(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The flag behind a switch, for a signal handler to set.
pub fn flag_of(interrupt: &Interrupt) -> Arc<AtomicBool> {
    Arc::clone(&interrupt.0)
}
