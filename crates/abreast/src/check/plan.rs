//! Checks all that a plan claims.

use std::cell::OnceCell;
use std::path::PathBuf;

use super::bound::{Judgement, judge};
use super::layout::{Layout, lay_out};
use super::proof::{Shown, verify};
use super::schedule::Timetable;
use super::{BoundCheck, Verdict};
use crate::model::{Certificate, Data, MAX_HORIZON, NameIndex, Ticks};
use crate::text::quote;
use crate::{Error, Instance, Plan, Time, limits};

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

/// A [`check`] that reads a proof, or takes nothing on trust.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Checker {
    proof: Option<PathBuf>,
    is_strict: bool,
}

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

    /// Tests the proof as one that `instance` has no schedule. The verdict is valid if it shows that, and its makespan
    /// is 0.
    pub fn check_infeasible(&self, instance: &Instance) -> Result<Verdict, Error> {
        let path =
            self.proof.as_deref().ok_or_else(|| Error::input("only a proof can show that no schedule exists."))?;
        let (bound, remark) = match verify(&instance.0, path)? {
            Ok(Shown::Impossible) => (BoundCheck::Verified, format!("{IMPOSSIBLE}.")),
            Ok(Shown::Bound(_)) => {
                (BoundCheck::Absent, "The proof is that of a lower bound. Check it with its plan.".to_owned())
            }
            Err(why) => (BoundCheck::Refuted, rejected(&why)),
        };
        let violations = Vec::from_iter((bound != BoundCheck::Verified).then(|| remark.clone()));
        Ok(Verdict { violations, makespan: Time::default(), length: None, notes: Vec::new(), bound, remark })
    }

    /// Tests `plan` as [`check`] does.
    pub fn check(&self, instance: &Instance, plan: &Plan) -> Result<Verdict, Error> {
        let data = &*instance.0;
        let (plan, notes) = plan.fitted_to(data)?;
        let plan = &*plan;
        let layout = lay_out(data, plan)?;
        let rest = super::since::condition(data, plan, &layout)?;
        let (about, condition) = rest.as_ref().map_or((data, ""), |(rest, condition)| (rest, condition));
        let Layout { starts, machines, decimals, mut violations, .. } = layout;
        let table = Timetable { data, starts: &starts, machines: machines.as_deref(), decimals };
        let makespan = table.time((0..data.len()).map(|job| table.end(job)).max().unwrap_or(0));
        let length = data.length_of(makespan);
        if let Some(stated) = plan.makespan.filter(|&stated| stated != makespan).map(|stated| data.length_of(stated)) {
            violations.push(format!("The plan states the makespan {stated}, but its last job ends at {length}."));
        }
        let closed = plan.lower_bound == Some(makespan);
        match (plan.optimal, plan.lower_bound) {
            (Some(true), None) | (None, _) => {}
            (Some(optimal), _) if optimal == closed || !violations.is_empty() => {}
            (Some(_), _) => violations
                .push("The status must be optimal exactly when the lower bound equals the makespan.".to_owned()),
        }
        let claimed = plan.lower_bound.or(plan.optimal.filter(|&optimal| optimal).map(|_| makespan));
        let proof = self.proof.as_deref().map(|path| verify(about, path)).transpose()?;
        let (bound, remark) = match (claimed, proof.transpose()) {
            (_, Err(why)) => (BoundCheck::Refuted, rejected(&why)),
            (_, Ok(Some(Shown::Impossible))) => (BoundCheck::Refuted, format!("{IMPOSSIBLE}.")),
            (None, _) => (BoundCheck::Absent, "It states no lower bound.".to_owned()),
            (Some(bound), _) if bound > makespan => (
                BoundCheck::Refuted,
                format!("The lower bound {} is above the makespan {length}.", data.length_of(bound)),
            ),
            (Some(bound), Ok(Some(Shown::Bound(proved)))) => self.check_proved(about, plan, bound, about.time(proved)),
            (Some(bound), Ok(None)) => self.check_bound(about, plan, bound),
        };
        if bound == BoundCheck::Refuted {
            let hint = plan.machines.filter(|&machines| machines != data.machines).map(|machines| {
                format!(" The plan was made for the machine count {machines}, and checked for {}.", data.machines)
            });
            violations.push(remark.clone() + &hint.unwrap_or_default());
        } else if self.is_strict && bound != BoundCheck::Verified {
            let way_out = if bound == BoundCheck::Trusted { " Solve with a proof, and check with that." } else { "" };
            violations.push(format!("{remark} A strict check needs a bound that is verified.{way_out}"));
        }
        violations.truncate(limits::MISTAKES);
        Ok(Verdict { violations, makespan, length: Some(length), notes, bound, remark: remark + condition })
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
        let certificate = match bound_of(data, plan) {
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
        match certificate.unconditional().clone() {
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

/// The plan's certificate, in the jobs and ticks of the instance.
pub(crate) fn bound_of(data: &Data, plan: &Plan) -> Result<Option<Certificate>, String> {
    let Some(certificate) = &plan.certificate else { return Ok(None) };
    let index = NameIndex::new(&data.names);
    // The plan may list names that its certificate does not use, such as those of jobs that had ended when it was made.
    let unknown = OnceCell::new();
    let job = |at: u32| {
        let name = plan.certificate_names.get(at as usize);
        index.find(&data.names, &name).unwrap_or_else(|| {
            unknown.get_or_init(|| format!("it names {}, which is not a job", quote(&name)));
            0
        })
    };
    let ticks = |at: Ticks| plan.certificate_times[at as usize].ticks(data.decimals).unwrap_or(MAX_HORIZON);
    let certificate = certificate.clone().map(&job, &ticks);
    unknown.into_inner().map_or(Ok(Some(certificate)), Err)
}
