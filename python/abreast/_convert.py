"""From Python values to the text that the readers take, so that both have the same rules and messages."""

from __future__ import annotations

import csv
import io
import json
import math
import sys
from array import array
from collections.abc import Iterable, Mapping
from datetime import date, time, timedelta
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from ._errors import InputError
from ._frames import Frame, frame_of, is_frame, shortest, values_of
from ._native import JOB_KEYS, LINK_KEYS

# A float's last digits are noise, and would leave no room for a sum: 0.1 + 0.2 has 17 decimal places.
FLOAT_DECIMALS = 9

# Every decimal of this many digits comes back from a float32.
FLOAT32_DIGITS = 6

DEEPEST_NESTING = 16

# The commonest values, which are spared the slower tests.
NEVER_MISSING = {str, int, bool, list, tuple, dict}

NAME_COLUMNS = {"name", "job", "task", "id", "test"}
LINK_COLUMNS = {"after", "conflicts", "agreements"}
FIELD_COLUMNS = LINK_COLUMNS | set(JOB_KEYS) - NAME_COLUMNS


def number(text: str) -> int | float:
    """A time from the library."""
    return float(text) if "." in text else int(text)


def _scalar(value: object) -> str | None:
    """A number or a time span as the readers spell it."""
    if isinstance(value, timedelta):
        return f"{Decimal(value // timedelta(microseconds=1)).scaleb(-6):f}s"
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, Real):
        rounded = round(float(value), FLOAT_DECIMALS)
        if rounded != value and array("f", [float(value)])[0] == value:
            # `to_dict` and `tolist` widen a float32, and then 0.1 comes as 0.10000000149011612.
            rounded = round(shortest(float(value), "f", FLOAT32_DIGITS), FLOAT_DECIMALS)
        return f"{Decimal(repr(rounded)).normalize():f}" if math.isfinite(rounded) else str(rounded)
    return None


def _from_numpy(value: Any) -> object:
    # In nanoseconds, a time would come back as a bare number.
    if value.dtype.kind == "m":
        return value.astype("timedelta64[us]").item()
    if value.dtype.kind == "M" and value.dtype != "datetime64[D]":
        return value.astype("datetime64[us]").item()
    return shortest(value.item(), value.dtype.char) if value.dtype.char in "fe" else value.item()


def _plain(value: Any) -> Any:
    return _from_numpy(value) if type(value).__module__ == "numpy" and getattr(value, "ndim", 1) == 0 else value


def is_missing(value: object) -> bool:
    """Whether it is None, or a NaN or a missing time of any kind. All are read as a blank cell is."""
    if type(value) in NEVER_MISSING:
        return False
    value, pandas = _plain(value), sys.modules.get("pandas")
    if isinstance(value, float | Decimal):
        return value.is_nan() if isinstance(value, Decimal) else math.isnan(value)
    return value is None or (pandas is not None and (value is pandas.NaT or value is pandas.NA))


def is_blank(value: object) -> bool:
    """Whether it is missing, or a row or a pair of nothing but missing values."""
    if isinstance(value, list | tuple | Mapping) or getattr(value, "ndim", 0) == 1:
        items: Any = value.values() if isinstance(value, Mapping) else value
        return len(items) > 0 and all(map(is_missing, items))
    return is_missing(value)


def name_of(key: object) -> str:
    return "" if is_missing(key) else str(key)


def to_json(value: Any, depth: int = 0) -> str:
    """JSON with exact numbers, from containers and numbers of any kind, NumPy's included.

    Lists and mappings leave their missing values out, and one that has no others is missing itself.
    """
    if type(value) in (str, int):
        return json.dumps(value)
    value = _plain(value)
    if is_missing(value):
        return "null"
    if isinstance(value, str | bool):
        return json.dumps(value)
    if isinstance(value, date | time):
        return json.dumps(value.isoformat())
    if (text := _scalar(value)) is not None:
        return text if text[-1].isdigit() else json.dumps(text)
    if depth > DEEPEST_NESTING:
        raise InputError("the data is nested too deeply to be an instance or a plan.")
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if is_frame(value):
        frame = frame_of(value)
        value = [dict(zip(frame.titles, row, strict=True)) for row in frame.rows()]
    if isinstance(value, Mapping):
        entries = ((json.dumps(name_of(key)), to_json(item, depth + 1)) for key, item in value.items())
        kept = [f"{key}:{item}" for key, item in entries if item != "null"]
        return "{" + ",".join(kept) + "}" if kept or not value or not depth else "null"
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        items = [to_json(item, depth + 1) for item in values_of(value)]
        kept = [item for item in (sorted(items) if isinstance(value, set | frozenset) else items) if item != "null"]
        return "[" + ",".join(kept) + "]" if kept or not items else "null"
    raise InputError(f"{value!r:.80} is a {type(value).__name__}. Use text, numbers, times, lists and dicts.")


def to_text(value: Any) -> str:
    """A value as it is written in a cell, or after a flag."""
    if isinstance(value, str):
        return value
    text = to_json(value)
    return str(json.loads(text)) if text.startswith('"') else "" if text == "null" else text


def several(values: Any) -> list[Any]:
    """The items of a list, of one value, or of a missing one."""
    is_one = isinstance(values, str | bytes | Mapping) or is_frame(values) or not isinstance(values, Iterable)
    return [] if is_missing(values) else [values] if is_one else values_of(values)


def table(rows: Iterable[Iterable[str]]) -> bytes:
    out = io.StringIO()
    csv.writer(out, quoting=csv.QUOTE_ALL).writerows(rows)
    return out.getvalue().encode("utf-8-sig", "replace")


def _link(entry: Any) -> Any:
    """A link of the JSON format as a table spells it. Anything else stays as it is."""
    if isinstance(entry, Mapping):
        entry = {key: item for key, item in entry.items() if not is_missing(item)} or entry
    if not isinstance(entry, Mapping) or is_blank(entry) or "job" not in entry or not set(entry) <= set(LINK_KEYS):
        return entry
    moments = (entry.get("from", "end"), entry.get("to", "start"))
    kind, lag = "".join({"start": "S", "end": "F"}.get(at, "?") for at in moments), to_text(entry.get("lag", 0))
    return f"{to_text(entry['job'])} {kind}{'' if lag.startswith('-') else '+'}{lag}"


def _cell(value: Any) -> str:
    try:
        return to_text(list(map(_link, value)) if isinstance(value, list) else _link(value))
    except InputError:
        # It may be in a column that is not read. In any other, the reader says what is wrong with it.
        return str(value)


def frame_rows(frame: Frame, *, with_index: bool = False) -> list[list[str]]:
    """A frame as a header and rows. A list in a cell stays a list."""
    rows = [list(map(name_of, frame.titles)), *(list(map(_cell, row)) for row in frame.rows())]
    if with_index:
        title = frame.levels[0] if frame.levels and len(frame.levels) == 1 else None
        for row, label in zip(rows, [title or "", *frame.labels], strict=True):
            row.insert(0, name_of(label))
    return rows


def job_rows(source: Any, *, has_names: bool = False) -> list[list[str]]:
    """The same for a row per job. The index has the names, unless a column is titled so or may have them."""
    frame = source if isinstance(source, Frame) else frame_of(source)
    titles = [str(title).strip().lower() for title in frame.titles]
    by_index = (frame.has_labels or set(titles) <= FIELD_COLUMNS) and NAME_COLUMNS.isdisjoint(titles) and not has_names
    is_key = not by_index and _links_by_label(frame, titles)
    rows = frame_rows(frame, with_index=by_index or is_key)
    if by_index or is_key:
        rows[0][0] = "name" if by_index else "row id"
    return rows


def _links_by_label(frame: Frame, titles: list[str]) -> bool:
    """Whether jobs name each other by the numbers of an index. Beside 0, 1, 2..., they count rows as a sheet's do."""
    columns = [column for column, title in zip(frame.columns, titles, strict=True) if title in LINK_COLUMNS]
    entries = [entry for column in columns for cell in column for entry in several(cell) if not is_missing(entry)]
    labels = {label for label in frame.labels if isinstance(label, Real)}
    are_labels = all(isinstance(entry, Real) and entry in labels for entry in entries)
    return bool(entries) and are_labels and not frame.is_labelled(range(len(frame.labels)))
