"""What `audit` prints and returns, that it is the same in every run, and certificates for a library that has grown."""

import gzip
import json
import os
from dataclasses import replace

import pytest
from typer.testing import CliRunner

import certlll
from certlll._cli.main import app
from certlll._operations.released import RELEASED_LENGTHS
from certlll_proofs import audit as search
from support import ROOT, rejection, run, text_input

CLAIMS = """
[[claim]]
name = "threshold"
integers = "k"
assume = "k >= 2"
prove = "e * 2^(1-k) * (k*(k-1) + 1) <= 1"
least = "k"

[[claim]]
name = "false"
integers = "n"
assume = "3 <= n <= 4"
prove = "n < n^2 <= 2^n"

[[claim]]
name = "never"
integers = "n"
assume = "n >= 2"
prove = "n^2 < 10*n"
least = "n"

[[claim]]
name = "rows"
integers = ["q", "d", "N"]
assume = ["q >= 2", "d >= 1", "N >= q * (1 + log(d*q))"]
prove = "e * d * q * (1 - 1/q)^N <= 1"
using = ["threshold", "false"]

[[claim]]
name = "binomial"
integers = ["n", "k"]
assume = ["n >= 1", "k >= 0"]
prove = "binomial(n, k) * factorial(k) <= 2 * n^k"

[[claim]]
name = "linear"
reals = ["x", "y", "z"]
assume = ["x + y >= 1", "y + z >= 1", "x + z >= 1", "x >= y", "2*x >= y + z"]
prove = "3*x + y + z >= 2"
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "c.toml").write_text(CLAIMS)


def invoke(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def test_the_certificate_is_the_same_in_every_run(tmp_path):
    certificates = []
    for seed, threads in [(1, 1), (2, 2), (3, 2)]:
        environment = {**os.environ, "PYTHONHASHSEED": str(seed)}
        run("audit", "c.toml", "-o", f"{seed}.cert", "--threads", threads, env=environment)
        certificates.append((tmp_path / f"{seed}.cert").read_bytes())
    for options in ({}, {"explain": True}, {"threads": 2}):
        certificates.append(certlll.audit("c.toml", **options).certificate.to_bytes())
    assert len(set(certificates)) == 1
    assert b'"open"' not in certificates[0]


def test_the_search_gets_the_users_limit_and_the_proved_claims_that_it_is_using(monkeypatch):
    given = {}
    decide = search.decide

    def watched(statement, seconds, cited):
        given[statement.name] = seconds, cited
        return decide(statement, seconds, cited)

    monkeypatch.setattr(search, "decide", watched)
    certlll.audit("c.toml")
    seconds, cited = given["rows"]
    assert (seconds, list(cited), given["binomial"]) == (None, ["claim threshold"], (None, {}))
    assert cited["claim threshold"].assumptions[-1].small.value == 9
    certlll.audit("c.toml", time_limit=50)
    assert given["binomial"] == (50, {})


def test_the_text_and_the_json_teach():
    claims = json.loads(invoke("audit", "c.toml", "--json", "--explain").stdout)["claims"]
    lines = invoke("audit", "c.toml", "--explain").stdout.splitlines()
    assert all(part in claims[1]["failure"] for part in ("n^2 <= 2^n", "9", "8"))
    assert f"    {claims[1]['failure']}" in lines
    assert all(f"    {line}" in lines for line in claims[0]["explanation"].splitlines())
    assert [claim["explanation"] is not None for claim in claims] == [True, False, False, True, True, True]
    assert [line.split()[1] for line in lines if "fails for every n from there on" in line] == ["never"]
    assert "We show" not in invoke("audit", "c.toml").stdout


def test_an_undecided_claim_says_where_it_is_stuck(monkeypatch):
    stuck = search.Finding("open", {}, reason="no luck", stuck="x >= 0\x1b[2J")
    monkeypatch.setattr(search, "decide", lambda *_: replace(stuck))
    assert "    'stuck: x >= 0\\x1b[2J'" in invoke("audit", "c.toml").stdout.splitlines()
    assert json.loads(invoke("audit", "c.toml", "--json").stdout)["claims"][0]["stuck"] == stuck.stuck


def test_a_long_threshold_is_abridged_in_the_text_and_whole_in_json(tmp_path):
    claim = (
        "[[claim]]\nname = 'long'\nintegers = 'n'\nassume = 'n >= 1'\nprove = 'n > 10^1500'\nleast = 'n'\n"
    )
    (tmp_path / "c.toml").write_text(claim)
    text = invoke("audit", "c.toml", "--explain").stdout
    assert "from 10000000...00000001 (1501 digits) on" in text and len(text) < 1000
    assert json.loads(invoke("audit", "c.toml", "--json").stdout)["claims"][0]["least"] == 10**1500 + 1


def test_no_threads_is_an_error():
    with pytest.raises(certlll.InputError, match="threads"):
        certlll.audit("c.toml", threads=0)


def released(name, length):
    return ROOT / "tests" / "samples" / "library" / f"{name}.{length}.cert.gz"


@pytest.mark.parametrize(
    ("name", "length"), [(name, length) for name, lengths in RELEASED_LENGTHS.items() for length in lengths]
)
def test_a_released_certificate_for_a_library_verifies_and_says_what_it_leaves_out(name, length):
    verdict = certlll.verify(f"library:{name}", released(name, length))
    assert (verdict.status, len(verdict.claims)) == ("verified", length)
    assert f"released with {length} claims" in verdict.warnings[0]
    result = invoke("verify", f"library:{name}", released(name, length))
    assert (result.exit_code, result.stderr) == (0, f"note: {verdict.warnings[0]}\n")


def test_no_other_short_certificate_verifies():
    document = json.loads(gzip.decompress(released("classics", 24).read_bytes()))
    library = (ROOT / "proofs" / "certlll_proofs" / "library" / "classics.toml").read_text("utf-8")
    own_file = text_input(library + "\n[[claim]]\nname = 'mine'\nprove = '1 > 2'\n", "claims")
    assert "another input" in rejection(own_file, document)
    shorter = document | {"instance": {"claims": 23}, "claims": document["claims"][:23]}
    assert "another input" in rejection("library:classics", shorter)
    document["claims"][3]["proof"] = [{"rule": "conditions"}, {"rule": "interval"}]
    assert "interval arithmetic" in rejection("library:classics", document)
    assert rejection("library:classics", b'{"claims": 24}') and rejection("library:classics", b"{")
