"""Results map back to the caller's own keys, and draw on the caller's axes."""

import io
import pickle

import abreast
import networkx
import pandas
import pytest
from conftest import AWKWARD_NAMES
from matplotlib.figure import Figure

pytestmark = pytest.mark.filterwarnings("ignore::abreast.NoteWarning")


def test_tuples_and_ints_name_jobs_everywhere():
    jobs = {(0, 0): 2, (0, 1): {"duration": 3, "after": (0, 0)}, 7: {"duration": 1, "after": [{"job": (0, 1)}]}, 8: 4}
    instance = abreast.Instance(jobs, conflicts=[((0, 0), 8)], groups={"crew": [8, (0, 1)], "van": {7, 8}})
    solution = pickle.loads(pickle.dumps(abreast.solve(instance)))
    assert solution.makespan == 10 and list(solution.by_key) == list(jobs) == list(solution.to_frame()["key"])
    assert solution.by_key[0, 1].job == solution.schedule[1].job == "(0, 1)"
    assert abreast.check(instance, [{"job": key, "start": row.start} for key, row in solution.by_key.items()])
    assert abreast.Instance([5, 6]).keys == (1, 2)


def test_keys_that_do_not_pickle_give_way_to_names():
    class Local:
        pass

    with pytest.warns(abreast.NoteWarning, match="keys"):
        assert "Local" in pickle.loads(pickle.dumps(abreast.Instance({Local(): 1}))).keys[0]


def test_a_directed_graph_gives_the_order():
    graph = networkx.DiGraph([((0, 0), (0, 1)), ((0, 1), 5, {"lag": 2})])
    solution = abreast.solve(abreast.Instance.from_networkx(graph))
    assert [solution.by_key[node].start for node in graph] == [0, 1, 4]
    assert abreast.solve(abreast.Instance.from_networkx(graph, edges="conflicts")).makespan == 2
    with pytest.raises(abreast.InputError, match="conflicts"):
        abreast.Instance.from_networkx(graph.to_undirected())


@pytest.mark.parametrize(
    "index", [[10, 30, 20, 40], pandas.MultiIndex.from_product([["x", "y"], [1, 2]], names=["p", "q"])]
)
def test_a_plan_joins_the_frame_that_it_came_from(index):
    frame = pandas.DataFrame({"task": ["a", "b", "Total", "c"], "duration": [1, 2, 3, 4]}, index=index)
    instance = abreast.Instance.from_frame(frame, conflicts=[(index[0], "c")])
    joined = frame.join(abreast.solve(instance).to_frame(), how="inner")
    assert list(joined["task"]) == list(joined["job"]) == ["a", "b", "c"] and joined["end"].max() == 5


def test_a_frame_takes_pairs_and_groups_as_frames_too():
    exams = pandas.DataFrame({"duration": [1, 2, 4]}, index=pandas.Index([1, 2, 3], name="exam"))
    sitting = pandas.DataFrame({"student": [1, 1, 2], "exam": [2, 3, 1]})
    ticks = pandas.crosstab(sitting["student"], sitting["exam"])
    for rules in (
        {"groups": sitting},
        {"groups": ticks},
        {"groups": sitting.groupby("student")["exam"].apply(list)},
        {"groups": [[2, 3], [1]]},
        {"conflicts": ticks.T @ ticks},
        {"conflicts": pandas.DataFrame([[2, 3]])},
        {"conflicts": networkx.to_pandas_edgelist(networkx.Graph([(2, 3)]))},
        {"agreements": [(1, 2), (1, 3)]},
    ):
        assert abreast.solve(abreast.Instance.from_frame(exams, **rules)).makespan == 6, rules
    with pytest.raises(abreast.InputError, match='"4"'):
        abreast.Instance.from_frame(exams, groups=[[1, 4]])


@pytest.mark.parametrize("start", [None, "2026-03-02"])
def test_the_chart_has_a_bar_per_job_and_machine(start):
    names = [*AWKWARD_NAMES[:3], r"$\nonsense$"]
    jobs = {name: {"duration": "2h", "locks": [name], "slots": 2} for name in names}
    solution = abreast.solve(abreast.Instance(jobs, machines=names, start=start))
    ax = Figure().subplots()
    assert solution.plot(ax) is ax and len(ax.collections[0].get_paths()) == 8
    assert {text.get_text().strip() for text in ax.texts} == set(names)
    assert ax.get_xlim()[1] - ax.get_xlim()[0] == pytest.approx(4 / 24 if start else 4)
    ax.figure.savefig(io.BytesIO())


def test_an_index_of_numbers_names_the_jobs_and_their_links():
    frame = pandas.DataFrame({"duration": [1, 2], "after": [[], [2]]}, index=[2, 1])
    for jobs in (frame, frame.assign(name=["a", "b"])):
        assert abreast.solve(jobs).to_frame()["start"].to_dict() == {2: 0, 1: 1}


def test_a_cell_may_hold_a_link():
    link = {"job": "a", "lag": -1, "to": "end"}
    frame = pandas.DataFrame({"name": ["a", "b"], "duration": [5, 1], "after": [[], [link]]})
    plain = abreast.Instance({"a": 5, "b": {"duration": 1, "after": [link]}})
    assert abreast.Instance.from_frame(frame).to_dict() == plain.to_dict()


def test_a_frame_of_pairs_takes_keys():
    jobs = pandas.DataFrame({"name": ["a", "b"], "duration": [1, 2]}, index=[10, 20])
    pairs = pandas.DataFrame({"first": [10], "second": [20]})
    assert abreast.solve(abreast.Instance.from_frame(jobs, conflicts=pairs)).makespan == 3
    assert abreast.solve(abreast.Instance({10: 1, 20: 2}, conflicts=pairs)).makespan == 3


def test_groups_with_different_keys_are_different():
    jobs = dict.fromkeys("abcd", 1)
    for first, second in [("x", "X"), ("01", 1)]:
        assert abreast.solve(abreast.Instance(jobs, groups={first: ["a", "b"], second: ["c", "d"]})).makespan == 2
