"""Frames and columns of pandas and polars, as plain lists. Neither library is imported here."""

from __future__ import annotations

import math
import struct
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Frame:
    """A frame by columns. One of polars has no index, so its labels count from 0 and it has no `levels`."""

    titles: list[Any]
    columns: list[list[Any]]
    labels: list[Any]
    levels: list[Any] | None = None
    # Whether the index says more than the order of the rows.
    has_labels: bool = False

    def is_labelled(self, labels: Iterable[Any]) -> bool:
        return list(map(str, self.labels)) == list(map(str, labels))

    def rows(self) -> list[tuple[Any, ...]]:
        return list(zip(*self.columns, strict=True)) if self.columns else [()] * len(self.labels)


def _is(value: object, library: str, *classes: str) -> bool:
    module = sys.modules.get(library)
    return module is not None and isinstance(value, tuple(getattr(module, name) for name in classes))


def is_frame(value: object) -> bool:
    return _is(value, "pandas", "DataFrame") or _is(value, "polars", "DataFrame", "LazyFrame")


def frame_of(frame: Any) -> Frame:
    if _is(frame, "polars", "DataFrame", "LazyFrame"):
        frame = frame.lazy().collect()
        return Frame(frame.columns, [values_of(column) for column in frame.get_columns()], list(range(frame.height)))
    index, columns = frame.index, [values_of(column) for _, column in frame.items()]
    has_labels = any(index.names) or index.inferred_type in ("string", "mixed")
    return Frame(list(frame.columns), columns, list(index), list(index.names), has_labels)


def values_of(values: Iterable[Any]) -> list[Any]:
    """The items of a column or of any list. Both libraries would widen narrow floats, and add digits to them."""
    if isinstance(values, list | tuple):
        return list(values)
    column: Any = values
    if _is(column, "polars", "Series"):
        if (name := str(column.dtype)) in ("Float32", "Float16"):
            return [None if item is None else shortest(item, "f" if name == "Float32" else "e") for item in column]
        return list(column.to_list())
    if _is(column, "pandas", "Series", "Index") and (array := column.to_numpy()).dtype.char in "fe":
        return list(array)
    return list(column)


def items_of(mapping: Any) -> Iterable[tuple[Any, Any]]:
    """The same for a mapping, or a column with its labels."""
    is_column = _is(mapping, "pandas", "Series")
    return zip(mapping.index, values_of(mapping), strict=True) if is_column else list(mapping.items())


def shortest(value: float, code: Literal["f", "e"], digits: int = 9) -> float:
    """The shortest decimal of up to `digits` digits that gives `value` as a float of 32 or 16 bits, or else `value`."""
    for places in range(digits if math.isfinite(value) else 0):
        short = float(f"{value:.{places}e}")
        try:
            if struct.unpack(code, struct.pack(code, short))[0] == value:
                return short
        except OverflowError:
            continue
    return value
