"""Try the criteria from the cheapest on, and say how far each is from its limit."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from .arrays import Floats, owners, row_sums
from .control import Control, OutOfTime
from .criteria.base import Criterion, Witness
from .criteria.closed_form import Neighborhood, Symmetric, Variables
from .criteria.fixed_point import Asymmetric, Cluster
from .dependency import Dependencies
from .probabilities import Inflated, Probabilities

CRITERIA: dict[str, type[Criterion]] = {
    criterion.name: criterion for criterion in (Symmetric, Variables, Neighborhood, Asymmetric, Cluster)
}
_LARGE = 5_000_000
"""Above this many adjacent pairs, the first criterion that holds ends the analysis."""


@dataclass(frozen=True)
class Outcome:
    criterion: str
    witness: Witness | None = None
    margin: Fraction | None = None
    """The criterion holds when every probability is multiplied by this, and not much further."""
    skipped: str | None = None


def criteria(name: str, dependencies: Dependencies, control: Control) -> list[Criterion]:
    return [kind(dependencies, control) for key, kind in CRITERIA.items() if name in ("auto", key)]


def first_witness(candidates: list[Criterion], q: Inflated) -> tuple[Criterion, Witness] | None:
    for criterion in candidates:
        if criterion.affordable() and (witness := criterion.attempt(q)):
            return criterion, witness
    return None


def survey(candidates: list[Criterion], p: Probabilities, eps: Fraction | None) -> Iterator[Outcome]:
    """Each criterion at the given slack, or without one, at the largest slack that it allows."""
    held = False
    for criterion in candidates:
        large = criterion.dependencies.pairs > _LARGE
        if held and large:
            yield Outcome(criterion.name, skipped="not needed")
        elif not criterion.affordable():
            yield Outcome(criterion.name, skipped="too many neighbors")
        else:
            outcome = _examine(criterion, p, eps, with_margin=criterion.closed_form or not large)
            held = held or outcome.witness is not None
            yield outcome


def _examine(criterion: Criterion, p: Probabilities, eps: Fraction | None, *, with_margin: bool) -> Outcome:
    witness = None
    try:
        witness = criterion.attempt(Inflated(p, eps or Fraction(0)))
        if witness and eps is None:
            witness = criterion.largest_slack(witness)
        scaled = criterion.largest_scale(p, eps or Fraction(0), 3) if with_margin and any(p.levels) else None
    except OutOfTime:
        return Outcome(criterion.name, witness, skipped=None if witness else "out of time")
    margins = [scaled.q.scale] + [Fraction(1)] * (witness is not None) if scaled else []
    return Outcome(criterion.name, witness, max(margins, default=None))


def loads(dependencies: Dependencies, p: Probabilities) -> tuple[Floats, Floats]:
    """The total probability on each event with its neighbors, and on each variable.

    On a large instance, a neighbor counts once for each shared variable.
    """
    own, owner = Inflated(p).by_event, owners(dependencies.start)
    on_variable = np.bincount(dependencies.scopes, own[owner], dependencies.variables).astype(np.float64)
    if dependencies.pairs > _LARGE:
        return own + row_sums(dependencies.start, on_variable[dependencies.scopes] - own[owner]), on_variable
    return own + row_sums(dependencies.adjacency.start, own[dependencies.adjacency.neighbor]), on_variable


def heaviest(load: Floats, count: int = 5) -> list[tuple[int, Fraction]]:
    chosen = np.argsort(-load, kind="stable")[:count].tolist()
    return [(index, Fraction(f"{load[index]:.4g}")) for index in chosen if load[index] > 0]
