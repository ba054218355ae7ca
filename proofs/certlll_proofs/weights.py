"""Weights to try for a local-lemma argument that leaves them out."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from certlll_checkers.symbolic.expression import ONE, Expr, add, make, number
from certlll_checkers.symbolic.statement import Statement

from . import numeric

_MULTIPLES = [make("exp", ONE), *map(number, map(Fraction, ("2", "3/2", "9/8", "4", "8")))]


def _fixed_point(statement: Statement) -> dict[str, Expr]:
    """Without parameters, iterate from below on slightly raised probabilities."""
    kinds = statement.events
    weight = {
        name: numeric.evaluate([kind.weight], {})[0] if kind.weight else 0 for name, kind in kinds.items()
    }
    bounds = {
        name: numeric.evaluate([kind.probability, kind.cliques or ONE, *kind.neighbors.values()], {})
        for name, kind in kinds.items()
    }
    for _ in range(1500):
        for name in statement.lacks_weights:
            p, cliques, *counts = bounds[name]
            near = [
                (weight[other], count) for other, count in zip(kinds[name].neighbors, counts, strict=True)
            ]
            if statement.criterion == "asymmetric":
                growth = numeric.MP.fprod((1 - x) ** -count for x, count in near)
            elif kinds[name].cliques:
                growth = (1 + sum(x * count for x, count in near)) ** cliques
            else:
                growth = (1 + weight[name]) * numeric.MP.fprod((1 + x) ** count for x, count in near)
            weight[name] = (p * 1.00001 + 1e-40) * growth
            if weight[name] >= (1 if statement.criterion == "asymmetric" else 1e6):
                raise numeric.TooLarge
    return {name: number(numeric.short(weight[name], 12)) for name in statement.lacks_weights}


def candidates(statement: Statement) -> Iterator[dict[str, Expr]]:
    names, kinds = statement.lacks_weights, statement.events
    if not names:
        yield {}
        return
    if not statement.names:
        with suppress(ArithmeticError):
            yield _fixed_point(statement)
    load = {
        name: add(*(kind.neighbors[name] for kind in kinds.values() if name in kind.neighbors))
        for name in names
    }
    if statement.criterion == "cluster":
        yield {name: (load[name] * ((kinds[name].cliques or number(2)) - 1)) ** -1 for name in names}
    for spread in sorted({1, len(kinds)}):
        yield {name: (load[name] * spread + 1) ** -1 for name in names}
    for multiple in _MULTIPLES:
        yield {name: multiple * kinds[name].probability for name in names}
