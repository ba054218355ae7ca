"""Try the criteria from the cheapest on, and say how far each is from its limit."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from .arrays import Floats, owners, row_sums
from .control import Control, OutOfTime
from .criteria.base import Criterion, Witness
from .criteria.closed_form import Neighborhood, Symmetric, Variables
from .criteria.fixed_point import Asymmetric, Cluster
from .dependency import Dependencies
from .probabilities import Inflated, Probabilities

if TYPE_CHECKING:
    from .shearer.refutation import Refutation

CRITERIA: dict[str, type[Criterion]] = {
    criterion.name: criterion for criterion in (Symmetric, Variables, Neighborhood, Asymmetric, Cluster)
}
LARGE = 5_000_000
"""Above this many adjacent pairs, the first criterion that holds ends the analysis."""


@dataclass(frozen=True)
class Outcome:
    criterion: str
    witness: Witness | None = None
    margin: Fraction | None = None
    """The criterion holds when every probability is multiplied by this, and not much further."""
    skipped: str | None = None
    refutation: "Refutation | None" = None


def criteria(
    name: str, dependencies: Dependencies, p: Probabilities, control: Control
) -> Iterator[Criterion]:
    """The criteria to try where finding one is not the main job. Shearer's gets a small budget unless named."""
    yield from (kind(dependencies, control) for key, kind in CRITERIA.items() if name in ("auto", key))
    if name in ("auto", "shearer"):
        from .shearer.criterion import FULL, QUICK, Shearer

        yield Shearer(
            dependencies, control, QUICK if name == "auto" else FULL, _denominator_bits(p, None), True
        )


def _denominator_bits(p: Probabilities, eps: Fraction | None) -> int:
    return p.denominator_bits if eps == 0 else max(p.denominator_bits, 40)


def first_witness(candidates: Iterable[Criterion], q: Inflated) -> tuple[Criterion, Witness] | None:
    for criterion in candidates:
        if criterion.affordable() and (witness := criterion.find(q)):
            return criterion, witness
    return None


def survey(
    name: str, dependencies: Dependencies, p: Probabilities, eps: Fraction | None, control: Control
) -> Iterator[Outcome]:
    """Each criterion at the given slack, or without one, at the largest slack that it allows.

    Shearer's criterion is decided only if it is named, or if no other holds.
    """
    held, large = False, dependencies.pairs > LARGE
    for criterion in (kind(dependencies, control) for key, kind in CRITERIA.items() if name in ("auto", key)):
        if held and large:
            yield Outcome(criterion.name, skipped="not needed")
        elif not criterion.affordable():
            yield Outcome(criterion.name, skipped="too many neighbors")
        else:
            outcome = _examine(criterion, p, eps, with_margin=criterion.closed_form or not large)
            held = held or outcome.witness is not None
            yield outcome
    if name in ("auto", "shearer"):
        yield (
            Outcome("shearer", skipped="not needed")
            if held
            else _decide_shearer(dependencies, p, eps, control)
        )


def _decide_shearer(
    dependencies: Dependencies, p: Probabilities, eps: Fraction | None, control: Control
) -> Outcome:
    from .shearer import decision
    from .shearer.criterion import FULL, Shearer

    q = Inflated(p, eps or Fraction(0))
    shearer = Shearer(dependencies, control, FULL, _denominator_bits(p, eps), True)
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
    scaled, skipped = None, None
    try:
        witness = witness or criterion.attempt(Inflated(p, eps or Fraction(0)))
        if witness and eps is None:
            witness = criterion.largest_slack(witness)
        if with_margin and any(p.levels):
            scaled = criterion.largest_scale(p, eps or Fraction(0), 3, Fraction(witness is not None))
    except OutOfTime:
        skipped = None if witness else "out of time"
    return Outcome(
        criterion.name, witness and criterion.complete(witness), scaled.q.scale if scaled else None, skipped
    )


def loads(dependencies: Dependencies, p: Probabilities) -> tuple[Floats, Floats]:
    """The total probability on each event with its neighbors, and on each variable.

    On a large instance, a neighbor counts once for each shared variable.
    """
    own, owner = Inflated(p).by_event, owners(dependencies.start)
    on_variable = np.bincount(dependencies.scopes, own[owner], dependencies.variables).astype(np.float64)
    if dependencies.pairs > LARGE:
        return own + row_sums(dependencies.start, on_variable[dependencies.scopes] - own[owner]), on_variable
    return own + row_sums(dependencies.adjacency.start, own[dependencies.adjacency.neighbor]), on_variable


def heaviest(load: Floats, count: int = 5) -> list[tuple[int, Fraction]]:
    chosen = np.argsort(-load, kind="stable")[:count].tolist()
    return [(index, Fraction(f"{load[index]:.4g}")) for index in chosen if load[index] > 0]
