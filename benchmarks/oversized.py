#!/usr/bin/env python3
"""Builds small plans and proofs that ask the checker for much time or memory, and times `abreast check` on each.

Every check runs with 2 GiB of address space. A case fails if the checker crashes, verifies the bound, or takes more
than twice the processor time that the docs state. It needs Linux.
"""

from __future__ import annotations

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import Any

MEMORY = 2 << 30
PROOF_SECONDS = 10
PLAN_SECONDS = 20
GIVE_UP_SECONDS = 60

Json = dict[str, Any]


@dataclass(frozen=True)
class Case:
    instance: Json
    certificate: Json | None = None
    proof: str | None = None  # the lines after the claim


def jobs(durations: Iterable[int], machines: int | None = None, **rules: object) -> Json:
    listed = [{"name": str(job), "duration": duration, **rules} for job, duration in enumerate(durations)]
    return {"machines": machines, "jobs": listed}


def spaced(numbers: Iterable[int], separator: str = " ") -> str:
    return separator.join(map(str, numbers))


def steps(instance: Json, lines: str, machines: int = 10**15, kept: str = "", listed: int = 0) -> Case:
    head = f"part 1000000000000 1 {machines}{kept}\njobs all\nmachines {spaced(range(listed))}\nby steps\n"
    return Case(instance, proof=head + lines)


def hints(instance: Json, hint: str, count: int, machines: int = 10**15, before: str = "") -> Case:
    return steps(instance, f"{before}1 : {' '.join([hint] * count)}\n", machines)


def in_proof(case: Case) -> Case:
    return Case(case.instance, proof=f"certificate {json.dumps(case.certificate, separators=(',', ':'))}\n")


def names(count: int) -> list[str]:
    return [str(job) for job in range(count)]


def sum_of_loads() -> Case:
    return Case(jobs([1] * 10_000), {"kind": "sum", "parts": [{"kind": "load", "width": 1}] * 120_000})


def sum_of_cliques() -> Case:
    parts = [{"kind": "clique", "jobs": []}] * 200_000
    return Case({**jobs([1] * 200_000), "agreements": []}, {"kind": "sum", "parts": parts})


def windows(instance: Json, measures: list[Json], cuts: list[Json]) -> Case:
    return Case(instance, {"kind": "windows", "bound": 10**9, "step": 1, "measures": measures, "cuts": cuts})


def many_locks() -> Json:
    """Three jobs with many locks, of which any two share one."""
    instance = jobs([1] * 3)
    for number, job in enumerate(instance["jobs"]):
        job["locks"] = [f"own{number}.{lock}" for lock in range(30_000)]
        job["locks"] += [f"pair{pair}" for pair in range(3) if pair != number]
    return instance


def measures() -> Case:
    return windows(many_locks(), [{"capacity": 1, "jobs": names(3)}] * 30_000, [])


def cuts() -> Case:
    instance = jobs([2] * 100_000)
    for job in range(1, 100_000):
        instance["jobs"][job]["after"] = [{"job": str(job // 2), "lag": -1}]
    cut = {"job": "0", "starts_from": 0, "otherwise": {"measure": 0, "from": 0, "to": 1}}
    return windows(instance, [], [cut] * 10_000)


def knapsack() -> Case:
    rng = Random(1)
    durations = [2 * rng.randrange(10**6) for _ in range(3000)]
    packing = {"kind": "packing", "bound": 9 * 10**6, "capacity": 9 * 10**6, "jobs": names(3000), "weights": durations}
    return Case(jobs(durations, 2), packing)


def crowd() -> Case:
    rng = Random(1)
    pairs = [[str(a), str(b)] for a in range(400) for b in range(a) if rng.random() < 0.1]
    return Case({**jobs([1] * 400), "conflicts": pairs}, {"kind": "load", "width": 60})


def table_of_pairs() -> Case:
    return Case(jobs([1] * 150_000), {"kind": "load", "width": 1})


def many_resources() -> Case:
    demands = {f"r{number}": 3 for number in range(2000)}
    instance = {**jobs([1] * 100, uses=demands), "resources": dict.fromkeys(demands, 100)}
    return windows(instance, [{"capacity": 33, "jobs": names(100)}] * 1000, [])


def long_list() -> Case:
    instance = jobs([1, 1], 300_000, uses={"r": 1})
    instance["jobs"][0]["machines"] = list(range(1, 200_001))
    instance["jobs"][1]["machines"] = [1]
    return steps(instance, "clique 0 1\n" * 200_000)


def rounded_tree() -> Case:
    instance = jobs([1] * 575_000 + [1000] * 25_000, 1, locks=["one"])
    return Case(instance, proof="part 25001 1000 1\njobs all\nmachines\nby tree\n")


def star_tree() -> Case:
    rng = Random(1)
    durations = [10**9] + [rng.randrange(1, 10**6) for _ in range(20_000)]
    instance = {**jobs(durations, 2), "agreements": [["0", str(leaf)] for leaf in range(1, 20_001)]}
    return Case(instance, proof="part 1000000000000 1 2\njobs all\nmachines\nby tree\n")


def twins() -> Case:
    part = f"part 9 1 100000\njobs all\nmachines\ntwins {spaced(range(100_000))}\nby steps\n"
    return Case(jobs([1] * 100_000), proof=part)


def links() -> Case:
    instance = jobs([1] * 100_000)
    for job in instance["jobs"][1:]:
        job["after"] = ["0"]
    return steps(instance, "1 -s0,5 :" + " t" * 200_000 + "\n", kept=" links")


def machine_marks() -> Case:
    lines = "".join(f"{job + 1} -m{job},0 -b0,1 -b1,2 -b2,0 : j{job} l0,1,2\n" for job in range(1000))
    return steps(jobs([1] * 1000), lines, 3_000_000)


def long_clause() -> Case:
    clause = " ".join(f"o{a},{b}" for a in range(500) for b in range(a))
    return steps(jobs([1] * 500), f"1 {clause} s0,0 :\n2 :" + " 1" * 200_000 + "\n")


def hoard() -> Case:
    return steps(jobs([1, 1]), "1 " + "s0,0 " * 40_000_000 + ":\n")


def crowded_hint() -> Case:
    instance = jobs([2] * 2000)
    hint = f"c0,{spaced(range(2000), ',')}"
    return Case(instance, proof=f"part 3 1 2000\njobs all\nmachines\nby steps\n1 : {' '.join([hint] * 1000)}\n")


CASES: dict[str, Callable[[], Case]] = {
    "plan-sum-of-loads": sum_of_loads,
    "plan-sum-of-cliques": sum_of_cliques,
    "plan-measures": measures,
    "plan-resources": many_resources,
    "plan-cuts": cuts,
    "plan-knapsack": knapsack,
    "plan-crowd": crowd,
    "plan-table-of-pairs": table_of_pairs,
    "proof-sum-of-loads": lambda: in_proof(sum_of_loads()),
    "proof-cuts": lambda: in_proof(cuts()),
    "proof-names": lambda: in_proof(Case(jobs([1, 1]), {"kind": "clique", "jobs": [1] * 30_000_000})),
    "proof-f": lambda: hints(jobs([1] * 1400, 2), "f", 3000, 2),
    "proof-g": lambda: hints(jobs([1] * 1400), f"g{spaced(range(1400), ',')}", 300),
    "proof-c": crowded_hint,
    "proof-r": lambda: hints(jobs([1] * 1024), f"r{spaced(range(1024), ',')}", 100),
    "proof-w": lambda: hints(jobs([1] * 60_000), "w0,0,9", 100_000),
    "proof-x": lambda: hints(jobs([1] * 60_000), "x2,0,1", 100_000, before="2 s0,0 s1,0 :\n"),
    "proof-t": links,
    "proof-j": machine_marks,
    "proof-clause": long_clause,
    "proof-literals": hoard,
    "proof-pairs": lambda: hints(jobs([1] * 10_000), "g0", 1),
    "proof-pools": lambda: steps(jobs([1] * 30_000), "pool\n" * 10_000),
    "proof-machines": lambda: steps(jobs([1, 1]), "", listed=20_000_000),
    "proof-cliques": long_list,
    "proof-locks": lambda: steps(many_locks(), "clique 2 1 0\n" * 100_000),
    "proof-twins": twins,
    "proof-rounded-tree": rounded_tree,
    "proof-star-tree": star_tree,
}


def write(case: Case, folder: Path) -> list[str]:
    """Saves the case, with a plan that runs the jobs one at a time, and returns the arguments that check it."""
    rows, end = [], 0
    for job in case.instance["jobs"]:
        rows.append({"job": job["name"], "start": end, "machine": 1})
        end += job["duration"]
    plan = {"lower_bound": end, "schedule": rows, "certificate": case.certificate}
    (folder / "jobs.json").write_text(json.dumps(case.instance))
    (folder / "plan.json").write_text(json.dumps(plan))
    arguments = ["check", str(folder / "jobs.json"), str(folder / "plan.json")]
    if case.proof is None:
        return arguments
    (folder / "proof").write_text(f"abreast-proof 1\ninstance {len(rows)} {end}\nclaim bound\n{case.proof}")
    return [*arguments, "--proof", str(folder / "proof")]


def set_limits() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (GIVE_UP_SECONDS, GIVE_UP_SECONDS))


def run(command: list[str]) -> tuple[int, str, float]:
    """The exit status, the last line of output and the processor seconds."""
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        preexec_fn=set_limits,
    ) as child:
        output = child.stdout.read() if child.stdout else ""
        _, status, usage = os.wait4(child.pid, 0)
    return (
        os.waitstatus_to_exitcode(status),
        output.strip().rpartition("\n")[2].strip(),
        usage.ru_utime + usage.ru_stime,
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"default: all of {', '.join(CASES)}")
    parser.add_argument("--solver", default="target/dist/abreast")
    args = parser.parse_args()
    failed = 0
    print(f"{'case':22}{'MB':>7}{'seconds':>9}{'stated':>8}  result")
    for name in args.cases or CASES:
        with tempfile.TemporaryDirectory() as folder:
            arguments = write(CASES[name](), Path(folder))
            megabytes = Path(arguments[-1]).stat().st_size / 1e6
            status, said, seconds = run([args.solver, *arguments])
        stated = PROOF_SECONDS + megabytes if "--proof" in arguments else PLAN_SECONDS
        is_good = seconds <= 2 * stated and (status == 1 or (status == 0 and "on trust" in said))
        failed += not is_good
        mark = "" if is_good else f"FAILED with exit {status}: "
        print(f"{name:22}{megabytes:7.1f}{seconds:9.1f}{stated:8.0f}  {mark}{said[:110]}", flush=True)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
