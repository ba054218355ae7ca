"""Try the criteria from the cheapest on, and say how far each is from its limit.

Shearer's criterion is imported only where it is needed, because it loads SciPy.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from .arrays import Floats, owners, row_sums
from .control import Control, OutOfTime
from .criteria.base import Criterion, Witness
from .criteria.catalog import CRITERIA
from .criteria.closed_form import Neighborhood, Symmetric
from .criteria.fixed_point import Cluster
from .criteria.stable_sums import SMALL
from .dependency import MOST_PAIRS, Dependencies
from .probabilities import Inflated, Probabilities

if TYPE_CHECKING:
    from .shearer.refutation import Refutation

__all__ = [
    "CRITERIA",
    "LARGE",
    "Outcome",
    "criteria",
    "first_witness",
    "heaviest",
    "loads",
    "lopsided_criterion",
    "survey",
]

LARGE = 5_000_000
"""Above this many adjacent pairs, the first criterion that holds ends the analysis."""
_LONG_LISTS = 500_000
"""Above this many adjacent pairs, a search on the side tries what needs no lists of neighbors before making them."""
_STRESSED_EVENTS = 100
_NO_OVERLAP = 0.99
"""Lists gain next to nothing if this share of the events that the stressed ones meet are distinct."""
_MARGIN_DIGITS = 3
_INFLATED_BITS = 40
"""The size of the denominator of a bound on p^(1-eps), which has 12 digits."""


@dataclass(frozen=True)
class Outcome:
    """What became of one criterion. It fails if it has no witness and was not skipped."""

    criterion: str
    witness: Witness | None = None
    margin: Fraction | None = None
    """The criterion holds when every probability is multiplied by this, and not much further."""
    skipped: str | None = None
    """Why the criterion was not decided."""
    refutation: "Refutation | None" = None
    caveat: str | None = None
    """Why the criterion may hold further than the witness, the margin, or the lack of both suggests."""


def _simple_criteria(name: str, dependencies: Dependencies, control: Control) -> Iterator[Criterion]:
    for key, kind in CRITERIA.items():
        if name in ("auto", key):
            yield kind(dependencies, control)


def _first_to_list(name: str) -> str | None:
    """The first criterion that lists neighbors, if cluster expansion is among those asked for."""
    return {"auto": Neighborhood.name, Cluster.name: Cluster.name}.get(name)


def _lists_would_help(dependencies: Dependencies, p: Probabilities) -> bool:
    """Whether lists of neighbors can do better than cluster expansion by variables, around the most loaded events.

    They spare counting a neighbor once for each variable shared, and they let a small neighborhood be summed exactly.
    """
    on_events, _ = loads(dependencies, p)
    count = min(_STRESSED_EVENTS, len(on_events))
    met = [dependencies.events_met(event) for event in np.argpartition(on_events, -count)[-count:].tolist()]
    distinct = [len(np.unique(events)) for events in met]
    return min(distinct) <= SMALL or sum(distinct) < _NO_OVERLAP * sum(map(len, met))


def criteria(
    name: str, dependencies: Dependencies, p: Probabilities, control: Control
) -> Iterator[Criterion]:
    """The criteria to try where finding one is not the main job. Shearer's gets a small budget unless named."""
    are_lists_long = not dependencies.is_lopsided and _LONG_LISTS < dependencies.pairs <= MOST_PAIRS
    for criterion in _simple_criteria(name, dependencies, control):
        if criterion.name == _first_to_list(name) and are_lists_long:
            yield Cluster(dependencies, control, by_variables=True)
            if name == "auto" and dependencies.pairs > LARGE and not _lists_would_help(dependencies, p):
                return
        yield criterion
    if name in ("auto", "shearer"):
        from .shearer.criterion import FULL, QUICK, Shearer

        effort = QUICK if name == "auto" else FULL
        yield Shearer(dependencies, control, effort, _denominator_bits(p, None), with_ratios=True)


def _denominator_bits(p: Probabilities, eps: Fraction | None) -> int:
    """The size of the denominators that exact arithmetic will meet at this slack, or at an unknown one."""
    return p.denominator_bits if eps == 0 else max(p.denominator_bits, _INFLATED_BITS)


def first_witness(candidates: Iterable[Criterion], q: Inflated) -> tuple[Criterion, Witness] | None:
    """The first affordable criterion that holds, with its witness."""
    for criterion in candidates:
        witness = criterion.find(q) if criterion.affordable() else None
        if witness:
            return criterion, witness
    return None


def lopsided_criterion(
    name: str, dependencies: Dependencies, p: Probabilities, eps: Fraction, control: Control
) -> str | None:
    """The name of a simple criterion that holds under lopsided dependency, if one is quickly found.

    The events must be forbidden assignments. On a large instance only the symmetric criterion is tried.
    """
    lopsided = dependencies.lopsided() if dependencies.pairs <= MOST_PAIRS else None
    if lopsided is None:
        return None
    with suppress(OutOfTime):
        control.tick("trying lopsided dependency")
        candidates = list(_simple_criteria(name if name in CRITERIA else "auto", lopsided, control))
        if lopsided.pairs > LARGE:
            candidates = [criterion for criterion in candidates if isinstance(criterion, Symmetric)]
        found = first_witness(candidates, Inflated(p, eps))
        return found[0].name if found else None
    return None


def survey(
    name: str, dependencies: Dependencies, p: Probabilities, eps: Fraction | None, control: Control
) -> Iterator[Outcome]:
    """Each criterion at the given slack, or without one, at the largest slack that it allows.

    Shearer's criterion is decided only if it is named, or if no other holds.
    """
    held = False
    large = dependencies.pairs > LARGE
    for criterion in _simple_criteria(name, dependencies, control):
        if held and large:
            yield Outcome(criterion.name, skipped="not needed")
        elif not criterion.affordable():
            yield Outcome(criterion.name, skipped="too many neighbors")
        else:
            outcome = _examine(criterion, p, eps, with_margin=criterion.closed_form or not large)
            held = held or outcome.witness is not None
            yield outcome
    if name not in ("auto", "shearer"):
        return
    if held:
        yield Outcome("shearer", skipped="not needed")
    else:
        yield _decide_shearer(dependencies, p, eps, control)


def _decide_shearer(
    dependencies: Dependencies, p: Probabilities, eps: Fraction | None, control: Control
) -> Outcome:
    from .shearer import decision
    from .shearer.criterion import FULL, Shearer

    q = Inflated(p, eps or Fraction(0))
    shearer = Shearer(dependencies, control, FULL, _denominator_bits(p, eps), with_ratios=True)
    if not shearer.affordable() and not decision.certain(q):
        return Outcome(shearer.name, skipped="too many neighbors")
    try:
        shearer, answer = decision.decide(shearer, q)
    except OutOfTime:
        return Outcome(shearer.name, skipped="out of time")
    if not isinstance(answer, Witness):
        return Outcome(shearer.name, refutation=answer)
    return _examine(shearer, p, eps, with_margin=not shearer.tolerance(), witness=answer)


def _examine(
    criterion: Criterion,
    p: Probabilities,
    eps: Fraction | None,
    *,
    with_margin: bool,
    witness: Witness | None = None,
) -> Outcome:
    """Find a witness unless one is given, then its largest slack if `eps` is None, and then the margin."""
    slack = eps or Fraction(0)
    margin = None
    skipped = None
    try:
        witness = witness or criterion.attempt(Inflated(p, slack))
        if witness and eps is None:
            witness = criterion.largest_slack(witness)
        if with_margin and any(p.levels):
            known_scale = Fraction(1 if witness else 0)
            scaled = criterion.largest_scale(p, slack, _MARGIN_DIGITS, known_scale)
            margin = scaled.q.scale if scaled else None
    except OutOfTime:
        skipped = None if witness else "out of time"
    if witness:
        witness = criterion.complete(witness)
    return Outcome(criterion.name, witness, margin, skipped, caveat=criterion.caveat())


def loads(dependencies: Dependencies, p: Probabilities) -> tuple[Floats, Floats]:
    """The total probability on each event with its neighbors, and on each variable.

    On a large instance, a neighbor counts once for each shared variable.
    """
    own = Inflated(p).by_event
    by_occurrence = own[owners(dependencies.start)]
    on_variable = np.bincount(dependencies.scopes, by_occurrence, dependencies.variables).astype(np.float64)
    if dependencies.pairs > (MOST_PAIRS if dependencies.is_lopsided else LARGE):
        on_neighbors = row_sums(dependencies.start, on_variable[dependencies.scopes] - by_occurrence)
    else:
        on_neighbors = row_sums(dependencies.adjacency.start, own[dependencies.adjacency.neighbor])
    return own + on_neighbors, on_variable


def heaviest(load: Floats, count: int = 5) -> list[tuple[int, Fraction]]:
    """The indices of the largest positive loads, with each load to four digits."""
    chosen = np.argsort(-load, kind="stable")[:count].tolist()
    return [(index, Fraction(f"{load[index]:.4g}")) for index in chosen if load[index] > 0]
