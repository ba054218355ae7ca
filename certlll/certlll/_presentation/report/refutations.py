"""The set of events on which a negative claim rests."""

from collections.abc import Callable, Iterator
from string import ascii_uppercase

from certlll_checkers.claims.context import Context, counted
from certlll_checkers.graph import Graph
from certlll_checkers.readers.strict_json import Node

from ..text import short_number
from .drawing import RED
from .networks import nearby, picture
from .section import Section

_KINDS = ("infeasible", "criterion-fails", "threshold")
_MOST_UNFOLDED = 12
"""A longer key to the picture starts folded away."""


def refutations(context: Context) -> Iterator[Section]:
    """A section for each claim that lists a refuting set."""
    return (_section(context, kind) for kind in _KINDS if kind in context.claims)


def _section(context: Context, kind: str) -> Section:
    claim = context.claims[kind]
    system, _ = context.system(claim.members(), unit=kind == "threshold")
    evidence = claim.get("upper") if kind == "threshold" else claim
    listed = evidence.get("events").integers(0, len(system))
    members = set(listed)
    text = _meaning(kind, claim, len(listed))
    if len(listed) == 1:
        return Section(title="Refuting set", claim=kind, text=f"{text} It is {system.name(listed[0])}.")

    def neighbors(event: int) -> set[int]:
        return system.neighbors(event) & members

    shown = sorted(nearby(listed, neighbors))
    text += " A line joins two dependent events."
    if len(shown) < len(listed):
        text += f" Only {len(shown)} of them are drawn, and those alone may refute nothing."
    marks = {event: _letters(position) for position, event in enumerate(shown)}
    name = _vertex_names(context)
    figure = picture([shown], neighbors=neighbors, fill=lambda _: RED, mark=marks.__getitem__, name=name)
    needs_key = name is None and len(shown) <= _MOST_UNFOLDED
    return Section(
        title="Refuting set",
        claim=kind,
        text=text,
        figures=[figure],
        columns=["In the picture", "Event"],
        rows=[(marks[event], system.name(event)) for event in shown],
        folded=None if needs_key else "The events drawn",
    )


def _meaning(kind: str, claim: Node, size: int) -> str:
    """What the claim says of its set, as a sentence."""
    events = f"this set of {counted(size, 'event')}"
    if kind == "infeasible":
        return f"On every configuration, one of {events} occurs."
    text = f"Z ≤ 0 on {events}, with slack eps = {short_number(claim.get('eps').rational())}"
    if kind == "threshold":
        text += f", at the upper threshold {short_number(claim.get('upper').get('scale').rational())}"
    return f"{text}."


def _vertex_names(context: Context) -> Callable[[int], str] | None:
    """The events of a dependency graph are its vertices, whose names are short enough to draw."""
    graph = context.subject.content
    if isinstance(graph, Graph) and context.subject.t is None:
        return lambda vertex: str(graph.labels[vertex])
    return None


def _letters(position: int) -> str:
    """A to Z, then AA, AB and so on. Numbers would pass for the events' own."""
    lap, letter = divmod(position, len(ascii_uppercase))
    prefix = ascii_uppercase[lap - 1] if lap > 0 else ""
    return prefix + ascii_uppercase[letter]
