"""Small random inputs, and what brute force says of them. It shares no code with either checker."""

import json
import math
import random
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import combinations, product

import certlll
from certlll_checkers.readers.source import Source

Pairs = tuple[tuple[int, int], ...]
"""Variables, each with a value."""


@dataclass(frozen=True)
class Small:
    """A graph, formula, hypergraph or instance."""

    format: str
    size: int
    """The number of vertices or variables."""
    items: tuple[tuple, ...]
    """Edges, clauses, or events. An event of an instance is a scope and its rows."""
    chances: tuple[tuple[Fraction, ...], ...] = ()
    """For an instance, the distribution of each variable."""

    def input(self) -> certlll.Input:
        return certlll.Input(Source.decode(f"small.{self.format}", self._text().encode()), self.format)

    def _text(self) -> str:
        if self.format == "json":
            variables = [
                {"name": f"x{i}", "probabilities": list(map(str, chances))}
                for i, chances in enumerate(self.chances)
            ]
            events = [_event_as_json(scope, rows) for scope, rows in self.items]
            return json.dumps({"format": "certlll-instance/1", "variables": variables, "events": events})
        count = len(self.items)
        lines = {
            "col": [
                f"p edge {self.size} {count}",
                *(f"e {edge[0] + 1} {edge[-1] + 1}" for edge in self.items),
            ],
            "cnf": [
                f"p cnf {self.size} {count}",
                *(" ".join(map(str, [*clause, 0])) for clause in self.items),
            ],
            "hgr": [f"{count} {self.size}", *(" ".join(str(v + 1) for v in edge) for edge in self.items)],
        }
        return "\n".join(lines[self.format]) + "\n"

    def changed(self, rng: random.Random) -> "Small":
        """The same with one more edge, or with one event replaced. The certificate's numbering still fits it."""
        item = _random_item(rng, self.format, self.size, self.chances)
        if item in self.items:
            return self
        if self.format == "col":
            return replace(self, items=(*self.items, item))
        place = rng.randrange(len(self.items))
        return replace(self, items=(*self.items[:place], item, *self.items[place + 1 :]))


def _event_as_json(scope: tuple[int, ...], rows: tuple[tuple[int, ...], ...]) -> dict[str, object]:
    names = [f"x{i}" for i in scope]
    if len(rows) == 1:
        return {"kind": "forbidden", "variables": names, "values": rows[0]}
    return {"kind": "table", "variables": names, "rows": rows}


def _random_item(rng: random.Random, format: str, size: int, chances: tuple, most_rows: int = 2) -> tuple:
    width = 2 if format == "col" else rng.choice([1, 2, 2, 3, 3, 3, 4, 4, 5][format == "hgr" :])
    scope = tuple(sorted(rng.sample(range(size), width)))
    if format == "cnf":
        return tuple((i + 1) * rng.choice([1, -1]) for i in scope)
    if format == "json":
        rows = {
            tuple(rng.randrange(len(chances[i])) for i in scope) for _ in range(rng.randint(1, most_rows))
        }
        return scope, tuple(sorted(rows))
    return scope


def random_small(rng: random.Random, format: str) -> Small:
    size = rng.randint(5, 7)
    chances = ()
    if format == "json":
        weights = [[rng.randint(1, 4) for _ in range(rng.randint(2, 3))] for _ in range(size)]
        chances = tuple(tuple(Fraction(weight, sum(row)) for weight in row) for row in weights)
    count = rng.randint(4, 10) if format == "col" else rng.randint(2, 7)
    most_rows = rng.randint(1, 2)
    items = (_random_item(rng, format, size, chances, most_rows) for _ in range(count))
    return Small(format, size, tuple(dict.fromkeys(items)), chances)


@dataclass(frozen=True)
class Truth:
    """The events of an input, under a certificate's parameters."""

    small: Small
    colors: int = 2
    p: Fraction = Fraction(1)

    @cached_property
    def chances(self) -> tuple[tuple[Fraction, ...], ...]:
        values = self.colors if self.small.format == "hgr" else 2
        return self.small.chances or ((Fraction(1, values),) * values,) * self.small.size

    @cached_property
    def events(self) -> list[list[Pairs]]:
        """Each as the assignments on which it occurs."""
        items = self.small.items
        if self.small.format == "cnf":
            return [[tuple((abs(literal) - 1, int(literal < 0)) for literal in clause)] for clause in items]
        if self.small.format == "hgr":
            return [[tuple((v, color) for v in edge) for color in range(self.colors)] for edge in items]
        return [[tuple(zip(scope, row, strict=True)) for row in rows] for scope, rows in items]

    @cached_property
    def probabilities(self) -> list[Fraction]:
        if self.small.format == "col":
            return [self.p] * self.small.size
        return [
            sum(math.prod(self.chances[i][value] for i, value in row) for row in rows) for rows in self.events
        ]

    def edges(self, lopsided: bool) -> set[tuple[int, int]]:
        """The adjacent pairs of events, the smaller first."""
        if self.small.format == "col":
            return set(self.small.items)
        return {
            (a, b)
            for a, b in combinations(range(len(self.events)), 2)
            for (i, value), (j, other) in product(self.events[a][0], self.events[b][0])
            if i == j and (value != other or not lopsided)
        }

    def is_solution(self, values: list[int] | tuple[int, ...]) -> bool:
        if len(values) != self.small.size:
            return False
        in_range = all(0 <= value < len(chances) for value, chances in zip(values, self.chances, strict=True))
        return in_range and not any(
            all(values[i] == c for i, c in row) for rows in self.events for row in rows
        )

    def is_solvable(self) -> bool:
        return any(map(self.is_solution, product(*(range(len(chances)) for chances in self.chances))))


def subsets(items: list[int]) -> list[tuple[int, ...]]:
    return [subset for size in range(len(items) + 1) for subset in combinations(sorted(items), size)]


def polynomial(edges: set[tuple[int, int]], weights: list[Fraction], events: list[int]) -> Fraction:
    """The sum over the stable subsets of `events` of the product of their weights."""
    stable = (subset for subset in subsets(events) if edges.isdisjoint(combinations(subset, 2)))
    return sum(math.prod(weights[event] for event in subset) for subset in stable)


def shearer_holds(edges: set[tuple[int, int]], q: list[Fraction]) -> bool:
    weights = [-chance for chance in q]
    return all(polynomial(edges, weights, list(subset)) > 0 for subset in subsets(list(range(len(q)))))


def shearer_fails_on(edges: set[tuple[int, int]], q: list[Fraction], events: list[int]) -> bool:
    is_set = len(set(events)) == len(events) and set(events) <= set(range(len(q)))
    return is_set and polynomial(edges, [-chance for chance in q], events) <= 0


def neighbors(edges: set[tuple[int, int]], event: int) -> list[int]:
    return sorted(a + b - event for a, b in edges if event in (a, b))
