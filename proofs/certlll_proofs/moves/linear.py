"""A goal as a linear combination of facts, with each monomial in atoms as an unknown within its enclosure.

z3 finds the multipliers. The checker adds them up for itself, so the proof does not trust z3.
"""

from collections.abc import Sequence
from fractions import Fraction

import z3

from certlll_checkers.smt_solver import numeral
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.polynomial import UNIT, Monomial, Polynomial

from ..engine import Engine
from ..forms import iterated_parts
from ..scales import short_range
from ..solving import Inequality, inequalities
from ..steps import Proof, step

_MOST_UNKNOWNS = 80
_STEPS_PER_PROGRAM = 120


def by_multipliers(engine: Engine, goal: Goal) -> Proof | None:
    if goal.relation not in (">", ">=", "!=") or not goal.domain.facts:
        return None
    normal = engine.normal(goal.domain)
    target = normal.of(goal.expr)
    known = inequalities(goal.domain, with_sums=bool(iterated_parts(goal.expr)))
    rows = _related(target, [(one, normal.of(one.expr)) for one in known])
    unknowns = list(dict.fromkeys(m for row in (target, *(row for _, row in rows)) for m in row if m))
    if not rows or len(unknowns) > _MOST_UNKNOWNS:
        return None
    ranges = {monomial: short_range(normal.ranges.of_monomial(monomial)) for monomial in unknowns}
    if not all(_can_be_met(monomial, target, rows, ranges[monomial]) for monomial in unknowns):
        return None
    engine.budget.spend(_STEPS_PER_PROGRAM)
    found = solve(_program(target, rows, ranges, goal.relation != ">="), len(rows))
    if found is None:
        return None
    multipliers = [[value * one.sign, one.fact] for value, (one, _) in zip(found, rows, strict=True) if value]
    return engine.by(goal, step("linear", multipliers=multipliers))


_Rows = Sequence[tuple[Inequality, Polynomial]]


def _related(target: Polynomial, rows: _Rows) -> _Rows:
    """The facts that share a monomial with the goal, or with another such fact."""
    reached = set(target) - {UNIT}
    for _ in rows:
        reached.update(m for _, row in rows if not reached.isdisjoint(row) for m in row if m)
    return [(one, row) for one, row in rows if not reached.isdisjoint(row)]


def _can_be_met(monomial: Monomial, target: Polynomial, rows: _Rows, values: Interval) -> bool:
    """A term of the goal that is unbounded below must be cancelled by some fact."""
    coefficient = target.get(monomial, 0)
    is_bounded = isinstance(values.low if coefficient > 0 else values.high, Fraction)
    return not coefficient or is_bounded or any(row.get(monomial, 0) * coefficient > 0 for _, row in rows)


def _program(target: Polynomial, rows: _Rows, ranges: dict[Monomial, Interval], is_strict: bool) -> str:
    """Multipliers m_i for the facts and the ends of the ranges, which leave a constant that is not negative."""
    terms = [(row, one.is_strict) for one, row in rows]
    for monomial, values in ranges.items():
        if isinstance(values.low, Fraction):
            terms.append(({monomial: Fraction(1), UNIT: -values.low}, values.low_open))
        if isinstance(values.high, Fraction):
            terms.append(({monomial: Fraction(-1), UNIT: values.high}, values.high_open))
    terms.append(({UNIT: Fraction(1)}, True))
    lines = [f"(declare-const m{index} Real) (assert (>= m{index} 0.0))" for index in range(len(terms))]
    for monomial in (UNIT, *ranges):
        products = (
            f"(* m{k} {numeral(row[monomial])})" for k, (row, _) in enumerate(terms) if monomial in row
        )
        lines.append(f"(assert (= {numeral(target.get(monomial, 0))} (+ 0.0 {' '.join(products)})))")
    if is_strict:
        strict = (f"m{index}" for index, (_, is_open) in enumerate(terms) if is_open)
        lines.append(f"(assert (> (+ 0.0 {' '.join(strict)}) 0.0))")
    return "\n".join(lines)


def solve(program: str, count: int) -> list[Fraction] | None:
    """The first so many multipliers. Each call has a context of its own, so no earlier one can change the answer."""
    context = z3.Context()
    solver = z3.SimpleSolver(ctx=context)
    solver.from_string(program)
    if solver.check() != z3.sat:
        return None
    model = solver.model()
    values = (model.eval(z3.Real(f"m{index}", context), model_completion=True) for index in range(count))
    return [value.as_fraction() for value in values]
