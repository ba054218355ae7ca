"""The exported file: the definitions, the input, the theory, the witness, and the theorem `certified`."""

import re
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from certlll_checkers.claim_file import ClaimFile
from certlll_checkers.claims.context import Context
from certlll_checkers.errors import Rejected
from certlll_checkers.formula import Formula
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.formats import Parsed
from certlll_checkers.readers.strict_json import Node
from certlll_checkers.subject import Demands, Subject, bind
from certlll_checkers.verdict import load_certificate

from .claims import Translation
from .syntax import comment, escaped, wrapped

THEORY = (
    "Basics",
    "Polynomial",
    "Shearer",
    "Spaces",
    "Variables",
    "Arithmetic",
    "Elimination",
    "Checker",
    "Models",
)
"""The files that follow Statement.v, each after those that it needs."""
_OWN_IMPORT = re.compile(r"^From Certlll Require .*\n", re.MULTILINE)
_LIBRARY_IMPORT = re.compile(r"^From Coq Require Export (.*)$", re.MULTILINE)
_GUIDE = (
    "Written by certlll. Check it with `coqc FILE`, which must print: Closed under the global context.",
    "To know what is proved, read the definitions and the input, which come first, and the theorem at the end.",
    "Coq checks the two modules in between. They are never imported, so they cannot change what a name means.",
)


@dataclass(frozen=True)
class Document:
    statement: str
    """That of the theorem `certified`. It is empty if nothing could be exported."""
    exported: tuple[str, ...]
    """The kinds of claim of which it speaks."""
    not_exported: tuple[str, ...]
    """Each claim, or part of one, of which it does not."""
    data: str = ""
    proof: str = ""
    """The witness and the theorem, which need `definitions()`, `data` and `theory()` before them."""

    def text(self) -> str:
        heading = list(_GUIDE)
        for part in self.not_exported:
            heading += wrapped(f"Not exported, and so not checked by Coq: {escaped(part)}.")
        sections = [
            comment(heading),
            definitions(),
            f"(** * The input *)\n\n{self.data}",
            theory(),
            self.proof,
        ]
        return "\n".join(sections) + "Print Assumptions certified.\n"


def _source(name: str) -> str:
    return (files(__package__) / "theory" / f"{name}.v").read_text(encoding="utf-8")


def definitions() -> str:
    return _source("Statement")


@cache
def theory() -> str:
    """All the proofs as one module. Coq wants libraries to be loaded outside it."""
    text = _OWN_IMPORT.sub("", "\n".join(map(_source, THEORY)))
    libraries = "".join(f"From Coq Require {names}\n" for names in _LIBRARY_IMPORT.findall(text))
    body = _LIBRARY_IMPORT.sub(r"Import \1", text)
    return f"{libraries}\nModule Theory.\n\n{body}\nEnd Theory.\n"


def translate(parsed: Parsed, name: str, certificate: bytes, demands: Demands) -> Document:
    """The document for a certificate or a SAT solver's output, whether or not its claims are true.

    Raises Rejected or Malformed only if it cannot be read, or was not made for this input.
    """
    source, root = load_certificate(name, certificate)
    deadline = Deadline(demands.seconds)
    if root is None:
        if not isinstance(parsed, Formula):
            raise Rejected(f"{name}: not a certificate")
        translation = Translation(parsed, Context(Subject(parsed), {}, deadline))
        translation.add_solver_output(source, parsed)
        return _document(translation)
    if isinstance(parsed, ClaimFile):
        return Document("", (), ("every claim, since the theory does not have claim files",))
    claims = {claim.get("kind").text(): claim for claim in root.get("claims").items()}
    subject = bind(parsed, root.get("instance"), root.members().get("parameters", Node({})), demands)
    translation = Translation(parsed, Context(subject, claims, deadline))
    for kind, claim in claims.items():
        translation.add(kind, claim)
    return _document(translation)


def _document(translation: Translation) -> Document:
    facts = translation.facts
    if not facts:
        return Document("", (), tuple(translation.not_exported))
    lemmas = "".join(
        f"\nLemma {fact.name} : {fact.statement}.\nProof. exact ({fact.proof}). Qed.\n" for fact in facts
    )
    conjuncts = [fact.statement for fact in facts]
    term = f"Evidence.{facts[-1].name}"
    for fact in reversed(facts[:-1]):
        term = f"(conj Evidence.{fact.name} {term})"
    laid_out = " /\\\n  ".join(conjuncts)
    proof = (
        f"Module Evidence.\nImport Theory.\n\n{translation.evidence}{lemmas}\nEnd Evidence.\n\n"
        f"Theorem certified :\n  {laid_out}.\nProof. exact {term}. Qed.\n"
    )
    statement = " /\\ ".join(conjuncts)
    return Document(
        statement, tuple(translation.exported), tuple(translation.not_exported), str(translation.data), proof
    )
