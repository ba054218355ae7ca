"""What a claim gives the search: instances of the claims that it is `using`, and its `hints`. Each is proved first."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from certlll_checkers.symbolic.expression import Expr, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import SIGNS
from certlll_checkers.symbolic.parser import Comparison
from certlll_checkers.symbolic.theorems import Theorem, Theorems

from .matching import matched
from .prover import Prover
from .steps import Proof, Step, step

_MOST_INSTANCES = 4
"""Of one theorem. Every fact slows the search."""
_MOST_BINDINGS = 200
_ROUNDS_FOR_A_FACT = 3
"""So that a hint that cannot be proved leaves steps for the claim."""

Binding = dict[str, Expr]


@dataclass(frozen=True, eq=False)
class _Fact:
    """A step whose last premise is the goal with a further fact."""

    applied: Step
    hint: Comparison | None = None


class Given:
    def __init__(self, prover: Prover, hints: Sequence[Comparison], cited: Theorems) -> None:
        self._prover = prover
        self._cited = cited
        self._hints = [
            _Fact(step("have", expr=hint.difference, range=SIGNS[hint.relation]), hint) for hint in hints
        ]
        self.skipped: dict[Comparison, bool] = {}
        """The hints that were not proved, each with whether it looks false."""

    @property
    def is_empty(self) -> bool:
        return not self._hints and not self._cited

    def prove(self, goal: Goal, rounds: int) -> Proof | None:
        """Prove the goal after every fact that can be proved. An instance has a second turn after the hints."""
        instances = list(self._instances(goal))
        proof: Proof = []
        used: set[_Fact] = set()
        for fact in [*instances, *self._hints, *(instances if self._hints else ())]:
            premises = None if fact in used else self._prover.premises(goal, fact.applied)
            if premises is None:
                continue
            is_plausible = all(map(self._prover.plausible, premises[:-1]))
            if fact.hint is not None:
                self.skipped[fact.hint] = not is_plausible
            part = (
                self._prover.prove_all(premises[:-1], min(rounds, _ROUNDS_FOR_A_FACT))
                if is_plausible
                else None
            )
            if part is not None:
                if fact.hint is not None:
                    del self.skipped[fact.hint]
                used.add(fact)
                proof += [fact.applied, *part]
                goal = premises[-1]
        rest = self._prover.prove_all([goal], rounds)
        return None if rest is None else proof + rest

    def _instances(self, goal: Goal) -> Iterator[_Fact]:
        sources = [goal.expr, *(fact.hint.difference for fact in self._hints if fact.hint is not None)]
        targets = list(dict.fromkeys(part for source in sources for part in source.parts()))
        for name, theorem in self._cited.items():
            fitting: list[Binding] = []
            for binding in islice(_bindings(theorem, targets, goal.domain.box), _MOST_BINDINGS):
                is_whole = all(goal.domain.is_integer(binding[own]) for own in theorem.integers)
                if is_whole and binding not in fitting:
                    fitting.append(binding)
            fitting.sort(key=lambda binding: -_overlap(theorem, binding, targets))
            plausible = (binding for binding in fitting if self._may_apply(goal, theorem, binding))
            for binding in islice(plausible, _MOST_INSTANCES if theorem.conclusions else 0):
                yield _Fact(step("apply", name=name, values=binding))

    def _may_apply(self, goal: Goal, theorem: Theorem, binding: Binding) -> bool:
        return all(
            self._prover.plausible(Goal(goal.domain, _instance(one.difference, binding), one.relation))
            for one in theorem.assumptions
        )


def _instance(expr: Expr, binding: Binding) -> Expr:
    return expr.replaced({variable(name): value for name, value in binding.items()})


def _patterns(theorem: Theorem) -> list[Expr]:
    """The functions and powers in its conclusions, and their two sides; the largest first."""
    sides = [side for one in theorem.conclusions for side in (one.large, one.small)]
    functions = [part for side in sides for part in side.parts() if part.op not in ("add", "mul")]
    patterns = [part for part in dict.fromkeys([*sides, *functions]) if part.variables and part.op != "var"]
    return sorted(patterns, key=lambda part: -part.size)


def _overlap(theorem: Theorem, binding: Binding, targets: Sequence[Expr]) -> int:
    """How much of the goal an instance speaks of."""
    return sum(pattern.size for pattern in _patterns(theorem) if _instance(pattern, binding) in targets)


def _bindings(theorem: Theorem, targets: Sequence[Expr], names: Mapping[str, object]) -> Iterator[Binding]:
    """Values for all of the theorem's variables: from matches of its parts, and for the rest, by equal names."""
    own = [*theorem.integers, *theorem.reals]
    patterns = _patterns(theorem)

    def completed(binding: Binding, first_pattern: int) -> Iterator[Binding]:
        if all(name in binding or name in names for name in own):
            yield {name: binding.get(name) or variable(name) for name in own}
        for index in range(first_pattern, len(patterns)):
            for target in targets if not patterns[index].variables <= binding.keys() else ():
                values = matched(patterns[index], target)
                if values is not None and all(binding.get(name, x) is x for name, x in values.items()):
                    yield from completed(binding | values, index + 1)

    return completed({}, 0)
