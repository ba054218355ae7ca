"""Checking many exports in one run of Coq, which then reads the theory only once."""

import subprocess
import tempfile
from collections.abc import Sequence

from certlll_proofs.coq.document import Document, definitions, theory
from certlll_proofs.coq.runner import COMPUTED_FALSE, NO_AXIOMS

_SEPARATOR = "No object of basename next_document"
_DEFINED = "certified is opaque"


def accepted(documents: Sequence[Document], *, assumptions: bool = False) -> list[bool]:
    """For each, True if Coq accepts it, and False if a checker returns false. Any other error raises.

    With `assumptions`, Coq must also find that the theorem needs no axiom, which takes it a second each time.
    """
    question, answer_if_accepted = ("Print Assumptions", NO_AXIOMS) if assumptions else ("About", _DEFINED)
    script = definitions() + theory()
    for document in documents:
        script += f"Locate next_document.\nDefinition start := tt.\n{document.data}{document.proof}"
        script += f"{question} certified.\nReset start.\n"
    with tempfile.TemporaryDirectory() as folder:  # Coq leaves a cache where it runs
        output = subprocess.run(
            ["coqtop", "-quiet"],
            input=script,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            cwd=folder,
            text=True,
            check=True,
        ).stdout
    answers = " ".join(output.split()).split(_SEPARATOR)[1:]
    for document, answer in zip(documents, answers, strict=True):
        if (answer_if_accepted in answer) == (COMPUTED_FALSE in answer):
            raise RuntimeError(f"Coq gave no verdict on {document.statement}: {answer}")
    return [answer_if_accepted in answer for answer in answers]
