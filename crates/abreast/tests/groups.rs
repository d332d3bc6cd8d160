//! Exam timetables as they come: groups, counts of shared students, weighted edges, and the public sets.

mod common;

use abreast::{Error, Instance, Plan, Reader};
use common::{assert_mentions, solved};

const NAMED: &str = "Exam,Code,Hours\nArt,X1,1\nBotany,X2,1\nCivic studies,X3,1\nDrama,X4,1";
const NUMBERED: &str = "job,duration\n1,1\n2,1\n3,1\n4,1";

fn read(jobs: &str, add: impl Fn(Reader, &std::path::Path) -> Reader, rules: &str) -> Result<Instance, Error> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("rules"), rules).unwrap();
    add(Reader::new(), &folder.path().join("rules")).read_from("jobs.csv", jobs.as_bytes())
}

fn with_groups(jobs: &str, groups: &str) -> Result<Instance, Error> {
    read(jobs, |reader, path| reader.groups(path), groups)
}

fn with_pairs(jobs: &str, pairs: &str) -> Result<Instance, Error> {
    read(jobs, |reader, path| reader.conflicts(path), pairs)
}

/// The pairs of jobs, counted from 1, that the checker does not let start together.
fn clashes(instance: &Instance) -> Vec<(usize, usize)> {
    let names: Vec<String> = solved(instance).schedule().map(|row| row.job.into_owned()).collect();
    let clash = |&(a, b): &(usize, usize)| {
        let mut plan = Plan::new();
        for (name, job) in names.iter().zip(1..) {
            plan.push(name, 100_000 * if job == b { a } else { job } as u64, None);
        }
        !abreast::check(instance, &plan).unwrap().is_valid()
    };
    (1..=names.len()).flat_map(|a| (a + 1..=names.len()).map(move |b| (a, b))).filter(clash).collect()
}

const TRIANGLE_AND_TAIL: [(usize, usize); 4] = [(1, 2), (1, 3), (2, 3), (3, 4)];

#[test]
fn groups_come_in_many_shapes() {
    let named = [
        "Art,Botany,Civic studies\nCivic studies,drama\nArt",
        "Ann,Art,Botany,Civic studies\nBo,Civic studies,Drama",
        "Ann: Art, Botany, Civic studies\nBo: Civic studies, Drama",
        "Spring term\nStudent ID;Name;Exam\n1;Ann;Art\n1;Ann;Botany\n2;Ann;Drama\n1;Ann;X3\n2;Ann;X3",
        "Course,Pupil\nArt,a\nBotany,a\nCivic studies,a\nCivic studies,b\nDrama,b",
        "Who,What\na,Art\n,Botany\n,Civic studies\nb,Civic studies\n,Drama",
        "a X1\na X2\na X3\nb X3\nb X4",
        "Student,Exams\nAnn,Art;Botany;Civic studies\nBo,\"Civic studies, Drama\"",
        "Student,Exam 1,Exam 2,Exam 3\nAnn,Art,Botany,Civic studies\nBo,Civic studies,Drama,",
        "Exam 1,Exam 2,Exam 3\nArt,Botany,Civic studies\nCivic studies,Drama,",
        "Exam,Students\nArt,Ann\nBotany,Ann\nCivic studies,Ann;Bo\nDrama,Bo",
        "Class A,Class B\nArt,Drama\nBotany,Civic studies\nCivic studies,",
        "Student,Tutor,Art,Botany,Civic studies,Drama,Total\nAnn,Q,x,x,x,,3\nBo,R,,,x,x,2\nTotal,,1,1,2,1,5",
        "Year,Class,Name,Exam\n1,A,Ann,Art\n1,A,Ann,Botany\n1,A,Ann,X3\n1,A,Bo,X3\n1,A,Bo,Drama\nTotal,,,5",
        "Teacher,Surname,First name,Exam\nQ,Li,Ann,Art\nR,Li,Ann,Botany\nS,Li,Ann,X3\nS,Li,Bo,X 3\nQ,Li,Bo,Drama",
        "Row,Who,Exam\n1,a,X1 - Art\n2,a,Botany (X2)\n3,a,X3\n4,b,X3\n5,b,X4",
        "Timestamp,Email Address,Your exams\n9:00,a@example.com,\"Art, Botany, X3\"\n9:00,b@example.com,X3;X4",
        "Exam,Student 1,Student 2\nArt,Ann,\nBotany,Cy,Ann\nCivic studies,Bo,Ann\nDrama,,Bo",
        "Exam,Candidates\nArt,11\nBotany,13 11\nCivic studies,11 12\nDrama,12",
        "Art,Botany,Civic studies,Drama\nAnn,Cy,Bo,Bo\n,Ann,Ann,",
        "Class,Last,First,Art,Botany,Civic studies,Drama\nA,Li,Ann,x,x,x,\nA,Li,Bo,,,x,x",
        ",Ann,Bo\nArt,1,0\nBotany,1,0\nCivic studies,1,1\nDrama,0,1",
    ];
    let numbered = [
        "0001 0002 0003 \n0003 0004 \n0002 \n",
        "student,exam\n1,1\n1,2\n1,3\n2,3\n2,4",
        "exam,student\n1,1\n2,1\n3,1\n3,2\n4,2",
        "7 1\n7 2\n7 3\n8 3\n8 4",
        "student,1,2,3,4\n1,1,1,1,0\n2,0,0,1,1",
        "exam,1,2\n1,1,0\n2,1,0\n3,1,1\n4,0,1",
    ];
    let cases = named.map(|groups| (NAMED, groups)).into_iter().chain(numbered.map(|groups| (NUMBERED, groups)));
    for (jobs, groups) in cases {
        let instance = with_groups(jobs, groups).unwrap_or_else(|error| panic!("{error}\n{groups}"));
        assert_eq!(clashes(&instance), TRIANGLE_AND_TAIL, "{groups}");
    }
}

#[test]
fn no_job_of_a_group_is_dropped_in_silence() {
    for (groups, parts) in [
        ("Art,Botany\nDrama,Botny", &["row 2", "\"Botny\"", "Did you mean \"Botany\"?"][..]),
        ("Art,Botany\nArt,Drama\nDrma,Botany", &["row 3", "\"Drma\""]),
        ("Student,Exam\na,Art\na,Zoology", &["row 3", "\"Zoology\""]),
        ("Student,Art,Drama,Botny\na,x,x,x", &["\"Botny\""]),
        ("Student,Art,Botany,Drama\na,x,x,maybe", &["row 2", "\"maybe\""]),
        ("Student,Exam\nn/a,Art\nn/a,Drama", &["row 2", "\"n/a\""]),
        ("Red,Blue\nArt,Drama\nBotany,Art", &["row 1", "which cells make up a group"]),
        ("\n", &["empty"]),
    ] {
        assert_mentions(&with_groups(NAMED, groups).expect_err(groups).to_string(), parts);
    }
}

#[test]
fn pairs_may_have_counts_and_weights() {
    for pairs in [
        "1,2,NaN\n1,3,1\n2,3,1\n3,4,2\nTotal,,4",
        "1,2,7\n1,3,1\n2,3,0.5\n3,4,2\n1,4,0",
        "# Undirected graph\n1 2 {'weight': 7}\n1 3 {}\n2 3 {'a': 1, 'weight': 2}\n3 4 {}\n1 4 {'weight': 0}",
        "Exam 1,Exam 2,Shared students\n1,2,7\n1,3,1\n2,3,5\n3,4,2\n1,4,0",
        ",source,target\n0,1,2\n1,1,3\n2,2,3\n3,3,4",
        "0001\t0002\n0001\t0003\n0002\t0003\n0003\t0004",
        "Exam,1,2,3,4,Total\n1,40,7,1,0,48\n2,7,30,5,0,42\n3,1,5,9,2,17\n4,0,0,2,2,4\nTotal,48,42,17,4,111",
    ] {
        let instance = with_pairs(NUMBERED, pairs).unwrap_or_else(|error| panic!("{error}\n{pairs}"));
        assert_eq!(clashes(&instance), TRIANGLE_AND_TAIL, "{pairs}");
    }
    for pairs in [
        "Source,Target,Type,Weight\nX1,X2,u,7\nX1,X3,u,1\nX2,X3,u,5\nX3,X4,u,2\nX1,X4,u,0",
        "Kode,Fach,Kode,Fach,Anzahl\nX1,Art,X2,,7\nX1,Art,X3,,1\nX2,,X3,,5\nX3,,X4,,2",
        "Exam,Clashes with\nArt,\"Botany, Civic studies\"\nBotany,Civic studies\nCivic studies,Drama\nDrama,",
        "Code,Title,X1,X2,X3,X4\nX1,Art,,7,1,0\nX2,Botany,7,,5,0\nX3,Civics,1,5,,2\nX4,Drama,0,0,2,",
        "X1,X2,X3,X4\n9,7,1,0\n7,9,5,0\n1,5,9,2\n0,0,2,9",
    ] {
        let instance = with_pairs(NAMED, pairs).unwrap_or_else(|error| panic!("{error}\n{pairs}"));
        assert_eq!(clashes(&instance), TRIANGLE_AND_TAIL, "{pairs}");
    }
    assert_mentions(&with_pairs(NUMBERED, "1 2\n1 2 3").unwrap_err().to_string(), &["row 2", "--groups"]);
    assert_mentions(&with_pairs(NUMBERED, " \n").unwrap_err().to_string(), &["empty"]);
    assert_mentions(&with_pairs(NUMBERED, "first,second").unwrap().notes().concat(), &["no pairs"]);
}

#[test]
fn a_matrix_with_no_names_is_in_the_order_of_the_jobs() {
    let from_0 = "job,duration\n0,1\n1,1\n2,1\n3,1";
    let plain = "0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0";
    let spelt = |zero: &str, one: &str| -> String {
        let cell = |letter: char| {
            if letter == '0' {
                zero.into()
            } else if letter == '1' {
                one.into()
            } else {
                letter.to_string()
            }
        };
        plain.chars().map(cell).collect()
    };
    let mut matrices = [",", ";", "\t", "  ", " | ", ""].map(|separator| plain.replace(',', separator)).to_vec();
    matrices.extend([spelt("0.0", "1.0"), spelt("False", "True"), spelt("0.000e+00", "1.000e+00")]);
    matrices.extend(
        [
            "[[0. 1. 1. 0.]\n [1. 0. 1. 0.]\n [1. 1. 0. 1.]\n [0. 0. 1. 0.]]",
            "[[0 1 1\n  0]\n [1 0 1\n  0]\n [1 1 0\n  1]\n [0 0 1\n  0]]",
            "array([[1, 1, 1, 0],\n [1, 1, 1, 0],\n [1, 1, 1, 1],\n [0, 0, 1, 1]], dtype=int8)",
            "[[0,1,1,0],[1,0,1,0],[1,1,0,1],[0,0,1,0]]",
            "[0 1 1 0; 1 0 1 0; 1 1 0 1; 0 0 1 0]",
            "# The upper half\r\n0 1 1 0\r\n0 0 1 0\r\n\r\n0 0 0 1\r\n0 0 0 0\r\n",
        ]
        .map(String::from),
    );
    let mut cases: Vec<_> =
        [NAMED, NUMBERED, from_0].iter().flat_map(|jobs| matrices.iter().map(|it| (*jobs, it.as_str()))).collect();
    cases.extend([
        (NAMED, ",0,1,2,3\n0,0,1,1,0\n1,1,0,1,0\n2,1,1,0,1\n3,0,0,1,0"),
        (NAMED, "0,1,2,3\n0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0"),
        (from_0, "3,2,1,0\n0,1,0,0\n1,0,1,1\n0,1,0,1\n0,1,1,0"),
    ]);
    for (jobs, matrix) in cases {
        let instance = with_pairs(jobs, matrix).unwrap_or_else(|error| panic!("{error}\n{matrix}"));
        assert_eq!(clashes(&instance), TRIANGLE_AND_TAIL, "{matrix}");
    }
    let agreeing = read(NAMED, |reader, path| reader.agreements(path), plain).unwrap();
    assert_eq!(clashes(&agreeing), [(1, 4), (2, 4)]);
    // These are lists, or mean the same either way.
    assert_eq!(clashes(&with_pairs(from_0, "0,1\n1,0").unwrap()), [(1, 2)]);
    assert_eq!(clashes(&with_pairs("job,p\n0,1\n1,1", "0,1\n1,0").unwrap()), [(1, 2)]);

    for (jobs, matrix, parts) in [
        (NAMED, "0 1 1\n1 0 1\n1 1 0", &["3 rows of 3", "number 4"][..]),
        (from_0, "0 1 1\n1 0 1\n1 1 0", &["3 rows of 3", "number 4"]),
        (NAMED, "0 1 1 0\n1 0 1\n1 1 0 1\n0 0 1 0", &["line 2", "3 numbers"]),
        (NAMED, "0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 0 0", &["line 3", "not symmetric", "\"Drama\""]),
        (NAMED, "[[0 1 ... 0]\n ...\n [0 0 ... 0]]", &["line 1", "not printed"]),
        ("job,p\n0,1\n1,1\n2,1", "0 1 1\n1 0 1\n1 1 0", &["or a list of pairs", "first,second"]),
    ] {
        assert_mentions(&with_pairs(jobs, matrix).expect_err(matrix).to_string(), parts);
    }
}

#[test]
fn groups_may_be_json_either_way_round() {
    for (jobs, groups) in [
        (NAMED, r#"{"Art": ["Ann"], "X2": ["Ann", "Cy"], "Civic studies": ["Ann", "Bo"], "Drama": "Bo"}"#),
        (NAMED, r#"{"a, b": ["Art", "botany"], "Bo": ["X3", "X4"], "a, b": ["X3"], "Cy": [], "Di": null}"#),
        (NUMBERED, r#"{"1": [1], "2": [1, 8], "3": [1, 2], "4": [2, 9]}"#),
        (NUMBERED, r#"{"1": [1, 2, 3], "8": [3, 4], "9": [4]}"#),
    ] {
        let instance = with_groups(jobs, groups).unwrap_or_else(|error| panic!("{error}\n{groups}"));
        assert_eq!(clashes(&instance), TRIANGLE_AND_TAIL, "{groups}");
    }
    for (jobs, groups, parts) in [
        (NAMED, "{\"Art\": [\"Ann\"],\n\"Botny\": [\"Ann\"]}", &["line 2", "Did you mean \"Botany\"?"][..]),
        (NAMED, r#"{"Ann": ["Art", "Botny"]}"#, &["\"Botny\""]),
        (NAMED, r#"{"Art": {"students": ["Ann"]}}"#, &["\"Art\" needs a list"]),
        (NAMED, r#"{"Art": ["Ann",]}"#, &["cannot read the JSON"]),
        (NUMBERED, r#"{"1": [1, 2], "2": [3, 4]}"#, &["either could be the groups"]),
        (NUMBERED, r#"{"1": [1, 2], "2": [3, 44]}"#, &["either could be the groups"]),
    ] {
        assert_mentions(&with_groups(jobs, groups).expect_err(groups).to_string(), parts);
    }
    assert_mentions(&with_groups(NAMED, "{}").unwrap().notes().concat(), &["no group"]);
}

#[test]
fn a_word_alone_makes_no_total_and_no_comment() {
    for groups in [
        "Student,Art,Botany,Civic studies,Drama\nAnn,x,x,x,\nSuma,,,x,x",
        "Student,Art,Botany,Civic studies,Drama\nAnn,1,1,1,0\nSuma,0,0,1,1",
        "Exam,Ann,Suma,Total\nArt,1,0,1\nBotany,1,0,1\nCivic studies,1,1,2\nDrama,0,1,1",
        "#11,Art,Botany,Civic studies\n#12,Civic studies,Drama",
    ] {
        assert_eq!(clashes(&with_groups(NAMED, groups).unwrap()), TRIANGLE_AND_TAIL, "{groups}");
    }
    let sums = "Student,Art,Botany,Civic studies,Drama\nAnn,1,1,0,0\nBo,0,0,1,1\nTotal,1,1,1,1";
    assert_eq!(clashes(&with_groups(NAMED, sums).unwrap()), [(1, 2), (3, 4)]);
    let jobs = "job,duration\nGrand total check,1\nSum,2\nc,4";
    assert_eq!(clashes(&with_groups(jobs, "User,Grand total check,Sum,c\nAnn,x,x,").unwrap()), [(1, 2)]);
    let commented = with_groups(NAMED, "Art,Botany\n# Art,Drama").unwrap();
    assert_eq!(clashes(&commented), [(1, 2)]);
    assert_mentions(&commented.notes().concat(), &["comments", ": 2."]);
    assert_eq!(clashes(&with_pairs(NAMED, "first,second,gap\nArt,Botany,0").unwrap()), [(1, 2)]);
}

#[test]
fn a_slip_never_costs_a_row() {
    for (groups, part) in [
        ("Ann,Botny\nAnn,Art\nBo,Art\nBo,Drama", "\"Botny\""),
        ("Art,Botany\n#N/A,Drama,Art", "\"#N/A\""),
        ("Botny,Art\nDrma,Art\nArt,Drama", "\"Botny\""),
        ("Student,Exam\nAnn,Art\nSuma,Botny", "\"Botny\""),
        ("Exam,Ann,Bo\nArt,x,x\nBotany,x,z\nDrama,,x", "\"z\""),
        ("Class A,Class B\nArt,Drama,Botany", "\"Botany\" has no group"),
    ] {
        assert_mentions(&with_groups(NAMED, groups).expect_err(groups).to_string(), &[part]);
    }
    for (pairs, part) in [
        ("Art,Botany\n#REF!,Drama", "\"#REF!\""),
        ("Exam 98,Exam 99\nArt,Botany", "\"Exam 98\""),
        ("Art,Botany,x,y\nArt,Drama,x,y", "row 1"),
        ("Art,Botany\nSuma,Drama", "\"Suma\""),
    ] {
        assert_mentions(&with_pairs(NAMED, pairs).expect_err(pairs).to_string(), &[part]);
    }
}

#[test]
fn the_public_exam_sets_load() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.stu"), "0001 0002 0003\r\n0003 0004\r\n").unwrap();
    let courses = &b"0001 1\r\n0002 1\r\n0003 2\r\n0004 1\r\n"[..];
    let toronto = Reader::new().groups(folder.path().join("a.stu")).read_from("a.crs", courses).unwrap();
    assert_eq!((clashes(&toronto), solved(&toronto).makespan()), (TRIANGLE_AND_TAIL.to_vec(), 3.into()));

    let text = "[Exams:4]\n60, 1\n90, 1, 7\n120, 1\n30, 8\n[Periods:1]\n15:04:2005, 09:30:00, 210, 0\n\
                [PeriodHardConstraints]\n2, EXCLUSION, 3\n0, EXAM_COINCIDENCE, 3\n";
    let competition = common::read("a.exam", text).unwrap();
    assert_eq!((clashes(&competition), solved(&competition).makespan()), (TRIANGLE_AND_TAIL.to_vec(), 16_200.into()));
    assert_mentions(&competition.notes().concat(), &["\"Periods\"", "\"EXAM_COINCIDENCE\""]);
}

#[test]
fn a_timetable_may_have_any_title_over_its_exams() {
    let instance = with_groups(NAMED, "Art,Drama").unwrap();
    let text = b"Start (h),Paper\n0,Art\n0,Botany\n0,Civic studies\n0.5,Drama";
    let verdict = abreast::check(&instance, &Plan::read_from("plan.csv", &text[..]).unwrap()).unwrap();
    assert_mentions(&verdict.violations().concat(), &["\"Art\"", "\"Drama\""]);
}

#[test]
fn a_blank_continues_the_group_above_with_a_note() {
    let instance =
        with_groups(NAMED, "Student,Exam\nAnn,Art\n,Botany\n,Civic studies\nBo,Civic studies\n,Drama").unwrap();
    assert_eq!(clashes(&instance), TRIANGLE_AND_TAIL);
    assert_eq!(instance.notes().iter().filter(|note| note.contains("the group above")).count(), 1);
    assert_mentions(&instance.notes().concat(), &["row 3", "\"Student\"", "the group above"]);
}
