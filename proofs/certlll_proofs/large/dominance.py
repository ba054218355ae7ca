"""Plans by dominance: expand the goal into terms, and let a positive one outgrow each of the others.

Each comparison of two scales ends in a bound on a power of n or of one of its logarithms, in terms of the parameters.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import chain, count, islice
from math import inf

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic import polynomial as poly
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import ONE, ZERO, Expr, make
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import SIGNS, Interval
from certlll_checkers.symbolic.threshold import MOST_LOGARITHMS, Bound

from .. import forms
from ..engine import Way
from ..prover import Prover
from ..steps import Proof, Step, step
from ..sums import bounds
from ..sums.whole import Whole
from .estimates import Decomposition, Excess, by_dominance
from .expansions import ORDERS, Expansion, Replacement
from .growth import Growth, depth_of
from .plans import Plan, Stuck, at_least, plan_of, rounded_up, with_bounds

Planner = Callable[[Goal], Plan]

_STARTS = (16, 10**7)
"""From these on, three and four logarithms of n are positive."""
_LADDER = (
    *(at_least(10**power) for power in (2, 3, 4, 6, 9, 12, 20, 30)),
    *(at_least(x, 1) for x in (100, 300, 1000, 10**4, 10**6, 10**9, 10**15, 10**30)),
    *(at_least(x, 2) for x in (100, 10**4, 10**9, 10**30)),
)
"""The constant bounds that are tried for a comparison without parameters."""
_LONGEST_START = 10**100
_ROUNDS = 2
_ESTIMATES_TRIED = 3
_STEPS_FOR_A_COEFFICIENT = 15_000
_FAILURES = (Stuck, Rejected, Undecided, RecursionError)


class _Delegating(Prover):
    """Asks for a plan for each side condition that is not evident, before it searches."""

    def __init__(self, prover: Prover, way: Way) -> None:
        super().__init__(prover.budget, prover.theorems)
        self.sampler = prover.sampler
        self._way = way

    def side(self, goal: Goal) -> Proof | None:
        if self.is_on_the_side:
            return super().side(goal)
        evident = None if goal.relation == "defined" else self.evident(goal)
        return evident or self._way(goal) or super().side(goal)


class Dominance:
    """Its plans may bound the variable `name` by expressions in the `parameters`. Its methods raise Stuck."""

    def __init__(self, prover: Prover, name: str, parameters: frozenset[str], goal: Goal) -> None:
        self._prover = prover
        self._for_sums = _Delegating(prover, self._embedded)
        self._name = name
        self._parameters = parameters
        self._facts = {fact: known for fact, known in goal.domain.facts.items() if name not in fact.variables}
        self._start = at_least(_STARTS[_nested_logarithms(goal.expr) >= MOST_LOGARITHMS - 1])
        self._goal = with_bounds(prover, goal, name, [self._start])
        self._names = (new for new in map("θ{}".format, count(1)) if new not in goal.domain.box)
        self._growths: dict[Hashable, Growth] = {}
        self._plans: dict[tuple[Expr, str], Plan] = {}
        self._active: set[tuple[Expr, str]] = set()
        self.doubts: list[Goal] = []
        """The goals without the variable that were not proved."""

    def plan(self) -> Plan | None:
        """For the goal."""
        with suppress(*_FAILURES):
            plan = self._any(self._goal)
            return replace(plan, bounds=[self._start, *plan.bounds])
        return None

    def sign(self) -> int:
        """The sign that the goal's expression seems to have for all large n, or 0."""
        for expansion in self._expansions(self._goal):
            with suppress(*_FAILURES):
                sign = expansion.growth.sign_of(expansion.expr)
                if sign:
                    return sign
        return 0

    def _growth(self, goal: Goal) -> Growth:
        """On the goal's box, without the facts that the plan has added on its way there."""
        key = tuple(goal.domain.box.items())
        if key not in self._growths:
            domain = Domain(goal.domain.box, goal.domain.integers, self._facts)
            self._growths[key] = Growth(self._prover, self._name, self._parameters, domain)
        return self._growths[key]

    def _bare(self, goal: Goal) -> Goal:
        return goal.on(self._growth(goal).domain)

    def _by(self, goal: Goal, applied: Step, *planners: Planner) -> Plan:
        """Apply a rule. The planners are for its last premises about signs."""
        premises = self._prover.premises(goal, applied)
        if premises is None:
            raise Stuck
        signs = [position for position, premise in enumerate(premises) if premise.relation != "defined"]
        chosen = dict(zip(reversed(signs), reversed(planners), strict=False))
        branches = [chosen.get(position, self._any)(premise) for position, premise in enumerate(premises)]
        return Plan(goal, applied, branches)

    def _evident(self, goal: Goal) -> Plan | None:
        proof = self._prover.evident(goal)
        return None if proof is None else Plan(goal, proof[0])

    def _any(self, goal: Goal) -> Plan:
        if goal.relation == "defined":
            return self._defined(goal)
        if goal.domain.holds(goal.expr, goal.relation):
            return Plan(goal, step("interval"))
        key = goal.expr, goal.relation
        if key not in self._plans:
            if key in self._active or any(key == (one.expr, one.relation) for one in self.doubts):
                raise Stuck
            self._active.add(key)
            try:
                self._plans[key] = self._sign(self._bare(goal))
            finally:
                self._active.remove(key)
        return self._plans[key]

    def _defined(self, goal: Goal) -> Plan:
        """An infinite sum converges by its closed form, or by a bound on its size."""
        parts = [part for part in forms.iterated_parts(goal.expr) if part.is_infinite]
        part = next((part for part in parts if part not in goal.known and not goal.knows(part)), None)
        if part is None:
            return self._by(goal, step("conditions"))
        whole = Whole(self._for_sums, self._growth(goal).domain, part)
        found = chain(
            bounds.equations(whole, self._for_sums.side),
            bounds.inequalities(whole, "size", self._for_sums.side),
        )
        for estimate in islice(found, _ESTIMATES_TRIED) if whole.is_sum else ():
            with suppress(Stuck):
                return self._planned(estimate.learn(lambda known: self._defined(known).embedded()), goal)
        return self._planned(self._prover.side, goal)

    def _embedded(self, goal: Goal) -> Proof | None:
        """A plan as a proof, for a side condition of a move on sums that is about the claim's own variables."""
        wholes = forms.iterated_parts(goal.expr)
        are_known = goal.relation == "defined" and all(map(goal.knows, wholes))
        is_plain = goal.expr.variables <= self._goal.domain.box.keys() and (are_known or not wholes)
        with suppress(Stuck):
            return self._any(goal).embedded() if is_plain and goal.relation != "==" else None
        return None

    def _planned(self, way: Way, goal: Goal) -> Plan:
        proof = way(goal)
        if proof is None:
            raise Stuck
        return plan_of(self._prover, goal, proof)

    def _sign(self, goal: Goal) -> Plan:
        plan = self._evident(goal)
        if plan is not None:
            return plan
        if self._name not in goal.expr.variables:
            return self._coefficient(goal)
        binomials = [part for part in goal.expr.parts() if part.op == "binomial"]
        if binomials and goal.expr.op != "add":
            with suppress(Stuck):
                are_full = [(part.args[0] - part.args[1], ">=", self._any) for part in binomials]
                return self._having(are_full, self._identity, goal)
        if goal.relation == "!=":
            for sign in (1, -1):
                with suppress(Stuck):
                    applied = step("have", expr=goal.expr, range=SIGNS[">"] if sign > 0 else -SIGNS[">"])
                    return self._by(goal, applied)
        for expansion in self._expansions(goal) if goal.relation != "!=" else ():
            with suppress(Stuck):
                sign = expansion.growth.sign_of(expansion.expr)
                if sign < 0 or (sign and goal.relation == "=="):
                    break
                return self._replacing(expansion.replacements, self._ending(expansion, goal.relation), goal)
        return self._by_cases(goal)

    def _ending(self, expansion: Expansion, relation: str) -> Planner:
        """For the sum of terms that an expansion leaves."""
        terms = expansion.growth.terms(expansion.expr)
        if relation != "==":
            return partial(self._added_up, by_dominance(expansion.growth, terms, strictly=relation == ">"))
        if terms:
            raise Stuck
        return self._identity

    def _by_cases(self, goal: Goal) -> Plan:
        """Where the parameters decide what an abs, a min or a max comes to, the goal may hold with either value."""
        choices = (
            x for x in goal.expr.parts() if x.op in ("abs", "min", "max") and self._name in x.variables
        )
        part = next(choices, None)
        if part is None:
            raise Stuck
        values = [part.args[0], -part.args[0]] if part.op == "abs" else list(part.args)
        gap = values[0] if part.op == "abs" else values[0] - values[1]

        def putting(value: Expr) -> Planner:
            return lambda case: self._by(
                case, step("substitute", part=part, by=value), self._identity, self._any
            )

        ordered = values[::-1] if part.op == "min" else values
        return self._by(goal, step("cases", expr=gap), *map(putting, ordered))

    def _expansions(self, goal: Goal) -> Iterator[Expansion]:
        for order in ORDERS:
            with suppress(*_FAILURES):
                expansion = Expansion(self._growth(goal), goal.expr, order, self._names, self._for_sums)
                yield expansion
                if not any(one.theorem and one.unknown for one in expansion.replacements):
                    return

    def _coefficient(self, goal: Goal) -> Plan:
        """A goal without n."""
        growth = self._growth(goal)
        if not goal.expr.variables <= self._parameters:
            least, products = growth.without_unknowns(growth.normal.of(goal.expr))
            if products and goal.relation in (">", ">=") and growth.looks_true(least, goal.relation):
                is_strict = goal.relation == ">"
                parts = Decomposition(products, [least]) if is_strict else Decomposition([[least], *products])
                return self._added_up(parts, goal)
        domain = growth.without_n
        used = goal.expr.variables | self._goal.domain.box.keys()
        box = {name: values for name, values in domain.box.items() if name in used}
        alone = goal.on(Domain(box, domain.integers, domain.facts))
        search = partial(self._prover.prove_all, [alone], _ROUNDS)
        proof = self._prover.budget.within(_STEPS_FOR_A_COEFFICIENT, search)
        if proof is None:
            self.doubts.append(alone)
            raise Stuck
        return plan_of(self._prover, alone, proof)

    def _having(self, facts: Sequence[tuple[Expr, str, Planner]], onward: Planner, goal: Goal) -> Plan:
        """Prove each sign that is not evident, and go on with them as facts."""
        if not facts:
            return onward(goal)
        expr, relation, planner = facts[0]
        rest = partial(self._having, facts[1:], onward)
        if goal.domain.holds(expr, relation):
            return rest(goal)
        return self._by(goal, step("have", expr=expr, range=SIGNS[relation]), planner, rest)

    def _added_up(self, parts: Decomposition, goal: Goal) -> Plan:
        """Once each factor's sign is a fact, interval arithmetic shows that of the sum."""
        normal = self._growth(goal).normal
        facts: list[tuple[Expr, str, Planner]] = [(factor, ">", self._any) for factor in parts.strict]
        written = [make("mul", ONE, *parts.strict)] if parts.strict else []
        for product in parts.products:
            factors = [factor.expr if isinstance(factor, Excess) else factor for factor in product]
            if not all(map(normal.of, factors)):
                continue
            written.append(make("mul", ONE, *factors))
            for factor in product:
                if isinstance(factor, Excess):
                    facts.append((factor.expr, ">=", partial(self._exceeding, factor)))
                else:
                    facts.append((factor, ">" if self._is_a_divisor(factor, product) else ">=", self._any))
        applied = step("rewrite", expr=make("add", ZERO, *written) if written else ZERO)
        closing = partial(self._by, applied=step("interval"))
        return self._having(facts, lambda known: self._by(known, applied, closing), self._bare(goal))

    def _is_a_divisor(self, factor: Expr, product: Sequence[Expr | Excess]) -> bool:
        return factor is product[0] and isinstance(product[-1], Excess)

    def _exceeding(self, excess: Excess, goal: Goal) -> Plan:
        key = goal.expr, goal.relation
        if key not in self._plans:
            bare = self._bare(goal)
            self._plans[key] = self._evident(bare) or self._outgrowing(excess, bare)
        return self._plans[key]

    def _outgrowing(self, excess: Excess, goal: Goal) -> Plan:
        depths = [depth_of(atom) for atom, _ in excess.scale]
        scale = poly.monomial_expr(excess.scale)
        is_one_power = len(depths) == 1 and depths[0] is not None
        if not is_one_power and not goal.expr.variables & self._parameters:
            with suppress(Stuck):
                return self._from_a_constant(goal)
        if depths[0] is None or None in depths:
            return self._by(goal, step("logarithms", large=scale, small=excess.least))
        if depths[0] > MOST_LOGARITHMS:
            raise Stuck
        power = Fraction(excess.scale[0][1])
        if any(exponent < 0 for _, exponent in excess.scale):
            power /= 2
        bound = Bound(depths[0], power, excess.least)
        if is_one_power:
            return self._from(goal, [self._rounded(bound)])
        smaller = bound.scale(self._name)
        above = Excess(poly.monomial_of([(excess.scale[0][0], power)]), excess.least)
        gain = Excess(self._growth(goal).ratio(excess.scale, above.scale), ONE)
        return self._added_up(Decomposition([[smaller, gain], [above]]), goal)

    def _rounded(self, bound: Bound) -> Bound:
        """A bound without parameters gives way to a short number, on the variable or on its logarithm."""
        start = (
            Domain({}).enclose(bound.least ** (1 / bound.power)).high if not bound.least.variables else inf
        )
        if isinstance(start, float) or start > _LONGEST_START:
            return bound
        return at_least(rounded_up(start + 1), bound.logarithms)

    def _from(self, goal: Goal, needed: Sequence[Bound]) -> Plan:
        """A goal that is evident beyond some bounds."""
        plan = self._evident(with_bounds(self._prover, goal, self._name, needed))
        if plan is None:
            raise Stuck
        return replace(plan, bounds=needed)

    def _from_a_constant(self, goal: Goal) -> Plan:
        largest = {}
        for bound in _LADDER:
            largest[bound.logarithms] = bound
            with suppress(Stuck):
                return self._from(goal, list(largest.values()))
        raise Stuck

    def _replacing(self, replacements: Sequence[Replacement], onward: Planner, goal: Goal) -> Plan:
        if not replacements:
            return onward(goal)
        first = replacements[0]
        rest = partial(self._replacing, replacements[1:], onward)
        applied = step("substitute", part=first.part, by=first.by)
        goal = self._bare(goal)
        signs = [(expr, relation, self._any) for expr, relation in first.signs]
        if first.unknown is None:
            equal = partial(self._equal, first)
            return self._having(signs, lambda known: self._by(known, applied, equal, rest), goal)
        named = step(
            "let",
            variable=first.unknown.name,
            value=first.unknown.value,
            range=first.unknown.values,
            facts=[[first.equation, Interval.point(0)]],
            expr=goal.expr,
        )

        def substituted(known: Goal) -> Plan:
            return self._by(known, applied, partial(self._by_the_equation, first), rest)

        ends = [partial(self._in_range, first, end) for end in (0, 1)]

        def with_the_unknown(known: Goal) -> Plan:
            return self._by(known, named, *ends, self._identity, self._identity, substituted)

        return self._having(signs, partial(self._citing, first, with_the_unknown), goal)

    def _citing(self, replacement: Replacement, onward: Planner, goal: Goal) -> Plan:
        if replacement.theorem is None:
            return onward(goal)
        planners: list[Planner] = []
        majorant = replacement.majorant
        if majorant is not None:
            planners = [partial(self._added_up, Decomposition(majorant.products(sign))) for sign in (1, -1)]
            planners += [self._any, self._any] if "q" in replacement.values else []
        elif "v" in replacement.values:
            planners = [lambda premise: self._evident(premise) or self._any(premise)] * 2
        applied = step("apply", name=replacement.theorem, values=dict(replacement.values))
        return self._by(goal, applied, *planners, onward)

    def _in_range(self, replacement: Replacement, end: int, goal: Goal) -> Plan:
        """That the unknown's value keeps to the lower end (0) or the upper end (1) of its range."""
        if replacement.estimates:
            estimate = replacement.estimates[end]
            ((width, _),) = replacement.signs
            applied = step("divide", by=width**-1, expr=estimate.gap if end else -estimate.gap)
            return self._by(goal, applied, partial(self._planned, estimate.proving(self._prover)))
        if replacement.part.op in ("floor", "ceil"):
            applied = step(
                "lemma", name=replacement.part.op, expr=replacement.part, variable=next(self._names)
            )
            return self._by(goal, applied, self._identity)
        if goal.domain.holds(goal.expr, goal.relation):
            return Plan(goal, step("interval"))
        return self._by_a_fact(goal)

    def _identity(self, goal: Goal) -> Plan:
        return self._by(goal, step("series", order=0))

    def _by_a_fact(self, goal: Goal) -> Plan:
        """One of the two that were added last."""
        for fact in list(goal.domain.facts)[:-3:-1]:
            with suppress(Stuck):
                return self._by(goal, step("linear", multipliers=[[Fraction(1), fact]]))
        raise Stuck

    def _by_the_equation(self, replacement: Replacement, goal: Goal) -> Plan:
        if replacement.is_logarithmic:
            applied = step("logarithms", large=replacement.part, small=replacement.by)
            return self._by(goal, applied, self._by_a_fact)
        return self._by(goal, step("interval"))

    def _equal(self, replacement: Replacement, goal: Goal) -> Plan:
        if replacement.estimates:
            return self._planned(replacement.estimates[0].proving(self._prover), goal)
        closing = self._identity if replacement.theorem is None else self._by_a_fact
        return self._citing(replacement, closing, goal)


def _nested_logarithms(expr: Expr) -> int:
    return max(depth_of(part) or 0 for part in expr.parts())
