//! The flags of `abreast ctest`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, ValueHint};

use crate::values::from_one;

#[derive(Args)]
#[command(after_help = "Example:\n  abreast ctest build -j 8 -- --output-on-failure -R db")]
pub(crate) struct CtestArgs {
    /// The CMake build folder
    #[arg(value_hint = ValueHint::DirPath)]
    pub build_dir: PathBuf,
    /// How many tests may run at once
    #[arg(short = 'j', long = "parallel", value_name = "N", value_parser = from_one())]
    pub workers: usize,
    /// The timing history to read and update, or other timings to read; may be a folder, and may be repeated
    /// [default: BUILD_DIR/abreast-timings.json]
    #[arg(long, value_name = "FILE")]
    pub timings: Vec<PathBuf>,
    /// Print the plan and what it would gain, and run no test
    #[arg(long)]
    pub dry_run: bool,
    /// Arguments for ctest
    #[arg(last = true)]
    pub ctest_args: Vec<OsString>,
}
