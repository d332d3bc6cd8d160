"""Workbooks made by other programs than ours."""

import zipfile
from datetime import time, timedelta

import abreast
import openpyxl
import pandas
import pytest
from conftest import AWKWARD_NAMES, ROOT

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
