#!/usr/bin/env python3
"""Compares our plan for the test suite of Bareos with a simulation of ctest's own order.

Each test system:GROUP:NAME holds its group's lock, and runs after the group's setup and before its cleanup.
"""

from __future__ import annotations

import argparse
import heapq
import json
import subprocess
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path


@dataclass(eq=False)
class Test:
    name: str
    duration: float
    locks: list[str] = field(default_factory=list)
    after: list[str] = field(default_factory=list)


def load(path: Path) -> dict[str, Test]:
    lines = (line.rsplit(None, 2) for line in path.read_text().split("\n---")[0].splitlines())
    tests = {name: Test(name, round(float(mean), 6)) for name, _, mean in lines}
    for test in tests.values():
        if test.name.startswith("system:") and test.name.count(":") >= 2:
            test.locks = [test.name.split(":")[1]]
    for test in (test for test in tests.values() if test.locks):
        setup, cleanup = (tests.get(f"system:{test.locks[0]}:{step}") for step in ("setup", "cleanup"))
        if setup and test is not setup:
            test.after.append(setup.name)
        if cleanup and test is not cleanup:
            cleanup.after.append(test.name)
    return tests


def simulate(tests: dict[str, Test], workers: int, costs: dict[str, float]) -> float:
    """ctest sorts by dependency depth and then by cost, and starts the first tests that are ready and unlocked."""

    @cache
    def depth(name: str) -> int:
        return max((1 + depth(test.name) for test in tests.values() if name in test.after), default=0)

    waiting = sorted(tests.values(), key=lambda test: (-depth(test.name), -costs[test.name]))
    running: list[tuple[float, str]] = []
    now, done = 0.0, set[str]()
    while waiting or running:
        for test in list(waiting):
            is_locked = any(set(test.locks) & set(tests[name].locks) for _, name in running)
            if len(running) < workers and done.issuperset(test.after) and not is_locked:
                heapq.heappush(running, (now + test.duration, test.name))
                waiting.remove(test)
        now, name = heapq.heappop(running)
        done.add(name)
    return now


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cost_data", type=Path, help="the CTestCostData.txt of Bareos")
    parser.add_argument("--solver", default="target/release/abreast")
    args = parser.parse_args()
    tests = load(args.cost_data)
    instance = json.dumps({"jobs": [vars(test) for test in tests.values()]})
    for workers in (4, 8, 16):
        command = [args.solver, "solve", "-", "-m", str(workers), "--time-limit", "1s", "--json"]
        plan = json.loads(subprocess.check_output(command, input=instance, text=True))
        own = simulate(tests, workers, {test.name: test.duration for test in tests.values()})
        guided = simulate(tests, workers, {row["job"]: -row["start"] for row in plan["schedule"]})
        print(f"{len(tests)} tests, {workers} workers: ctest's order {own:.1f} s, ctest with our costs {guided:.1f} s,")
        print(f"  our plan {plan['makespan']:.1f} s, floor {plan['lower_bound']:.1f} s. {plan['reason']}")


if __name__ == "__main__":
    main()
