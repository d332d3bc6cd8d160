//! A researcher's tools: `study`, `check --json` and the flags of `generate`.

mod folder;

use folder::{Folder, JOBS};
use serde_json::{Value, json};

fn rows(table: &str) -> Vec<Vec<String>> {
    csv::Reader::from_reader(table.as_bytes()).deserialize().map(Result::unwrap).collect()
}

#[test]
fn a_study_has_a_row_for_every_file_and_a_bad_one_stops_no_other() {
    let folder = Folder::new();
    folder.write("=1+1.json", "{");
    folder.write("late.csv", "name,duration,locks,deadline\na,4,db,4\nb,3,db,4\n");
    folder.write(".hidden", "");
    for _ in 0..2 {
        let (table, notes) = folder.run("study . missing.csv =1+1.json -m 2 -o results.csv", 0);
        assert!(table.starts_with("instance,jobs,status,makespan,lower_bound,seconds,error\n"), "{table}");
        assert!(table == folder.read("results.csv") && notes.contains("3 of the 5 files"), "{notes}");
        let rows = rows(&table);
        let shown: Vec<String> = rows.iter().map(|row| row[..5].join(" ").replace('\\', "/")).collect();
        let expected = [
            "./=1+1.json  error  ",
            "./jobs.csv 3 optimal 7 7",
            "./late.csv 2 infeasible  ",
            "missing.csv  error  ",
            "'=1+1.json  error  ",
        ];
        assert_eq!(shown, expected);
        assert!(rows.iter().all(|row| row[5].parse::<f64>().is_ok() && row[6].is_empty() == (row[2] == "optimal")));
    }
}

#[test]
fn a_study_replaces_no_input() {
    let folder = Folder::new();
    assert!(folder.run("study . -o jobs.csv", 2).1.contains("this is an input"));
    assert!(folder.run("study jobs.csv -o results.xlsx", 2).1.contains("saved as .csv"));
    assert_eq!(folder.read("jobs.csv"), JOBS);
}

#[test]
fn a_verdict_as_json_scores_a_plan_that_has_no_bound() {
    let folder = Folder::new();
    folder.write("slow.csv", "job,start\na,0\nb,4\nc,9\n");
    let expected = json!({
        "valid": true, "makespan": 14, "lower_bound": 7, "gap": 0.5, "bound": "absent", "conditions": [], "violations": []
    });
    assert_eq!(folder.json("check jobs.csv slow.csv -m 2 --json"), expected);

    folder.run("solve jobs.csv -m 1 -o plan.json", 0);
    let verdict = folder.json("check jobs.csv plan.json --json");
    assert_eq!(
        [&verdict["lower_bound"], &verdict["gap"], &verdict["bound"]],
        [&json!(12), &json!(0), &json!("verified")]
    );
}

#[test]
fn a_verdict_as_json_lists_the_violations() {
    let folder = Folder::new();
    folder.write("bad.csv", "job,start\na,0\nb,1\nc,0\n");
    let verdict: Value = serde_json::from_str(&folder.run("check jobs.csv bad.csv --json", 1).0).unwrap();
    assert_eq!([&verdict["valid"], &verdict["makespan"], &verdict["gap"]], [&json!(false), &json!(5), &Value::Null]);
    let [violation] = &verdict["violations"].as_array().unwrap()[..] else { panic!("{verdict}") };
    assert_eq!([&violation["kind"], &violation["name"]], ["lock", "db"]);
    assert!(
        violation["jobs"].as_array().unwrap().len() == 2 && violation["message"].as_str().unwrap().contains("\"db\"")
    );
}

#[test]
fn paths_stars_and_densities_have_their_shapes() {
    let folder = Folder::new();
    let degrees = |flags: &str| {
        let instance = folder.json(&format!("generate {flags} -n 10 --min-duration 98"));
        assert!(instance["jobs"].as_array().unwrap().iter().all(|job| job["duration"].as_u64() >= Some(98)));
        let ends: Vec<&Value> =
            instance["agreements"].as_array().unwrap().iter().flat_map(|pair| [&pair[0], &pair[1]]).collect();
        let mut degrees: Vec<usize> =
            (1..=10).map(|job| ends.iter().filter(|end| end.as_str() == Some(&job.to_string())).count()).collect();
        degrees.sort_unstable();
        degrees
    };
    assert_eq!(degrees("path"), [1, 1, 2, 2, 2, 2, 2, 2, 2, 2]);
    assert_eq!(degrees("star"), [1, 1, 1, 1, 1, 1, 1, 1, 1, 9]);
    assert_eq!(degrees("random --density 0.4").iter().sum::<usize>(), 2 * 18);
    assert_eq!(degrees("bipartite --density 1"), [5; 10]);
    for (flags, cause) in [
        ("--density 1.5", "from 0 to 1"),
        ("--density 0.5 --degree 2", "cannot be used with"),
        ("--min-duration 101", "above --max-duration 100"),
        ("--count 2", "--output"),
    ] {
        assert!(folder.run(&format!("generate random {flags}"), 2).1.contains(cause), "{flags}");
    }
}

#[test]
fn a_count_gives_an_instance_for_each_seed() {
    let folder = Folder::new();
    folder.run("generate tree --count 3 --seed 8 -o trees", 0);
    folder.run("generate tree --count 3 --seed 8 -o t.col", 0);
    assert_eq!(folder.read("trees/tree-09.json"), folder.run("generate tree --seed 9", 0).0);
    assert_eq!(folder.read("t-10.col"), folder.run("generate tree --seed 10 --format dimacs", 0).0);
    assert_eq!(rows(&folder.run("study trees", 0).0).len(), 3);
}
