"""A sum or product over an index, seen on a domain."""

from functools import cached_property

from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import SUMS, Expr, iterated, unused_name, variable
from certlll_checkers.symbolic.goal import Goal

from ..engine import Engine


class Whole:
    def __init__(self, engine: Engine, domain: Domain, expr: Expr) -> None:
        self.engine = engine
        self.domain = domain
        self.expr = expr
        self.is_sum = expr.op in SUMS
        self.first, self.last = domain.index_range(expr)
        self.name = unused_name("i", domain.box)
        self.index = variable(self.name)
        self.term = expr.term(self.index)

    @cached_property
    def inside(self) -> Domain:
        """The domain with the index as a further variable."""
        return self.domain.with_index(self.name, self.first, self.last)

    @cached_property
    def length(self) -> Expr | None:
        """The last index less the first, plus 1. It is negative for some empty ranges."""
        return None if self.last is None else self.engine.normalized(self.domain, self.last - self.first + 1)

    @cached_property
    def sign(self) -> int:
        """1 or -1 if the samples agree on the sign of its terms, and otherwise 0."""
        return self.engine.sign(self.inside, self.term)

    @property
    def outer_ends(self) -> list[Expr]:
        """Its ends, without a ceiling on the lower one or a floor on the upper."""
        low = self.first.args[0] if self.first.op == "ceil" else self.first
        if self.last is None:
            return [low]
        return [low, self.last.args[0] if self.last.op == "floor" else self.last]

    @property
    def looks_divergent(self) -> bool:
        """Whether it is infinite, and has no value at some sample."""
        samples = self.engine.samples(Goal(self.domain, self.expr, ">=")) if self.last is None else []
        return any(sample.is_undefined(self.expr) for sample in samples)

    def at(self, expr: Expr, index: Expr) -> Expr:
        """An expression in the index, at this value of it."""
        return expr.substituted({self.index: index})

    def looks_true(self, expr: Expr, relation: str = ">=") -> bool:
        """Whether the samples allow that an expression in the index is defined, and has this sign."""
        goal = Goal(self.inside, expr, relation)
        is_undefined = any(sample.is_undefined(expr) for sample in self.engine.samples(goal))
        return not is_undefined and self.engine.plausible(goal)

    def over(self, low: Expr, high: Expr | None) -> "Whole":
        """The same terms over other indices."""
        return self.beside(iterated(self.expr.op, self.term, self.name, low, high))

    def with_term(self, term: Expr) -> "Whole":
        """The sum of other terms over the same indices."""
        return self.beside(iterated("sum", term, self.name, self.first, self.last))

    def beside(self, expr: Expr) -> "Whole":
        """Another sum or product on the same domain."""
        return Whole(self.engine, self.domain, expr)

    def whole_number(self, expr: Expr) -> int | None:
        """The value of an expression without the index, if it is evidently one integer."""
        value = self.engine.normal(self.domain).ranges.of(expr).exact
        return int(value) if value is not None and value.denominator == 1 else None
