"""From Python values to the text that the readers take, so that both have the same rules and messages."""

from __future__ import annotations

import csv
import io
import json
import math
import sys
from collections.abc import Iterable, Mapping
from datetime import date, time, timedelta
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from ._errors import InputError

# A float's last digits are noise, and would leave no room for a sum: 0.1 + 0.2 has 17 decimal places.
FLOAT_DECIMALS = 9

DEEPEST_NESTING = 16

NAME_COLUMNS = {"name", "job", "task", "id", "test"}


def number(text: str) -> int | float:
    """A time from the library."""
    return float(text) if "." in text else int(text)


def is_frame(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DataFrame)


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
        return f"{Decimal(repr(rounded)).normalize():f}" if math.isfinite(rounded) else str(rounded)
    return None


def _from_numpy(value: Any) -> object:
    # In nanoseconds, a time would come back as a bare number.
    if value.dtype.kind == "m":
        return value.astype("timedelta64[us]").item()
    if value.dtype.kind == "M" and value.dtype != "datetime64[D]":
        return value.astype("datetime64[us]").item()
    return value.item()


def _is_missing(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    return value is None or (pandas is not None and (value is pandas.NaT or value is pandas.NA))


def to_json(value: Any, depth: int = 0) -> str:
    """JSON with exact numbers, from containers and numbers of any kind, NumPy's included."""
    if type(value).__module__ == "numpy" and value.ndim == 0:
        value = _from_numpy(value)
    if _is_missing(value):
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
    if isinstance(value, Mapping):
        return "{" + ",".join(f"{json.dumps(str(key))}:{to_json(item, depth + 1)}" for key, item in value.items()) + "}"
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        items = [to_json(item, depth + 1) for item in value]
        return "[" + ",".join(sorted(items) if isinstance(value, set | frozenset) else items) + "]"
    raise InputError(f"{value!r:.80} is a {type(value).__name__}. Use text, numbers, times, lists and dicts.")


def to_text(value: Any) -> str:
    """A value as it is written in a cell, or after a flag."""
    if isinstance(value, str):
        return value
    text = to_json(value)
    return str(json.loads(text)) if text.startswith('"') else text


def several(values: Any) -> list[Any]:
    """The items of a list, of one value, or of None."""
    is_one = isinstance(values, str | bytes | Mapping) or is_frame(values) or not isinstance(values, Iterable)
    return [] if values is None else [values] if is_one else list(values)


def table(rows: Iterable[Iterable[str]]) -> bytes:
    out = io.StringIO()
    out.write("sep=,\n")
    csv.writer(out, quoting=csv.QUOTE_ALL).writerows(rows)
    return out.getvalue().encode("utf-8-sig", "replace")


def _cell(value: Any) -> str:
    if not isinstance(value, Iterable) and sys.modules["pandas"].isna(value):
        return ""
    try:
        return to_text(value)
    except InputError:
        # It may be in a column that is not read. In any other, the reader says what is wrong with it.
        return str(value)


def frame_rows(frame: Any, *, with_index: bool = False) -> list[list[str]]:
    """A frame as a header and rows. A list in a cell stays a list."""
    rows = [list(map(str, frame.columns))]
    rows.extend(list(map(_cell, row)) for row in frame.itertuples(index=False, name=None))
    if with_index:
        for row, label in zip(rows, [frame.index.name or "", *frame.index], strict=True):
            row.insert(0, str(label))
    return rows


def has_labels(frame: Any) -> bool:
    """Whether the index of a frame says more than the order of its rows."""
    return any(frame.index.names) or frame.index.inferred_type in ("string", "mixed")


def job_rows(frame: Any) -> list[list[str]]:
    """The same for a row per job. An index of labels has the names, unless a column is plainly titled so."""
    by_index = has_labels(frame) and not any(str(column).strip().lower() in NAME_COLUMNS for column in frame.columns)
    rows = frame_rows(frame, with_index=by_index)
    if by_index:
        rows[0][0] = "name"
    return rows
