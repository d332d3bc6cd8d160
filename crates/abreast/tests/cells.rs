//! What a cell means: binary fractions, collections as Python prints them, and the formats and marks of a workbook.

mod common;

use abreast::{Plan, Reader};
use common::{assert_mentions, meaning, read, solved};

#[test]
fn a_binary_fraction_is_rounded_once_it_has_its_unit() {
    for (title, long, short) in [
        ("seconds", "0.30000000000000004", "0.3"),
        ("seconds", "0.29999999999999993", "0.3"),
        ("seconds", "0.12345670000000001", "0.1234567"),
        ("seconds", "0.12345678901234567", "0.123456"),
        ("seconds", "1.2345678901234567e-05", "0.000012345"),
        ("seconds", "5.551115123125783e-17", "0"),
        ("seconds", "\"1,234.5000000000002\"", "1234.5"),
        ("hours", "0.6666666666666666", "40m"),
        ("hours", "\"0,666666666666667\"", "40m"),
        ("hours", "6.666666666666666297e-01", "40m"),
        ("hours", "1.00000000005821", "1h"),
        ("days", "0.000694444444444", "1m"),
        ("duration", "0.3333333333333333 h", "20m"),
        ("duration", "1h 0.3333333333333333m", "3620s"),
        ("duration", "00:01:02.2999999999999998", "62.3s"),
    ] {
        let table = |cell: &str| format!("job,{title}\na,{cell}");
        assert_eq!(meaning("a.csv", table(long)), meaning("a.csv", table(short)), "{long}");
        assert_mentions(&read("a.csv", table(long)).unwrap().notes().concat(), &["rounded", long.trim_matches('"')]);
    }
    for exact in ["1234567890123456789", "1234567890123456.0", "0.12345678901234", "0.000000000000000001"] {
        let instance = read("a.csv", format!("job,duration\na,{exact}")).unwrap();
        assert_eq!(solved(&instance).makespan().to_string(), exact.trim_end_matches(".0"));
        assert_eq!(instance.notes().concat(), "");
    }
}

#[test]
fn among_binary_fractions_those_that_are_short_by_chance_are_rounded_too() {
    let long = "job,seconds\na,0.1234567890123\nb,0.30000000000000004\nc,99999999";
    assert_eq!(meaning("a.csv", long), meaning("a.csv", "job,seconds\na,0.123456\nb,0.3\nc,99999999"));
}

#[test]
fn rounded_parts_fit_into_their_whole() {
    for sixth in ["0.16666666666666666", "0.166666666666667", "16.666666666666668%"] {
        let rows: String = (1..=6).map(|job| format!("j{job},1,crew[{sixth}]\n")).collect();
        assert_eq!(solved(&read("a.csv", format!("job,duration,locks\n{rows}")).unwrap()).makespan(), 1.into());
    }
    let rows: String = (1..=3).map(|job| format!("j{job},0.6666666666666667,2,saw\n")).collect();
    let instance = read("a.csv", format!("job,hours,deadline (h),locks\n{rows}")).unwrap();
    assert_eq!(solved(&instance).makespan(), 7200.into());
}

#[test]
fn the_long_times_of_a_plan_stay_exact() {
    let jobs =
        r#"{"machines": 1, "jobs": [{"name": "a", "duration": 0.30000000000000004}, {"name": "b", "duration": 1}]}"#;
    let plan = Plan::read_from("plan.csv", &b"job,start\na,0\nb,0.30000000000000004"[..]).unwrap();
    assert!(abreast::check(&read("a.json", jobs).unwrap(), &plan).unwrap().is_valid());
}

#[test]
fn a_list_may_be_any_collection_that_python_prints() {
    let table = |title: &str, cell: &str| format!("job,p,{title}\nu,1,\nv,1,\nw,1,\"{}\"", cell.replace('"', "\"\""));
    let both = [
        "{'u', 'v'}",
        "('u', 'v')",
        "frozenset({'u', 'v'})",
        "['u' 'v']",
        "['u'\n 'v']",
        "array(['u', 'v'], dtype='<U1')",
        "[np.str_('u'), np.str_('v')]",
        "['u', \"v\", nan, None]",
        "{u,v}",
    ];
    let none = ["set()", "frozenset()", "()", "[]", "{}", "array([], dtype=float64)"];
    let cases = both.map(|cell| (cell, "u;v")).into_iter().chain(none.map(|cell| (cell, ""))).chain([("('u',)", "u")]);
    for (cell, plain) in cases {
        for title in ["locks", "machines", "after", "conflicts"] {
            assert_eq!(meaning("a.csv", table(title, cell)), meaning("a.csv", table(title, plain)), "{title} {cell}");
        }
    }
    for (title, cell, plain) in [
        ("machines", "[1. 3.]", "1;3"),
        ("machines", "{1, 3}", "1;3"),
        ("locks", r#"{'a, b', "it's", 'caf\xe9'}"#, r#"["a, b", "it's", "café"]"#),
        ("locks", "(main)", r#"["(main)"]"#),
        ("uses", "{'crew': 0.5, 'van': 1}", "crew[0.5];van[1]"),
    ] {
        assert_eq!(meaning("a.csv", table(title, cell)), meaning("a.csv", table(title, plain)), "{cell}");
    }
    let crew =
        Reader::new().capacity("crew", 3).read_from("a.csv", &b"job,p,locks\na,1,{'crew': 2}\nb,1,{'crew': 2}"[..]);
    assert_eq!(solved(&crew.unwrap()).makespan(), 2.into());
    assert_mentions(&read("a.csv", table("locks", "['a' 'b' ... 'y' 'z']")).unwrap_err().to_string(), &["left out"]);
}

#[cfg(feature = "spreadsheets")]
mod workbooks {
    use std::io::{Cursor, Write};

    use abreast::internal::instance_json;
    use rust_xlsxwriter::{Format, Workbook};
    use zip::write::{SimpleFileOptions, ZipWriter};

    use super::*;

    const TITLES: [&str; 5] = ["Task", "Duration", "Deadline", "After", "Lag"];

    /// Two jobs, of which the second has a number in a format under `TITLES[column]`.
    fn xlsx(column: u16, number: f64, code: &str) -> Vec<u8> {
        let mut book = Workbook::new();
        let sheet = book.add_worksheet();
        sheet.write_row_matrix(0, 0, [TITLES, ["a", "1h", "", "", ""], ["b", "1h", "", "a", ""]]).unwrap();
        sheet.write_number_with_format(2, column, number, &Format::new().set_num_format(code)).unwrap();
        book.save_to_buffer().unwrap()
    }

    fn zipped(parts: &[(&str, &str)]) -> Vec<u8> {
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, content) in parts {
            zip.start_file(*name, SimpleFileOptions::default()).unwrap();
            zip.write_all(content.as_bytes()).unwrap();
        }
        zip.finish().unwrap().into_inner()
    }

    /// A row of ods, in which a cell is text unless it is markup.
    fn row(cells: &[&str]) -> String {
        let cell = |cell: &&str| match cell.starts_with('<') {
            true => (*cell).to_owned(),
            false => format!(r#"<table-cell value-type="string"><p>{cell}</p></table-cell>"#),
        };
        format!("<table-row>{}</table-row>", cells.iter().map(cell).collect::<String>())
    }

    fn ods(styles: &str, rows: &[String]) -> Vec<u8> {
        let body = format!(r#"<spreadsheet><table name="Sheet">{}</table></spreadsheet>"#, rows.concat());
        zipped(&[("content.xml", &format!("<document><automatic-styles>{styles}</automatic-styles>{body}</document>"))])
    }

    fn dated(name: &str, content: &[u8]) -> String {
        instance_json(&Reader::new().start("2027-01-04 08:00").read_from(name, content).unwrap())
    }

    #[test]
    fn a_number_means_what_it_shows_in_both_formats() {
        let hours = r#"<number-style name="N"><number/><text> h</text></number-style>"#;
        let either = format!(
            r#"{}<number-style name="N"><number/><text> min</text><map condition="value()&lt;9" apply-style-name="P"/></number-style>"#,
            hours.replace('N', "P")
        );
        let clock = r#"<time-style name="N"><hours/><text>:</text><minutes/></time-style>"#;
        let elapsed = clock.replace("name=", r#"truncate-on-overflow="false" name="#);
        let minutes = r#"<time-style name="N"><minutes/><text>:</text><seconds/></time-style>"#;
        let digits =
            r#"<number-style name="N"><number><embedded-text position="2">:</embedded-text></number></number-style>"#;
        let euros = r#"<currency-style name="N"><number/><currency-symbol>€</currency-symbol></currency-style>"#;
        let stamp = r#"<date-style name="N"><year/><month/><day/><hours/><minutes/></date-style>"#;
        for (column, number, code, style, (kind, value), text) in [
            (1, 2.0, r#"0 "h""#, hours, ("float", "2"), "2h"),
            (1, 2.0 / 3.0, r#"0 "h""#, hours, ("float", "0.666666666666667"), "40m"),
            (1, 2.0, r#"[<9]0 "h";0 "min""#, &either, ("float", "2"), "2h"),
            (1, 30.0, r#"[<9]0 "h";0 "min""#, &either, ("float", "30"), "30m"),
            (1, 12.5, "0.00 [$€-407]", euros, ("currency", "12.5"), "12.5"),
            (1, 1.0, "h:mm", clock, ("time", "PT24H00M00S"), "24h"),
            (1, 1.25, "h:mm", clock, ("time", "PT30H00M00S"), "30h"),
            (2, 0.5, "h:mm", clock, ("time", "PT12H00M00S"), "4h"),
            (2, 1.0, "h:mm", clock, ("time", "PT24H00M00S"), "16h"),
            (2, 1.25, "h:mm", clock, ("time", "P1DT6H"), "22h"),
            (2, 0.5, "[h]:mm", &elapsed, ("time", "PT12H00M00S"), "12h"),
            (2, 0.125, "mm:ss", minutes, ("time", "PT03H00M00S"), "3h"),
            (2, 1230.0, r#"0":"00"#, digits, ("float", "1230"), "12:30"),
            (2, 46_392.0, "yyyy-mm-dd", "", ("date", "2027-01-05"), "2027-01-05"),
            (2, 46_392.5, "yyyy-mm-dd hh:mm", stamp, ("date", "2027-01-05T12:00:00"), "2027-01-05 12:00"),
            (4, 0.07, "0%", "", ("percentage", "0.07"), "7%"),
        ] {
            let mut cells = ["b", "1h", "", "a", ""];
            cells[column] = text;
            let expected = dated("a.csv", format!("{}\na,1h\n{}", TITLES.join(","), cells.join(",")).as_bytes());
            assert_eq!(dated("a.xlsx", &xlsx(column as u16, number, code)), expected, "{code} {number}");
            let key = if ["time", "date"].contains(&kind) { format!("{kind}-value") } else { "value".to_owned() };
            let cell = format!(r#"<table-cell style-name="C" value-type="{kind}" {key}="{value}"/>"#);
            cells[column] = &cell;
            let styles =
                format!(r#"{style}<style name="B" data-style-name="N"/><style name="C" parent-style-name="B"/>"#);
            let book = ods(&styles, &[row(&TITLES), row(&["a", "1h"]), row(&cells)]);
            assert_eq!(dated("a.ods", &book), expected, "{style} {value}");
        }
    }

    #[test]
    fn an_amount_may_be_shown_with_its_unit() {
        for shown in ["3 m", "3 GB", "$3.00"] {
            let cell = format!(r#"<table-cell value-type="float" value="3"><p>{shown}</p></table-cell>"#);
            let book = ods("", &[row(&["Task", "Duration", "Dock"]), row(&["a", "1", &cell]), row(&["b", "1", &cell])]);
            let makespan = |size: u64| {
                solved(&Reader::new().capacity("Dock", size).read_from("a.ods", &book[..]).unwrap()).makespan()
            };
            assert_eq!([makespan(5), makespan(6)], [2.into(), 1.into()], "{shown}");
        }
    }

    #[test]
    fn a_marked_error_or_a_formula_with_no_value_is_refused() {
        let book = |cell: &str| ods("", &[row(&["Task", "Duration", "Locks"]), row(&["a", "1", cell])]);
        for (cell, part) in [
            (
                r#"<table-cell a:value-type="string" string-value="" b:value-type="error"><p>#HUH?</p></table-cell>"#,
                "\"#HUH?\"",
            ),
            (r#"<table-cell formula="of:=1/0" value-type="float" value="0"><p>#DIV/0!</p></table-cell>"#, "#DIV/0!"),
            (r#"<table-cell formula="of:=[.A2]"/>"#, "no saved value"),
            (r#"<table-cell formula="of:=[.A2]" value-type="float" value="0"/>"#, "no saved value"),
        ] {
            assert_mentions(&read("a.ods", book(cell)).expect_err(cell).to_string(), &["row 2", part]);
        }
        let blank = r#"<table-cell formula="of:=T(1)"><annotation><p>saw</p></annotation><p/></table-cell>"#;
        assert_eq!(meaning("a.ods", book(blank)), meaning("a.csv", "Task,Duration\na,1"));
    }

    #[test]
    fn ods_has_outlines_sums_and_hidden_sheets() {
        let expected = meaning("a.csv", "Task,Duration\ncut,2\nweld,3");
        let (head, frame) = (row(&["Task", "Duration"]), row(&["Frame", "5"]));
        let parts = [row(&["cut", "2"]), row(&["weld", "3"])].concat();
        let indented = parts.replace("<table-row><table-cell ", r#"<table-row><table-cell style-name="in" "#);
        let sum = |range: &str| {
            row(&["Frame", &format!(r#"<table-cell formula="of:=SUM([{range}])" value-type="float" value="5"/>"#)])
        };
        let styles = r#"<style name="in"><paragraph-properties margin-left="0.353cm"/></style>
                        <style name="off"><table-properties display="false"/></style>"#;
        let hidden = format!(r#"</table><table name="jobs" style-name="off">{head}{frame}"#);
        let padding =
            r#"<table-row number-rows-repeated="1048000"><table-cell number-columns-repeated="16384"/></table-row>"#;
        for rows in [
            format!("{frame}<table-row-group>{parts}</table-row-group>"),
            format!("{frame}{indented}"),
            sum(".B3:.B4") + &parts,
            parts.clone() + &sum(".B2:.B3"),
            parts.clone() + &hidden,
            parts.clone() + padding,
        ] {
            assert_eq!(meaning("a.ods", ods(styles, &[head.clone(), rows.clone()])), expected, "{rows}");
        }
    }

    #[test]
    fn an_ods_that_is_damaged_or_repeats_itself_without_end_is_refused() {
        let wide = r#"<table-cell number-columns-repeated="99999999999"><p>x</p></table-cell>"#;
        let spaces = r#"<table-cell><p><s c="99999999999"/></p></table-cell>"#;
        let long =
            row(&[&"x".repeat(1000)]).replace("<table-row>", r#"<table-row number-rows-repeated="99999999999">"#);
        for rows in [row(&[wide]), row(&[spaces]), long] {
            assert_mentions(&read("a.ods", ods("", &[rows])).unwrap_err().to_string(), &["limits"]);
        }
        let cut = format!("<spreadsheet><table>{}{}</table>", row(&["Task", "Duration"]), row(&["a", "1"]));
        assert_mentions(&read("a.ods", zipped(&[("content.xml", &cut)])).unwrap_err().to_string(), &["cut short"]);
    }
}
