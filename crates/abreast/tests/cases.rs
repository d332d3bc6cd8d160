//! Small instances with known optima. `expected.csv` says what each is there for.

mod common;

use std::path::Path;

use abreast::{Instance, Output, Plan, Status, check};
use common::{solved, written};

#[test]
fn every_case_is_proved_at_its_makespan_and_checks_after_saving() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let mut cases = 0;
    for row in csv::Reader::from_path(folder.join("expected.csv")).unwrap().records().map(Result::unwrap) {
        let instance = Instance::read(folder.join(&row[0])).unwrap();
        let solution = solved(&instance);
        assert_eq!(
            (solution.makespan().to_string(), solution.status()),
            (row[1].to_owned(), Status::Optimal),
            "{row:?}"
        );
        for (format, name) in [(Output::Json, "plan.json"), (Output::Csv, "plan.csv")] {
            let verdict = check(&instance, &Plan::read_from(name, &written(&solution, format)[..]).unwrap()).unwrap();
            assert!(verdict.is_valid() && verdict.makespan() == solution.makespan(), "{row:?}: {verdict}");
        }
        cases += 1;
    }
    assert_eq!(cases + 1, folder.read_dir().unwrap().count());
}
