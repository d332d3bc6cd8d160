//! The map from a part's jobs and ticks to those of the whole.

use crate::model::{Bound, Certificate, Ticks};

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

    /// The values of the part's jobs as those of the whole's `count` jobs. The others get the default.
    pub(crate) fn spread<T: Copy + Default>(&self, values: Vec<T>, count: usize) -> Vec<T> {
        let Some(jobs) = &self.jobs else { return values };
        let mut all = vec![T::default(); count];
        jobs.iter().zip(values).for_each(|(&job, value)| all[job as usize] = value);
        all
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
}
