//! The version of ctest. Asking costs a start of ctest, so the answer is kept for as long as the program stays the same.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

use abreast::internal::replace_file;

use super::process::TEMPORARY;

/// The first major version whose cost data may hold names with spaces.
const READS_SPACES_FROM: u32 = 4;

/// Holds the major version, and on a second line what the program was.
const KEPT: &str = "AbreastVersion.txt";

/// Whether ctest reads names with spaces from cost data. A new answer is kept in the build folder if `may_write`.
pub(super) fn reads_spaces(build: &Path, may_write: bool) -> bool {
    let (folder, program) = (build.join(TEMPORARY), program());
    let kept = fs::read_to_string(folder.join(KEPT)).unwrap_or_default();
    let kept = kept.split_once('\n').filter(|parts| Some(parts.1) == program.as_deref());
    let major = kept.and_then(|parts| parts.0.parse().ok()).or_else(|| {
        let major = ask()?;
        if let Some(program) = program.filter(|_| may_write && fs::create_dir_all(&folder).is_ok()) {
            _ = replace_file(&folder.join(KEPT), |file| write!(file, "{major}\n{program}"));
        }
        Some(major)
    });
    major.is_some_and(|major| major >= READS_SPACES_FROM)
}

/// The path, the size and the time stamp of the ctest that the PATH leads to.
fn program() -> Option<String> {
    let name = format!("ctest{}", env::consts::EXE_SUFFIX);
    let path = env::split_paths(&env::var_os("PATH")?).map(|folder| folder.join(&name)).find(|path| path.is_file())?;
    let (path, file) = (path.canonicalize().ok()?, path.metadata().ok()?);
    Some(format!("{} {} {:?}\n", path.display(), file.len(), file.modified().ok()?))
}

fn ask() -> Option<u32> {
    let output = Command::new("ctest").arg("--version").stdin(Stdio::null()).output().ok()?;
    String::from_utf8_lossy(&output.stdout).split_whitespace().nth(2)?.split('.').next()?.parse().ok()
}
