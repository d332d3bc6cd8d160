//! Times reading a table beside a bare read with the `csv` crate into a hash map. Peak memory needs Linux.
//!
//! Each read is a process of its own, so that its memory can be told apart.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

fn read_once(reader: &str, path: &str) {
    let began = Instant::now();
    let rows = if reader == "abreast" {
        abreast::Instance::read(path).unwrap().len()
    } else {
        let row = |record: csv::Result<csv::StringRecord>| {
            let record = record.unwrap();
            (record[0].to_owned(), (record[1].parse::<f64>().unwrap(), record[2].to_owned()))
        };
        std::mem::ManuallyDrop::new(csv::Reader::from_path(path).unwrap().records().map(row).collect::<HashMap<_, _>>())
            .len()
    };
    let seconds = began.elapsed().as_secs_f64();
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.split_whitespace().skip_while(|&word| word != "VmHWM:").nth(1).unwrap_or("NaN");
    println!("{seconds} {peak} {rows}");
}

/// The median seconds and MiB of our read and of the bare one.
fn measure(path: &Path) -> [[f64; 2]; 2] {
    let run = |reader: &str| {
        let output = Command::new(std::env::current_exe().unwrap()).arg(reader).arg(path).output().unwrap();
        let numbers: Vec<f64> =
            String::from_utf8_lossy(&output.stdout).split_whitespace().map(|word| word.parse().unwrap()).collect();
        [numbers[0], numbers[1] / 1024.0]
    };
    let mut rounds: Vec<_> = (0..7).map(|_| ["abreast", "bare"].map(run)).collect();
    [0, 1].map(|side| {
        rounds.sort_by(|a, b| a[side][0].total_cmp(&b[side][0]));
        rounds[3][side]
    })
}

fn main() {
    if let [_, reader, path] = &std::env::args().collect::<Vec<_>>()[..] {
        return read_once(reader, path);
    }
    let (folder, mut rng) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(1));
    for rows in [100_000, 1_000_000] {
        let mut text = "name,duration,locks\n".to_owned();
        for row in 0..rows {
            let locks: Vec<String> = (0..rng.u8(..3)).map(|_| format!("lock{}", rng.u8(..200))).collect();
            writeln!(text, "job-{row},{}.{},{}", rng.u32(1..600), rng.u8(..10), locks.join(";")).unwrap();
        }
        let path = folder.path().join("jobs.csv");
        std::fs::write(&path, text).unwrap();
        let [[ours, memory], [bare, _]] = measure(&path);
        println!("{rows} rows: {:.2}x the bare read ({ours:.3} s, {bare:.3} s), {memory:.0} MiB", ours / bare);
    }
}
