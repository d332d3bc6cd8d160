"""`abreast ctest` beside the real ctest, in each version that scripts/test.py sets up."""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import abreast
import pytest
from cmakes import ctest, each_cmake, project, ran  # noqa: F401
from conftest import command, write_json

pytestmark = pytest.mark.usefixtures("each_cmake")

PROJECT = """
cmake_minimum_required(VERSION 3.21)
project(sample NONE)
enable_testing()
function(logged name script)
  add_test(NAME "${name}" COMMAND sh -c "echo \\"$0\\" >> log; ${script}" "${name}")
endfunction()
logged("open db" "touch db")
logged("query one" "sleep 0.2; test -f db")
logged("query [two]" "sleep 0.1; test -f db")
logged("close db" "rm db")
logged("broken setup" "exit 1")
logged("needs broken" "true")
logged("skips itself" "exit 77")
logged("switched off" "true")
logged("ignored" "exit 1")
logged("serial" "true")
logged("wide" "true")
set_tests_properties("open db" PROPERTIES FIXTURES_SETUP db)
set_tests_properties("query one" "query [two]" PROPERTIES FIXTURES_REQUIRED db RESOURCE_LOCK table)
set_tests_properties("close db" PROPERTIES FIXTURES_CLEANUP db)
set_tests_properties("broken setup" PROPERTIES FIXTURES_SETUP broken)
set_tests_properties("needs broken" PROPERTIES FIXTURES_REQUIRED broken)
set_tests_properties("skips itself" PROPERTIES SKIP_RETURN_CODE 77)
set_tests_properties("switched off" PROPERTIES DISABLED ON)
set_tests_properties("serial" PROPERTIES RUN_SERIAL ON DEPENDS "wide;no such test")
set_tests_properties("wide" PROPERTIES PROCESSORS 2)
file(WRITE ${CMAKE_BINARY_DIR}/CTestCustom.cmake "set(CTEST_CUSTOM_TESTS_IGNORE ignored)")
"""


@pytest.fixture
def build(tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(PROJECT)
    subprocess.run(["cmake", "-GNinja", "-S", tmp_path, "-B", tmp_path / "my build"], check=True, capture_output=True)
    return tmp_path / "my build"


def verdicts(report):
    return {case.get("name"): case.get("status") for case in ElementTree.parse(report).iter("testcase")}


def history(build):
    return json.loads((build / "abreast-timings.json").read_text())


def test_the_verdicts_are_those_of_plain_ctest(build):
    plain = ctest(build, "-j", "3", "--output-junit", "plain.xml")
    for _ in range(2):
        ours = command("ctest", build, "-j", 3, "--", "--output-junit", "ours.xml", status=plain.returncode)
        assert verdicts(build / "ours.xml") == verdicts(build / "plain.xml")
    assert plain.returncode != 0 and {"run", "fail", "notrun", "disabled"} == set(verdicts(build / "ours.xml").values())
    closing = ours.stdout.splitlines()[-1]
    assert "the tests took" in closing and "floor" in closing and '"query one"' in closing
    assert history(build)["version"] == 1 and history(build)["seconds"]["query one"] >= 0.2


@pytest.mark.filterwarnings("ignore::abreast.NoteWarning")
def test_the_listing_is_an_instance(build):
    (build / "tests.json").write_text(ctest(build, "--show-only=json-v1").stdout)
    jobs = {job["name"]: job for job in abreast.read(build / "tests.json").to_dict()["jobs"]}
    assert "switched off" not in jobs and jobs["serial"]["alone"] and jobs["serial"]["after"] == ["wide"]
    assert jobs["query one"]["locks"] == ["table"] and "query one" in jobs["close db"]["after"]
    assert jobs["wide"]["slots"] == 2
    assert "slots" not in abreast.read(build / "tests.json", machines=1).to_dict()["jobs"][-1]


# Each has tests as (name, script, properties), arguments for ctest, and files in the build folder.
CASES = {
    "relative folder": ([("clean", "test ! -e core", "WORKING_DIRECTORY .")], [], {"core": ""}),
    "relative file": ([("needs", "true", "REQUIRED_FILES in.txt WORKING_DIRECTORY data")], [], {"data/in.txt": ""}),
    "arguments for the tests": ([("a", "true", "")], ["--"], {}),
    "relative list": ([("a", "false", "")], ["--tests-from-file", "list.txt"], {"list.txt": "f1\nf2\nk1\nk2\nk3\na"}),
    "relative range": ([("a", "false", "")], ["-I", "range.txt"], {"range.txt": "1,5,1\n"}),
    "repeats": ([("a", "false", "")], ["--repeat", "until-pass:2"], {}),
    "failed fixture": (
        [
            ("up", "false", "FIXTURES_SETUP f"),
            ("use", "true", "FIXTURES_REQUIRED f"),
            ("down", "true", "FIXTURES_CLEANUP f"),
        ],
        [],
        {},
    ),
    "dashboard": ([("a", "false", "")], ["-T", "Test"], {}),
    "no tests": ([], ["-R", "nothing", "--no-tests=error"], {}),
    "a loop": ([("a", "true", "DEPENDS b"), ("b", "true", "DEPENDS a")], [], {}),
    "a hook that works once": (
        [],
        [],
        {"CTestCustom.cmake": 'include("hooks.cmake")', "hooks.cmake": 'set(CTEST_CUSTOM_PRE_TEST "mkdir once")'},
    ),
}


def lopsided(folder, more=(), space="", script="true"):
    """A suite that ctest's own order serves badly at -j 2, as it leaves the lock to the last, and its timings."""
    tests = [(f"f{space}{at}", script, "") for at in (1, 2)]
    tests += [(f"k{space}{at}", script, "RESOURCE_LOCK db") for at in (1, 2, 3)]
    times = {name: {"f": 30, "k": 20}.get(name[0], 0.001) for name, *_ in [*tests, *more]}
    return project(folder, [*tests, *more]), write_json(folder / "times.json", times)


def first_started(done):
    return [line.split(": ")[1] for line in done.stdout.splitlines() if line.strip().startswith("Start")][:2]


@pytest.mark.parametrize("case", CASES)
def test_the_same_tests_run_as_often_with_the_same_status(tmp_path, case):
    tests, arguments, files = CASES[case]
    (plain, _), (ours, times) = (lopsided(tmp_path / side, tests) for side in ("plain", "ours"))
    for path, content in ((build / name, content) for build in (plain, ours) for name, content in files.items()):
        path.parent.mkdir(exist_ok=True)
        path.write_text(content)
    status = ctest(plain, "-j", "2", *arguments).returncode
    done = command("ctest", ours, "-j", 2, "--timings", times, "--", *arguments, status=status, cwd=tmp_path)
    assert sorted(ran(ours)) == sorted(ran(plain))
    assert ("gets our order" in done.stderr) == (
        case not in ("no tests", "a loop", "a hook that works once")
    ) or not ran(ours)


@pytest.mark.parametrize("space", ["", " "])
def test_our_order_reaches_ctest_and_never_the_project(tmp_path, space):
    build, times = lopsided(tmp_path, space=space)
    ctest(build, "-j", "2")
    costs = build / "Testing/Temporary/CTestCostData.txt"
    costs.write_text("".join(f"{name} 1 {seconds}\n" for name, seconds in json.loads(times.read_text()).items()))
    before = costs.read_text(), times.read_text()
    done = command("ctest", build, "-j", 2, "--timings", times)
    assert "60.00 s in simulation against 90.00 s" in done.stderr
    assert {name[0] for name in first_started(done)} == {"f", "k"}
    assert (costs.read_text(), times.read_text()) == before


def test_failures_still_come_first_under_our_order(tmp_path):
    build, times = lopsided(tmp_path, [("z", "false", "")])
    for _ in range(2):
        done = command("ctest", build, "-j", 2, "--timings", times, status=8)
        assert "gets our order" in done.stderr
    assert "z" in first_started(done)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ([1], "one worker"),
        ([2, "--", "-j1"], "one worker"),
        ([2, "--", "--stop-on-failure"], "--stop-on"),
        ([5], "floor"),
    ],
)
def test_ctest_keeps_its_own_order_and_we_say_why(tmp_path, arguments, reason):
    build, times = lopsided(tmp_path)
    done = command("ctest", build, "--timings", times, "-j", *arguments)
    assert first_started(done) == ["f1", "f2"]
    assert "keeps its own order" in done.stderr and reason in done.stderr


def test_the_costs_of_the_project_decide_where_it_has_set_them(tmp_path):
    build = project(
        tmp_path, [(name, "true", f"COST {cost} RESOURCE_LOCK r") for name, cost in zip("abc", "195", strict=True)]
    )
    assert "no timings" in command("ctest", build, "-j", 2).stderr
    command("ctest", build, "-j", 2)
    assert ran(build) == ["b", "c", "a"] * 2


def test_the_version_of_ctest_is_asked_for_once(tmp_path, monkeypatch):
    build, times = lopsided(tmp_path, space=" ")
    wrapper, starts = tmp_path / "bin/ctest", tmp_path / "starts"
    wrapper.parent.mkdir()
    script = f'#!/bin/sh\necho "$1" >> {starts}\nexec {shutil.which("ctest")} "$@"\n'
    monkeypatch.setenv("PATH", f"{wrapper.parent}{os.pathsep}{os.environ['PATH']}")
    # Another program may be another version.
    for content in (script, script + "# upgraded\n"):
        wrapper.write_text(content)
        wrapper.chmod(0o755)
        for asks in (1, 0):
            starts.write_text("")
            assert "gets our order" in command("ctest", build, "-j", 2, "--timings", times).stderr
            assert sorted(starts.read_text().split()) == ["--test-dir"] * 2 + ["--version"] * asks


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="ctest ties tests to cores only where it can")
@pytest.mark.parametrize(("affinity", "floor"), [("ON", "5s"), ("OFF", "10s")])
def test_a_test_with_affinity_takes_no_more_processors_than_there_are_cores(tmp_path, affinity, floor):
    build = project(tmp_path, [("wide", "true", f"PROCESSORS 8 PROCESSOR_AFFINITY {affinity}"), ("other", "true", "")])
    times = write_json(tmp_path / "times.json", {"wide": 5, "other": 5})
    core = {min(os.sched_getaffinity(0))}
    done = command(
        "ctest", build, "-j", 8, "--timings", times, "--dry-run", preexec_fn=lambda: os.sched_setaffinity(0, core)
    )
    assert f"Makespan {floor}: optimal" in done.stdout


def test_the_means_of_ctest_come_with_a_note_and_never_hold_a_cost(tmp_path):
    build = project(tmp_path, [("a", "true", ""), ("b", "true", "COST 1000")])
    for _ in range(2):
        ctest(build)
    done = command("ctest", build, "-j", 2, "--dry-run")
    assert "-j 1" in done.stderr and "COST" in done.stderr and 'no timing for 1 of 2 tests, such as "b"' in done.stderr


def test_tests_of_one_name_are_timed_apart(tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "CTestTestfile.cmake").write_text("add_test(twin sleep 0.6)\nsubdirs(sub)")
    (tmp_path / "sub/CTestTestfile.cmake").write_text("add_test(twin sleep 0.01)")
    command("ctest", tmp_path, "-j", 2)
    seconds = history(tmp_path)["seconds"]
    assert seconds["twin (2)"] < seconds["twin"] and seconds["twin"] >= 0.6
    plan = command("ctest", tmp_path, "-j", 2, "--dry-run").stdout
    assert f"Makespan {seconds['twin']:g}s: optimal" in plan


@pytest.mark.parametrize("flag", ["-N", "--show-only=json-v1", "--print-labels", "--help", "--version"])
def test_flags_that_only_print_pass_straight_through(build, flag):
    done = command("ctest", build, "-j", 2, "--", flag)
    assert (done.stdout, done.stderr) == (ctest(build, flag).stdout, "")


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT, signal.SIGHUP])
def test_a_signal_ends_ctest_too(tmp_path, number):
    (tmp_path / "test.sh").write_text("echo $PPID $$ > ids.tmp; mv ids.tmp ids; exec sleep 30")
    (tmp_path / "CTestTestfile.cmake").write_text("add_test(slow sh test.sh)")
    with subprocess.Popen(
        ["abreast", "ctest", tmp_path, "-j", "2"],
        stdout=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    ) as ours:
        while not (tmp_path / "ids").exists():
            assert ours.poll() is None
            time.sleep(0.02)
        runner, test = map(int, (tmp_path / "ids").read_text().split())
        ours.send_signal(number)
        assert ours.wait(20) == 128 + number
    with pytest.raises(ProcessLookupError):
        os.kill(runner, 0)
    with contextlib.suppress(ProcessLookupError):
        os.kill(test, signal.SIGKILL)


def test_arguments_reach_ctest(build):
    command("ctest", build, "-j", 2, "--", "-R", "query one", "-V")
    assert (build / "log").read_text().splitlines() == ["open db", "query one", "close db"]
    status = ctest(build, "-R", "broken setup").returncode
    (build / "log").unlink()
    command("ctest", build, "-j", 2, "--", "--rerun-failed", status=status)
    assert (build / "log").read_text().splitlines() == ["broken setup"]


def test_a_dry_run_runs_and_writes_nothing(build):
    def files():
        return {path: path.is_file() and path.read_bytes() for path in build.rglob("*")}

    for _ in range(2):
        before = files()
        assert "query one" in command("ctest", build, "-j", 2, "--dry-run").stdout
        assert files() == before
        ctest(build, "-R", "wide")


@pytest.mark.parametrize("damage", [b'{"version": 1, "kind": "abreastTimings", "seconds": {"a', b"\0\xff\xfe", b"[]"])
def test_a_damaged_history_is_kept_aside_and_the_tests_run(build, damage):
    (build / "abreast-timings.json").write_bytes(damage)
    command("ctest", build, "-j", 2, "--", "-R", "wide")
    assert list(history(build)["seconds"]) == ["wide"]
    assert (build / "abreast-timings.json.damaged-1").read_bytes() == damage


def test_the_history_of_the_first_release_is_kept_whole(build):
    seconds = {"query one": 0.204, "import": 1.5}
    write_json(build / "abreast-timings.json", {"version": 1, "kind": "abreastTimings", "seconds": seconds})
    command("ctest", build, "-j", 2, "--", "-R", "wide")
    assert history(build)["seconds"].items() > seconds.items()


def test_a_history_of_a_later_version_is_left_alone(build):
    later = {"version": 2, "kind": "abreastTimings", "runs": []}
    (build / "abreast-timings.json").write_text(json.dumps(later))
    command("ctest", build, "-j", 2, "--", "-R", "wide")
    assert history(build) == later


def test_concurrent_runs_leave_a_whole_history(build):
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda name: command("ctest", build, "-j", 2, "--", "-R", name), ["wide", "serial", "skips"] * 2))
    assert history(build)["seconds"]


def test_a_folder_without_tests_is_bad_input(tmp_path):
    assert "CTestTestfile.cmake" in command("ctest", tmp_path, "-j", 2, status=2).stderr
