"""A claim of a claim file: for all values that meet the assumptions, some comparisons hold."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import inf

from ..errors import Rejected, require
from ..limits import Deadline
from .algebra import Algebra
from .domain import Domain
from .expression import ONE, ZERO, Expr, add, make, mul, number, variable
from .interval import SIGNS, Interval
from .normal_form import FAILURES, normal_form
from .parser import Comparison
from .rules import Goal
from .simplify import simplified
from .theorems import Theorem
from .wording import Wording


@dataclass(frozen=True)
class EventType:
    """What an author asserts about one type of bad event."""

    probability: Expr
    neighbors: Mapping[str, Expr]
    """By type. With `cliques`, they are counted in each clique, the event itself included."""
    cliques: Expr | None
    weight: Expr | None


_NEGATIONS = {">": ">=", ">=": ">", "==": "!="}
"""Where a - b is not in the first relation to 0, b - a is in the second."""

EventTypes = Mapping[str, EventType]
Weights = Mapping[str, Expr]


def _symmetric(name: str, types: EventTypes, _: Weights) -> list[Comparison]:
    """e * p(B) * d <= 1 for every type B, where d counts an event of this type and its neighbors."""
    d = add(ONE, *types[name].neighbors.values())
    return [Comparison(ONE, ">=", make("exp", ONE) * other.probability * d) for other in types.values()]


def _neighborhood(name: str, types: EventTypes, _: Weights) -> list[Comparison]:
    """p < 1, and the probabilities of the neighbors sum to at most 1/4."""
    event = types[name]
    load = add(*(count * types[other].probability for other, count in event.neighbors.items()))
    return [Comparison(ONE, ">", event.probability), Comparison(ONE, ">=", load * 4)]


def _asymmetric(name: str, types: EventTypes, weight: Weights) -> list[Comparison]:
    """0 < w < 1, and p <= w * prod(1 - w(B) over the neighbors B)."""
    event = types[name]
    room = mul(weight[name], *((ONE - weight[other]) ** count for other, count in event.neighbors.items()))
    return [
        Comparison(weight[name], ">", ZERO),
        Comparison(ONE, ">", weight[name]),
        Comparison(room, ">=", event.probability),
    ]


def _cluster(name: str, types: EventTypes, weight: Weights) -> list[Comparison]:
    """w > 0, p < 1, and w >= p * (a bound on the total weight of the stable sets of the neighborhood)."""
    event = types[name]
    neighbors = event.neighbors.items()
    if event.cliques is None:
        counts_itself = []
        stable_sets = mul(ONE + weight[name], *((ONE + weight[other]) ** count for other, count in neighbors))
    else:
        counts_itself = [Comparison(event.neighbors.get(name, ZERO), ">=", ONE)]
        stable_sets = add(ONE, *(count * weight[other] for other, count in neighbors)) ** event.cliques
    return [
        *counts_itself,
        Comparison(weight[name], ">", ZERO),
        Comparison(ONE, ">", event.probability),
        Comparison(weight[name], ">=", event.probability * stable_sets),
    ]


CRITERIA = {
    "symmetric": _symmetric,
    "neighborhood": _neighborhood,
    "asymmetric": _asymmetric,
    "cluster": _cluster,
}
"""Each gives the inequalities for one event type. Stored proofs follow their order, so it must not change."""


@dataclass(frozen=True, kw_only=True)
class Statement:
    name: str
    integers: Sequence[str]
    reals: Sequence[str]
    assumptions: Sequence[Comparison]
    comparisons: Sequence[Comparison]
    """What is to be proved. A local-lemma argument has `criterion` and `events` instead."""
    wording: Wording
    criterion: str | None = None
    events: EventTypes = field(default_factory=dict)
    least: str | None = None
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

    def conclusions(self, weights: Weights) -> list[Comparison]:
        """Everything that the claim asserts. `weights` has those that the file leaves out."""
        enough_cliques = [Comparison(count, ">=", ONE) for count in self._clique_counts()]
        return [*self._inequalities(weights), *enough_cliques]

    def goals(self, weights: Weights, deadline: Deadline) -> list[Goal]:
        """The goals of a certificate's `proof`. With `clique_goals`, they give all the conclusions."""
        domain = self.domain(deadline)
        return [
            Goal(domain, comparison.difference, relation)
            for comparison in self._inequalities(weights)
            for relation in ("defined", comparison.relation)
        ]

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
        demands = [(one.difference, one.relation) for one in self.assumptions]
        demands.append((wrong.small - wrong.large, _NEGATIONS[wrong.relation]))
        goals = [Goal(domain, value, "defined") for value in values.values()]
        for expr, relation in demands:
            goals += [Goal(domain, expr.replaced(meaning), kind) for kind in ("defined", relation)]
        return goals

    def clique_goals(self, deadline: Deadline) -> list[Goal]:
        """The goals that each `cliques` is at least 1. That it is defined is among `goals`."""
        domain = self.domain(deadline)
        return [Goal(domain, count - ONE, ">=") for count in self._clique_counts()]

    def cliques_are_evident(self, deadline: Deadline) -> bool:
        """Whether `clique_goals` need no proof: each count is evidently at least 1, or a positive integer."""
        domain = self.domain(deadline)
        return all(
            _is_evident(count - ONE, ">=", domain, deadline)
            or (domain.is_integer(count) and _is_evident(count, ">", domain, deadline))
            for count in self._clique_counts()
        )

    def domain(self, deadline: Deadline) -> Domain:
        """A domain that holds every point at which the assumptions are defined and true."""
        domain = Domain(dict.fromkeys(self.names, Interval()), frozenset(self.integers))
        for assumption in self.assumptions:
            domain = _assuming(assumption, domain, deadline)
        if any(values.is_empty or inf in (values.low, -values.high) for values in domain.box.values()):
            raise Rejected("the assumptions contradict each other")
        return domain

    def _clique_counts(self) -> list[Expr]:
        return [event.cliques for event in self.events.values() if event.cliques is not None]

    def _inequalities(self, supplied: Weights) -> list[Comparison]:
        """The user's comparisons; or, for each event type, that no bound is negative and the criterion holds."""
        if self.criterion is None:
            return list(self.comparisons)
        weights = {name: event.weight or supplied.get(name, ZERO) for name, event in self.events.items()}
        found = []
        for name, event in self.events.items():
            bounds = [event.probability, *event.neighbors.values()]
            if event.cliques is not None:
                bounds.append(event.cliques)
            found += [Comparison(bound, ">=", ZERO) for bound in bounds]
            found += CRITERIA[self.criterion](name, self.events, weights)
        return found


def _assuming(assumption: Comparison, domain: Domain, deadline: Deadline) -> Domain:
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
