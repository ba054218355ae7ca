"""Short ways to make inputs, forge certificates and run the command."""

import json
import subprocess
import sys
import time
from pathlib import Path

import psutil

import certlll
from certlll._model.input import as_input
from certlll_checkers.readers.source import Source
from certlll_checkers.subject import fingerprint
from certlll_checkers.verdict import FORMAT

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"


def text_input(text, format="cnf", lenient=False):
    data = text.encode() if isinstance(text, str) else text
    return certlll.Input(Source.decode(f"test.{format}", data, lenient), format)


def json_input(document):
    return text_input(json.dumps(document), "json")


def graph_input(graph):
    return as_input(graph, None, False)


def cnf(*clauses):
    return text_input("".join(" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses))


def forged(given, *claims, **parameters):
    """A certificate with the right fingerprint, so that only its claims can fail."""
    document = {"format": FORMAT, "instance": fingerprint(given._parsed), "claims": list(claims)}
    return document | ({"parameters": parameters} if parameters else {})


def rejection(given, certificate, **options):
    """The reason for which a certificate is rejected."""
    verdict = certlll.verify(given, certificate, **options)
    assert (verdict.status, verdict.claims, bool(verdict)) == ("rejected", (), False)
    return verdict.reason


def claim_of(certificate, kind):
    return next(claim for claim in certificate.to_dict()["claims"] if claim["kind"] == kind)


def run(*arguments, module="certlll", **options):
    command = [sys.executable, "-m", module, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def eventually(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


LOOSE = {"mu": 10**30, "resamplings": 10**30, "work": 10**30}


def criterion(name, witness=None, bounds=LOOSE, **others):
    """A claim without slack, whose bounds on μ cannot be the reason for a rejection."""
    claim = {"kind": "criterion", "criterion": name, "eps": 0, "q": [], "witness": witness or {}}
    return claim | {"bounds": bounds} | others


def instance_of(variables, *events, **others):
    """`variables` maps each name to its number of values, or to their probabilities."""
    declared = [{"name": k, "values" if type(x) is int else "probabilities": x} for k, x in variables.items()]
    return json_input({"format": "certlll-instance/1", "variables": declared, "events": events} | others)


def statement(given, *claims, **parameters):
    """What the checker says of the last of some claims, which must all verify."""
    verdict = certlll.verify(given, forged(given, *claims, **parameters))
    assert verdict, verdict.reason
    return verdict.claims[-1].statement
