"""Instances, from files and from Python data."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from . import _native
from ._convert import is_frame, job_list, to_csv, to_json
from ._errors import InputError
from ._native import Instance as NativeInstance

if TYPE_CHECKING:
    import networkx
    import pandas

Path: TypeAlias = str | os.PathLike[str]
Machines: TypeAlias = int | Literal["unlimited"]
Edges: TypeAlias = Literal["conflicts", "agreements"]
Pairs: TypeAlias = Iterable[Iterable[Any]]

NODE_FIELDS = ("locks", "shared_locks", "alone", "release", "after", "machines", "command")


def _reading(machines: Machines | None = None, **choices: object) -> dict[str, object]:
    unset = dict.fromkeys(("format", "edges", "conflicts", "agreements", "timings"))
    return {**unset, **choices, "machines": None if machines is None else str(machines)}


class Instance:
    """Jobs, the rules between them, and the machines. It cannot be changed.

    `jobs` maps each name to a duration or to a dict of fields, or lists dicts of fields, or lists durations.
    The fields are those of the JSON format. Names become text, and floats are rounded to nine decimal places.
    `conflicts` lists pairs that may not overlap. With `agreements`, only the listed pairs may overlap.
    Without `machines` there is no limit.
    """

    __slots__ = ("_native", "_notes")
    _native: NativeInstance
    _notes: tuple[str, ...]

    def __init__(
        self,
        jobs: Mapping[Any, Any] | Iterable[Any],
        *,
        machines: Machines | None = None,
        conflicts: Pairs | None = None,
        agreements: Pairs | None = None,
    ) -> None:
        if is_frame(jobs):
            raise InputError("to make an instance from a frame, use Instance.from_frame.")
        rules = {
            key: pairs for key, pairs in (("conflicts", conflicts), ("agreements", agreements)) if pairs is not None
        }
        self._set(_parse({"jobs": job_list(jobs), **rules}, machines))

    def _set(self, native: NativeInstance) -> Instance:
        self._native, self._notes = native, tuple(native.notes())
        return self

    @staticmethod
    def from_dict(data: Mapping[str, Any]) -> Instance:
        """An instance from data in the shape of the JSON format."""
        return _wrap(_parse(data, None))

    @staticmethod
    def from_networkx(
        graph: networkx.Graph[Any], *, edges: Edges, duration: str = "duration", machines: Machines | None = None
    ) -> Instance:
        """A job per node. `edges` says whether joined jobs conflict, or are the only ones that agree.

        Durations come from the node attribute `duration`, and are all 1 if no node has it, with a note.
        Node attributes named like the other job fields are used too.
        """
        if edges not in ("conflicts", "agreements"):
            raise InputError(f'edges is {edges!r}. Give "conflicts" or "agreements".')
        nodes = graph.nodes(data=True)
        is_timed = any(duration in fields for _, fields in nodes)
        jobs = []
        for node, fields in nodes:
            job = {"name": str(node), **{key: fields[key] for key in NODE_FIELDS if key in fields}}
            if isinstance(job.get("after"), list | set):
                job["after"] = [str(first) for first in job["after"]]
            jobs.append({**job, "duration": fields.get(duration) if is_timed else 1})
        pairs = [(str(a), str(b)) for a, b in graph.edges() if a != b]
        instance = _wrap(_parse({"jobs": jobs, edges: pairs}, machines))
        if jobs and not is_timed:
            instance._notes += (f"no node has the attribute {duration!r}, so every job counts as 1.",)
        return instance

    @staticmethod
    def from_frame(frame: pandas.DataFrame, *, machines: Machines | None = None) -> Instance:
        """A job per row, with the columns of the table format. Cells may hold lists and time spans."""
        return _wrap(_native.parse("frame", to_csv(frame), _reading(machines, format="table")))

    @property
    def machines(self) -> int | None:
        """The machine count, or None if there is no limit."""
        return self._native.machines()

    @property
    def notes(self) -> tuple[str, ...]:
        """What the reader ignored or assumed."""
        return self._notes

    def with_machines(self, machines: Machines) -> Instance:
        """The same jobs on another number of machines."""
        instance = _wrap(self._native.with_machines(str(machines)))
        instance._notes = self._notes
        return instance

    def to_dict(self) -> dict[str, Any]:
        """The instance in the shape of the JSON format. A time that no float holds exactly is given as text."""
        data: dict[str, Any] = json.loads(self._native.json(), parse_float=_exact)
        return data

    def __len__(self) -> int:
        return len(self._native)

    def __repr__(self) -> str:
        return f"<abreast.Instance of {len(self)} jobs, machines={self.machines or 'unlimited'}>"

    def __getstate__(self) -> dict[str, Any]:
        return {"instance": self._native.json(), "notes": self._notes}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._native = _native.parse("", state["instance"].encode(), _reading(format="json"))
        self._notes = tuple(state["notes"])


def _exact(text: str) -> float | str:
    return float(text) if Decimal(to_json(float(text))) == Decimal(text) else text


def _wrap(native: NativeInstance) -> Instance:
    return Instance.__new__(Instance)._set(native)


def _parse(data: Mapping[str, Any], machines: Machines | None) -> NativeInstance:
    return _native.parse("", to_json(data).encode(), _reading(machines, format="json"))


def read(
    path: Path,
    *,
    machines: Machines | None = None,
    format: str | None = None,
    edges: Edges | None = None,
    conflicts: Path | None = None,
    agreements: Path | None = None,
    timings: Path | None = None,
) -> Instance:
    """Reads an instance from a file. The keywords are the command's flags of the same names."""
    choices = _reading(
        machines, format=format, edges=edges, conflicts=conflicts, agreements=agreements, timings=timings
    )
    return _wrap(_native.read(path, choices))


InstanceLike: TypeAlias = "Instance | Path | Mapping[str, Any] | pandas.DataFrame"


def as_instance(source: InstanceLike, machines: Machines | None) -> Instance:
    if isinstance(source, Instance):
        return source if machines is None else source.with_machines(machines)
    if isinstance(source, str | os.PathLike):
        return read(source, machines=machines)
    if is_frame(source):
        return Instance.from_frame(source, machines=machines)
    if isinstance(source, Mapping):
        return _wrap(_parse(source, machines))
    hint = " For a graph, use Instance.from_networkx, which asks what its edges mean." * hasattr(source, "edges")
    raise InputError(f"a {type(source).__name__} is not an Instance, a path, a dict or a frame.{hint}")
