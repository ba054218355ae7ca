"""`audit` on one claim that is given by arguments."""

import json
import re
import tomllib

import pytest

import certlll
from support import run


def test_the_saved_file_has_the_keys_and_verifies_the_certificate(tmp_path):
    file = tmp_path / "claim.toml"
    keys = {"prove": ["2^n >= sq(n)", "x <= 1"], "assume": ["n >= 1", "0 < x < 1"], "least": "n"}
    result = certlll.audit(**keys, integers="n", reals=["x"], let={"sq(t)": "t^2"}, save_claim=file)
    assert result.claims[0].least == 4
    (saved,) = tomllib.loads(file.read_text("utf-8"))["claim"]
    declared = {"integers": ["n"], "reals": ["x"], "let": {"sq(t)": "t^2"}}
    assert saved == keys | declared | {"name": "2^n >= sq(n) and x <= 1"}
    assert certlll.verify(file, result.certificate, require="least")
    assert certlll.audit(file).certificate == result.certificate


def test_the_command_writes_both_files(tmp_path):
    claim = ["--prove", "-Δ <= q*k", "--let", "q = 1/2", "--assume", "k >= 0", "--assume", "Δ >= 0"]
    arguments = ["audit", *claim, "--integers", "k, Δ", "-o", "cert.json"]
    assert "--save-claim" in run(*arguments, cwd=tmp_path).stderr
    done = run(*arguments, "--save-claim", "claim.toml", "--json", cwd=tmp_path)
    assert (done.returncode, done.stderr, json.loads(done.stdout)["status"]) == (0, "", "passed")
    assert certlll.verify(tmp_path / "claim.toml", tmp_path / "cert.json", require="inequality")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"prove": "x > 0"}, "Declare each variable with integers= or reals="),
        ({"prove": r"1 \le 2"}, "If this is LaTeX"),
        ({"prove": "1 > 0", "assume": "1 >"}, "assume: expected a number"),
        ({"prove": '1 > 0"\nexpect = "refuted'}, "prove: expected an operator"),
        ({"prove": "1 > 0\udcff"}, "not UTF-8"),
        ({"prove": "x > 0", "reals": "x", "assume": "1 < x < 0"}, "contradict each other"),
        ({"prove": "1 > 0", "let": "q"}, "must define each name once"),
        ({"prove": "1 > 0", "let": ["q = 1", "q = 2"]}, "must define each name once"),
        ({"prove": [3]}, "must be given as text"),
        ({"prove": "1 > 0", "library": "harris"}, "give either"),
        ({"library": "harris", "assume": "k > 9"}, "assume= belongs to a claim that is given with prove="),
        ({"library": "harris", "save_claim": "claim.toml"}, "writes a claim that is given with prove="),
    ],
)
def test_a_fault_names_the_argument(arguments, message):
    with pytest.raises(certlll.InputError, match=re.escape(message)) as fault:
        certlll.audit(**arguments)
    assert "<claim>" not in str(fault.value)
