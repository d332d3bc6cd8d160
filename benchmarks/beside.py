#!/usr/bin/env python3
"""Races builds of Abreast against an older one, in alternation, and prints each suite's proofs and speed."""

from __future__ import annotations

import argparse
from pathlib import Path
from statistics import geometric_mean

import suites
from model import Instance
from race import HERE, Outcome, read_results, run

# A run is repeated until it has had this many seconds or this many turns, and its quickest turn counts.
SECONDS, TURNS = 0.5, 9


def outcomes(builds: list[str], instance: Instance, limit: float) -> list[Outcome]:
    turns = [[run(build, instance, limit) for build in builds]]
    while len(turns) < TURNS and len(turns) * (turns[0][0].seconds or 0) < SECONDS:
        turns.append([run(build, instance, limit) for build in builds])
    return [min(own, key=lambda outcome: outcome.seconds or 0) for own in zip(*turns, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("older", help="the build to compare with")
    parser.add_argument("builds", nargs="+", metavar="BUILD")
    parser.add_argument("--data", type=Path, help="the folder of public instances")
    parser.add_argument("--suites", nargs="+", default=suites.NAMES)
    parser.add_argument("--seconds", type=float, default=10)
    args = parser.parse_args()
    raced = read_results(HERE / "results.csv")
    for suite in args.suites:
        # An instance that the saved race leaves open has no proof to lose, and no speed.
        instances = [one for one in suites.load(suite, 1, args.data) if raced[one.name].proved]
        rows = [outcomes([args.older, *args.builds], one, args.seconds) for one in instances]
        cells = [f"{suite}: the older build proves {sum(row[0].proved for row in rows)}"]
        for at, build in enumerate(args.builds, 1):
            speed = geometric_mean((row[0].seconds or 0) / (row[at].seconds or 1) for row in rows)
            cells.append(f"{build} {sum(row[at].proved for row in rows)} at {speed:.2f} of its speed")
        print("; ".join(cells), flush=True)


if __name__ == "__main__":
    main()
