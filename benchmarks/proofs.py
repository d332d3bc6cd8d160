#!/usr/bin/env python3
"""Solves with `--proof` what is proved quickly without it, and verifies each proof with `check --strict`.

It prints a line per instance, and then a table with a row per suite. Exits 1 if the checker rejects anything.
"""

from __future__ import annotations

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import suites
from model import Instance
from race import read_results

# A run that is shorter than this many seconds is repeated, and the least time counts.
SHORT, REPEATS = 0.1, 3


@dataclass
class Result:
    """Times are those of the whole process, in seconds."""

    plain: float
    logged: float
    checked: float
    size: int
    is_optimal: bool
    is_searched: bool
    objection: str

    @property
    def passes(self) -> bool:
        return self.is_optimal and not self.objection

    def __str__(self) -> str:
        verdict = f"REJECTED: {self.objection}" if self.objection else "passes" if self.is_optimal else "not proved"
        times = f"plain {self.plain:.3f}s, logged {self.logged:.3f}s, checked {self.checked:.3f}s"
        return f"{times}, {kilobytes(self.size) if self.is_searched else 'certificate'}, {verdict}"


def kilobytes(size: float) -> str:
    return f"{size / 1e3:,.1f} kB"


def processor_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(
    command: list[str], clock: Callable[[], float], output: Path | None = None
) -> tuple[float, subprocess.CompletedProcess[str]]:
    """The time that a command takes. Its `output` is a new file each time."""
    times: list[float] = []
    while not times or (len(times) < REPEATS and min(times) < SHORT):
        if output:
            output.unlink(missing_ok=True)
        began = clock()
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        times.append(clock() - began)
    return min(times), done


def measure(instance: Instance, args: argparse.Namespace) -> Result | None:
    """The result for an instance, unless it takes too long to prove without logging."""
    clock = processor_time if args.cpu else time.perf_counter
    with tempfile.TemporaryDirectory() as folder:
        jobs, plan, proof = instance.write(Path(folder)), Path(folder, "out.json"), Path(folder, "out.proof")
        # Both runs have the same limit, as some searches pace themselves by it.
        solve = [args.solver, "solve", *jobs, "--json", "--time-limit", f"{args.seconds:g}s"]
        plain, done = timed(solve, clock)
        done.check_returncode()
        if not args.race and (plain > args.within or json.loads(done.stdout)["status"] != "optimal"):
            return None
        logged, done = timed([*solve, "--proof", str(proof)], clock, proof)
        done.check_returncode()
        plan.write_text(done.stdout)
        is_optimal = json.loads(done.stdout)["status"] == "optimal"
        checked, done = timed(
            [args.solver, "check", jobs[0], str(plan), *jobs[1:], "--proof", str(proof), "--strict"], clock
        )
        objection = " ".join(f"exit {done.returncode} {done.stdout} {done.stderr}".split()) if done.returncode else ""
        with proof.open() as lines:
            is_searched = any(line.startswith("part ") for line in lines)
        return Result(plain, logged, checked, proof.stat().st_size, is_optimal, is_searched, objection)


HEADER = """
| Suite | Proved quickly | Pass `--strict` | By a proof file | Logging, median | of those by file \
| Size, median | largest | Check ÷ solve, median | largest |
|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|"""


def row(name: str, results: list[Result]) -> str:
    passed = [one for one in results if one.passes]
    searched = [one for one in passed if one.is_searched]
    sizes, checks = [one.size for one in searched], [one.checked / one.logged for one in passed]

    def cost(some: list[Result]) -> str:
        return f"{median(one.logged / one.plain for one in some) - 1:+.0%}" if some else ""

    cells = [name, len(results), f"{len(passed)} ({len(passed) / len(results):.0%})", len(searched)]
    cells += [cost(passed), cost(searched)]
    cells += [kilobytes(pick(sizes)) if sizes else "" for pick in (median, max)]
    cells += [f"{pick(checks):.2f}" if checks else "" for pick in (median, max)]
    return f"| {' | '.join(map(str, cells))} |"


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"any of {suites.NAMES}; default: all")
    parser.add_argument("--data", type=Path, help="the folder of public files, with a subfolder per suite")
    parser.add_argument("--solver", default="target/dist/abreast")
    parser.add_argument("--race", type=Path, help="take the quickly proved instances from this saved race")
    parser.add_argument("--within", type=float, default=2, help="the seconds in which a proof counts as quick")
    parser.add_argument("--seconds", type=float, default=10, help="the time limit of each run")
    parser.add_argument("--seed", type=int, default=1, help="another seed makes new instances")
    parser.add_argument("--only", default="", help="just the instances whose name holds this text")
    parser.add_argument("--cpu", action="store_true", help="count processor time, for a machine that is busy")
    args = parser.parse_args()
    if unknown := set(args.suites) - set(suites.NAMES):
        parser.error(f"there is no suite {min(unknown)}")
    return args


def main() -> int:
    args = arguments()
    raced = read_results(args.race) if args.race else {}
    quick = {name for name, ours in raced.items() if ours.proved and (ours.seconds or 0) <= args.within}
    results: dict[str, list[Result]] = {}
    for suite in args.suites or suites.NAMES:
        for instance in suites.load(suite, args.seed, args.data):
            is_wanted = args.only in instance.name and (instance.name in quick or not args.race)
            if is_wanted and (result := measure(instance, args)):
                results.setdefault(suite, []).append(result)
                print(f"{instance.name:40.40} {result}", flush=True)
    everything = [one for some in results.values() for one in some]
    print(HEADER, *(row(name, some) for name, some in {**results, "all": everything}.items() if some), sep="\n")
    return 1 if any(one.objection for one in everything) else 0


if __name__ == "__main__":
    sys.exit(main())
