"""What a release saved, and a program written against it, work unchanged."""

import pickle
import subprocess
import sys

import abreast
import pytest
from conftest import ROOT

RELEASES = ROOT / "crates/abreast/tests/released"

# How the table beside each pickle was read.
READINGS = {
    "workshop": {"machines": 3},
    "dated": {"capacity": {"crew": 3}, "start": "2026-03-05", "hours": "Mon-Fri 08:00-12:00 13:00-17:00"},
}


@pytest.mark.parametrize("folder", sorted(RELEASES.iterdir()), ids=lambda folder: folder.name)
def test_the_program_runs(folder):
    subprocess.run([sys.executable, "program.py"], cwd=folder, check=True)


@pytest.mark.filterwarnings("ignore::abreast.NoteWarning")
@pytest.mark.parametrize("path", sorted(RELEASES.glob("*/*.pickle")), ids=lambda path: path.parent.name)
def test_the_pickle_opens_whole(path):
    old = pickle.loads(path.read_bytes())
    assert old.instance.to_dict() == abreast.read(path.with_suffix(".csv"), **READINGS[path.stem]).to_dict()
    assert abreast.check(old.instance, old, strict=True) and list(old.by_key) == [row.job for row in old.schedule]
