"""`abreast ctest` with the real cmake and ctest."""

import json
import subprocess
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import abreast
import pytest
from conftest import command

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


def ctest(build, *arguments):
    return subprocess.run(["ctest", "--test-dir", build, *arguments], capture_output=True, text=True, check=False)


def verdicts(report):
    return {case.get("name"): case.get("status") for case in ElementTree.parse(report).iter("testcase")}


def history(build):
    return json.loads((build / "abreast-timings.json").read_text())


def test_the_verdicts_are_those_of_plain_ctest(build):
    plain = ctest(build, "-j", "3", "--output-junit", "plain.xml")
    before = {path: path.read_bytes() for path in build.rglob("*") if path.is_file() and path.name != "log"}
    for _ in range(2):
        ours = command("ctest", build, "-j", 3, "--", "--output-junit", "ours.xml", status=plain.returncode)
        assert verdicts(build / "ours.xml") == verdicts(build / "plain.xml")
    assert plain.returncode != 0 and {"run", "fail", "notrun", "disabled"} == set(verdicts(build / "ours.xml").values())
    assert before == {path: path.read_bytes() for path in before}
    assert "PROCESSORS" in ours.stderr
    closing = ours.stdout.splitlines()[-1]
    assert "the tests took" in closing and "floor" in closing and '"query one"' in closing
    assert history(build)["version"] == 1 and history(build)["seconds"]["query one"] >= 0.2


def test_the_listing_is_an_instance(build):
    (build / "tests.json").write_text(ctest(build, "--show-only=json-v1").stdout)
    jobs = {job["name"]: job for job in abreast.read(build / "tests.json").to_dict()["jobs"]}
    assert "switched off" not in jobs and jobs["serial"]["alone"] and jobs["serial"]["after"] == ["wide"]
    assert jobs["query one"]["locks"] == ["table"] and "query one" in jobs["close db"]["after"]


def test_ctest_starts_the_tests_in_the_planned_order(tmp_path):
    tests = "".join(
        f'add_test({name} sh -c "echo {name} >> log; sleep 0.3")\n' for name in ("f1", "f2", "k1", "k2", "k3")
    )
    (tmp_path / "CTestTestfile.cmake").write_text(tests + "set_tests_properties(k1 k2 k3 PROPERTIES RESOURCE_LOCK db)")
    (tmp_path / "times.json").write_text(json.dumps({"f1": 3, "f2": 3, "k1": 2, "k2": 2, "k3": 2}))
    given = (tmp_path / "times.json").read_text()
    command("ctest", tmp_path, "-j", 2, "--timings", tmp_path / "times.json")
    assert {name[0] for name in (tmp_path / "log").read_text().split()[:2]} == {"f", "k"}
    assert (tmp_path / "times.json").read_text() == given


def test_arguments_reach_ctest(build):
    command("ctest", build, "-j", 2, "--", "-R", "query one", "-V")
    assert (build / "log").read_text().splitlines() == ["open db", "query one", "close db"]
    status = ctest(build, "-R", "broken setup").returncode
    (build / "log").unlink()
    command("ctest", build, "-j", 2, "--", "--rerun-failed", status=status)
    assert (build / "log").read_text().splitlines() == ["broken setup"]


def test_a_dry_run_runs_and_writes_nothing(build):
    before = set(build.rglob("*"))
    assert "query one" in command("ctest", build, "-j", 2, "--dry-run").stdout
    assert set(build.rglob("*")) == before


@pytest.mark.parametrize("damage", [b'{"version": 1, "kind": "abreastTimings", "seconds": {"a', b"\0\xff\xfe", b"[]"])
def test_a_damaged_history_is_kept_aside_and_the_tests_run(build, damage):
    (build / "abreast-timings.json").write_bytes(damage)
    command("ctest", build, "-j", 2, "--", "-R", "wide")
    assert list(history(build)["seconds"]) == ["wide"]
    assert (build / "abreast-timings.json.damaged-1").read_bytes() == damage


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
