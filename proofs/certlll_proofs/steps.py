"""Proof steps as JSON, and the engine that applies them with the checker's own rules."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from math import inf
from time import monotonic

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.limits import Deadline
from certlll_checkers.rationals import exactly
from certlll_checkers.readers.strict_json import Malformed, Node
from certlll_checkers.symbolic import rules
from certlll_checkers.symbolic.expression import Expr
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.rules import Goal

from . import numeric
from .numeric import Point, Real

Step = dict[str, object]
Proof = list[Step]
Attempt = Callable[[], Proof | None]


class OutOfTime(Exception):
    pass


class OutOfSteps(Exception):
    """A branch of the search has used its share."""


def encode(value: object) -> object:
    if isinstance(value, Expr):
        return value.name or (
            exactly(value.value) if value.op == "num" else [value.op, *map(encode, value.args)]
        )
    if isinstance(value, Interval):
        ends = [exactly(end) if isinstance(end, Fraction) else None for end in (value.low, value.high)]
        return ["(" if value.low_open else "[", *ends, ")" if value.high_open else "]"]
    if isinstance(value, list | tuple):
        return list(map(encode, value))
    return exactly(value) if isinstance(value, Fraction) else value


def step(rule: str, **fields: object) -> Step:
    """A trailing underscore in a key is dropped."""
    return {"rule": rule} | {key.rstrip("_"): encode(value) for key, value in fields.items()}


def free_variables(goal: Goal) -> list[str]:
    return sorted(name for name in goal.expr.variables if goal.domain.box[name].exact is None)


def key_of(goal: Goal) -> Hashable:
    domain, names = goal.domain, goal.expr.variables.union(*(fact.variables for fact in goal.domain.facts))
    box = tuple(sorted((name, domain.box[name], name in domain.integers) for name in names))
    return goal.expr, goal.relation, goal.known, box, frozenset(domain.facts.items()), len(domain.box)


def _fits(values: list[Real], relation: str) -> bool:
    if relation == "!=":
        return not values or min(values) >= 0 or max(values) <= 0
    return all(x == 0 if relation == "==" else x >= 0 for x in values)


class Engine(ABC):
    def __init__(self, seconds: float) -> None:
        self._end = monotonic() + seconds
        self._steps, self._last_step = 0, inf
        self._profiles: dict[Hashable, list[tuple[Point, Real]]] = {}

    def tick(self) -> None:
        if monotonic() > self._end:
            raise OutOfTime
        self._steps += 1
        if self._steps > self._last_step:
            raise OutOfSteps

    def within(self, steps: float, attempt: Attempt) -> Proof | None:
        """Give up on an attempt after so many steps, so that a hopeless one cannot starve the others."""
        outer = self._last_step
        self._last_step = min(outer, self._steps + steps)
        try:
            return attempt()
        except OutOfSteps:
            if self._steps > outer:
                raise
            return None
        finally:
            self._last_step = outer

    @property
    def steps_left(self) -> float:
        return self._last_step - self._steps

    @abstractmethod
    def prove(self, goal: Goal, depth: int) -> Proof | None: ...

    def subgoals(self, goal: Goal, applied: Step) -> list[Goal] | None:
        """None if the rule does not apply."""
        self.tick()
        try:
            return rules.apply(goal, Node(applied), Deadline(min(self._end - monotonic(), 3.0)))
        except (Rejected, Undecided, Malformed):
            return None

    def profile(self, goal: Goal) -> list[tuple[Point, Real]]:
        """The goal's expression at sample points; in increasing order if it has one variable."""
        if (key := key_of(goal)) not in self._profiles:
            self.tick()
            points = numeric.samples(goal.domain, sorted(goal.expr.variables), 70)
            values = [(point, numeric.value(goal.expr, point)) for point in points]
            self._profiles[key] = [(point, x) for point, x in values if x is not None]
        return self._profiles[key]

    def plausible(self, goal: Goal) -> bool:
        if goal.relation == "defined" or goal.domain.holds(goal.expr, goal.relation):
            return True
        if _fits([x for _, x in self.profile(goal)], goal.relation):
            return True
        names = goal.expr.variables
        for fact in 2 * list(goal.domain.facts):  # facts that tie its variables to others may save it
            names |= fact.variables if names & fact.variables else frozenset()
        points = numeric.samples(goal.domain, sorted(names), 70) if names != goal.expr.variables else []
        values = [x for point in points if (x := numeric.value(goal.expr, point)) is not None]
        return bool(values) and _fits(values, goal.relation)

    def run(self, goal: Goal, steps: Sequence[Step], depth: int) -> Proof | None:
        """Apply each step to the last goal of the one before, and prove all the goals that remain."""
        goals: list[list[Goal]] = []
        for applied in steps:
            if (found := self.subgoals(goals[-1].pop() if goals else goal, applied)) is None:
                return None
            goals.append(found)
        if not all(self.plausible(one) for found in goals for one in found):
            return None
        proof: Proof = []
        for applied, found in zip(steps, goals, strict=True):
            proof.append(applied)
            for one in found:
                if (part := self.prove(one, depth)) is None:
                    return None
                proof += part
        return proof

    @staticmethod
    def fresh_name(goal: Goal) -> str:
        return next(name for k in range(1, 10**6) if (name := f"t{k}") not in goal.domain.box)
