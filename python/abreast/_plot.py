"""The Gantt chart on matplotlib axes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from matplotlib import dates, ticker
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch, Rectangle

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._instance import Instance
    from ._rows import Detail

# Pale, so that dark text can be read on them.
COLOURS = ("#9ecae9", "#ffbf79", "#88d27a", "#ff9d98", "#d6a5c9", "#f2cf5b", "#83bcb6", "#d8b5a5")
PLAIN = "#d0d4d9"
BAR_HEIGHT = 0.8
# Past these counts, names would only cover each other.
MOST_LABELS = 200
MOST_MACHINE_NAMES = 50
UNITS = ((3600, "hours"), (60, "minutes"), (1, "seconds"))


def _colours(jobs: list[dict[str, Any]], groups: set[str]) -> tuple[list[str], dict[str, str]]:
    """A colour for each job, which is that of the busiest lock or resource that it holds, and the legend.

    The locks that stand for `groups` are left out, as they are in every output.
    """
    held = [[name for name in (*job.get("locks", ()), *job.get("uses", ())) if name not in groups] for job in jobs]
    holders: dict[str, int] = {}
    for name in (name for names in held for name in names):
        holders[name] = holders.get(name, 0) + 1
    palette = dict(zip(sorted(holders, key=lambda name: -holders[name]), COLOURS, strict=False))
    chosen = [next((name for name in palette if name in names), None) for names in held]
    shown = set(chosen)
    return [PLAIN if name is None else palette[name] for name in chosen], {n: palette[n] for n in palette if n in shown}


def _time_axis(ax: Axes, rows: Sequence[Detail], in_seconds: bool) -> list[tuple[float, float]]:
    """Labels the axis in dates or in a fitting unit, and returns each job's two ends on it."""
    if rows and all(row.start_at and row.end_at for row in rows):
        ax.xaxis_date()
        ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(ax.xaxis.get_major_locator()))
        return [(dates.date2num(row.start_at), dates.date2num(row.end_at)) for row in rows]
    scale, label = 1, "time"
    if in_seconds:
        makespan = max((row.end for row in rows), default=0)
        scale, label = next((unit for unit in UNITS if makespan >= 2 * unit[0]), UNITS[-1])
    ax.set_xlabel(label)
    return [(row.start / scale, row.end / scale) for row in rows]


def draw(instance: Instance, rows: Sequence[Detail], in_seconds: bool, ax: Axes | None) -> Axes:
    data = instance.to_dict()
    count = max((machine for row in rows for machine in row.machines), default=1)
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=(10, min(1.5 + 0.5 * count, 9)), layout="constrained")
    spans = _time_axis(ax, rows, in_seconds)
    colours, legend = _colours(data["jobs"], set(instance._native.carried()[3][0]))
    bars = [(at, *spans[at], machine - BAR_HEIGHT / 2) for at, row in enumerate(rows) for machine in row.machines]
    corners = [[(x, y), (end, y), (end, y + BAR_HEIGHT), (x, y + BAR_HEIGHT)] for _, x, end, y in bars]
    is_small = len(bars) <= MOST_LABELS
    fills = [colours[bar[0]] for bar in bars]
    ax.add_collection(PolyCollection(corners, facecolors=fills, edgecolors="#444", linewidths=0.5 * is_small))
    for at, start, end, y in bars if is_small else []:
        style: dict[str, Any] = {"va": "center", "fontsize": "small", "color": "black", "parse_math": False}
        label = ax.text(start, y + BAR_HEIGHT / 2, f" {rows[at].job}", clip_on=True, in_layout=False, **style)
        label.set_clip_path(Rectangle((start, y), end - start, BAR_HEIGHT, transform=ax.transData))

    first, last = min((span[0] for span in spans), default=0), max((span[1] for span in spans), default=0)
    first = first if rows and rows[0].start_at else 0
    ax.set(xlim=(first, last if last > first else first + 1), ylim=(count + 0.5, 0.5))
    names = data.get("machines")
    if isinstance(names, list) and count <= MOST_MACHINE_NAMES:
        ax.set_yticks(range(1, count + 1), names[:count], parse_math=False)
    else:
        ax.set_ylabel("machine")
        ax.yaxis.set_major_locator(ticker.MaxNLocator(integer=True, min_n_ticks=1))
    if legend:
        patches = [Patch(facecolor=colour) for colour in legend.values()]
        box = ax.legend(patches, list(legend), loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
        for text in box.get_texts():
            text.set_parse_math(False)
    return ax
