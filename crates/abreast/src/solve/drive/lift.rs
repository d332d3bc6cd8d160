//! The map from a problem's result back to its instance.

use crate::lists::Lists;
use crate::model::{Bound, Certificate, Instance, Placement, Solution, Stop};
use crate::solve::method::Incumbent;
use crate::solve::place::hand_out_slots;
use crate::solve::problem::Schedule;
use crate::solve::problem::lower::Lowering;
use crate::solve::proof::Evidence;

/// A result in the instance's terms, not yet checked, and the evidence for its bound.
pub(crate) fn lift(instance: &Instance, lowering: &Lowering, known: Incumbent, stop: Stop) -> (Solution, Evidence) {
    let (data, Incumbent { mut schedule, bound, proof }) = (&*instance.0, known);
    // The problem may have no slots, and then its schedule's machines make no room for them.
    if schedule.machines.is_empty() || (lowering.machines.is_empty() && !data.slots.is_empty()) {
        (schedule.machines, schedule.further) = hand_out_slots(&schedule, |job| data.slots(lowering.origin.job(job)));
    }
    let number = |machine: u32| lowering.machines.get(machine as usize).copied().unwrap_or(machine);
    let Schedule { starts, ends, mut machines, .. } = schedule;
    let [starts, ends] = [starts, ends].map(|mut times| {
        times.iter_mut().for_each(|time| *time *= lowering.origin.unit);
        lowering.origin.spread(times, data.len())
    });
    machines.iter_mut().for_each(|machine| *machine = number(*machine));
    let mut machines = lowering.origin.spread(machines, data.len());
    // A job's first machine is its lowest.
    let mut further = Vec::with_capacity(schedule.further.total());
    for (at, machine) in schedule.further.pairs() {
        let (job, machine) = (lowering.origin.job(at as usize), number(machine));
        further.push((job as u32, machine.max(machines[job])));
        machines[job] = machine.min(machines[job]);
    }
    let further = Lists::from_pairs(data.len(), further.into_iter());
    for job in (0..data.len()).filter(|&job| data.durations[job] == 0) {
        machines[job] = data.allowed.of(job).first().copied().unwrap_or(0);
    }
    let (mut bound, mut evidence) = (lowering.origin.bound(bound), Evidence::default());
    if let Some(proof) = proof.map(|proof| proof.within(&lowering.origin)).filter(|proof| proof.value > bound.value) {
        evidence = proof.evidence.on_machines(&lowering.machines);
        let (method, support) = (proof.method.to_owned(), Box::new(bound.certificate));
        bound = Bound { value: proof.value, certificate: Certificate::Search { method, bound: proof.value, support } };
    }
    (Solution::new(instance, Placement { starts, ends, machines, further }, bound, schedule.method, stop), evidence)
}
