"""Values of the other variables at which a claim fails for arbitrarily large values of its own."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import product
from math import inf
from operator import itemgetter

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.expression import ZERO, Expr, number, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.instances import Instance
from certlll_checkers.symbolic.parser import Comparison
from certlll_checkers.symbolic.statement import Statement

from .. import failure as wording
from .. import refuter
from ..case import cited
from ..finding import Finding
from ..moves.relax import ROUNDINGS
from ..numeric import Point
from ..printing import formula
from ..prover import Prover
from . import consequences
from .dominance import Dominance
from .scan import sign_far_out
from .witness import looks_admissible, parameter_points, parameter_region

_MOST_POINTS = 40
_MOST_SUSPECTS = 2
_UNSUSPECTED_POINTS = 3
"""So many are expanded although the largest samples find no fault."""
_STEPS_FOR_A_SIGN = 15_000
_STEPS_FOR_A_CONCLUSION = 45_000
_INDEX_OFFSETS = (0, 1, 3, 10, 100)
_REMAINDERS = ((2, 0), (2, 1), (3, 0), (3, 1), (3, 2), (4, 1), (4, 3))
"""A modulus and a remainder."""


class Refuter:
    def __init__(self, prover: Prover, statement: Statement) -> None:
        self._prover = prover
        self._statement = statement
        self._name = statement.eventually or ""
        self._conclusions = statement.conclusions({})
        self._domain = statement.domain(prover.budget)
        self._is_certain = False
        """Whether an expansion has shown a failure. A mere suspicion gets few steps."""
        points = parameter_points(prover, statement)
        if len(points) > _MOST_POINTS:
            points = points[: _MOST_POINTS // 2] + points[_MOST_POINTS // 2 :: 3]
        doubtful = [position for position, one in enumerate(self._conclusions) if not self._looks_true(one)]
        self.suspects = self._suspects(doubtful, points)
        """Instances that look false for large parameters."""

    def refutation(self, rounds: int) -> Finding | None:
        for instance in self.suspects:
            search = partial(consequences.failure, self._prover, self._statement, [instance], rounds)
            found = self._prover.budget.within(
                inf if self._is_certain else rounds * _STEPS_FOR_A_SIGN, search
            )
            if found is not None:
                point = self.point_of(instance)
                evidence = {"point": point, "failure": found.node, **cited(found.steps)}
                return Finding("counterexample", evidence, point, failure=self.text(instance))
        return None

    def point_of(self, instance: Instance) -> Point:
        return {name: instance.values[name].value for name in self._statement.names if name != self._name}

    def text(self, instance: Instance) -> str:
        subject = wording.comparison_text(self._conclusions[instance.conclusion])
        own = instance.values[self._name]
        if own is variable(self._name):
            return f"{subject} fails for all large {self._name}"
        along = formula(own.replaced({variable(self._name): variable("m" if self._name != "m" else "j")}))
        return f"{subject} fails at {self._name} = {along}, for all large {'m' if self._name != 'm' else 'j'}"

    def follow(self, doubt: Goal) -> None:
        """Look where a sign in the other variables fails, which the samples may have missed."""
        region = parameter_region(self._prover, self._statement)
        if doubt.relation in (">", ">=") and doubt.expr.variables <= region.domain.box.keys():
            search = refuter.Refuter(region, [Comparison(doubt.expr, doubt.relation, ZERO)])
            point = search.quickly() or search.thoroughly(_STEPS_FOR_A_SIGN)
            if point is not None:
                everything = range(len(self._conclusions))
                self.suspects = self._suspects(everything, [search.shortest(point)]) + self.suspects

    def _looks_true(self, conclusion: Comparison) -> bool:
        """For all values of the other variables."""
        with suppress(Rejected, Undecided):
            is_inequality = conclusion.relation != "=="
            return is_inequality and not conclusion.indices and self._sign(conclusion.difference) > 0
        return False

    def _suspects(self, positions: Sequence[int], points: list[Point]) -> list[Instance]:
        """Those that an expansion shows to fail; or if there are none, those that fail at the largest samples."""
        sampled: list[Instance] = []
        for position in positions:
            with suppress(Rejected, Undecided):
                search = partial(self._certain, self._instances(position, points), sampled)
                certain = self._prover.budget.within(_STEPS_FOR_A_CONCLUSION, search)
                if certain is not None:
                    self._is_certain = True
                    return [certain]
        return sampled[:_MOST_SUSPECTS]

    def _certain(self, instances: Iterator[Instance], sampled: list[Instance]) -> Instance | None:
        """The first that an expansion shows to fail. Those that only the samples tell against join `sampled`."""
        tried = set()
        unsuspected = 0
        for instance in instances:
            conclusion = self._conclusions[instance.conclusion]
            margin = conclusion.difference.substituted({variable(k): x for k, x in instance.values.items()})
            if margin in tried:
                continue
            tried.add(margin)
            wrong = (-1, 1) if conclusion.relation == "==" else (-1,)
            is_suspect = sign_far_out(self._prover, margin, self._name, {}) in wrong
            if not is_suspect and instance.values[self._name] is variable(self._name):
                unsuspected += 1
                if unsuspected > _UNSUSPECTED_POINTS and not self._vanishes(margin, conclusion):
                    continue
            if not looks_admissible(self._prover, self._statement, dict(instance.values)):
                continue
            sign = self._sign(margin)
            if sign in wrong:
                return instance
            if sign == 0 and (is_suspect or self._vanishes(margin, conclusion)):
                sampled.append(instance)
        return None

    def _vanishes(self, margin: Expr, conclusion: Comparison) -> bool:
        """Whether a strict inequality is an equation."""
        return conclusion.relation == ">" and not self._prover.normal(self._domain).of(margin)

    def _sign(self, margin: Expr) -> int:
        if self._domain.holds(margin, ">"):
            return 1
        parameters = frozenset(self._domain.box) - {self._name}
        dominance = Dominance(self._prover, self._name, parameters, Goal(self._domain, margin, ">="))
        return self._prover.budget.within(_STEPS_FOR_A_SIGN, dominance.sign) or 0

    def _instances(self, position: int, points: list[Point]) -> Iterator[Instance]:
        conclusion = self._conclusions[position]
        for count, along in enumerate(self._subsequences(conclusion)):
            for point in _few_of(points) if count else points:
                values = {name: number(x) for name, x in point.items()} | {self._name: along}
                yield from (Instance(position, whole) for whole in _with_indices(conclusion, values))

    def _subsequences(self, conclusion: Comparison) -> Iterator[Expr]:
        """A floor or a ceiling can make a claim fail now and then.

        A bound on the variable itself would narrow the parameter's range, and leave no fact to refute.
        """
        own = variable(self._name)
        others = [side for side in (conclusion.large, conclusion.small) if self._name not in side.variables]
        yield own + 1 if others and own in (conclusion.large, conclusion.small) else own
        parts = [part for part in conclusion.difference.parts() if self._name in part.variables]
        rounded = [part.args[0] for part in parts if part.op in ROUNDINGS]
        inside = [part for argument in rounded for part in argument.parts() if self._name in part.variables]
        for power in dict.fromkeys(_inverses(inside, rounded, own)):
            yield from (power - 1, power + 1, power)
        if rounded:
            yield from (own * modulus + remainder for modulus, remainder in _REMAINDERS)


def _few_of(points: list[Point]) -> list[Point]:
    """The shortest, and those at which a variable is least or largest."""
    ends = [
        pick(points, key=itemgetter(name)) for point in points[:1] for name in point for pick in (min, max)
    ]
    return [*points[:1], *ends]


def _inverses(parts: Sequence[Expr], rounded: Sequence[Expr], own: Expr) -> Iterator[Expr]:
    """Values at which a root or a logarithm under a floor or ceiling is whole."""
    for part in parts:
        if part.op == "pow" and part.args[1].op == "num" and not part.args[1].is_whole_number:
            yield own ** part.args[1].value.denominator
    if any(part.op == "log" for part in parts):
        logarithms = (part for argument in rounded for part in argument.parts() if part.op == "log")
        yield from (part.args[0] ** own for part in logarithms if part.args[0].is_whole_number)


def _with_indices(conclusion: Comparison, values: dict[str, Expr]) -> Iterator[dict[str, Expr]]:
    meaning = {variable(name): value for name, value in values.items()}
    options = [
        [index.low.substituted(meaning) + offset for offset in _INDEX_OFFSETS]
        if index.high is None
        else [index.low.substituted(meaning), index.high.substituted(meaning)]
        for index in conclusion.indices
    ]
    names = [index.name for index in conclusion.indices]
    return (values | dict(zip(names, chosen, strict=True)) for chosen in product(*options))
