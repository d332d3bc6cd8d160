#!/usr/bin/env python3
"""Writes new instances by the published recipes of three public families, as a folder for `race.py --data`."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path
from random import Random


def open_shops(rng: Random) -> Iterator[tuple[str, str]]:
    """Taillard's: square, with durations from 1 to 99."""
    for size, copy in product((5, 7, 10, 15, 20), range(4)):
        rows = (" ".join(str(rng.randint(1, 99)) for _ in range(size)) for _ in range(size))
        yield f"shop{size}-{copy}.txt", "\n".join([f"{size} {size}", *rows])


def test_suites(rng: Random) -> Iterator[tuple[str, str]]:
    """CSPLib 073's: 30% of the tests need resources, and 20% are restricted to at most 40% of the machines."""
    for tests, machines, resources in product((30, 50, 100, 500), (10, 20, 50), (3, 5, 10)):
        lines = [f"embedded_board( 'm{machine + 1}')." for machine in range(machines)]
        for test in range(tests):
            held = rng.sample(range(resources), rng.randint(1, resources)) if rng.random() < 0.3 else []
            allowed = rng.sample(range(machines), rng.randint(1, machines * 2 // 5)) if rng.random() < 0.2 else []
            lists = [",".join(f"'{kind}{at + 1}'" for at in items) for kind, items in (("m", allowed), ("r", held))]
            lines.append(f"test( 't{test + 1}', {rng.randint(1, 800)}, [{lists[0]}], [{lists[1]}], 'fam1', 1 ).")
        yield f"new-t{tests}m{machines}r{resources}.pl", "\n".join(lines)


def packings(rng: Random) -> Iterator[tuple[str, str]]:
    """Lawrinenko's classes, with two to three jobs per machine, and Frangioni's uniform and non-uniform ones."""

    def uniform(top: int, _: int) -> int:
        return rng.randint(1, top)

    def non_uniform(top: int, _: int) -> int:
        return rng.randint(1, top // 5) if rng.random() < 0.02 else rng.randint(top * 9 // 10, top)

    draws: dict[str, Callable[[int], int]] = {
        "class1": lambda _: rng.randint(1, 100),
        "class3": lambda _: rng.randint(50, 100),
        "class4": lambda _: max(1, round(rng.gauss(100, 20))),
        "class6": lambda jobs: rng.randint(jobs, 4 * jobs),
        "class7": lambda jobs: max(1, round(rng.gauss(4 * jobs, jobs))),
    }
    shapes = list(product(draws, ((36, 16), (66, 24), (100, 40), (144, 48), (198, 72), (220, 80))))
    for top in (100, 1000, 10000):
        draws |= {f"U{top}": partial(uniform, top), f"NU{top}": partial(non_uniform, top)}
        shapes += product((f"U{top}", f"NU{top}"), ((50, 10), (50, 25), (100, 10), (100, 25), (1000, 25)))
    for name, (jobs, machines) in shapes:
        durations = " ".join(str(draws[name](jobs)) for _ in range(jobs))
        yield f"{name}-n{jobs}-m{machines}.txt", f"p p_cmax {jobs} {machines}\n{durations} 0"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    for suite, family in (("open-shop", open_shops), ("test-scheduling", test_suites), ("no-conflicts", packings)):
        (args.folder / suite).mkdir(parents=True, exist_ok=True)
        for name, text in family(Random(args.seed)):
            (args.folder / suite / name).write_text(text + "\n")


if __name__ == "__main__":
    main()
