"""A simulation of ctest that shares no code with Abreast's, and a way to see what `abreast ctest` hands over."""

from __future__ import annotations

import heapq
import os
import shutil
import subprocess
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

# Lists the tests with the real ctest. In place of running them, it keeps the cost data that it was given.
STAND_IN = """#!/bin/sh
for word; do
  case $word in
    --show-only*|--version) exec "$REAL_CTEST" "$@" ;;
    CostDataFile=*) cp "${word#*=}" "$(dirname "$0")/handed-over" ;;
  esac
done
"""


@dataclass(eq=False)
class Test:
    name: str
    duration: float
    locks: list[str] = field(default_factory=list)
    after: list[str] = field(default_factory=list)
    processors: int = 1
    serial: bool = False


def lined_up(tests: list[Test], cost_data: str) -> list[Test]:
    """The last failures, and then the others by dependency depth and by cost."""
    lines = cost_data.splitlines()
    end = lines.index("---")
    costs = {name: float(cost) for name, _, cost in (line.split() for line in lines[:end])}
    failed, after = set(lines[end + 1 :]), {test.name: test.after for test in tests}
    level, depths, depth = set(after) - failed, dict[str, int](), 0
    while level:
        depths.update(dict.fromkeys(level, depth))
        level, depth = {first for name in level for first in after[name]}, depth + 1
    others = [test for test in tests if test.name not in failed]
    others.sort(key=lambda test: (-depths[test.name], -costs.get(test.name, 0)))
    return [test for test in tests if test.name in failed] + others


def simulate(tests: list[Test], workers: int, cost_data: str) -> float:
    """Whenever a test ends, ctest starts the first ones in line that are ready, unlocked and narrow enough."""
    waiting, now, done = lined_up(tests, cost_data), 0.0, set[str]()
    running: list[tuple[float, str, Test]] = []
    while waiting or running:
        for test in list(waiting):
            others = [other for _, _, other in running]
            fits = sum(min(each.processors, workers) for each in [test, *others]) <= workers
            if fits and done.issuperset(test.after) and not any(clash(test, other) for other in others):
                heapq.heappush(running, (now + test.duration, test.name, test))
                waiting.remove(test)
        now, name, _ = heapq.heappop(running)
        done.add(name)
    return now


def clash(test: Test, other: Test) -> bool:
    return test.serial or other.serial or not set(test.locks).isdisjoint(other.locks)


def write_project(build: Path, tests: list[Test]) -> str:
    """Writes a build folder in which ctest has run before, and returns its cost data."""
    (build / "CTestTestfile.cmake").write_text(
        "".join(
            f"add_test([[{test.name}]] sleep {test.duration})\n"
            f'set_tests_properties([[{test.name}]] PROPERTIES RESOURCE_LOCK "{";".join(test.locks)}" '
            f'DEPENDS "{";".join(test.after)}" PROCESSORS {test.processors} RUN_SERIAL {test.serial})\n'
            for test in tests
        )
    )
    cost_data = "".join(f"{test.name} 1 {test.duration}\n" for test in tests) + "---\n"
    (build / "Testing/Temporary").mkdir(parents=True)
    (build / "Testing/Temporary/CTestCostData.txt").write_text(cost_data)
    return cost_data


def compare(tests: list[Test], workers: int, solver: str) -> tuple[float, float, str]:
    """The simulated seconds of plain ctest and of `abreast ctest`, and what the latter said."""
    with tempfile.TemporaryDirectory() as name:
        build = Path(name)
        own = write_project(build, tests)
        (build / "ctest").write_text(STAND_IN)
        (build / "ctest").chmod(0o755)
        paths = {"PATH": f"{build}{os.pathsep}{os.environ['PATH']}", "REAL_CTEST": shutil.which("ctest") or "false"}
        command = [solver, "ctest", name, "-j", str(workers)]
        said = subprocess.run(command, env=os.environ | paths, capture_output=True, text=True, check=True).stderr
        assert "no plan could be made" not in said, said
        ours = (build / "handed-over").read_text() if (build / "handed-over").exists() else own
    return simulate(tests, workers, own), simulate(tests, workers, ours), said.strip()
