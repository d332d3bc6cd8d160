"""The caller's own keys for jobs: ints, tuples, graph nodes or the labels of a frame. The library knows only text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from numbers import Number
from typing import Any
from unicodedata import normalize

from ._convert import frame_rows, has_labels, is_frame, several, table, to_text
from ._errors import InputError


class Names:
    """The name of the job that each key stands for."""

    def __init__(self, keys: Iterable[Any], names: Iterable[str]) -> None:
        self._names = {key: name for key, name in zip(keys, names, strict=True) if key is not None}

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
        named = [self._in_list(pair) for pair in pairs]
        return sorted(named, key=str) if isinstance(pairs, set | frozenset) else named

    def _in_list(self, jobs: Any) -> Any:
        if isinstance(jobs, str | bytes) or not isinstance(jobs, Iterable):
            return jobs
        names = [self.of(job) for job in jobs]
        return sorted(names, key=str) if isinstance(jobs, set | frozenset) else names

    def table_of(self, rule: str, source: Any) -> bytes:
        """Pairs or groups, from a frame or from Python data, as a table."""
        if is_frame(source):
            is_square = list(source.index) == list(source.columns) and rule != "groups" and len(source) > 2
            is_list = not is_square and rule != "groups" and source.shape[1] == 2
            source = source.apply(lambda column: column.map(self.of)) if is_list and len(source) else source
            rows = frame_rows(source, with_index=is_square or has_labels(source))
            # Columns that pandas has numbered have no titles.
            is_untitled = rows[0] == [str(at) for at in range(source.shape[1])]
            return table(rows[is_untitled:])
        if rule != "groups":
            pairs = (map(to_text, several(pair)) for pair in several(self.in_pairs(source)))
            return table([("first", "second"), *pairs])
        groups = source.items() if hasattr(source, "items") else enumerate(several(source), 1)
        members = ((group, job) for group, jobs in _told_apart(groups) for job in several(self._in_list(jobs)))
        return table([("group", "job"), *((group, to_text(job)) for group, job in members)])


def _told_apart(groups: Iterable[tuple[Any, Any]]) -> Iterator[tuple[str, Any]]:
    """The groups with names that even a table takes for different, though it forgives case, spaces and zeros."""
    uses: Counter[str] = Counter()
    for key, jobs in groups:
        likeness = "".join(normalize("NFKC", str(key)).split()).casefold().removesuffix(".0").lstrip("0")
        uses[likeness] += 1
        yield str(key) if uses[likeness] == 1 else f"{key} ({uses[likeness]})", jobs


def keyed_jobs(jobs: Mapping[Any, Any] | Iterable[Any]) -> tuple[list[Any], list[dict[str, Any]], Names]:
    """The keys, and the jobs as dicts in which keys have become names. Jobs given by position count from 1."""
    if isinstance(jobs, str | bytes) or not isinstance(jobs, Iterable):
        raise InputError("the jobs must be a dict or a list. To load a file, use abreast.read.")
    keys, fields = [], []
    for key, job in jobs.items() if hasattr(jobs, "items") else enumerate(jobs, 1):
        if hasattr(jobs, "items") or not isinstance(job, Mapping):
            job = {"name": str(key), **(job if isinstance(job, Mapping) else {"duration": job})}
        else:
            key = job.get("name") if isinstance(job.get("name"), Hashable) else None
            job = {**job} if key is None or isinstance(key, str | Number) else {**job, "name": str(key)}
        keys.append(key)
        fields.append(job)
    names = Names(keys, (job.get("name", "") for job in fields))
    for job in fields:
        if job.get("after") is not None:
            job["after"] = names.in_after(job["after"])
    return keys, fields, names
