//! The map from a part's jobs and ticks to those of the whole.

use crate::model::{Bound, Certificate, Ticks};
use crate::solve::method::Proof;

pub(crate) struct Origin {
    /// The whole's number for each job. `None` if they are the same jobs.
    pub jobs: Option<Vec<u32>>,
    /// The whole's ticks per tick of the part.
    pub unit: Ticks,
}

impl Origin {
    #[inline]
    pub(crate) fn job(&self, job: usize) -> usize {
        self.jobs.as_ref().map_or(job, |jobs| jobs[job] as usize)
    }

    pub(crate) fn bound(&self, bound: Bound) -> Bound {
        let certificate = match (bound.certificate, &self.jobs) {
            (Certificate::Load { jobs: None, width }, Some(jobs)) => {
                Certificate::Load { jobs: Some(jobs.clone()), width }
            }
            (certificate, _) => certificate.map(&|job| self.job(job as usize) as u32, &|time| time * self.unit),
        };
        Bound { value: bound.value * self.unit, certificate }
    }

    pub(crate) fn proof(&self, proof: Proof) -> Proof {
        let evidence = proof.evidence.within(self.jobs.as_deref(), self.unit);
        Proof { value: proof.value * self.unit, evidence, ..proof }
    }
}
