//! The maximum-weight independent set of a forest, in O(n) (section 4.2.1 of the paper, after Chen, Kuo and Sheu).
//!
//! A node's *surplus* is what taking it gains over leaving it out: its weight, less its children's positive surpluses.

use crate::model::Ticks;

/// The parent of a root.
pub(super) const ROOT: u32 = u32::MAX;

/// Whether each node is in the set, and the set's weight. A parent must come before its children.
pub(super) fn heaviest_independent_set(weights: &[Ticks], parents: &[u32]) -> (Vec<bool>, Ticks) {
    let (mut surplus, mut total) = (weights.to_vec(), 0);
    for node in (0..weights.len()).rev() {
        let gain = surplus[node].max(0);
        total += gain;
        if let Some(parent) = surplus.get_mut(parents[node] as usize) {
            *parent -= gain;
        }
    }
    let mut chosen = vec![false; weights.len()];
    for node in 0..weights.len() {
        chosen[node] = (surplus[node] > 0) & (chosen.get(parents[node] as usize) != Some(&true));
    }
    (chosen, total)
}
