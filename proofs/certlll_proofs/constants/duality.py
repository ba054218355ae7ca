"""Facts in several constants that cannot all hold, because a sum of their logarithms is negative everywhere.

The logarithm of a product is a sum, and the weighted inequality of the means bounds that of a sum. So the
combination falls into one function for each constant. Its multipliers are Lagrange's, from a linear program.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.smt_solver import numeral
from certlll_checkers.symbolic import polynomial as poly
from certlll_checkers.symbolic.expression import Expr, add, derivative, log, number, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.polynomial import Monomial, Polynomial
from certlll_checkers.symbolic.simplify import simplified

from .. import forms
from ..engine import Way
from ..fitting.rounding import decade
from ..moves.facts import by_its_fact, refuting
from ..moves.linear import solve
from ..numeric import Point, Sample, Undefined, Unknown
from ..prover import Prover
from ..solving import Inequality
from ..steps import Proof, Step, step
from .apart import apart
from .restating import aside, learning

_LOGARITHM = "log-at-most"
"""The lemma that log x <= x - 1."""
_SPREAD = Fraction(1, 10**5)
"""The means are weighted for points this far from the center too, so that slopes can cancel exactly."""
_WEIGHT_DENOMINATOR = 10**9
_SLOPE_TOLERANCES = (Fraction(1, 10**6), Fraction(1, 10**3))
_LEAST_DEFICIT = Fraction(1, 10**13)
_MOST_ROWS = 60
_STEPS_PER_PROGRAM = 300
_BITS = 90
_SLOPE_BITS = 30
"""Few, so that the multipliers stay short."""

Learned = tuple[Proof, Goal] | None


@dataclass(frozen=True)
class _Row:
    """An expression that is at least 0, and how to make that a fact."""

    expr: Expr
    learn: Callable[[Goal], Learned]
    is_given: bool = True


class Duality:
    def __init__(self, prover: Prover, goal: Goal, center: Point, rounds: int) -> None:
        self._prover = prover
        self._goal = goal
        self._center = center
        self._rounds = rounds
        self._sample = Sample(center, prover.budget)
        self._normal = prover.normal(goal.domain)

    def prove(self, facts: Sequence[Inequality]) -> Proof | None:
        """Close the goal, by the logarithms of the facts or else by the facts as they are."""
        for rows_of in (self._in_logarithms, self._as_they_are):
            with suppress(Rejected, Undecided, Undefined, Unknown):
                proof = self._by_rows(rows_of(facts))
                if proof is not None:
                    return proof
        return None

    def _as_they_are(self, facts: Sequence[Inequality]) -> list[_Row]:
        prover = self._prover
        return [
            _Row(one.expr, partial(learning, prover, one.expr, ">=", partial(by_its_fact, prover, one)))
            for one in facts
        ]

    def _in_logarithms(self, facts: Sequence[Inequality]) -> list[_Row]:
        rows = []
        for one in facts:
            terms = forms.summands(one.expr)
            large = add(*(term for term in terms if self._sample.sign(term) > 0))
            small = add(*(-term for term in terms if self._sample.sign(term) <= 0))
            if all(self._normal.ranges.holds(side, ">") for side in (large, small)):
                gap = self._log(large) - self._log(small)
                rows.append(_Row(gap, partial(self._learn_logarithms, one, large, small)))
        seen: set[Expr] = set()
        for row in rows:  # it grows meanwhile
            for atom in forms.atoms_of(self._normal.of(row.expr)):
                if (
                    atom.op == "log"
                    and len(atom.variables) > 1
                    and atom not in seen
                    and len(rows) < _MOST_ROWS
                ):
                    seen.add(atom)
                    rows.extend(self._means(atom.args[0]))
        return rows

    def _log(self, expr: Expr) -> Expr:
        """Taken apart now, since the normal form would multiply a product out first."""
        return simplified(log(expr), self._goal.domain, self._prover.budget)

    def _learn_logarithms(self, one: Inequality, large: Expr, small: Expr, goal: Goal) -> Learned:
        """If the logarithms were in the other order, the fact would fail."""
        prover = self._prover
        gap = self._log(large) - self._log(small)

        def opposite(inner: Goal) -> Proof | None:
            applied = step("logarithms", large=small, small=large)
            closing = prover.then(step("linear", multipliers=[[Fraction(-1), gap]]))
            return _by(
                prover, inner, applied, lambda rest: _by(prover, rest, step("rewrite", expr=-gap), closing)
            )

        def by_cases(inner: Goal) -> Proof | None:
            refuted = partial(refuting, prover, one, way=opposite)
            return _by(prover, inner, step("cases", expr=gap), prover.evident, refuted)

        return learning(prover, gap, ">=", by_cases, goal)

    def _means(self, total: Expr) -> Iterator[_Row]:
        """log Σ T >= Σ θ log(T/θ), with weights θ for the center and for points around it."""
        terms = forms.summands(total)
        if not all(self._normal.ranges.holds(term, ">") for term in terms):
            return
        for name in sorted(total.variables):
            for way in (1, -1):
                point = self._center | {name: self._center[name] * (1 + way * _SPREAD)}
                sample = Sample(point, self._prover.budget)
                shares = [sample.evaluate(term / total).fraction() for term in terms]
                weights = [
                    Fraction(max(round(x * _WEIGHT_DENOMINATOR), 1), _WEIGHT_DENOMINATOR) for x in shares
                ]
                weights[shares.index(max(shares))] += 1 - sum(weights)
                pairs = list(zip(terms, weights, strict=True))
                gap = log(total) - add(*((log(term) - log(number(x))) * x for term, x in pairs))
                yield _Row(
                    gap,
                    partial(learning, self._prover, gap, ">=", partial(self._mean, total, pairs, [])),
                    False,
                )

    def _mean(
        self, total: Expr, pairs: list[tuple[Expr, Fraction]], used: list[list[object]], goal: Goal
    ) -> Proof | None:
        """The sum of log x <= x - 1 at x = T/(θ Σ T), each times θ."""
        prover = self._prover
        if not pairs:
            return prover.by(goal, step("linear", multipliers=used))
        (term, weight), *rest = pairs
        lemma = prover.theorems[_LOGARITHM]
        (name,) = lemma.reals
        value = term / (total * weight)
        fact = lemma.conclusions[0].difference.replaced({variable(name): value})
        onward = partial(self._mean, total, rest, [*used, [weight, fact]])
        return _by(prover, goal, step("apply", name=_LOGARITHM, values={name: value}), onward)

    def _by_rows(self, rows: list[_Row]) -> Proof | None:
        polynomials = [self._normal.of(row.expr) for row in rows]
        for tolerance in _SLOPE_TOLERANCES if rows else ():
            self._prover.budget.spend(_STEPS_PER_PROGRAM)
            multipliers = solve(self._program(rows, polynomials, tolerance), len(rows))
            if multipliers is not None:
                return self._by_combining([(x, row) for x, row in zip(multipliers, rows, strict=True) if x])
        return None

    def _program(self, rows: list[_Row], polynomials: list[Polynomial], tolerance: Fraction) -> str:
        """Multipliers that cancel each term in several constants, leave no slope, and give a negative value."""

        def combined(values: Iterable[Fraction]) -> str:
            return f"(+ 0.0 {' '.join(f'(* m{k} {numeral(x)})' for k, x in enumerate(values) if x)})"

        def coefficients(monomial: Monomial) -> str:
            return combined(Fraction(one.get(monomial, 0)) for one in polynomials)

        lines = [f"(declare-const m{k} Real) (assert (>= m{k} 0.0))" for k in range(len(rows))]
        lines.append(f"(assert (= 1.0 {combined(Fraction(row.is_given) for row in rows)}))")
        value = combined(self._value(row.expr) for row in rows)
        lines.append(f"(assert (< {value} {numeral(-_LEAST_DEFICIT)}))")
        monomials = list(dict.fromkeys(monomial for one in polynomials for monomial in one))
        lines += [f"(assert (= 0.0 {coefficients(one)}))" for one in monomials if len(_names(one)) > 1]
        for name, x in self._center.items():
            own = [one for one in monomials if _names(one) == {name}]
            if len(own) == 1:
                lines.append(f"(assert (= 0.0 {coefficients(own[0])}))")
            elif own:
                slope = combined(
                    self._value(derivative(row.expr, name) * (abs(x) or 1), _SLOPE_BITS) for row in rows
                )
                lines.append(f"(assert (<= {numeral(-tolerance)} {slope} {numeral(tolerance)}))")
        return "\n".join(lines)

    def _value(self, expr: Expr, bits: int = _BITS) -> Fraction:
        return self._sample.evaluate(expr).fraction(bits)

    def _by_combining(self, chosen: list[tuple[Fraction, _Row]]) -> Proof | None:
        """Bound the function of each constant by a little more than its value at the center, and add everything."""
        prover = self._prover
        total = add(*(row.expr * x for x, row in chosen))
        functions: dict[frozenset[str], Polynomial] = {}
        for monomial, coefficient in self._normal.of(total).items():
            if _names(monomial):
                functions.setdefault(_names(monomial), {})[monomial] = coefficient
        slack = -self._value(total) / (len(functions) + 1)
        for function in map(poly.as_expr, functions.values()):
            unit = decade(slack) / 10
            room = number(round((self._value(function) + slack) / unit) * unit) - function
            chosen = [
                (Fraction(1), _Row(room, partial(learning, prover, room, ">=", self._on_a_line))),
                *chosen,
            ]
        proof: Proof = []
        goal = self._goal
        for _, row in chosen:
            learned = row.learn(goal)
            if learned is None:
                return None
            proof += learned[0]
            goal = learned[1]
        scale, refuted = next((x, row) for x, row in reversed(chosen) if row.is_given)
        others = [[x / scale, row.expr] for x, row in chosen if row is not refuted]
        adding = prover.then(step("linear", multipliers=others))
        last = prover.by(goal, step("absurd", expr=refuted.expr), adding)
        return None if last is None else proof + last

    def _on_a_line(self, goal: Goal) -> Proof | None:
        prover = self._prover
        kept = [fact for fact in goal.domain.facts if self._is_a_guard(fact, goal)]
        searched = partial(_searched, prover, self._rounds)
        return apart(prover, searched, goal, kept)

    def _is_a_guard(self, fact: Expr, goal: Goal) -> bool:
        return fact.variables == goal.expr.variables and self._sample.sign(fact) > 0


def _searched(prover: Prover, rounds: int, goal: Goal) -> Proof | None:
    return prover.prove_all([goal], rounds)


def _by(prover: Prover, goal: Goal, applied: Step, *ways: Way) -> Proof | None:
    """Apply a rule. The ways are for its last premises, and the others are proved aside."""
    premises = prover.premises(goal, applied)
    if premises is None:
        return None
    proof = [applied]
    others: list[Way] = [partial(aside, prover)] * (len(premises) - len(ways))
    for way, premise in zip([*others, *ways], premises, strict=True):
        part = way(premise)
        if part is None:
            return None
        proof += part
    return proof


def _names(monomial: Monomial) -> frozenset[str]:
    return frozenset[str]().union(*(atom.variables for atom, _ in monomial))
