"""The library of lemmas: statements.toml has their text, and proofs.json a proof of each.

None is trusted. A certificate carries each lemma that it cites, with its proof, and the checker proves it again.
"""

import json
import tomllib
from collections.abc import Iterable, Mapping
from functools import cache
from importlib.resources import files
from typing import Any

from certlll_checkers.readers.claim_file import read_statement
from certlll_checkers.readers.strict_json import Node
from certlll_checkers.symbolic.statement import Statement
from certlll_checkers.symbolic.theorems import AXIOMS, Theorems

from ..steps import Proof


@cache
def tables() -> dict[str, dict[str, Any]]:
    """Each lemma as a claim file writes it, in the library's order."""
    listed = tomllib.loads((files(__package__) / "statements.toml").read_text("utf-8"))["claim"]
    return {table["name"]: table for table in listed}


@cache
def statements() -> dict[str, Statement]:
    return {name: read_statement(Node(table)) for name, table in tables().items()}


@cache
def proofs() -> Mapping[str, Proof]:
    return dict(json.loads((files(__package__) / "proofs.json").read_text("utf-8")))


def theorems() -> Theorems:
    """The axioms, and the lemmas that have a proof."""
    proved = {
        name: lemma.theorem(trusts_z3=False) for name, lemma in statements().items() if name in proofs()
    }
    return {**AXIOMS, **proved}


def cited_by(*given: Proof) -> list[dict[str, Any]]:
    """The lemmas that some proofs rest on, with their own proofs, as a certificate lists them."""
    needed = set(_citations(given))
    for name in reversed(tables()):
        if name in needed:
            needed.update(_citations([proofs()[name]]))
    return [_entry(name) for name in tables() if name in needed]


def _entry(name: str) -> dict[str, Any]:
    """Hints only serve the search."""
    return {key: value for key, value in tables()[name].items() if key != "hints"} | {"proof": proofs()[name]}


def _citations(given: Iterable[Proof]) -> Iterable[str]:
    return (str(applied["name"]) for proof in given for applied in proof if applied["rule"] == "apply")
