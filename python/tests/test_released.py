"""What a release saved, and a program written against it, work unchanged."""

import pickle
import subprocess
import sys
from pathlib import Path

import abreast
import pytest

RELEASES = sorted((Path(__file__).parent / "released").iterdir())


@pytest.mark.parametrize("folder", RELEASES, ids=lambda folder: folder.name)
def test_the_program_runs(folder):
    subprocess.run([sys.executable, "program.py"], cwd=folder, check=True)


@pytest.mark.parametrize("folder", RELEASES, ids=lambda folder: folder.name)
def test_the_pickle_opens_whole(folder):
    old = pickle.loads((folder / "workshop.pickle").read_bytes())
    assert old.instance.to_dict() == abreast.read(folder / "workshop.csv", machines=3).to_dict()
    assert abreast.check(old.instance, old, strict=True) and list(old.by_key) == [row.job for row in old.schedule]
