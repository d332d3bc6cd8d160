//! A folder with a small file of jobs, in which the command runs.

use std::fs;

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;
use tempfile::TempDir;

pub const JOBS: &str = "name,duration,locks\na,4,db\nb,3,db\nc,5,\n";

pub struct Folder(pub TempDir);

impl Folder {
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("jobs.csv", JOBS);
        folder
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// Standard output and standard error. The jobs are on standard input.
    #[track_caller]
    pub fn run(&self, line: &str, status: i32) -> (String, String) {
        let mut command = cargo_bin_cmd!("abreast");
        let done = command.args(line.split(' ')).current_dir(self.0.path()).write_stdin(JOBS).assert().code(status);
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        (text(&done.get_output().stdout), text(&done.get_output().stderr))
    }

    pub fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.run(line, 0).0).unwrap()
    }
}
