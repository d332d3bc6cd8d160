//! The command's contract: exit statuses, streams and files.

mod folder;

use folder::{Folder, JOBS};
use serde_json::Value;

#[test]
fn the_plan_has_the_promised_keys_and_whole_numbers() {
    let folder = Folder::new();
    let (text, notes) = folder.run("solve - -m 2 --json", 0);
    let plan: Value = serde_json::from_str(&text).unwrap();
    assert_eq!(
        (&plan["version"], &plan["status"], &plan["makespan"], &plan["lower_bound"]),
        (&1.into(), &"optimal".into(), &7.into(), &7.into())
    );
    assert!(
        ["job", "machine", "start", "end"].iter().all(|key| !plan["schedule"][0][key].is_null()) && notes.is_empty()
    );
    assert!(folder.run("solve jobs.csv", 0).0.contains("no machine limit"));
}

#[test]
fn saved_plans_check_and_can_be_started_from() {
    let folder = Folder::new();
    folder.run("solve jobs.csv -m 2 -o plan.json -o plan.csv -o plan.xlsx -o plan.svg -o plan.html -o plan.ninja", 0);
    for plan in ["plan.json", "plan.csv", "plan.xlsx"] {
        assert!(folder.run(&format!("check jobs.csv {plan} -m 2"), 0).0.contains("valid"));
        assert_eq!(
            folder.json(&format!("solve jobs.csv -m 2 --time-limit 0s --start-from {plan} --json"))["makespan"],
            7
        );
        assert!(folder.run(&format!("check jobs.csv {plan} -m 1"), 1).0.contains("machine"));
    }
}

#[test]
fn bad_input_exits_2_and_leaves_files_as_they_were() {
    let folder = Folder::new();
    folder.write("plan.json", "earlier");
    folder.write("bad.csv", "name,duration\n\u{1b}[2Jx,-1\n");
    let lines = [
        "solve bad.csv -o plan.json",
        "solve missing.csv",
        "solve jobs.csv -o plan.json -o plan.pdf",
        "solve jobs.csv -o plan.json -o nowhere/plan.csv",
        "solve jobs.csv -o ./jobs.csv",
        "solve jobs.csv -m 0",
        "solve jobs.csv --time-limit soon",
        "solve jobs.csv --threads 0",
        "check jobs.csv plan.json",
        "check - -",
        "generate cycle -n 2",
        "generate random -n 5 --degree 9",
        "generate partition 1 2",
    ];
    for line in lines {
        let (output, message) = folder.run(line, 2);
        assert!(output.is_empty() && message.contains("error") && !message.contains('\u{1b}'), "{line}: {message}");
    }
    assert_eq!((folder.read("plan.json"), folder.read("jobs.csv")), ("earlier".to_owned(), JOBS.to_owned()));
    assert_eq!(folder.0.path().read_dir().unwrap().count(), 3);
}

#[test]
fn verbose_logs_each_improvement_with_its_time_and_method() {
    let folder = Folder::new();
    folder.write("jobs.csv", "name,duration\na,3\nb,3\nc,2\nd,2\ne,2\n");
    let (plan, log) = folder.run("solve jobs.csv -m 2 --json --verbose", 0);
    assert_eq!(plan, folder.run("solve jobs.csv -m 2 --json", 0).0);
    let lines: Vec<_> = log.lines().map(|line| line.split_once(" s  ").unwrap()).collect();
    assert!(lines.iter().map(|line| line.0.trim().parse::<f64>().unwrap()).is_sorted());
    assert_eq!(
        lines.iter().map(|line| line.1).collect::<Vec<_>>(),
        ["best 7  floor 6  gap 14.29%  list schedule", "best 6  floor 6  gap 0.00%  exchange search"]
    );
}

#[test]
fn generated_instances_repeat_and_solve() {
    let folder = Folder::new();
    for kind in ["caterpillar", "cycle", "tree", "random", "bipartite", "locks"] {
        folder.run(&format!("generate {kind} -n 14 --seed 3 -o made.json"), 0);
        assert_eq!(folder.run(&format!("generate {kind} -n 14 --seed 3"), 0).0, folder.read("made.json"));
        assert_ne!(folder.run(&format!("generate {kind} -n 14 --seed 4"), 0).0, folder.read("made.json"));
        let plan = folder.json("solve made.json --json");
        assert_eq!((&plan["status"], plan["schedule"].as_array().unwrap().len()), (&"optimal".into(), 14));
        if kind != "locks" {
            folder.run(&format!("generate {kind} -n 14 --seed 3 -o made.col"), 0);
            assert_eq!(folder.json("solve made.col --edges agreements -m 2 --json")["makespan"], plan["makespan"]);
            assert_eq!(folder.json("solve made.col --json")["makespan"], plan["makespan"]);
        }
    }
    for (sizes, splits) in [("1 2 3", true), ("1 1 4", false)] {
        assert!(folder.run(&format!("generate partition {sizes} -o made.json"), 0).1.contains("threshold is 31"));
        assert_eq!(folder.json("solve made.json --json")["makespan"].as_u64() <= Some(31), splits);
    }
}

#[test]
fn a_flag_that_a_generated_kind_ignores_gets_a_note() {
    let folder = Folder::new();
    let flags = ["--jobs", "--max-duration", "--seed", "--degree", "--locks", "--locks-per-job"];
    for (kind, ignored) in
        [("tree", &flags[3..]), ("random", &flags[4..]), ("locks", &flags[3..4]), ("partition 1 1", &flags)]
    {
        let notes = folder
            .run(
                &format!("generate {kind} {}", flags.map(|flag| format!("{flag} 1")).join(" ").replacen('1', "9", 1)),
                0,
            )
            .1;
        let noted: Vec<&str> = flags.into_iter().filter(|flag| notes.contains(&format!("{flag} is ignored"))).collect();
        assert_eq!(noted, ignored, "{kind}");
    }
    assert!(folder.run("generate tree", 0).1.is_empty());
}

#[test]
fn completions_and_the_man_page_cover_the_flags() {
    let folder = Folder::new();
    for line in ["completions bash", "completions zsh", "completions fish", "man"] {
        let text = folder.run(line, 0).0.replace("\\-", "-");
        assert!(["time-limit", "dry-run", "max-duration"].iter().all(|flag| text.contains(flag)), "{line}");
    }
}

#[test]
fn check_takes_the_plans_machine_count_but_keeps_the_files_limit() {
    let folder = Folder::new();
    folder.run("solve jobs.csv -m 1 -o plan.json", 0);
    let (report, notes) = folder.run("check jobs.csv plan.json", 0);
    assert!(report.contains("12 is verified") && notes.contains("-m 1"));
    folder.run("check jobs.csv plan.json -m unlimited", 1);

    folder
        .write("one.json", r#"{"machines": 1, "jobs": [{"name": "a", "duration": 1}, {"name": "b", "duration": 1}]}"#);
    folder.run("solve one.json -m 2 -o plan.json", 0);
    assert!(folder.run("check one.json plan.json", 1).1.contains("give -m 2"));
    folder.run("check one.json plan.json -m 2", 0);
}

#[test]
fn a_test_takes_as_many_of_its_processors_as_there_are_on_every_machine_count() {
    let folder = Folder::new();
    let tests = r#"{"name": "wide", "properties": [{"name": "PROCESSORS", "value": 4}]}, {"name": "a"}, {"name": "b"}"#;
    folder.write("tests.json", &format!(r#"{{"kind": "ctestInfo", "tests": [{tests}]}}"#));
    let explanation = folder.json("explain tests.json -m 3 --json");
    let counts = explanation["machine_counts"].as_array().unwrap();
    assert_eq!((&counts[0]["machines"], &explanation["enough_machines"]["machines"]), (&1.into(), &6.into()));
    for row in counts {
        let machines = row["machines"].to_string().replace('"', "");
        let plan = folder.json(&format!("solve tests.json -m {machines} --json -o plan.json"));
        assert_eq!(plan["makespan"], row["makespan"], "{row}");
        folder.run("check tests.json plan.json", 0);
    }
}

#[test]
fn formats_go_by_their_extensions_too_and_capacities_by_a_flag() {
    let folder = Folder::new();
    for format in ["table", "csv", "TSV", "xlsx"] {
        assert_eq!(folder.json(&format!("solve - --format {format} --json"))["makespan"], 7);
    }
    assert_eq!(folder.json("solve jobs.csv --capacity db=1 --capacity db=2 --json")["makespan"], 5);
    for flags in [
        "--format pdf",
        "--capacity db",
        "--capacity db=-1",
        "--capacity db=1h",
        "--capacity bd=2",
        "--hours Mon-Fri",
        "--now 1",
    ] {
        folder.run(&format!("solve jobs.csv {flags}"), 2);
    }
}

#[test]
fn a_dated_plan_reads_back_in_every_form() {
    let folder = Folder::new();
    folder.write("dated.csv", "name,duration,locks,release\na,1d,bay,\nb,3h,bay,2026-03-09 09:00\n");
    let dates = "dated.csv --start 2026-03-06T10:00 --hours Mon-Fri,08:00-16:00";
    folder.run(&format!("solve {dates} -o plan.json -o plan.csv -o plan.xlsx"), 0);
    for plan in ["plan.json", "plan.csv", "plan.xlsx"] {
        let (report, notes) = folder.run(&format!("check {dates} {plan}"), 0);
        assert!(report.contains("makespan 11h") && notes.is_empty(), "{report}{notes}");
        let again = folder.json(&format!("solve {dates} --start-from {plan} --now 2026-03-09T12:00 --json"));
        assert_eq!(again["schedule"][1]["start_at"], "2026-03-09T10:00:00");
    }
}

#[test]
fn a_debug_build_says_so_when_its_time_runs_out() {
    let folder = Folder::new();
    folder.run("generate random -n 60 -m 4 --degree 12 -o hard.json", 0);
    let says_so = |line: &str| folder.run(line, 0).1.contains("debug build");
    for command in ["solve", "explain"] {
        assert_eq!(says_so(&format!("{command} hard.json --time-limit 0s")), cfg!(debug_assertions));
        assert!(!says_so(&format!("{command} jobs.csv")));
    }
    assert!(!says_so("solve hard.json --work-limit 1 --time-limit 1h"));
}

#[test]
fn each_command_has_an_example() {
    let folder = Folder::new();
    for command in ["solve", "check", "explain", "generate", "ctest", "completions", "man"] {
        let help = folder.run(&format!("{command} --help"), 0).0;
        assert!(
            help.split_once("Example").is_some_and(|(_, rest)| rest.contains(&format!("abreast {command}"))),
            "{help}"
        );
    }
}
