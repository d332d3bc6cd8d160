//! Lower bounds for any problem, each with a certificate.

mod classes;
mod clique;
mod clique_search;
mod energy;
mod measures;
mod quick;
mod refutation;
mod rounding;
mod shaving;
#[cfg(test)]
mod tests;
mod weighting;

pub(crate) use clique::HeaviestClique;
pub(crate) use measures::quick_measures;
pub(crate) use quick::quick_bound;
pub(crate) use shaving::Shaving;
pub(crate) use weighting::Weighting;

use crate::model::{Certificate, Measure};

/// The certificate as weights under which jobs that run together weigh at most 1. Searches steer by them: time in
/// which the running jobs weigh less than 1 is lost against the bound.
pub(crate) fn weights_of(certificate: &Certificate, jobs: usize) -> Vec<f64> {
    let mut weights = vec![0.0; jobs];
    let parts = match certificate {
        Certificate::Sum { parts } => parts,
        single => std::slice::from_ref(single),
    };
    for part in parts {
        let mut set_all = |weight: f64| part.jobs(jobs).into_iter().for_each(|job| weights[job as usize] = weight);
        match part {
            Certificate::Chain { .. } | Certificate::Clique { .. } => set_all(1.0),
            Certificate::Load { width, .. } => set_all(1.0 / *width as f64),
            Certificate::Weights { weights: listed, capacity } => {
                listed.iter().for_each(|&(job, weight)| weights[job as usize] = weight as f64 / *capacity as f64);
            }
            Certificate::Windows(windows) => {
                for (_, Measure { weights: listed, capacity }) in windows.decisive().iter() {
                    listed.iter().for_each(|&(job, weight)| weights[job as usize] = weight as f64 / *capacity as f64);
                }
            }
            _ => {}
        }
    }
    weights
}
