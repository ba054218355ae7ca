import json
import os
import pty
import shlex
import signal
import subprocess
import sys
from fractions import Fraction

import pytest
from typer.main import get_group
from typer.testing import CliRunner

from certlll._cli.main import app
from certlll._operations import solve as _solve
from support import EXAMPLES, run

SPARSE, FANO = EXAMPLES / "sparse.cnf", EXAMPLES / "fano.hgr"
HARD = "1 0\n" + "".join(f"-{i} {i + 1} 0\n" for i in range(1, 60)) + "-60 0\n"


def invoke(*arguments, input=None):
    return CliRunner().invoke(app, list(map(str, arguments)), input=input)


def test_json_keys(tmp_path):
    assert (
        json.loads(invoke("info", SPARSE, "--json").stdout).items()
        >= {"variables": 1200, "events": 300}.items()
    )
    analysis = json.loads(
        invoke("analyze", SPARSE, "--json", "--eps", "2^-10", "--criterion", "cluster").stdout
    )
    assert (analysis["status"], analysis["criterion"], Fraction(analysis["eps"])) == (
        "holds",
        "cluster",
        2**-10,
    )
    solution = json.loads(invoke("solve", FANO, "--colors", "auto", "--json", "-o", tmp_path / "c.gz").stdout)
    assert (solution["status"], solution["guarantee"], len(solution["assignment"])) == (
        "solved",
        "checked-only",
        7,
    )
    assert solution["colors"] == 3  # seven events in a clique, each of probability 1/9
    verdict = json.loads(invoke("verify", FANO, tmp_path / "c.gz", "--json").stdout)
    assert [claim["kind"] for claim in verdict["claims"]] == ["solution", "criterion", "execution"]


@pytest.mark.parametrize(
    ("arguments", "input", "code", "last"),
    [
        (["analyze", SPARSE], None, 0, "s HOLDS"),
        (["analyze", FANO, "--criterion", "symmetric"], None, 3, "s UNDECIDED"),
        (["solve", SPARSE, "--verify"], None, 0, "s SOLVED"),
        (["solve", "-"], "p cnf 1 1\n0\n", 1, "s INFEASIBLE"),
        (["solve", "-"], HARD, 3, "s UNDECIDED"),
        (["solve", "-", "--competition"], "-1 0 2 0\n", 10, "v -1 2 0"),
        (["solve", "-", "--competition"], "0\n", 20, "s UNSATISFIABLE"),
        (["solve", "-", "--competition"], HARD, 0, "s UNKNOWN"),
        (["verify", SPARSE, "-"], "{}", 1, "s NOT VERIFIED"),
    ],
)
def test_exit_codes(arguments, input, code, last):
    result = invoke(*arguments, input=input)
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (code, last)


@pytest.mark.parametrize(
    "arguments",
    [
        ["info", "missing.cnf"],
        ["info", EXAMPLES],
        ["info", SPARSE, "--format", "xml"],
        ["solve", SPARSE, "--nonsense"],
        ["solve", SPARSE, "-o", SPARSE],
        ["solve", SPARSE, "-o", "missing/c.json"],
        ["solve", SPARSE, "-o", "-", "--json"],
        ["solve", SPARSE, "-o", "x" * 300],
        ["solve", SPARSE, "-o", "x" * 300 + "/c.json"],
        ["solve", SPARSE, "-o", ""],
        ["solve", SPARSE, "-o", "missing/"],
        ["solve", SPARSE, "-o", "a\0b"],
        ["solve", SPARSE, "-o", SPARSE / "c.json"],
        ["solve", SPARSE, "-o", "/dev/full"],
        ["solve", SPARSE, "--memory-limit", "lots"],
        ["solve", SPARSE, "--literals"],
        ["info", SPARSE, "--time-limit", "0"],
        ["verify", SPARSE],
        ["transversal", SPARSE],
        ["solve", SPARSE, "--threads", "0"],
        ["solve", FANO, "--competition"],
        ["solve", FANO, "--colors", "many"],
        ["verify", SPARSE, "missing.json"],
        ["verify", "-", "-"],
        ["generate", "ramsey", "--n", "5", "--k", "3", "-o", "r.cnf"],
    ],
)
def test_wrong_usage(arguments):
    result = invoke(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert "error:" in result.stderr.lower()


def test_a_crash_is_no_verdict(monkeypatch):
    monkeypatch.setattr(_solve, "_solution", lambda *_: 1 / 0)
    result = invoke("solve", SPARSE)
    assert (result.exit_code, result.stdout) == (4, "")


def test_the_commands_on_graphs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    invoke(
        "generate",
        "bicliques",
        "--parts",
        4,
        "--size",
        6,
        "--degree",
        2,
        "-o",
        "g.col",
        "--blocks",
        "b",
        "--weights",
        "w",
    )
    for command, sides, key, count in [
        ("transversal", ["--blocks", "b", "--weights", "w"], "transversal", 4),
        ("strong-color", ["--blocks", "b"], "coloring", 24),
        ("nonrepetitive", [], "coloring", 24),
        ("split", [], "coloring", 24),
    ]:
        assert invoke(command, "g.col", *sides).stdout.endswith("s SOLVED\n")
        found = json.loads(invoke(command, "g.col", *sides, "--json", "-o", "c.json").stdout)[key]
        assert len(set(found) & {str(v) for v in range(1, 25)}) == count
        assert invoke("verify", "g.col", "c.json", *sides).exit_code == 0


def test_pipes():
    formula = invoke("generate", "ksat", "--k", 5, "--occurrences", 3, "--clauses", 40).stdout
    assert (
        json.loads(invoke("solve", "-", "-o", "-", input=formula).stdout)["format"] == "certlll-certificate/1"
    )
    assert invoke("verify", SPARSE, "-", input=invoke("solve", SPARSE, "--competition").stdout).exit_code == 0


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "log", "link"])
def test_output_to_a_redirected_stream_is_appended(tmp_path, name):
    (tmp_path / "log").write_text("earlier\n")
    (tmp_path / "link").symlink_to("/dev/stdout")
    command = [sys.executable, "-m", "certlll", "generate", "ramsey", "-n", "3", "-k", "3", "-o", name]
    with open(tmp_path / "log", "a") as log:
        subprocess.run(command, cwd=tmp_path, stdout=log, check=True)
    assert (tmp_path / "log").read_text() == "earlier\n" + run(*command[3:-2]).stdout


def test_a_loop_of_links_and_a_full_output_are_the_users_errors(tmp_path):
    (tmp_path / "loop").symlink_to("loop")
    assert invoke("solve", SPARSE, "-o", tmp_path / "loop").exit_code == 2
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "certlll", "info", SPARSE]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)


@pytest.mark.parametrize(
    ("text", "options", "printed"),
    [
        ("h 1 0\nh -2 0\n5 2 0\n", [], "o 5\ns SATISFIABLE\nv 10\n"),
        ("h 1 0\nh -2 0\n5 2 0\n", ["--literals"], "o 5\ns SATISFIABLE\nv 1 -2 0\n"),
        ("h -1 0\n", [], "o 0\ns SATISFIABLE\nv 0\n"),
    ],
)
def test_competition_output_for_maxsat_verifies(tmp_path, text, options, printed):
    (tmp_path / "f.wcnf").write_text(text)
    result = invoke("solve", tmp_path / "f.wcnf", "--competition", "--quiet", *options)
    assert (result.exit_code, result.stdout) == (10, printed)
    assert invoke("verify", tmp_path / "f.wcnf", "-", input=printed).exit_code == 0


def test_lopsided_bounds_are_named_so():
    lines = invoke("analyze", SPARSE, "--lopsided", "--mu").stdout.splitlines()
    bounds = [line for line in lines if "mu(B)" in line or "W_eps" in line]
    assert len(bounds) == 4 and all("lopsided" in line for line in bounds)


def test_help_has_whole_summaries_and_examples_that_parse():
    listing = " ".join(invoke("--help").stdout.split())
    for name, command in get_group(app).commands.items():
        assert command.help in listing
        *_, example = invoke(name, "--help").stdout.splitlines()
        assert example.split()[:2] == ["certlll", name]
        command.make_context(name, shlex.split(example)[2:])


def test_warnings_go_to_standard_error():
    result = invoke("info", "-", "--lenient", "--json", input="p cnf 1 2\n1 0\n")
    assert json.loads(result.stdout)["events"] == 1
    assert result.stderr.startswith("warning: <stdin>:1:")


def test_light_commands_load_no_heavy_library(tmp_path):
    invoke("solve", SPARSE, "-o", tmp_path / "c.json")
    for arguments in (["--help"], ["info", SPARSE], ["verify", SPARSE, tmp_path / "c.json"]):
        result = run(*arguments, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
        loaded = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
        assert (result.returncode, "typer" in loaded) == (0, True)
        assert not loaded & {"numba", "numpy", "sympy", "z3", "mpmath"}


def test_the_checker_runs_on_the_standard_library_alone(tmp_path):
    invoke("solve", SPARSE, "-o", tmp_path / "c.json")
    command = [sys.executable, "-S", "-m", "certlll_checkers", SPARSE]
    codes = [
        subprocess.run([*command, other], cwd=EXAMPLES.parent / "checkers", capture_output=True).returncode
        for other in (tmp_path / "c.json", FANO, "missing")
    ]
    assert codes == [0, 1, 2]


def test_a_terminal_shows_progress_and_ctrl_c_leaves_nothing(tmp_path):
    (tmp_path / "hard.cnf").write_text(HARD)
    screen, terminal = pty.openpty()
    command = [
        sys.executable,
        "-m",
        "certlll",
        "solve",
        "hard.cnf",
        "-o",
        "c.json",
        "--max-resamplings",
        "200000000",
    ]
    process = subprocess.Popen(
        command,
        cwd=tmp_path,
        stderr=terminal,
        env={key: value for key, value in os.environ.items() if key != "CI"} | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(terminal)
    shown = b""
    while b"resampling" not in shown:
        shown += os.read(screen, 4096)
    process.send_signal(signal.SIGINT)
    assert process.wait() == 130
    assert [path.name for path in tmp_path.iterdir()] == ["hard.cnf"]
    os.close(screen)
