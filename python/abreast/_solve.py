"""Solving, checking and explaining."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from datetime import date, time, timedelta
from decimal import Decimal
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._convert import job_rows, number, table, to_json, to_text
from ._errors import InputError, warn
from ._frames import is_frame
from ._instance import Instance, InstanceLike, Machines, Path, as_instance
from ._keys import Names
from ._results import Explanation, Progress, Solution, Verdict, Violation
from ._rows import Detail

if TYPE_CHECKING:
    import pandas

TimeLimit: TypeAlias = float | str | timedelta
Moment: TypeAlias = float | Decimal | str | timedelta | date | time
PlanLike: TypeAlias = "Solution | Path | Mapping[str, Any] | Iterable[Any] | pandas.DataFrame"


def _as_plan(plan: PlanLike, instance: Instance) -> _native.Plan:
    if isinstance(plan, Solution):
        return plan._native.plan()
    if isinstance(plan, str | os.PathLike):
        return _native.Plan.read(plan)
    if is_frame(plan):
        return _native.Plan.parse("frame.csv", table(job_rows(plan)))
    if isinstance(plan, Iterable) and not isinstance(plan, Mapping):
        names = Names(instance.keys if instance._levels is None else [None] * len(instance), instance._native.names())
        plan = [_plan_row(row) if isinstance(row, Detail) else names.in_row(row) for row in plan]
    return _native.Plan.parse("", to_json(plan if isinstance(plan, Mapping) else {"schedule": plan}).encode())


def _plan_row(detail: Detail) -> dict[str, object]:
    return {key: getattr(detail, key) for key in ("job", "machine", "machines", "start", "start_at", "end")}


def _time_of(now: Moment, instance: Instance) -> str:
    return to_text(now) if isinstance(now, Real | Decimal) else instance._native.time_of(to_text(now))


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
        **dict.fromkeys(("start_from", "now", "proof", "progress")),
    }


def _prepare(source: InstanceLike, machines: Machines | None, *limits: Any) -> tuple[Instance, dict[str, object]]:
    chosen = settings(*limits)
    return as_instance(source, machines), chosen


def _finish(instance: Instance, native: _native.Solution, is_interrupted: bool) -> Solution:
    known = set(instance.notes)
    warn(note for note in native.notes() if note not in known)
    warn(["interrupted: this is the best result so far."] * is_interrupted)
    return Solution(instance, native)


def solve(
    instance: InstanceLike,
    *,
    machines: Machines | None = None,
    time_limit: TimeLimit = 10,
    work_limit: int | None = None,
    threads: int | None = None,
    seed: int = 0,
    start_from: PlanLike | None = None,
    now: Moment | None = None,
    proof: Path | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Solution:
    """Finds the shortest schedule that it can, and a lower bound. It returns as soon as the two meet.

    `instance` is an Instance, a path, a dict in the shape of the JSON format, or a frame. `machines` overrides its
    machine count. `time_limit` is in seconds. The same `seed`, `threads` and `work_limit` give the same schedule.
    `start_from` is an earlier plan, in any form that `check` takes. With `now`, the jobs that it starts earlier stay
    as they are, and all others start then or later. A number for `now` is in the unit of a solution's times.
    `proof` is a file for the proof of the bound. `progress` is called on this thread as the schedule or the bound
    improves.

    It raises InfeasibleError if no schedule exists, and UnsolvedError if a limit ends the run before it has one.

    Other threads run meanwhile. Ctrl-C makes it return its best schedule, with `stop` set to "interrupted".
    """
    instance, chosen = _prepare(instance, machines, time_limit, work_limit, threads, seed)
    chosen["proof"] = proof
    if start_from is not None:
        chosen["start_from"] = _as_plan(start_from, instance)
    if now is not None:
        if start_from is None:
            raise InputError("now needs start_from, the plan that says what has started.")
        chosen["now"] = _time_of(now, instance)
    if progress is not None:
        chosen["progress"] = lambda best, bound, elapsed, method: progress(
            Progress(makespan=number(best), lower_bound=number(bound), elapsed=elapsed, method=method)
        )
    native = _native.solve(instance._native, chosen)
    # A proof that cannot be written must not cost the caller the plan.
    warn(filter(None, [native.proof_error()]))
    return _finish(instance, native, native.standing()[3] == "interrupted")


def check(
    instance: InstanceLike,
    plan: PlanLike | None = None,
    *,
    machines: Machines | None = None,
    proof: Path | None = None,
    strict: bool = False,
    now: Moment | None = None,
) -> Verdict:
    """Tests a plan against every rule, and verifies its bound if it states one.

    `plan` is a Solution, a path, a dict in the shape of the JSON plan, or a frame or a list of rows with `job`,
    `start` and perhaps `machine`. Without `machines`, a count that the plan states is used, up to the instance's own.
    `proof` is the file that `solve` wrote. With `strict`, the plan is valid only if its bound is verified in full.
    With `now`, it is invalid if its bound holds only given what had started after that time, so 0 allows no such bound.
    With a proof and no plan, it verifies that no schedule exists.
    """
    instance = as_instance(instance, machines)
    native = None if plan is None else _as_plan(plan, instance)
    violations, makespan, bound, conditions, notes, report = _native.check(
        instance._native, native, machines is None, proof, strict, None if now is None else _time_of(now, instance)
    )
    warn(notes)
    details = [
        Violation(kind=kind, jobs=tuple(jobs), name=name, _sentence=text) for kind, jobs, name, text in violations
    ]
    return Verdict(
        valid=not details,
        violations=tuple(map(str, details)),
        violation_details=tuple(details),
        makespan=number(makespan),
        bound=bound,
        conditions=tuple(conditions),
        notes=tuple(notes),
        _report=report,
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
    instance, chosen = _prepare(instance, machines, time_limit, work_limit, threads, seed)
    solution, report, text, page, is_interrupted = _native.explain(instance._native, chosen)
    return Explanation(solution=_finish(instance, solution, is_interrupted), _report=report, _json=text, _page=page)
