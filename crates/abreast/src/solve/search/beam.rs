use crate::solve::method::Method;
use crate::solve::problem::Problem;
use std::sync::Arc;
pub(crate) fn beam(_problem: &Arc<Problem>, _rng: fastrand::Rng) -> Option<Box<dyn Method>> {
    None
}
