//! Files as people save them, the public formats, and bad input.

mod common;

use abreast::internal::instance_json;
use abreast::{Edges, Format, Machines, Reader};
use common::{assert_mentions, meaning, read, solved};

const CLEAN: &str = "name,duration,locks,after\ncafé,1.5,db,\nb,2,\"db,rig\",café\n";

fn utf16(text: &str) -> Vec<u8> {
    [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}

#[test]
fn a_table_means_the_same_however_it_is_saved() {
    let texts = [
        "\u{feff}name,duration,locks,after\r\ncafé,1.5,db,\r\nb,2,db|rig,café\r\n",
        "name;duration;locks;after\ncafé;1,5;db\nb;2;db, rig;café\n",
        "name,duration,locks,after\n\u{200b},\u{feff}\ncafé,1.5,db,\nb,2,db|rig,café\n",
        "sep=;\nname;duration;locks;after\ncafé;1,5;db;\nb;2;\"db;rig\";café",
        "Plan for May\n\n Task \tProcessing Time\tRESOURCES\tDepends on\n\ncafé\t 1.50 \tdb\n\t\t\t\nb\t2.0\tdb; rig\t café\n",
        "id|time|lock 1|lock 2|after|owner\ncafé|1.5|db|||Q\nb|2|db|rig|café|R\n",
    ];
    let legacy = CLEAN.chars().map(|c| c as u8).collect();
    for bytes in texts.iter().map(|text| text.as_bytes().to_vec()).chain([utf16(CLEAN), legacy]) {
        assert_eq!(meaning("jobs.csv", bytes), meaning("jobs.csv", CLEAN));
    }
    assert_mentions(&read("jobs.csv", texts[5]).unwrap().notes().concat(), &["ignored", "owner"]);
}

#[test]
fn totals_are_skipped_and_lookalike_locks_are_pointed_out() {
    let instance = read("a.csv", "name,duration,release,locks\na,1,1,db\nb,2,2,db.\nc,1,,ｄｂ\nTotal,4,3,").unwrap();
    assert_eq!(instance.len(), 3);
    assert_mentions(
        &instance.notes().concat(),
        &["\"Total\"", "\"db.\" are two different", "\"ｄｂ\" are read as one"],
    );
}

#[test]
fn units_may_be_in_the_header_or_the_cell() {
    let expected = meaning("jobs.csv", "name,duration\na,5400s\n");
    for table in [
        "name,duration (min)\na,90",
        "name,hours\na,1.5",
        "name,time\na,1h 30m",
        "name,time\na,01:30:00",
        "name,time (h:mm)\na,1:30",
    ] {
        assert_eq!(meaning("jobs.csv", table), expected, "{table}");
    }
}

#[test]
fn bad_input_names_the_place_and_the_cause() {
    let cases: [(&str, &str, &[&str]); 18] = [
        (
            "a.csv",
            "name,duration,conflicts\nbackup,1,\nmigrate,1,bakup",
            &["a.csv, row 3", "\"migrate\"", "\"bakup\"", "Did you mean \"backup\"?"],
        ),
        ("a.csv", "name,duration\nx,1\nx,2\ny,-3\nz,", &["row 3", "\"x\"", "row 4", "-3", "row 5", "\"z\""]),
        ("a.csv", "name,duration,lokcs\nx,1,db", &["\"lokcs\"", "Did you mean \"locks\"?"]),
        ("a.csv", "name;duration\nx;1,234", &["row 2", "1,234"]),
        ("a.csv", "name;duration\nx;1.234", &["row 2", "1.234"]),
        ("a.txt", "2 2\n1 2\n3 4", &["row 1", "--format open-shop"]),
        ("a.csv", "name,duration\nx,1:30", &["row 2", "1:30"]),
        ("a.csv", "name,duration\nx,1,5", &["row 2", "beyond the last column"]),
        ("a.csv", "name,duration\n\"x,1\ny,2", &["row 2", "quote"]),
        ("a.csv", "name,duration,after\nx,1,y\ny,1,x", &["loop", "\"x\"", "\"y\""]),
        ("a.csv", "name,duration\nx,4000000000000000000\ny,4000000000000000000", &["\"y\"", "4000000000000000000"]),
        (
            "a.json",
            r#"{"machines": 2, "jobs": [{"name": "x", "duration": 1, "machines": [3]}]}"#,
            &["\"x\"", "machine 3"],
        ),
        (
            "a.json",
            r#"{"jobs": [{"name": "x", "duration": 1, "lock": ["db"]}]}"#,
            &["\"lock\"", "Did you mean \"locks\"?"],
        ),
        (
            "a.json",
            r#"{"jobs": [{"name": "x", "duration": 1}, {"name": "y", "duration": 1}], "conflicts": [["x", "y"]], "agreements": [["y", "x"]]}"#,
            &["\"x\"", "\"y\"", "both"],
        ),
        ("a.json", r#"{"version": 2, "jobs": []}"#, &["version"]),
        ("a.col", "p edge 1000000000000 0", &["line 1", "1000000000000", "limit"]),
        ("a.col", "p edge 2 1\ne 1 3\n", &["line 2", "\"3\""]),
        ("a.txt", "p p_cmax 3 2\n5 6", &["3"]),
    ];
    for (name, content, parts) in cases {
        assert_mentions(&read(name, content).expect_err(content).to_string(), parts);
    }
}

#[test]
fn mistakes_are_capped_and_deep_nesting_is_refused() {
    let rows: String = (0..1000).map(|row| format!("j{row},soon\n")).collect();
    assert!(
        (20..25).contains(&read("a.csv", format!("name,duration\n{rows}")).unwrap_err().to_string().lines().count())
    );
    assert!(read("a.json", format!("{{\"jobs\": {}{}}}", "[".repeat(100_000), "]".repeat(100_000))).is_err());
}

#[test]
fn files_past_the_limits_are_refused() {
    let wide = format!("name,duration{}\na,1", ",x".repeat(100_000));
    assert_mentions(&read("a.csv", wide).unwrap_err().to_string(), &["row 1", "limit of 16384 columns"]);
    let long = format!("name,duration\n{}", "a\n".repeat(20_000_001));
    assert_mentions(&read("a.csv", long).unwrap_err().to_string(), &["limit of 20000000 jobs"]);
    let long = format!("{{\"jobs\": [{}{{}}]}}", "{},".repeat(20_000_001));
    assert_mentions(&read("a.json", long).unwrap_err().to_string(), &["limit of 20000000 jobs"]);
}

#[test]
fn timings_in_json_are_told_from_an_instance() {
    let expected = meaning("a.csv", "name,duration\nt.py::a,1.5s");
    assert_eq!(meaning(".test_durations", r#"{"t.py::a": 1.5}"#), expected);
    assert_eq!(meaning("a.json", r#"{"kind": "abreastTimings", "seconds": {"t.py::a": 1.5}}"#), expected);
    assert_mentions(&read("a.json", r#"{"machines": 2}"#).unwrap_err().to_string(), &["\"jobs\" is missing"]);
}

#[test]
fn pairs_come_as_a_list_or_a_symmetric_matrix() {
    let folder = tempfile::tempdir().unwrap();
    let with = |pairs: &str| {
        std::fs::write(folder.path().join("pairs.csv"), pairs).unwrap();
        let reader = Reader::new().conflicts(folder.path().join("pairs.csv"));
        reader.read_from("jobs.csv", &b"name,duration\nx,1\ny,1\nz,1"[..]).map(|instance| instance_json(&instance))
    };
    let expected = with("x,y\nz,y").unwrap();
    for pairs in [
        "\u{200b}\nx,y\n \u{feff}\nz,y",
        "first;second\ny;x\ny;z",
        ",x,y,z\nx,0,1,0\ny,1,0,1\nz,0,1,0",
        ",x,y,z\nx,,1,0\ny,,,1\nz,,,",
    ] {
        assert_eq!(with(pairs).unwrap(), expected, "{pairs}");
    }
    assert_mentions(&with("\u{feff}\r\n").unwrap_err().to_string(), &["pairs.csv"]);
    assert_mentions(
        &with(",x,y,z\nx,0,1,0\ny,0,0,1\nz,0,1,0").unwrap_err().to_string(),
        &["not symmetric", "\"x\"", "\"y\""],
    );
}

#[test]
fn the_benchmark_formats_load_with_their_quirks() {
    let dimacs = "c a path\np edges 3 9\n\nn 2 5\ne 1 2 7\ne 2 1\ne 3 3\ne 2 3\n";
    let csplib = "% tests\r\ntest( 't1', 4, ['m2'], ['r1'], 'fam1', 1 ).\r\ntest( 't2', 3, [], ['r1'], 'fam1', 1 ).\r\nembedded_board( 'm1').\r\nembedded_board( 'm2').\r\n";
    let cases = [
        (Reader::new(), "a.col", dimacs, 6, "1"),
        (Reader::new().edges(Edges::Agreements).machines(Machines::Count(2)), "a.col", dimacs, 5, "1"),
        (Reader::new(), "a.pl", csplib, 7, "t1"),
        (Reader::new(), "a.pl", &format!("{csplib}resource( 'r1', 2)."), 4, "t1"),
        (Reader::new(), "a.txt", "p p_cmax 3 2\n5 6 7 0\n", 11, "1"),
        (Reader::new().format(Format::OpenShop), "a.txt", "2 2\n1 0\n3 4\n", 7, "1.1"),
    ];
    for (reader, name, content, makespan, first) in cases {
        let solution = solved(&reader.read_from(name, content.as_bytes()).unwrap());
        assert_eq!(
            (solution.makespan(), &*solution.schedule().next().unwrap().job),
            (makespan.into(), first),
            "{content}"
        );
    }
}

#[test]
fn timings_of_every_kind_fill_in_durations_with_the_median_for_the_rest() {
    let files = [
        "a b 3 1.5\nc 1 1002.5\nd 0 0\n---\nc\n",
        r#"<testsuite><testcase name="a b" time="1.500"/><testcase classname="k" name="c" time="1,002.5"/></testsuite>"#,
        r#"{"a b": 1.5, "c": 1002.5}"#,
        r#"{"version": 1, "kind": "abreastTimings", "seconds": {"a b": 1.5, "c": 1002.5}}"#,
    ];
    let folder = tempfile::tempdir().unwrap();
    for content in files {
        std::fs::write(folder.path().join("timings"), content).unwrap();
        let instance = Reader::new()
            .timings(folder.path().join("timings"))
            .read_from("a.csv", &b"name,locks\na b,\nc,\nd,"[..])
            .unwrap();
        assert_eq!(
            instance_json(&instance),
            meaning("a.csv", "name,duration\na b,1.5s\nc,1002.5s\nd,502s"),
            "{content}"
        );
        assert_mentions(&instance.notes().concat(), &["\"d\"", "median"]);
    }
}

#[test]
fn names_that_differ_only_in_spacing_or_unicode_form_are_one_name() {
    let jobs = |job: &str, lock: &str| {
        let first = r#"{"name": "café  1", "duration": 1, "locks": "bay é"}"#;
        format!(r#"{{"jobs": [{first}, {{"name": "b", "duration": 1, "after": "{job}", "locks": "{lock}"}}]}}"#)
    };
    for (job, lock) in
        [("café 1", "bay  é"), (" cafe\u{301}\u{a0}1", "bay\u{a0}e\u{301} "), ("ｃafé １\u{200b}", "bay\u{3000}é")]
    {
        assert_eq!(meaning("a.json", jobs(job, lock)), meaning("a.json", jobs("café  1", "bay é")), "{job}");
    }
    for [first, second] in [["a b", "a  b"], ["e\u{301}", "é"], ["a\u{a0}b", "a  b"]] {
        let twins = read("a.csv", format!("name,duration\n{first},1\n{second},1")).unwrap_err();
        assert_mentions(&twins.to_string(), &["row 3", "already used at row 2", "spacing"]);
    }
    assert_eq!(read("a.csv", "name,duration\nx²,1\nx2,1\nx 2,1").unwrap().len(), 3);
}

#[test]
fn many_notes_of_one_kind_are_counted_and_crowd_out_no_other() {
    let job = |at: usize| format!(r#"{{"name": "j{at}", "duration": 1, "locks": ["l{at}", "L{at}"]}}"#);
    let jobs: Vec<String> = (0..150).map(job).collect();
    let instance = read("a.json", format!(r#"{{"resources": {{"idle": 2}}, "jobs": [{}]}}"#, jobs.join(","))).unwrap();
    assert_mentions(&instance.notes().concat(), &["\"L99\"", "50 more", "\"idle\""]);
}

#[test]
fn a_few_words_in_a_legacy_code_page_are_enough() {
    for (encoding, names) in [
        (encoding_rs::GBK, ["焊接", "喷漆"]),
        (encoding_rs::GBK, ["甲", "乙"]),
        (encoding_rs::GBK, ["测试A", "测试B"]),
        (encoding_rs::EUC_KR, ["용접", "도장"]),
        (encoding_rs::SHIFT_JIS, ["テスト", "塗装する"]),
        (encoding_rs::WINDOWS_1252, ["AÇÃO", "FUNÇÃO"]),
        (encoding_rs::WINDOWS_1252, ["Größe", "Maße"]),
        (encoding_rs::WINDOWS_1251, ["сварка", "покраска"]),
    ] {
        let text = format!("name,duration\n{},1\n{},2\n", names[0], names[1]);
        assert_eq!(meaning("a.csv", encoding.encode(&text).0), meaning("a.csv", &text));
    }
}

fn meaning_with(reader: Reader, name: &str, content: &str) -> String {
    instance_json(&reader.read_from(name, content.as_bytes()).unwrap())
}

#[test]
fn a_default_duration_serves_every_job_that_has_none() {
    let listing = r#"{"kind": "ctestInfo", "tests": [{"name": "a"}]}"#;
    let cases = [
        ("2", "a.csv", "name\na\nb", "name,duration\na,2\nb,2"),
        ("2", "a.csv", "name,duration (h)\na,1\nb,", "name,duration (h)\na,1\nb,2"),
        ("30m", "a.csv", "name,duration (h)\na,1\nb,", "name,duration (h)\na,1\nb,0.5"),
        ("4", "a.csv", "name,duration,after\na,,\nb,1,aFS+50%", "name,duration,after\na,4,\nb,1,aFS+50%"),
        ("1h", "a.json", r#"{"jobs": [{"name": "a"}]}"#, r#"{"jobs": [{"name": "a", "duration": "1h"}]}"#),
        ("5", "a.col", "p edge 2 0\nn 1 1", "p edge 2 0\nn 1 1\nn 2 5"),
        ("1", "a.json", listing, listing),
    ];
    for (duration, name, without, with) in cases {
        assert_eq!(meaning_with(Reader::new().duration(duration), name, without), meaning(name, with), "{without}");
    }
    let dated = r#"{"calendar": {"start": "2026-03-02", "hours": "Mon-Fri 08:00-16:00"}, "jobs": [{"name": "a"}]}"#;
    assert_eq!(
        solved(&Reader::new().duration("1d").read_from("a.json", dated.as_bytes()).unwrap()).makespan(),
        28_800.into()
    );

    let jobs = r#"{"jobs": [{"name": "a", "duration": 2}, {"name": "b"}]}"#;
    assert_mentions(&read("a.json", jobs).unwrap_err().to_string(), &["\"b\" has no duration", "--duration"]);
    let with = |duration| Reader::new().duration(duration).read_from("a.json", jobs.as_bytes());
    assert_mentions(&with("1h").unwrap().notes().concat(), &["\"b\"", "bare numbers are seconds"]);
    for wrong in ["soon", "-1", ""] {
        assert_mentions(&with(wrong).unwrap_err().to_string(), &["--duration: ", &format!("\"{wrong}\"")]);
    }
}

#[test]
fn the_files_of_project_planners_are_named() {
    let mspdi = "<?xml version=\"1.0\"?>\n<!-- saved --><Project xmlns=\"http://schemas.microsoft.com/project\"/>";
    let cases: [(&str, &[u8], &str); 8] = [
        ("mspdi", mspdi.as_bytes(), "Microsoft Project"),
        ("mspdi", &utf16(mspdi), "Microsoft Project"),
        ("mpp", b"\xd0\xcf\x11\xe0\0\0MSProject.MPP14\0", "Microsoft Project"),
        ("mpx", b"MPX;Microsoft Project for Windows;4.0;ANSI\r\n10;$", "Microsoft Project"),
        ("xer", b"ERMHDR\t19.12\t2026-03-02\n%T\tTASK", "Primavera"),
        ("pmxml", b"<?xml version=\"1.0\"?><APIBusinessObjects xmlns=\"x\"/>", "Primavera"),
        ("gan", b"<project name=\"\"><tasks><task id=\"0\" duration=\"2\"/></tasks></project>", "GanttProject"),
        ("pod", b"\xac\xed\x00\x05t\0com.projectlibre1", "ProjectLibre"),
    ];
    for (extension, content, planner) in cases {
        for (name, content) in [("plan.xml", content), ("-", content), (&format!("plan.{extension}"), b"?")] {
            assert_mentions(&read(name, content).unwrap_err().to_string(), &[name, planner, "To get a table"]);
        }
    }
    assert_mentions(&read("pom.xml", "<project><build/></project>").unwrap_err().to_string(), &["<testsuite>"]);
    assert_eq!(meaning_with(Reader::new().format(Format::Table), "a.pod", CLEAN), meaning("a.csv", CLEAN));
}

#[test]
fn a_graph_may_tell_how_it_was_made_and_how_to_read_it() {
    let graph = "p edge 3 1\ne 1 2\n";
    let geometric = read("a.col", "p edge 3 1\nd 2 L2\nv 1 7\nv 0.5 0\nv 2 2\nx MINLENGTH 0\ne 1 2\n").unwrap();
    assert_eq!(instance_json(&geometric), meaning("a.col", graph));
    assert_mentions(&geometric.notes().concat(), &["line 2", "d, v and x"]);
    assert_mentions(&read("a.col", "p edge 3 0\nv 1 7").unwrap_err().to_string(), &["line 2", "could be a duration"]);

    let generated = format!("c Read with: --edges agreements -m 2\r\n{graph}");
    let flags = |edges, machines| Reader::new().edges(edges).machines(Machines::Count(machines));
    assert_eq!(meaning("a.col", &generated), meaning_with(flags(Edges::Agreements, 2), "a.col", graph));
    let [overridden, plain] = [&*generated, graph].map(|text| meaning_with(flags(Edges::Conflicts, 3), "a.col", text));
    assert_eq!(overridden, plain);
}

#[test]
fn shops_may_be_in_taillards_layout() {
    let header = "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound\n";
    let titled = format!("{header} 2 2 1 1 9 9\nTimes\n3 4\n5 1\nMachines\n1 2\n2 1\n");
    let shop = |format, text: &str| Reader::new().format(format).read_from("a.txt", text.as_bytes());
    let json = |format, text: &str| instance_json(&shop(format, text).unwrap());
    let standard =
        json(Format::JobShop, "2 2\n0 3 1 4\n1 5 0 1").replace("lock 1", "lock 2").replace("lock 0", "lock 1");
    for text in [&*titled, &titled.replace(' ', "\u{a0}"), "2 2\n3 4\n5 1\n1 2\n2 1"] {
        assert_eq!(json(Format::JobShop, text), standard);
        assert_eq!(json(Format::OpenShop, text), json(Format::OpenShop, "2 2\n3 4\n1 5"));
    }
    assert_mentions(&read("a.txt", &titled).unwrap_err().to_string(), &["--format job-shop"]);
    for (text, parts) in [
        (titled.repeat(2), ["line 9", "second instance"]),
        (titled.replace("\n2 1\n", "\n0 1\n"), ["line 8", "\"0\""]),
        (titled.replace("5 1", "5"), ["line 5", "2 numbers"]),
        (format!("{header}2 2 1 9 9\nprocessing times :\n3 4\n5 1"), ["line 2", "flow shop"]),
    ] {
        assert_mentions(&shop(Format::JobShop, &text).unwrap_err().to_string(), &parts);
    }
}

#[test]
fn jobs_in_json_keep_their_exact_names() {
    let jobs = |after: &str| {
        let twins = r#"{"name": "a b", "duration": 1}, {"name": "a  b", "duration": 5}"#;
        read("a.json", format!(r#"{{"jobs": [{twins}, {{"name": "c", "duration": 1, "after": "{after}"}}]}}"#))
    };
    assert_eq!(["a b", "a  b"].map(|after| solved(&jobs(after).unwrap()).makespan()), [5.into(), 6.into()]);
    assert_mentions(&jobs("a b").unwrap().notes().concat(), &["\"a b\"", "different jobs"]);
    assert_mentions(&jobs("a   b").unwrap_err().to_string(), &["\"a   b\""]);
}

#[test]
fn lookalike_machines_are_pointed_out() {
    let instance = read("a.csv", "job,duration,machine\na,1,Lathe.\nb,1,Lathe\nc,1,Mill\nd,1,MILL\ne,1,MILL").unwrap();
    assert_mentions(&instance.notes().concat(), &["\"Lathe\" are two different machines", "\"MILL\" are read as one"]);
    assert_eq!(instance.notes().len(), 2);
}

#[test]
fn a_refusal_for_size_gives_the_limit() {
    let (long, most) = ("x".repeat(32_001), "4611686018427387903");
    let job = |more: &str| format!(r#""jobs": [{{"name": "a", "duration": 1, {more}}}]"#);
    for (content, limit) in [
        (job(&format!(r#""locks": "{long}""#)), "32000 bytes"),
        (job(&format!(r#""uses": {{"{long}": 1}}"#)), "32000 bytes"),
        (format!(r#""resources": {{"{long}": 1}}, "jobs": []"#), "32000 bytes"),
        (format!(r#""machines": ["{long}"], "jobs": []"#), "32000 bytes"),
        (format!(r#""resources": {{"r": 4611686018427387904}}, {}"#, job(r#""uses": {"r": 1}"#)), most),
        (format!(r#""resources": {{"r": 1e18}}, {}"#, job(r#""uses": {"r": 0.5}"#)), "461168601842738790.3"),
    ] {
        assert_mentions(&read("a.json", format!("{{{content}}}")).unwrap_err().to_string(), &[limit]);
    }
}
