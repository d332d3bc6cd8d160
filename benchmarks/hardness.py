#!/usr/bin/env python3
"""Races Abreast and CP-SAT on a grid of random agreement graphs, and draws the share of each cell that they prove.

It needs OR-Tools and matplotlib (pip install ortools matplotlib). What the results file has is not run again.
"""

from __future__ import annotations

import argparse
from dataclasses import replace
from itertools import product
from pathlib import Path
from random import Random

import generate
from matplotlib.figure import Figure
from model import Instance
from race import Outcome, cross_check, read_results, run, save_results

JOBS, DENSITIES, MACHINES, SEEDS = (20, 35, 50), (0.1, 0.25, 0.4, 0.6), (3, 5), (1, 2, 3)
SECONDS = 10

# CP-SAT gets the warm start and the heaviest clique, on this many workers.
WORKERS = 8


def instance(jobs: int, density: float, machines: int, seed: int) -> Instance:
    one = generate.agreement(Random(seed), jobs, density, machines)
    return replace(one, name=f"{one.name}-s{seed}")


def peer(one: Instance) -> Outcome:
    import cpsat

    return Outcome(**cpsat.solve(one, SECONDS, WORKERS, helped=True))


def draw(sides: dict[str, dict[str, Outcome]], image: Path) -> None:
    figure = Figure(figsize=(9, 5.4), layout="constrained")
    for at, (machines, (side, outcomes)) in enumerate(product(MACHINES, sides.items()), 1):
        counts = [
            [
                sum(outcomes[instance(jobs, density, machines, seed).name].proved for seed in SEEDS)
                for density in DENSITIES
            ]
            for jobs in JOBS
        ]
        axes = figure.add_subplot(len(MACHINES), len(sides), at)
        axes.imshow(counts, cmap="Blues", vmin=0, vmax=len(SEEDS), aspect="auto", origin="lower")
        for row, column in product(range(len(JOBS)), range(len(DENSITIES))):
            colour = "white" if 2 * counts[row][column] > len(SEEDS) else "black"
            axes.text(column, row, f"{counts[row][column]} of {len(SEEDS)}", ha="center", va="center", color=colour)
        axes.set_title(f"{side}, {machines} machines")
        axes.set_xticks(range(len(DENSITIES)), [f"{density:.0%}" for density in DENSITIES])
        axes.set_yticks(range(len(JOBS)), [str(jobs) for jobs in JOBS])
    figure.suptitle(f"Instances proved optimal in {SECONDS} s")
    figure.supxlabel("pairs that agree")
    figure.supylabel("jobs")
    figure.savefig(image, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("image", type=Path)
    parser.add_argument("--solver", default="target/dist/abreast")
    parser.add_argument("--again", action="store_true", help="run Abreast anew, and keep the results of CP-SAT")
    args = parser.parse_args()
    ours, peers = (read_results(args.results, prefix) if args.results.exists() else {} for prefix in ("", "peer_"))
    rows = []
    for one in (instance(*cell) for cell in product(JOBS, DENSITIES, MACHINES, SEEDS)):
        if args.again or one.name not in ours:
            ours[one.name] = run(args.solver, one, SECONDS)
        if one.name not in peers:
            peers[one.name] = peer(one)
        cross_check(ours[one.name], peers[one.name], "CP-SAT")
        print(f"{one.name:32} {ours[one.name]} | CP-SAT {peers[one.name]}", flush=True)
        rows.append(("hardness", one.name, ours[one.name], peers[one.name]))
    save_results(args.results, rows)
    draw({"Abreast": ours, "CP-SAT": peers}, args.image)


if __name__ == "__main__":
    main()
