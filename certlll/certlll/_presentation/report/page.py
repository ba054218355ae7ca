"""From a verdict to the text of the page."""

import os
from collections.abc import Iterator
from hashlib import sha256
from importlib.resources import files

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from certlll_checkers.claim_file import ClaimFile
from certlll_checkers.claims.context import Context, counted
from certlll_checkers.graph import Graph
from certlll_checkers.instance import Instance
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.formats import Parsed
from certlll_checkers.readers.strict_json import Node
from certlll_checkers.subject import Demands, Subject, bind
from certlll_checkers.verdict import Verdict, load_certificate

from ..._model.input import Input
from ..notebook import readable
from .audit import audit_table
from .section import Section

_LONGEST_TEXT = 2000
_NEGATIVE = ("infeasible", "criterion-fails")


def _context(parsed: Parsed, name: str, data: bytes, demands: Demands) -> Context:
    """What the checker saw, for a certificate that it has verified."""
    document = load_certificate(name, data)[1]
    if document is None and isinstance(parsed, Instance):  # a SAT solver's output
        return Context(Subject(parsed), {}, Deadline())
    if document is None or isinstance(parsed, ClaimFile):
        raise RuntimeError("a verified certificate could not be read again")
    top = document.members()
    subject = bind(parsed, top["instance"], top.get("parameters", Node({})), demands)
    return Context(subject, {node.get("kind").text(): node for node in top["claims"].items()}, Deadline())


def _sections(context: Context, time_limit: float | None, threads: int | None) -> Iterator[Section]:
    from .colorings import colorings
    from .estimates import estimates
    from .history import history
    from .refutations import refutations

    yield from colorings(context)
    yield from refutations(context)
    yield from estimates(context, time_limit, threads)
    yield from history(context)


def _size(content: Instance | Graph) -> str:
    if isinstance(content, Graph):
        vertices = "1 vertex" if len(content) == 1 else f"{len(content):,} vertices"
        return f"{vertices}, {counted(content.edge_count, 'edge')}"
    return f"{counted(len(content.space), 'variable')}, {counted(len(content.events), 'bad event')}"


def _finalize(value: object) -> object:
    return value if isinstance(value, Markup) else readable(str(value), _LONGEST_TEXT)


def page(
    given: Input, name: str, data: bytes, demands: Demands, verdict: Verdict, threads: int | None
) -> str:
    """`name` and `data` are the certificate's. Unless it is verified, nothing in it is looked at."""
    parsed, audit, size = given._parsed, None, None
    sections: list[Section] = []
    if verdict and isinstance(parsed, ClaimFile):
        audit = audit_table(parsed, load_certificate(name, data)[1] or Node({}), verdict)
    elif verdict:
        from .drawing import style

        context = _context(parsed, name, data, demands)
        size = _size(context.subject.content)
        with style():
            sections = list(_sections(context, demands.seconds, threads))
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, finalize=_finalize, trim_blocks=True, lstrip_blocks=True
    )
    template = environment.from_string((files(__package__) / "page.html").read_text("utf-8"))
    return template.render(
        input=os.path.basename(given._source.name),
        size=size,
        certificate=os.path.basename(name),
        sha256=sha256(data).hexdigest(),
        verdict=verdict,
        negative=[claim.kind for claim in verdict.claims if claim.kind in _NEGATIVE],
        audit=audit,
        sections=sections,
    )
