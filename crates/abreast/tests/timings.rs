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

fn cases(class: &str, times: &[(&str, f64)], more: &str) -> String {
    let case =
        |(name, time): &(&str, f64)| format!(r#"<testcase classname="{class}" name="{name}" time="{time}" {more}/>"#);
    times.iter().map(case).collect()
}

fn suite(name: &str, host: &str, cases: &str) -> String {
    format!(r#"<testsuite name="{name}" hostname="{host}">{cases}</testsuite>"#)
}

#[test]
fn only_go_has_subtests() {
    let jobs = |class: &str, times: &[(&str, f64)], more: &str| {
        read("r.xml", suite(class, "", &cases(class, times, more))).unwrap().len()
    };
    let times = [("TestA", 5.0), ("TestA/b", 4.0)];
    assert_eq!(jobs("example.com/shop", &times, ""), 1);
    // A script, GoogleTest's status, names that no Go function has, and a neighbour that Go did not write.
    assert_eq!(jobs("api.spec.ts", &times, ""), 2);
    assert_eq!(jobs("Shop", &times, r#"status="run""#), 2);
    assert_eq!(jobs("p", &[("Test GET /users", 5.0), ("Test GET /users/42", 4.0)], ""), 2);
    assert_eq!(jobs("p", &[("Testimonials", 5.0), ("Testimonials/new", 4.0)], ""), 2);
    assert_eq!(jobs("p", &[times[0], times[1], ("opens", 1.0)], ""), 3);
    // Subtests that do not fit in their parent's time ran in parallel, after it.
    assert_eq!(jobs("p", &[times[0], times[1], ("TestA/c", 4.0)], ""), 3);
    let stated =
        format!(r#"<properties><property name="go.version"/></properties>{}"#, cases("x/chart.js", &times, ""));
    let instance = read("r.xml", suite("x/chart.js", "", &stated)).unwrap();
    assert_eq!(durations(&instance), ["x/chart.js.TestA=5"]);
    assert_mentions(&instance.notes().concat(), &["made no job", "TestA/b"]);
}

#[test]
fn playwright_runs_a_test_in_each_browser() {
    let run = |host, time| suite("a.spec.ts", host, &cases("a.spec.ts", &[("login", time)], ""));
    let report = |root: &str, suites: &str| format!("<testsuites {root}>{suites}</testsuites>");
    let root = r#"id="" name="""#;
    let both = report(root, &(run("chromium", 10.0) + &run("firefox", 6.0)));
    assert_eq!(durations(&read("r.xml", &both).unwrap()), ["chromium.a.spec.ts.login=10", "firefox.a.spec.ts.login=6"]);
    let (jobs, expected) = ("job\na.spec.ts\nlogin\nfirefox", ["a.spec.ts=16", "login=16", "firefox=6"]);
    assert_eq!(durations(&timed(jobs, &[("r.xml", &both)], &["r.xml"]).unwrap()), expected);
    let apart = |root| {
        let files =
            [("r/1.xml", &*report(root, &run("chromium", 10.0))), ("r/2.xml", &*report(root, &run("firefox", 6.0)))];
        durations(&timed(jobs, &files, &["r"]).unwrap())
    };
    assert_eq!(apart(root), expected);
    // Vitest's hostname is the computer's, so these are two runs of one test.
    assert_eq!(apart(r#"name="vitest tests""#)[..2], ["a.spec.ts=8", "login=8"]);
}

#[test]
fn a_catch2_test_holds_its_last_section_and_gains_the_earlier_ones() {
    let times = [
        ("vectors", 0.431),
        ("vectors/resize", 0.1),
        ("vectors/reserve", 0.42),
        ("vectors/reserve/more", 0.2),
        ("vectors/reserve/less", 0.4),
        ("in", 0.05),
        ("in/out", 0.15),
        ("bare/a", 1.0),
        ("bare/b", 2.0),
    ];
    let report = suite("t", "", &cases("t.global", &times, r#"status="run""#));
    let expected =
        ["vectors=0.731", "in=0.05", "in/out=0.15", "bare/a=1", "bare/b=2"].map(|job| format!("t.global.{job}"));
    assert_eq!(durations(&read("r.xml", &report).unwrap()), expected);
    let jobs = timed("job\nvectors\nbare\nvectors/resize", &[("r", &report)], &["r"]).unwrap();
    assert_eq!(durations(&jobs), ["vectors=0.731", "bare=3", "vectors/resize=0.1"]);
    let may_fail = r#"<testcase classname="t.F" name="a" time="2" status="run">
        <skipped message="TEST_CASE tagged with !mayfail"/></testcase>"#;
    assert_eq!(durations(&read("r.xml", suite("t", "tbd", may_fail)).unwrap()), ["t.F.a=2"]);
}

#[test]
fn nextest_runs_its_scripts_first_and_its_stress_iterations_are_repeats() {
    let iteration = |suffix: &str, time: f64| {
        let script = |name| {
            let id = format!("@setup-script:{name}{suffix}");
            suite(&id, "", &cases(&id, &[(name, time)], ""))
        };
        script("db") + &script("web") + &suite(&format!("k{suffix}"), "", &cases("k", &[("t", time), ("u", 1.0)], ""))
    };
    for suites in [iteration("", 3.0), iteration("@stress-0", 2.0) + &iteration("@stress-1", 4.0)] {
        let report = format!(r#"<testsuites name="nextest-run">{suites}</testsuites>"#);
        let instance = read("r.xml", &report).unwrap();
        assert_eq!(durations(&instance), ["@setup-script:db.db=3", "@setup-script:web.web=3", "k.t=3", "k.u=1"]);
        assert_eq!(common::solved(&instance).makespan(), 9.into());
        let jobs = timed("job\nk::t\nk", &[("r", &report)], &["r"]).unwrap();
        assert_eq!(durations(&jobs), ["k::t=3", "k=4"]);
        assert_mentions(&jobs.notes().concat(), &["leaves out 2 set-up scripts"]);
    }
}

#[test]
fn a_runtime_log_has_paths_and_seconds() {
    let log = "spec/a_spec.rb:9.5\r\nC:/my spec/b_spec.rb:0\r\nspec/c_spec.rb:7.5e-05\r\n\r\nspec/a_spec.rb:2.25\r\n";
    let instance = read("times.txt", log).unwrap();
    assert_eq!(durations(&instance), ["C:/my spec/b_spec.rb=0", "spec/c_spec.rb=0.000075", "spec/a_spec.rb=2.25"]);
    assert_mentions(&instance.notes().concat(), &["line 1", "last line counts"]);
    let jobs = timed("job\n./spec/a_spec.rb", &[("tmp/parallel_runtime_rspec.log", log)], &["tmp"]).unwrap();
    assert_eq!(durations(&jobs), ["./spec/a_spec.rb=2.25"]);
    assert_mentions(&read("a.log", "a.rb:1.5\nb.rb:soon").unwrap_err().to_string(), &["line 2", "soon"]);
    // These are lines to run again.
    assert!(read("rerun.txt", "features/a.feature:12\nfeatures/b.feature:3").is_err());
}

#[test]
fn an_object_of_names_and_numbers_is_timings_except_among_other_files() {
    let object = r#"{"cart": 4, "log in": 0.5}"#;
    assert_eq!(durations(&read("times.json", object).unwrap()), ["cart=4", "log in=0.5"]);
    let misspelt = read("a.json", r#"{"machnes": 2, "jobs": []}"#).unwrap_err();
    assert_mentions(&misspelt.to_string(), &["Did you mean \"machines\""]);
    let files = [("r/counts.json", r#"{"failed": 9}"#), ("r/knapsack.json", r#"{"spec/a.rb": 2}"#)];
    assert_eq!(durations(&timed("job\nfailed\nspec/a.rb", &files, &["r"]).unwrap()), ["failed=2", "spec/a.rb=2"]);
}

#[test]
fn names_that_a_tool_wrote_are_kept_exactly() {
    let names = ["p[a b]", "p[a  b]", "p[x.y]", "p[x/y]", "p[x::y]", "p[é]", "p[e\u{301}]", "q", "q "];
    let times: Vec<(&str, f64)> = names.into_iter().zip((1..).map(f64::from)).collect();
    let expected = |class: &str| times.iter().map(|(name, time)| format!("{class}{name}={time}")).collect::<Vec<_>>();
    let entries: Vec<String> = times.iter().map(|(name, time)| format!(r#""d/t.py::{name}": {time}"#)).collect();
    assert_eq!(
        durations(&read(".test_durations", format!("{{{}}}", entries.join(","))).unwrap()),
        expected("d/t.py::")
    );
    let report = suite("pytest", "", &cases("d.t", &times, ""));
    assert_eq!(durations(&read("r.xml", &report).unwrap()), expected("d.t."));

    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("r.xml"), report).unwrap();
    let timed = |names: &[&str]| {
        let jobs: Vec<String> = names.iter().map(|name| format!(r#"{{"name": "d/t.py::{name}"}}"#)).collect();
        let reader = Reader::new().timings(folder.path().join("r.xml")).duration("99");
        durations(&reader.read_from("a.json", format!(r#"{{"jobs": [{}]}}"#, jobs.join(",")).as_bytes()).unwrap())
    };
    assert_eq!(timed(&names), expected("d/t.py::"));
    // Other parameters are another test, and a spacing that fits two tests picks neither.
    assert_eq!(timed(&["p[x#y]", "p[a   b]"]), ["d/t.py::p[x#y]=99", "d/t.py::p[a   b]=99"]);
}

#[test]
fn a_comma_is_read_by_the_other_numbers_and_never_guessed_in_silence() {
    let times = |first: &str, second: &str| {
        read(
            "r.xml",
            surefire("k", &format!(r#"<testcase name="a" time="{first}"/><testcase name="b" time="{second}"/>"#)),
        )
    };
    for (first, second, seconds, is_noted) in [
        ("1,200", "0.5", "1200", false),
        ("1,200", "0,5", "1.2", false),
        ("1,200", "3", "1.2", true),
        ("1.200,5", "3", "1200.5", false),
        ("1\u{a0}200,5", "3", "1200.5", false),
    ] {
        let instance = times(first, second).unwrap();
        assert_eq!((&durations(&instance)[0], !instance.notes().is_empty()), (&format!("k.a={seconds}"), is_noted));
    }
    for wrong in ["1 2", "1,2.5", "5ms"] {
        assert_mentions(&times(wrong, "1").unwrap_err().to_string(), &[wrong]);
    }
}

#[test]
fn the_means_that_ctest_keeps_are_taken_with_care() {
    let costs = "slow 10 1\nbroken 3 0\nnew 0 0\noff 0 0\ncostly 2 500.5\nonce 1 3\n---\nbroken\nnew\n";
    let instance = read("CTestCostData.txt", costs).unwrap();
    assert_eq!(durations(&instance), ["slow=1", "broken=3", "new=3", "costly=500.5", "once=3"]);
    assert_mentions(&instance.notes().concat(), &["-j 1", "\"broken\" and \"new\"", "left out 1 test (\"off\")"]);
    assert!(read("CTestCostData.txt", "a 1 2\n---\n").unwrap().notes().is_empty());

    let folder = tempfile::tempdir().unwrap();
    let path =
        |name: &str, content: &str| fs::write(folder.path().join(name), content).map(|()| folder.path().join(name));
    let cost = r#""properties": [{"name": "COST", "value": 1000}]"#;
    let listing = format!(
        r#"{{"kind": "ctestInfo", "tests": [{{"name": "slow"}}, {{"name": "costly", {cost}}}, {{"name": "once", {cost}}}]}}"#
    );
    let reader = Reader::new().timings(path("costs", costs).unwrap());
    let instance = reader.read_from("a.json", listing.as_bytes()).unwrap();
    assert_eq!(durations(&instance), ["slow=1", "costly=2", "once=3"]);
    assert_mentions(&instance.notes().concat(), &["COST", "-j 1"]);
    let reader = reader.timings(path("measured", r#"{"slow": 10, "costly": 1}"#).unwrap());
    assert_eq!(durations(&reader.read_from("a.json", listing.as_bytes()).unwrap()), ["slow=10", "costly=1", "once=3"]);
}

#[test]
fn a_default_duration_stands_in_for_a_report_that_is_not_there_yet() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::create_dir(path("folder")).unwrap();
    for (name, content) in
        [("empty", ""), ("none.xml", "<testsuites/>"), ("some", r#"{"a": 7}"#), ("cut", "<testsuite>")]
    {
        fs::write(path(name), content).unwrap();
    }
    let read = |reader: &Reader| reader.read_from("jobs.csv", &b"job\na\nb"[..]);
    for name in ["missing.xml", "folder", "empty", "none.xml"] {
        let reader = Reader::new().timings(path(name));
        assert_mentions(&read(&reader).unwrap_err().to_string(), &[name, "--duration"]);
        let reader = reader.duration("2s");
        let instance = read(&reader).unwrap();
        assert_eq!(durations(&instance), ["a=2", "b=2"]);
        assert_mentions(&instance.notes().concat(), &[name]);
        assert_eq!(durations(&read(&reader.timings(path("some"))).unwrap()), ["a=7", "b=2"]);
    }
    assert!(read(&Reader::new().timings(path("cut")).duration("2s")).is_err());
    let untimed = surefire("k", r#"<testcase name="a"/><testcase name="b"><skipped/></testcase>"#);
    assert_eq!(
        durations(&Reader::new().duration("2s").read_from("r.xml", untimed.as_bytes()).unwrap()),
        ["k.a=2", "k.b=0"]
    );
}
