"""What solving, checking and explaining give back. Whole times are ints, and others are floats."""

from __future__ import annotations

import json
import warnings
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from . import _native
from ._convert import number
from ._instance import Instance, Path

if TYPE_CHECKING:
    import pandas

SUMMARY_WIDTH = 100


class Assignment(NamedTuple):
    """Where and when one job runs. Machines are counted from 1."""

    job: str
    machine: int
    start: float
    end: float


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The state of a run: the best makespan and bound so far, and the seconds since it began."""

    makespan: float
    lower_bound: float
    elapsed: float


class Solution:
    """A schedule that has passed the checker, with a lower bound. `solve` makes it.

    It prints as the command's summary, and draws its Gantt chart in a notebook.
    """

    def __init__(self, instance: Instance, native: _native.Solution) -> None:
        self._instance, self._native = instance, native

    @property
    def instance(self) -> Instance:
        """The instance that was solved."""
        return self._instance

    @property
    def makespan(self) -> float:
        """The time at which the last job ends."""
        return number(self._native.standing()[0])

    @property
    def lower_bound(self) -> float:
        """No schedule ends before this time."""
        return number(self._native.standing()[1])

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        """Optimal exactly when the lower bound equals the makespan."""
        return "optimal" if self._native.standing()[2] == "optimal" else "feasible"

    @property
    def stop(self) -> str:
        """Why the solver stopped: "proved", "time_limit", "work_limit", "interrupted" or "exhausted"."""
        return self._native.standing()[3]

    @property
    def gap(self) -> float:
        """How much of the makespan a better schedule could save at most, from 0 to 1."""
        return self._native.gap()

    @property
    def reason(self) -> str:
        """One sentence on what sets the lower bound."""
        return self._native.reason()

    @property
    def notes(self) -> tuple[str, ...]:
        """Things to know about the run, such as a method that failed."""
        return tuple(self._native.notes())

    @cached_property
    def schedule(self) -> tuple[Assignment, ...]:
        """Every job's machine and times, in the instance's order."""
        return tuple(
            Assignment(job, machine, number(start), number(end)) for job, machine, start, end in self._native.rows()
        )

    def to_dict(self) -> dict[str, Any]:
        """What `abreast solve --json` prints, with the certificate."""
        data: dict[str, Any] = json.loads(self._native.text("plan.json"))
        return data

    def to_frame(self) -> pandas.DataFrame:
        """The schedule with the columns job, machine, start and end. It needs pandas."""
        import pandas

        return pandas.DataFrame(list(self.schedule), columns=list(Assignment._fields))

    def save(self, path: Path) -> None:
        """Writes a .json, .csv, .xlsx, .svg, .html or .ninja file. It warns of what the format cannot carry over."""
        for caveat in self._native.save(self._instance._native, path):
            warnings.warn(caveat, stacklevel=2)

    def __str__(self) -> str:
        return self._native.summary(SUMMARY_WIDTH).rstrip("\n")

    def __repr__(self) -> str:
        return f"<abreast.Solution {self.status}, makespan={self.makespan}, lower_bound={self.lower_bound}>"

    def _repr_svg_(self) -> str:
        return self._native.text("plan.svg")

    def __getstate__(self) -> dict[str, Any]:
        return {"instance": self._instance, "plan": self._native.text("plan.json"), "notes": self.notes}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._instance, keys = state["instance"], json.loads(state["plan"])
        plan = _native.Plan.parse("plan.json", state["plan"].encode())
        self._native = _native.Solution.restore(
            self._instance._native, plan, keys["method"], keys["stop"], list(state["notes"])
        )


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """The result of `check`. It is true if the plan is valid, and prints as the command's report.

    `violations` names the jobs and rules. `bound` is "verified", "trusted", "refuted" or "absent".
    """

    valid: bool
    violations: tuple[str, ...]
    makespan: float
    bound: str
    _report: str = field(repr=False)

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        return self._report


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """The result of `explain`. It prints as the command's report. `solution` is for the instance as it is."""

    solution: Solution
    _report: str = field(repr=False)
    _json: str = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """What `abreast explain --json` prints: the floor, the machine counts and the removals."""
        data: dict[str, Any] = json.loads(self._json)
        return data

    def __str__(self) -> str:
        return self._report

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(self._report)
