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
LINK_COLUMNS = {"after", "conflicts", "agreements"}
FIELD_COLUMNS = LINK_COLUMNS | {"duration", "locks", "shared_locks", "uses", "slots", "alone", "machines"}
FIELD_COLUMNS |= {"release", "deadline", "at", "command"}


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
    csv.writer(out, quoting=csv.QUOTE_ALL).writerows(rows)
    return out.getvalue().encode("utf-8-sig", "replace")


def _link(entry: Any) -> Any:
    """A link of the JSON format as a table spells it. Anything else stays as it is."""
    if not isinstance(entry, Mapping) or "job" not in entry or not set(entry) <= {"job", "lag", "from", "to"}:
        return entry
    moments = (entry.get("from", "end"), entry.get("to", "start"))
    kind, lag = "".join({"start": "S", "end": "F"}.get(at, "?") for at in moments), to_text(entry.get("lag", 0))
    return f"{to_text(entry['job'])} {kind}{'' if lag.startswith('-') else '+'}{lag}"


def _cell(value: Any) -> str:
    if not isinstance(value, Iterable) and sys.modules["pandas"].isna(value):
        return ""
    try:
        return to_text(list(map(_link, value)) if isinstance(value, list) else _link(value))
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
    """The same for a row per job. The index has the names, unless a column is titled so or may have them."""
    titles = [str(column).strip().lower() for column in frame.columns]
    by_index = (has_labels(frame) or set(titles) <= FIELD_COLUMNS) and NAME_COLUMNS.isdisjoint(titles)
    is_key = not by_index and _links_by_label(frame, titles)
    rows = frame_rows(frame, with_index=by_index or is_key)
    if by_index or is_key:
        rows[0][0] = "name" if by_index else "row id"
    return rows


def _links_by_label(frame: Any, titles: list[str]) -> bool:
    """Whether jobs name each other by the numbers of an index. Beside 0, 1, 2..., they count rows as a sheet's do."""
    columns = [frame.iloc[:, at].dropna() for at, title in enumerate(titles) if title in LINK_COLUMNS]
    entries = [entry for column in columns for cell in column for entry in several(cell)]
    are_labels = all(isinstance(entry, Real) and entry in frame.index for entry in entries)
    return bool(entries) and are_labels and list(frame.index) != list(range(len(frame)))
