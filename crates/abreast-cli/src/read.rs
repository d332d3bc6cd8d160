//! `abreast read`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;

use crate::console::{Exit, note, print};
use crate::input::Input;
use crate::signals::{catch_interrupts, survive_hangup};

const GROUPS_AS_LOCKS: &str = "the saved file has a lock for each group that keeps jobs apart, so it names some \
    members of each job, and so do plans made from it. To keep them out of a plan, solve with --groups.";

#[derive(Args)]
#[command(after_help = "Examples:\n  abreast read jobs.csv\n  \
    abreast read jobs.csv --column Effort=duration:h --column Who=locks -o jobs.json")]
pub(crate) struct ReadArgs {
    #[command(flatten)]
    input: Input,
    /// Save the instance as .json, or as .mzn for MiniZinc; may be repeated
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
}

pub(crate) fn run(args: &ReadArgs) -> Result<u8, Exit> {
    args.output.iter().try_for_each(|path| args.input.protect_from(path))?;
    let reading = args.input.describe();
    // A signal now would leave a partial file.
    _ = catch_interrupts();
    survive_hangup();
    // The file is saved first, so that a closed pipe does not cost it.
    let instance = reading.instance().and_then(|instance| {
        instance.notes().iter().for_each(note);
        if !args.output.is_empty() && !args.input.flags.groups.is_empty() {
            note(GROUPS_AS_LOCKS);
        }
        args.output.iter().try_for_each(|path| instance.save(path))
    });
    print(|out| write!(out, "{reading}"))?;
    Ok(instance.map(|()| 0)?)
}
