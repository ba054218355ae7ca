"""An early Ctrl-C, an output that is the redirected input, and arrays as assignments."""

import subprocess
import sys

import numpy as np
import pytest

from certlll import InputError
from certlll.testing import Case, assert_solution

CASE = Case(2, ((1, 2), (-1,)))
_INTERRUPTED_IMPORT = """
import sys

class Interrupt:
    def find_spec(self, name, *_):
        if name == "typer":
            raise KeyboardInterrupt

sys.meta_path.insert(0, Interrupt())
import certlll.__main__
"""


def test_an_interrupt_while_the_command_line_loads_prints_nothing():
    done = subprocess.run([sys.executable, "-c", _INTERRUPTED_IMPORT], capture_output=True, check=False)
    assert (done.returncode, done.stderr) == (130, b"")


@pytest.mark.parametrize(("output", "code"), [("k.cnf", 2), ("other", 0)])
def test_the_file_behind_standard_input_is_not_overwritten(tmp_path, output, code):
    formula = tmp_path / "k.cnf"
    formula.write_text(CASE.dimacs())
    (tmp_path / "other").touch()
    with formula.open() as stdin:
        command = [sys.executable, "-m", "certlll", "solve", "-", "-o", tmp_path / output]
        done = subprocess.run(command, stdin=stdin, capture_output=True, text=True, check=False)
    assert done.returncode == code
    assert ("is an input of this command" in done.stderr) == (code == 2)
    assert formula.read_text() == CASE.dimacs()


def test_an_array_of_truth_values_is_an_assignment():
    assert_solution(CASE, np.array([False, True]))
    with pytest.raises(AssertionError):
        assert_solution(CASE, np.array([True, True]))


@pytest.mark.parametrize(
    ("assignment", "cause"),
    [
        (np.array([[0, 1]]), "one dimension, not 2"),
        (np.array(1), "one dimension, not 0"),
        ([np.array([0, 1]), 1], "must be an integer"),
        (np.array([0.0, 1.0]), "must be an integer"),
    ],
)
def test_other_arrays_are_refused(assignment, cause):
    with pytest.raises(InputError, match=cause):
        assert_solution(CASE, assignment)
