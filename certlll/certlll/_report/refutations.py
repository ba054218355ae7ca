"""The set of events on which a negative claim rests."""

from collections.abc import Iterator

from certlll_checkers.claims.context import Context, counted

from .._display import short_number
from .drawing import RED
from .networks import nearby, picture
from .section import Section


def _section(context: Context, kind: str) -> Section:
    claim = context.claims[kind]
    system, _ = context.system(claim.members(), unit=kind == "threshold")
    listed = (claim.get("upper") if kind == "threshold" else claim).get("events").integers(0, len(system))
    members = set(listed)

    def neighbors(event: int) -> set[int]:
        return system.neighbors(event) & members

    shown = sorted(nearby(listed, neighbors))
    number = {event: str(k) for k, event in enumerate(shown, 1)}
    events = f"this set of {counted(len(listed), 'event')}"
    if kind == "infeasible":
        text = f"On every configuration, one of {events} occurs."
    elif kind == "threshold":
        text = f"At the scale {short_number(claim.get('upper').get('scale').rational())}, Z ≤ 0 on {events}."
    else:
        text = f"Z ≤ 0 on {events}. That refutes Shearer's criterion, not the existence of a solution."
    text += " A line joins two dependent events."
    if len(shown) < len(listed):
        text += f" Only {len(shown)} of them are drawn, and those alone may refute nothing."
    return Section(
        title="Refuting set",
        claim=kind,
        text=text,
        figures=[picture([shown], neighbors, lambda _: RED, number.__getitem__)],
        columns=["In the picture", "Event"],
        rows=[(number[event], system.name(event)) for event in shown],
        folded="The events drawn" if len(shown) > 12 else None,
    )


def refutations(context: Context) -> Iterator[Section]:
    kinds = ("infeasible", "criterion-fails", "threshold")
    return (_section(context, kind) for kind in kinds if kind in context.claims)
