"""Asking z3. It runs in a child process, because it can miss its own timeout."""

import subprocess
import sys
from fractions import Fraction

from .errors import Undecided, quote
from .limits import Deadline
from .options import option
from .rationals import digits

_CHILD = """
import sys, z3
z3.set_param("memory_max_size", 4096)
print(z3.Z3_eval_smtlib2_string(z3.main_ctx().ref(), sys.stdin.read()))
"""


def numeral(value: Fraction | int) -> str:
    numerator, denominator = abs(value.numerator), value.denominator
    text = (
        f"{digits(numerator)}.0" if denominator == 1 else f"(/ {digits(numerator)}.0 {digits(denominator)}.0)"
    )
    return text if value >= 0 else f"(- {text})"


def is_unsatisfiable(script: str, deadline: Deadline) -> bool:
    """True for `unsat` and False for `sat`. Any other answer, an error among them, is undecided."""
    command = [sys.executable, "-P", "-c", _CHILD]  # -P: a z3.py in the current folder is not z3
    try:
        done = subprocess.run(
            command, input=script, capture_output=True, text=True, timeout=deadline.remaining()
        )
    except subprocess.TimeoutExpired:
        raise Undecided(f"z3 did not answer in time. Allow more with {option('time_limit')}.") from None
    answer = done.stdout.strip()
    if done.returncode != 0 or answer not in ("sat", "unsat"):
        raise Undecided(f"z3 gave no answer: {quote(answer or done.stderr.strip().rpartition(chr(10))[2])}")
    return answer == "unsat"
