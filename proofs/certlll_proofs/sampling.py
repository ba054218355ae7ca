"""Sample points of a domain: at its corners, along the boundaries of its facts, and far out."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice, product
from math import inf

from mpmath.libmp import fzero

from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import Expr
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.normal_form import normal_form

from .budget import Budget
from .forms import iterated_parts
from .numeric import Point, Sample, Unknown, Value
from .scales import axis
from .solving import Inequality, Root, inequalities, root_of

_COUNTS = (1, 60, 90, 130)
"""How many points to take for no, one, two, and more variables."""
_TRIES_PER_POINT = 5
_CORNER_POSITIONS = (0.0, 0.999, 0.45)
_MOST_CORNERS = 30
_END_SHARE = 0.2
"""Of the positions along an axis, this share is its lower end, and half as much its upper."""
_STRIDES = (6180339887, 4142135624, 7320508076, 2360679775, 6457513111, 3166247904, 6055512755, 1231056256)
"""Fractional parts of square roots, in units of 10^-10: their multiples spread evenly and independently."""
_LONGEST_BOUND_BITS = 1500


class Sampler:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self.stated: set[Expr] = set()
        """The facts that a claim brings with it. Any other about a sum follows from them, and is not tested."""
        self.restated: set[Expr] = set()
        """Facts about a sum that are not tested either, because another says the same without the sum."""
        self._known: dict[Hashable, list[Sample]] = {}
        self._by_point: dict[Hashable, Sample] = {}
        self._roots: dict[Hashable, Root | None] = {}

    def at(self, point: Mapping[str, Fraction]) -> Sample:
        """The same point gives the same sample, with the values that it has found."""
        key = tuple(sorted((name, x.numerator, x.denominator) for name, x in point.items()))
        if key not in self._by_point:
            self._by_point[key] = Sample(point, self._budget)
        return self._by_point[key]

    def samples(self, domain: Domain, names: frozenset[str], count: int | None = None) -> list[Sample]:
        """Points in these variables and those that facts tie to them. With one variable, they are in order."""
        constraints = self.constraints(domain, names)
        names = names.union(*(one.expr.variables for one in constraints))
        box = tuple((name, domain.box[name], name in domain.integers) for name in sorted(names))
        key = box, tuple(constraints), count
        if key not in self._known:
            self._known[key] = self._draw(domain, sorted(names), constraints, count)
        return self._known[key]

    def constraints(self, domain: Domain, names: frozenset[str]) -> list[Inequality]:
        """The inequalities that restrict these variables.

        Left out are those that the box implies, and those that another variable can always be chosen to meet.
        """
        box_only = Domain(domain.box, domain.integers)
        pending = [one for one in inequalities(domain, with_sums=True) if self._is_tested(one.fact)]
        pending = [one for one in pending if not box_only.holds(one.expr, one.relation)]
        while True:
            others = sorted(frozenset[str]().union(*(one.expr.variables for one in pending)) - names)
            free = next((name for name in others if self._can_always_comply(domain, name, pending)), None)
            if free is None:
                break
            pending = [one for one in pending if free not in one.expr.variables]
        for _ in pending:
            names = names.union(*(one.expr.variables for one in pending if one.expr.variables & names))
        return [one for one in pending if one.expr.variables & names]

    def _is_tested(self, fact: Expr) -> bool:
        return not iterated_parts(fact) or (fact in self.stated and fact not in self.restated)

    def root(self, domain: Domain, expr: Expr, name: str) -> Root | None:
        key = expr, name, tuple(domain.box[other] for other in sorted(expr.variables))
        if key not in self._roots:
            self._roots[key] = root_of(normal_form(domain, self._budget), expr, name)
        return self._roots[key]

    def _can_always_comply(self, domain: Domain, name: str, constraints: Sequence[Inequality]) -> bool:
        """Whether all of them bound the variable from a side on which its range has no end."""
        roots = [self.root(domain, one.expr, name) for one in constraints if name in one.expr.variables]
        if not all(roots):
            return False
        slopes = [root.slope for root in roots if root]
        values = domain.box[name]
        if values.high == inf and all(domain.holds(slope, ">") for slope in slopes):
            return True
        return values.low == -inf and all(domain.holds(-slope, ">") for slope in slopes)

    def _draw(
        self, domain: Domain, names: list[str], constraints: list[Inequality], count: int | None
    ) -> list[Sample]:
        order = self._order(domain, names, constraints)
        free = [name for name in order if domain.box[name].exact is None]
        count = count or _COUNTS[min(len(free), len(_COUNTS) - 1)]
        found: dict[Sample, None] = {}
        for positions in islice(_positions(len(free), count), _TRIES_PER_POINT * count):
            point = self._place(domain, order, constraints, dict(zip(free, positions, strict=True)))
            if point is not None and all(meets(self.at(point), one) for one in constraints):
                found[self.at(point)] = None
                if len(found) == count:
                    break
        return sorted(found, key=lambda sample: sample.point[free[0]]) if len(free) == 1 else list(found)

    def _order(self, domain: Domain, names: list[str], constraints: list[Inequality]) -> list[str]:
        """A variable comes late if its constraints can be solved for it, best of all linearly."""
        waiting = list(names)
        order: list[str] = []

        def difficulty(name: str) -> tuple[bool, int, int, bool]:
            roots = [self.root(domain, one.expr, name) for one in constraints if name in one.expr.variables]
            curved = sum(not root.is_linear for root in roots if root)
            return domain.box[name].exact is not None, roots.count(None), curved, name in domain.integers

        while waiting:
            last = min(reversed(waiting), key=difficulty)
            waiting.remove(last)
            order.insert(0, last)
            constraints = [one for one in constraints if last not in one.expr.variables]
        return order

    def _place(
        self, domain: Domain, order: list[str], constraints: list[Inequality], positions: dict[str, float]
    ) -> Point | None:
        """Choose each variable in turn, at its position in the range that the earlier ones leave it."""
        point: Point = {}
        for name in order:
            self._budget.spend(1)
            values = domain.box[name]
            for one in constraints:
                if name in one.expr.variables and one.expr.variables <= {*point, name}:
                    values &= self._allowed(domain, one, name, point)
            is_integer = name in domain.integers
            values = values.integers() if is_integer else values
            row = [] if values.is_empty else axis(values, is_integer)
            if not row:
                return None
            point[name] = row[int(positions.get(name, 0) * len(row))]
        return point

    def _allowed(self, domain: Domain, constraint: Inequality, name: str, point: Point) -> Interval:
        root = self.root(domain, constraint.expr, name)
        if root is None:
            return Interval()
        sample = self.at(point)
        value = sample.value(root.value)
        slope = sample.sign(root.slope)
        if value is None or not slope or (value.sign and abs(value.size) > _LONGEST_BOUND_BITS):
            return Interval()
        with suppress(Unknown):
            value = Value(fzero) if value.is_zero else value
            end = value.fraction(max(int(max(value.size, 0)), 0) + 100)
            short = end.limit_denominator(10**6)
            if abs(short - end) > abs(end) / 2**90:
                short = value.fraction(int(max(value.size, 0)) + 40, "c" if slope > 0 else "f")
            return (
                Interval(short, inf, constraint.is_strict)
                if slope > 0
                else Interval(-inf, short, False, constraint.is_strict)
            )
        return Interval()


def meets(sample: Sample, constraint: Inequality) -> bool:
    value = sample.value(constraint.expr)
    if value is None:
        return False
    return value.sign > 0 or (value.is_zero and not constraint.is_strict)


def _positions(variables: int, count: int) -> Iterator[Sequence[float]]:
    """Numbers from 0 to below 1 for each variable: the corners first, and then an even spread that favors the ends."""
    if variables <= 1:
        yield from ([step / count] * variables for step in range(count))
        return
    yield from islice(product(_CORNER_POSITIONS, repeat=variables), _MOST_CORNERS)
    step = 0
    while True:
        step += 1
        strides = (_STRIDES[k % len(_STRIDES)] * (1 + k // len(_STRIDES)) for k in range(variables))
        spread = (step * stride % 10**10 / 10**10 for stride in strides)
        yield [min(max((x - _END_SHARE) / (1 - 1.5 * _END_SHARE), 0.0), 0.999) for x in spread]
