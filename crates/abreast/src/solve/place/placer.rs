//! What the decoder asks of its back ends.

use crate::model::Ticks;
use crate::solve::problem::Span;

/// Places jobs one by one at their earliest fit, holes included.
pub(super) trait Placer {
    /// Forgets all jobs, and returns the work that they took.
    fn clear(&mut self) -> usize;

    /// Places a job that takes time, no earlier than `from`. `span` says when it would run if tried at a time.
    fn place(&mut self, job: usize, from: Ticks, span: impl Fn(Ticks) -> Span) -> Span;

    /// The machines of the last job, if some job is restricted.
    fn machines(&self) -> &[u32];
}
