#!/usr/bin/env python3
"""Shows that reading a table takes time and memory in proportion to the file. It needs Linux and GNU time.

Each layout is read at two sizes by `abreast read`, as a whole process. A figure is the least of three runs.
"""

from __future__ import annotations

import argparse
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

Rows = Iterator[str]

CALENDAR = ["--start", "2027-01-04", "--hours", "Mon-Fri 08:00-16:00"]


def plain(jobs: int) -> Rows:
    yield "name,duration,locks,Customer"
    yield from (f"job {at},{1 + at % 7},lock {at % 200},customer {at % 900}" for at in range(jobs))


def predecessors(jobs: int) -> Rows:
    yield "ID,Task,Hours,Predecessors"
    yield from (f"{at + 1},job {at // 2},{1 + at % 7},{f'{at}FS+1h' if at else ''}" for at in range(jobs))


def phases(count: Callable[[int], int]) -> Callable[[int], Rows]:
    def rows(jobs: int) -> Rows:
        yield "Task,Duration,After,Outline Level"
        for phase in range(count(jobs)):
            yield f"phase {phase},,{f'phase {phase - 1}' if phase else ''},1"
            yield from (f"job {phase}-{at},{1 + at % 7},,2" for at in range(jobs // count(jobs)))

    return rows


def after_one_summary(jobs: int) -> Rows:
    yield "Task,Duration,After\nAll,,"
    yield from (f"   first {at},{1 + at % 7}," for at in range(jobs // 2))
    yield from (f"second {at},{1 + at % 7},All" for at in range(jobs // 2))


def parents(jobs: int) -> Rows:
    yield "Key,Task,Duration,Parent"
    yield from (f"K{at},job {at},3,K{at - at % 10}" if at % 10 else f"K{at},epic {at},," for at in range(jobs))


def totals(jobs: int) -> Rows:
    yield "Task,Duration"
    for block in range(jobs // 4):
        yield f"Phase {block},"
        yield from (f"job {block}-{at},{at + 1}" for at in range(4))
        yield f"Subtotal {block},10"


def routing(steps: Callable[[int], int]) -> Callable[[int], Rows]:
    def rows(jobs: int) -> Rows:
        yield "Order,Op,Operation,Machine,Setup (min),Run time (s),Qty"
        for at in range(jobs):
            order, step = divmod(at, steps(jobs))
            yield f"order {order},{step * 4 // steps(jobs)},step {step},mill {at % 50},5,{1 + at % 7},100"

    return rows


def column_per_step(jobs: int) -> Rows:
    yield "Order,Saw,Sand,Paint,Pack"
    yield from (f"order {at},{1 + at % 7},2,3,4" for at in range(jobs // 4))


def arrows(jobs: int) -> Rows:
    yield "Activity,From node,To node,Duration"
    yield from (f"job {at},{at % 4},{at % 4 + 1},{1 + at % 7}" for at in range(jobs))


def start_and_end(jobs: int) -> Rows:
    yield "Task,Start,End,Due"
    yield from (f"job {at},04/01/2027,{13 + at % 7}/01/2027,{46500 + at % 9}" for at in range(jobs))


def names_only(jobs: int) -> Rows:
    yield "Exam"
    yield from (f"exam {at}" for at in range(jobs))


QUANTITY = ["--column", "Qty=quantity", "--column", "Op=sequence", "--column", "Order=route", "--column=Operation=name"]

LAYOUTS: dict[str, tuple[Callable[[int], Rows], list[str]]] = {
    "a row per job": (plain, []),
    "IDs and lags": (predecessors, []),
    "four phases": (phases(lambda _: 4), []),
    "phases of 100 jobs": (phases(lambda jobs: jobs // 100), []),
    "many after one summary": (after_one_summary, []),
    "parents": (parents, []),
    "headings and totals": (totals, []),
    "routing": (routing(lambda _: 4), QUANTITY),
    "one wide route": (routing(lambda jobs: jobs), QUANTITY),
    "a column per step": (column_per_step, [f"--column={title}=step" for title in ("Saw", "Sand", "Paint", "Pack")]),
    "arrow network": (arrows, []),
    "start and end": (start_and_end, CALENDAR),
    "names only": (names_only, ["--duration", "1"]),
}


def measure(command: list[str], report: Path) -> tuple[float, float]:
    """The seconds and the peak MiB."""
    began = time.perf_counter()
    subprocess.run(["/usr/bin/time", "-f", "%M", "-o", str(report), *command], capture_output=True, check=True)
    return time.perf_counter() - began, int(report.read_text()) / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solver", default="target/dist/abreast")
    parser.add_argument("--jobs", type=int, nargs="+", default=[2_000, 200_000])
    args = parser.parse_args()
    print("| Layout | " + " | ".join(f"{jobs:,} jobs" for jobs in args.jobs) + " |")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "jobs.csv")
        for name, (rows, flags) in LAYOUTS.items():
            figures = []
            for jobs in args.jobs:
                path.write_text("\n".join(rows(jobs)) + "\n")
                command = [args.solver, "read", str(path), *flags]
                seconds, mebibytes = min(measure(command, Path(folder, "memory")) for _ in range(3))
                figures.append(f"{1000 * seconds:.0f} ms, {mebibytes:.0f} MiB")
            print(f"| {name} | {' | '.join(figures)} |", flush=True)


if __name__ == "__main__":
    main()
