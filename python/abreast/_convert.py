"""From Python values to the text that the readers take, so that both have the same rules and messages."""

from __future__ import annotations

import csv
import io
import json
import math
import sys
from collections.abc import Iterable, Mapping
from datetime import timedelta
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


def to_json(value: Any, depth: int = 0) -> str:
    """JSON with exact numbers, from containers and numbers of any kind, NumPy's included."""
    if type(value).__module__ == "numpy" and value.ndim == 0:
        value = value.astype("timedelta64[us]").item() if value.dtype.kind == "m" else value.item()
    if value is None or isinstance(value, str | bool):
        return json.dumps(value)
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
    raise InputError(f"{value!r:.80} is a {type(value).__name__}. Use text, numbers, time spans, lists and dicts.")


def job_list(jobs: Mapping[Any, Any] | Iterable[Any]) -> list[Any]:
    """The jobs as dicts. Those given by position alone are named from 1."""
    if isinstance(jobs, str | bytes) or not isinstance(jobs, Iterable):
        raise InputError("the jobs must be a dict or a list. To load a file, use abreast.read.")
    if hasattr(jobs, "items"):
        named = ((str(name), job) for name, job in jobs.items())
        return [{"name": name, **(job if isinstance(job, Mapping) else {"duration": job})} for name, job in named]
    return [job if isinstance(job, Mapping) else {"name": str(at), "duration": job} for at, job in enumerate(jobs, 1)]


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value
    if not isinstance(value, Iterable) and sys.modules["pandas"].isna(value):
        return ""
    text = to_json(value)
    return str(json.loads(text)) if text.startswith('"') else text


def to_csv(frame: Any) -> bytes:
    """A frame as a table. An index of names counts as a column, and a list in a cell stays a list."""
    has_names = any(str(column).strip().lower() in NAME_COLUMNS for column in frame.columns)
    if not has_names and (frame.index.name is not None or frame.index.inferred_type == "string"):
        frame = frame.rename_axis("name").reset_index()
    out = io.StringIO()
    out.write("sep=,\n")
    writer = csv.writer(out, quoting=csv.QUOTE_ALL)
    writer.writerow(map(str, frame.columns))
    writer.writerows(map(_cell, row) for row in frame.itertuples(index=False, name=None))
    return out.getvalue().encode("utf-8-sig", "replace")
