import json
import random
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]

AWKWARD_NAMES = [
    "=1+1",
    "</script><img src=x onerror=alert(1)>",
    'say "hi", it\'s',
    "\x1b[31mred",
    "שלום",
    "漢字",
    "$x | y",
]


def command(*arguments, status=0, **options):
    done = subprocess.run(["abreast", *map(str, arguments)], capture_output=True, text=True, check=False, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def write_json(path, data):
    path.write_text(json.dumps(data))
    return path


@pytest.fixture
def hard():
    """An instance that stays open far longer than any test waits."""
    rng = random.Random(1)
    jobs = [{"name": f"j{job}", "duration": rng.randint(1, 100)} for job in range(100)]
    pairs = [[f"j{a}", f"j{b}"] for b in range(100) for a in range(b) if rng.random() < 0.2]
    return {"machines": 5, "jobs": jobs, "agreements": pairs}
