//! The command lines that each release lists in its `commands.txt` still succeed, on the files that it saved.

use std::path::Path;

use assert_cmd::cargo::cargo_bin_cmd;

#[test]
fn the_commands_of_every_release_succeed() {
    let releases = Path::new(env!("CARGO_MANIFEST_DIR")).join("../abreast/tests/released");
    let mut commands = 0;
    for folder in releases.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        for line in std::fs::read_to_string(folder.join("commands.txt")).unwrap_or_default().lines() {
            let parts = line.split('\'').zip([false, true].into_iter().cycle());
            let words =
                parts.flat_map(|(part, quoted)| if quoted { vec![part] } else { part.split_whitespace().collect() });
            cargo_bin_cmd!("abreast")
                .current_dir(&folder)
                .args(words)
                .assert()
                .append_context("line", line.to_owned())
                .success();
            commands += 1;
        }
    }
    assert!(commands > 0);
}
