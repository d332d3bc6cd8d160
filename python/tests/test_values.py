"""Missing values, narrow floats and frames of polars mean what they mean in a sheet."""

import pickle
from datetime import timedelta
from decimal import Decimal

import abreast
import networkx
import numpy
import openpyxl
import pandas
import polars
import pytest
from abreast import Instance
from matplotlib.figure import Figure

MISSING = [
    None,
    float("nan"),
    numpy.float32("nan"),
    Decimal("NaN"),
    pandas.NA,
    pandas.NaT,
    numpy.datetime64("NaT", "ns"),
    numpy.timedelta64("NaT", "ns"),
]
FIELDS = ["locks", "shared_locks", "uses", "slots", "alone", "release", "deadline", "at", "after", "machines"]
JOBS = dict.fromkeys("abcd", 1)


@pytest.mark.parametrize("blank", MISSING, ids=repr)
def test_a_missing_value_is_a_blank_in_every_field(blank):
    plain = Instance({"a": 1, "b": 2}).to_dict()
    blanks = [dict.fromkeys([*FIELDS, "command"], blank), {"uses": {"crew": blank}}]
    blanks += [{field: [blank] for field in ("locks", "shared_locks", "after", "machines")}]
    for fields in blanks:
        records = [{"name": "a", "duration": 1, **fields}, {"name": "b", "duration": 2, **fields}]
        assert Instance([*records, {"name": blank, "duration": blank}]).to_dict() == plain
        assert Instance.from_dict({"jobs": records, "machines": blank}).to_dict() == plain
        assert Instance.from_frame(pandas.DataFrame(records)).to_dict() == plain
    keywords = ["machines", "conflicts", "agreements", "groups", "resources", "start", "hours", "closed"]
    assert Instance({"a": 1, "b": 2}, **dict.fromkeys(keywords, blank)).to_dict() == plain


@pytest.mark.parametrize("blank", MISSING, ids=repr)
def test_a_missing_value_is_a_blank_inside_lists_mappings_and_pairs(blank):
    def made(*gap):
        lag = {"lag": gap[0]} if gap else {}
        jobs = {**JOBS, "a": {"duration": 1, "locks": ["x", *gap], "after": [{"job": "b", **lag}, *gap]}}
        rules = {
            "conflicts": [("a", "c"), *gap, *((one, one) for one in gap)],
            "groups": {"g": ["c", "d", *gap], **dict.fromkeys(gap, ["b", "c"]), "h": gap[0] if gap else []},
            "resources": dict.fromkeys(["crew"] * len(gap), blank),
            "start": "2027-01-04",
            "closed": ["2027-01-05", *gap],
        }
        frame = pandas.DataFrame(
            [job if isinstance(job, dict) else {"duration": job} for job in jobs.values()], [*jobs]
        )
        with pytest.warns(abreast.NoteWarning, match="seconds"):
            return Instance(jobs, **rules).to_dict(), Instance.from_frame(frame, **rules).to_dict()

    assert made(blank) == made()
    assert Instance(JOBS, agreements=[(blank, blank)]).to_dict()["agreements"] == []
    assert abreast.check(Instance({"a": 1}), [{"job": "a", "start": 0, "machine": blank, "end": blank}])
    graph = networkx.DiGraph([("a", "b", {"lag": blank})])
    networkx.set_node_attributes(graph, {name: {"duration": 1, "locks": blank, "after": blank} for name in "ab"})
    assert Instance.from_networkx(graph).to_dict() == Instance({"a": 1, "b": {"duration": 1, "after": "a"}}).to_dict()


@pytest.mark.parametrize("blank", MISSING, ids=repr)
def test_a_missing_name_duration_or_half_of_a_pair_is_an_error(blank):
    for make, words in [
        (lambda: Instance([{"name": blank, "duration": 1}]), "name"),
        (lambda: Instance({blank: 1}), "name"),
        (
            lambda: Instance.from_frame(pandas.DataFrame({"duration": [1, 2]}, pandas.Index(["a", blank], object))),
            "name",
        ),
        (lambda: Instance({"a": blank}), "duration"),
        (lambda: Instance(JOBS, conflicts=[("a", blank)]), "pair"),
    ]:
        with pytest.raises(abreast.InputError, match=words):
            make()


@pytest.mark.parametrize(("kind", "text"), [("float32", "0.1"), ("float32", "1234.5677"), ("float16", "0.1")])
def test_a_narrow_float_is_its_shortest_decimal(kind, text):
    array = numpy.array([text] * 3, kind)
    frame = pandas.DataFrame({"name": [*"abc"], "duration": array})
    columns = [array, list(array), frame["duration"], polars.Series(array)]
    instances = [*map(Instance, columns), Instance.from_frame(frame)]
    instances.append(Instance.from_frame(polars.DataFrame({"name": [*"abc"], "duration": array})))
    if kind == "float32":
        instances.append(Instance.from_frame(frame.astype({"duration": "Float32"})))
    assert {abreast.solve(instance, machines=1).makespan for instance in instances} == {float(3 * Decimal(text))}


def test_a_float32_that_was_widened_on_the_way_is_its_decimal_too():
    frame = pandas.DataFrame({"name": [*"abc"], "duration": numpy.float32(0.1), "deadline": 0.3})
    assert abreast.solve(Instance(frame.to_dict("records"), machines=1)).makespan == 0.3
    assert abreast.solve(Instance([100.0009765625])).makespan == round(100.0009765625, 9)


@pytest.mark.parametrize("library", [pandas, polars])
@pytest.mark.parametrize("rule", ["conflicts", "agreements"])
def test_a_frame_of_pairs_gives_its_rows(library, rule):
    pairs = library.DataFrame({"one": ["a", "b"], "other": ["c", "d"]})
    wanted = Instance(JOBS, **{rule: [("a", "c"), ("b", "d")]}).to_dict()
    jobs = {"name": [*JOBS], "duration": [1] * 4}
    graph = networkx.empty_graph(JOBS)
    networkx.set_node_attributes(graph, 1, "duration")
    made = [
        Instance(JOBS, **{rule: pairs}),
        Instance.from_frame(library.DataFrame(jobs), **{rule: pairs}),
        Instance.from_dict({"jobs": library.DataFrame(jobs), rule: pairs}),
        Instance.from_networkx(graph, edges=rule, **{rule: pairs}),
    ]
    with pytest.warns(abreast.NoteWarning, match="no pair"):
        made.append(Instance(JOBS, **{rule: library.DataFrame({"a": ["a", "b"], "b": ["c", "d"]})}))
    assert [instance.to_dict() for instance in made] == [wanted] * len(made)


def test_a_frame_of_polars_is_a_table_of_jobs_of_groups_or_of_a_plan():
    columns = {
        "name": ["a", "b", "c"],
        "duration": [timedelta(hours=hours) for hours in (1, 2, 3)],
        "locks": [["x", None], None, ["x"]],
    }
    jobs, sitting = polars.DataFrame(columns), {"student": ["Ann", "Ann"], "exam": ["b", "c"]}
    instance = Instance.from_frame(jobs.lazy(), groups=polars.DataFrame(sitting))
    wanted = Instance.from_frame(pandas.DataFrame(columns), groups=pandas.DataFrame(sitting))
    assert (instance.to_dict(), instance.keys) == (wanted.to_dict(), ("a", "b", "c"))
    untitled = polars.DataFrame([("a", "c"), ("b", "d")], orient="row")
    assert Instance(JOBS, conflicts=untitled).to_dict()["conflicts"] == [["a", "c"], ["b", "d"]]
    assert abreast.solve(jobs).makespan == 4 * 3600
    assert abreast.check(jobs, polars.DataFrame({"job": [*"abc"], "start": ["0h", "0h", "1h"]}))
    assert not abreast.check(jobs, polars.DataFrame({"job": [*"abc"], "start": ["0h", "0h", "0h"]}))
    with pytest.raises(abreast.InputError, match="from_frame"):
        Instance(jobs)


def test_groups_are_counted_and_not_listed_even_after_a_pickle(tmp_path):
    groups = {"Ann": ["Art", "Bio"], "Bo": ["Art", "Bio"], "Cy": ["Art"]}
    solution = pickle.loads(pickle.dumps(abreast.solve(Instance({"Art": 1, "Bio": 1}, groups=groups))))
    solution.save(tmp_path / "plan.xlsx")
    titles, *rows = openpyxl.load_workbook(tmp_path / "plan.xlsx")["plan"].values
    assert {row[0]: row[titles.index("holds")] for row in rows} == {"Art": "3 groups", "Bio": "2 groups"}
    assert solution.plot(Figure().subplots()).get_legend() is None
