"""Both commands, with a standard stream that is closed or cannot be written."""

import os
import subprocess
import sys

import pytest

from support import ROOT

SAMPLES = ROOT / "tests" / "samples"
FORMULA = SAMPLES / "formula.cnf"
CERTIFICATE = SAMPLES / "formula.symmetric.cert"
UNWRITTEN = "error: the output cannot be written: "

pytestmark = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


def redirected(redirection, *arguments):
    shell = ["sh", "-c", f'exec "$@" {redirection}', "sh", sys.executable, "-m", *map(str, arguments)]
    done = subprocess.run(shell, capture_output=True, text=True, check=False)
    return done.returncode, done.stdout, done.stderr


@pytest.fixture(params=["certlll_checkers", "certlll verify"])
def command(request):
    return request.param.split()


@pytest.mark.parametrize("redirection", ["2>/dev/full", "2>&-", "<&- >&- 2>&-"])
def test_an_error_keeps_its_exit_code_without_standard_error(command, redirection):
    assert redirected(redirection, *command, SAMPLES / "missing.cnf", CERTIFICATE) == (2, "", "")


def test_wrong_usage_keeps_its_exit_code_without_standard_error(command):
    assert redirected("2>/dev/full", *command, "--unknown") == (2, "", "")


@pytest.mark.parametrize("redirection", ["2>/dev/full", "2>&-", "<&-"])
def test_a_verdict_needs_only_standard_output(command, redirection):
    code, output, _ = redirected(redirection, *command, FORMULA, CERTIFICATE)
    assert (code, output.splitlines()[-1]) == (0, "s VERIFIED")


@pytest.mark.parametrize(
    ("redirection", "cause"), [(">/dev/full", "No space left on device"), (">&-", "Bad file descriptor")]
)
def test_a_verdict_that_cannot_be_printed_is_an_error(command, redirection, cause):
    assert redirected(redirection, *command, FORMULA, CERTIFICATE) == (2, "", f"{UNWRITTEN}{cause}\n")


def test_a_closed_standard_input_is_an_input_error(command):
    assert redirected("<&-", *command, "-", CERTIFICATE) == (2, "", "error: <stdin>: Bad file descriptor\n")


@pytest.mark.parametrize("flag", ["--version", "--help"])
def test_help_that_cannot_be_printed_is_an_error(flag):
    assert redirected(">/dev/full", "certlll", flag) == (2, "", f"{UNWRITTEN}No space left on device\n")
