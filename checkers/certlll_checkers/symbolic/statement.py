"""A claim of a claim file: for all values that meet the assumptions, some comparisons hold."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf

from ..errors import Rejected
from ..limits import Deadline
from .domain import Domain
from .expression import ONE, ZERO, Expr, add, make, mul, number, variable
from .interval import SIGNS, Interval
from .parser import Comparison
from .rules import Goal
from .simplify import simplified

CRITERIA = ("symmetric", "neighborhood", "asymmetric", "cluster")


@dataclass(frozen=True)
class EventType:
    """What an author asserts about one type of bad event."""

    probability: Expr
    neighbors: Mapping[str, Expr]
    """By type. With `cliques`, they are counted in each clique, the event itself included."""
    cliques: Expr | None
    weight: Expr | None


@dataclass(frozen=True)
class Statement:
    name: str
    integers: Sequence[str]
    reals: Sequence[str]
    assumptions: Sequence[Comparison]
    comparisons: Sequence[Comparison]
    texts: tuple[Sequence[str], Sequence[str], str]
    """The definitions, the assumptions and the conclusion, as the user wrote them."""
    criterion: str | None = None
    events: Mapping[str, EventType] = field(default_factory=dict)
    least: str | None = None
    expect: str | int | None = None
    line: int = 1

    @property
    def names(self) -> list[str]:
        return [*self.integers, *self.reals]

    @property
    def lacks_weights(self) -> list[str]:
        weighted = self.criterion in ("asymmetric", "cluster")
        return [name for name, kind in self.events.items() if weighted and kind.weight is None]

    def starting_at(self, value: int) -> "Statement":
        """With the further assumption that the variable of `least` is at least this."""
        bound = Comparison(variable(self.least or ""), ">=", number(value))
        definitions, assumed, conclusion = self.texts
        texts = definitions, [*assumed, f"{self.least} >= {value}"], conclusion
        return replace(self, assumptions=[*self.assumptions, bound], texts=texts)

    def conclusions(self, weights: Mapping[str, Expr]) -> list[Comparison]:
        """For a local-lemma argument, the criterion's inequalities. `weights` has those that the user left out."""
        weight = {name: kind.weight or weights.get(name, ZERO) for name, kind in self.events.items()}
        found = list(self.comparisons)
        for name, kind in self.events.items():
            p, near = kind.probability, kind.neighbors.items()
            counts = [*kind.neighbors.values(), *([kind.cliques] if kind.cliques else [])]
            found += [Comparison(x, ">=", ZERO) for x in (p, *counts)]
            if self.criterion == "symmetric":
                d = add(ONE, *kind.neighbors.values())
                found += [
                    Comparison(ONE, ">=", make("exp", ONE) * other.probability * d)
                    for other in self.events.values()
                ]
            elif self.criterion == "neighborhood":
                load = add(*(count * self.events[other].probability for other, count in near))
                found += [Comparison(ONE, ">", p), Comparison(ONE, ">=", load * 4)]
            elif self.criterion == "asymmetric":
                room = mul(weight[name], *((ONE - weight[other]) ** count for other, count in near))
                found += [
                    Comparison(weight[name], ">", ZERO),
                    Comparison(ONE, ">", weight[name]),
                    Comparison(room, ">=", p),
                ]
            else:
                if kind.cliques:
                    sets = add(ONE, *(count * weight[other] for other, count in near)) ** kind.cliques
                    found.append(Comparison(kind.neighbors.get(name, ZERO), ">=", ONE))  # the event itself
                else:
                    sets = mul(ONE + weight[name], *((ONE + weight[other]) ** count for other, count in near))
                found += [
                    Comparison(weight[name], ">", ZERO),
                    Comparison(ONE, ">", p),
                    Comparison(weight[name], ">=", p * sets),
                ]
        return found

    def domain(self, deadline: Deadline) -> Domain:
        """It holds every point at which the assumptions are defined and true."""
        domain = Domain(dict.fromkeys(self.names, Interval()), frozenset(self.integers))
        for assumption in self.assumptions:
            large, small, sign = assumption.large, assumption.small, SIGNS[assumption.relation]
            is_fact = True
            for side, other, gap in ((large, small, sign), (small, large, -sign)):
                if side.op == "var" and not other.variables:
                    value = simplified(other, Domain({}), deadline)
                    values = Interval.point(value.value) if value.op == "num" else Domain({}).enclose(value)
                    domain = domain.with_range(side.name, domain.box[side.name] & (values + gap))
                    is_fact = value.op != "num"
            domain = domain.with_fact(assumption.difference, sign) if is_fact else domain
        if any(values.is_empty or inf in (values.low, -values.high) for values in domain.box.values()):
            raise Rejected("the assumptions contradict each other")
        return domain

    def goals(self, weights: Mapping[str, Expr], deadline: Deadline) -> list[Goal]:
        domain = self.domain(deadline)
        return [
            Goal(domain, one.difference, kind)
            for one in self.conclusions(weights)
            for kind in ("defined", one.relation)
        ]

    def words(self) -> str:
        definitions, assumed, conclusion = self.texts
        groups = [
            f"{kind} {', '.join(names)}"
            for kind, names in (("integers", self.integers), ("reals", self.reals))
            if names
        ]
        scope = f"for all {' and '.join(groups)}" * bool(groups) + f" with {', '.join(assumed)}" * bool(
            assumed
        )
        return " ".join(
            (
                f"{scope}: " * bool(scope)
                + conclusion
                + f", where {', '.join(definitions)}" * bool(definitions)
            ).split()
        )
