#!/usr/bin/env python3
"""Simulates ctest on generated suites, in its own order and in the one that `abreast ctest` hands over."""

from __future__ import annotations

import argparse
import random
import sys
from statistics import mean

from ctest_model import Test, compare


def suite(rng: random.Random) -> list[Test]:
    """Each suite has its own mix of locks, fixtures, dependencies, wide and serial tests. Some have equal times."""
    locked, dependent, wide, serial = (rng.choice([0, share, 2 * share]) for share in (0.25, 0.1, 0.08, 0.015))
    digits, locks = rng.choice([0, 3, 3]), rng.randint(1, 6)
    tests: list[Test] = []
    for index in range(rng.choice([6, 12, 25, 50, 100])):
        test = Test(f"t{index}", round(rng.lognormvariate(0, 1), digits) or 1, serial=rng.random() < serial)
        test.locks = [f"lock{rng.randrange(locks)}"] if rng.random() < locked else []
        test.after = [rng.choice(tests).name] if tests and rng.random() < dependent else []
        test.processors = rng.choice([2, 4]) if rng.random() < wide else 1
        tests.append(test)
    members = rng.sample(tests, len(tests))
    for fixture in range(rng.choice([0, 0, 1, 3])):
        users = members[fixture::6]
        for user in users:
            user.after.append(f"setup{fixture}")
        tests += [Test(f"setup{fixture}", 0.5), Test(f"cleanup{fixture}", 0.1, after=[user.name for user in users])]
    return tests


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--suites", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--solver", default="target/dist/abreast")
    args = parser.parse_args()
    ratios = []
    for seed in range(args.seed, args.seed + args.suites):
        rng = random.Random(seed)
        own, ours, said = compare(suite(rng), rng.choice([2, 3, 4, 8, 16]), args.solver)
        ratios.append(ours / own)
        if ours > own:
            print(f"seed {seed}: {ours:.3f} s against ctest's {own:.3f} s. {said}")
    faster, slower = [ratio for ratio in ratios if ratio < 1], sum(ratio > 1 for ratio in ratios)
    print(f"{len(ratios)} suites: {len(faster)} faster, {slower} slower, mean ratio {mean(ratios):.3f}")
    if faster:
        print(f"among the faster: mean ratio {mean(faster):.3f}, best {min(faster):.3f}")
    return 1 if slower else 0


if __name__ == "__main__":
    sys.exit(main())
