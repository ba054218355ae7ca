"""`python -m certlll_checkers`, called within this process and without a worker."""

import io

import pytest

import certlll
from certlll_checkers import __main__ as command
from support import ROOT

SAMPLES = ROOT / "tests" / "samples"
FORMULA, CERTIFICATE = SAMPLES / "formula.cnf", SAMPLES / "formula.symmetric.cert"


@pytest.fixture
def check(monkeypatch, capsys):
    monkeypatch.delattr("os.fork")

    def call(*arguments, stdin=b""):
        monkeypatch.setattr("sys.argv", ["checker", *map(str, arguments)])
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        return command.main(), *capsys.readouterr()

    return call


def test_either_file_may_be_standard_input_but_not_both(check):
    assert check("-", CERTIFICATE, stdin=FORMULA.read_bytes())[0] == 0
    assert check(FORMULA, "-", stdin=CERTIFICATE.read_bytes())[0] == 0
    assert check("-", "-") == (2, "", "error: only one file can be standard input.\n")


def test_an_input_is_not_its_own_certificate(check):
    code, output, _ = check(FORMULA, FORMULA)
    assert (code, output.splitlines()[-1]) == (1, "s NOT VERIFIED")


def test_blocks_and_weights_are_read(check):
    files = SAMPLES / "parts.col", SAMPLES / "parts.transversal.cert"
    sides = "--blocks", SAMPLES / "parts.side.blocks", "--weights", SAMPLES / "parts.side.weights"
    assert [check(*files, *sides[:count])[0] for count in (0, 2, 4)] == [1, 1, 0]


def test_probabilities_are_read(check, tmp_path):
    graph, chances, certificate = (tmp_path / name for name in ("g.edges", "p.txt", "c.json"))
    graph.write_text("a b\n")
    chances.write_text("a 1/9\nb 1/8\n")
    certlll.analyze(graph, probabilities=chances).certificate.save(certificate)
    assert check(graph, certificate, "--probabilities", chances)[0] == 0
    chances.write_text("a 1/9\nb 2\n")
    code, _, message = check(graph, certificate, "--probabilities", chances)
    assert code == 2 and "outside 0 to 1" in message


@pytest.mark.parametrize(("error", "code"), [(KeyboardInterrupt, 130), (ZeroDivisionError, 4)])
def test_a_failure_of_the_checker_is_no_verdict(check, monkeypatch, error, code):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(command, "verify", fail)
    found, output, message = check(FORMULA, CERTIFICATE)
    assert (found, output, "internal error: ZeroDivisionError" in message) == (code, "", code == 4)


def test_warnings_go_to_standard_error_and_reasons_to_standard_output(check):
    code, output, message = check("-", CERTIFICATE, "--lenient", stdin=b"p cnf 1 2\n1 0\n")
    assert code == 1 and output.startswith("c rejected: the certificate was made for another input")
    assert message.startswith("warning: <stdin>:1: the header declares 2")


def test_a_terminal_that_lacks_a_letter_still_gets_the_verdict(check, monkeypatch):
    terminal = io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True)
    monkeypatch.setattr("sys.stdout", terminal)
    assert check(FORMULA, SAMPLES / "formula.variables.cert")[0] == 0
    assert b"\\u03bb" in terminal.buffer.getvalue()


def test_a_lack_of_memory_is_undecided(check, monkeypatch):
    monkeypatch.setattr(command.formats, "read", lambda *_: bytearray(2**62))
    assert check(FORMULA, CERTIFICATE) == (3, "c undecided: memory ran out\ns NOT VERIFIED\n", "")


@pytest.mark.parametrize(
    ("options", "code"),
    [
        (["--time-limit", "0"], 2),
        (["--time-limit", "0.9"], 0),
        (["--memory-limit", "much"], 2),
        (["--blocks", "-", "--weights", "-"], 2),
        (["--eps", "0", "--no-lopsided", "--strict"], 0),
        (["--eps", "0.99"], 1),
        (["--require", "criterion, solution"], 1),
    ],
)
def test_options(check, options, code):
    assert check(FORMULA, CERTIFICATE, *options)[0] == code
