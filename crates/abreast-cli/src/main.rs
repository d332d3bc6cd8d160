//! The `abreast` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    abreast_cli::run(std::env::args_os()).into()
}
