//! No input is replaced, no plan is lost to a signal, and no part of a file is left behind.

#![cfg(target_os = "linux")]

use std::fs;
use std::path::Path;
use std::process::{Child, Command, Output, Stdio};

use rustix::process::{Pid, Signal, kill_process};

/// A line for the shell, in which `$0` is the command.
fn shell(folder: &Path, line: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", line, env!("CARGO_BIN_EXE_abreast")]).current_dir(folder);
    command.stdout(Stdio::null()).stderr(Stdio::piped());
    command
}

#[track_caller]
fn assert_status(done: Output, status: i32) -> String {
    let errors = String::from_utf8_lossy(&done.stderr).into_owned();
    assert_eq!(done.status.code(), Some(status), "{errors}");
    errors
}

#[track_caller]
fn run(folder: &Path, line: &str, status: i32) -> String {
    assert_status(shell(folder, line).output().unwrap(), status)
}

fn files(folder: &Path) -> Vec<String> {
    let mut names: Vec<String> =
        folder.read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// Sends `signal` once `is_ready` holds for the process's folder in `/proc`.
fn signal_when(child: &mut Child, signal: Signal, is_ready: impl Fn(&Path) -> bool) {
    while !is_ready(Path::new(&format!("/proc/{}", child.id()))) {
        assert!(child.try_wait().unwrap().is_none(), "the run ended too soon");
        std::thread::yield_now();
    }
    kill_process(Pid::from_child(child), signal).unwrap();
}

#[test]
fn an_input_is_not_replaced_however_it_comes_in() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("jobs.json"), r#"{"jobs": [{"name": "a", "duration": 1}]}"#).unwrap();
    fs::create_dir(folder.join("reports")).unwrap();
    fs::write(folder.join("reports/run.xml"), r#"<testsuite><testcase name="a" time="1"/></testsuite>"#).unwrap();
    run(folder, "ln -s jobs.json link.json && $0 solve - -o plan.json < jobs.json", 0);
    let contents = || ["jobs.json", "plan.json", "reports/run.xml"].map(|name| fs::read(folder.join(name)).unwrap());
    let before = contents();
    for line in [
        "solve - -o jobs.json < jobs.json",
        "solve - -o link.json < jobs.json",
        "solve - --proof jobs.json < link.json",
        "explain - -o jobs.json < jobs.json",
        "solve jobs.json --start-from - --proof plan.json < plan.json",
        "solve reports --proof reports/run.xml",
    ] {
        run(folder, &format!("$0 {line}"), 2);
        assert!(contents() == before, "{line}");
    }
    // A new plan may take the place of the one that it starts from, and of an earlier one beside the reports.
    run(folder, "$0 solve jobs.json --start-from - -o plan.json < plan.json", 0);
    run(folder, "$0 solve reports -o reports/plan.csv && $0 solve reports -o reports/plan.csv", 0);
}

#[test]
fn sigterm_saves_the_best_plan_even_if_it_comes_twice() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    run(folder, "$0 generate random -n 100 -m 5 --degree 20 -o jobs.json", 0);
    let catches = |process: &Path| {
        let status = fs::read_to_string(process.join("status")).unwrap();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap().trim();
        status.contains("Name:\tabreast")
            && u64::from_str_radix(mask, 16).unwrap() >> (Signal::TERM.as_raw() - 1) & 1 == 1
    };
    for command in ["explain", "solve"] {
        let mut child =
            shell(folder, &format!("exec $0 {command} jobs.json --time-limit 10m -o {command}.json")).spawn().unwrap();
        signal_when(&mut child, Signal::TERM, catches);
        signal_when(&mut child, Signal::TERM, |_| true);
        assert_status(child.wait_with_output().unwrap(), 130);
    }
    run(folder, "$0 check jobs.json solve.json", 0);
    assert_eq!(files(folder), ["explain.json", "jobs.json", "solve.json"]);
}

#[test]
fn a_signal_while_writing_leaves_the_whole_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, rows) = (folder.path(), (0..50_000).map(|job| format!("j{job},1\n")).collect::<String>());
    fs::write(folder.join("jobs.csv"), format!("name,duration\n{rows}")).unwrap();
    let out = folder.canonicalize().unwrap().join("out");
    // Standard output is a pipe that nobody empties yet, so the run cannot end before the signal.
    let is_writing = |process: &Path| {
        let is_begun = |file: &Path| {
            file.read_link().is_ok_and(|name| name.starts_with(&out))
                && file.metadata().is_ok_and(|file| file.len() > 0)
        };
        out.join("plan.html").exists()
            || process.join("fd").read_dir().unwrap().flatten().any(|file| is_begun(&file.path()))
    };
    for signal in [Signal::TERM, Signal::HUP] {
        fs::create_dir(&out).unwrap();
        let mut child =
            shell(folder, "exec $0 solve jobs.csv --json -o out/plan.html").stdout(Stdio::piped()).spawn().unwrap();
        signal_when(&mut child, signal, is_writing);
        child.wait_with_output().unwrap();
        assert_eq!(files(&out), ["plan.html"]);
        assert!(fs::read_to_string(out.join("plan.html")).unwrap().trim_end().ends_with("</html>"));
        fs::remove_dir_all(&out).unwrap();
    }
}

#[test]
fn a_limit_on_the_size_of_files_is_an_error_that_leaves_the_older_file() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    run(folder, "$0 generate cycle -n 4 -o jobs.json && echo older > plan.html", 0);
    for line in [
        "solve jobs.json -o plan.html -o plan.csv",
        "explain jobs.json -o plan.html",
        "generate cycle -n 400 -o big.json",
    ] {
        assert!(run(folder, &format!("ulimit -f 1; exec $0 {line}"), 2).contains("too large"), "{line}");
    }
    assert_eq!(files(folder), ["jobs.json", "plan.csv", "plan.html"]);
    assert_eq!(fs::read_to_string(folder.join("plan.html")).unwrap(), "older\n");
}
