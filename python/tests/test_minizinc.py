"""The exported model, as a real MiniZinc solves it."""

import json
import os
import random
import shutil
import subprocess

import abreast
import pytest
from conftest import AWKWARD_NAMES, ROOT, command, write_json


def minizinc(model):
    """The optimal plan, or None if there is none."""
    if shutil.which("minizinc") is None:
        (pytest.fail if os.environ.get("ABREAST_REQUIRE_MINIZINC") else pytest.skip)("minizinc is not on the PATH")
    # MiniZinc's own limit also stops the solver that it starts.
    solve = ["minizinc", "--time-limit", "120000", model]
    done = subprocess.run(solve, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stderr
    if "=====UNSATISFIABLE=====" in done.stdout:
        return None
    plan, _, proved = done.stdout.splitlines()[-3:]
    assert proved == "=========="
    return plan


def random_instance(rng):
    names, machines = rng.sample(AWKWARD_NAMES + ["a\\(b)"], rng.randint(1, 6)), rng.choice([1, 2, 3, 4, "unlimited"])
    most, unit = 4 if machines == "unlimited" else machines, rng.choice([1, 1, 0.25, 60])
    jobs = [{"name": name, "duration": unit * rng.choice([0, 1, 2, 3, 4, 5])} for name in names]
    for at, job in enumerate(jobs):
        allowed, lock = rng.sample(range(1, most + 1), rng.randint(1, most)), rng.choice("xy")
        moments = {"from": rng.choice(["start", "end"]), "to": rng.choice(["start", "end"])}
        fields = {
            rng.choice(["locks", "shared_locks"]): [lock],
            "release": unit * rng.randint(1, 4),
            rng.choice(["deadline", "at"]): unit * rng.randint(9, 12),
            "uses": {"crew": rng.choice([0.5, 1, 2])},
            "machines": allowed,
            "slots": rng.randint(1, len(allowed)),
            "alone": rng.random() < 0.3,
            "after": [{"job": first, "lag": unit * rng.randint(-2, 2), **moments} for first in names[:at][-1:]],
        }
        job.update((key, value) for key, value in fields.items() if rng.random() < 0.35)
    pairs = [[a, b] for at, a in enumerate(names) for b in names[:at] if rng.random() < 0.4]
    resources = {"crew": 2.5} if any("uses" in job for job in jobs) else {}
    return {"machines": machines, "resources": resources, "jobs": jobs, rng.choice(["conflicts", "agreements"]): pairs}


@pytest.mark.parametrize("seed", range(60))
def test_minizinc_finds_the_same_optimum_under_every_rule(tmp_path, seed):
    jobs, model = write_json(tmp_path / "jobs.json", random_instance(random.Random(seed))), tmp_path / "model.mzn"
    command("read", jobs, "-o", model)
    plan = minizinc(model)
    if plan is None:
        command("solve", jobs, status=3)
        return
    verdict = json.loads(command("check", jobs, "-", "--json", input=plan, encoding="utf-8").stdout)
    assert verdict["makespan"] == verdict["lower_bound"] == json.loads(plan)["makespan"]


@pytest.mark.parametrize("example", ["workshop.csv", "release.json"])
def test_the_plan_of_an_example_checks_in_its_own_units(tmp_path, example):
    jobs = ROOT / "examples" / example
    abreast.read(jobs).save(tmp_path / "model.mzn")
    verdict = json.loads(command("check", jobs, "-", "--json", input=minizinc(tmp_path / "model.mzn")).stdout)
    assert verdict["makespan"] == abreast.solve(jobs).makespan


def test_times_that_minizinc_cannot_hold_are_refused(tmp_path):
    jobs = write_json(
        tmp_path / "jobs.json", {"jobs": [{"name": "a", "duration": 2**60}, {"name": "b", "duration": 1}]}
    )
    assert "too large or too fine" in command("read", jobs, "-o", tmp_path / "model.mzn", status=2).stderr
    assert not (tmp_path / "model.mzn").exists()
