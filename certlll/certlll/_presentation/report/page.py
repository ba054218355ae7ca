"""From a verdict to the text of the page."""

import os
from collections.abc import Iterator, Sequence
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

from ..._operations.verify import Checked
from ..text import readable
from .audit import AuditTable, audit_table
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


def page(checked: Checked, threads: int | None, *, pictures: bool) -> str:
    """The whole page. Unless the certificate is verified, nothing in it is looked at."""
    parsed = checked.given._parsed
    name = checked.certificate_name
    audit = None
    size = None
    sections: list[Section] = []
    if checked.verdict and isinstance(parsed, ClaimFile):
        document = load_certificate(name, checked.certificate)[1]
        audit = audit_table(parsed, document or Node({}), checked.verdict)
    elif checked.verdict and pictures:
        from .drawing import style

        context = _context(parsed, name, checked.certificate, checked.demands)
        size = _size(context.subject.content)
        with style():
            sections = list(_sections(context, checked.demands.seconds, threads))
    return render(
        checked.given._source.name,
        name,
        checked.verdict,
        digest=sha256(checked.certificate).hexdigest(),
        size=size,
        audit=audit,
        sections=sections,
    )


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
        autoescape=True, undefined=StrictUndefined, finalize=_finalize, trim_blocks=True, lstrip_blocks=True
    )
    template = environment.from_string((files(__package__) / "page.html").read_text("utf-8"))
    return template.render(
        input=os.path.basename(input_name),
        size=size,
        certificate=os.path.basename(certificate_name),
        sha256=digest,
        verdict=verdict,
        negative=[claim.kind for claim in verdict.claims if claim.kind in _NEGATIVE],
        audit=audit,
        sections=sections,
    )
