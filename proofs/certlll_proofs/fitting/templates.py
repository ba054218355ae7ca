"""Shapes for the weights that a local-lemma argument leaves out, with unknown constants that a fit chooses."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice, product

from certlll_checkers.symbolic.expression import ONE, Expr, log, variable
from certlll_checkers.symbolic.statement import Statement

from ..budget import Budget
from ..numeric import Point, Sample
from ..region import Region

Weights = dict[str, Expr]

_MOST_MIXED = 4
_COMPARED_POINTS = 4
_COMPARED_INDICES = (5, 6, 7)
_LARGEST_BITS = 24
_ROUNDING = Fraction(1, 10**8)


@dataclass(frozen=True, eq=False)
class Template:
    statement: Statement
    """The claim with these weights, and with the unknowns among its constants."""
    shapes: Weights
    unknowns: list[str]
    """They are positive."""

    def weights(self, values: Mapping[str, Expr]) -> Weights:
        meaning = {variable(name): values[name] for name in self.statement.constants}
        return {name: shape.substituted(meaning) for name, shape in self.shapes.items()}

    def claim(self, original: Statement, values: Mapping[str, Expr]) -> Statement:
        """What a certificate with these values must prove."""
        return _with_weights(original.with_constants(values), self.weights(values))


def templates(statement: Statement, region: Region) -> Iterator[Template]:
    """A weight is c times a base, and for a family also times θ^i. All types try one kind of base before they mix."""
    names = statement.lacks_weights
    options = [_distinct(statement, region, name, _bases(statement, name)) for name in names]
    ranks = range(max(map(len, options), default=1))
    alike = [tuple(row[min(rank, len(row) - 1)] for row in options) for rank in ranks]
    mixed = (bases for bases in product(*options) if bases not in alike)
    for bases in [*alike, *islice(mixed, _MOST_MIXED)]:
        shapes = {}
        unknowns = []
        for name, base in zip(names, bases, strict=True):
            unknowns.append(f"factor of {name}")
            shapes[name] = variable(unknowns[-1])
            for index in statement.events[name].indices:
                unknowns.append(f"ratio of {name}")
                shapes[name] *= variable(unknowns[-1]) ** variable(index.name)
            shapes[name] *= base
        open_claim = replace(_with_weights(statement, shapes), constants=[*statement.constants, *unknowns])
        yield Template(open_claim, shapes, unknowns)


def _with_weights(statement: Statement, weights: Weights) -> Statement:
    events = {
        name: replace(event, weight=weights[name]) if name in weights else event
        for name, event in statement.events.items()
    }
    return replace(statement, events=events)


def _bases(statement: Statement, name: str) -> list[Expr]:
    """The probability; the inverse of a count of such events among the neighbors; and 1, if no count varies."""
    events = statement.events
    counts = []
    for event in [events[name], *events.values()]:
        if name in event.neighbors:
            meaning = {variable(index.name): index.low for index in event.indices}
            for index in events[name].indices:
                meaning[variable(event.neighbor_indices[name])] = variable(index.name)
            counts.append(event.neighbors[name].substituted(meaning))
    is_varying = any(not count.variables.isdisjoint(statement.names) for count in counts)
    inverses = [count**-1 for count in counts[:1] if count.variables]
    return [events[name].probability, *([] if is_varying else [ONE]), *inverses]


def _distinct(statement: Statement, region: Region, name: str, bases: list[Expr]) -> list[Expr]:
    """Without those that the unknowns can turn into an earlier one."""
    points = region.samples()[:_COMPARED_POINTS]
    kept: list[Expr] = []
    for base in bases:
        if not any(
            _is_absorbed(statement, name, log(base / other), points, region.engine.budget) for other in kept
        ):
            kept.append(base)
    return kept


def _is_absorbed(statement: Statement, name: str, expr: Expr, points: list[Point], budget: Budget) -> bool:
    """Whether an expression seems free of the variables, and linear in the type's index."""
    rows = []
    for point in points:
        indices = statement.events[name].indices
        full = point | dict.fromkeys(statement.constants, Fraction(2))
        samples = [
            Sample(full | {one.name: Fraction(at) for one in indices}, budget) for at in _COMPARED_INDICES
        ]
        values = [sample.value(expr) for sample in samples]
        if any(value is None or value.size > _LARGEST_BITS for value in values):
            return False
        rows.append([value.fraction() if value and value.sign else Fraction(0) for value in values])
    gaps = [x - y for row in rows for x, y in zip(row, rows[0], strict=True)]
    gaps += [first - 2 * second + third for first, second, third in rows[:1]]
    return all(abs(gap) < _ROUNDING for gap in gaps)
