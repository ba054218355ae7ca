"""What is done about a closed or failing standard stream, seen from within this process."""

import os
import sys

import pytest

from certlll_checkers import __main__ as command
from certlll_checkers.streams import prepare_streams
from support import ROOT

SAMPLES = ROOT / "tests" / "samples"


def test_closed_streams_fail_at_each_use_and_keep_their_descriptors(monkeypatch):
    with monkeypatch.context() as patch:
        for name in ("stdin", "stdout", "stderr", "__stderr__"):
            patch.setattr(sys, name, None)
        prepare_streams()
        with pytest.raises(OSError):
            sys.stdin.read()
        with pytest.raises(OSError):
            print("s VERIFIED", flush=True)
        print("a warning", file=sys.stderr, flush=True)
        for stream in (sys.stdin, sys.stdout, sys.stderr):
            descriptor = stream.fileno()
            stream.close()
            os.close(descriptor)  # an error if the stream has closed it


def test_standard_error_gets_each_line_at_once(monkeypatch, tmp_path):
    path = tmp_path / "errors"
    with path.open("w") as errors, monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", errors)
        patch.setattr(sys, "__stderr__", errors)
        prepare_streams()
        print("a warning", file=sys.stderr)
        assert path.read_text() == "a warning\n"


def test_a_verdict_that_cannot_be_printed_is_an_error(capsys, monkeypatch):
    monkeypatch.delattr("os.fork")
    files = SAMPLES / "formula.cnf", SAMPLES / "formula.symmetric.cert"
    monkeypatch.setattr(sys, "argv", ["checker", *map(str, files)])
    with open(os.open(os.devnull, os.O_RDONLY), "w") as unwritable, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", unwritable)
        assert command.main() == 2
        unwritable.flush()  # as Python does at exit
    assert capsys.readouterr().err.startswith("error: the output cannot be written: ")
