//! The limits of a search, and a run within them.

use std::time::{Duration, Instant};

use abreast::{Error, ErrorKind, Instance, Interrupt, Options, Solution, Stop};
use clap::Args;

use crate::console::{Exit, note};
use crate::progress::{LiveLine, logged};
use crate::signals::survive_hangup;
use crate::status::{INTERRUPTED, UNSOLVED};
use crate::values::{duration, from_one};

const UNOPTIMISED: &str = "this is a debug build. An optimised one, from `cargo run --release`, is many times faster.";

#[derive(Args)]
#[command(next_help_heading = "Effort")]
pub(crate) struct Effort {
    /// Stop this long after the start, as in 500ms or 5m; 0s gives the first schedule
    #[arg(long, value_name = "TIME", default_value = "10s", value_parser = duration, allow_hyphen_values = true)]
    pub time_limit: Duration,
    /// Stop after this much work, so that the run repeats; a unit is about 1 ms of one core
    #[arg(long, value_name = "N")]
    pub work_limit: Option<u64>,
    /// Use at most this many threads [default: one per core]
    #[arg(long, value_name = "N", value_parser = from_one())]
    pub threads: Option<usize>,
    /// Seed the search
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Log each improvement to standard error, with its time and its method
    #[arg(long)]
    pub verbose: bool,
}

impl Effort {
    /// Runs `work` within the limits and with a line of progress, and prints the notes of its solution.
    pub(crate) fn spend<T>(
        &self,
        (began, interrupt): (Instant, &Interrupt),
        instance: &Instance,
        work: impl FnOnce(Options) -> Result<T, Error>,
        solution: fn(&T) -> &Solution,
    ) -> Result<T, Exit> {
        let options = Options::new().seed(self.seed).threads(self.threads.unwrap_or(0)).interrupt(interrupt.clone());
        let options = self.work_limit.into_iter().fold(options, Options::work_limit);
        let options = options.time_limit(self.time_limit.saturating_sub(began.elapsed()));
        let (options, line) = match self.verbose {
            true => (logged(options, instance, began), None),
            false => LiveLine::attach(options, instance, began),
        };
        let result = work(options);
        survive_hangup();
        drop(line);
        result.iter().flat_map(|done| solution(done).notes()).for_each(note);
        let is_out_of_time = match &result {
            Ok(done) => solution(done).stop() == Stop::TimeLimit,
            Err(error) => error.kind() == ErrorKind::Unsolved && began.elapsed() >= self.time_limit,
        };
        if is_out_of_time && cfg!(debug_assertions) {
            note(UNOPTIMISED);
        }
        result.map_err(|error| match Exit::from(error) {
            // A run that was interrupted before it had a schedule still exits as an interrupted one.
            failure if failure.status == UNSOLVED && interrupt.is_triggered() => {
                Exit { status: INTERRUPTED, ..failure }
            }
            failure => failure,
        })
    }
}
