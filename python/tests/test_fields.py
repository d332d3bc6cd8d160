"""Graphs and frames take every field that the readers know."""

import json
from pathlib import Path

import abreast
import networkx
import pandas
from abreast import _native

SCHEMA = json.loads((Path(__file__).parents[2] / "schemas" / "instance.schema.json").read_text())

LINK = {"job": "a", "lag": 1, "from": "start", "to": "end"}
JOB = {
    "name": "b",
    "duration": 2,
    "locks": ["x"],
    "shared_locks": ["y"],
    "alone": True,
    "release": 1,
    "deadline": 9,
    "at": 4,
    "after": [LINK],
    "machines": [1, 2],
    "slots": 2,
    "uses": {"crew": 2},
    "command": "make",
}


def test_these_tests_have_every_key_of_the_readers() -> None:
    assert set(JOB) == set(_native.JOB_KEYS) == set(SCHEMA["$defs"]["Job"]["properties"])
    assert set(LINK) == set(_native.LINK_KEYS) == set(SCHEMA["$defs"]["Follows"]["properties"])


def test_a_graph_loses_no_field_of_a_node_or_an_edge() -> None:
    graph = networkx.DiGraph()
    graph.add_node("a", duration=1, name="a label", colour="red")
    graph.add_node("b", **{**JOB, "after": None})
    graph.add_edge("a", "b", **LINK, weight=3)
    instance = abreast.Instance.from_networkx(graph, machines=3, resources={"crew": 3})
    assert instance.to_dict()["jobs"] == [{"name": "a", "duration": 1}, JOB]


def test_a_frame_of_nothing_but_fields_takes_its_names_from_the_index() -> None:
    fields = {key: value for key, value in JOB.items() if key not in ("name", "after")}
    instance = abreast.Instance.from_frame(pandas.DataFrame([fields], index=[7]), machines=3, resources={"crew": 3})
    assert instance.to_dict()["jobs"] == [{"name": "7", **fields}]
