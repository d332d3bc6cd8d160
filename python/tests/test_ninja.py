"""Plans under the real ninja. Jobs log their own starts and ends, and take other times than planned."""

import itertools
import random
import subprocess

import abreast
import pytest
from conftest import command, write_json


def run(folder, instance):
    done = command("solve", write_json(folder / "jobs.json", instance), "--work-limit", 20, "-o", folder / "plan.ninja")
    subprocess.run(["ninja", "-f", "plan.ninja", "-j", "0"], cwd=folder, check=True, capture_output=True)
    return done.stderr


def logged(name, seconds):
    return f"echo start {name} >> log; sleep {seconds}; echo end {name} >> log"


@pytest.mark.parametrize("seed", range(6))
def test_no_forbidden_overlap_whatever_the_real_durations(tmp_path, seed):
    rng, names = random.Random(seed), [f"j{job}" for job in range(16)]
    jobs = {}
    for at, name in enumerate(names):
        locks = rng.sample("abcd", 2)
        jobs[name] = {
            "name": name,
            "duration": rng.choice([0, 0, 1, 5, 9]),
            "locks": locks[: rng.random() < 0.4],
            "shared_locks": locks[1 : 1 + (rng.random() < 0.4)],
            "alone": rng.random() < 0.08,
            "after": rng.sample(names[:at], min(at, rng.random() < 0.3)),
            "command": logged(name, rng.choice([0.01, 0.03, 0.08])),
        }
    kind, density = ("agreements", 0.7) if seed % 2 else ("conflicts", 0.15)
    pairs = [pair for pair in itertools.combinations(names, 2) if rng.random() < density]
    run(tmp_path, {"machines": 3, "jobs": list(jobs.values()), kind: pairs})

    def excludes(a, b):
        return a["alone"] or set(a["locks"]) & {*b["locks"], *b["shared_locks"]}

    running, ended = set(), set()
    for event, name in map(str.split, (tmp_path / "log").read_text().splitlines()):
        if event == "end":
            running.remove(name)
            ended.add(name)
            continue
        assert len(running) < 3 and ended.issuperset(jobs[name]["after"])
        for other in running:
            assert not excludes(jobs[name], jobs[other]) and not excludes(jobs[other], jobs[name])
            assert ((name, other) in pairs or (other, name) in pairs) == (kind == "agreements")
        running.add(name)
    assert ended == set(names)


def test_a_job_without_a_command_passes_its_order_on(tmp_path):
    jobs = [
        {"name": "first", "duration": 1, "command": logged("first", 0.2), "machines": [1]},
        {"name": "gate", "duration": 1, "after": ["first"], "machines": [2], "release": 3},
        {"name": "last", "duration": 1, "after": ["gate"], "command": logged("last", 0), "machines": [3]},
    ]
    assert "release dates are not carried over" in run(tmp_path, {"jobs": jobs})
    assert (tmp_path / "log").read_text().split()[1::2] == ["first", "first", "last", "last"]


def test_commands_and_names_are_quoted(tmp_path):
    text = "X='a  b'; printf '%s|' \"$X\" '$in' \\\n  'c:\\n' > out\necho '#' >> out"
    jobs = [
        {"name": "odd $name: | x\ny", "duration": 1, "command": text},
        {"name": "a b:c", "duration": 1, "command": ":"},
    ]
    run(tmp_path, {"jobs": jobs})
    assert (tmp_path / "out").read_text() == "a  b|$in|c:\\n|#\n"
    subprocess.run(["ninja", "-f", "plan.ninja", "job/a b:c"], cwd=tmp_path, check=True, capture_output=True)


def test_the_file_grows_linearly_with_the_holders_of_a_lock(tmp_path):
    def size(count):
        jobs = [
            {"duration": 1, "name": job, "command": ":", ("shared_locks" if job % 2 else "locks"): ["db"]}
            for job in range(count)
        ]
        abreast.solve(abreast.Instance(jobs), time_limit=0).save(tmp_path / "plan.ninja")
        return (tmp_path / "plan.ninja").stat().st_size

    assert size(4000) < 12 * size(400)
