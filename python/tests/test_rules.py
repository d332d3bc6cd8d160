"""Capacities, deadlines, dates, re-planning and proofs, from Python."""

import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime, time, timedelta

import abreast
import numpy
import pandas
import pytest

HOURS = "Mon-Fri 08:00-12:00 13:00-17:00"


def shop():
    jobs = {
        "turn": {"duration": 3, "uses": {"crew": 2}, "machines": ["Lathe A"], "deadline": 8},
        "paint": {"duration": 2, "slots": 2, "uses": {"crew": 1.5}, "after": [{"job": "turn", "lag": 1}]},
        "service": {"duration": 1, "at": 4, "machines": ["Lathe A"]},
    }
    return abreast.Instance(jobs, machines=["Lathe A", "Lathe B", "Bench"], resources={"crew": 3})


def test_every_rule_is_kept_and_pickles():
    solution = abreast.solve(shop())
    turn, paint, service = solution.details
    assert (solution.makespan, turn.machine_name, paint.machines, service.start) == (6, "Lathe A", (2, 3), 4)
    assert "turn" in paint.waited_for and paint.slack == 0
    job, machine, start, end = solution.schedule[1]
    assert (job, machine, start, end) == ("paint", 2, 4, 6)
    copy = pickle.loads(pickle.dumps(solution))
    assert (copy.to_dict(), copy.instance.to_dict(), copy.details) == (
        solution.to_dict(),
        solution.instance.to_dict(),
        solution.details,
    )
    assert all(abreast.check(shop(), plan) for plan in (solution, solution.details, solution.to_frame()))


def test_no_schedule_is_an_error_of_its_own_kind(tmp_path):
    late = {name: {"duration": 2, "deadline": 3, "locks": ["oven"]} for name in ("bread", "cake")}
    with pytest.raises(abreast.InfeasibleError, match="bread") as raised:
        abreast.solve(abreast.Instance(late), proof=tmp_path / "proof")
    assert abreast.check(abreast.Instance(late), proof=tmp_path / "proof").bound == "verified"
    assert not isinstance(raised.value, abreast.InputError)
    assert isinstance(pickle.loads(pickle.dumps(raised.value)), abreast.InfeasibleError)


def test_a_limit_before_any_schedule_is_another(hard):
    close = abreast.solve(hard, time_limit=0).lower_bound + 1
    for job in hard["jobs"]:
        job["deadline"] = close
    with pytest.raises(abreast.UnsolvedError):
        abreast.solve(hard, time_limit=0)


def test_notes_are_warnings_at_the_callers_line():
    frame = pandas.DataFrame({"job": ["a"], "duration": [1], "colour": ["red"]})
    with pytest.warns(abreast.NoteWarning, match='"colour"') as caught:
        solution = abreast.solve(frame)
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(abreast.NoteWarning, match='"colour"') as caught, ThreadPoolExecutor() as executor:
        abreast.solve_many([frame], executor=executor)
    assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        copy = pickle.loads(pickle.dumps(solution))
        assert abreast.solve(copy.instance, machines=1).instance.notes == solution.instance.notes


@pytest.mark.parametrize(
    "release",
    [datetime(2026, 3, 9, 14), pandas.Timestamp("2026-03-09 14:00"), numpy.datetime64("2026-03-09T14:00", "ns")],
)
def test_dates_of_every_kind(release):
    jobs = {"weld": {"duration": timedelta(hours=2), "release": release}, "cut": {"duration": "1d", "at": time(9)}}
    instance = abreast.Instance(jobs, start=date(2026, 3, 5), hours=HOURS, closed=[date(2026, 3, 6)])
    weld, cut = abreast.solve(instance).details
    assert (weld.start, weld.end_at, cut.end_at) == (13 * 3600, datetime(2026, 3, 9, 16), datetime(2026, 3, 9, 9))
    with pytest.raises(abreast.InputError, match="start"):
        abreast.Instance(jobs)


@pytest.mark.filterwarnings("ignore::abreast.NoteWarning")
def test_a_frame_of_dates_gives_one():
    columns = {"hours": [2, 8], "release": ["2026-03-09 14:00", None], "due": [None, "2026-03-06"]}
    frame = pandas.DataFrame(columns, index=["weld", "cut"])
    frame[["release", "due"]] = frame[["release", "due"]].apply(pandas.to_datetime)
    solution = abreast.solve(abreast.Instance.from_frame(frame, start="2026-03-06", hours=HOURS))
    plan = frame.join(solution.to_frame())
    assert list(plan["end_at"]) == [datetime(2026, 3, 9, 16), datetime(2026, 3, 6, 17)]
    assert abreast.check(solution.instance, plan[["job", "start_at"]])
    assert pickle.loads(pickle.dumps(solution)).details == solution.details


@pytest.mark.parametrize("now", [3600, timedelta(hours=1), "1h", datetime(2026, 3, 2, 9), time(9)])
def test_planning_anew_keeps_what_has_started(now):
    def jobs(*names):
        frame = pandas.DataFrame({"job": names, "hours": 2})
        return abreast.Instance.from_frame(frame, machines=2, start=datetime(2026, 3, 2, 8))

    solution = abreast.solve(jobs("a", "b"), start_from=abreast.solve(jobs("a")), now=now)
    assert [row.start for row in solution.schedule] == [0, 3600]
    with pytest.raises(abreast.InputError, match="start_from"):
        abreast.solve(jobs("a"), now=now)


def test_a_proof_makes_a_searched_bound_checkable(tmp_path):
    # Mycielski's graph on 11 nodes needs 4 colours, and no weighting shows more than 3.
    ring = [(job, (job + 1) % 5) for job in range(5)]
    edges = [*ring, *((a + 5, b) for pair in ring for a, b in (pair, pair[::-1])), *((job + 5, 10) for job in range(5))]
    instance = abreast.Instance(dict.fromkeys(range(11), 1), conflicts=edges)
    solution = abreast.solve(instance, proof=tmp_path / "proof")
    assert solution.lower_bound == 4 and abreast.check(instance, solution).bound == "trusted"
    assert not abreast.check(instance, solution, strict=True)
    assert abreast.check(instance, solution, proof=tmp_path / "proof", strict=True).bound == "verified"
    with pytest.warns(abreast.NoteWarning, match="missing"):
        assert abreast.solve(instance, proof=tmp_path / "missing" / "proof").makespan == 4


def test_files_take_groups_capacities_and_several_timings(tmp_path):
    files = {"jobs.csv": "job,locks\na,seat\nb,seat\nc,seat", "g.txt": "a c", "1.json": '{"a": 2, "b": 2}'}
    for name, text in {**files, "2.json": '{"c": 1}'}.items():
        (tmp_path / name).write_text(text)
    timings = [tmp_path / "1.json", tmp_path / "2.json"]
    instance = abreast.read(tmp_path / "jobs.csv", groups=tmp_path / "g.txt", timings=timings, capacity={"seat": 3})
    assert abreast.solve(instance).makespan == 3


def test_explain_saves_a_page(tmp_path):
    explanation = abreast.explain(shop(), time_limit=2)
    explanation.save(tmp_path / "why.html")
    assert "<svg" in (tmp_path / "why.html").read_text()
