//! What holds for every table, whatever its names and titles.

mod common;

use abreast::internal::instance_json;
use abreast::{Instance, Reader};
use common::{meaning, read_with};
use fastrand::Rng;
use serde_json::json;

fn names_of(instance: &Instance) -> Vec<String> {
    instance.jobs().map(|job| job.name.into_owned()).collect()
}

/// Text that a guess could take for a total, a heading, a comment, a title, an outline or a time.
const TEXTS: &str = "Total|TOTAL:|Subtotal 2|Grand total|cart shows subtotal|Kitchen total|sum|Summe|Average|Max|\
                     Project duration|Phase 1|Stage two|KITCHEN|Notes:|# setup|#3|---|- sand|• paint|1|1.1|1.2 wire|2|\
                     2-3|name|Task|duration|Hours|20 mins|after|locks|ID|Start|End|Qty|Setup|Step|Order|Min|Due|Active|\
                     Level|WBS|Parent|Type|Summary|no|none|Prepared on 2 March by the office|a=b|it's|漢字|x";

fn seeds() -> std::ops::Range<u64> {
    0..600 * std::env::var("ABREAST_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

/// Texts that differ in more than their case.
fn texts(rng: &mut Rng, count: usize, is_fit: impl Fn(&str) -> bool) -> Vec<String> {
    let mut all: Vec<String> = TEXTS.split('|').filter(|text| is_fit(text)).map(str::to_owned).collect();
    let letter =
        |rng: &mut Rng| rng.choice(['a', 'b', 'T', '0', ' ', ',', ';', '"', '\'', '#', ':', '(', 'é']).unwrap();
    all.extend((0..9).map(|at| format!("r{at}{}r", (0..rng.usize(..6)).map(|_| letter(rng)).collect::<String>())));
    rng.shuffle(&mut all);
    all.truncate(count);
    all
}

fn csv(rows: &[Vec<String>]) -> String {
    let cell = |cell: &String| format!("\"{}\"", cell.replace('"', "\"\""));
    rows.iter().map(|row| row.iter().map(cell).collect::<Vec<_>>().join(",") + "\n").collect()
}

/// No duration is the sum or the mean of others, so only the names could make a row anything but a job.
fn durations(rng: &mut Rng, count: usize) -> Vec<u64> {
    let mut durations: Vec<u64> = (0..count as u32).map(|at| 3u64.pow(at)).collect();
    rng.shuffle(&mut durations);
    durations
}

#[test]
fn renaming_a_job_to_any_text_never_changes_which_rows_are_jobs() {
    for seed in seeds() {
        let mut rng = Rng::with_seed(seed);
        let (count, has_total, shape) = (rng.usize(2..9), rng.bool(), rng.u8(..4));
        let mut names = texts(&mut rng, count, |_| true);
        // Where every row has a lock, not even a sum that fits makes one a total.
        let lengths = if shape == 0 { (0..count).map(|_| rng.u64(..4)).collect() } else { durations(&mut rng, count) };
        for (at, name) in names.iter_mut().enumerate().filter(|it| shape == 0 && it.1.starts_with(['1', '-', '•'])) {
            *name = format!("job {at}");
        }
        let width = [3, 3, 2, 1][usize::from(shape)];
        let title = if shape == 3 && rng.bool() { "Exam" } else { "Task" };
        let mut rows = vec![[title, "Hours", "Resources"].map(str::to_owned).to_vec()];
        for (name, length) in names.iter().zip(&lengths) {
            rows.push(vec![name.clone(), length.to_string(), if shape == 0 || rng.bool() { "db" } else { "" }.into()]);
        }
        if has_total && width > 1 {
            rows.push(vec!["Total hours".into(), lengths.iter().sum::<u64>().to_string(), String::new()]);
        }
        rows.iter_mut().for_each(|row| row.truncate(width));
        let (table, reader) = (csv(&rows), if width == 1 { Reader::new().duration("1") } else { Reader::new() });
        assert_eq!(names_of(&read_with(&reader, &table)), names, "seed {seed}\n{table}");
    }
}

#[test]
fn a_label_among_other_words_removes_no_row_even_where_a_sum_fits() {
    for seed in seeds() {
        let mut rng = Rng::with_seed(seed);
        let mut names: Vec<String> = (0..rng.usize(2..7)).map(|at| format!("job {at}")).collect();
        let (at, text) = (rng.usize(..names.len()), texts(&mut rng, 1, |_| true).remove(0));
        let is_plain_label = ["Total", "TOTAL:", "Subtotal 2", "Grand total", "sum", "Summe", "Project duration"];
        names[at] = if is_plain_label.contains(&&*text) { format!("{text} is shown") } else { text };
        let mut rows = vec![vec!["name".to_owned(), "duration".to_owned()]];
        rows.extend(names.iter().map(|name| vec![name.clone(), rng.u8(..4).to_string()]));
        assert_eq!(names_of(&read_with(&Reader::new(), &csv(&rows))), names, "seed {seed}\n{}", csv(&rows));
    }
}

#[test]
fn with_its_columns_stated_a_table_of_any_titles_is_its_json() {
    const MEANINGS: [&str; 14] = [
        "name",
        "duration:min",
        "locks",
        "shared_locks",
        "uses",
        "alone",
        "release:s",
        "deadline:h",
        "after",
        "conflicts",
        "machines",
        "slots",
        "command",
        "ignore",
    ];
    for seed in seeds() {
        let mut rng = Rng::with_seed(seed);
        let mut meanings: Vec<&str> =
            (0..MEANINGS.len()).filter(|&at| at < 2 || rng.bool()).map(|at| MEANINGS[at]).collect();
        rng.shuffle(&mut meanings);
        let titles = texts(&mut rng, meanings.len(), |_| true);
        let mut rows = vec![vec!["Plan of work".to_owned()]; rng.usize(..2)];
        rows.push(titles.clone());
        let (mut jobs, mut conflicts) = (Vec::new(), Vec::new());
        for job in 0..rng.usize(1..6) {
            let (mut fields, mut row) = (serde_json::Map::new(), Vec::new());
            for meaning in &meanings {
                let (number, earlier) = (rng.u32(1..4), format!("j{}", rng.usize(..job.max(1))));
                let (cell, value) = match *meaning {
                    "name" => (format!("j{job}"), json!(format!("j{job}"))),
                    "duration:min" => (number.to_string(), json!(format!("{number}m"))),
                    _ if rng.u8(..3) == 0 => (String::new(), json!(null)),
                    "locks" => (format!("l{number};l4"), json!([format!("l{number}"), "l4"])),
                    "shared_locks" => (format!("s{number}"), json!([format!("s{number}")])),
                    "uses" => ("crew[0.5]".to_owned(), json!({"crew": 0.5})),
                    "alone" => ("yes".to_owned(), json!(true)),
                    "release:s" => (number.to_string(), json!(format!("{number}s"))),
                    "deadline:h" => (number.to_string(), json!(format!("{number}h"))),
                    "after" | "conflicts" if job == 0 => (String::new(), json!(null)),
                    "after" => (earlier.clone(), json!([earlier])),
                    "conflicts" => {
                        conflicts.push([earlier.clone(), format!("j{job}")]);
                        (earlier, json!(null))
                    }
                    "machines" => ("1-3".to_owned(), json!([1, 2, 3])),
                    "slots" => (number.to_string(), json!(number)),
                    "command" => ("make all".to_owned(), json!("make all")),
                    _ => (earlier, json!(null)),
                };
                row.push(cell);
                fields.extend((!value.is_null()).then(|| (meaning.split(':').next().unwrap().to_owned(), value)));
            }
            rows.push(row);
            jobs.push(fields);
        }
        let reader = titles.iter().zip(&meanings).fold(Reader::new(), |reader, (title, it)| reader.column(title, *it));
        let (table, expected) = (csv(&rows), json!({"jobs": jobs, "conflicts": conflicts}).to_string());
        // The order of a job's locks depends on the order in which they were first met.
        let sorted = |text: String| {
            let mut instance: serde_json::Value = serde_json::from_str(&text).unwrap();
            for job in instance["jobs"].as_array_mut().unwrap() {
                let locks = job.get_mut("locks").and_then(|locks| locks.as_array_mut());
                locks.into_iter().for_each(|locks| locks.sort_by_key(ToString::to_string));
            }
            instance
        };
        let [read, expected] = [instance_json(&read_with(&reader, &table)), meaning("a.json", expected)].map(sorted);
        assert_eq!(read, expected, "seed {seed}, {meanings:?}\n{table}");
    }
}
