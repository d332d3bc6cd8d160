//! `abreast check`.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use abreast::internal::{as_planned, check_as_planned, verdict_json};
use abreast::{Checker, Instance, Options, Plan, Time};
use clap::{Args, ValueHint};

use crate::console::{Exit, note, print};
use crate::input::Input;
use crate::status::INVALID_PLAN;

#[derive(Args)]
#[command(
    after_help = "Examples:\n  abreast check jobs.csv plan.json\n  abreast check jobs.csv plan.json --proof plan.proof --strict"
)]
pub(crate) struct CheckArgs {
    #[command(flatten)]
    input: Input,
    /// A plan in JSON, or a table with the columns job, start and perhaps machine; - for standard input
    #[arg(value_hint = ValueHint::FilePath, required_unless_present = "proof")]
    plan: Option<PathBuf>,
    /// Verify the proof that `abreast solve --proof` wrote. Without a plan, it must show that no schedule exists
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    proof: Option<PathBuf>,
    /// Fail unless the plan's lower bound is verified in full
    #[arg(long)]
    strict: bool,
    /// Fail if the bound holds only given what had started after this time or date; 0 allows no such condition
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    now: Option<String>,
    /// Print the verdict as JSON. For a plan with no lower bound, it has one that a short search finds
    #[arg(long)]
    json: bool,
}

/// The limits of that search, in work and in time.
const SEARCH: (u64, Duration) = (2000, Duration::from_secs(10));

fn found_bound(instance: &Instance, plan: Plan) -> Option<Time> {
    let options = Options::new().start_from(plan).work_limit(SEARCH.0).time_limit(SEARCH.1).threads(2);
    abreast::solve(instance, &options).ok().map(|solution| solution.lower_bound())
}

pub(crate) fn run(args: &CheckArgs) -> Result<u8, Exit> {
    let instance = args.input.read()?;
    let checker = args.proof.iter().fold(Checker::new(), Checker::proof).strict(args.strict);
    let now = args.now.as_deref().map(|text| instance.time_of(text)).transpose();
    let checker = now.map_err(|error| Exit::input(format!("--now: {error}")))?.into_iter().fold(checker, Checker::now);
    let (plan, is_as_planned) =
        (args.plan.as_deref().map(|path| args.input.read_plan(path)).transpose()?, args.input.flags.machines.is_none());
    let verdict = match &plan {
        Some(plan) if is_as_planned => check_as_planned(&checker, &instance, plan),
        Some(plan) => checker.check(&instance, plan),
        None => checker.check_infeasible(&instance),
    }?;
    verdict.notes().iter().for_each(note);
    if args.json {
        let found = plan.filter(|_| verdict.is_valid() && verdict.lower_bound().is_none()).and_then(|plan| {
            let narrowed = as_planned(&instance, &plan).filter(|_| is_as_planned);
            found_bound(narrowed.as_ref().unwrap_or(&instance), plan)
        });
        print(|out| out.write_all(verdict_json(&instance, &verdict, found).as_bytes()))?;
    } else {
        print(|out| writeln!(out, "{verdict}"))?;
    }
    Ok(if verdict.is_valid() { 0 } else { INVALID_PLAN })
}
