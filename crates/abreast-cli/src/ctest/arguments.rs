//! The user's arguments for ctest, made to mean the same from the wrapper folder.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::console::Failure;

/// Flags whose file ctest looks for in the build folder.
const BUILD_RELATIVE: [&str; 2] = ["--output-junit", "--resource-spec-file"];

/// Flags that would spoil the listing or make it write files, without and with a value.
const NOISY: [&str; 8] = ["-V", "-VV", "--verbose", "--extra-verbose", "--debug", "-Q", "--quiet", "-N"];
const WRITING: [&str; 9] =
    ["--output-junit", "-O", "--output-log", "-T", "--test-action", "-M", "--test-model", "-D", "--dashboard"];

pub(super) struct Arguments {
    pub all: Vec<OsString>,
    pub for_listing: Vec<OsString>,
    /// The report that the user has asked for.
    pub junit: Option<PathBuf>,
}

impl Arguments {
    pub(super) fn new(given: &[OsString], build: &Path) -> Result<Self, Failure> {
        let mut arguments = Self { all: Vec::new(), for_listing: Vec::new(), junit: None };
        let mut given = given.iter();
        while let Some(argument) = given.next() {
            let text = argument.to_str().unwrap_or_default();
            let (flag, attached) =
                text.split_once('=').map_or((text, None), |(flag, value)| (flag, Some(value.into())));
            if flag == "--test-dir" {
                return Err(Failure::input("--test-dir is not for ctest here. Give the build folder before the --."));
            }
            let mut words = vec![argument.clone()];
            if (BUILD_RELATIVE.contains(&flag) || WRITING.contains(&flag))
                && let Some(value) = attached.or_else(|| given.next().cloned())
            {
                let value: OsString = if BUILD_RELATIVE.contains(&flag) { build.join(value).into() } else { value };
                arguments.junit = Some(PathBuf::from(&value)).filter(|_| flag == "--output-junit").or(arguments.junit);
                words = vec![flag.into(), value];
            }
            if !NOISY.contains(&flag) && !WRITING.contains(&flag) {
                arguments.for_listing.extend(words.iter().cloned());
            }
            arguments.all.extend(words);
        }
        Ok(arguments)
    }
}
