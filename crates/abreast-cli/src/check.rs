//! `abreast check`.

use std::io::Write;
use std::path::PathBuf;

use abreast::Checker;
use abreast::internal::check_as_planned;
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
}

pub(crate) fn run(args: &CheckArgs) -> Result<u8, Exit> {
    let instance = args.input.read()?;
    let checker = args.proof.iter().fold(Checker::new(), Checker::proof).strict(args.strict);
    let now = args.now.as_deref().map(|text| instance.time_of(text)).transpose();
    let checker = now.map_err(|error| Exit::input(format!("--now: {error}")))?.into_iter().fold(checker, Checker::now);
    let verdict = match args.plan.as_deref().map(|path| args.input.read_plan(path)).transpose()? {
        Some(plan) if args.input.machines.is_none() => check_as_planned(&checker, &instance, &plan),
        Some(plan) => checker.check(&instance, &plan),
        None => checker.check_infeasible(&instance),
    }?;
    verdict.notes().iter().for_each(note);
    print(|out| writeln!(out, "{verdict}"))?;
    Ok(if verdict.is_valid() { 0 } else { INVALID_PLAN })
}
