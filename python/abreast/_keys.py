"""The caller's own keys for jobs: ints, tuples, graph nodes or the labels of a frame. The library knows only text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from numbers import Number
from typing import Any
from unicodedata import normalize

from ._convert import frame_rows, is_blank, is_missing, name_of, several, table, to_text
from ._errors import InputError, warn
from ._frames import Frame, frame_of, is_frame, items_of, values_of


class Names:
    """The name of the job that each key stands for."""

    def __init__(self, keys: Iterable[Any], names: Iterable[str]) -> None:
        self._all = list(names)
        self._names = {key: name for key, name in zip(keys, self._all, strict=True) if not is_missing(key)}

    def _knows(self, value: object) -> bool:
        try:
            return value in self._names
        except TypeError:
            return False

    def of(self, value: Any) -> Any:
        """The name for a key. Anything else stays as it is, for the reader to judge."""
        if self._knows(value):
            return self._names[value]
        return str(value) if isinstance(value, tuple) else value

    def in_after(self, after: Any) -> Any:
        if self._knows(after):
            return [self._names[after]]
        if isinstance(after, str | Mapping) or not isinstance(after, Iterable):
            return self.in_row(after) if isinstance(after, Mapping) else after
        entries = [self.in_row(entry) if isinstance(entry, Mapping) else self.of(entry) for entry in after]
        return sorted(entries, key=str) if isinstance(after, set | frozenset) else entries

    def in_row(self, row: Any) -> Any:
        """A link, or a row of a plan."""
        return {**row, "job": self.of(row["job"])} if isinstance(row, Mapping) and "job" in row else row

    def in_pairs(self, pairs: Any) -> Any:
        if isinstance(pairs, str | bytes) or not isinstance(pairs, Iterable):
            return pairs
        named = [self._in_list(pair) for pair in values_of(pairs) if not is_blank(pair)]
        return sorted(named, key=str) if isinstance(pairs, set | frozenset) else named

    def _in_list(self, jobs: Any) -> Any:
        if isinstance(jobs, str | bytes) or not isinstance(jobs, Iterable):
            return jobs
        names = [self.of(job) for job in jobs]
        return sorted(names, key=str) if isinstance(jobs, set | frozenset) else names

    def table_of(self, rule: str, source: Any) -> bytes:
        """Pairs or groups, from a frame or from Python data, as a table."""
        if is_frame(source):
            return table(self._rows_of(rule, frame_of(source)))
        if rule != "groups":
            pairs = (map(to_text, several(pair)) for pair in several(self.in_pairs(source)))
            return table([("first", "second"), *pairs])
        groups = source.items() if hasattr(source, "items") else enumerate(several(source), 1)
        members = ((group, job) for group, jobs in _told_apart(groups) for job in several(self._in_list(jobs)))
        return table([("group", "job"), *((group, to_text(job)) for group, job in members if not is_missing(job))])

    def _rows_of(self, rule: str, frame: Frame) -> list[list[str]]:
        is_square = rule != "groups" and len(frame.labels) > 2 and frame.is_labelled(frame.titles)
        is_list = rule != "groups" and not is_square and len(frame.columns) == 2
        if is_list:
            frame = replace(frame, columns=[list(map(self.of, column)) for column in frame.columns])
        titles, *rows = frame_rows(frame, with_index=is_square or frame.has_labels)
        # Columns that the library has numbered have no titles.
        if [title.removeprefix("column_") for title in titles] == [str(at) for at in range(len(frame.columns))]:
            return rows
        names = set(map(name_of, self._all))
        if (
            is_list
            and rows
            and not frame.has_labels
            and names.issuperset(cell for row in [titles, *rows] for cell in row if cell)
        ):
            # In a file, such a header would be one more pair.
            warn([f"{rule}: the frame's titles {titles[0]!r} and {titles[1]!r} name jobs, but are no pair."])
            titles = ["first", "second"]
        return [titles, *rows]


def _told_apart(groups: Iterable[tuple[Any, Any]]) -> Iterator[tuple[str, Any]]:
    """The groups with names that even a table takes for different, though it forgives case, spaces and zeros."""
    uses: Counter[str] = Counter()
    for key, jobs in (group for group in groups if not is_missing(group[0])):
        likeness = "".join(normalize("NFKC", str(key)).split()).casefold().removesuffix(".0").lstrip("0")
        uses[likeness] += 1
        yield str(key) if uses[likeness] == 1 else f"{key} ({uses[likeness]})", jobs


def keyed_jobs(jobs: Mapping[Any, Any] | Iterable[Any]) -> tuple[list[Any], list[dict[str, Any]], Names]:
    """The keys, and the jobs as dicts in which keys have become names. Jobs given by position count from 1."""
    if isinstance(jobs, str | bytes) or not isinstance(jobs, Iterable):
        raise InputError("the jobs must be a dict or a list. To load a file, use abreast.read.")
    keys, fields = [], []
    is_keyed = hasattr(jobs, "items")
    for key, job in items_of(jobs) if is_keyed else enumerate(values_of(jobs), 1):
        if is_keyed or not isinstance(job, Mapping):
            job = dict(job) if isinstance(job, Mapping) else {"duration": job}
            job["name"] = name_of(key) if is_missing(job.get("name")) else job["name"]
        elif is_blank(job):
            continue
        else:
            key = job.get("name") if isinstance(job.get("name"), Hashable) and not is_missing(job.get("name")) else None
            job = {**job} if key is None or isinstance(key, str | Number) else {**job, "name": str(key)}
        keys.append(key)
        fields.append(job)
    names = Names(keys, (job.get("name", "") for job in fields))
    for job in fields:
        if job.get("after") is not None:
            job["after"] = names.in_after(job["after"])
    return keys, fields, names
