"""What all constants must satisfy, from a few instances of the claim: the far side of a bracket, or a refutation."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import product
from math import inf

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic import instances
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import ONE, Expr, add, make, number, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.instances import Instance
from certlll_checkers.symbolic.statement import Statement

from .. import large
from ..case import Evidence, cited
from ..consequences import encoded
from ..engine import Way
from ..fitting.descent import Objective
from ..fitting.fit import Fit
from ..fitting.probes import Probe, unit_of
from ..fitting.rounding import decade, short_rational
from ..moves.facts import cut
from ..numeric import Point
from ..prover import Prover
from ..steps import Proof
from .apart import apart
from .exclusion import Exclusion

_CENTER_DIGITS = 13
_EXTREME = 10**11
"""A probe with a larger value, or one that is nearer than its inverse to an end, stands for a limit."""


class Necessity:
    def __init__(self, prover: Prover, statement: Statement, fit: Fit, values: Point) -> None:
        """`values` are the best that the fit has found."""
        self._prover = prover
        self._statement = statement
        self._fit = fit
        self._center = {name: _shortened(x) for name, x in values.items()}
        self._deciding = fit.deciding(values)[: 2 * len(values) + 1]
        self.survivor: Point | None = None
        """Values that seem to meet all the instances, and that a proof would have had to exclude."""

    def bound(self, objective: Objective, bound: Fraction, rounds: int) -> Evidence | None:
        """The keys that show that the objective is no better than the bound."""
        prover = self._prover
        name = objective.name
        excess = variable(name) - bound if objective.sign > 0 else number(bound) - variable(name)
        chosen = self._with_guards([probe.instance for probe in self._deciding])
        if self._statement.eventually is not None:
            drawn = large.consequence(prover, self._statement, self._unending(chosen), excess, rounds)
            return None if drawn is None else {"optimum": drawn.node | {"bound": bound}, **cited(drawn.steps)}
        exclusion = Exclusion(prover, self._center, objective, rounds, is_exact=bound == self._center[name])

        def beyond_the_bound(goal: Goal) -> Proof | None:
            span = goal.domain.box[name]
            if goal.domain.holds(goal.expr, ">=") or not span.low < bound < span.high:
                return prover.evident(goal)
            ways = [exclusion.prove, prover.evident][:: objective.sign]
            return cut(prover, goal, name, bound, *ways, joins_below=objective.sign < 0)

        goals = self._goals(chosen, excess, ">=")
        proof = None if goals is None else self._proof(goals, beyond_the_bound, rounds)
        self.survivor = exclusion.survivor
        if proof is None:
            return None
        return {"optimum": {"bound": bound, "instances": encoded(chosen), "proof": proof}, **cited(proof)}

    def failure(self, rounds: int) -> tuple[Evidence, Sequence[Instance]] | None:
        """The keys that refute the claim, and the instances that decide it."""
        if self._statement.eventually is not None:
            chosen = self._unending(self._with_guards([probe.instance for probe in self._deciding]))
            drawn = large.failure(self._prover, self._statement, chosen, rounds)
            return None if drawn is None else ({"failure": drawn.node, **cited(drawn.steps)}, chosen)
        for deciding in self._choices():
            chosen = self._with_guards(deciding)
            exclusion = Exclusion(self._prover, self._center, None, rounds)
            goals = self._goals(chosen, -ONE, ">")
            attempt = partial(self._proof, goals or [], exclusion.prove, rounds)
            proof = (
                None if goals is None else self._prover.budget.within(self._prover.budget.left / 2, attempt)
            )
            self.survivor = self.survivor or exclusion.survivor
            if proof is not None:
                return {"failure": {"instances": encoded(chosen), "proof": proof}, **cited(proof)}, deciding
        return None

    def _unending(self, chosen: Sequence[Instance]) -> list[Instance]:
        """With the parameter for the variable of `eventually`."""
        name = self._statement.eventually or ""
        return [Instance(one.conclusion, {**one.values, name: variable(name)}) for one in chosen]

    def _choices(self) -> Iterator[list[Instance]]:
        """Where the constants are defeated only in a limit, the instance must run ahead of them."""
        fixed = [probe.instance for probe in self._deciding]
        limit = next((probe for probe in [*self._deciding, *self._fit.probes] if _extremes(probe)), None)
        if limit is None:
            yield fixed
            return
        moderate = [probe.instance for probe in self._deciding if not _extremes(probe)]
        if moderate:
            yield fixed
        for growth in self._growths():
            yield [*moderate, self._moving(limit, growth)]
        yield fixed

    def _growths(self) -> Iterator[Expr]:
        """Ever faster functions of the constants, which are at least 2."""
        own = [variable(name) for name in self._statement.constants]
        positive = [x for x in own if self._fit.ranges[x.name].satisfies(">")]
        large = [x if x in positive else x**2 for x in own]
        small = [x**-1 for x in positive]
        sizes = [add(number(2), *terms) for terms in (large, small, large + small) if terms]
        for rate, size in product(_RATES, dict.fromkeys(sizes)):
            yield rate(size)

    def _moving(self, probe: Probe, growth: Expr) -> Instance:
        """The probe with each extreme value replaced by one that is extreme for the constants."""
        values = dict(probe.instance.values)
        box = self._fit.domain_of(probe).box
        for name in _extremes(probe):
            span = box[name]
            x = probe.point.get(name)
            is_large = values[name].args[1].value > 0 if x is None else abs(x) > _EXTREME
            if is_large:
                sign = -1 if x is not None and x < 0 else 1
                start = max((span.low if sign > 0 else -span.high), 0)
                size = growth if name in self._statement.reals else make("ceil", growth)
                values[name] = (size + Fraction(start)) * sign
            elif span.low > -inf or span.high < inf:
                width = min(span.high - span.low, 1)
                is_low = x is None or x - span.low < span.high - x
                values[name] = growth**-1 * Fraction(width if is_low else -width) + Fraction(
                    span.low if is_low else span.high
                )
        return Instance(probe.instance.conclusion, values)

    def _with_guards(self, deciding: Sequence[Instance]) -> list[Instance]:
        """One instance of each other conclusion too: they rule out what is far from here. The smallest come first."""
        conclusions = self._statement.conclusions({})
        guards: dict[int, Instance] = {}
        for probe in self._fit.probes:
            guards.setdefault(probe.instance.conclusion, probe.instance)
        for one in deciding:
            guards.pop(one.conclusion, None)
        return sorted(
            [*guards.values(), *deciding], key=lambda one: conclusions[one.conclusion].difference.size
        )

    def _goals(self, chosen: Sequence[Instance], expr: Expr, relation: str) -> list[Goal] | None:
        domain: Domain = instances.free_domain(self._statement)
        try:
            goals, known = instances.consequences(self._statement, chosen, domain, self._prover.budget)
        except (Rejected, Undecided):
            return None
        return [*goals, Goal(known, expr, relation)]

    def _proof(self, goals: list[Goal], last_way: Way, rounds: int) -> Proof | None:
        """The last goal goes first, as the one that is likely to fail."""
        prover = self._prover
        last = last_way(goals[-1])
        if last is None:
            return None
        proof: Proof = []
        for goal in goals[:-1]:
            part = apart(prover, lambda inner: prover.prove_all([inner], rounds), goal)
            if part is None:
                return None
            proof += part
        return proof + last


_RATES: Sequence[Callable[[Expr], Expr]] = (
    lambda size: size * 10,
    lambda size: (size * 10) ** 3,
    lambda size: (size * 10) ** 12,
    lambda size: make("exp", size * 10),
    lambda size: make("exp", (size * 10) ** 3),
    lambda size: make("exp", make("exp", size * 10)),
)


def _extremes(probe: Probe) -> list[str]:
    values = probe.instance.values
    return [name for name, x in values.items() if x.op != "num" or _is_extreme(x.value)]


def _is_extreme(x: Fraction) -> bool:
    """Whether it is huge, or very near a short number."""
    gap = abs(x - x.limit_denominator(1000))
    return abs(x) > _EXTREME or 0 < gap * _EXTREME < 1


def _shortened(x: Fraction) -> Fraction:
    unit = decade(unit_of(x)) / 10**_CENTER_DIGITS
    short = short_rational(x, Fraction(1, 10**_CENTER_DIGITS))
    return round(x / unit) * unit if short is None else short
