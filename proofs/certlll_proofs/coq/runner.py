"""Running Coq on an exported file."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import IO

from certlll_checkers.errors import InputError, Undecided, quote
from certlll_checkers.limits import Deadline
from certlll_checkers.options import option

NO_AXIOMS = "Closed under the global context"
COMPUTED_FALSE = 'The term "eq_refl" has type "true = true" while it is expected to have type'
"""What Coq says when a checker returns false. Any other error says nothing about the certificate."""


def find_coq() -> str:
    """The path of `coqc`. Raises InputError if there is none."""
    path = shutil.which("coqc")
    if path is None:
        raise InputError(
            f"{option('coq', True)} needs the program coqc. Install Coq: `apt-get install coq` on Debian or Ubuntu, "
            "`brew install coq` on macOS, or `opam install coq`."
        )
    return os.path.abspath(path)


def accepts(text: str, deadline: Deadline) -> bool:
    """True if Coq accepts the file with no axiom, and False if one of its checkers returns false.

    Raises Undecided for any other outcome.
    """
    exit_code, output, errors = _run(text, deadline.remaining())
    if exit_code == 0 and output.strip() == NO_AXIOMS:
        return True
    message = " ".join(errors.split())
    if exit_code != 0 and COMPUTED_FALSE in message:
        return False
    cause = message.rpartition("Error:")[2].strip() or output.strip() or f"exit code {exit_code}"
    raise Undecided(f"Coq gave no verdict: {quote(cause)}")


def _feed(stream: IO[bytes], data: bytes) -> None:
    """Write all the data to an unbuffered stream. It fails if the reader has gone, and nobody need know."""
    unwritten = memoryview(data)
    while unwritten:
        unwritten = unwritten[stream.write(unwritten) :]


def _run(text: str, seconds: float) -> tuple[int, str, str]:
    """Coq's exit code, output and error output. Closing the keeper's input is what stops it."""
    command = [sys.executable, "-I", str(Path(__file__).with_name("keeper.py")), find_coq()]
    reading, writing = os.pipe()
    with open(writing, "wb", buffering=0) as lifeline:
        with open(reading, "rb") as stdin:
            keeper = subprocess.Popen(
                command,
                stdin=stdin,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                text=True,
                errors="replace",
            )
        with keeper, ThreadPoolExecutor(1) as feeder:
            feeding = feeder.submit(_feed, lifeline, text.encode() + b"\0")
            try:
                output, errors = keeper.communicate(timeout=seconds)
            except subprocess.TimeoutExpired:
                raise Undecided(
                    f"Coq did not finish in time. Allow more with {option('time_limit')}."
                ) from None
            finally:
                feeding.exception()
                lifeline.close()
    return keeper.returncode, output, errors
