"""Workbooks made by other programs than ours, and our workbooks and calendar files as other programs read them."""

import csv
import json
import os
import shutil
import subprocess
import zipfile
from datetime import datetime, time, timedelta
from pathlib import Path

import abreast
import icalendar
import openpyxl
import pandas
import pytest
from conftest import AWKWARD_NAMES, ROOT, command

EXAMPLES = ROOT / "examples"


def workbook(path, *rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_sheets_of_jobs_and_pairs_equal_the_text_files(tmp_path, suffix):
    with pandas.ExcelWriter(tmp_path / f"exams.{suffix}") as book:
        pandas.read_csv(EXAMPLES / "exam-clashes.csv").to_excel(book, sheet_name="Conflicts", index=False)
        pandas.read_csv(EXAMPLES / "exams.csv").to_excel(book, sheet_name="Spring", index=False, startrow=2, startcol=1)
    expected = abreast.read(EXAMPLES / "exams.csv", conflicts=EXAMPLES / "exam-clashes.csv")
    assert abreast.read(tmp_path / f"exams.{suffix}").to_dict() == expected.to_dict()
    pandas.read_csv(EXAMPLES / "workshop.csv").to_excel(tmp_path / f"shop.{suffix}", index=False)
    assert abreast.read(tmp_path / f"shop.{suffix}").to_dict() == abreast.read(EXAMPLES / "workshop.csv").to_dict()


def test_time_cells_are_durations(tmp_path):
    path = workbook(tmp_path / "jobs.xlsx", ["Job", "Time"], ["a", time(1, 30)], ["b", timedelta(hours=26, seconds=1)])
    assert [job["duration"] for job in abreast.read(path).to_dict()["jobs"]] == ["5400s", "93601s"]


def test_a_formula_with_no_saved_value_is_not_taken_for_an_empty_cell(tmp_path):
    with pytest.raises(abreast.InputError, match="formula"):
        abreast.read(workbook(tmp_path / "jobs.xlsx", ["name", "duration", "locks"], ["a", 1, '="d"&"b"']))


def test_a_formula_whose_value_is_empty_text_is_an_empty_cell(tmp_path):
    plain = workbook(tmp_path / "plain.xlsx", ["name", "duration", "locks"], ["a", 1, '=""'])
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(tmp_path / "jobs.xlsx", "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b'<c r="C2">', b'<c r="C2" t="str">'))
    assert len(abreast.read(tmp_path / "jobs.xlsx")) == 1


def test_a_cell_that_is_marked_as_an_error_is_one_whatever_its_text(tmp_path: Path) -> None:
    book = openpyxl.load_workbook(workbook(tmp_path / "jobs.xlsx", ["name", "duration", "locks"], ["a", 1, "#ODD!"]))
    book.active["C2"].data_type = "e"
    book.save(tmp_path / "jobs.xlsx")
    with pytest.raises(abreast.InputError, match='the error "#ODD!"'):
        abreast.read(tmp_path / "jobs.xlsx")


def test_a_workbook_that_expands_hugely_is_refused(tmp_path):
    path = workbook(tmp_path / "jobs.xlsx", ["name", "duration"], ["a", 1])
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/worksheets/sheet2.xml", b" " * (64 << 20))
    with pytest.raises(abreast.InputError, match="limit"):
        abreast.read(path)


def test_a_saved_plan_holds_names_as_text(tmp_path):
    abreast.solve(abreast.Instance(dict.fromkeys(AWKWARD_NAMES, 1))).save(tmp_path / "plan.xlsx")
    cells = list(openpyxl.load_workbook(tmp_path / "plan.xlsx").worksheets[0]["A"])[1:]
    assert {cell.data_type for cell in cells} == {"s"} and "=1+1" in {cell.value for cell in cells}


# Text that a spreadsheet or a calendar could take for something else.
TRICKY = ["=1+1", "@SUM(A1)", "007", "1.10", "3/4", "TRUE", "a;b, c\\n", "END:VEVENT", "two\nEND:VEVENT", "漢字🙂" * 30]
FRIDAY = ["--start", "2026-03-06", "--hours", "Mon-Fri 08:00-12:00 13:00-17:00"]


@pytest.fixture
def tricky(tmp_path):
    """A chain of jobs of 90 minutes, with its plan in three formats."""
    rows = [[name, 90, "saw", name, 12.5, "2026-01-31"] for name in TRICKY]
    book = openpyxl.Workbook()
    for row in [["Task", "Duration (min)", "Resources", "Customer", "Price", "Ordered"], *rows]:
        book.active.append(row)
    for cell in (*book.active["A"], *book.active["D"]):
        cell.data_type = "s"
    book.save(tmp_path / "jobs.xlsx")
    outputs = ["--json", "-o", tmp_path / "plan.xlsx", "-o", tmp_path / "plan.ics"]
    plan = json.loads(command("solve", tmp_path / "jobs.xlsx", *FRIDAY, *outputs).stdout)
    return {row["job"]: row for row in plan["schedule"]}


def assert_fit_to_hand_on(path, plan):
    book = openpyxl.load_workbook(path)
    titles, *rows = book["plan"].iter_rows()
    assert len(rows) == len(TRICKY)
    for row in rows:
        cells = {title.value: cell for title, cell in zip(titles, row, strict=True)}
        assert cells["job"].data_type == cells["Customer"].data_type == "s"
        values, expected = {title: cell.value for title, cell in cells.items()}, plan[cells["job"].value]
        assert (values["Customer"], values["Price"], values["Ordered"]) == (values["job"], 12.5, datetime(2026, 1, 31))
        assert [values[key].isoformat() for key in ("start_at", "end_at")] == [expected["start_at"], expected["end_at"]]
        assert (values["duration"], values["end"]) == (timedelta(minutes=90), timedelta(seconds=expected["end"]))
        assert ("saw" in (values["waited_for"] or "")) == (expected["start"] > 0)
    summary = dict(book["summary"].iter_rows(values_only=True))
    assert summary["ends"] == datetime(2026, 3, 9, 16) and "Customer" in summary["note"]


def test_the_workbook_has_dates_durations_notes_and_the_users_columns(tmp_path, tricky):
    assert_fit_to_hand_on(tmp_path / "plan.xlsx", tricky)


def save_with_libreoffice(folder: Path, name: str, *kinds: str) -> None:
    if shutil.which("soffice") is None:
        (pytest.fail if os.environ.get("ABREAST_REQUIRE_OFFICE") else pytest.skip)("soffice is not on the PATH")
    office = ["soffice", "--headless", f"-env:UserInstallation={(folder / 'profile').as_uri()}"]
    for kind in kinds:
        convert = [*office, "--convert-to", kind, "--outdir", "saved", name]
        subprocess.run(convert, cwd=folder, check=True, capture_output=True, timeout=120)


def test_formats_and_outlines_mean_the_same_once_libreoffice_has_saved_them(tmp_path: Path) -> None:
    shown = [
        (2, '0 "h"', 7200),
        (1.5, r"0.0\ \m\i\n", 90),
        (2 / 3, '0.00" h"', 2400),
        (1, '[=1]0" day";0" s"', 86400),
        (1.25, "[h]:mm", 108000),
        (1, "h:mm", 86400),
        (90 / 86400, "mm:ss", 90),
        (12, "[$€-407] #,##0.00", 12),
    ]
    book = openpyxl.Workbook()
    book.active.append(["Task", "Duration"])
    book.active.append(["All"])
    for row, (number, code, _) in enumerate(shown, 3):
        book.active.append([f"job {row}", number])
        book.active.cell(row, 2).number_format = code
    book.active.row_dimensions.group(3, 2 + len(shown))
    book.save(tmp_path / "jobs.xlsx")
    save_with_libreoffice(tmp_path, "jobs.xlsx", "xlsx", "ods")
    for name in ("jobs.xlsx", "saved/jobs.xlsx", "saved/jobs.ods"):
        plan = json.loads(command("solve", tmp_path / name, "--json").stdout)["schedule"]
        lengths = {row["job"]: row["end"] - row["start"] for row in plan}
        assert lengths == {f"job {row}": case[2] for row, case in enumerate(shown, 3)}, name


def test_libreoffice_opens_the_workbook_and_what_it_saves_reads_back(tmp_path, tricky):
    save_with_libreoffice(tmp_path, "plan.xlsx", "xlsx", "ods", "csv:Text - txt - csv (StarCalc):44,34,76")
    assert_fit_to_hand_on(tmp_path / "saved" / "plan.xlsx", tricky)
    with (tmp_path / "saved" / "plan.csv").open(encoding="utf-8", newline="") as table:
        shown = list(csv.DictReader(table))
    assert {row["job"] for row in shown} == set(TRICKY) and {row["duration"] for row in shown} == {"1h 30m"}
    assert shown[0]["start_at"] == "Fri 6 Mar 2026 08:00"
    for saved in ("plan.xlsx", "plan.ods", "plan.csv"):
        command("check", tmp_path / "jobs.xlsx", tmp_path / "saved" / saved, *FRIDAY)


def test_another_parser_reads_the_calendar_file(tmp_path, tricky):
    content = (tmp_path / "plan.ics").read_bytes()
    assert all(len(line) <= 75 and line.decode() for line in content.removesuffix(b"\r\n").split(b"\r\n"))
    events = icalendar.Calendar.from_ical(content).walk("VEVENT")
    assert not any(event.errors for event in events) and len({event["UID"] for event in events}) == len(TRICKY)
    spans = {str(event["SUMMARY"]): (event.start.isoformat(), event.end.isoformat()) for event in events}
    assert spans == {name: (row["start_at"], row["end_at"]) for name, row in tricky.items()}
    assert all(f"Customer: {event['SUMMARY']}" in event["DESCRIPTION"] for event in events)
