"""The set of events on which a negative claim rests."""

from collections.abc import Iterator
from string import ascii_uppercase

from certlll_checkers.claims.context import Context, counted
from certlll_checkers.graph import Graph

from ..text import short_number
from .drawing import RED
from .networks import nearby, picture
from .section import Section


def _letters(position: int) -> str:
    """Not numbers, which would pass for the events' own."""
    lap, letter = divmod(position, 26)
    return ascii_uppercase[lap - 1] * (lap > 0) + ascii_uppercase[letter]


def _section(context: Context, kind: str) -> Section:
    claim = context.claims[kind]
    system, _ = context.system(claim.members(), unit=kind == "threshold")
    listed = (claim.get("upper") if kind == "threshold" else claim).get("events").integers(0, len(system))
    members = set(listed)

    def neighbors(event: int) -> set[int]:
        return system.neighbors(event) & members

    shown = sorted(nearby(listed, neighbors))
    mark = {event: _letters(k) for k, event in enumerate(shown)}
    events = f"this set of {counted(len(listed), 'event')}"
    if kind == "infeasible":
        text = f"On every configuration, one of {events} occurs."
    else:
        text = f"Z ≤ 0 on {events}, with slack eps = {short_number(claim.get('eps').rational())}"
        if kind == "threshold":
            text += f", at the upper threshold {short_number(claim.get('upper').get('scale').rational())}"
        text += "."
    text += " A line joins two dependent events."
    if len(shown) < len(listed):
        text += f" Only {len(shown)} of them are drawn, and those alone may refute nothing."
    content = context.subject.content
    labels = content.labels if isinstance(content, Graph) and context.subject.t is None else None
    figure = picture(
        [shown], neighbors, lambda _: RED, mark.__getitem__, (lambda v: str(labels[v])) if labels else None
    )
    return Section(
        title="Refuting set",
        claim=kind,
        text=text,
        figures=[figure],
        columns=["In the picture", "Event"],
        rows=[(mark[event], system.name(event)) for event in shown],
        folded="The events drawn" if labels or len(shown) > 12 else None,
    )


def refutations(context: Context) -> Iterator[Section]:
    kinds = ("infeasible", "criterion-fails", "threshold")
    return (_section(context, kind) for kind in kinds if kind in context.claims)
