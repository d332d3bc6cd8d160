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
