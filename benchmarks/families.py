#!/usr/bin/env python3
"""Writes new instances by the published recipes of four public families, as a folder for `race.py --data`."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations, product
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


def colourings(rng: Random) -> Iterator[tuple[str, str]]:
    """Random, geometric, queen and Mycielski graphs, with unit weights and with COLOR02's, up to 5 and up to 20."""
    graphs: dict[str, tuple[int, list[tuple[int, int]]]] = {}
    for n, density in product((50, 75), (0.1, 0.5, 0.9)):
        graphs[f"random{n}-{density}"] = n, [pair for pair in combinations(range(n), 2) if rng.random() < density]
    for n in (40, 80, 120):
        at = [complex(rng.random(), rng.random()) for _ in range(n)]
        graphs[f"geometric{n}"] = n, [(a, b) for a, b in combinations(range(n), 2) if abs(at[a] - at[b]) < 0.25]
    for side in (5, 7, 9):
        steps = {(a, b): (a // side - b // side, a % side - b % side) for a, b in combinations(range(side**2), 2)}
        graphs[f"queens{side}"] = side**2, [pair for pair, (x, y) in steps.items() if x * y == 0 or abs(x) == abs(y)]
    n, edges = 2, [(0, 1)]
    for _ in range(5):
        edges = edges + [(a, n + b) for a, b in edges] + [(b, n + a) for a, b in edges]
        n, edges = 2 * n + 1, edges + [(n + a, 2 * n) for a in range(n)]
        if n > 40:
            graphs[f"mycielski{n}"] = n, edges
    for (name, (n, edges)), top in product(graphs.items(), (1, 5, 20)):
        lines = [f"p edge {n} {len(edges)}", *(f"n {job + 1} {rng.randint(1, top)}" for job in range(n))]
        yield f"{name}-w{top}.col", "\n".join(lines + [f"e {a + 1} {b + 1}" for a, b in edges])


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
    families = {
        "test-scheduling": test_suites,
        "open-shop": open_shops,
        "colouring": colourings,
        "no-conflicts": packings,
    }
    for suite, family in families.items():
        (args.folder / suite).mkdir(parents=True, exist_ok=True)
        for name, text in family(Random(args.seed)):
            (args.folder / suite / name).write_text(text + "\n")


if __name__ == "__main__":
    main()
