#!/usr/bin/env python3
"""Simulates ctest on the test suite of Bareos, in its own order and in the one that `abreast ctest` hands over.

Each test system:GROUP:NAME holds its group's lock, and runs after the group's setup and before its cleanup.
"""

from __future__ import annotations

import argparse
from pathlib import Path

from ctest_model import Test, compare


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cost_data", type=Path, help="the CTestCostData.txt of Bareos")
    parser.add_argument("--solver", default="target/dist/abreast")
    args = parser.parse_args()
    tests = list(load(args.cost_data).values())
    for workers in (4, 8, 12, 16, 32):
        own, ours, said = compare(tests, workers, args.solver)
        print(f"{len(tests)} tests, {workers} workers: ctest's order {own:.1f} s, with Abreast {ours:.1f} s. {said}")


if __name__ == "__main__":
    main()
