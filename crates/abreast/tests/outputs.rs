//! Every output keeps the rules, the dates and the notes, and names stay text in it.

mod common;

use abreast::internal::{Rule, instance_json, summary, with_table};
use abreast::{Instance, Job, Machines, Options, Output, Plan, Reader, Solution, check, explain};
use common::{assert_mentions, read, solved, written};
use serde_json::{Value, json};

const NAMES: [&str; 16] = [
    "=1+1",
    "'=1+1",
    "+x",
    "@x",
    "-",
    "</script>",
    "<!--",
    "a \"b\", c;d",
    "\u{1b}[31mred",
    "two\nlines",
    "\u{202e}txet",
    "שלום",
    "漢字",
    "007",
    "_x0041_",
    "a\tb",
];

fn awkward() -> Instance {
    Instance::builder().jobs(NAMES.map(|name| Job::new(name, 2).lock(name).lock("</script>\u{1b}"))).build().unwrap()
}

#[test]
fn names_survive_a_round_trip() {
    let (instance, solution) = (awkward(), solved(&awkward()));
    let formats = [(Output::Json, "plan.json"), (Output::Csv, "plan.csv"), (Output::Xlsx, "plan.xlsx")];
    for (format, name) in &formats[..if cfg!(feature = "spreadsheets") { 3 } else { 2 }] {
        let verdict = check(&instance, &Plan::read_from(name, &written(&solution, *format)[..]).unwrap()).unwrap();
        assert!(verdict.is_valid(), "{name}: {verdict}");
    }
}

#[test]
fn names_are_never_run() {
    let solution = solved(&awkward());
    let text = |format| String::from_utf8(written(&solution, format)).unwrap();
    let explanation = explain(&awkward(), &Options::new()).unwrap();
    let shown = [summary(&solution, 80), explanation.to_string(), explanation.to_json()];
    for output in shown.into_iter().chain([Output::Json, Output::Svg, Output::Html, Output::Ninja].map(text)) {
        assert!(!output.contains(['\u{1b}', '\u{202e}']), "{output}");
    }
    assert_eq!(
        (text(Output::Html).matches("</script>").count(), text(Output::Svg).matches("</script>").count()),
        (2, 0)
    );
    let table = text(Output::Csv);
    for row in csv::Reader::from_reader(table.as_bytes()).records() {
        assert!(row.unwrap().iter().all(|cell| !cell.starts_with(['=', '+', '-', '@'])), "{table}");
    }
}

#[test]
fn the_summary_fits_the_terminal() {
    for width in [40, 80, 133] {
        let text = summary(&solved(&awkward()), width);
        assert!(text.lines().all(|line| unicode_width::UnicodeWidthStr::width(line) <= width), "{text}");
    }
}

#[test]
fn explain_names_the_lock_the_machines_that_are_enough_and_the_saving() {
    let instance = read("jobs.csv", "name,duration,locks\na,4m,db\nb,4m,db\nc,1m,\nd,1m,").unwrap();
    let explanation = explain(&instance.with_machines(Machines::Count(4)).unwrap(), &Options::new()).unwrap();
    let parts =
        ["Makespan 8m (proved)", "the lock \"db\"", "2 machines are enough", "Without the lock \"db\": 4m (proved)"];
    assert_mentions(&explanation.to_string(), &parts);
    let json: serde_json::Value = serde_json::from_str(&explanation.to_json()).unwrap();
    assert_eq!((&json["floor"]["locks"][0], &json["enough_machines"]["machines"]), (&"db".into(), &2.into()));
}

/// Every rule, on a Friday afternoon. Each job has one place in the best plan.
const SHOP: &str = r#"{
  "machines": ["Lathe", "=Bench"],
  "calendar": {"start": "2026-03-06 13:00", "hours": "Mon-Fri 08:00-12:00 13:00-17:00", "closed": ["2026-03-09"]},
  "resources": {"crew": 2.5},
  "jobs": [
    {"name": "turn", "duration": "4h", "uses": {"crew": 2}, "machines": ["Lathe"], "deadline": "2026-03-06"},
    {"name": "service", "duration": "1h", "at": "2026-03-06 14:00", "machines": ["=Bench"]},
    {"name": "file", "duration": "30m", "uses": {"crew": 1}, "machines": ["=Bench"], "deadline": "2026-03-10 08:45"},
    {"name": "paint", "duration": "2h", "slots": 2, "after": [{"job": "turn", "lag": "1h"}, {"job": "file", "lag": "-5m", "from": "start"}]}
  ]
}"#;

fn text_of(instance: &Instance, format: Output) -> String {
    String::from_utf8(written(&solved(instance), format)).unwrap()
}

#[test]
fn a_dated_plan_has_dates_waits_and_slack_beside_its_numbers() {
    let shop = read("shop.json", SHOP).unwrap();
    let plan: Value = serde_json::from_str(&text_of(&shop, Output::Json)).unwrap();
    assert_eq!((&plan["makespan"], &plan["end_at"]), (&json!(25200), &json!("2026-03-10T11:00:00")));
    let rows = json!([
        {"job": "turn", "machine": 1, "start": 0, "end": 14400, "machine_name": "Lathe", "slack": 0,
         "start_at": "2026-03-06T13:00:00", "end_at": "2026-03-06T17:00:00"},
        {"job": "service", "machine": 2, "start": 3600, "end": 7200, "machine_name": "=Bench", "slack": 0,
         "start_at": "2026-03-06T14:00:00", "end_at": "2026-03-06T15:00:00", "waited_for": {"kind": "fixed_start"}},
        {"job": "file", "machine": 2, "start": 14400, "end": 16200, "machine_name": "=Bench", "slack": 900,
         "start_at": "2026-03-10T08:00:00", "end_at": "2026-03-10T08:30:00",
         "waited_for": {"kind": "resource", "name": "crew", "job": "turn"}},
        {"job": "paint", "machine": 1, "machines": [1, 2], "start": 18000, "end": 25200, "machine_name": "Lathe", "slack": 0,
         "start_at": "2026-03-10T09:00:00", "end_at": "2026-03-10T11:00:00", "waited_for": {"kind": "predecessor", "job": "turn"}},
    ]);
    assert_eq!(plan["schedule"], rows);
    let table = [
        "job,machine,start,end,machines,machine_name,start_at,end_at\n",
        "paint,1,18000,25200,\"1;2\",Lathe,2026-03-10T09:00:00,",
        "'=Bench",
    ];
    assert_mentions(&text_of(&shop, Output::Csv), &table);
    assert_mentions(&summary(&solved(&shop), 100), &["to Tue 10 Mar 2026 11:00", "Fri 6 Mar 17:00", "Lathe, =Bench"]);
    assert_mentions(
        &text_of(&shop, Output::Svg),
        &[">Lathe<", ">Tue 10 Mar<", "paint: Tue 10 Mar 09:00 to Tue 10 Mar 11:00"],
    );
    assert_mentions(
        &text_of(&shop, Output::Ics),
        &["DTSTART:20260306T130000\r\nDTEND:20260306T170000\r\nSUMMARY:turn\r\n"],
    );
}

#[test]
fn a_dated_plan_and_its_instance_read_back() {
    let shop = read("shop.json", SHOP).unwrap();
    assert_eq!(read("again.json", instance_json(&shop)).unwrap(), shop);
    let formats = [(Output::Json, "plan.json"), (Output::Csv, "plan.csv"), (Output::Xlsx, "plan.xlsx")];
    for (format, name) in &formats[..if cfg!(feature = "spreadsheets") { 3 } else { 2 }] {
        let plan = Plan::read_from(name, &written(&solved(&shop), *format)[..]).unwrap();
        let verdict = check(&shop, &plan).unwrap();
        assert!(verdict.is_valid(), "{name}: {verdict}");
        assert_eq!(abreast::solve(&shop, &Options::new().start_from(plan)).unwrap().makespan(), 25200.into());
    }
}

#[test]
fn what_had_started_waited_for_nothing_and_cannot_slip() {
    let instance = read("jobs.csv", "name,duration\nold,2\nnew,9").unwrap();
    let plan = Plan::read_from("plan.csv", "job,start\nold,1".as_bytes()).unwrap();
    let solution = abreast::solve(&instance, &Options::new().start_from(plan).now(2)).unwrap();
    let plan: Value = serde_json::from_slice(&written(&solution, Output::Json)).unwrap();
    let row =
        |job: usize| (plan["schedule"][job]["waited_for"]["kind"].clone(), plan["schedule"][job]["slack"].clone());
    assert_eq!([row(0), row(1)], [(json!("started"), json!(0)), (json!("now"), json!(0))]);
    assert_mentions(&String::from_utf8(written(&solution, Output::Html)).unwrap(), &["\"now\":2,"]);
}

#[test]
fn a_plan_with_the_first_rules_keeps_its_columns_and_has_no_calendar_file() {
    assert!(text_of(&awkward(), Output::Csv).starts_with("job,machine,start,end\n"));
    assert_mentions(&Output::Ics.caveats(&awkward()).unwrap_err().to_string(), &["--start"]);
}

#[test]
fn notes_reach_every_output_that_has_room() {
    let instance = read("jobs.csv", "name,duration,Colour<\na,4m,red").unwrap();
    assert_mentions(&text_of(&instance, Output::Json), &["\"notes\": [\"", "Colour\\u003c"]);
    assert_mentions(&text_of(&instance, Output::Ninja), &["# Note: jobs.csv", "Colour<"]);
    [Output::Svg, Output::Html]
        .into_iter()
        .for_each(|format| assert_mentions(&text_of(&instance, format), &["Note", "Colour&lt;"]));
}

#[test]
fn no_bar_is_highlighted_where_all_would_be() {
    let highlights = |table| {
        text_of(&read("jobs.csv", table).unwrap().with_machines(Machines::Count(2)).unwrap(), Output::Svg)
            .matches("job floor")
            .count()
    };
    assert_eq!(highlights("name,duration\na,2\nb,2\nc,2\nd,2"), 0);
    assert_eq!(highlights("name,duration,locks\na,2,x\nb,2,x\nc,1,"), 2);
}

#[test]
fn explain_tries_one_more_of_each_listed_machine() {
    let explained = |table: &str| explain(&read("jobs.csv", table).unwrap(), &Options::new()).unwrap();
    let paint = explained("Task,Duration,Machines\na,4h,Booth\nb,4h,Booth\nc,4h,Booth\nd,4h,Booth\nCut,2h,Bay");
    let parts = ["second machine like \"Booth\": 8h (proved), which saves 8h", "not found to help for \"Bay\""];
    assert_mentions(&paint.to_string(), &parts);
    let json: Value = serde_json::from_str(&paint.to_json()).unwrap();
    assert_eq!(
        (&json["removals"][0]["kind"], &json["enough_machines"]["proved"]),
        (&json!("second_machine"), &json!(false))
    );
    // Here no single machine helps, but two do.
    let both = explained("Task,Duration,Machines\na,4h,1\nb,4h,1\nc,4h,2\nd,4h,2");
    assert!(![paint.to_string(), paint.to_html(), both.to_string()].concat().contains("more do not help"));
    let chain = explained("Task,Duration,Machines,After\na,4h,Booth,\nb,4h,Bay,a");
    assert_mentions(&chain.to_string(), &["more do not help (proved)"]);
}

#[test]
fn groups_are_counted_and_named_only_as_a_reason() {
    // Bo sits what Ann does, and Cy sits one exam, so neither needs a lock. Eve's exams never meet.
    let sitting = "Student,Exam\nAnn,Art\nAnn,Bio\nBo,Art\nBo,Bio\nCy,Art\nEve,Chem\nEve,Drama";
    let reader = ["first", "again"]
        .into_iter()
        .fold(Reader::new().start("2027-01-04"), |reader, name| with_table(reader, Rule::Groups, name, sitting.into()));
    let exams = "exam,duration,locks,release\nArt,3h,hall,\nBio,2h,,\nChem,1h,,\nDrama,1h,,2h";
    let exams = reader.read_from("exams.csv", exams.as_bytes()).unwrap();
    let formats = [Output::Ics, Output::Html, Output::Json, Output::Csv, Output::Svg, Output::Ninja];
    let explanation = explain(&exams, &Options::new()).unwrap();
    for text in formats.map(|format| text_of(&exams, format)).into_iter().chain([explanation.to_html()]) {
        assert!(!text.replace("\r\n ", "").contains("Student Eve"), "{text}");
    }
    let events = text_of(&exams, Output::Ics).replace("\r\n ", "");
    assert_mentions(
        &events,
        &["Holds: hall\\, 3 groups\\n", "Holds: 2 groups\\n", "Holds: 1 group\\n", "for: \"Student Ann\""],
    );
    assert_mentions(&text_of(&exams, Output::Html), &["\"locks\":[\"hall\"]", "\"3 groups\""]);
    assert!(!explanation.to_string().contains("Without the lock"));
}

/// Each job's date of start, and then the date of the plan's end, as JSON gives them.
fn dates_of(solution: &Solution) -> Vec<String> {
    let plan: Value = serde_json::from_slice(&written(solution, Output::Json)).unwrap();
    let starts = plan["schedule"].as_array().unwrap().iter().map(|row| &row["start_at"]);
    starts.chain([&plan["end_at"]]).map(|date| date.as_str().unwrap()[5..16].to_owned()).collect()
}

fn in_the_week(rows: &str) -> Instance {
    let table = format!("job,duration,after,release,fixed start\n{rows}");
    Reader::new().start("2027-01-04").hours("Mon-Fri 08:00-16:00").read_from("jobs.csv", table.as_bytes()).unwrap()
}

#[test]
fn a_milestone_is_dated_after_all_that_it_must_follow() {
    let (friday, monday) = ("01-08T16:00", "01-11T08:00");
    for (rows, dates) in [
        ("Done,0d,Build,,", &[friday, friday][..]),
        ("Done,0d,Build,2027-01-05,", &[friday, friday]),
        ("Done,0d,,,2027-01-11", &[monday, monday]),
        ("Done,0d,,,2027-01-08 16:00", &[friday, friday]),
        ("Done,0d,Build,2027-01-09,", &[monday, monday]),
        ("Done,0d,Build,2027-01-08 16:00,", &[friday, friday]),
        ("Done,0d,Build,2027-01-08 17:00,", &[monday, monday]),
        (
            "Paid,0d,Sent,,\nSent,0d,Done;Due,,\nDue,0d,,,2027-01-11\nDone,0d,Build,,",
            &[monday, monday, monday, friday, monday],
        ),
        ("Fit,1h,Build,,\nBegun,0d,Fit SS,,", &[monday, monday, "01-11T09:00"]),
    ] {
        let instance = in_the_week(&format!("Build,5d,,,\n{rows}"));
        for instance in [read("again.json", instance_json(&instance)).unwrap(), instance] {
            assert_eq!(dates_of(&solved(&instance))[1..], *dates, "{rows}");
        }
    }
    let instance = in_the_week("Build,1d,,,\nDelivery,0d,,,2027-01-11");
    for (format, parts) in [
        (Output::Csv, &["2027-01-11T08:00:00,2027-01-11T08:00:00"][..]),
        (Output::Ics, &["DTSTART:20270111T080000"]),
        (Output::Svg, &["Delivery: Mon 11 Jan 08:00"]),
        (Output::Html, &["Done by Mon 11 Jan 2027 08:00", "\"Mon 11 Jan 08:00\",\"Mon 11 Jan 08:00\""]),
    ] {
        assert_mentions(&text_of(&instance, format), parts);
    }
    let shown = summary(&solved(&instance), 100) + &explain(&instance, &Options::new()).unwrap().to_string();
    assert!(shown.contains("done by Mon 11 Jan") && !shown.contains("Fri 8 Jan"), "{shown}");
    let verdict =
        check(&instance, &Plan::read_from("plan.csv", &written(&solved(&instance), Output::Csv)[..]).unwrap());
    assert!(verdict.is_ok_and(|verdict| verdict.is_valid() && verdict.notes().is_empty()));
}

/// The `UID` and the `SEQUENCE` of the event of the job "Cut".
fn event_in(calendar: &[u8]) -> (String, u32) {
    let text = std::str::from_utf8(calendar).unwrap();
    let event = text.split("BEGIN:VEVENT").find(|event| event.contains("SUMMARY:Cut\r")).unwrap();
    let value = |key: &str| event.lines().find_map(|line| line.strip_prefix(key)).unwrap();
    (value("UID:").to_owned(), value("SEQUENCE:").parse().unwrap())
}

fn planned(start: &str, jobs: &str, earlier: Option<Plan>) -> Solution {
    let jobs = jobs.split(' ').map(|name| Job::lasting(name, "1h"));
    let instance = Instance::builder().start(start).hours("Mon-Fri 8-16").jobs(jobs).build().unwrap();
    abreast::solve(&instance, &earlier.into_iter().fold(Options::new(), Options::start_from)).unwrap()
}

#[test]
fn an_event_keeps_its_identity_among_related_plans_only() {
    let event = |solution: &Solution| event_in(&written(solution, Output::Ics));
    let saved = |solution: &Solution, format, name| Plan::read_from(name, &written(solution, format)[..]).ok();
    let first = planned("2027-01-04", "Cut Weld", None);
    let (uid, sequence) = event(&first);
    assert_eq!(event(&planned("2027-01-04 08:00", "Weld Cut", None)).0, uid);
    assert_ne!(event(&planned("2027-01-04", "Cut Sew", None)).0, uid);
    assert_ne!(event(&planned("2027-01-11", "Cut Weld", None)).0, uid);

    let second = planned("2027-01-04", "Cut Weld Paint", saved(&first, Output::Csv, "plan.csv"));
    let third = planned("2027-01-04", "Cut Paint Pack", saved(&second, Output::Json, "plan.json"));
    let fourth = planned("2027-01-04", "Cut Ship", Some(Plan::from(&third)));
    let events = [second, third, fourth].map(|solution| event(&solution));
    assert!(events.iter().all(|event| event.0 == uid), "{events:?}");
    assert!(sequence < events[0].1 && events[0].1 < events[1].1 && events[1].1 < events[2].1, "{events:?}");
}

#[test]
fn a_calendar_file_takes_over_the_events_of_a_related_one_that_it_replaces() {
    let folder = tempfile::tempdir().unwrap();
    let save = |start, jobs| {
        planned(start, jobs, None).save(folder.path().join("plan.ics")).unwrap();
        event_in(&std::fs::read(folder.path().join("plan.ics")).unwrap())
    };
    let (first, longer) = (save("2027-01-04", "Cut Weld"), save("2027-01-04", "Cut Weld Paint"));
    assert!(longer.0 == first.0 && longer.1 > first.1);
    let next_week = save("2027-01-11", "Cut Weld Paint");
    assert!(next_week.0 != first.0 && save("2027-01-11", "Cut Sew").0 != next_week.0);
}

#[test]
fn a_calendar_file_with_no_jobs_has_a_component() {
    let empty = Instance::builder().start("2027-01-04").build().unwrap();
    assert_mentions(
        &text_of(&empty, Output::Ics),
        &["BEGIN:VJOURNAL\r\nUID:", "DTSTAMP:", "END:VJOURNAL\r\nEND:VCALENDAR"],
    );
}

#[cfg(feature = "spreadsheets")]
#[test]
fn a_cell_that_is_too_long_for_a_workbook_is_cut_with_a_note() {
    use calamine::Reader;

    for (cell, kept) in
        [("😀".to_owned() + &"x".repeat(40_000), 32_766), ("😀".repeat(20_000), 16_383), ("é".repeat(32_767), 32_767)]
    {
        let instance = read("jobs.csv", format!("name,duration,Story\na,1,{cell}")).unwrap();
        let bytes = std::io::Cursor::new(written(&solved(&instance), Output::Xlsx));
        let sheet = calamine::Xlsx::new(bytes).unwrap().worksheet_range("plan").unwrap();
        let saved = sheet.rows().nth(1).unwrap().last().unwrap().to_string();
        assert!(cell.starts_with(&saved) && saved.chars().count() == kept);
        assert_eq!(Output::Xlsx.caveats(&instance).unwrap().concat().contains("\"Story\""), saved != cell);
    }
}
