#!/usr/bin/env python3
"""Solves large generated instances with resources, links and slots, and prints each one's gap and peak memory.

It needs Linux and GNU time.
"""

from __future__ import annotations

import argparse
import json
import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from random import Random

RESOURCES = 10


@dataclass(frozen=True)
class Shape:
    machines: int
    slots: tuple[int, ...]
    capacities: tuple[int, int]
    uses: tuple[int, int]  # the fewest and the most resources of a job
    demand: float  # the largest, as a share of the capacity
    reach: int  # how many jobs back a link may go


SHAPES = {
    "cluster": Shape(64, (1, 1, 1, 2, 4, 8), (20, 60), (0, 2), 0.4, 5000),
    "level": Shape(32, (1, 1, 2, 3), (12, 12), (1, 3), 0.5, 100_000),
    "scarce": Shape(64, (1, 1, 1, 2, 4), (4, 20), (1, 3), 1.0, 1000),
    "project": Shape(48, (1, 2), (30, 50), (3, 6), 0.25, 200),
}


def document(rng: Random, count: int, shape: Shape) -> dict[str, object]:
    capacities = {f"r{number}": rng.randint(*shape.capacities) for number in range(RESOURCES)}
    jobs = []
    for job in range(count):
        used = rng.sample(list(capacities), rng.randint(*shape.uses))
        firsts = {rng.randrange(max(0, job - shape.reach), job) for _ in range(rng.randint(0, 2) if job else 0)}
        jobs.append(
            {
                "name": str(job),
                "duration": rng.randint(1, 100),
                "slots": rng.choice(shape.slots),
                "uses": {name: rng.randint(1, round(shape.demand * capacities[name])) for name in used},
                "after": [{"job": str(first), "lag": rng.choice((0, 0, 5, 30))} for first in sorted(firsts)],
            }
        )
    return {"machines": shape.machines, "resources": capacities, "jobs": jobs}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solver", default="target/dist/abreast")
    parser.add_argument("--jobs", type=int, default=100_000)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path, memory = Path(folder, "jobs.json"), Path(folder, "memory")
        for name, shape in SHAPES.items():
            path.write_text(json.dumps(document(Random(arguments.seed), arguments.jobs, shape)))
            command = ["/usr/bin/time", "-f", "%M", "-o", str(memory), arguments.solver, "solve", str(path), "--json"]
            head = subprocess.run(command, capture_output=True, check=True).stdout[:500].decode(errors="replace")
            makespan, bound = map(int, re.findall(r'"(?:makespan|lower_bound)": (\d+)', head))
            gap, mebibytes = 100 * (makespan / bound - 1), int(memory.read_text()) / 1024
            print(f"{name:8} {gap:5.2f}% above the bound, {mebibytes:.0f} MiB", flush=True)


if __name__ == "__main__":
    main()
