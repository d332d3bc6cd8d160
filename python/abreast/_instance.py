"""Instances, from files and from Python data."""

from __future__ import annotations

import inspect
import json
import os
import pickle
from collections.abc import Hashable, Iterable, Mapping
from datetime import date, timedelta
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from . import _native
from ._convert import is_missing, job_rows, name_of, several, table, to_json, to_text
from ._errors import InputError, warn
from ._frames import frame_of, is_frame, items_of
from ._keys import Names, keyed_jobs
from ._native import Instance as NativeInstance

if TYPE_CHECKING:
    import networkx
    import pandas
    import polars

Path: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = Path | Iterable[Path]
Machines: TypeAlias = int | Literal["unlimited"]
Edges: TypeAlias = Literal["conflicts", "agreements"]
Pairs: TypeAlias = Iterable[Iterable[Any]]
Groups: TypeAlias = Mapping[Any, Iterable[Any]] | Iterable[Iterable[Any]]
Capacities: TypeAlias = Mapping[str, float | Decimal]
DataFrame: TypeAlias = "pandas.DataFrame | polars.DataFrame | polars.LazyFrame"
Day: TypeAlias = str | date
Days: TypeAlias = Day | Iterable[Day]
Columns: TypeAlias = Mapping[Any, str]
Duration: TypeAlias = str | float | Decimal | timedelta
DayOrder: TypeAlias = Literal["dmy", "mdy"]

# A node is its own name, and its duration may be under any attribute. An edge is its own first job.
NODE_FIELDS = [key for key in _native.JOB_KEYS if key not in ("name", "duration")]
EDGE_FIELDS = [key for key in _native.LINK_KEYS if key != "job"]

# The title of a column that numbers a frame's rows.
ROW_MARK = "#row"


def _reading(
    machines: Machines | None = None,
    capacities: Capacities | None = None,
    start: Day | None = None,
    closed: Days | None = None,
    column: Columns | None = None,
    duration: Duration | None = None,
    **choices: object,
) -> dict[str, object]:
    """The choices as the native functions take them."""
    sizes = [] if is_missing(capacities) else items_of(capacities)
    return {
        **dict.fromkeys(("format", "edges", "hours", "dates")),
        **dict.fromkeys(("conflicts", "agreements", "groups", "timings", "tables"), []),
        **{choice: value for choice, value in choices.items() if not is_missing(value)},
        "machines": None if is_missing(machines) else str(machines),
        "capacities": [(name_of(name), to_text(size)) for name, size in sizes if not is_missing(size)],
        "columns": [(str(title), meaning) for title, meaning in (column or {}).items()],
        "duration": None if is_missing(duration) else to_text(duration),
        "start": None if is_missing(start) else to_text(start),
        "closed": [to_text(day).removesuffix("T00:00:00") for day in several(closed) if not is_missing(day)],
    }


def _rules(names: Names, **sources: Any) -> dict[str, Any]:
    """The choices for pairs and groups that are in files, in frames or in Python data."""
    given = {rule: source for rule, source in sources.items() if not is_missing(source)}
    paths = {rule: [source] for rule, source in given.items() if isinstance(source, str | os.PathLike)}
    return {**paths, "tables": [(rule, names.table_of(rule, given[rule])) for rule in given if rule not in paths]}


class Instance:
    """Jobs, the rules between them, and the machines. It cannot be changed.

    `jobs` maps each key to a duration or to a dict of fields, or lists dicts of fields, or lists durations.
    The fields are those of the JSON format. A job's name is its key as text, and floats are rounded to nine places.
    None, NaN and the missing values of pandas are blanks, wherever they stand.
    `conflicts` lists pairs that may not overlap. With `agreements`, only the listed pairs may overlap. No two jobs
    of one of the `groups` may overlap. `resources` maps names to capacities.
    `machines` is a count or a list of names, and without it there is no limit.
    `start` is the date of time 0, `hours` are the working hours, and `closed` lists days off.
    """

    __slots__ = ("_native", "_keys", "_levels")
    _native: NativeInstance
    # None where the keys are the names.
    _keys: tuple[Hashable, ...] | None
    # The names of the levels of the index, if the keys come from a frame.
    _levels: tuple[Hashable, ...] | None

    def __init__(
        self,
        jobs: Mapping[Any, Any] | Iterable[Any],
        *,
        machines: Machines | Iterable[str] | None = None,
        conflicts: Pairs | None = None,
        agreements: Pairs | None = None,
        groups: Groups | None = None,
        resources: Capacities | None = None,
        start: Day | None = None,
        hours: str | None = None,
        closed: Days | None = None,
    ) -> None:
        if is_frame(jobs):
            raise InputError("to make an instance from a frame, use Instance.from_frame.")
        keys, fields, names = keyed_jobs(jobs)
        are_named = isinstance(machines, Iterable) and not isinstance(machines, str)
        count: Any = None if are_named else machines
        data = {
            "jobs": fields,
            "machines": machines if are_named else None,
            "resources": resources,
            "conflicts": conflicts,
            "agreements": agreements,
        }
        native = _parse(data, _reading(count, None, start, closed, hours=hours, **_rules(names, groups=groups)), names)
        self._set(native, None if all(isinstance(key, str) for key in keys) and keys == native.names() else keys)
        warn(self.notes)

    def _set(
        self, native: NativeInstance, keys: Iterable[Hashable] | None, levels: Iterable[Hashable] | None = None
    ) -> Instance:
        self._native = native
        self._keys, self._levels = (None if values is None else tuple(values) for values in (keys, levels))
        return self

    @staticmethod
    def from_dict(data: Mapping[str, Any]) -> Instance:
        """An instance from data in the shape of the JSON format."""
        return _announce(_parse(data, _reading()))

    @staticmethod
    def from_networkx(
        graph: networkx.Graph[Any],
        *,
        edges: Edges | Literal["after"] | None = None,
        duration: str = "duration",
        machines: Machines | Iterable[str] | None = None,
        **rules: Any,
    ) -> Instance:
        """A job per node. `edges` says whether joined jobs conflict, or are the only ones that agree.

        In a directed graph they are "after" by default: an edge leads from a job to one that comes after it, and may
        have the attributes `lag`, `from` and `to`.
        Durations come from the node attribute `duration`, and are all 1 if no node has it, with a note.
        Node attributes named like the other job fields are used too. Further keywords are those of `Instance`.
        """
        edges = edges or ("after" if graph.is_directed() else None)
        if edges not in ("conflicts", "agreements") and not (edges == "after" and graph.is_directed()):
            raise InputError(f'edges is {edges!r}. Give "conflicts" or "agreements", or "after" for a directed graph.')
        nodes = graph.nodes(data=True)
        is_timed = any(duration in fields for _, fields in nodes)
        jobs = {node: {key: fields[key] for key in NODE_FIELDS if key in fields} for node, fields in nodes}
        for node, fields in nodes:
            jobs[node]["duration"] = fields.get(duration) if is_timed else 1
        if edges == "after":
            names = Names(jobs, map(str, jobs))
            for job in jobs.values():
                job["after"] = several(names.in_after(job.get("after")))
            for first, node, fields in graph.edges(data=True):
                link = {key: fields[key] for key in EDGE_FIELDS if key in fields}
                jobs[node]["after"].append({"job": first, **link} if link else first)
        else:
            more = frame_of(rules[edges]).rows() if is_frame(rules.get(edges)) else several(rules.get(edges))
            rules[edges] = [*more, *((a, b) for a, b in graph.edges() if a != b)]
        instance = Instance(jobs, machines=machines, **rules)
        if jobs and not is_timed:
            note = f"no node has the attribute {duration!r}, so every job counts as 1."
            instance._native = instance._native.carrying([*instance.notes, note], *instance._native.carried()[1:])
            warn([note])
        return instance

    @staticmethod
    def from_frame(
        frame: DataFrame,
        *,
        machines: Machines | None = None,
        conflicts: Pairs | DataFrame | Path | None = None,
        agreements: Pairs | DataFrame | Path | None = None,
        groups: Groups | DataFrame | Path | None = None,
        resources: Capacities | None = None,
        start: Day | None = None,
        hours: str | None = None,
        closed: Days | None = None,
        column: Columns | None = None,
        duration: Duration | None = None,
        dates: DayOrder | None = None,
    ) -> Instance:
        """A job per row, with the columns of the table format. Cells may hold lists, time spans and dates.

        The keys of the jobs are the labels of the index, or their names in a frame of polars. Pairs and groups are
        Python data as for `Instance`, or frames or files in any shape that the command reads. `column`, `duration` and
        `dates` are as for `read`. Where a row makes several jobs, the keys are the names.
        """
        content = frame_of(frame)
        rows = job_rows(content, has_names="name" in (column or {}).values())
        choices = _reading(
            machines, resources, start, closed, column, duration, hours=hours, dates=dates, format="table"
        )
        native = _native.parse("frame", table(rows), choices)
        names = native.names()
        levels, labels = content.levels, content.labels
        if levels is not None and (column or len(labels) != len(names)):
            own = _rows_of_jobs(rows, choices)
            levels, labels = (levels if len(set(own)) == len(names) else None), [labels[row] for row in own]
        labels = names if levels is None else labels
        if any(rule is not None for rule in (conflicts, agreements, groups)):
            # Where a label is another job's name, the name counts.
            taken = set(names)
            by_label = Names((None if str(label) in taken else label for label in labels), names)
            rules = _rules(by_label, conflicts=conflicts, agreements=agreements, groups=groups)
            native = _native.parse("frame", table(rows), {**choices, **rules})
        return _announce(native, None if levels is None else labels, levels)

    @property
    def machines(self) -> int | None:
        """The machine count, or None if there is no limit."""
        return self._native.machines()

    @property
    def keys(self) -> tuple[Hashable, ...]:
        """Each job's key as the caller gave it: a dict's key, a node, or a label of a frame. Otherwise its name."""
        return tuple(self._native.names()) if self._keys is None else self._keys

    @property
    def notes(self) -> tuple[str, ...]:
        """What the reader ignored or assumed. Each is also raised as a NoteWarning."""
        return tuple(self._native.notes())

    def with_machines(self, machines: Machines) -> Instance:
        """The same jobs on another number of machines."""
        return Instance.__new__(Instance)._set(self._native.with_machines(str(machines)), self._keys, self._levels)

    def to_dict(self) -> dict[str, Any]:
        """The instance in the shape of the JSON format. A time that no float holds exactly is given as text."""
        data: dict[str, Any] = json.loads(self._native.json(), parse_float=_exact)
        return data

    def save(self, path: Path) -> None:
        """Saves the jobs and rules as `.json`, or as `.mzn` for a MiniZinc model."""
        self._native.save(path)

    def __len__(self) -> int:
        return len(self._native)

    def __repr__(self) -> str:
        return f"<abreast.Instance of {len(self)} jobs, machines={self.machines or 'unlimited'}>"

    def __getstate__(self) -> dict[str, Any]:
        notes, unit, columns, groups = self._native.carried()
        state = dict(instance=self._native.json(), notes=tuple(notes), unit=unit, columns=columns, groups=groups)
        try:
            pickle.dumps(self._keys)
        except (pickle.PicklingError, AttributeError, TypeError):
            warn(["the jobs' keys cannot be pickled, so the copy has their names instead."])
            return state
        return {**state, "keys": self._keys, "levels": self._levels}

    def __setstate__(self, state: dict[str, Any]) -> None:
        native = _native.parse("", state["instance"].encode(), _reading(format="json"))
        columns, groups = state.get("columns", []), state.get("groups", ([], []))
        native = native.carrying(list(state["notes"]), state.get("unit"), columns, groups)
        self._set(native, state.get("keys"), state.get("levels"))


def _rows_of_jobs(rows: list[list[str]], choices: dict[str, object]) -> list[int]:
    """The row of each job, in a frame that also has totals, summaries or blank rows."""
    marked = ([*row, str(at) if any(map(str.strip, row)) else ""] for at, row in enumerate(rows[1:]))
    columns = dict(_native.parse("frame", table([[*rows[0], ROW_MARK], *marked]), choices).carried()[2])
    return [int(cell) for cell in columns.get(ROW_MARK, [])]


def _exact(text: str) -> float | str:
    return float(text) if Decimal(to_json(float(text))) == Decimal(text) else text


def _announce(
    native: NativeInstance, keys: Iterable[Hashable] | None = None, levels: Iterable[Hashable] | None = None
) -> Instance:
    warn(native.notes())
    return Instance.__new__(Instance)._set(native, keys, levels)


def _parse(data: Mapping[str, Any], choices: dict[str, Any], names: Names | None = None) -> NativeInstance:
    """Data in the shape of the JSON format. Its pairs may be frames, and may have the keys of `names`."""
    data, tables = dict(data), list(choices["tables"])
    for rule in ("conflicts", "agreements"):
        if is_frame(data.get(rule)):
            tables.append(
                (
                    rule,
                    (names or keyed_jobs(json.loads(to_json(data.get("jobs"))) or [])[2]).table_of(
                        rule, data.pop(rule)
                    ),
                )
            )
        elif rule in data:
            data[rule] = (names or Names((), ())).in_pairs(data[rule])
    return _native.parse("", to_json(data).encode(), {**choices, "format": "json", "tables": tables})


def read(
    path: Path,
    *,
    machines: Machines | None = None,
    format: str | None = None,
    edges: Edges | None = None,
    conflicts: Paths | None = None,
    agreements: Paths | None = None,
    groups: Paths | None = None,
    timings: Paths | None = None,
    capacity: Capacities | None = None,
    start: Day | None = None,
    hours: str | None = None,
    closed: Days | None = None,
    column: Columns | None = None,
    duration: Duration | None = None,
    dates: DayOrder | None = None,
) -> Instance:
    """Reads an instance from a file. The keywords are the command's flags of the same names, and lists repeat them.

    `column` maps the titles of a table to their meanings, as in `{"Effort": "duration:h", "Who": "locks"}`.
    """
    flags = {keyword: value for keyword, value in locals().items() if keyword != "path"}
    return _announce(_native.read(path, _flags(**flags)))


def describe(path: Path, **keywords: Any) -> str:
    """How `read` understands a file with these keywords, as the command `abreast read` shows it.

    The text ends with the notes, or with the reason why the file is refused.
    """
    inspect.signature(read).bind(path, **keywords)
    return _native.describe(path, _flags(**keywords))


def _flags(capacity: Capacities | None = None, **flags: Any) -> dict[str, object]:
    """The keywords of `read` as the native functions take them."""
    files = {flag: several(flags.pop(flag, None)) for flag in ("conflicts", "agreements", "groups", "timings")}
    return {**_reading(capacities=capacity, **flags), **files}


InstanceLike: TypeAlias = "Instance | Path | Mapping[str, Any] | DataFrame"


def as_instance(source: InstanceLike, machines: Machines | None) -> Instance:
    if isinstance(source, Instance):
        return source if machines is None else source.with_machines(machines)
    if isinstance(source, str | os.PathLike):
        return read(source, machines=machines)
    if is_frame(source):
        return Instance.from_frame(source, machines=machines)
    if isinstance(source, Mapping):
        return _announce(_parse(source, _reading(machines)))
    hint = " For a graph, use Instance.from_networkx, which asks what its edges mean." * hasattr(source, "edges")
    raise InputError(f"a {type(source).__name__} is not an Instance, a path, a dict or a frame.{hint}")
