"""A proof for large values is planned before its threshold is known, and carried out once it is."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from certlll_checkers.symbolic.expression import number
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.threshold import Bound

from ..engine import Engine, Way, key_of
from ..steps import Proof, Step

_CLOSING = ("interval", "series", "taylor", "linear", "z3")


@dataclass(frozen=True)
class Plan:
    """`way` proves a goal on any part of its domain that has the bounds among its assumptions."""

    bounds: Sequence[Bound]
    way: Way


def at_least(start: Fraction | int, logarithms: int = 0) -> Bound:
    return Bound(logarithms, Fraction(1), number(start))


def joined(bounds: Iterable[Bound]) -> list[Bound]:
    """Without repeats. Of the rational bounds on the variable itself, the largest is kept, and comes first."""
    distinct = list(dict.fromkeys(bounds))
    plain = [one for one in distinct if one.least.op == "num" and one == at_least(one.least.value)]
    others = [one for one in distinct if one not in plain]
    return [max(plain, key=lambda one: one.least.value), *others] if plain else others


@dataclass(frozen=True)
class _Tree:
    goal: Goal
    applied: Step
    branches: Sequence["_Tree"]


def carried_over(engine: Engine, proved: Goal, proof: Proof) -> Way:
    """From the proof of a goal, the way to prove it on a smaller domain, where a step may have fewer premises."""

    def way(goal: Goal) -> Proof | None:
        if key_of(goal) == key_of(proved):
            return proof
        return _replayed(engine, _tree(engine, proved, iter(proof)), goal)

    return way


def _tree(engine: Engine, goal: Goal, steps: Iterator[Step]) -> _Tree:
    applied = next(steps)
    premises = None if applied["rule"] in _CLOSING else engine.premises(goal, applied)
    return _Tree(goal, applied, [_tree(engine, premise, steps) for premise in premises or ()])


def _replayed(engine: Engine, tree: _Tree, goal: Goal) -> Proof | None:
    premises = engine.premises(goal, tree.applied)
    if premises is None:
        return _without_the_step(engine, tree, goal)
    branches: Sequence[_Tree | None] = tree.branches
    if len(branches) != len(premises):
        by_claim = {(one.goal.expr, one.goal.relation): one for one in tree.branches}
        branches = [by_claim.get((premise.expr, premise.relation)) for premise in premises]
    proof = [tree.applied]
    for branch, premise in zip(branches, premises, strict=True):
        way = engine.side if branch is None else partial(_replayed, engine, branch)
        part = way(premise)
        if part is None:
            return None
        proof += part
    return proof


def _without_the_step(engine: Engine, tree: _Tree, goal: Goal) -> Proof | None:
    """A range that has become shorter may lie on one side of a split. Any other goal is searched anew."""
    if tree.applied["rule"] == "split":
        name = str(tree.applied["variable"])
        span = goal.domain.box[name]
        for branch in tree.branches:
            half = branch.goal.domain.box[name]
            if half.low <= span.low and span.high <= half.high:
                return _replayed(engine, branch, goal)
    return engine.side(goal)
