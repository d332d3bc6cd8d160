//! `abreast check`.

use std::io::Write;
use std::path::PathBuf;

use abreast::{Instance, Machines, Plan};
use clap::{Args, ValueHint};

use crate::INVALID_PLAN;
use crate::console::{Failure, note, print};
use crate::input::Input;

#[derive(Args)]
#[command(after_help = "Example:\n  abreast check jobs.csv plan.json")]
pub(crate) struct CheckArgs {
    #[command(flatten)]
    input: Input,
    /// A plan in JSON, or a table with the columns job, start and perhaps machine; - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    plan: PathBuf,
}

pub(crate) fn run(args: &CheckArgs) -> Result<u8, Failure> {
    let instance = args.input.read()?;
    let plan = args.input.read_plan(&args.plan)?;
    let instance = if args.input.machines.is_none() { on_machines_of(&plan, instance) } else { instance };
    let verdict = abreast::check(&instance, &plan)?;
    verdict.notes().iter().for_each(note);
    print(|out| writeln!(out, "{verdict}"))?;
    Ok(if verdict.is_valid() { 0 } else { INVALID_PLAN })
}

/// The instance with the machine count that the plan was made for. A plan cannot lift the limit of the jobs' own file.
fn on_machines_of(plan: &Plan, instance: Instance) -> Instance {
    match (plan.machines(), instance.machines()) {
        (Some(planned), own) if planned == own => instance,
        (Some(planned), Machines::Count(most)) if !matches!(planned, Machines::Count(count) if count < most) => {
            note(format!("the jobs' file allows {most} at once. To check the plan as it was made, give -m {planned}."));
            instance
        }
        (Some(planned), _) => {
            let narrowed = instance.with_machines(planned);
            narrowed.inspect(|_| note(format!("checked with -m {planned}, as the plan states."))).unwrap_or(instance)
        }
        (None, _) => instance,
    }
}
