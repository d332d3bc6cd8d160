#!/usr/bin/env python3
"""Measures what `abreast ctest` adds to a suite of tests that take no time, with the ctest on the PATH.

All that lies outside the "Total Test time" of the one run counts as added, even ctest's own loading of the project.
The project has cost data, so the run is planned.
"""

from __future__ import annotations

import argparse
import random
import re
import subprocess
import tempfile
import time
from pathlib import Path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tests", type=int, default=20_000)
    parser.add_argument("--solver", default="target/dist/abreast")
    args = parser.parse_args()
    names, rng = [f"t{at}" for at in range(args.tests)], random.Random(0)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "CTestTestfile.cmake").write_text("".join(f"add_test({name} /bin/true)\n" for name in names))
        costs = Path(folder, "Testing/Temporary/CTestCostData.txt")
        costs.parent.mkdir(parents=True)
        costs.write_text("".join(f"{name} 1 {rng.uniform(0.001, 0.01):.6f}\n" for name in names) + "---\n")
        began = time.perf_counter()
        done = subprocess.run([args.solver, "ctest", folder, "-j", "4"], capture_output=True, text=True, check=True)
        whole = time.perf_counter() - began
    tests = float(re.findall(r"Total Test time \(real\) = *([\d.]+)", done.stdout)[0])
    print(f"{args.tests} tests take {tests:.2f} s, and Abreast adds {whole - tests:.2f} s: {whole / tests - 1:.1%}")


if __name__ == "__main__":
    main()
