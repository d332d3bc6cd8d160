//! Timings as their writers write them.

mod common;

use std::fs;

use abreast::internal::instance_json;
use abreast::{Error, Instance, Reader};
use common::{assert_mentions, read};

/// Each job as NAME=SECONDS.
fn durations(instance: &Instance) -> Vec<String> {
    let json: serde_json::Value = serde_json::from_str(&instance_json(instance)).unwrap();
    let job = |job: &serde_json::Value| {
        let duration = job["duration"].as_str().map_or(job["duration"].to_string(), |text| text.replace('s', ""));
        format!("{}={duration}", job["name"].as_str().unwrap())
    };
    json["jobs"].as_array().unwrap().iter().map(job).collect()
}

/// Reads `jobs` with the paths `given`, in a folder that holds `files`.
fn timed(jobs: &str, files: &[(&str, &str)], given: &[&str]) -> Result<Instance, Error> {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    let reader = given.iter().fold(Reader::new(), |reader, name| reader.timings(folder.path().join(name)));
    reader.read_from("jobs.csv", jobs.as_bytes())
}

fn surefire(class: &str, cases: &str) -> String {
    let cases = cases.replace("<testcase", &format!("<testcase classname=\"{class}\""));
    format!("<?xml version=\"1.0\"?>\n<testsuite name=\"{class}\"><properties/>{cases}</testsuite>")
}

#[test]
fn jest_and_node_name_tests_by_title_so_equal_ones_are_different_tests() {
    let jest = r#"<testsuites name="jest tests">
      <testsuite name="undefined"><testcase classname=" works" name=" works" time="1"/></testsuite>
      <testsuite name="undefined"><testcase classname=" works" name=" works" time="2"/></testsuite>
      <testsuite name="broken.test.ts"><testcase classname="" name="" time="3"/></testsuite></testsuites>"#;
    assert_eq!(durations(&read("junit.xml", jest).unwrap()), ["works=1", "works (2)=2", "broken.test.ts=3"]);
    let node = r#"<testsuites><testcase name="top" time="1" classname="test"/>
      <testsuite name="basket"><testsuite name="empty"><testcase name="opens" time="2" classname="test"/></testsuite>
        <testcase name="opens" time="3" classname="test"/></testsuite><!-- tests 3 --></testsuites>"#;
    assert_eq!(
        durations(&read("-", node).unwrap()),
        ["test.top=1", "basket.empty.test.opens=2", "basket.test.opens=3"]
    );
    let jobs = timed("job\ntop\nbasket.opens\ntest.opens", &[("r.xml", node)], &["r.xml"]).unwrap();
    assert_eq!(durations(&jobs), ["top=1", "basket.opens=3", "test.opens=5"]);
}

#[test]
fn a_go_test_holds_its_subtests_unless_they_ran_in_parallel() {
    let times =
        [("TestA/x/y", 4.0), ("TestA/x", 4.0), ("TestA/z", 6.0), ("TestA", 10.0), ("TestP", 0.0), ("TestP/x", 3.0)];
    let case = |(name, time): &(&str, f64)| format!(r#"<testcase name="{name}" time="{time}"/>"#);
    let event = |(name, time): &(&str, f64)| {
        format!(
            "{{\"Action\":\"run\",\"Package\":\"p\",\"Test\":\"{name}\"}}\n{{\"Action\":\"pass\",\"Package\":\"p\",\"Test\":\"{name}\",\"Elapsed\":{time}}}\n"
        )
    };
    let events = format!("go: downloading x\n{}", times.iter().map(event).collect::<String>());
    for report in [surefire("p", &times.iter().map(case).collect::<String>()), events] {
        assert_eq!(durations(&read("report", &report).unwrap()), ["p.TestA=10", "p.TestP=0", "p.TestP/x=3"]);
        let jobs = timed("job\nTestA/z\np\nTestP", &[("r", &report)], &["r"]).unwrap();
        assert_eq!(durations(&jobs), ["TestA/z=6", "p=13", "TestP=3"]);
    }
}

#[test]
fn the_events_tell_which_subtests_ran_in_parallel() {
    let event = |(action, test, seconds)| {
        format!("{{\"Action\":\"{action}\",\"Package\":\"p\",\"Test\":\"{test}\",\"Elapsed\":{seconds}}}\n")
    };
    let events = [
        ("run", "Test/p", 0),
        ("pause", "Test/p", 0),
        ("pass", "Test/s", 4),
        ("pass", "Test/p", 3),
        ("pass", "Test", 5),
    ];
    assert_eq!(durations(&read("report", events.map(event).concat()).unwrap()), ["p.Test/p=3", "p.Test=5"]);
}

#[test]
fn a_job_may_be_a_whole_class_or_file_with_its_set_up() {
    let report = r#"<testsuites>
      <testsuite name="p.B" time="9"><testcase classname="p.B" name="t" time="1"/>
        <testcase classname="p.B$Inner" name="t" time="2"/></testsuite>
      <testsuite name="p.Off" time="0.1"><testcase classname="p.Off" name="t"><skipped/></testcase></testsuite>
      <testsuite name="pytest" time="99"><testcase classname="tests.test_a" name="test_f" time="3"/>
        <testcase classname="tests.test_a.TestK" name="test_m" time="4"/></testsuite>
      <testsuite name="basket" time="6"><testcase classname="adds" name="adds" time="5" file="t/a.test.js"/></testsuite>
    </testsuites>"#;
    let jobs = "job,duration\np.B,0\np.Off,60\ntests/test_a.py,0\n./t/a.test.js,0";
    assert_eq!(
        durations(&timed(jobs, &[("r.xml", report)], &["r.xml"]).unwrap()),
        ["p.B=9", "p.Off=60", "tests/test_a.py=7", "./t/a.test.js=6"]
    );
    assert_eq!(read("r.xml", report).unwrap().len(), 6);
}

#[test]
fn a_missing_or_negative_time_gets_the_median_and_a_skipped_case_measured_nothing() {
    let report = surefire(
        "k",
        r#"<testcase name="a" time="4"/><testcase name="b"/><testcase name="c" time="-0.5"/>
           <testcase name="d" time="0.001"><skipped/></testcase><testcase name="e" time="NaN"/>"#,
    );
    let instance = read("r.xml", &report).unwrap();
    assert_eq!(durations(&instance), ["k.a=4", "k.b=4", "k.c=4", "k.d=0", "k.e=4"]);
    assert_mentions(&instance.notes().concat(), &["\"k.b\"", "\"k.c\"", "median", "\"k.d\"", "skipped"]);
    let stated = timed("job,duration\na,60\nc,60\nd,60", &[("r.xml", &report)], &["r.xml"]).unwrap();
    assert_eq!(durations(&stated), ["a=4", "c=60", "d=60"]);
}

#[test]
fn timings_with_no_time_are_refused_by_name() {
    for empty in ["", " \n", "{}", "[]", "# ninja log v5\n", r#"<testsuite><testcase name="a"/></testsuite>"#] {
        assert_mentions(&timed("job\na", &[("times", empty)], &["times"]).unwrap_err().to_string(), &["times: "]);
    }
    let error = timed("job\na", &[("reports/notes.txt", "")], &["reports"]).unwrap_err();
    assert_mentions(&error.to_string(), &["reports: the folder holds no"]);
}

#[test]
fn folders_and_repeated_files_are_read_as_one() {
    let (first, again) =
        (surefire("p.A", r#"<testcase name="t()" time="1"/>"#), surefire("p.A", r#"<testcase name="t()" time="3"/>"#));
    let other = surefire("p.B", r#"<testcase name="t" time="1,200.5"/><testcase name="u" time="0.5"/>"#);
    let files = [
        ("r/TEST-p.A.xml", &*first),
        ("r/deeper/TEST-p.B.xml", &*other),
        ("r/failsafe-summary.xml", "<failsafe-summary/>"),
        ("r/p.A.txt", "Tests run: 1"),
        ("again.xml", &*again),
    ];
    let instance = timed("job\np.A#t\np.B", &files, &["r", "again.xml"]).unwrap();
    assert_eq!(durations(&instance), ["p.A#t=2", "p.B=1201"]);
    assert_mentions(&instance.notes().concat(), &["failsafe-summary.xml", "p.A.txt", "mean"]);
    let cut = [("r/TEST-p.A.xml", &first[..first.len() - 5]), files[1]];
    assert_mentions(&timed("job\nu", &cut, &["r"]).unwrap_err().to_string(), &["TEST-p.A.xml"]);
}

#[test]
fn ninja_counts_the_last_entry_of_an_output_and_a_step_once() {
    let log =
        "# ninja log v7\n0\t9000\t1\ta b.o\taa\n0\t2500\t1\tx.h\tbb\n0\t2500\t1\tx.c\tbb\n5\t1505\t2\ta b.o\taa\n7\t9";
    let instance = read(".ninja_log", log).unwrap();
    assert_eq!(durations(&instance), ["x.h=2.5", "a b.o=1.5"]);
    assert_mentions(&instance.notes().concat(), &["line 6", "cut short"]);
    assert_eq!(durations(&timed("job\nx.c", &[("log", log)], &["log"]).unwrap()), ["x.c=2.5"]);
}

#[test]
fn ctest_may_have_two_tests_of_one_name() {
    let case = |time| format!(r#"<testcase name="twin" classname="twin" time="{time}" status="run"/>"#);
    let report = format!("<testsuite name=\"Linux-c++\">{}{}</testsuite>", case(5), case(1));
    let listing = r#"{"kind": "ctestInfo", "tests": [{"name": "twin"}, {"name": "twin"},
        {"name": "last", "properties": [{"name": "DEPENDS", "value": ["twin"]}]}]}"#;
    // After later runs, every line of the name but the last has the mean of the second test.
    for times in [&*report, "twin 1 5\ntwin 1 1\n---\n", "twin 3 1\ntwin 3 1\ntwin 3 1\ntwin 1 5\n---\n"] {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("times"), times).unwrap();
        let instance =
            Reader::new().timings(folder.path().join("times")).read_from("a.json", listing.as_bytes()).unwrap();
        assert_eq!(durations(&instance), ["twin=5", "twin (2)=1", "last=3"], "{times}");
        assert_mentions(&instance_json(&instance), &["\"after\": [\"twin\"]"]);
    }
}

#[test]
fn names_match_whatever_their_spacing_and_unicode_form() {
    let report =
        surefire("k", "<testcase name=\" cafe\u{301}  au lait \" time=\"7\"/><testcase name=\"b\" time=\"1\"/>");
    assert_eq!(
        durations(&timed("job\nk.café au lait\nb", &[("r", &report)], &["r"]).unwrap()),
        ["k.café au lait=7", "b=1"]
    );
}

#[test]
fn too_many_timings_are_refused_before_they_are_parsed() {
    let error = timed("job\na", &[("times", &"x\n".repeat(20_000_002))], &["times"]).unwrap_err();
    assert_mentions(&error.to_string(), &["more timings than the limit"]);
}
