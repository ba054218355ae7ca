"""Limits and signals on the command line. Each case would never end by itself, so none needs a stopwatch."""

import json
import os
import resource
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest
from typer.testing import CliRunner

import certlll
from certlll._cli.main import app
from certlll._commands.catalog import COMMANDS
from certlll_checkers.supervisor import watch
from support import EXAMPLES, eventually, gone, run

SPARSE = EXAMPLES / "sparse.cnf"
ARGUMENTS = {
    "verify": [SPARSE],
    "wdags": ["--eps", 0, "--tau", 1],
    "fool": ["--error", 1],
    "transversal": ["--blocks", SPARSE],
    "strong-color": ["--blocks", SPARSE],
    "color": ["--property", "star"],
    "report": [SPARSE, "-o", "page.html"],
    "export": [SPARSE, "-o", "proof.v"],
}
CLAIMS = "".join(f"[[claim]]\nname = '{name}'\nprove = '1 < 2'\n" for name in ("first", "stuck", "last"))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(watch, "GRACE_SECONDS", 0)
    os.mkfifo("pipe")  # nobody writes to it


def invoke(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def hog(*_, **__):
    kept = []
    while True:
        kept.append(b"x" * 2**20)
        time.sleep(0.001)


def roomy():
    return f"{psutil.Process().memory_info().rss // 2**20 + 400}M"


@pytest.mark.parametrize("name", [name for name in COMMANDS if name not in ("generate", "from-latex")])
def test_reading_is_under_the_time_limit(name):
    """The two that are left out take no file."""
    result = invoke(name, "pipe", *ARGUMENTS.get(name, []), "--time-limit", 0.05, "--json")
    printed = json.loads(result.stdout)
    assert (result.exit_code, printed["status"], printed["limit"]) == (3, "undecided", "time")
    assert "--time-limit" in printed["reason"]
    if name in ("verify", "report", "audit"):
        assert printed["claims"] == []


def test_what_a_stopped_command_leaves(tmp_path, monkeypatch):
    for name in ("old.json", "page.html"):
        (tmp_path / name).write_text("earlier")
    result = invoke("solve", "pipe", "--competition", "-o", "old.json", "--time-limit", 0.05)
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (0, "s UNKNOWN")
    assert invoke("report", "pipe", *ARGUMENTS["report"], "--time-limit", 0.05).exit_code == 3
    assert (tmp_path / "old.json").read_text() == "earlier"
    assert "<h1>NOT VERIFIED</h1>" in (tmp_path / "page.html").read_text()
    monkeypatch.setattr("certlll._operations.generate.generate", hog)
    result = invoke("generate", "grid", "--memory-limit", roomy())
    assert (result.exit_code, result.stdout) == (3, "")


def test_the_best_criterion_so_far_is_kept(monkeypatch):
    from certlll_solvers import analysis

    survey = analysis.survey
    certlll.analyze(SPARSE)  # so that the kernels are loaded before memory is measured

    def one_and_no_more(*arguments):
        yield next(survey(*arguments))
        hog()

    monkeypatch.setattr(analysis, "survey", one_and_no_more)
    result = invoke("analyze", SPARSE, "-o", "c.json", "--memory-limit", roomy())
    assert (result.exit_code, "best result so far" in result.stderr) == (0, True)
    assert certlll.verify(SPARSE, "c.json", require="criterion")


def test_a_solution_is_kept_when_its_check_is_stopped(monkeypatch):
    certlll.solve(SPARSE)
    with monkeypatch.context() as patch:
        patch.setattr("certlll._operations.verify.check", hog)
        result = invoke("solve", SPARSE, "--verify", "-o", "c.json", "--json", "--memory-limit", roomy())
    assert (result.exit_code, json.loads(result.stdout)["verdict"]["status"]) == (3, "undecided")
    assert certlll.verify(SPARSE, "c.json", require="solution")


@pytest.mark.parametrize("threads", [[], ["--threads", 2]])
def test_an_audit_goes_on_after_a_claim_that_had_to_be_stopped(tmp_path, monkeypatch, threads):
    from certlll_proofs import audit

    decide = audit.decide
    monkeypatch.setattr(
        audit, "decide", lambda claim, *rest: (hog if claim.name == "stuck" else decide)(claim, *rest)
    )
    (tmp_path / "c.toml").write_text(CLAIMS)
    result = invoke("audit", "c.toml", "--json", "--memory-limit", roomy(), *threads)
    statuses = [claim["status"] for claim in json.loads(result.stdout)["claims"]]
    assert (result.exit_code, statuses) == (3, ["proved", "undecided", "proved"])


@pytest.mark.parametrize("module", ["certlll", "certlll_checkers"])
def test_the_systems_limit_on_memory_is_no_internal_error(tmp_path, module):
    (tmp_path / "wide.col").write_text("p edge 49000000 0\n")
    done = run(
        *(["verify"] if module == "certlll" else []),
        "wide.col",
        SPARSE,
        module=module,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (300 * 2**20,) * 2),
    )
    assert (done.returncode, done.stdout) == (3, "c undecided: memory ran out\ns NOT VERIFIED\n")


_ASK_FOREVER = """
import sys
from certlll._cli.main import main
from certlll._operations import info
from certlll_checkers import limits, smt_solver

pigeons = [f"p{i}" for i in range(40)]
script = "".join(f"(declare-const {p} Int) (assert (< 0 {p} 40))" for p in pigeons)
script += f"(assert (distinct {' '.join(pigeons)})) (check-sat)"
info.info = lambda *_, **__: smt_solver.is_unsatisfiable(script, limits.Deadline())
sys.argv = ["certlll", "info", "unused"]
main()
"""


@pytest.mark.parametrize(
    ("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)]
)
def test_a_signal_leaves_neither_the_worker_nor_z3(number, code):
    def family_once_z3_works():
        family = psutil.Process(process.pid).children(recursive=True)
        return len(family) == 2 and family[1].num_threads() > 1 and family

    with subprocess.Popen(
        [sys.executable, "-c", _ASK_FOREVER], preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        family = eventually(family_once_z3_works)
        try:
            process.send_signal(number)
            assert process.wait(60) == code
            eventually(lambda: all(map(gone, family)), seconds=20)
        finally:
            for member in family:
                with suppress(psutil.Error):
                    member.kill()


_AUDIT_FOREVER = """
import sys, time
from certlll._basics import parts
from certlll._cli.main import main
from certlll_proofs import audit

parts._cores = lambda: 3
audit.decide = lambda *_: time.sleep(10**6)
sys.argv = ["certlll", "audit", "c.toml"]
main()
"""


@pytest.mark.parametrize(
    ("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)]
)
def test_a_signal_leaves_none_of_the_claims_that_run_side_by_side(tmp_path, number, code):
    def family_once_all_run():
        family = psutil.Process(process.pid).children(recursive=True)
        return len(family) == 4 and family

    (tmp_path / "c.toml").write_text(CLAIMS)
    with subprocess.Popen(
        [sys.executable, "-c", _AUDIT_FOREVER],
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        family = eventually(family_once_all_run)
        try:
            process.send_signal(number)
            assert process.wait(60) == code
            eventually(lambda: all(map(gone, family)), seconds=20)
        finally:
            for member in family:
                with suppress(psutil.Error):
                    member.kill()
