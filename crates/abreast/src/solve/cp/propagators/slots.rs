//! A job with several slots gets that many of the machines that it may use.

use crate::solve::cp::engine::faults::{Site, fault};
use crate::solve::cp::engine::{Claim, Clash, Propagator, Trail, Why};
use crate::solve::meter::Meter;

// The work that is charged.
const WORK_PER_CALL: usize = 10;
const WORK_PER_MACHINE: usize = 2;

pub(crate) struct Slots {
    pub job: u32,
    pub slots: usize,
    /// The claim that it runs on each of them.
    pub machines: Vec<Claim>,
}

impl Propagator for Slots {
    fn propagate(&mut self, trail: &mut Trail, meter: &mut Meter) -> Result<(), Clash> {
        meter.charge(WORK_PER_CALL + WORK_PER_MACHINE * self.machines.len());
        let spare = (self.machines.len() - self.slots).saturating_sub(fault(Site::Slots) as usize);
        if self.machines.iter().filter(|&&on| trail.holds(!on)).count() < spare {
            return Ok(());
        }
        let barred: Vec<Claim> = self.machines.iter().copied().filter(|&on| trail.holds(!on)).take(spare).collect();
        for &on in self.machines.iter().filter(|on| !barred.contains(on)) {
            if !trail.holds(on) {
                barred.iter().for_each(|&other| trail.because(!other));
                trail.conclude(on, Why::Slots { job: self.job }, 0)?;
            }
        }
        Ok(())
    }

    fn is_needed(&self) -> bool {
        true
    }
}
