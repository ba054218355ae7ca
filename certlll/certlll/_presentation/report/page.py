"""From a verdict to the text of the page."""

import os
from collections.abc import Iterator, Sequence
from fractions import Fraction
from hashlib import sha256
from importlib.resources import files

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from certlll_checkers.array_shape import ArrayShape
from certlll_checkers.claim_file import ClaimFile
from certlll_checkers.claims.context import Context, counted
from certlll_checkers.formula import Formula
from certlll_checkers.graph import Graph
from certlll_checkers.instance import Instance
from certlll_checkers.limits import Deadline
from certlll_checkers.rationals import exactly
from certlll_checkers.readers.strict_json import Node
from certlll_checkers.subject import Subject, bind
from certlll_checkers.verdict import Verdict, load_certificate

from ..._operations.verify import Checked
from ..text import readable
from .arrays import covering_array
from .audit import AuditTable, audit_table
from .glossary import words_in
from .section import Section
from .solution import solution, solver_solution

_LONGEST_TEXT = 2000
"""Any text on the page is cut to this many characters, which is about a third of a screen."""
_MOST_WARNINGS = 20
"""More would push the statements off the screen."""
_NEGATIVE = ("infeasible", "criterion-fails")
_PARAMETER_MEANINGS = {
    "colors": "the number of colors",
    "t": "the most neighbors of one color",
    "index": "which graph of the file, from 0",
    "p": "the probability of every event",
    "probabilities": "the fingerprint of the probabilities given",
    "blocks": "the fingerprint of the blocks given",
    "weights": "the fingerprint of the weights given",
}


def page(checked: Checked, threads: int | None, *, pictures: bool) -> str:
    """The whole page. Unless the certificate is verified, nothing in it is looked at."""
    parsed = checked.given._parsed
    audit = None
    size = None
    sections: list[Section] = []
    if checked.verdict and isinstance(parsed, ClaimFile):
        _, document = load_certificate(checked.certificate_name, checked.certificate)
        deadline = Deadline(checked.demands.seconds) if pictures else None
        audit = audit_table(parsed, document or Node({}), checked.verdict, deadline)
    elif checked.verdict and pictures:
        context, sections = _read_again(checked)
        size = _size(context.subject.content)
        sections += _drawn_sections(context, checked.demands.seconds, threads)
    return render(
        checked.given._source.name,
        checked.certificate_name,
        checked.verdict,
        digest=sha256(checked.certificate).hexdigest(),
        size=size,
        audit=audit,
        sections=sections,
    )


def _read_again(checked: Checked) -> tuple[Context, list[Section]]:
    """What the checker saw in a certificate that it has verified, and the section on any solution in it."""
    parsed = checked.given._parsed
    source, document = load_certificate(checked.certificate_name, checked.certificate)
    if document is None and isinstance(parsed, Formula):  # a SAT solver's output
        return Context(Subject(parsed), {}, Deadline()), [solver_solution(parsed, source)]
    if document is None or isinstance(parsed, ClaimFile):
        raise RuntimeError("a verified certificate could not be read again")
    top = document.members()
    subject = bind(parsed, top["instance"], top.get("parameters", Node({})), checked.demands)
    claims = {claim.get("kind").text(): claim for claim in top["claims"].items()}
    context = Context(subject, claims, Deadline())
    return context, [*solution(context), *covering_array(context)]


def _drawn_sections(context: Context, time_limit: float | None, threads: int | None) -> list[Section]:
    """The sections that need Matplotlib, which is slow to load."""
    from .colorings import colorings
    from .drawing import style
    from .estimates import estimates
    from .history import history
    from .refutations import refutations

    with style():
        return [
            *colorings(context),
            *refutations(context),
            *estimates(context, time_limit, threads),
            *history(context),
        ]


def _size(content: Instance | Graph | ArrayShape) -> str:
    if isinstance(content, ArrayShape):
        return f"{counted(content.rows, 'row')}, {counted(content.columns, 'column')}"
    if isinstance(content, Graph):
        vertices = "1 vertex" if len(content) == 1 else f"{len(content):,} vertices"
        return f"{vertices}, {counted(content.edge_count, 'edge')}"
    return f"{counted(len(content.space), 'variable')}, {counted(len(content.events), 'bad event')}"


def render(
    input_name: str,
    certificate_name: str,
    verdict: Verdict,
    *,
    digest: str | None = None,
    size: str | None = None,
    audit: AuditTable | None = None,
    sections: Sequence[Section] = (),
) -> str:
    """Fill in the template. `digest` is the certificate's SHA-256, if it was read."""
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, finalize=_as_text, trim_blocks=True, lstrip_blocks=True
    )
    template = environment.from_string((files(__package__) / "page.html").read_text("utf-8"))
    return template.render(
        input=os.path.basename(input_name),
        size=size,
        certificate=os.path.basename(certificate_name),
        sha256=digest,
        verdict=verdict,
        negative=[claim.kind for claim in verdict.claims if claim.kind in _NEGATIVE],
        warnings=verdict.warnings[:_MOST_WARNINGS],
        parameters=list(_parameters(verdict)),
        audit=audit,
        sections=sections,
        words=words_in(_prose(verdict, sections, is_audit=audit is not None)),
    )


def _as_text(value: object) -> object:
    """Every value in the template passes through here. Only our own figures are markup."""
    return value if isinstance(value, Markup) else readable(str(value), _LONGEST_TEXT)


def _parameters(verdict: Verdict) -> Iterator[tuple[str, str, str]]:
    """The name, value and meaning of each parameter."""
    for name, value in verdict.parameters.items():
        text = exactly(value) if isinstance(value, Fraction) else str(value)
        yield name, text, _PARAMETER_MEANINGS.get(name, "")


def _prose(verdict: Verdict, sections: Sequence[Section], *, is_audit: bool) -> Iterator[str]:
    """The texts whose words need explaining. In a user's formulas, `eps` or `Z` are just variables."""
    yield "certificate"
    yield verdict.reason or ""
    for claim in verdict.claims:
        if not is_audit:
            yield f"{claim.kind} {claim.statement}"
        elif getattr(claim._established, "assumes_bounds", False):
            yield "criterion"
    for section in sections:
        yield f"{section.title} {section.text}"
