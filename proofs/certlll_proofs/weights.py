"""Weights to try for a local-lemma argument that leaves them out."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import product
from math import ceil

from certlll_checkers.symbolic.expression import ONE, ZERO, Expr, add, make, mul, number, variable
from certlll_checkers.symbolic.statement import Statement

from .fitting import families
from .numeric import Point, Sample
from .region import Region
from .scales import log2

Weights = dict[str, Expr]

_MULTIPLES = [make("exp", ONE), *(number(Fraction(text)) for text in ("2", "3/2", "9/8", "4", "8"))]
_POWERS = (Fraction(1, 2), Fraction(3, 4))
_SLACKS = ((Fraction(11, 10), 2, 30), (Fraction(201, 200), 4, 100), (1 + Fraction(1, 10**5), 12, 1500))
"""By what factor a fit raises the probabilities, the digits of its constants, and its most iterations.

Room makes a proof easy, so the largest factor that works is taken.
"""
_MOST_MIXED_TYPES = 3
"""Up to so many types, each may have a shape of its own."""
_FITTED_SAMPLES = 6
"""A fit iterates on at most so many samples, those that demand the most."""
_DIVERGED = 10**9
"""A constant that has grown beyond this will not settle."""
_NEGLIGIBLE_BITS = 1000
_FITTING_STEPS = 15_000
"""For each shape."""


def candidates(statement: Statement, region: Region) -> Iterator[Weights]:
    """The usual choices, and then those with fitted constants. None is known to work."""
    if _has_families(statement):
        yield from (families.best if statement.least is None else families.earliest)(statement, region)
        return
    if not statement.names:
        yield from fitted(statement, region)
    names = statement.lacks_weights
    events = statement.events
    load = _loads(statement)
    if statement.criterion == "cluster":
        yield {name: (load[name] * ((events[name].cliques or number(2)) - 1)) ** -1 for name in names}
    for spread in sorted({1, len(events)}):
        yield {name: (load[name] * spread + 1) ** -1 for name in names}
    for multiple in _MULTIPLES:
        yield {name: multiple * events[name].probability for name in names}
    for spread in sorted({1, 2, len(events), 2 * len(events)}):
        yield {name: (load[name] * spread) ** -1 for name in names}
    if statement.names:
        yield from fitted(statement, region)
    for power in _POWERS:
        yield {name: events[name].probability ** power for name in names}


def _loads(statement: Statement) -> Weights:
    """For each type, how many of its events the neighborhoods hold, summed over the types."""
    events = statement.events.values()
    return {
        name: add(*(event.neighbors[name] for event in events if name in event.neighbors))
        for name in statement.lacks_weights
    }


def _shapes(statement: Statement) -> Iterator[Weights]:
    """Weights up to a constant for each type."""
    names = statement.lacks_weights
    yield {name: statement.events[name].probability for name in names}
    if statement.names:
        load = _loads(statement)
        yield {name: (load[name] + 1) ** -1 for name in names}
        yield {name: load[name] ** -1 for name in names}
    yield dict.fromkeys(names, ONE)
    if statement.names and 1 < len(names) <= _MOST_MIXED_TYPES:
        options = [(statement.events[name].probability, _loads(statement)[name] ** -1) for name in names]
        mixed = list(product(*options))[1:-1]
        yield from (dict(zip(names, shapes, strict=True)) for shapes in mixed)


def fitted(statement: Statement, region: Region) -> Iterator[Weights]:
    """For each shape, multiples that meet the criterion at the samples, if there are any. Families need no refit."""
    for shape in () if _has_families(statement) else _shapes(statement):
        fit = _Fit(statement, region, shape)
        constants = region.engine.budget.within(_FITTING_STEPS, fit.constants)
        if constants is not None:
            yield {name: shape[name] * constants[name] for name in shape}


def _has_families(statement: Statement) -> bool:
    return any(event.index is not None for event in statement.events.values())


def _demand(statement: Statement, name: str, weights: Mapping[str, Expr]) -> Expr:
    """What the criterion asks a type's weight to be at least. It rises with every weight."""
    event = statement.events[name]
    near = [(weights[other], count) for other, count in event.neighbors.items()]
    if statement.criterion == "asymmetric":
        return mul(event.probability, *((ONE - weight) ** -count for weight, count in near))
    if event.cliques is not None:
        return event.probability * add(ONE, *(weight * count for weight, count in near)) ** event.cliques
    return mul(event.probability, ONE + weights[name], *((ONE + weight) ** count for weight, count in near))


class _Fit:
    """Raises each constant to what the worst sample demands, from 0 on. That reaches the least solution, if any."""

    def __init__(self, statement: Statement, region: Region, shape: Weights) -> None:
        self._budget = region.engine.budget
        self._points = region.samples()
        self._unknowns = {name: f"constant {name}" for name in shape}
        weights = {name: event.weight or ZERO for name, event in statement.events.items()}
        weights |= {name: variable(self._unknowns[name]) * shape[name] for name in shape}
        self._demands = {name: _demand(statement, name, weights) / shape[name] for name in shape}
        self._capped = [weights[name] for name in shape if statement.criterion == "asymmetric"]

    def constants(self) -> dict[str, Fraction] | None:
        for slack, digits, iterations in _SLACKS:
            with suppress(ArithmeticError):
                found = self._solved(slack, iterations)
                return {name: _rounded_up(x, digits + 1) for name, x in found.items()}
        return None

    def _solved(self, slack: Fraction, iterations: int) -> dict[str, Fraction]:
        """Iterate on a few points, and take in the others as they demand more. Raises ArithmeticError."""
        constants = dict.fromkeys(self._demands, Fraction(0))
        active = self._points[:1]
        for _ in range(_FITTED_SAMPLES):
            constants = self._fixed_point(constants, active, slack, iterations)
            demands = [self._demanded(constants, point) for point in self._points]
            excesses = [max(demand[name] / constants[name] for name in constants) for demand in demands]
            if max(excesses) <= 1:
                return constants
            active.append(self._points[excesses.index(max(excesses))])
        raise ArithmeticError

    def _fixed_point(
        self, constants: dict[str, Fraction], points: list[Point], slack: Fraction, iterations: int
    ) -> dict[str, Fraction]:
        for _ in range(iterations):
            demands = [self._demanded(constants, point) for point in points]
            raised = {name: slack * max(demand[name] for demand in demands) for name in constants}
            if not raised or min(raised.values()) <= 0 or max(raised.values()) > _DIVERGED:
                break
            if all(4 * (raised[name] - x) <= (slack - 1) * x for name, x in constants.items()):
                return raised
            constants = raised
        raise ArithmeticError

    def _demanded(self, constants: dict[str, Fraction], point: Point) -> dict[str, Fraction]:
        """A demand that is out of reach, or too small to write, counts as 0."""
        sample = Sample(point | {self._unknowns[name]: x for name, x in constants.items()}, self._budget)
        if any(sample.sign(ONE - weight) < 0 for weight in self._capped):
            raise ArithmeticError
        found = {}
        for name, demand in self._demands.items():
            value = sample.value(demand)
            found[name] = Fraction(0) if value is None or value.size < -_NEGLIGIBLE_BITS else value.fraction()
        return found


def _rounded_up(x: Fraction, digits: int) -> Fraction:
    unit = Fraction(10) ** (log2(x) * 3 // 10 - digits + 1)
    return ceil(x / unit) * unit
