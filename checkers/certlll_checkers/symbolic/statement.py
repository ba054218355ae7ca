"""A claim of a claim file: for all values that meet the assumptions, some comparisons hold."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import inf

from ..errors import Rejected, require
from ..limits import Deadline
from .algebra import Algebra
from .criteria import EventTypes, Weights, clique_counts, inequalities
from .domain import Domain
from .expression import ZERO, Expr, number, variable
from .interval import SIGNS, Interval
from .normal_form import FAILURES, normal_form
from .parser import Comparison
from .rules import Goal
from .simplify import simplified
from .theorems import Theorem
from .threshold import Threshold
from .wording import Wording

_NEGATIONS = {">": ">=", ">=": ">", "==": "!="}
"""Where a - b is not in the first relation to 0, b - a is in the second."""


@dataclass(frozen=True, kw_only=True)
class Statement:
    name: str
    integers: Sequence[str]
    reals: Sequence[str]
    assumptions: Sequence[Comparison]
    comparisons: Sequence[Comparison]
    """What is to be proved. A local-lemma argument has `criterion` and `events` instead, or as well."""
    wording: Wording
    criterion: str | None = None
    events: EventTypes = field(default_factory=dict)
    least: str | None = None
    eventually: str | None = None
    """The variable that need only be large. `beyond` gives the claim that a certificate proves."""
    constants: Sequence[str] = ()
    """Those of `find`, which are in no assumption. `with_constants` gives the claim that a certificate proves."""
    objective: str | None = None
    """The constant of `minimize` or `maximize`."""
    is_maximized: bool = False
    expect: str | int | None = None
    using: Sequence[str] = ()
    """The earlier claims of the file that its proof may cite."""
    hints: Sequence[Comparison] = ()
    """For the search alone. The checker never reads them."""
    line: int = 1

    @property
    def names(self) -> list[str]:
        return [*self.integers, *self.reals]

    @property
    def lacks_weights(self) -> list[str]:
        """The event types whose weight the criterion needs and the file leaves out."""
        if self.criterion not in ("asymmetric", "cluster"):
            return []
        return [name for name, event in self.events.items() if event.weight is None]

    def words(self) -> str:
        return self.wording.words({})

    def starting_at(self, value: int) -> "Statement":
        """This claim with the further assumption that the variable of `least` is at least `value`."""
        bound = Comparison(variable(self.least or ""), ">=", number(value))
        wording = replace(self.wording, assumptions=[*self.wording.assumptions, f"{self.least} >= {value}"])
        return replace(self, assumptions=[*self.assumptions, bound], wording=wording)

    def beyond(self, threshold: Threshold) -> "Statement":
        """This claim for the values of the variable of `eventually` that are at least the threshold."""
        return replace(self, assumptions=[*self.assumptions, *threshold.assumptions()], eventually=None)

    def with_constants(self, values: Mapping[str, Expr]) -> "Statement":
        """This claim with a value, which is defined and has no variable, for each constant of `find`."""
        meaning = {variable(name): values[name] for name in self.constants}
        return replace(
            self,
            comparisons=[one.substituted(meaning) for one in self.comparisons],
            hints=[one.substituted(meaning) for one in self.hints],
            events={name: event.substituted(meaning) for name, event in self.events.items()},
            constants=(),
            objective=None,
        )

    def conclusions(self, weights: Weights) -> list[Comparison]:
        """Everything that the claim asserts. `weights` has those that the file leaves out."""
        return [*self._inequalities(weights), *clique_counts(self.events)]

    def goals(self, weights: Weights, deadline: Deadline) -> list[Goal]:
        """The goals of a certificate's `proof`. With `clique_goals`, they give all the conclusions."""
        domain = self.domain(deadline)
        goals = []
        for comparison in self._inequalities(weights):
            ends = [end for index in comparison.indices for end in (index.low, index.high) if end is not None]
            goals += [Goal(domain, end, "defined") for end in ends if end.op != "num"]
            for relation in ("defined", comparison.relation):
                goals.append(Goal(_with_indices(domain, comparison), comparison.difference, relation))
        return goals

    def theorem(self, *, trusts_z3: bool) -> Theorem:
        """What a later proof may cite, once this claim is proved."""
        return Theorem(self.integers, self.reals, self.assumptions, self.comparisons, trusts_z3)

    def failure_goals(self, start: Fraction, values: Mapping[str, Expr], conclusion: int) -> list[Goal]:
        """The goals that a conclusion is false at every integer of `least` from `start` on.

        `values` gives each other variable as an expression in that one. They must meet the assumptions.
        """
        name = self.least or ""
        domain = Domain({name: Interval(start).integers()}, frozenset([name]))
        whole = all(domain.is_integer(values[other]) for other in self.integers if other != name)
        require(whole, "the value of an integer is not evidently an integer")
        meaning = {variable(other): value for other, value in values.items()}
        wrong = self.conclusions({})[conclusion]
        require(not wrong.indices, "the conclusion has an index")
        demands = [(one.difference, one.relation) for one in self.assumptions]
        demands.append((wrong.small - wrong.large, _NEGATIONS[wrong.relation]))
        goals = [Goal(domain, value, "defined") for value in values.values()]
        for expr, relation in demands:
            goals += [Goal(domain, expr.replaced(meaning), kind) for kind in ("defined", relation)]
        return goals

    def clique_goals(self, deadline: Deadline) -> list[Goal]:
        """The goals that each `cliques` is at least 1. That it is defined is among `goals`."""
        domain = self.domain(deadline)
        return [Goal(_with_indices(domain, one), one.difference, ">=") for one in clique_counts(self.events)]

    def cliques_are_evident(self, deadline: Deadline) -> bool:
        """Whether `clique_goals` need no proof: each count is evidently at least 1, or a positive integer."""
        for one in clique_counts(self.events):
            domain = _with_indices(self.domain(deadline), one)
            if not _is_evident(one.difference, ">=", domain, deadline) and not (
                domain.is_integer(one.large) and _is_evident(one.large, ">", domain, deadline)
            ):
                return False
        return True

    def domain(self, deadline: Deadline) -> Domain:
        """A domain that holds every point at which the assumptions are defined and true."""
        domain = Domain(dict.fromkeys(self.names, Interval()), frozenset(self.integers))
        for assumption in self.assumptions:
            domain = assuming(assumption, domain, deadline)
        if any(values.is_empty or inf in (values.low, -values.high) for values in domain.box.values()):
            raise Rejected("the assumptions contradict each other")
        return domain

    def _inequalities(self, supplied: Weights) -> list[Comparison]:
        """The user's comparisons, and then those of the criterion."""
        if self.criterion is None:
            return list(self.comparisons)
        weights = {name: event.weight or supplied.get(name, ZERO) for name, event in self.events.items()}
        return [*self.comparisons, *inequalities(self.criterion, self.events, weights)]


def _with_indices(domain: Domain, comparison: Comparison) -> Domain:
    for index in comparison.indices:
        domain = domain.with_index(index.name, index.low, index.high)
    return domain


def assuming(assumption: Comparison, domain: Domain, deadline: Deadline) -> Domain:
    """Narrow a domain. A constant bound on a variable narrows its range; unless it is rational, it is a fact too."""
    sign = SIGNS[assumption.relation]
    sides = [(assumption.large, assumption.small, sign), (assumption.small, assumption.large, -sign)]
    range_says_all = False
    for side, other, gap in sides:
        if side.op == "var" and not other.variables:
            bound = simplified(other, Domain({}), deadline)
            range_says_all = bound.op == "num"
            values = Interval.point(bound.value) if range_says_all else Domain({}).enclose(bound)
            domain = domain.with_range(side.name, domain.box[side.name] & (values + gap))
    return domain if range_says_all else domain.with_fact(assumption.difference, sign)


def _is_evident(expr: Expr, relation: str, domain: Domain, deadline: Deadline) -> bool:
    """Whether interval arithmetic shows the relation to 0, or a fact about an identical expression states it."""
    with suppress(*FAILURES):
        if normal_form(domain, deadline).ranges.holds(expr, relation):
            return True
    return any(
        values.satisfies(relation) and Algebra(deadline).value(expr - fact) == 0
        for fact, values in domain.facts.items()
    )
