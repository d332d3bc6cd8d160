//! A job with several slots gets that many of the machines that it may use, which must not be fewer. This is the
//! standard propagation of a cardinality constraint, and a call that concludes nothing takes one pass over the
//! machines.

use crate::solve::cp::engine::faults::{Site, fault};
use crate::solve::cp::engine::{Conflict, Lit, ProofRule, Propagator, Trail};
use crate::solve::meter::Meter;

// The work that is charged.
const WORK_PER_CALL: usize = 10;
const WORK_PER_MACHINE: usize = 2;

pub(crate) struct SlotCount {
    pub job: u32,
    pub slots: usize,
    /// The literal that it runs on each of them.
    pub machines: Vec<Lit>,
}

impl Propagator for SlotCount {
    fn propagate(&mut self, trail: &mut Trail, meter: &mut Meter) -> Result<(), Conflict> {
        meter.charge(WORK_PER_CALL + WORK_PER_MACHINE * self.machines.len());
        let spare = (self.machines.len() - self.slots).saturating_sub(fault(Site::Slots) as usize);
        if self.machines.iter().filter(|&&on| trail.holds(!on)).count() < spare {
            return Ok(());
        }
        let barred: Vec<Lit> = self.machines.iter().copied().filter(|&on| trail.holds(!on)).take(spare).collect();
        for &on in self.machines.iter().filter(|on| !barred.contains(on)) {
            if !trail.holds(on) {
                barred.iter().for_each(|&other| trail.because(!other));
                trail.conclude(on, ProofRule::Slots { job: self.job }, 0)?;
            }
        }
        Ok(())
    }

    fn is_needed(&self) -> bool {
        true
    }
}
