"""What a workbook shows besides its values: merged, hidden and indented cells, dates, and further sheets."""

import pickle
from datetime import date, datetime, time, timedelta

import abreast
import openpyxl
import pandas
import pytest
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import CoveredTableCell, Table, TableCell, TableRow
from odf.text import P
from openpyxl.styles import Alignment

pytestmark = pytest.mark.filterwarnings("ignore::abreast.NoteWarning")


def book(**sheets):
    made = openpyxl.Workbook()
    made.remove(made.active)
    for name, rows in sheets.items():
        sheet = made.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return made


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / ("jobs.csv" if isinstance(content, str) else "jobs.xlsx")
        path.write_text(content) if isinstance(content, str) else content.save(path)
        return abreast.read(path, **options)

    return read


def test_merged_cells_belong_to_all_their_rows_and_columns(read):
    rows = [["Task", "Hours", "Resources"], ["Week one"], ["a", 1, "saw", "van"], [None, None, "jig"], ["b", 2, "oven"]]
    made = book(plan=[*rows, ["c", 3]])
    for area in ("C1:D1", "A2:D2", "A3:A4", "B3:B4", "C5:C6"):
        made.active.merge_cells(area)
    locks = {job["name"]: set(job["locks"]) for job in read(made).to_dict()["jobs"]}
    assert locks == {"a": {"saw", "van", "jig"}, "b": {"oven"}, "c": {"oven"}}


def test_a_header_of_two_merged_rows_on_the_sheet_behind_the_instructions(read):
    rows = [["Task", "Duration", None, "Resource"], [None, "Hours", "Minutes"], ["a", 1, 30, "x"], ["b", 2, 0, "x"]]
    made = book(Instructions=[["Task", "Time"], ["Fill in", 5]], Plan=[*rows, ["Both", "=SUBTOTAL(109,[Hours])"]])
    for area in ("A1:A2", "B1:C1", "D1:D2"):
        made["Plan"].merge_cells(area)
    assert abreast.solve(read(made)).makespan == 3.5 * 3600


def test_merged_cells_in_ods(tmp_path):
    document, table = OpenDocumentSpreadsheet(), Table(name="jobs")
    for texts in (["job", "duration", "locks"], ["a", "1", "crane"], ["b", "2", None]):
        table.addElement(row := TableRow())
        for text in texts:
            spanned = 2 if text == "crane" else 1
            row.addElement(
                cell := TableCell(valuetype="string", numberrowsspanned=spanned) if text else CoveredTableCell()
            )
            cell.addElement(P(text=text or ""))
    document.spreadsheet.addElement(table)
    document.save(tmp_path / "jobs.ods")
    assert abreast.solve(tmp_path / "jobs.ods").makespan == 3


@pytest.mark.parametrize("way", ["indent", "group"])
def test_smartsheet_shows_its_outline_in_the_layout(read, way):
    rows = [
        ["Task Name", "Duration", "Predecessors"],
        ["Room", "3d"],
        ["a", "1d"],
        ["b", "2d", 2],
        ["c", "~0", "1FS +1d"],
    ]
    made = book(plan=rows)
    for row in (3, 4):
        if way == "indent":
            made.active.cell(row, 1).alignment = Alignment(indent=1)
        else:
            made.active.row_dimensions[row].outline_level = 1
    made.active.row_dimensions[4].hidden = True
    instance = read(made)
    assert instance.to_dict() == read("name,days,after\na,1,\nb,2,a\nc,0,a FS+1;b FS+1").to_dict()
    assert "hidden rows" in "".join(instance.notes)


def test_resources_and_assignments_have_sheets_of_their_own(read):
    made = book(
        Task_Table=[["ID", "Name", "Duration"], [1, "a", "2 hrs"], [2, "b", "2 hrs"], [3, "c", "2 hrs"]],
        Resource_Table=[["ID", "Name", "Type", "Max Units"], [1, "Fitter", "Work", "200%"], [2, "Paint", "Material"]],
        Assignment_Table=[
            ["Task Name", "Resource Name", "Work", "Units"],
            *([job, "Fitter", "2h", 1] for job in "abc"),
        ],
    )
    assert abreast.solve(read(made)).makespan == 4 * 3600
    made = book(jobs=[["job", "duration", "Crew"], ["a", 1, 2], ["b", 1, 2]], resources=[["crew", 3]])
    assert [abreast.solve(read(made, capacity=more)).makespan for more in (None, {"crew": 4})] == [2, 1]


def test_date_and_time_cells(read):
    rows = [["a", time(1, 30), datetime(2026, 3, 3, 9, 15), date(2026, 3, 3)], ["b", time(1), time(10), None]]
    calendar = {"start": "2026-03-02", "hours": "Mon-Fri 08:00-16:00"}
    instance = read(book(plan=[["job", "duration", "release", "due"], *rows]), **calendar)
    assert instance.to_dict() == read("job,duration,release,due\na,90m,9.25h,16h\nb,1h,2h,", **calendar).to_dict()


def test_a_formula_with_no_value_matters_only_where_it_is_read(read):
    made = book(plan=[["job", "duration", "cost"], ["a", 1, "=B2*9"], ["b", 2, "#DIV/0!"], ["Both", "=SUM(B2:B3)"]])
    assert len(read(made)) == 2


def test_the_users_columns_reach_the_saved_workbook_through_a_pickle(read, tmp_path):
    solution = abreast.solve(read("ID,Task,Hours,Finish,Name of client\n7,a,1,gloss,Q\n8,b,2,matt,R"), machines=1)
    pickle.loads(pickle.dumps(solution)).save(tmp_path / "plan.xlsx")
    titles, *rows = openpyxl.load_workbook(tmp_path / "plan.xlsx").worksheets[0].values
    assert {row[0]: row[titles.index("Finish")] for row in rows} == {"a": "gloss", "b": "matt"}
    assert abreast.check(solution.instance, tmp_path / "plan.xlsx")


def test_the_keywords_say_how_to_read_a_table(tmp_path):
    path = tmp_path / "jobs.csv"
    path.write_text("Posten,Aufwand,Ab\na,2,05/01/2027\nb,,\n")
    assert "error: " in abreast.describe(path) and "--column Aufwand=duration" in abreast.describe(path)
    column = {"Posten": "name", "Aufwand": "duration:h", "Ab": "release"}
    keywords = {"column": column, "duration": timedelta(minutes=30), "dates": "dmy", "start": "2027-01-04"}
    with pytest.warns(abreast.NoteWarning, match="duration of"):
        instance = abreast.read(path, **keywords)
        assert abreast.Instance.from_frame(pandas.read_csv(path), **keywords).to_dict() == instance.to_dict()
    assert abreast.solve(instance).makespan == 26 * 3600 and "duration:h" in abreast.describe(path, **keywords)
    instance.save(tmp_path / "jobs.json")
    assert abreast.read(tmp_path / "jobs.json").to_dict() == instance.to_dict()
    with pytest.raises(TypeError, match="colum"):
        abreast.describe(path, colum=column)


def test_the_steps_of_a_frame_go_by_their_names():
    frame = pandas.DataFrame({"job": ["a", "b"], "Saw": [1, 2], "Sand": [3, None]}, index=[7, 8])
    instance = abreast.Instance.from_frame(frame, column={"Saw": "step", "Sand": "step"})
    assert instance.keys == ("a (Saw)", "a (Sand)", "b (Saw)")
