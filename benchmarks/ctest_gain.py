#!/usr/bin/env python3
"""Times `abreast ctest` beside plain ctest, on three free tests of 1.2 s and three of 0.6 s on one lock, at -j 3."""

from __future__ import annotations

import argparse
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

TESTS = """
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
    parser.add_argument("--solver", default="target/release/abreast")
    solver = parser.parse_args().solver
    with tempfile.TemporaryDirectory() as build:
        Path(build, "CTestTestfile.cmake").write_text(TESTS)
        commands = [[solver, "ctest", build, "-j", "3"], ["ctest", "--test-dir", build, "-j", "3"]]
        # The first round gives both sides their timings.
        rounds = [[seconds(command) for command in commands] for _ in range(4)][1:]
    ours, plain = map(median, zip(*rounds, strict=True))
    print(f"abreast ctest {ours:.2f} s, plain ctest {plain:.2f} s, ratio {ours / plain:.2f}")


if __name__ == "__main__":
    main()
