#!/usr/bin/env python3
"""Simulates a day on which jobs arrive one by one, and each arrival plans anew with `--start-from` and `--now`.

Prints the makespan beside those of greedy dispatch and of hindsight. Exits 1 if a plan breaks a rule or moves a
started job.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import Any

from model import WrongAnswer

MACHINES, CREW, TOOLS = 8, 10, 10
SECONDS = 8 * 3600


@dataclass(frozen=True)
class Job:
    arrival: int
    duration: int
    slots: int
    crew: int
    tool: int
    first: int | None  # the job that it waits for


@dataclass(frozen=True)
class Start:
    time: int
    machines: frozenset[int]


def arrivals(rng: Random, count: int) -> list[Job]:
    """Jobs that ask for about as much of the machines as the day has."""
    longest = round(2 * MACHINES * SECONDS / count / 1.25)
    return [
        Job(
            arrival,
            duration=rng.randint(1, longest),
            slots=rng.choice((1, 1, 1, 2)),
            crew=rng.choice((0, 1, 2, 3)),
            tool=rng.randrange(TOOLS),
            first=rng.randrange(max(0, number - 10), number) if number and rng.random() < 0.3 else None,
        )
        for number, arrival in enumerate(sorted(rng.sample(range(SECONDS), count)))
    ]


def may_start(jobs: list[Job], starts: dict[int, Start], number: int, start: Start) -> bool:
    """Whether a job keeps every rule, given the `starts` that are no later than its own."""
    job = jobs[number]
    running = [other for other, own in starts.items() if own.time + jobs[other].duration > start.time]
    return (
        start.time >= job.arrival
        and (job.first is None or (job.first in starts and job.first not in running))
        and len(start.machines) == job.slots
        and start.machines <= set(range(1, MACHINES + 1))
        and job.crew + sum(jobs[other].crew for other in running) <= CREW
        and all(jobs[other].tool != job.tool and not starts[other].machines & start.machines for other in running)
    )


def makespan(jobs: list[Job], starts: dict[int, Start]) -> int:
    return max(start.time + jobs[number].duration for number, start in starts.items())


def greedy(jobs: list[Job]) -> dict[int, Start]:
    """At each arrival and each end, every job starts that can, the longest waiting first."""
    starts: dict[int, Start] = {}
    events = {job.arrival for job in jobs}
    while events:
        now = min(events)
        events.remove(now)
        for number in [number for number, job in enumerate(jobs) if job.arrival <= now and number not in starts]:
            busy = [own.machines for other, own in starts.items() if own.time + jobs[other].duration > now]
            free = sorted(set(range(1, MACHINES + 1)).difference(*busy))
            start = Start(now, frozenset(free[: jobs[number].slots]))
            if may_start(jobs, starts, number, start):
                starts[number] = start
                events.add(now + jobs[number].duration)
    return starts


def solve(command: list[str], jobs: list[Job], plan: Path) -> tuple[dict[int, Start], int]:
    """The checked starts and the lower bound. The plan is saved in `plan`."""
    rows: list[dict[str, Any]] = [
        {
            "name": str(number),
            "duration": job.duration,
            "release": job.arrival,
            "slots": job.slots,
            "uses": {"crew": job.crew},
            "locks": [f"tool{job.tool}"],
            "after": [] if job.first is None else [str(job.first)],
        }
        for number, job in enumerate(jobs)
    ]
    text = json.dumps({"machines": MACHINES, "resources": {"crew": CREW}, "jobs": rows})
    done = subprocess.run([*command, "-o", str(plan)], input=text, capture_output=True, text=True, check=False)
    if done.returncode:
        raise WrongAnswer(f"exit {done.returncode}: {done.stderr.strip()}")
    result = json.loads(plan.read_text())
    starts: dict[int, Start] = {}
    for row in sorted(result["schedule"], key=lambda row: row["start"]):
        number, start = int(row["job"]), Start(row["start"], frozenset(row.get("machines", [row["machine"]])))
        if not may_start(jobs, starts, number, start):
            raise WrongAnswer(f"job {number} breaks a rule")
        starts[number] = start
    if len(starts) != len(jobs):
        raise WrongAnswer("a job is missing")
    return starts, result["lower_bound"]


def replanned(command: list[str], jobs: list[Job], plan: Path) -> tuple[dict[int, Start], int, int]:
    """The last plan, how often a waiting job was planned anew, and how often that moved it."""
    starts, waited, moved = solve(command, jobs[:1], plan)[0], 0, 0
    for known in range(2, len(jobs) + 1):
        now = jobs[known - 1].arrival
        new = solve([*command, "--start-from", str(plan), "--now", str(now)], jobs[:known], plan)[0]
        for number, start in starts.items():
            if new[number] != start if start.time < now else new[number].time < now:
                raise WrongAnswer(f"the plan made at {now} changes the past of job {number}")
            waited += start.time >= now
            moved += start.time != new[number].time
        starts = new
    return starts, waited, moved


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solver", default="target/dist/abreast")
    parser.add_argument("--jobs", type=int, default=500)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--work", type=int, default=20, help="the work limit for each arrival")
    parser.add_argument("--hindsight", type=int, default=5000, help="the work limit for the whole day")
    args = parser.parse_args()
    jobs = arrivals(Random(args.seed), args.jobs)
    command = [args.solver, "solve", "-", "--format", "json", "--threads", "1", "--time-limit", "1h", "--work-limit"]
    try:
        with tempfile.TemporaryDirectory() as folder:
            plan = Path(folder, "plan.json")
            starts, waited, moved = replanned([*command, str(args.work)], jobs, plan)
            best, bound = solve([*command, str(args.hindsight)], jobs, plan)
    except WrongAnswer as error:
        print(f"WRONG: {error}")
        return 1
    print(f"planned anew     {makespan(jobs, starts)}, with {moved} moves among {waited} waiting jobs")
    print(f"greedy dispatch  {makespan(jobs, greedy(jobs))}")
    print(f"hindsight        {makespan(jobs, best)}, and at least {bound}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
