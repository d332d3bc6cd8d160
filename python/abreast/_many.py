"""Many instances, on any executor."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, Future
from dataclasses import dataclass
from typing import Any

from ._errors import Error, held_notes, warn
from ._instance import InstanceLike, Machines
from ._results import Solution
from ._solve import TimeLimit, settings, solve


@dataclass(eq=False)
class _Task:
    """One solve. As a plain object it passes through Dask whole, where dicts and lists would be searched for keys."""

    instance: InstanceLike
    options: dict[str, Any]


# A result, and the notes that came up on the way. A worker's own warnings would not reach the caller.
_Outcome = tuple[Solution | Error, list[str]]


def _solve_one(task: _Task) -> _Outcome:
    notes: list[str] = []
    token = held_notes.set(notes)
    try:
        return solve(task.instance, **task.options), notes
    except Error as error:
        return error, notes
    finally:
        held_notes.reset(token)


def _announce(outcome: _Outcome) -> Solution | Error:
    warn(outcome[1])
    return outcome[0]


def _not_solved(cause: Exception) -> Error:
    error = Error(f"the executor could not solve this instance: {type(cause).__name__}: {cause}")
    error.__cause__ = cause
    return error


def _submit(executor: Executor, task: _Task) -> Future[_Outcome]:
    try:
        return executor.submit(_solve_one, task)
    except Exception as cause:
        failed: Future[_Outcome] = Future()
        failed.set_exception(cause)
        return failed


def _result(future: Future[_Outcome]) -> Solution | Error:
    try:
        outcome = future.result()
    except Exception as cause:
        return _not_solved(cause)
    return _announce(outcome)


def _in_turn(tasks: list[_Task]) -> Iterator[Solution | Error]:
    for result in map(_announce, map(_solve_one, tasks)):
        yield result
        if isinstance(result, Solution) and result.stop == "interrupted":
            raise KeyboardInterrupt


def solve_many(
    instances: Iterable[InstanceLike],
    *,
    executor: Executor | None = None,
    machines: Machines | None = None,
    time_limit: TimeLimit = 10,
    work_limit: int | None = None,
    threads: int | None = None,
    seed: int = 0,
) -> list[Solution | Error]:
    """Solves each instance, and gives the results in the same order. One that fails gives its Error in its place.

    `executor` is any `concurrent.futures` executor, such as Dask's `client.get_executor()`. With one, `threads` is 1
    by default, and paths are read by the workers. Without one, the instances are solved in turn.
    The other keywords are those of `solve`, and apply to each instance.

    After Ctrl-C, the results so far are returned, with an Error for each of the others.
    """
    settings(time_limit, work_limit, threads, seed)
    threads = 1 if threads is None and executor is not None else threads
    options = {
        "machines": machines,
        "time_limit": time_limit,
        "work_limit": work_limit,
        "threads": threads,
        "seed": seed,
    }
    tasks = [_Task(instance, options) for instance in instances]
    futures: list[Future[_Outcome]] = []
    results: list[Solution | Error] = []
    try:
        if executor is not None:
            futures.extend(_submit(executor, task) for task in tasks)
        results.extend(_in_turn(tasks) if executor is None else map(_result, futures))
    except KeyboardInterrupt:
        skipped = Error("this instance was not solved, as the run was interrupted.")
        for future in futures[len(results) :]:
            future.cancel()
        results.extend(
            _result(future) if future.done() and not future.cancelled() else skipped
            for future in futures[len(results) :]
        )
        results.extend([skipped] * (len(tasks) - len(results)))
        warn(["interrupted: some instances were not solved."])
    return results
