"""An earlier release as a peer. It is taken from the repository's history, and runs on the same libraries."""

import compileall
import io
import os
import subprocess
import sys
import tarfile
from functools import cache
from pathlib import Path

COMMIT = "844f5c2"
_FOLDERS = ("certlll", "checkers", "proofs", "solvers")
_REPOSITORY = Path(__file__).resolve().parent.parent


@cache
def environment() -> dict[str, str]:
    """The variables with which Python imports the release. It is unpacked into the working folder once."""
    archive = subprocess.run(["git", "-C", _REPOSITORY, "archive", COMMIT, *_FOLDERS], capture_output=True)
    if archive.returncode:
        sys.exit(f"The benchmarks compare with commit {COMMIT}, so they need a clone with its history.")
    root = Path("release").resolve()
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(root)
    compileall.compile_dir(root, quiet=1)
    return {"PYTHONPATH": os.pathsep.join(str(root / folder) for folder in _FOLDERS)}
