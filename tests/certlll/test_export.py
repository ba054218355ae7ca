"""`export` and `verify --coq`, as far as they need no Coq. tests/formal/ has the rest."""

import json
import os
import re
import subprocess
import sys
from dataclasses import dataclass

import networkx as nx
import psutil
import pytest

import certlll
from certlll_checkers.instance import Instance
from certlll_checkers.subject import Demands
from certlll_proofs.coq.document import THEORY, translate
from certlll_proofs.coq.runner import COMPUTED_FALSE, NO_AXIOMS
from support import ROOT, cnf, criterion, eventually, forged, gone, graph_input, instance_of, run

SAMPLES = ROOT / "tests" / "samples"
SAMPLE = (SAMPLES / "formula.cnf", SAMPLES / "formula.cluster.cert")
FORMULA = cnf([1, -2, 3, 4], [2, 5, -6, 7])
SOLUTION = {"kind": "solution", "assignment": [1] * 7}


def translated(given, *claims, **parameters):
    """Without the first checker, as if it had learned more than the export has."""
    certificate = json.dumps(forged(given, *claims, **parameters)).encode()
    return translate(given._parsed, "certificate", certificate, Demands())


def code_of(text):
    """A file without its comments. None of ours holds a star and parenthesis, or a double quote."""
    assert '"' not in text.split("Module Theory")[0].split("(** * The input *)")[1]
    return re.sub(r"\(\*.*?\*\)", "", text, flags=re.DOTALL)


def test_the_file_holds_the_input_and_ends_in_the_theorem(tmp_path):
    result = certlll.export(FORMULA, forged(FORMULA, criterion("symmetric"), SOLUTION), tmp_path / "proof.v")
    text = (tmp_path / "proof.v").read_text()
    assert (bool(result), result.exported) == (True, ("criterion", "solution"))
    assert result.theorem.split(" /\\ ") == [
        "shearer_holds (dependency share (of_formula 7 formula))",
        "satisfiable formula",
        "satisfies formula (listed solution)",
    ]
    assert "[[1; -2; 3; 4]; [2; 5; -6; 7]]" in text
    assert " ".join(text.split("Theorem certified :")[1].split()).startswith(f"{result.theorem}. Proof.")
    assert "Not exported, and so not checked by Coq: criterion: the bounds" in text
    assert not re.search(r"\b(Axiom|Parameter|Admitted|admit|Certlll)\b", code_of(text))


def test_a_long_list_loses_nothing_in_its_parts(tmp_path):
    formula = certlll.generate("ksat", k=8, occurrences=4, clauses=300)
    data = translated(formula, criterion("symmetric")).data
    clauses = [tuple(map(int, found.split(";"))) for found in re.findall(r"\[([-\d; ]+)\]", data)]
    assert clauses == formula._parsed.clauses
    parts = re.findall(r"Definition (formula_\d+)", data)
    assert len(parts) > 1 and re.findall(r"formula_\d+", data.split("concat")[1]) == parts


def test_every_file_of_the_theory_is_exported():
    stems = {path.stem for path in (ROOT / "proofs" / "certlll_proofs" / "coq" / "theory").glob("*.v")}
    assert stems == {"Statement", *THEORY, "Examples"}


def test_names_stay_text():
    name = 'x *) Axiom cheat : False. (* "\n\\'
    given = instance_of({name: 2}, {"kind": "forbidden", "variables": [name], "values": [0]})
    text = translated(given, {"kind": "solution", "assignment": [1], name: 0}).text()
    assert "Axiom cheat" in text and "cheat" not in code_of(text)


@pytest.mark.parametrize(
    ("claim", "named"),
    [
        (criterion("symmetric", novelty=1), "criterion: the key 'novelty'"),
        (criterion("symmetric", bounds={"novelty": 1}), "criterion: the bounds 'novelty'"),
        (criterion("symmetric", eps="1/100"), "criterion: the slack eps"),
        (
            criterion("symmetric", {"novelty": 1}),
            "criterion: all of it, since its witness has the key 'novelty'",
        ),
        (
            criterion("novelty"),
            "criterion: all of it, since the theory does not have the criterion 'novelty'",
        ),
        (criterion("cluster", {"sums": "novelty"}), "criterion: all of it"),
        ({"kind": "novelty"}, "novelty: all of it"),
        (
            {"kind": "criterion-fails", "eps": "0.9", "q": ["1/2"], "events": [0, 1]},
            "criterion-fails: the slack",
        ),
    ],
)
def test_whatever_is_not_exported_is_named(claim, named):
    document = translated(FORMULA, SOLUTION, claim)
    assert any(part.startswith(named) for part in document.not_exported)
    assert (claim["kind"] in document.exported) == ("all of it" not in named)


@pytest.mark.parametrize(
    ("event", "written"),
    [
        (certlll.AllEqual, "AllEqual [0; 1]"),
        (lambda scope: certlll.Forbidden({scope[0]: 2, scope[1]: 0}), "Forbidden [(0, 2); (1, 0)]"),
        (lambda scope: certlll.Table(scope, [(2, 0), (0, 1)]), "Table [0; 1] [[0; 1]; [2; 0]]"),
    ],
)
def test_each_known_event_is_exported_from_memory_and_from_a_file(event, written, tmp_path):
    instance = certlll.Instance()
    instance.avoid(event([instance.variable(name, 6) for name in "xy"]))
    instance.save(tmp_path / "instance.json")
    for given in (instance, tmp_path / "instance.json"):
        result = certlll.export(given, certlll.analyze(given).certificate, tmp_path / "proof.v")
        assert result.theorem.endswith("solvable input")
        assert f"[{written}]" in (tmp_path / "proof.v").read_text()


def test_unknown_events_and_spaces_are_not_exported():
    @dataclass(frozen=True)
    class Novelty:
        scope: tuple = (0,)

    class Shuffled(Instance):
        pass

    claim = {"kind": "solution", "assignment": [1]}
    for change in (
        lambda instance: instance.impossible.append(Novelty()),
        lambda instance: setattr(instance, "__class__", Shuffled),
        lambda instance: setattr(instance, "sha256", lambda: "of more than variables and events"),
    ):
        given = instance_of({"x": 2}, {"kind": "forbidden", "variables": ["x"], "values": [0]})
        assert translated(given, claim).exported == ("solution",)
        change(given._parsed)
        document = translated(given, claim)
        assert (document.exported, document.statement) == ((), "")
        assert document.not_exported[0].startswith("solution: all of it")


@pytest.mark.parametrize(
    ("name", "certificate"),
    [
        ("kinds.json", "kinds.solved.cert"),
        ("dense.col", "dense.split.cert"),
        ("claims.toml", "claims.audit.cert"),
    ],
)
def test_with_nothing_to_export_no_file_is_written(name, certificate, tmp_path):
    result = certlll.export(SAMPLES / name, SAMPLES / certificate, tmp_path / "proof.v")
    assert (result.status, bool(result), result.reason) == (
        "undecided",
        False,
        "no claim can be exported to Coq",
    )
    assert result.not_exported and not os.listdir(tmp_path)


def test_permutations_and_covering_arrays_are_not_exported():
    """A permutation is no list of independent variables, though its solution is a list of values."""
    shuffled = certlll.Instance()
    places = shuffled.permutation("place", 30)
    shuffled.avoid(certlll.Forbidden({places[0]: 0}))
    for given in (shuffled, certlll.generate("covering-array", strength=2, columns=3, symbols=2)):
        result = certlll.export(given, certlll.solve(given).certificate, os.devnull)
        assert (result.status, result.exported) == ("undecided", ())


def test_the_bound_on_the_probability_is_named():
    result = certlll.export(FORMULA, certlll.analyze(FORMULA).certificate, os.devnull)
    assert "criterion: the key 'probability'" in result.not_exported


def test_a_false_certificate_is_not_exported(tmp_path):
    edge = graph_input(nx.path_graph(2))
    result = certlll.export(edge, forged(edge, criterion("symmetric"), p="1/2"), tmp_path / "proof.v")
    assert (result.status, os.listdir(tmp_path)) == ("rejected", [])


def test_the_cost_and_omitted_variables_are_named():
    weighted = certlll.export(SAMPLES / "weighted.wcnf", SAMPLES / "weighted.solved.cert", os.devnull)
    assert "solution: its cost" in weighted.not_exported
    partial = certlll.export(FORMULA, b"v 1 2 0\n", os.devnull)
    assert ["omitted variables" in part for part in partial.not_exported] == [True]


def test_the_command(tmp_path):
    result = run("export", *SAMPLE, "-o", tmp_path / "proof.v")
    assert (result.returncode, result.stdout.splitlines()[-1]) == (0, "s EXPORTED")
    assert "not exported: criterion: the bounds" in result.stdout
    certlll.export(*SAMPLE, tmp_path / "again.v")
    assert (tmp_path / "proof.v").read_bytes() == (tmp_path / "again.v").read_bytes()


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Makes a Python program the only `coqc` on the path."""
    monkeypatch.setenv("PATH", str(tmp_path))

    def install(program):
        (tmp_path / "coqc").write_text(f"#!{sys.executable}\nimport os, sys, time\n{program}\n")
        (tmp_path / "coqc").chmod(0o755)

    return install


def test_without_coq_it_says_how_to_install_it(stand_in):
    with pytest.raises(certlll.InputError, match="apt-get install coq"):
        certlll.verify(*SAMPLE, coq=True)


@pytest.mark.parametrize(
    ("program", "status"),
    [
        (f"print({NO_AXIOMS!r})", "verified"),
        (f"sys.exit({COMPUTED_FALSE!r})", "rejected"),
        ("print('Axioms: cheat : False')", "undecided"),
        (f"print({NO_AXIOMS!r}); sys.exit(1)", "undecided"),
        ("sys.exit('Error: Stack overflow.')", "undecided"),
        ("", "undecided"),
    ],
)
def test_only_acceptance_without_axioms_is_verified(stand_in, program, status):
    stand_in(program)
    verdict = certlll.verify(*SAMPLE, coq=True)
    assert verdict.status == status
    assert bool(verdict.claims) == ("c coq: accepts" in str(verdict)) == (status == "verified")
    assert "c coq: not exported: criterion: the bounds" in str(verdict)


def test_what_is_not_exported_never_passes_for_checked(stand_in):
    stand_in(f"print({NO_AXIOMS!r})")
    solved = (SAMPLES / "teams.sets", SAMPLES / "teams.solved.cert")
    assert certlll.verify(*solved, coq=True, require="solution")
    assert certlll.verify(*solved, coq=True, require="execution").status == "undecided"
    assert (
        certlll.verify(SAMPLES / "fano.hgr", SAMPLES / "fano.infeasible.cert", coq=True).status == "undecided"
    )
    assert certlll.verify(*solved, coq=True, require="infeasible").status == "rejected"


def test_the_time_limit_stops_coq(stand_in):
    stand_in("time.sleep(600)")
    verdict = certlll.verify(*SAMPLE, coq=True, time_limit=2)
    assert (verdict.status, "time_limit" in verdict.reason) == ("undecided", True)


def test_coq_and_its_folder_do_not_outlive_the_command(stand_in, tmp_path):
    note = tmp_path / "note"
    stand_in(f"print(os.getpid(), os.getcwd(), file=open({str(note)!r}, 'w'), flush=True); time.sleep(600)")
    with subprocess.Popen([sys.executable, "-m", "certlll", "verify", *SAMPLE, "--coq"]) as command:
        number, folder = eventually(lambda: note.exists() and note.read_text().split())
        coq = psutil.Process(int(number))
        command.kill()
    eventually(lambda: gone(coq) and not os.path.exists(folder))
