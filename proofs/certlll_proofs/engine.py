"""What every move works with: the checker's own rules, and samples that say whether a goal looks true."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.readers.strict_json import Malformed, Node
from certlll_checkers.symbolic import polynomial as poly
from certlll_checkers.symbolic import rules
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import Expr
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.normal_form import NormalForm, normal_form
from certlll_checkers.symbolic.theorems import Theorems

from .budget import Budget, weight_of
from .forms import is_algebraic, iterated_parts
from .numeric import Sample
from .sampling import Sampler
from .steps import Proof, Step, step

Way = Callable[[Goal], Proof | None]
"""Tries to prove a goal."""
Attempt = Callable[[], Proof | None]
Attempts = Iterator[Attempt]

_STEPS_PER_RULE = 4
_PARTS_PER_STEP = 8
LARGEST_CHARGED_SIZE = 400
"""A size counts repeated parts each time, and the work does not."""
_MODERATE_BITS = 20
"""A constant that is guessed from samples has at most so many, before and after the point."""
_SAMPLES_OF_SUMS = 16
_SIDE_DEPTH = 3
"""For the side conditions of a move, which should be easier than its goal."""


@dataclass
class Task:
    """A goal under search. `depth` is how many more moves may be made, one inside the other."""

    goal: Goal
    depth: int
    near_misses: list[Goal] = field(default_factory=list)
    """What a move would have needed, and the samples refute. It may hold on a part of the domain."""


class Engine(ABC):
    def __init__(self, budget: Budget, theorems: Theorems) -> None:
        self.budget = budget
        self.theorems = theorems
        self.sampler = Sampler(budget)
        self._proofs: dict[Hashable, Proof] = {}
        self.is_on_the_side = False
        """Whether the search is inside a side condition."""
        self.effort = 0
        """The round of the search, from 0. Costly and unlikely moves wait for a later one."""

    @abstractmethod
    def prove(self, goal: Goal, depth: int) -> Proof | None: ...

    @abstractmethod
    def on_a_line(self, goal: Goal) -> Proof | None:
        """Prove a goal in one variable by enclosures alone."""

    @abstractmethod
    def first_of(self, attempts: Attempts) -> Proof | None:
        """Try them in turn, each within a share of the steps."""

    def remembered(self, goal: Goal, way: Way) -> Proof | None:
        """A goal that was proved once is not searched again."""
        key = key_of(goal)
        if key not in self._proofs:
            proof = way(goal)
            if proof is None:
                return None
            self._proofs[key] = proof
        return self._proofs[key]

    def is_proved(self, goal: Goal) -> bool:
        return key_of(goal) in self._proofs

    def to_depth(self, depth: int) -> Way:
        return lambda goal: self.prove(goal, depth)

    def side(self, goal: Goal) -> Proof | None:
        """Prove a side condition."""
        outer = self.is_on_the_side
        self.is_on_the_side = True
        try:
            return self.prove(goal, _SIDE_DEPTH + self.effort)
        finally:
            self.is_on_the_side = outer

    def premises(self, goal: Goal, applied: Step) -> list[Goal] | None:
        """None if the rule does not apply."""
        self.budget.spend(_STEPS_PER_RULE + min(goal.expr.size, LARGEST_CHARGED_SIZE) / _PARTS_PER_STEP)
        before = self.budget.used
        try:
            found = rules.apply(goal, Node(applied), self.budget, self.theorems)
        except (Rejected, Undecided, Malformed, RecursionError):
            found = None
        if "bits" in applied:
            steps = goal.expr.size + self.budget.used - before
            self.budget.spend(steps * (weight_of(int(str(applied["bits"]))) - 1))
        return found

    def by(self, goal: Goal, applied: Step, *ways: Way) -> Proof | None:
        """Apply a rule, and prove its premises.

        The ways are for the last premises that are signs, in order. The others count as side conditions. A rule
        that passes on a goal of being defined has the ways for its last premises.
        """
        premises = self.premises(goal, applied)
        if premises is None:
            return None
        eligible = [
            index
            for index, premise in enumerate(premises)
            if premise.relation != "defined" or (goal.relation == "defined" and premise.expr is goal.expr)
        ]
        way_of = dict(zip(reversed(eligible), reversed(ways), strict=False))
        proof = [applied]
        for index, premise in enumerate(premises):
            part = way_of.get(index, self.side)(premise)
            if part is None:
                return None
            proof += part
        return proof

    def then(self, applied: Step, *ways: Way) -> Way:
        """`by`, for a goal that is yet to come."""
        return lambda goal: self.by(goal, applied, *ways)

    def evident(self, goal: Goal) -> Proof | None:
        """By interval arithmetic, or else by the normal form."""
        if goal.domain.holds(goal.expr, goal.relation):
            return [step("interval")]
        return self.by(goal, step("series", order=0))

    def normal(self, domain: Domain) -> NormalForm:
        return normal_form(domain, self.budget)

    def normalized(self, domain: Domain, expr: Expr) -> Expr:
        return poly.as_expr(self.normal(domain).of(expr))

    def samples(self, goal: Goal) -> list[Sample]:
        """Fewer are taken for a goal with a sum over an index, whose values are slow to find."""
        found = self.sampler.samples(goal.domain, goal.expr.variables)
        if len(found) <= _SAMPLES_OF_SUMS or not iterated_parts(goal.expr):
            return found
        shortest = sorted(found, key=lambda sample: sample.length)[: _SAMPLES_OF_SUMS // 2]
        return list(dict.fromkeys([*shortest, *found[:: 2 * len(found) // _SAMPLES_OF_SUMS]]))

    def plausible(self, goal: Goal) -> bool:
        """Whether no sample refutes it.

        A tight one refutes a strict inequality only if that is algebraic: any other may be tiny and pass for 0.
        """
        if goal.relation == "defined":
            return True
        if len(goal.expr.variables) == 1 and goal.domain.facts and self.plausible(alone(goal)):
            return True
        signs = (sample.sign(goal.expr) for sample in self.samples(goal))
        if goal.relation == "!=":
            return not {1, -1} <= set(signs)
        if goal.relation == "==":
            return not any(signs)
        return -1 not in signs and not (
            goal.relation == ">" and is_algebraic(goal.expr) and self.is_tight(goal)
        )

    def stands_alone(self, goal: Goal) -> bool:
        """Whether it has one variable and needs no fact."""
        return (
            len(free_variables(goal.domain, goal.expr)) == 1
            and self.plausible(alone(goal))
            and not any(sample.is_undefined(goal.expr) for sample in self.samples(alone(goal)))
        )

    def is_tight(self, goal: Goal) -> bool:
        """Whether its expression is 0 at some sample."""
        return any(sample.is_tight(goal.expr) for sample in self.samples(goal))

    def sign(self, domain: Domain, expr: Expr) -> int:
        """1 or -1 if the samples agree on it, and otherwise 0."""
        if self.plausible(Goal(domain, expr, ">=")):
            return -1 if domain.holds(-expr, ">") else 1  # no sample may have had a value
        return -1 if self.plausible(Goal(domain, -expr, ">=")) else 0

    def least(self, domain: Domain, expr: Expr) -> Fraction | None:
        """Its least value at the samples, held within a million of 0. None if it goes below that, or is unknown."""
        values = (sample.value(expr) for sample in self.sampler.samples(domain, expr.variables))
        known = [value for value in values if value is not None]
        moderate = [value for value in known if value.size < _MODERATE_BITS]
        if not known or any(value.sign < 0 and value.size >= _MODERATE_BITS for value in known):
            return None
        numbers = (value.fraction() if value.size > -_MODERATE_BITS else Fraction(0) for value in moderate)
        return min(numbers, default=Fraction(2**_MODERATE_BITS))

    def worth_trying(self, task: Task, goal: Goal) -> bool:
        """Whether a goal that a move would leave is plausible. If not, the task remembers it."""
        if self.plausible(goal):
            return True
        task.near_misses.append(goal)
        return False


def key_of(goal: Goal) -> Hashable:
    """Goals with one key have the same proofs."""
    domain = goal.domain
    return (
        goal.expr,
        goal.relation,
        goal.known,
        tuple(domain.box.items()),
        domain.integers,
        tuple(domain.facts.items()),
    )


def free_variables(domain: Domain, expr: Expr) -> list[str]:
    """Its variables whose range is more than a point."""
    return sorted(name for name in expr.variables if domain.box[name].exact is None)


def alone(goal: Goal) -> Goal:
    """The goal on the whole box."""
    return goal.on(Domain(goal.domain.box, goal.domain.integers))


def fresh_name(domain: Domain) -> str:
    return next(name for name in map("t{}".format, count(1)) if name not in domain.box)
