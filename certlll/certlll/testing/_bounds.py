"""The assertion that an argument's bounds on probabilities and neighbors hold on one concrete instance."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from certlll_checkers.dependency import DependencySystem, Lopsided, SharedVariables
from certlll_checkers.errors import InputError, Rejected, Undecided, quote
from certlll_checkers.symbolic.criteria import EventTypes

from .._basics.arguments import Number
from .._model.docstrings import with_shared_arguments
from .._model.input import InputLike, as_input, events_of
from .._presentation.text import short_number
from ._argument import Argument, Bound, Kind, argument_at
from ._covers import CoverSearch, TooHard

_MOST_EXAMPLES = 4
"""Of the neighbors that a message names."""
_NAME_IN_LABEL = re.compile(r"""event ['"](.*)['"]""")
_AFTER_TYPE = re.compile(r"(?:\[\s*(-?[0-9]+)\s*\])?(?:[\s:]|$)")


@with_shared_arguments
def assert_bounds(
    claims: InputLike,
    instance: InputLike,
    *,
    at: Mapping[str, Number],
    claim: str | None = None,
    assumptions: bool = True,
    lopsided: bool = False,
    colors: int | None = None,
) -> None:
    """Hold the bounds of a local-lemma argument, which `audit` only assumes, against the events of an instance.

    It compares each event's probability, its neighbors of each type, and any cover by `cliques`, exactly. Two
    events are neighbors if they share a variable. An event that was added twice counts once, and one that cannot
    occur does not count.

    Args:
        claims: A claim file: its path, or an `Input` from `read`.
        instance: An `Instance`, a path or an `Input`. The name of each bad event starts with its type, as in
            "edge 3-4", or for a family with its index too, as in "path[2] 0-1-2-3". If the argument has only one
            type, and that has no index, the names do not matter.
        at: A value for each variable and constant that the bounds use. A value for a name of `let` replaces its
            definition, so that the instance can have fewer colors than the proof needs.
        claim: The name of the argument, if the file has several.
        assumptions: Whether the values must meet the claim's assumptions. Counts usually hold for small values too.
        lopsided: Whether two forbidden assignments are neighbors only if they disagree on a variable.
        $colors

    Raises:
        AssertionError: it names the event that exceeds a bound, the true figure, and the bound with its value.
        InputError: a value is missing, an event has no type, or a cover by cliques is too hard to find or rule out.

    >>> import certlll, pathlib, tempfile
    >>> from certlll.testing import assert_bounds
    >>> formula = certlll.generate("ksat", k=3, occurrences=4, clauses=20)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "paper.toml")
    ...     _ = file.write_text('''[[claim]]
    ...         name = "each variable is in at most s clauses"
    ...         integers = ["k", "s"]
    ...         criterion = "symmetric"
    ...         events.clause = { probability = "2^-k", neighbors = { clause = "k*(s-1)" } }''')
    ...     assert_bounds(file, formula, at={"k": 3, "s": 4})
    """
    __tracebackhide__ = True  # pytest then shows the caller's line
    argument = argument_at(as_input(claims, "claims"), claim, at, assumptions=assumptions)
    events = events_of(as_input(instance), colors)
    try:
        system = Lopsided(events) if lopsided else SharedVariables(events)
    except (Rejected, Undecided) as error:
        raise InputError(f"{error}.") from None
    survey = _Survey(argument, system)
    for event in range(len(system)):
        excess = survey.excess(event)
        if excess is not None:
            raise AssertionError(f"{system.name(event)} {excess}.")


def _kind_of(label: str, types: EventTypes) -> Kind:
    """From the start of an event's name. Of two types that fit, such as "set" and "set pair", the longer is meant."""
    if [event.index for event in types.values()] == [None]:
        return Kind(next(iter(types)))
    named = _NAME_IN_LABEL.fullmatch(label)
    for name in sorted(types, key=len, reverse=True):
        rest = _AFTER_TYPE.match(named[1], len(name)) if named and named[1].startswith(name) else None
        if rest and (rest[1] is None) == (types[name].index is None):
            return Kind(name, None if rest[1] is None else int(rest[1]))
    forms = (name if event.index is None else f"{name}[1]" for name, event in types.items())
    raise InputError(
        f"{label} has no type. Start its name as in {' or '.join(map(quote, forms))}, and a space."
    )


class _Survey:
    """Compares the events of one system with the bounds. Each comparison is made once, since most recur."""

    def __init__(self, argument: Argument, system: DependencySystem) -> None:
        self._argument = argument
        self._system = system
        self._kinds = [
            _kind_of(system.name(event), argument.statement.events) for event in range(len(system))
        ]
        self._adjacent = cache(system.neighbors)
        self._allows = cache(Bound.allows)
        self._has = cache(argument.has)

    def excess(self, event: int) -> str | None:
        """How the event exceeds a bound, as the rest of a sentence about it."""
        kind = self._kinds[event]
        if not self._has(kind):
            indices = self._argument.statement.wording.events[kind.name].index
            return f"has the type {kind}, but the argument has only {indices}"
        probability = self._system.levels.values[self._system.levels.of_event[event]]
        bound = self._argument.probability(kind)
        if not self._allows(bound, probability):
            return f"has the probability {short_number(probability)}, but the bound is {bound}"
        cliques = self._argument.cliques(kind)
        return self._too_many_neighbors(event) if cliques is None else self._no_cover(event, cliques)

    def _by_kind(self, events: Iterable[int]) -> dict[Kind, list[int]]:
        groups: dict[Kind, list[int]] = {}
        for event in sorted(events):
            groups.setdefault(self._kinds[event], []).append(event)
        return groups

    def _examples(self, events: Sequence[int]) -> str:
        names = [self._system.name(event).removeprefix("event ") for event in events[:_MOST_EXAMPLES]]
        return ", ".join(names) + (", ..." if len(events) > len(names) else "")

    def _too_many_neighbors(self, event: int) -> str | None:
        for other, neighbors in self._by_kind(self._adjacent(event)).items():
            bound = self._argument.neighbors(self._kinds[event], other)
            if not self._allows(bound, len(neighbors)):
                found = f"{len(neighbors)} neighbor{'s' * (len(neighbors) > 1)} of type {other}"
                return f"has {found} ({self._examples(neighbors)}), but the bound is {bound}"
        return None

    def _whole_part(self, bound: Bound, most: int) -> int:
        """The largest integer from 0 to `most` that the bound allows, or else 0."""
        if self._allows(bound, most):
            return most
        return bisect_left(range(1, most), True, key=lambda amount: not self._allows(bound, amount))

    def _no_cover(self, event: int, cliques: Bound) -> str | None:
        """Each clique holds the event itself. Those of its variables are tried first, and then any others."""
        kind = self._kinds[event]
        neighbors = self._adjacent(event)
        groups = self._by_kind({event, *neighbors})
        bounds = {other: self._argument.neighbors(kind, other) for other in groups}
        room = {
            other: self._whole_part(bounds[other], len(groups[other])) - (other == kind) for other in groups
        }
        count = self._whole_part(cliques, max(1, len(neighbors)))
        if count == 0:
            return f"needs a clique, but their number is {cliques}"
        if room[kind] < 0:
            return f"is itself in each of its cliques, but the bound on its type in one is {bounds[kind]}"
        for other, members in groups.items():
            others = [member for member in members if member != event]
            if len(others) > count * room[other]:
                return (
                    f"has {len(others)} neighbors of type {other} ({self._examples(others)}). They do not fit into "
                    f"the cliques, whose number is {cliques}: the bound for one"
                    f"{', the event itself included,' if other == kind else ''} is {bounds[other]}"
                )
        if self._has_cover(event, count, room):
            return None
        limits = "; ".join(f"of type {other}, {bound}" for other, bound in bounds.items())
        return f"has neighbors that no cliques cover within the bounds. Their number is {cliques}. One holds {limits}"

    def _has_cover(self, event: int, count: int, room: Mapping[Kind, int]) -> bool:
        needed = 0
        for clique in self._system.neighbor_cliques(event):
            held = Counter(self._kinds[member] for member in clique)
            needed += max((-(-amount // room[kind]) for kind, amount in held.items()), default=0)
        if needed <= count:
            return True
        kinds = {neighbor: self._kinds[neighbor] for neighbor in self._adjacent(event)}
        try:
            return CoverSearch(kinds, self._adjacent, room).exists(count)
        except TooHard:
            raise InputError(
                f"the cliques of the variables of {self._system.name(event)} exceed the bounds, and whether "
                "other cliques would do could not be decided. Try a smaller instance."
            ) from None
