"""Solving, checking and explaining."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from datetime import timedelta
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._convert import is_frame, number, to_csv, to_json
from ._errors import InputError
from ._instance import InstanceLike, Machines, Path, as_instance
from ._results import Explanation, Progress, Solution, Verdict

if TYPE_CHECKING:
    import pandas

TimeLimit: TypeAlias = float | str | timedelta
PlanLike: TypeAlias = "Solution | Path | Mapping[str, Any] | Iterable[Any] | pandas.DataFrame"


def _as_plan(plan: PlanLike) -> _native.Plan:
    if isinstance(plan, Solution):
        return plan._native.plan()
    if isinstance(plan, str | os.PathLike):
        return _native.Plan.read(plan)
    if is_frame(plan):
        return _native.Plan.parse("frame.csv", to_csv(plan))
    return _native.Plan.parse("", to_json(plan if isinstance(plan, Mapping) else {"schedule": plan}).encode())


def _whole(name: str, value: object, least: int) -> int:
    if not isinstance(value, Integral) or not least <= int(value) < 2**64:
        raise InputError(f"{name} is {value!r}. Give a whole number from {least}.")
    return int(value)


def settings(time_limit: TimeLimit, work_limit: int | None, threads: int | None, seed: int) -> dict[str, object]:
    """The limits as the native functions take them."""
    seconds: object = time_limit.total_seconds() if isinstance(time_limit, timedelta) else time_limit
    seconds = _native.seconds(seconds) if isinstance(seconds, str) else seconds
    if not isinstance(seconds, Real) or not float(seconds) >= 0:
        raise InputError(f'time_limit is {time_limit!r}. Give seconds from 0, a timedelta, or text such as "500ms".')
    return {
        "time_limit": float(seconds),
        "work_limit": None if work_limit is None else _whole("work_limit", work_limit, 0),
        "threads": 0 if threads is None else _whole("threads", threads, 1),
        "seed": _whole("seed", seed, 0),
        "start_from": None,
        "progress": None,
    }


def _warn_of_interrupt() -> None:
    warnings.warn("interrupted: this is the best result so far.", stacklevel=3)


def solve(
    instance: InstanceLike,
    *,
    machines: Machines | None = None,
    time_limit: TimeLimit = 10,
    work_limit: int | None = None,
    threads: int | None = None,
    seed: int = 0,
    start_from: PlanLike | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Solution:
    """Finds the shortest schedule that it can, and a lower bound. It returns as soon as the two meet.

    `instance` is an Instance, a path, a dict in the shape of the JSON format, or a frame. `machines` overrides its
    machine count. `time_limit` is in seconds. The same `seed`, `threads` and `work_limit` give the same schedule.
    `start_from` is an earlier plan, in any form that `check` takes. `progress` is called on this thread as the
    schedule or the bound improves.

    Other threads run meanwhile. Ctrl-C makes it return its best schedule, with `stop` set to "interrupted".
    """
    chosen = settings(time_limit, work_limit, threads, seed)
    if start_from is not None:
        chosen["start_from"] = _as_plan(start_from)
    if progress is not None:
        chosen["progress"] = lambda best, bound, elapsed: progress(
            Progress(makespan=number(best), lower_bound=number(bound), elapsed=elapsed)
        )
    instance = as_instance(instance, machines)
    solution = Solution(instance, _native.solve(instance._native, chosen))
    if solution.stop == "interrupted":
        _warn_of_interrupt()
    return solution


def check(instance: InstanceLike, plan: PlanLike, *, machines: Machines | None = None) -> Verdict:
    """Tests a plan against every rule, and verifies its bound if it states one.

    `plan` is a Solution, a path, a dict in the shape of the JSON plan, or a frame or a list of rows with `job`,
    `start` and perhaps `machine`.
    """
    violations, makespan, bound, report = _native.check(as_instance(instance, machines)._native, _as_plan(plan))
    return Verdict(
        valid=not violations, violations=tuple(violations), makespan=number(makespan), bound=bound, _report=report
    )


def explain(
    instance: InstanceLike,
    *,
    machines: Machines | None = None,
    time_limit: TimeLimit = 10,
    work_limit: int | None = None,
    threads: int | None = None,
    seed: int = 0,
) -> Explanation:
    """Says what sets the floor, and solves the instance with other machine counts and with single rules removed.

    The time limit is for all those runs together, and the work limit for each.
    """
    chosen = settings(time_limit, work_limit, threads, seed)
    instance = as_instance(instance, machines)
    solution, report, text, is_interrupted = _native.explain(instance._native, chosen)
    if is_interrupted:
        _warn_of_interrupt()
    return Explanation(solution=Solution(instance, solution), _report=report, _json=text)
