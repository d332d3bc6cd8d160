#!/usr/bin/env python3
"""Runs `abreast solve` on suites, checks every answer, and scores it against CP-SAT.

Exits 1 if any answer is wrong. Speed ratios need --live, which runs CP-SAT here and now (pip install ortools),
or --peer with the file that an earlier live run on this machine saved. Otherwise the peer's results come from
cpsat-10s.csv.
"""

from __future__ import annotations

import argparse
import csv
import json
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from itertools import chain, product
from pathlib import Path
from statistics import geometric_mean, mean

import suites
from model import Instance, WrongAnswer, check

HERE = Path(__file__).resolve().parent


@dataclass
class Outcome:
    makespan: int | None
    lower_bound: int
    seconds: float | None = None

    @property
    def proved(self) -> bool:
        return self.makespan == self.lower_bound

    def __str__(self) -> str:
        took = "" if self.seconds is None else f"{self.seconds:.3f}s"
        return f"{self.makespan or '-':>8} {'proved' if self.proved else self.lower_bound:>8} {took:>8}"


def run(solver: str, instance: Instance, seconds: float) -> Outcome:
    """Times the whole process, and checks its schedule."""
    with tempfile.TemporaryDirectory() as folder:
        command = [solver, "solve", *instance.write(Path(folder)), "--time-limit", f"{seconds:g}s", "--json"]
        began = time.perf_counter()
        try:
            done = subprocess.run(command, capture_output=True, text=True, timeout=2 * seconds + 10, check=False)
        except subprocess.TimeoutExpired as error:
            raise WrongAnswer("the time limit was ignored") from error
        took = time.perf_counter() - began
    if done.returncode:
        raise WrongAnswer(f"exit {done.returncode}: {done.stderr.strip()[-200:]}")
    result = json.loads(done.stdout)
    check(instance, result)
    return Outcome(result["makespan"], result["lower_bound"], took)


def run_peer(instance: Instance, seconds: float) -> Outcome:
    """The best of four CP-SAT runs: with and without help, on 2 and on 8 workers."""
    import cpsat

    runs = []
    for helped, workers in product((True, False), (2, 8)):
        runs.append(Outcome(**cpsat.solve(instance, seconds, workers, helped)))
        if runs[-1].proved:
            seconds = min(seconds, runs[-1].seconds or seconds)
    return Outcome(
        min((one.makespan for one in runs if one.makespan), default=None),
        max(one.lower_bound for one in runs),
        seconds,
    )


def cross_check(ours: Outcome, other: Outcome, who: str) -> None:
    assert ours.makespan is not None
    if ours.makespan < other.lower_bound or ours.lower_bound > (other.makespan or ours.lower_bound):
        raise WrongAnswer(f"contradicts {who}: {other.lower_bound}..{other.makespan}")


def bounds_in(path: Path) -> dict[str, Outcome]:
    rows = list(csv.reader(path.read_text().splitlines()))[1:]
    return {name: Outcome(int(upper) if upper else None, int(lower or 0)) for name, lower, upper in rows}


def summary(pairs: list[tuple[Outcome, Outcome]]) -> str:
    def gap(side: int) -> float:
        gaps = [1 - pair[side].lower_bound / (pair[side].makespan or float("inf")) for pair in pairs]
        return 100 * mean(gaps)

    spans = [(ours.makespan or 0, peer.makespan or float("inf")) for ours, peer in pairs]
    text = (
        f"proved {sum(ours.proved for ours, _ in pairs)}/{len(pairs)}"
        f" (CP-SAT {sum(peer.proved for _, peer in pairs)}),"
        f" mean gap {gap(0):.2f}% (CP-SAT {gap(1):.2f}%),"
        f" shorter on {sum(a < b for a, b in spans)}, longer on {sum(a > b for a, b in spans)}"
    )
    # A side without a proof is charged its whole time limit.
    ratios = [b.seconds / a.seconds for a, b in pairs if a.seconds and b.seconds and (a.proved or b.proved)]
    return text + (f", proofs {geometric_mean(ratios):.1f}x as fast" if ratios else "")


def read_results(path: Path, prefix: str = "") -> dict[str, Outcome]:
    """Our side of a saved race, or with the prefix "peer_" the other."""
    return {
        row["instance"]: Outcome(
            int(row[prefix + "makespan"]) if row[prefix + "makespan"] else None,
            int(row[prefix + "lower_bound"]),
            float(row[prefix + "seconds"]) if row[prefix + "seconds"] else None,
        )
        for row in csv.DictReader(path.read_text().splitlines())
    }


def save_results(path: Path, results: list[tuple[str, str, Outcome, Outcome]]) -> None:
    fields = ["makespan", "lower_bound", "seconds"]
    with path.open("w", newline="") as out:
        writer = csv.writer(out, lineterminator="\n")
        writer.writerow(["suite", "instance", *fields, *(f"peer_{field}" for field in fields)])
        for suite, name, *sides in results:
            cells = ((side.makespan, side.lower_bound, side.seconds and round(side.seconds, 5)) for side in sides)
            writer.writerow([suite, name, *chain(*cells)])


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"any of {suites.NAMES}; default: all")
    parser.add_argument("--data", type=Path, help="the folder of public files, with a subfolder per suite")
    parser.add_argument("--solver", default="target/dist/abreast")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seed", type=int, default=1, help="another seed makes new instances")
    parser.add_argument("--only", default="", help="just the instances whose name holds this text")
    parser.add_argument("--save", type=Path, help="write both sides' results to this CSV file")
    peer = parser.add_mutually_exclusive_group()
    peer.add_argument("--live", action="store_true", help="run CP-SAT after each of our runs")
    peer.add_argument("--peer", type=Path, help="take CP-SAT's results and times from a saved race")
    peer.add_argument("--alone", action="store_true", help="race against nobody")
    args = parser.parse_args()
    if unknown := set(args.suites) - set(suites.NAMES):
        parser.error(f"there is no suite {min(unknown)}")
    if args.seed != 1 and not (args.live or args.alone):
        parser.error("the recorded CP-SAT results are for seed 1: add --live or --alone")
    return args


def main() -> int:
    args, nothing = arguments(), Outcome(None, 0)
    recorded = read_results(args.peer, "peer_") if args.peer else bounds_in(HERE / "cpsat-10s.csv")
    published = {}
    if args.data and (args.data / "published.csv").exists():
        published = {Path(file).stem: known for file, known in bounds_in(args.data / "published.csv").items()}

    wrong, results = 0, []
    for suite in args.suites or suites.NAMES:
        instances = [one for one in suites.load(suite, args.seed, args.data) if args.only in one.name]
        for instance in instances:
            try:
                ours = run(args.solver, instance, args.seconds)
                peer = nothing if args.alone else recorded.get(instance.name, nothing)
                peer = run_peer(instance, args.seconds) if args.live else peer
                cross_check(ours, peer, "CP-SAT")
                cross_check(ours, published.get(instance.name, nothing), "the published bounds")
            except WrongAnswer as error:
                wrong += 1
                print(f"{instance.name:40.40} WRONG: {error}", flush=True)
                continue
            results.append((suite, instance.name, ours, peer))
            print(f"{instance.name:40.40} {ours} | CP-SAT {peer}", flush=True)
        pairs = [(ours, peer) for where, _, ours, peer in results if where == suite]
        print(f"== {suite}: {summary(pairs) if pairs else 'no results (the public suites need --data)'}", flush=True)
    if args.save:
        save_results(args.save, results)
    print(f"{wrong} wrong")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
