//! Every output keeps the rules, the dates and the notes, and names stay text in it.

mod common;

use abreast::internal::{instance_json, summary};
use abreast::{Instance, Job, Machines, Options, Output, Plan, check, explain};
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
