//! Checks all that a plan claims.

use std::path::PathBuf;

use super::bound::{Judgement, judge};
use super::layout::{Layout, lay_out};
use super::proof::{Shown, verify};
use super::schedule::Timetable;
use super::since::{left_by, stated_now};
use super::verdict::{BoundCheck, Verdict};
use crate::model::{Certificate, Data, Moment};
use crate::text::{count, quote};
use crate::{Error, Instance, Plan, Time, Violation, ViolationKind, limits};

/// The steps that verifying a certificate may take before it is trusted instead: some tens of seconds.
const PATIENCE: u64 = 10_000_000_000;

/// A strict check has no trust to fall back on, so it goes on for some minutes.
const STRICT_PATIENCE: u64 = 30 * PATIENCE;

const IMPOSSIBLE: &str = "The proof shows that no schedule exists";

/// Tests `plan` against every rule of `instance`, and tests its makespan, status and lower bound if it states them.
///
/// A plan that breaks a rule gives a [`Verdict`] that says so. An error means that the plan could not be judged.
pub fn check(instance: &Instance, plan: &Plan) -> Result<Verdict, Error> {
    Checker::new().check(instance, plan)
}

/// The instance on the machine count that `plan` was made for, if that is fewer. A plan cannot lift the instance's limit.
pub fn as_planned(instance: &Instance, plan: &Plan) -> Option<Instance> {
    instance.with_machines(plan.machines.filter(|planned| planned.most() < instance.machines().most())?).ok()
}

/// Checks `plan` on that machine count.
pub fn check_as_planned(checker: &Checker, instance: &Instance, plan: &Plan) -> Result<Verdict, Error> {
    let own = instance.machines();
    let Some(planned) = plan.machines.filter(|&planned| planned != own) else { return checker.check(instance, plan) };
    let (is_fewer, narrowed) = (planned.most() < own.most(), as_planned(instance, plan));
    let mut verdict = checker.check(narrowed.as_ref().unwrap_or(instance), plan)?;
    if narrowed.is_some() {
        verdict.notes.insert(0, format!("checked with -m {planned}, as the plan states."));
        let condition = format!("It holds for {}, which is the plan's own limit.", count(planned.most(), "machine"));
        verdict.conditions.extend(stands(verdict.bound).then_some(condition));
    } else if !is_fewer {
        let note = format!("the jobs' file allows {own} at once. To check the plan as it was made, give -m {planned}.");
        verdict.notes.insert(0, note);
    }
    Ok(verdict)
}

fn stands(bound: BoundCheck) -> bool {
    matches!(bound, BoundCheck::Verified | BoundCheck::Trusted)
}

/// A [`check`] that reads a proof, takes nothing on trust, or limits the conditions of a bound.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Checker {
    proof: Option<PathBuf>,
    is_strict: bool,
    now: Option<Time>,
}

/// What a re-plan had left to plan, and when.
type Left = (Data, Time);

/// What a proof shows, or why it is rejected.
type Proved = Result<Shown, String>;

fn rejected(why: &str) -> String {
    format!("The proof is rejected at {why}.")
}

impl Checker {
    /// The same as [`check`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Verifies the proof that [`Options::proof`](crate::Options::proof) wrote to `path`. One that is at fault makes
    /// the plan invalid.
    pub fn proof(self, path: impl Into<PathBuf>) -> Self {
        Self { proof: Some(path.into()), ..self }
    }

    /// Whether a plan is invalid unless it has a lower bound that is verified in full.
    pub fn strict(self, is_strict: bool) -> Self {
        Self { is_strict, ..self }
    }

    /// Makes a plan invalid if its bound holds only given what had started after this time. So 0 allows no such condition.
    ///
    /// Beside a plan that has no certificate, such as a table, the proof may be that of a re-plan at this time.
    pub fn now(self, now: impl Into<Time>) -> Self {
        Self { now: Some(now.into()), ..self }
    }

    /// Tests the proof as one that `instance` has no schedule. The verdict is valid if it shows that, and its makespan
    /// is 0.
    pub fn check_infeasible(&self, instance: &Instance) -> Result<Verdict, Error> {
        let path =
            self.proof.as_deref().ok_or_else(|| Error::input("only a proof can show that no schedule exists."))?;
        let (bound, remark) = match verify(&instance.0, path, None)? {
            Ok(Shown::Impossible) => (BoundCheck::Verified, format!("{IMPOSSIBLE}.")),
            Ok(Shown::Bound(_)) => {
                (BoundCheck::Absent, "The proof is that of a lower bound. Check it with its plan.".to_owned())
            }
            Err(why) => (BoundCheck::Refuted, rejected(&why)),
        };
        let fault = (bound != BoundCheck::Verified).then(|| Violation::new(ViolationKind::LowerBound, &remark));
        let (sentences, violations) = fault.into_iter().map(|fault| (fault.to_string(), fault)).unzip();
        let (makespan, notes, lower_bound, conditions) = Default::default();
        Ok(Verdict { violations, sentences, makespan, length: None, notes, bound, lower_bound, remark, conditions })
    }

    /// Tests `plan` as [`check`] does.
    pub fn check(&self, instance: &Instance, plan: &Plan) -> Result<Verdict, Error> {
        let data = &*instance.0;
        let (plan, notes) = plan.fitted_to(data, None)?;
        let plan = &*plan;
        let layout = lay_out(data, plan)?;
        let (left, proof) = self.subject_and_proof(data, plan, &layout)?;
        let (about, now) = left.as_ref().map_or((data, None), |(left, now)| (left, Some(*now)));
        let Layout { starts, machines, decimals, mut violations, .. } = layout;
        let table = Timetable { data, starts: &starts, machines: machines.as_deref(), decimals };
        let makespan = table.time((0..data.len()).map(|job| table.end(job)).max().unwrap_or(0));
        let length = data.length_of(makespan);
        if let Some(stated) = plan.makespan.filter(|&stated| stated != makespan).map(|stated| data.length_of(stated)) {
            let sentence = format!("The plan states the makespan {stated}, but its last job ends at {length}.");
            violations.push(Violation::new(ViolationKind::Makespan, sentence));
        }
        let closed = plan.lower_bound == Some(makespan);
        match (plan.optimal, plan.lower_bound) {
            (Some(true), None) | (None, _) => {}
            (Some(optimal), _) if optimal == closed || !violations.is_empty() => {}
            (Some(_), _) => {
                let sentence = "The status must be optimal exactly when the lower bound equals the makespan.";
                violations.push(Violation::new(ViolationKind::Status, sentence));
            }
        }
        let claimed = plan.lower_bound.or(plan.optimal.filter(|&optimal| optimal).map(|_| makespan));
        let proved = if let Some(Ok(Shown::Bound(proved))) = proof { Some(about.time(proved)) } else { None };
        let moment = |time: Time| data.moment_of(time, Moment::Start);
        let (bound, remark) = match (claimed, proof.transpose()) {
            (None, Err(why)) if self.now.is_none() => {
                (BoundCheck::Refuted, rejected(&why) + " If it is that of a re-plan, give the same --now.")
            }
            (_, Err(why)) => (BoundCheck::Refuted, rejected(&why)),
            (_, Ok(Some(Shown::Impossible))) => (BoundCheck::Refuted, format!("{IMPOSSIBLE}.")),
            (None, Ok(Some(Shown::Bound(proved)))) => offered(data, about.time(proved), makespan),
            (None, _) => (BoundCheck::Absent, "It states no lower bound.".to_owned()),
            (Some(bound), _) if bound > makespan => (
                BoundCheck::Refuted,
                format!("The lower bound {} is above the makespan {length}.", data.length_of(bound)),
            ),
            (Some(bound), Ok(Some(Shown::Bound(proved)))) => self.check_proved(about, plan, bound, about.time(proved)),
            (Some(bound), Ok(None)) => self.check_bound(about, plan, bound),
        };
        let (bound, remark) = match now.zip(self.now).filter(|(now, most)| stands(bound) && now > most) {
            Some((now, most)) => {
                let condition = format!("holds only given what had started before {}", moment(now));
                (BoundCheck::Refuted, format!("The lower bound {condition}, which is later than {}.", moment(most)))
            }
            None => (bound, remark),
        };
        if bound == BoundCheck::Refuted {
            let hint = plan.machines.filter(|&machines| machines != data.machines).map(|machines| {
                format!(" The plan was made for the machine count {machines}, and checked for {}.", data.machines)
            });
            violations.push(Violation::new(ViolationKind::LowerBound, remark.clone() + &hint.unwrap_or_default()));
        } else if self.is_strict && bound != BoundCheck::Verified {
            let way_out = if bound == BoundCheck::Trusted { " Solve with a proof, and check with that." } else { "" };
            let sentence = format!("{remark} A strict check needs a bound that is verified.{way_out}");
            violations.push(Violation::new(ViolationKind::LowerBound, sentence));
        }
        violations.truncate(limits::MISTAKES);
        let condition = |now| {
            format!(
                "It holds for the plans that keep what had started before {}, and start nothing else sooner.",
                moment(now)
            )
        };
        let conditions = Vec::from_iter(now.filter(|_| stands(bound)).map(condition));
        let lower_bound = claimed.or(proved).filter(|_| stands(bound));
        let sentences = violations.iter().map(Violation::to_string).collect();
        Ok(Verdict {
            violations,
            sentences,
            makespan,
            length: Some(length),
            notes,
            bound,
            lower_bound,
            remark,
            conditions,
        })
    }

    /// If the bound is that of a re-plan: what was left to plan, and when. Then what the proof shows, if there is one.
    fn subject_and_proof(
        &self,
        data: &Data,
        plan: &Plan,
        layout: &Layout,
    ) -> Result<(Option<Left>, Option<Proved>), Error> {
        let left_at = |now: Time| Ok::<_, Error>((left_by(data, plan, layout, now)?, now));
        let left = stated_now(plan).map(left_at).transpose()?;
        let Some(path) = self.proof.as_deref() else { return Ok((left, None)) };
        if let Some(now) = self.now.filter(|&now| plan.certificate.is_none() && now > Time::default()) {
            let left = left_at(now)?;
            if let proved @ Ok(Shown::Bound(_)) = verify(&left.0, path, None)? {
                return Ok((Some(left), Some(proved)));
            }
        }
        let about = left.as_ref().map_or(data, |left| &left.0);
        let own = plan.lower_bound.and_then(|_| argument_of(about, plan).ok()?);
        let proved = verify(about, path, own.as_ref().map(Certificate::verifiable))?;
        Ok((left, Some(proved)))
    }

    /// Judges a bound beside a sound proof of `proved`. The certificate must be sound too.
    fn check_proved(&self, data: &Data, plan: &Plan, bound: Time, proved: Time) -> (BoundCheck, String) {
        let (stated, is_enough) = (data.length_of(bound), proved >= bound);
        match Self::new().strict(self.is_strict && !is_enough).check_bound(data, plan, bound) {
            (BoundCheck::Trusted, _) if is_enough => {
                (BoundCheck::Verified, format!("The lower bound {stated} is verified by the proof."))
            }
            (BoundCheck::Trusted, _)
                if proved > Time::default() || matches!(plan.certificate, Some(Certificate::Search { .. })) =>
            {
                (
                    BoundCheck::Refuted,
                    format!(
                        "The proof does not support the lower bound {stated}: it shows only {}.",
                        data.length_of(proved)
                    ),
                )
            }
            other => other,
        }
    }

    fn check_bound(&self, data: &Data, plan: &Plan, bound: Time) -> (BoundCheck, String) {
        let stated = data.length_of(bound);
        let refuted = |why: &str| {
            (BoundCheck::Refuted, format!("The certificate does not support the lower bound {stated}: {why}."))
        };
        let trusted =
            |why: String| (BoundCheck::Trusted, format!("The lower bound {stated} was taken on trust: {why}."));
        let certificate = match argument_of(data, plan) {
            Ok(Some(certificate)) => certificate,
            Ok(None) if bound == Time::default() => Certificate::Chain { jobs: Vec::new() },
            Ok(None) => return trusted("the plan has no certificate".to_owned()),
            Err(why) => return refuted(&why),
        };
        let patience = if self.is_strict { STRICT_PATIENCE } else { PATIENCE };
        let (shown, verified) = match judge(data, certificate.verifiable(), patience) {
            Judgement::Refuted(why) => return refuted(&why),
            Judgement::Verified(shown) => (data.time(shown), true),
            Judgement::TooCostly(shown) => (data.time(shown), false),
        };
        match certificate {
            _ if shown >= bound && verified => (BoundCheck::Verified, format!("The lower bound {stated} is verified.")),
            _ if shown >= bound => trusted("its certificate is too costly to verify".to_owned()),
            Certificate::Search { method, bound: found, .. } if data.time(found) >= bound => {
                let support = if verified {
                    format!(". A bound of {} is verified", data.length_of(shown))
                } else {
                    String::new()
                };
                trusted(format!("it comes from the exact method {}{support}", quote(&method)))
            }
            Certificate::Search { bound: found, .. } => {
                refuted(&format!("it claims only {}", data.length_of(shown.max(data.time(found)))))
            }
            _ => refuted(&format!("it shows only {}", data.length_of(shown))),
        }
    }
}

/// The bound that a proof gives to a plan that states none.
fn offered(data: &Data, proved: Time, makespan: Time) -> (BoundCheck, String) {
    let verified = format!("The lower bound {} is verified by the proof", data.length_of(proved));
    if proved >= makespan {
        (BoundCheck::Verified, format!("{verified}, so the plan is optimal: the gap is 0%."))
    } else if proved == Time::default() {
        (
            BoundCheck::Absent,
            "It states no lower bound, and the proof leaves that to a JSON plan's certificate.".to_owned(),
        )
    } else {
        let tenths = (1000.0 * (makespan.to_f64() - proved.to_f64()) / makespan.to_f64()).ceil().max(1.0);
        (BoundCheck::Verified, format!("{verified}, so the gap is at most {}%.", tenths / 10.0))
    }
}

/// The plan's certificate, in the jobs and ticks of the instance.
pub(crate) fn bound_of(data: &Data, plan: &Plan) -> Result<Option<Certificate>, String> {
    plan.certificate.clone().map(|certificate| plan.resolve(certificate, data)).transpose()
}

/// The same without its condition, for the instance that the condition leaves.
fn argument_of(data: &Data, plan: &Plan) -> Result<Option<Certificate>, String> {
    plan.certificate.as_ref().map(|certificate| plan.resolve(certificate.unconditional().clone(), data)).transpose()
}
