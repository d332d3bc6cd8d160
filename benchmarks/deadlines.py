#!/usr/bin/env python3
"""Solves instances whose deadlines and fixed starts come from a hidden schedule, and the same with a hidden clash.

The first kind must get a plan, and the second a short message. Exits 1 on a wrong answer.
"""

from __future__ import annotations

import argparse
import json
import resource
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from random import Random
from typing import Any

Job = dict[str, Any]

IMPOSSIBLE, UNSOLVED = 3, 4
MACHINES, CREW, LONGEST = 8, 10, 20


@dataclass(frozen=True)
class Shape:
    """The share of jobs with each rule, and the most by which a date differs from the hidden schedule."""

    due: float
    slack: int
    fixed: float = 0
    released: float = 0
    linked: float = 0
    crewed: float = 0
    restricted: float = 0


SHAPES = {
    "orders": Shape(due=1, slack=60, linked=0.5),
    "windows": Shape(due=1, slack=40, released=1),
    "bookings": Shape(due=0.2, slack=60, fixed=0.1, linked=0.3, restricted=0.3),
    "project": Shape(due=0.1, slack=20, fixed=0.02, linked=0.9, crewed=0.6),
    "tight": Shape(due=0.7, slack=15, fixed=0.05, released=0.5, linked=0.5, crewed=0.4, restricted=0.2),
}


def planted(rng: Random, count: int, shape: Shape) -> list[Job]:
    """Jobs that start one after another, each as soon as it can, with rules that this schedule keeps."""
    jobs: list[Job] = []
    starts: list[int] = []
    machines, locks, crew, now = [0] * MACHINES, [0] * (2 * MACHINES), [0] * CREW, 0
    for number in range(count):
        duration, lock = rng.randint(1, LONGEST), rng.randrange(len(locks))
        hands = rng.randint(1, CREW // 2) if rng.random() < shape.crewed else 0
        machine = machines.index(min(machines))
        crew.sort()
        now = max(now, machines[machine], locks[lock], *crew[:hands])
        machines[machine] = locks[lock] = now + duration
        crew[:hands] = [now + duration] * hands
        job: Job = {"name": f"j{number}", "duration": duration, "locks": [f"tool{lock}"]}
        if hands:
            job["uses"] = {"crew": hands}
        if rng.random() < shape.fixed:
            job["at"] = now
        if rng.random() < shape.due:
            job["deadline"] = now + duration + rng.randint(0, shape.slack)
        if rng.random() < shape.released:
            job["release"] = max(0, now - rng.randint(0, shape.slack))
        if rng.random() < shape.restricted:
            job["machines"] = sorted({machine + 1, rng.randint(1, MACHINES)})
        if number and rng.random() < shape.linked:
            first = rng.randrange(max(0, number - 30), number)
            room = now - starts[first] - jobs[first]["duration"]
            job["after"] = [{"job": f"j{first}", "lag": min(room, rng.choice((0, 0, 5, -10)))}]
        jobs.append(job)
        starts.append(now)
    rng.shuffle(jobs)
    return jobs


def clash(rng: Random, jobs: list[Job]) -> list[Job]:
    """Jobs on one lock whose work would fit their window, but not the two sides of the one with a fixed start."""
    at = rng.randint(0, max(job.get("deadline", 0) for job in jobs))
    dates = ({"duration": 2, "at": at + 9}, {"duration": 6}, {"duration": 5}, {"duration": 5})
    window = {"release": at, "deadline": at + 20, "locks": ["kiln"]}
    return [{"name": f"firing{number}", **window, **own} for number, own in enumerate(dates)]


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other flags go to `abreast solve`.")
    parser.add_argument("--solver", default="target/dist/abreast")
    parser.add_argument("--jobs", type=int, nargs="+", default=[50, 300, 2000, 10_000])
    parser.add_argument("--seed", type=int, default=1)
    args, flags = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "jobs.json")
        for (name, shape), count, has_clash in product(SHAPES.items(), args.jobs, (False, True)):
            rng = Random(args.seed)
            jobs = planted(rng, count, shape)
            jobs += clash(rng, jobs) if has_clash else []
            path.write_text(json.dumps({"machines": MACHINES, "resources": {"crew": CREW}, "jobs": jobs}))
            began = processor_seconds()
            command = [args.solver, "solve", str(path), "--json", *flags]
            done = subprocess.run(command, capture_output=True, text=True, check=False)
            if done.returncode == UNSOLVED:
                outcome = "no answer"
            elif done.returncode == IMPOSSIBLE and has_clash:
                outcome = f"impossible, in {len(done.stderr.splitlines())} lines"
            elif done.returncode == 0 and not has_clash:
                plan = json.loads(done.stdout)
                outcome = f"{100 * (plan['makespan'] / plan['lower_bound'] - 1):.1f}% above the bound"
            else:
                print(f"WRONG: {name} with {count} jobs exits {done.returncode}. {done.stderr}")
                return 1
            kind = "with a clash" if has_clash else ""
            print(f"{name:9}{count:6} {kind:13}{processor_seconds() - began:6.2f} s  {outcome}", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
