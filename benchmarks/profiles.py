#!/usr/bin/env python3
"""Times two builds side by side on the same work, so that both do exactly the same search."""

from __future__ import annotations

import argparse
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean

import suites

# Below this, a run is mostly the start of a process.
SHORTEST_SECONDS = 0.05
REPEATS = 2


def seconds(command: list[str]) -> float:
    began = time.perf_counter()
    subprocess.run(command, capture_output=True, check=True)
    return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", default=suites.NAMES)
    parser.add_argument("--solver", default="target/release/abreast")
    parser.add_argument("--beside", default="target/dist/abreast")
    parser.add_argument("--data", type=Path, help="the folder of public instances")
    parser.add_argument("--work-limit", default="400")
    args = parser.parse_args()
    speeds: list[float] = []
    for suite in args.suites:
        own = []
        for instance in suites.load(suite, 1, args.data):
            with tempfile.TemporaryDirectory() as folder:
                flags = ["solve", *instance.write(Path(folder)), "--json", "--work-limit", args.work_limit]
                runs = [[seconds([build, *flags]) for build in (args.solver, args.beside)] for _ in range(REPEATS)]
            ours, theirs = map(min, zip(*runs, strict=True))
            own += [theirs / ours] if theirs >= SHORTEST_SECONDS else []
        if own:
            print(f"{suite}: {geometric_mean(own):.2f} of the speed, on {len(own)} instances", flush=True)
        speeds += own
    print(f"all: {geometric_mean(speeds):.2f} of the speed, on {len(speeds)} instances")


if __name__ == "__main__":
    main()
