"""Small CMake projects, and the versions of CMake to try them with."""

import os
import subprocess
from pathlib import Path

import pytest

OLDER = [Path(folder) for folder in os.environ.get("ABREAST_OLDER_CMAKES", "").split(os.pathsep) if folder]


@pytest.fixture(params=[*OLDER, None], ids=lambda folder: folder.parents[2].name if folder else "newest")
def each_cmake(request, monkeypatch):
    if request.param:
        assert (request.param / "ctest").exists()
        monkeypatch.setenv("PATH", f"{request.param}{os.pathsep}{os.environ['PATH']}")


def ctest(build, *arguments):
    return subprocess.run(["ctest", "--test-dir", build, *arguments], capture_output=True, text=True, check=False)


def project(folder, tests):
    """The build folder for tests given as (name, shell script, properties). Each logs that it ran."""
    lines = ["cmake_minimum_required(VERSION 3.21)", "project(sample NONE)", "include(CTest)"]
    for name, script, properties in tests:
        lines.append(f'add_test(NAME "{name}" COMMAND sh -c [=[echo {name} >> {folder}/ran; {script}]=])')
        lines.append(f'set_tests_properties("{name}" PROPERTIES {properties})' if properties else "")
    folder.mkdir(exist_ok=True)
    (folder / "CMakeLists.txt").write_text("\n".join(lines))
    (folder / "ran").write_text("")
    subprocess.run(["cmake", "-GNinja", "-S", folder, "-B", folder / "build"], check=True, capture_output=True)
    return folder / "build"


def ran(build):
    return (build.parent / "ran").read_text().splitlines()
