"""Values of the other variables at which a claim fails for arbitrarily large values of its own."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import islice, product

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.expression import Expr, number, variable
from certlll_checkers.symbolic.instances import Instance
from certlll_checkers.symbolic.parser import Comparison
from certlll_checkers.symbolic.statement import Statement

from .. import failure as wording
from ..finding import Finding
from ..numeric import Point
from ..printing import formula
from ..prover import Prover
from . import consequences
from .expansions import cited
from .scan import sign_far_out
from .witness import looks_admissible, parameter_points

_MOST_POINTS = 40
_MOST_SUSPECTS = 3
_INDEX_OFFSETS = (0, 1, 3, 10, 100)
_REMAINDERS = ((2, 0), (2, 1), (3, 0), (3, 1), (3, 2), (4, 1), (4, 3))
"""A modulus and a remainder."""


class Refuter:
    def __init__(self, prover: Prover, statement: Statement) -> None:
        self._prover = prover
        self._statement = statement
        self._name = statement.eventually or ""
        self._conclusions = statement.conclusions({})
        self.suspects = list(islice(self._suspects(), _MOST_SUSPECTS))
        """Instances that look false for large parameters."""

    def refutation(self, rounds: int) -> Finding | None:
        for instance in self.suspects:
            found = consequences.failure(self._prover, self._statement, [instance], rounds)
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

    def _suspects(self) -> Iterator[Instance]:
        points = parameter_points(self._prover, self._statement)
        if len(points) > _MOST_POINTS:
            points = points[: _MOST_POINTS // 2] + points[_MOST_POINTS // 2 :: 3]
        for position, conclusion in enumerate(self._conclusions):
            with suppress(Rejected, Undecided):
                yield from islice(self._suspects_of(position, conclusion, points), _MOST_SUSPECTS)

    def _suspects_of(self, position: int, conclusion: Comparison, points: list[Point]) -> Iterator[Instance]:
        tried = set()
        for along in self._subsequences(conclusion):
            for point in points if along is variable(self._name) else points[:_MOST_SUSPECTS]:
                values = {name: number(x) for name, x in point.items()} | {self._name: along}
                for whole in _with_indices(conclusion, values):
                    meaning = {variable(name): value for name, value in whole.items()}
                    margin = conclusion.difference.substituted(meaning)
                    if margin not in tried and self._looks_false(margin, conclusion.relation):
                        if looks_admissible(self._prover, self._statement, values):
                            yield Instance(position, whole)
                            break
                    else:
                        tried.add(margin)

    def _looks_false(self, margin: Expr, relation: str) -> bool:
        sign = sign_far_out(self._prover, margin, self._name, {})
        if sign == 0 and relation == ">":
            return self._prover.sampler.at({self._name: Fraction(12)}).is_tight(margin)
        return sign < 0

    def _subsequences(self, conclusion: Comparison) -> Iterator[Expr]:
        """Only a floor, a ceiling or a power of a negative number can make a claim fail now and then."""
        own = variable(self._name)
        yield own
        parts = [part for part in conclusion.difference.parts() if self._name in part.variables]
        alternates = any(part.op == "pow" and part.args[0].value < 0 for part in parts)
        if alternates or any(part.op in ("floor", "ceil") for part in parts):
            yield from (own * modulus + remainder for modulus, remainder in _REMAINDERS)
            for power in (own**2, number(2) ** own):
                yield from (power, power + 1, power - 1)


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
