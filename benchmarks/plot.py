#!/usr/bin/env python3
"""Draws the proofs over time of a race that race.py saved, a panel per suite in which both sides were timed.

It needs matplotlib (pip install matplotlib).
"""

from __future__ import annotations

import argparse
import csv
from pathlib import Path

from matplotlib.figure import Figure
from race import read_results

SIDES = [("Abreast", "", "#0b5cad", "-"), ("CP-SAT", "peer_", "#c2570c", "--")]
EARLIEST, LATEST = 0.001, 10.0
COLUMNS = 4


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("image", type=Path)
    args = parser.parse_args()
    panels: dict[str, list[str]] = {}
    for row in csv.DictReader(args.results.read_text().splitlines()):
        if row["peer_seconds"]:
            panels.setdefault(row["suite"], []).append(row["instance"])

    rows = -(-len(panels) // COLUMNS)
    figure = Figure(figsize=(12, 0.6 + 2.6 * rows), layout="constrained")
    for at, (title, names) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(rows, COLUMNS, at)
        for label, prefix, colour, dashes in SIDES:
            outcomes = read_results(args.results, prefix)
            times = sorted(outcomes[name].seconds or 0 for name in names if outcomes[name].proved)
            counts = [*range(len(times) + 1), len(times)]
            axes.step([EARLIEST, *times, LATEST], counts, dashes, where="post", color=colour, label=label)
        axes.set(title=f"{title} ({len(names)})", xscale="log", xlim=(EARLIEST, LATEST), ylim=(0, len(names) * 1.03))
        axes.locator_params(axis="y", integer=True)
        axes.grid(alpha=0.25)
    figure.axes[0].legend()
    figure.supxlabel("seconds")
    figure.supylabel("instances proved optimal")
    figure.savefig(args.image, dpi=90)


if __name__ == "__main__":
    main()
