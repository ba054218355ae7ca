"""The inequalities of a local-lemma argument, from the bounds that its author states for each type of event."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from .expression import ONE, ZERO, Expr, add, iterated, make, mul, variable
from .parser import Comparison, Index


@dataclass(frozen=True)
class EventType:
    """What an author asserts about one type of bad event, or with an `index`, about a family of types."""

    probability: Expr
    neighbors: Mapping[str, Expr]
    """By type. With `cliques`, they are counted in each clique, the event itself included."""
    cliques: Expr | None
    weight: Expr | None
    index: Index | None = None
    neighbor_indices: Mapping[str, str] = field(default_factory=dict)
    """For each family among the neighbors, the name that its index has in the count."""

    def substituted(self, meaning: Mapping[Expr, Expr]) -> "EventType":
        """The type with values for some variables of its bounds and its weight."""
        return replace(
            self,
            probability=self.probability.substituted(meaning),
            neighbors={name: count.substituted(meaning) for name, count in self.neighbors.items()},
            cliques=self.cliques and self.cliques.substituted(meaning),
            weight=self.weight and self.weight.substituted(meaning),
        )

    @property
    def indices(self) -> tuple[Index, ...]:
        return () if self.index is None else (self.index,)


EventTypes = Mapping[str, EventType]
Weights = Mapping[str, Expr]
"""By type. That of a family may use the family's own index."""


def _over_neighbors(
    op: str, name: str, types: EventTypes, values: Weights, term: Callable[[Expr, Expr], Expr]
) -> list[Expr]:
    """term(count, value) for each type among the neighbors; for a family, the sum or product of that over it."""
    found = []
    for other, count in types[name].neighbors.items():
        family = types[other].index
        if family is None:
            found.append(term(count, values[other]))
        else:
            index = types[name].neighbor_indices[other]
            value = values[other].substituted({variable(family.name): variable(index)})
            found.append(iterated(op, term(count, value), index, family.low, family.high))
    return found


def _symmetric(name: str, types: EventTypes, _: Weights) -> list[Comparison]:
    """e * p(B) * d <= 1 for every type B, where d counts an event of this type and its neighbors. No family."""
    d = add(ONE, *types[name].neighbors.values())
    return [Comparison(ONE, ">=", make("exp", ONE) * other.probability * d) for other in types.values()]


def _neighborhood(name: str, types: EventTypes, _: Weights) -> list[Comparison]:
    """p < 1, and the probabilities of the neighbors sum to at most 1/4."""
    probabilities = {other: event.probability for other, event in types.items()}
    load = add(*_over_neighbors("sum", name, types, probabilities, mul))
    return [Comparison(ONE, ">", probabilities[name]), Comparison(ONE, ">=", load * 4)]


def _asymmetric(name: str, types: EventTypes, weight: Weights) -> list[Comparison]:
    """0 < w < 1, and p <= w * prod(1 - w(B) over the neighbors B)."""
    factors = _over_neighbors("prod", name, types, weight, lambda count, w: (ONE - w) ** count)
    return [
        Comparison(weight[name], ">", ZERO),
        Comparison(ONE, ">", weight[name]),
        Comparison(mul(weight[name], *factors), ">=", types[name].probability),
    ]


def _cluster(name: str, types: EventTypes, weight: Weights) -> list[Comparison]:
    """w > 0, p < 1, and w >= p * (a bound on the total weight of the stable sets of the neighborhood)."""
    event = types[name]
    if event.cliques is None:
        counts_itself = []
        factors = _over_neighbors("prod", name, types, weight, lambda count, w: (ONE + w) ** count)
        stable_sets = mul(ONE + weight[name], *factors)
    else:
        counts_itself = [Comparison(_own_count(name, event), ">=", ONE)]
        stable_sets = add(ONE, *_over_neighbors("sum", name, types, weight, mul)) ** event.cliques
    return [
        *counts_itself,
        Comparison(weight[name], ">", ZERO),
        Comparison(ONE, ">", event.probability),
        Comparison(weight[name], ">=", event.probability * stable_sets),
    ]


def _own_count(name: str, event: EventType) -> Expr:
    """The bound on the events of a clique that have the same type as this one, and the same index."""
    count = event.neighbors.get(name, ZERO)
    if event.index is None or name not in event.neighbors:
        return count
    return count.substituted({variable(event.neighbor_indices[name]): variable(event.index.name)})


CRITERIA = {
    "symmetric": _symmetric,
    "neighborhood": _neighborhood,
    "asymmetric": _asymmetric,
    "cluster": _cluster,
}
"""Each gives the inequalities for one event type. Stored proofs follow their order, so it must not change."""


def inequalities_of(name: str, criterion: str, types: EventTypes, weights: Weights) -> list[Comparison]:
    """For one type, at each of its indices: that no bound is negative, and that the criterion holds."""
    event = types[name]
    found = [Comparison(event.probability, ">=", ZERO)]
    for other, count in event.neighbors.items():
        indices = tuple(replace(one, name=event.neighbor_indices[other]) for one in types[other].indices)
        found.append(Comparison(count, ">=", ZERO, indices))
    if event.cliques is not None:
        found.append(Comparison(event.cliques, ">=", ZERO))
    found += CRITERIA[criterion](name, types, weights)
    return [replace(one, indices=(*event.indices, *one.indices)) for one in found]


def inequalities(criterion: str, types: EventTypes, weights: Weights) -> list[Comparison]:
    return [one for name in types for one in inequalities_of(name, criterion, types, weights)]


def clique_counts(types: EventTypes) -> list[Comparison]:
    """That each `cliques` is at least 1."""
    covered = [(event.cliques, event.indices) for event in types.values()]
    return [Comparison(count, ">=", ONE, indices) for count, indices in covered if count is not None]
