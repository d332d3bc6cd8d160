#!/usr/bin/env python3
"""Adds one harmless rule to instances that are easy, and counts the proofs that survive.

Each rule holds in a known optimal schedule, so the optimum stays the same. Exits 1 on a wrong answer.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from random import Random
from typing import Any

import race
import suites
from model import Instance, WrongAnswer

SUITES = ("trees", "two", "many", "test-scheduling", "open-shop", "colouring", "no-conflicts")
PER_SUITE = 4
EASY_SECONDS = 0.2


def easy_optimum(solver: str, instance: Instance) -> dict[str, Any] | None:
    with tempfile.TemporaryDirectory() as folder:
        command = [solver, "solve", *instance.write(Path(folder)), "--time-limit", f"{EASY_SECONDS}s", "--json"]
        result = json.loads(subprocess.check_output([*command, "--seed", "99"], stderr=subprocess.DEVNULL))
    return result if result["status"] == "optimal" else None


def nudges(rng: Random, one: Instance, result: dict[str, Any]) -> Iterator[tuple[str, Instance]]:
    """The rules come from the schedule run backwards, which is optimal too."""
    rows = {int(row["job"]) - 1: row for row in result["schedule"]}
    starts = {job: result["makespan"] - row["end"] for job, row in rows.items() if one.durations[job]}
    apart = [(a, b) for a in starts for b in starts if starts[a] + one.durations[a] <= starts[b]]
    first, second = rng.choice(apart)
    yield "after", replace(one, after=[(first, second)])
    yield "release", replace(one, releases={second: rng.randint(1, starts[second])})
    masks = one.conflict_masks()
    if agreeing := [(a, b) for a, b in apart if not masks[a] >> b & 1]:
        yield "lock", replace(one, locks=[*one.locks, list(rng.choice(agreeing))])
    if one.machines:
        pinned = {job: [rows[job]["machine"] - 1] for job in rng.sample(sorted(starts), 3)}
        yield "machines", replace(one, eligible=one.eligible | pinned)


def survey(solver: str, seed: int, seconds: float, data: Path | None) -> tuple[Counter[str], Counter[str]]:
    """For each kind of rule, the proofs kept and the instances tried."""
    rng, kept, tried = Random(seed), Counter[str](), Counter[str]()
    for suite in SUITES:
        instances = [one for one in suites.load(suite, seed, data) if len(one.durations) <= 1000]
        rng.shuffle(instances)
        easy = ((one, result) for one in instances if (result := easy_optimum(solver, one)))
        for _, (one, result) in zip(range(PER_SUITE), easy, strict=False):
            for kind, nudged in nudges(rng, one, result):
                ours = race.run(solver, nudged, seconds)
                race.cross_check(
                    ours, race.Outcome(result["makespan"], result["makespan"]), f"{one.name} without its {kind}"
                )
                kept[kind] += ours.proved
                tried[kind] += 1
                if not ours.proved:
                    print(f"{one.name:40.40} {kind:9} {ours}   optimum {result['makespan']}", flush=True)
    return kept, tried


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solver", default="target/dist/abreast")
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--data", type=Path, help="the folder of public files, with a subfolder per suite")
    args = parser.parse_args()
    try:
        kept, tried = survey(args.solver, args.seed, args.seconds, args.data)
    except WrongAnswer as error:
        print(f"WRONG: {error}")
        return 1
    print(
        f"still proved: {kept.total()}/{tried.total()}",
        *(f"{kind} {kept[kind]}/{tried[kind]}" for kind in tried),
        sep="; ",
    )
    return 0


if __name__ == "__main__":
    sys.exit(main())
