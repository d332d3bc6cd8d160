//! Names stay text in every output, and `explain` says what it should.

mod common;

use abreast::internal::summary;
use abreast::{Instance, Job, Machines, Options, Output, Plan, check, explain};
use common::{assert_mentions, read, solved, written};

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
