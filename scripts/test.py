#!/usr/bin/env python3
"""Runs all tests, after setting up what they need in .venv. Arguments go to pytest, and then only it runs."""

from __future__ import annotations

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
TOOLS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = TOOLS / "python"
PIP = (PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check")

# Beside the newest, which is among the requirements: the oldest that we support, and the last with the old scheduler.
OLDER_CMAKES = {version: VENV / f"cmake-{version}" for version in ("3.21.4", "3.28.4")}


def run(*command: str | Path) -> None:
    environment = {**os.environ, "VIRTUAL_ENV": str(VENV), "PATH": f"{TOOLS}{os.pathsep}{os.environ['PATH']}"}
    folders = (folder / "cmake" / "data" / "bin" for folder in OLDER_CMAKES.values())
    environment["ABREAST_OLDER_CMAKES"] = os.pathsep.join(map(str, folders))
    environment.pop("CONDA_PREFIX", None)
    print("+", *command, flush=True)
    if status := subprocess.run(command, cwd=ROOT, env=environment, check=False).returncode:
        sys.exit(status)


def main() -> None:
    requirements, installed = ROOT / "scripts" / "requirements.txt", VENV / "requirements.txt"
    if not installed.exists() or installed.read_text() != requirements.read_text():
        venv.create(VENV, with_pip=True)
        run(*PIP, "--upgrade", "-r", requirements)
        installed.write_text(requirements.read_text())
    for version, folder in OLDER_CMAKES.items():
        if not (folder / "cmake").exists():
            run(*PIP, "--only-binary", ":all:", "--target", folder, f"cmake=={version}")
    if not sys.argv[1:]:
        run("cargo", "test", "--locked")
    run(TOOLS / "maturin", "develop", "--profile", "dev", "--locked", "--quiet")
    run(PYTHON, "-m", "pytest", "-ra", *sys.argv[1:])


if __name__ == "__main__":
    main()
