#!/usr/bin/env python3
"""Times `abreast ctest` beside the ctest on the PATH, each in a build folder of its own that has `include(CTest)`.

The suite is three free tests of 1.2 s and three of 0.6 s on one lock.
"""

from __future__ import annotations

import argparse
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

PROJECT = """
cmake_minimum_required(VERSION 3.21)
project(sample NONE)
include(CTest)
foreach(at 1 2 3)
  add_test(free${at} sleep 1.2)
  add_test(locked${at} sleep 0.6)
  set_tests_properties(locked${at} PROPERTIES RESOURCE_LOCK db)
endforeach()
"""


def seconds(command: list[str]) -> float:
    began = time.perf_counter()
    subprocess.run(command, capture_output=True, check=True)
    return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3, help="after the first, which gives both sides their timings")
    parser.add_argument("--solver", default="target/dist/abreast")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "CMakeLists.txt").write_text(PROJECT)
        builds = [f"{folder}/ours", f"{folder}/plain"]
        for build in builds:
            subprocess.run(["cmake", "-S", folder, "-B", build], capture_output=True, check=True)
        commands = [[args.solver, "ctest", builds[0], "-j", "3"], ["ctest", "--test-dir", builds[1], "-j", "3"]]
        first, *later = ([seconds(command) for command in commands] for _ in range(args.rounds + 1))
    results = {"first run": first} | ({"later runs": list(map(median, zip(*later, strict=True)))} if later else {})
    for runs, (ours, plain) in results.items():
        print(f"{runs}: abreast ctest {ours:.2f} s, plain ctest {plain:.2f} s, ratio {ours / plain:.2f}")


if __name__ == "__main__":
    main()
