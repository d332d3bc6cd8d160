"""Every public name, argument and attribute. Lines may be added to the lists here, but none changed or taken out."""

import dataclasses
import inspect
import pickle
from operator import attrgetter

import abreast
import pytest

LIMITS = "machines=None, time_limit=10, work_limit=None, threads=None, seed=0"
RULES = (
    "machines=None, conflicts=None, agreements=None, groups=None, resources=None, start=None, hours=None, closed=None"
)
SHEET = "column=None, duration=None, dates=None"

# A function may gain further keywords with defaults.
SIGNATURES = {
    "solve": f"instance, *, {LIMITS}, start_from=None, now=None, proof=None, progress=None",
    "solve_many": f"instances, *, executor=None, {LIMITS}",
    "explain": f"instance, *, {LIMITS}",
    "check": "instance, plan=None, *, machines=None, proof=None, strict=False, now=None",
    "read": "path, *, machines=None, format=None, edges=None, conflicts=None, agreements=None, groups=None, "
    f"timings=None, capacity=None, start=None, hours=None, closed=None, {SHEET}",
    "describe": "path, **keywords",
    "Instance": f"jobs, *, {RULES}",
    "Instance.from_dict": "data",
    "Instance.from_frame": f"frame, *, {RULES}, {SHEET}",
    "Instance.from_networkx": "graph, *, edges=None, duration='duration', machines=None, **rules",
    "Instance.with_machines": "self, machines",
    "Instance.to_dict": "self",
    "Instance.save": "self, path",
    "Solution.to_dict": "self",
    "Solution.to_frame": "self",
    "Solution.plot": "self, ax=None",
    "Solution.save": "self, path",
    "Explanation.to_dict": "self",
    "Explanation.to_html": "self",
    "Explanation.save": "self, path",
    "Assignment": "job, machine, start, end",
    "Progress": "*, makespan, lower_bound, elapsed, method=''",
    "Detail": "*, key, job, machine, start, end, machines, machine_name, start_at, end_at, waited_for, slack",
}

BASES = {
    "Error": [Exception],
    "InputError": [abreast.Error, ValueError],
    "FileError": [abreast.Error, OSError],
    "InfeasibleError": [abreast.Error],
    "UnsolvedError": [abreast.Error],
    "NoteWarning": [UserWarning],
    "Assignment": [tuple],
}

JOBS = {1: {"duration": 3, "machines": ["Mill"], "deadline": 9}, 2: {"duration": 2, "after": [1], "slots": 2}}


@pytest.fixture
def instance() -> abreast.Instance:
    return abreast.Instance(JOBS, machines=["Lathe", "Mill"])


def assert_has(value: object, **attributes: object) -> None:
    found = {name: getattr(value, name) for name in attributes}
    assert found == attributes
    assert list(map(type, found.values())) == list(map(type, attributes.values()))


def test_the_package_exports_the_pinned_names() -> None:
    assert set(abreast.__all__) == {name.partition(".")[0] for name in [*SIGNATURES, *BASES, "Verdict", "Violation"]}
    assert all(getattr(abreast, name).__module__ == "abreast" for name in abreast.__all__)
    assert abreast.__version__[0].isdigit()


@pytest.mark.parametrize("name", SIGNATURES)
def test_arguments_keep_their_names_places_and_defaults(name: str) -> None:
    pinned = inspect.signature(eval(f"lambda {SIGNATURES[name]}: None")).parameters
    actual = inspect.signature(attrgetter(name)(abreast)).parameters
    kept = [it.replace(annotation=it.empty) for it in actual.values() if it.name in pinned]
    assert inspect.Signature(kept) == inspect.Signature(list(pinned.values()))
    assert all(
        it.kind == it.KEYWORD_ONLY and it.default is not it.empty for it in actual.values() if it.name not in pinned
    )


@pytest.mark.parametrize("name", BASES)
def test_classes_keep_their_bases(name: str) -> None:
    assert all(issubclass(getattr(abreast, name), base) for base in BASES[name])


def test_an_instance_keeps_its_attributes(instance: abreast.Instance) -> None:
    assert_has(instance, machines=2, keys=(1, 2), notes=())
    assert len(instance) == 2
    assert abreast.Instance.from_dict(instance.to_dict()).with_machines("unlimited").machines is None


def test_a_solution_keeps_its_attributes(instance: abreast.Instance) -> None:
    updates: list[abreast.Progress] = []
    solution = abreast.solve(instance, progress=updates.append)
    assert_has(
        solution, instance=instance, makespan=5, lower_bound=5, status="optimal", stop="proved", gap=0.0, notes=()
    )
    assert_has(solution, schedule=(("1", 2, 0, 3), ("2", 1, 3, 5)), details=tuple(solution.by_key.values()))
    assert_has(solution.schedule[1], job="2", machine=1, start=3, end=5)
    assert_has(solution.by_key[2], key=2, job="2", machine=1, start=3, end=5, machines=(1, 2), machine_name="Lathe")
    assert_has(solution.by_key[1], start_at=None, end_at=None, waited_for=None, slack=0)
    assert solution.reason.startswith("The floor is 5") and "The floor is 5" in str(solution)
    assert solution._repr_svg_().count("</svg>") == 1
    assert updates[-1].lower_bound <= 5 <= updates[-1].makespan and isinstance(updates[-1].elapsed, float)
    assert isinstance(updates[-1].method, str) and updates[-1].method
    assert 0 < solution.elapsed == pytest.approx(pickle.loads(pickle.dumps(solution)).elapsed)


def test_an_instance_with_no_schedule_names_its_jobs() -> None:
    jobs = [{"name": name, "duration": 2, "deadline": 3, "locks": ["db"]} for name in "ab"]
    with pytest.raises(abreast.InfeasibleError) as caught:
        abreast.solve(abreast.Instance([*jobs, {"name": "idle", "duration": 1}]))
    assert caught.value.jobs == pickle.loads(pickle.dumps(caught.value)).jobs == ("a", "b")
    assert abreast.InputError("any other").jobs == ()


def test_a_verdict_and_an_explanation_keep_their_attributes(instance: abreast.Instance) -> None:
    explanation = abreast.explain(instance)
    assert explanation.to_dict()["makespan"] == 5 and str(explanation).startswith("Makespan 5")
    verdict = abreast.check(instance, explanation.solution)
    assert_has(verdict, valid=True, violations=(), makespan=5, bound="verified", conditions=(), notes=())
    assert verdict and str(verdict).startswith("The plan is valid")
    assert not dataclasses.replace(verdict, valid=False)


def test_a_violation_keeps_its_attributes(instance: abreast.Instance) -> None:
    verdict = abreast.check(
        instance, [{"job": 1, "start": 0, "machine": 1}, {"job": 2, "start": 3, "machines": [1, 2]}]
    )
    (violation,) = verdict.violation_details
    assert isinstance(violation, abreast.Violation) and verdict.violations == (str(violation),)
    assert_has(violation, kind="wrong_machine", jobs=("1",), name="Lathe")
    assert pickle.loads(pickle.dumps(verdict)) == verdict
