"""Plans under the real ninja. Jobs log their own starts and ends, and take other times than planned."""

import itertools
import random
import re
import subprocess
from xml.etree import ElementTree

import abreast
import pytest
from cmakes import ctest, each_cmake, project  # noqa: F401
from conftest import command, write_json


def ninja(folder, *arguments):
    line = ["ninja", "-f", "plan.ninja", "-j", "0", *arguments]
    return subprocess.run(line, cwd=folder, capture_output=True, text=True, check=False)


def failures(done):
    return set(re.findall(r"^(.*) failed\.$", done.stdout, re.MULTILINE)) - {"ninja: build stopped: subcommand"}


def run(folder, instance):
    done = command("solve", write_json(folder / "jobs.json", instance), "--work-limit", 20, "-o", folder / "plan.ninja")
    assert ninja(folder).returncode == 0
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
            "slots": 1 + (rng.random() < 0.2),
            "uses": {"crew": rng.choice([1, 2, 3])} if rng.random() < 0.5 else {},
            "command": logged(name, rng.choice([0.01, 0.03, 0.08])),
        }
    kind, density = ("agreements", 0.7) if seed % 2 else ("conflicts", 0.15)
    pairs = [pair for pair in itertools.combinations(names, 2) if rng.random() < density]
    run(tmp_path, {"machines": 3, "resources": {"crew": 4}, "jobs": list(jobs.values()), kind: pairs})

    def excludes(a, b):
        return a["alone"] or set(a["locks"]) & {*b["locks"], *b["shared_locks"]}

    running, ended = set(), set()
    for event, name in map(str.split, (tmp_path / "log").read_text().splitlines()):
        if event == "end":
            running.remove(name)
            ended.add(name)
            continue
        together = [jobs[other] for other in (*running, name)]
        assert sum(job["slots"] if job["duration"] else 1 for job in together) <= 3
        assert sum(job["uses"].get("crew", 0) for job in together if job["duration"]) <= 4
        assert ended.issuperset(jobs[name]["after"])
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


def test_each_rule_that_needs_a_clock_is_named(tmp_path):
    jobs = [
        {"name": "a", "duration": 2, "at": 0, "command": logged("a", 0.2)},
        {"name": "b", "duration": 1, "after": [{"job": "a", "lag": 1}], "deadline": 9, "command": logged("b", 0)},
        {"name": "c", "duration": 1, "after": [{"job": "a", "from": "start"}]},
    ]
    notes = run(tmp_path, {"jobs": jobs})
    assert all(rule in notes for rule in ("fixed starts", "deadlines", "lags", 'that of "c" to "a"'))
    assert (tmp_path / "log").read_text().split()[1::2] == ["a", "a", "b", "b"]


def test_a_failure_holds_back_only_the_jobs_that_are_after_it(tmp_path):
    after = {"gate": ["broken"], "needs": ["gate"], "needs too": ["needs", "free"]}
    jobs = [
        {
            "name": name,
            "duration": 1,
            "at": at,
            "locks": ["db"],
            "after": after.get(name, []),
            "command": f"echo {name} >> log",
        }
        for at, name in enumerate(["broken", "free", "gate", "needs", "needs too", "last"])
    ]
    jobs[0]["command"], jobs[2]["command"] = "test -e mended", ""
    command("solve", write_json(tmp_path / "jobs.json", {"machines": 1, "jobs": jobs}), "-o", tmp_path / "plan.ninja")
    # No marker of an earlier run may count.
    for is_mended in (False, True, False):
        (tmp_path / "log").write_text("")
        (tmp_path / "mended").touch() if is_mended else (tmp_path / "mended").unlink(missing_ok=True)
        done = ninja(tmp_path, "-k", "0")
        assert (done.returncode == 0, failures(done)) == (is_mended, set() if is_mended else {"broken"})
        assert ("needs too is held back." in done.stdout) != is_mended
        assert (tmp_path / "log").read_text().splitlines() == ["free", *["needs", "needs too"] * is_mended, "last"]
    assert {path.name for path in tmp_path.iterdir()} == {".abreast", "jobs.json", "log", "plan.ninja"}


@pytest.mark.usefixtures("each_cmake")
def test_a_listing_keeps_the_verdicts_of_ctest(tmp_path):
    tests = [
        ("fails", "false", ""),
        ("fails as it should", "false", "WILL_FAIL ON"),
        ("should fail", "true", "WILL_FAIL ON"),
        ("crashes", "kill -SEGV $$", "WILL_FAIL ON"),
        ("matches", "printf 'a\\nb $x.\\n'; false", r'PASS_REGULAR_EXPRESSION "never;^a.b [$]x\\."'),
        ("does not match", "echo bx", r'PASS_REGULAR_EXPRESSION "b\\."'),
        ("says so", "echo Error >&2", "FAIL_REGULAR_EXPRESSION Error"),
        ("skips", "exit 77", "SKIP_RETURN_CODE 77"),
        ("is slow", "exec sleep 9", "TIMEOUT 0.3"),
        ("lacks a file", "true", "REQUIRED_FILES absent"),
        ("has a file", "true", "REQUIRED_FILES CMakeCache.txt"),
        ("sets", 'test "$A" = "x y"', 'ENVIRONMENT "A=x y"'),
        ("unsets", 'test -z "$HOME"', "ENVIRONMENT HOME"),
        ("modifies", 'test "$A" = "x:y"', 'ENVIRONMENT A=x ENVIRONMENT_MODIFICATION "A=path_list_append:y"'),
        ("relative", "test ! -e CMakeCache.txt", "WORKING_DIRECTORY ."),
    ]
    build = project(tmp_path, tests)
    (build / "a=b").write_text("#!/bin/sh\nexit 1")
    (build / "a=b").chmod(0o755)
    with (build / "CTestTestfile.cmake").open("a") as file:
        file.write(f'add_test(odd "{build}/a=b")\nadd_test(odder "{build}/a=b")\nadd_test(unbuilt no-such-program)\n')
        file.write("set_tests_properties(odder PROPERTIES ENVIRONMENT A=1)")
    ctest(build, "-j", "4", "--output-junit", "plain.xml")
    cases = list(ElementTree.parse(build / "plain.xml").iter("testcase"))
    failed = {case.get("name") for case in cases if case.get("status") != "run"} - {"skips"}
    (tmp_path / "tests.json").write_text(ctest(build, "--show-only=json-v1").stdout)
    for folder in (tmp_path, build):
        command("solve", tmp_path / "tests.json", "-m", 4, "-o", folder / "plan.ninja")
        assert failures(ninja(folder, "-k", "0")) == failed
    assert 8 < len(failed) < len(cases) - 4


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
