"""The published schemas accept what the readers accept, and nothing else."""

import copy
import json

import abreast
import jsonschema
import pytest
from conftest import ROOT, write_json

pytestmark = pytest.mark.filterwarnings("ignore::abreast.NoteWarning")

ANYTHING = [None, True, 0, 1, 2.0, 1.5, -1, "", "1", "x", [], [1], [[]], [None], {}]
TIMES = [" 2.5 ", "+3", "-0", "-2", ".5", "1e1", "1e", "1,5", "250ms", "1H 30Min", "30m 1h", "1h 30", "PT1H", "1:00:00"]
TIMES += ["1:30", "1:60:00", "2 fortnights", "1e1s", "-1h", "2026-03-09", 1e30]
COUNTS = ["2.0", "2e0", " 2 ", "0", "1.5", "unlimited", "Unlimited", "none"]

INSTANCE = {"jobs": [{"name": "1", "duration": 1}, {"name": "a", "duration": 0}]}
JOB = ("jobs", 1)
INSTANCE_VALUES = {
    ("version",): ["1.0", 2],
    ("$schema",): [],
    ("surprise",): [],
    ("machines",): [*COUNTS, ["A", "B"], ["A", "A"], [""]],
    ("machine_count",): COUNTS,
    ("resources",): [{"r": value} for value in [*ANYTHING, "2.5", "1h"]] + [{"": 1}],
    ("calendar",): [{"start": value} for value in [None, 1, "soon", "2026-03-02", "2 March 2026 08:00"]]
    + [{"hours": "Mon-Fri"}, {"closed": []}, {"closed": ["2026-03-03"]}, {"begin": "2026-03-02"}]
    + [{"start": "2026-03-02", "hours": value} for value in ["Mon-Fri 08:00-16:00", "", 8]]
    + [{"start": "2026-03-02", "closed": value} for value in ["2026-03-03", ["2026-03-03..2026-03-05"], [1], {}]],
    ("conflicts",): [[["a", 1]], [["a"]], [["a", "1", "a"]], ["a", "1"], [["a", None]]],
    ("jobs",): [],
    (*JOB, "$schema"): [],
    (*JOB, "duration"): TIMES,
    (*JOB, "release"): TIMES,
    (*JOB, "deadline"): TIMES,
    (*JOB, "at"): ["1h", "2026-03-09"],
    (*JOB, "locks"): [["x", 2], [""], [["x"]]],
    (*JOB, "alone"): ["true"],
    (*JOB, "machines"): [[1, "2"], [0], ["A"], [1_000_001]],
    (*JOB, "slots"): [*COUNTS, 1_000_001],
    (*JOB, "uses"): [{"r": value} for value in [0, 0.5, "0.5", -1, "1h", None, True]],
    (*JOB, "command"): [],
    (*JOB, "after"): [[{"job": 1, "lag": value}] for value in [*ANYTHING, *TIMES]]
    + [{"job": "1", "from": value} for value in ["start", "Start", None, 0]]
    + [[{"lag": 1}], [{"job": 1, "gap": 1}]],
}

PLAN = {"schedule": [{"job": "1", "start": 0}, {"job": "a", "start": 0}]}
ROW = ("schedule", 1)
PLAN_VALUES = {
    ("version",): ["1.0", 2],
    ("surprise",): [],
    ("status",): ["optimal", "feasible", "Optimal"],
    ("makespan",): ["1h", "1:30"],
    ("machines",): ["unlimited"],
    ("method",): [],
    ("schedule",): [],
    ("certificate",): [
        {"kind": "clique", "jobs": ["a"]},
        {"kind": "clique", "jobs": "a"},
        {"kind": "clique"},
        {"kind": "load", "width": 1},
        {"kind": "load", "width": "1"},
        {"kind": "load"},
        {"kind": "weights", "jobs": ["a"], "weights": [1], "capacity": 1},
        {"kind": "weights", "jobs": ["a"], "weights": [-1], "capacity": 1},
        {"kind": "weights", "jobs": ["a"], "capacity": 1},
        {"kind": "sum", "parts": []},
        {"kind": "search", "method": "m", "bound": 1},
        {"kind": "guess"},
    ],
    (*ROW, "job"): [],
    (*ROW, "start"): ["1h", "-1h", "1:00:00", "2026-03-09"],
    (*ROW, "end"): ["1h"],
    (*ROW, "start_at"): ["2026-03-09T08:00:00"],
    (*ROW, "machine"): ["3E+00"],
    (*ROW, "machines"): [[1, 2], ["A", 2]],
}


def variations(document, values):
    for path, more in values.items():
        for value in [*ANYTHING, *more]:
            varied = place = copy.deepcopy(document)
            for key in path[:-1]:
                place = place[key]
            place[path[-1]] = value
            yield path, value, varied


def validator(name):
    schema = json.loads((ROOT / "schemas" / f"{name}.schema.json").read_text())
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


def disagreements(name, cases, read):
    schema, found = validator(name), []
    for path, value, document in cases:
        try:
            abreast.check(*read(document))
            refusal = None
        except abreast.InputError as error:
            refusal = str(error)
        # No schema can see which names are jobs.
        is_read = refusal is None or (value != "" and "which is not a job" in refusal)
        if is_read != schema.is_valid(document):
            found.append(f"{path} = {value!r}: {'only the reader accepts it' if is_read else refusal}")
    return "\n".join(found)


def test_the_instance_schema_and_the_reader_agree(tmp_path):
    plan = write_json(tmp_path / "plan.json", {"schedule": []})
    cases = variations(INSTANCE, INSTANCE_VALUES)
    assert disagreements("instance", cases, lambda jobs: [write_json(tmp_path / "jobs.json", jobs), plan]) == ""


def test_the_plan_schema_and_the_reader_agree(tmp_path):
    jobs = write_json(tmp_path / "jobs.json", {**INSTANCE, "machines": ["A", "B"], "calendar": {"start": "2026-03-02"}})
    cases = variations(PLAN, PLAN_VALUES)
    assert disagreements("plan", cases, lambda plan: [jobs, write_json(tmp_path / "plan.json", plan)]) == ""
