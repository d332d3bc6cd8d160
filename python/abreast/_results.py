"""What solving, checking and explaining give back. Whole times are ints, and others are floats."""

from __future__ import annotations

import json
import os
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._convert import number
from ._errors import InputError, warn
from ._instance import Instance, Path
from ._rows import Assignment, Detail

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

SUMMARY_WIDTH = 100


def _date(text: str | None) -> datetime | None:
    if text is None:
        return None
    whole, _, fraction = text.partition(".")
    return datetime.fromisoformat(whole).replace(microsecond=int(f"{fraction:0<6.6}"))


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The state of a run: the best makespan and bound so far, the seconds since it began, and the method."""

    makespan: float
    lower_bound: float
    elapsed: float
    method: str = ""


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
    def elapsed(self) -> float:
        """The seconds that solving took."""
        return self._native.elapsed()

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

    @cached_property
    def details(self) -> tuple[Detail, ...]:
        """The same with each job's key, dates, wait and slack."""
        rows = zip(self._instance.keys, self.schedule, self._native.details(), strict=True)
        return tuple(
            Detail(
                key=key,
                **row._asdict(),
                machines=tuple(machines),
                machine_name=name,
                start_at=_date(start_at),
                end_at=_date(end_at),
                waited_for=waited_for,
                slack=number(slack),
            )
            for key, row, (machines, name, start_at, end_at, waited_for, slack) in rows
        )

    @cached_property
    def by_key(self) -> Mapping[Hashable, Detail]:
        """Those details, by the caller's own keys."""
        return MappingProxyType({detail.key: detail for detail in self.details})

    def to_dict(self) -> dict[str, Any]:
        """What `abreast solve --json` prints, with the certificate."""
        data: dict[str, Any] = json.loads(self._native.text("plan.json"))
        return data

    def to_frame(self) -> pandas.DataFrame:
        """The details as a frame, less the columns that say nothing. It needs pandas.

        If the instance came from a frame, this one has the same index. Other keys that are not text get a column.
        """
        import pandas

        rows, keys, levels = self.details, self._instance._keys, self._instance._levels
        is_wanted = {
            "key": keys is not None and levels is None,
            "machines": any(len(row.machines) > 1 for row in rows),
            "machine_name": any(row.machine_name is not None for row in rows),
            **dict.fromkeys(("start_at", "end_at"), any(row.start_at is not None for row in rows)),
        }
        titles = [*Assignment._fields, *(title for title in is_wanted if is_wanted[title]), "waited_for", "slack"]
        frame = pandas.DataFrame([[getattr(row, title) for title in titles] for row in rows], columns=titles)
        if levels is not None and rows:
            # pandas refuses to sort or group by a name that is both a column and a level.
            frame.index = pandas.Index(keys, tupleize_cols=len(levels) > 1)
            frame.index.names = [None if level in titles else level for level in levels]
        return frame

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the Gantt chart on `ax`, or on a new figure, and returns the axes. It needs matplotlib."""
        from ._plot import draw

        return draw(self._instance, self.details, self.to_dict().get("unit") == "seconds", ax)

    def save(self, path: Path) -> None:
        """Writes any format of the command's `-o`, by extension. It warns of what the format cannot carry over."""
        warn(self._native.save(self._instance._native, path))

    def __str__(self) -> str:
        return self._native.summary(SUMMARY_WIDTH).rstrip("\n")

    def __repr__(self) -> str:
        return f"<abreast.Solution {self.status}, makespan={self.makespan}, lower_bound={self.lower_bound}>"

    def _repr_svg_(self) -> str:
        return self._native.text("plan.svg")

    def __getstate__(self) -> dict[str, Any]:
        plan = self._native.text("plan.json")
        return {"instance": self._instance, "plan": plan, "notes": self.notes, "elapsed": self.elapsed}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._instance, keys = state["instance"], json.loads(state["plan"])
        plan = _native.Plan.parse("plan.json", state["plan"].encode())
        self._native = _native.Solution.restore(
            self._instance._native, plan, keys["method"], keys["stop"], list(state["notes"]), state.get("elapsed", 0.0)
        )


@dataclass(frozen=True, kw_only=True)
class Violation:
    """One thing that is wrong with a plan. It prints as a sentence.

    `kind` is the kind of rule, such as "lock" or "deadline", and `jobs` are the names of all the jobs involved.
    `name` is that of the lock, the resource or the machine, if one is involved.
    """

    kind: str
    jobs: tuple[str, ...]
    name: str | None
    _sentence: str = field(repr=False)

    def __str__(self) -> str:
        return self._sentence


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """The result of `check`. It is true if the plan is valid, and prints as the command's report.

    `violations` are sentences that name the jobs and rules, and `violation_details` are the same as data.
    `bound` is "verified", "trusted", "refuted" or "absent".
    `conditions` says what the bound depends on beside the instance: what had started, or the plan's own machine count.
    `notes` says what was assumed in reading the plan.
    """

    valid: bool
    violations: tuple[str, ...]
    makespan: float
    bound: str
    conditions: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    violation_details: tuple[Violation, ...] = ()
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
    _page: str = field(repr=False, default="")

    def to_dict(self) -> dict[str, Any]:
        """What `abreast explain --json` prints: the floor, the machine counts and the removals."""
        data: dict[str, Any] = json.loads(self._json)
        return data

    def to_html(self) -> str:
        """A page that needs no other file, with the makespan plotted against the machine count."""
        return self._page

    def save(self, path: Path) -> None:
        """Writes that page as an .html file, or the data as a .json file."""
        extension = os.path.splitext(path)[1].lower()
        if extension not in (".html", ".htm", ".json"):
            raise InputError(f"an explanation is saved as .html or .json, not as {os.fspath(path)!r}.")
        _native.save_text(path, self._json if extension == ".json" else self._page)

    def __str__(self) -> str:
        return self._report

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(self._report)
