//! Starting the real ctest, in the real build folder.

use std::collections::HashSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::{fs, io};

use crate::console::Exit;

/// The folder for ctest's own files, within the build folder.
pub(super) const TEMPORARY: &str = "Testing/Temporary";

/// The command that the user would type.
pub(super) fn ctest(build: &Path) -> Command {
    let mut command = Command::new("ctest");
    let looks_like_flag = build.as_os_str().as_encoded_bytes().starts_with(b"-");
    command.arg("--test-dir").arg(if looks_like_flag { Path::new(".").join(build) } else { build.to_owned() });
    command
}

fn not_started(cause: io::Error) -> Exit {
    Exit::input(format!("cannot start ctest: {cause}. It comes with CMake 3.21 or later, and must be on the PATH."))
}

/// Whether the project may have commands for before or after the tests. A listing would run them once more.
pub(super) fn may_have_hooks(build: &Path) -> bool {
    let mut open: Vec<PathBuf> = ["CTestCustom.cmake", "CTestCustom.ctest"].map(|name| build.join(name)).into();
    open.retain(|script| script.exists());
    let mut seen = HashSet::new();
    while let Some(script) = open.pop() {
        // An include whose name is computed cannot be read, and might hold anything.
        let Ok(bytes) = fs::read(&script) else { return true };
        for line in String::from_utf8_lossy(&bytes).lines().map(str::trim).filter(|line| !line.starts_with('#')) {
            if line.contains("CTEST_CUSTOM_PRE_TEST") || line.contains("CTEST_CUSTOM_POST_TEST") {
                return true;
            }
            let call = line.split_once('(').filter(|call| call.0.trim().eq_ignore_ascii_case("include"));
            let included = call.map(|call| build.join(call.1.trim_matches(['"', ')', ' '])));
            open.extend(included.filter(|script| seen.insert(script.clone())));
        }
    }
    false
}

/// The selected tests, as JSON.
pub(super) fn list(build: &Path, arguments: &[OsString]) -> Result<String, Exit> {
    let mut command = ctest(build);
    let output =
        command.arg("--show-only=json-v1").args(arguments).stdin(Stdio::null()).output().map_err(not_started)?;
    let text = String::from_utf8_lossy(&output.stdout);
    // A project's test files may print messages before the listing.
    let mut starts = text.match_indices('{').map(|(at, _)| at).filter(|&at| at == 0 || text[..at].ends_with('\n'));
    let start = starts.next_back().filter(|_| output.status.success());
    start.map(|start| text[start..].to_owned()).ok_or_else(|| {
        let complaint = String::from_utf8_lossy(&output.stderr);
        Exit::input(format!("ctest could not list the tests. {}", complaint.trim()).trim_end())
    })
}

/// Even a listing replaces the log of the last run. This puts it back when it is dropped.
pub(super) struct KeptLog {
    log: PathBuf,
    /// A second name for the old log, which ctest replaces and does not write into.
    copy: Option<tempfile::TempPath>,
    existed: bool,
    new_folders: Vec<PathBuf>,
}

impl KeptLog {
    pub(super) fn new(build: &Path) -> Self {
        let folder = build.join(TEMPORARY);
        let log = folder.join("LastTest.log");
        let keep = |path: &Path| fs::hard_link(&log, path).or_else(|_| fs::copy(&log, path).map(drop));
        let copy = log.exists().then(|| tempfile::Builder::new().make_in(&folder, keep).ok()).flatten();
        let new_folders = folder.ancestors().take(2).filter(|folder| !folder.exists()).map(Path::to_owned).collect();
        Self { existed: log.exists(), copy: copy.map(|copy| copy.into_temp_path()), log, new_folders }
    }
}

impl Drop for KeptLog {
    fn drop(&mut self) {
        match &self.copy {
            Some(copy) => _ = fs::rename(copy, &self.log),
            None if !self.existed => _ = fs::remove_file(&self.log),
            None => {}
        }
        self.new_folders.iter().for_each(|folder| _ = fs::remove_dir(folder));
    }
}

/// Runs ctest to its end, and returns its status as a shell would: 128 plus the number, for a signal.
pub(super) fn launch(command: &mut Command) -> Result<u8, Exit> {
    let status = command.spawn().and_then(wait).map_err(not_started)?;
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return Ok(128 + signal as u8);
    }
    Ok(status.code().and_then(|code| code.try_into().ok()).unwrap_or(u8::MAX))
}

/// Passes on the signals that would end this process and leave ctest running. They are caught only once ctest has
/// started, so that it inherits which of them are ignored, as under `nohup`.
#[cfg(unix)]
fn wait(mut child: Child) -> io::Result<ExitStatus> {
    use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process, waitid};
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM]) else {
        return child.wait();
    };
    let (id, handle) = (Pid::from_child(&child), signals.handle());
    std::thread::scope(|scope| {
        scope.spawn(|| {
            signals.forever().filter_map(Signal::from_named_raw).for_each(|signal| _ = kill_process(id, signal))
        });
        // The child is reaped only afterwards, so that no signal can go to another process that got its id.
        _ = rustix::io::retry_on_intr(|| waitid(WaitId::Pid(id), WaitIdOptions::EXITED | WaitIdOptions::NOWAIT));
        handle.close();
    });
    child.wait()
}

/// Ctrl-C reaches ctest too, whose status then says so.
#[cfg(not(unix))]
fn wait(mut child: Child) -> io::Result<ExitStatus> {
    _ = signal_hook::flag::register(signal_hook::consts::SIGINT, Default::default());
    child.wait()
}
