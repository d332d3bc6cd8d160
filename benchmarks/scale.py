#!/usr/bin/env python3
"""Measures Abreast on large generated instances, as whole processes. It needs Linux and GNU time.

Times that are compared are taken in alternation, and each figure is a median.
"""

from __future__ import annotations

import argparse
import json
import os
import re
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from random import Random
from statistics import median

import generate
from model import Instance

REPEATS = 7


@dataclass
class Usage:
    seconds: float
    mebibytes: float


@dataclass
class Bench:
    solver: str
    folder: Path

    def solve(self, instance: Instance, *flags: str) -> list[str]:
        return [self.solver, "solve", *instance.write(self.folder), "--json", *flags]

    def measure(self, *commands: list[str], repeats: int = REPEATS) -> list[Usage]:
        """Each command's time and peak memory. Its output is thrown away."""
        report, runs = self.folder / "memory", [list[Usage]() for _ in commands]
        for _ in range(repeats):
            for command, usages in zip(commands, runs, strict=True):
                timed, began = ["/usr/bin/time", "-f", "%M", "-o", str(report), *command], time.perf_counter()
                subprocess.run(timed, stdout=subprocess.DEVNULL, env={**os.environ, "LC_ALL": "C"}, check=True)
                usages.append(Usage(time.perf_counter() - began, int(report.read_text()) / 1024))
        return [
            Usage(median(one.seconds for one in usages), median(one.mebibytes for one in usages)) for usages in runs
        ]

    def gap(self, command: list[str]) -> str:
        head = subprocess.run(command, capture_output=True, check=True).stdout[:500].decode(errors="replace")
        makespan, bound = map(int, re.findall(r'"(?:makespan|lower_bound)": (\d+)', head))
        return "proved" if makespan == bound else f"{100 * (makespan / bound - 1):.3f}% above the bound"


def against_wc(bench: Bench, jobs: int) -> None:
    for shape in (generate.caterpillar, generate.cycle):
        command = bench.solve(shape(Random(1), jobs))
        ours, words = bench.measure(command, ["wc", "-w", command[2]])
        ratio = f"{ours.seconds / words.seconds:.1f}x wc -w ({ours.seconds:.2f} s, {words.seconds:.3f} s)"
        print(f"{shape.__name__} of {jobs:,}: {bench.gap(command)}, {ratio}, {ours.mebibytes:.0f} MiB")


def tree(bench: Bench) -> None:
    commands = [bench.solve(shape(Random(1), 1_000_000)) for shape in (generate.tree, generate.caterpillar)]
    ours, caterpillar = bench.measure(*commands)
    print(f"tree of 1,000,000: {bench.gap(commands[0])}, {ours.seconds / caterpillar.seconds:.1f}x the caterpillar")


def sparse(bench: Bench) -> None:
    command = bench.solve(generate.agreement(Random(1), 100_000, 6 / 100_000, 2))
    print(f"100,000 jobs with 6 agreements each: {bench.gap(command)}")


def locks(bench: Bench) -> None:
    for jobs, limit in ((100_000, "3s"), (1_000_000, "10s")):
        command = bench.solve(generate.locks(Random(1), jobs, 200, 3, 64), "--time-limit", limit)
        (usage,) = bench.measure(command, repeats=1)
        cost = f"{usage.seconds:.2f} s, {usage.mebibytes:.0f} MiB"
        print(f"{jobs:,} jobs with 200 locks at {limit}: {bench.gap(command)}, {cost}")


def overshoot(bench: Bench) -> None:
    """How long after the limit the whole process ends, and the solve alone by the time in its summary."""
    rng = Random(1)
    instances = [
        generate.agreement(rng, n, density, m)
        for n, density, m in ((100, 0.2, 5), (300, 0.3, 8), (1000, 0.1, 4), (100_000, 6e-5, 2), (100_000, 2e-4, 3))
    ]
    for instance in instances + [generate.locks(rng, n, 30, 6, 64) for n in (1000, 100_000)]:
        command = bench.solve(instance, "--time-limit")
        limits = (0.3, 1, 2)
        usages = bench.measure(*([*command, f"{limit}s"] for limit in limits), repeats=1)
        late = max(usage.seconds - limit for usage, limit in zip(usages, limits, strict=True))
        plain = [word for word in command if word != "--json"]
        summaries = {limit: subprocess.check_output([*plain, f"{limit}s"], text=True) for limit in limits}
        alone = max(float(re.findall(r"in\s([\d.]+)\ss\.", text)[0]) - limit for limit, text in summaries.items())
        print(f"{instance.name}: at most {late:.3f} s late, or {alone:.3f} s without reading and writing")


def first_schedule(bench: Bench) -> None:
    """The first schedule over the best bound, which is at least its ratio to the optimum."""
    rng, ratios = Random(1), []
    for jobs in [8, 12, 20, 50, 200] * 200:
        command = bench.solve(
            generate.agreement(rng, jobs, min(0.9, rng.uniform(1, 8) / jobs), 2, top=3), "--time-limit"
        )
        first, best = (json.loads(subprocess.check_output([*command, limit])) for limit in ("0s", "1s"))
        ratios.append(first["makespan"] / best["lower_bound"])
    print(f"first schedule, durations up to 3: at worst {max(ratios):.3f} times the optimum on {len(ratios)} graphs")


PARTS: dict[str, Callable[[Bench], None]] = {
    "million": lambda bench: against_wc(bench, 1_000_000),
    "ten-million": lambda bench: against_wc(bench, 10_000_000),
    "tree": tree,
    "sparse": sparse,
    "locks": locks,
    "overshoot": overshoot,
    "first-schedule": first_schedule,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {list(PARTS)}; default: all")
    parser.add_argument("--solver", default="target/dist/abreast")
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"there is no part {min(unknown)}")
    for part in args.parts or PARTS:
        with tempfile.TemporaryDirectory() as folder:
            PARTS[part](Bench(args.solver, Path(folder)))


if __name__ == "__main__":
    main()
