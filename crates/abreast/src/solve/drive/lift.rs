//! The map from a problem's result back to its instance.

use crate::lists::Lists;
use crate::model::{Bound, Certificate, Data, Ticks};
use crate::solve::method::Incumbent;
use crate::solve::place::hand_out_slots;
use crate::solve::problem::lower::Lowering;
use crate::solve::proof::Evidence;

/// A result in the instance's terms.
pub(crate) struct Lifted {
    pub starts: Vec<Ticks>,
    pub machines: Vec<u32>,
    pub further: Lists,
    pub bound: Bound,
    pub evidence: Evidence,
}

impl Lowering {
    pub(crate) fn lift(&self, data: &Data, known: Incumbent) -> Lifted {
        let Incumbent { mut schedule, bound, proof } = known;
        // The problem may have no slots, and then its schedule's machines make no room for them.
        if schedule.machines.is_empty() || (self.machines.is_empty() && !data.slots.is_empty()) {
            (schedule.machines, schedule.further) = hand_out_slots(&schedule, |job| data.slots(self.origin.job(job)));
        }
        let number = |machine: u32| self.machines.get(machine as usize).copied().unwrap_or(machine);
        let (mut starts, mut machines) = (vec![0; data.len()], vec![0; data.len()]);
        for (at, (&start, &machine)) in schedule.starts.iter().zip(&schedule.machines).enumerate() {
            let job = self.origin.job(at);
            (starts[job], machines[job]) = (start * self.origin.unit, number(machine));
        }
        // A job's first machine is its lowest.
        let mut further = Vec::with_capacity(schedule.further.total());
        for (at, machine) in schedule.further.pairs() {
            let (job, machine) = (self.origin.job(at as usize), number(machine));
            further.push((job as u32, machine.max(machines[job])));
            machines[job] = machine.min(machines[job]);
        }
        let further = Lists::from_pairs(data.len(), further.into_iter());
        for job in (0..data.len()).filter(|&job| data.durations[job] == 0) {
            machines[job] = data.allowed.of(job).first().copied().unwrap_or(0);
        }
        let (mut bound, mut evidence) = (self.origin.bound(bound), Evidence::default());
        if let Some(proof) = proof.map(|proof| self.origin.proof(proof)).filter(|proof| proof.value > bound.value) {
            evidence = proof.evidence.on_machines(&self.machines);
            let (method, support) = (proof.method.to_owned(), Box::new(bound.certificate));
            bound =
                Bound { value: proof.value, certificate: Certificate::Search { method, bound: proof.value, support } };
        }
        Lifted { starts, machines, further, bound, evidence }
    }
}
