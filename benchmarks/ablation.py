#!/usr/bin/env python3
"""Switches off the solver's methods one after another, and prints what is lost without each.

It counts work and not time, so the machine may be busy. Build its solver first:

    cargo build --release --example ablate

A method is tried on the runs in which it had a turn. With --prune, one that costs nothing stays off while the next
ones are judged, since two methods may cover for each other.
"""

from __future__ import annotations

import argparse
import hashlib
import json
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random
from statistics import geometric_mean, mean

import generate
import large
import suites
from model import Instance
from public import READERS
from race import HERE, read_results

SEEDS = (1, 2)

# Limits on work, where 2,000 is about a second of two cores: for an instance that the race proves, for any other, and
# for a large one. Only the quicker proofs are also tried with a proof file.
PROVABLE, OPEN, LARGE, LOGGED = 12_000, 1_500, 2_000, 1_000

# A proof counts as lost if it takes this many times the work, or more than the least limit.
PATIENCE, LEAST_LIMIT = 4, 300

# The work of starting a process and reading a file, so that the ratio of two instant runs is near 1.
START = 3.0

# A method costs nothing if no proof is lost on balance, and no suite is worse than this in gap or in work.
GAP_POINTS, WORK_RATIO = 0.02, 1.05

NOTABLE_CHANGE = 0.005


@dataclass(frozen=True)
class Trial:
    suite: str
    name: str
    arguments: tuple[str, ...]  # the file, the machines and the edges
    seed: int
    limit: int
    is_logged: bool = False


@dataclass(frozen=True)
class Result:
    makespan: float
    bound: float
    work: float
    used: list[str]

    @property
    def proved(self) -> bool:
        return self.makespan == self.bound


def large_instances(rng: Random) -> Iterator[Instance]:
    yield generate.locks(rng, 100_000, 200, 3, 64)
    yield generate.agreement(rng, 30_000, 6 / 30_000, 2)
    yield generate.agreement(rng, 30_000, 3 / 30_000, 2, top=2)
    yield generate.agreement(rng, 8_000, 0.005, 4)
    yield generate.arrivals(rng, 3_000, 0.02, 3)
    yield generate.workshop(rng, 20_000, 30, 30)
    yield generate.pipeline(rng, 20_000, 16, 8)
    yield generate.test_suite(rng, 20_000, 20, 32)
    yield generate.restricted(rng, 10_000, 30, 48)
    for count, density, machines in ((3_000, 0.05, 64), (10_000, 0.005, None)):
        graph = generate.agreement(rng, count, density, 2)
        yield Instance(f"conflicts-n{count}", graph.durations, machines, conflicts=graph.agreements or [])


def further_instances(rng: Random, data: Path | None) -> Iterator[tuple[str, Instance]]:
    """Plain kinds of instance that no suite has."""
    for count, machines in ((12, 3), (16, 4), (20, 5), (25, 6), (30, 10)):
        # Durations that are too fine for a perfect fit.
        yield "fine", Instance(f"fine-n{count}-m{machines}", [rng.randint(1, 10**6) for _ in range(count)], machines)
    for count, density in ((55, 0.5), (60, 0.5), (65, 0.5), (70, 0.3), (80, 0.3), (100, 0.2)):
        edges = generate.agreement(rng, count, density, 2).agreements or []
        yield "random-colouring", Instance(f"colouring-n{count}", [1] * count, None, conflicts=edges)
    for one in suites.load("task-graphs", 1, data)[::2]:
        # Hours, and one release that is a minute off their grid.
        hours = [60 * duration for duration in one.durations]
        yield "off-grid", replace(one, durations=hours, releases={len(hours) // 2: 1})
    for one in suites.load("no-conflicts", 1, data):
        yield "one-conflict", replace(one, name=f"{one.name}+1", conflicts=[(0, 1)])


def trials(folder: Path, data: Path | None) -> Iterator[Trial]:
    def written(instance: Instance, seed: int) -> tuple[str, ...]:
        (folder / str(seed)).mkdir(exist_ok=True)
        path, *flags = instance.write(folder / str(seed))
        return path, flags[-1], flags[1] if flags[0] == "--edges" else ""

    raced = read_results(HERE / "results.csv")
    for suite in suites.NAMES:
        for seed in SEEDS:
            for one in suites.load(suite, seed, data):
                is_open = one.name in raced and not raced[one.name].proved
                is_new = seed != SEEDS[0] and suite not in READERS
                yield Trial(suite, one.name, written(one, seed), seed, OPEN if is_open or is_new else PROVABLE)
    for suite, one in further_instances(Random(1), data):
        yield Trial(suite, one.name, written(one, 0), 1, LEAST_LIMIT if suite in ("off-grid", "one-conflict") else OPEN)
    for one in large_instances(Random(1)):
        yield Trial("large", one.name, written(one, 0), 1, LARGE)
    for name, shape in large.SHAPES.items():
        (path := folder / f"{name}.json").write_text(json.dumps(large.document(Random(1), 20_000, shape)))
        yield Trial("large", name, (str(path), str(shape.machines), ""), 1, LARGE)


@dataclass
class Solver:
    path: str
    pool: ThreadPoolExecutor
    cache: Path

    def solve(self, trial: Trial, without: list[str]) -> Result:
        key = repr((trial.suite, trial.name, trial.seed, trial.limit, trial.is_logged, sorted(without)))
        saved = self.cache / hashlib.sha256(key.encode()).hexdigest()
        if not saved.exists():
            with tempfile.TemporaryDirectory() as folder:
                proof = str(Path(folder, "proof")) if trial.is_logged else ""
                command = [self.path, *trial.arguments, str(trial.seed), str(trial.limit), proof, *without]
                saved.write_bytes(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
        found = json.loads(saved.read_bytes())
        return Result(found["makespan"], found["bound"], found["work"] / 1e6, found["used"])

    def solve_all(self, some: list[Trial], without: list[str]) -> list[Result]:
        return list(self.pool.map(lambda trial: self.solve(trial, without), some))


@dataclass
class Loss:
    """The results of all trials with a method and without it, and the number of those in which it had a turn."""

    pairs: dict[Trial, tuple[Result, Result]]
    runs: int

    def proofs(self, is_lost: bool) -> list[Trial]:
        return [trial for trial, (old, new) in self.pairs.items() if old.proved == is_lost != new.proved]

    def by_suite(self) -> dict[str, tuple[float, float, float]]:
        """For each whole suite: the rise in makespan and the fall in bound, in percent, and the ratio of work."""
        groups = defaultdict(list)
        for trial, pair in self.pairs.items():
            groups["--proof" if trial.is_logged else trial.suite].append(pair)
        return {
            suite: (
                mean(100 * (new.makespan / old.makespan - 1) for old, new in pairs),
                mean(100 * (1 - new.bound / old.bound) for old, new in pairs),
                geometric_mean([(new.work + START) / (old.work + START) for old, new in pairs if old.proved] or [1]),
            )
            for suite, pairs in groups.items()
        }

    def is_nothing(self) -> bool:
        is_even = all(max(up, down) <= GAP_POINTS and work <= WORK_RATIO for up, down, work in self.by_suite().values())
        return self.runs > 0 and is_even and len(self.proofs(True)) <= len(self.proofs(False))

    def row(self, method: str) -> str:
        cells = [method, str(self.runs), str(len(self.proofs(True))), str(len(self.proofs(False)))]
        figures = self.by_suite()
        for at, (form, least) in enumerate((("{:.2f}%", 0.005), ("{:.2f}%", 0.005), ("{:.2f}×", 1.005))):
            worst, suite = max(((values[at], suite) for suite, values in figures.items()), default=(0, ""))
            cells.append(f"{form.format(worst)} `{suite}`" if worst >= least else "")
        return f"| {' | '.join(cells)} |"

    def details(self) -> str:
        """Each run whose makespan, bound or work is much changed."""
        return "\n".join(
            f"  {trial.name}, seed {trial.seed}{' --proof' * trial.is_logged}: "
            + " -> ".join(f"{one.bound:.0f}..{one.makespan:.0f} in {one.work:.0f}" for one in (old, new))
            for trial, (old, new) in self.pairs.items()
            if old.proved != new.proved
            or max(abs(new.makespan / old.makespan - 1), abs(new.bound / old.bound - 1)) > NOTABLE_CHANGE
            or not 1 / PATIENCE < (new.work + START) / (old.work + START) < PATIENCE / 2
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("methods", nargs="*", metavar="METHOD", help="default: all")
    parser.add_argument("--solver", default="target/release/examples/ablate")
    parser.add_argument("--data", type=Path, help="the folder of public instances")
    parser.add_argument("--suites", nargs="+", help="default: all, and the further kinds of instance")
    parser.add_argument("--prune", action="store_true", help="leave off each method that costs nothing")
    parser.add_argument("--details", action="store_true", help="also print the runs that changed most")
    parser.add_argument("--cache", type=Path, help="a folder that keeps the results of this solver, to resume from")
    parser.add_argument("--processes", type=int, default=2)
    args = parser.parse_args()
    known = json.loads(subprocess.run([args.solver], stdout=subprocess.PIPE, check=True).stdout)
    if unknown := set(args.methods) - set(known):
        parser.error(f"there is no method {min(unknown)!r}. There are: {', '.join(known)}")

    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(args.processes) as pool:
        solve_all = Solver(args.solver, pool, args.cache or Path(folder)).solve_all

        def patient(trial: Trial) -> Trial:
            limit = max(LEAST_LIMIT, int(PATIENCE * best[trial].work))
            return replace(trial, limit=limit) if best[trial].proved else trial

        plain = [trial for trial in trials(Path(folder), args.data) if trial.suite in (args.suites or [trial.suite])]
        best = dict(zip(plain, solve_all(plain, []), strict=True))
        quick = [trial for trial in plain if trial.seed == SEEDS[0] and best[trial].proved and trial.suite != "large"]
        logged = [replace(trial, is_logged=True, limit=LOGGED) for trial in quick if best[trial].work < LOGGED]
        best |= zip(logged, solve_all(logged, []), strict=True)
        print(f"{sum(result.proved for result in best.values())} of {len(best)} runs end with a proof.\n")
        print("| Without | Runs | Proofs lost | gained | Longer by | Bound lower by | Work for a proof |", flush=True)
        off: list[str] = []
        for method in args.methods or known:
            some = [trial for trial, result in best.items() if method in result.used]
            results = solve_all([patient(trial) for trial in some], [*off, method])
            new = best | dict(zip(some, results, strict=True))
            loss = Loss({trial: (best[trial], new[trial]) for trial in best}, len(some))
            is_pruned = args.prune and loss.is_nothing()
            print(loss.row(method) + " left off" * is_pruned + f"\n{loss.details()}" * args.details, flush=True)
            if is_pruned:
                off.append(method)
                best = new


if __name__ == "__main__":
    main()
