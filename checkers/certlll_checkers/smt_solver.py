"""Asking z3. It runs in a child process, because it can miss its own timeout."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from typing import BinaryIO

from .errors import Undecided, quote
from .limits import Deadline
from .options import option
from .rationals import digits

# The script ends in a zero byte, and standard input then stays open. It closes when the parent dies, however that
# dies, and the child exits with it.
_CHILD = """
import os, threading, z3
script = bytearray()
while not script.endswith(bytes(1)):
    script += os.read(0, 2**20) or os._exit(1)
threading.Thread(target=lambda: (os.read(0, 1), os._exit(1)), daemon=True).start()
z3.set_param("memory_max_size", 4096)
print(z3.Z3_eval_smtlib2_string(z3.main_ctx().ref(), script[:-1].decode()))
"""


def numeral(value: Fraction | int) -> str:
    """A rational as a term of SMT-LIB's reals."""
    text = f"{digits(abs(value.numerator))}.0"
    if value.denominator != 1:
        text = f"(/ {text} {digits(value.denominator)}.0)"
    return text if value >= 0 else f"(- {text})"


def _feed(stream: BinaryIO, data: bytes) -> None:
    """Write all the data to an unbuffered stream. It fails if the reader has gone, and nobody need know."""
    unwritten = memoryview(data)
    while unwritten:
        unwritten = unwritten[stream.write(unwritten) :]


def _ask(script: str, seconds: float) -> tuple[int, str, str]:
    """The child's exit code, output and error output. Raises TimeoutExpired."""
    command = [sys.executable, "-P", "-c", _CHILD]  # -P: a z3.py in the current folder is not z3
    reading, writing = os.pipe()
    with open(writing, "wb", buffering=0) as lifeline:
        with open(reading, "rb") as stdin:
            child = subprocess.Popen(
                command, stdin=stdin, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
            )
        with child, ThreadPoolExecutor(1) as feeder:
            try:
                feeder.submit(_feed, lifeline, script.encode() + b"\0")
                output, errors = child.communicate(timeout=seconds)
            finally:
                child.kill()
    return child.returncode, output.strip(), errors.strip()


def is_unsatisfiable(script: str, deadline: Deadline) -> bool:
    """True for `unsat` and False for `sat`. Any other answer, an error among them, is undecided."""
    try:
        exit_code, answer, errors = _ask(script, deadline.remaining())
    except subprocess.TimeoutExpired:
        raise Undecided(f"z3 did not answer in time. Allow more with {option('time_limit')}.") from None
    if exit_code != 0 or answer not in ("sat", "unsat"):
        last_error = errors.rpartition("\n")[2]
        raise Undecided(f"z3 gave no answer: {quote(answer or last_error)}")
    return answer == "unsat"
