"""Non-repetitive vertex coloring: no path may spell some word of colors twice in a row."""

import heapq
import math
import random
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, islice
from typing import NamedTuple

from ..control import Control, OverBudget
from ..events import Equal, Variable
from ..graphs.lemma import FORCING, Route
from ..graphs.partition import Rows
from ..model import from_events
from ..stages import Stage
from .base import Found, Witness
from .coloring import ColoringFamily

Path = tuple[int, ...]
_BLANK = -1
_MOST_EVENTS = 60_000
"""The explicit events nearly all depend on each other, so no family of wdags on more of them fits a budget."""
_TRISECTIONS = 60
"""They leave (2/3)^60 of the range of λ, which is below 10^-10."""
_MOST_DIGITS = 11
"""The digits of λ that the trisections can get right."""
_SPARE_STEPS = 3_000_000
_STEPS_PER_VERTEX = 1000
"""The lazy search gives up after these and the spare steps: some seconds on a small graph."""
_STEPS_PER_TICK = 20_000


def _lambda_for(degree: int, colors: int) -> Fraction | None:
    """A λ for the bound by variables over all path lengths: Δy <= λ (1 - (Δ-1)^2 y)^2, for y = (1+λ)^2 / colors."""
    if degree <= 1:
        return Fraction(1) if colors >= 4 * degree else None

    def allowed_degree(lam: Fraction) -> Fraction:
        """The inequality's bound on its first Δ. It rises with λ, and then falls."""
        y = (1 + lam) ** 2 / colors
        return lam * max(Fraction(0), 1 - (degree - 1) ** 2 * y) ** 2 / y

    low = Fraction(0)
    high = Fraction(1)
    for _ in range(_TRISECTIONS):
        third = (high - low) / 3
        if allowed_degree(low + third) < allowed_degree(high - third):
            low += third
        else:
            high -= third
    for digits in range(1, _MOST_DIGITS + 1):
        lam = round(high, digits)
        if lam and allowed_degree(lam) >= degree:
            return lam
    return None


class _Twins(NamedTuple):
    """Two disjoint paths with the same colors. They grow together: first at their starts, and then at their ends."""

    own: Path
    twin: Path
    may_grow_at_start: bool


class _Partial:
    """A partial coloring without a repetitive path. The bad events are never listed, only found when they occur."""

    def __init__(self, adjacent: Rows, most_steps: int, control: Control) -> None:
        self.adjacent = adjacent
        self.color = [_BLANK] * len(adjacent)
        self.steps = 0
        self._neighbors = [set(row) for row in adjacent]
        self._edges: dict[tuple[int, int], dict[tuple[int, int], None]] = {}
        """For each pair of colors, the directed edges that have them, as an ordered set."""
        self._most_steps = most_steps
        self._control = control

    def _colored_edges(self, vertex: int) -> Iterator[tuple[int, int]]:
        for other in self.adjacent[vertex]:
            if self.color[other] != _BLANK:
                yield from ((vertex, other), (other, vertex))

    def paint(self, vertex: int, color: int) -> None:
        self.color[vertex] = color
        for tail, head in self._colored_edges(vertex):
            self._edges.setdefault((self.color[tail], self.color[head]), {})[tail, head] = None

    def erase(self, vertex: int) -> None:
        for tail, head in self._colored_edges(vertex):
            del self._edges[self.color[tail], self.color[head]][tail, head]
        self.color[vertex] = _BLANK

    def _step(self) -> None:
        self.steps += 1
        if self.steps % _STEPS_PER_TICK == 0:
            self._control.tick("searching for repetitive paths", self.steps, self._most_steps)
            if self.steps > self._most_steps:
                raise OverBudget(f"no coloring after {self.steps:,} steps. More colors would help")

    def repeated_half(self, vertex: int, color: int) -> Path | None:
        """The half through a blank vertex of a path that this color would make repetitive."""
        self._step()
        if any(self.color[other] == color for other in self.adjacent[vertex]):
            return (vertex,)
        waiting = [
            _Twins((vertex, other), edge, True)
            for other in self.adjacent[vertex]
            for edge in self._edges.get((color, self.color[other]), ())
            if other not in edge
        ]
        for own, twin, may_grow_at_start in waiting:  # it grows on the way, so shorter twins come first
            self._step()
            if twin[0] in self._neighbors[own[-1]] or own[0] in self._neighbors[twin[-1]]:
                return own
            if may_grow_at_start:
                for for_own, for_twin in self._continuations(own, twin, 0):
                    waiting.append(_Twins((for_own, *own), (for_twin, *twin), True))
            for for_own, for_twin in self._continuations(own, twin, -1):
                waiting.append(_Twins((*own, for_own), (*twin, for_twin), False))
        return None

    def _continuations(self, own: Path, twin: Path, end: int) -> list[tuple[int, int]]:
        """The pairs of new vertices of one color that continue two paths at their starts (0) or ends (-1)."""
        color = self.color
        pairs = []
        for for_own in self.adjacent[own[end]]:
            if color[for_own] == _BLANK or for_own in own or for_own in twin:
                continue
            for for_twin in self.adjacent[twin[end]]:
                matches = color[for_twin] == color[for_own] and for_twin != for_own
                if matches and for_twin not in own and for_twin not in twin:
                    pairs.append((for_own, for_twin))
        return pairs

    def paint_or_blame(self, vertex: int, colors: int, first_color: int) -> list[int]:
        """Give a blank vertex the first color, from this one on, that repeats nothing, and return no vertices.

        If every color repeats something, return the vertices to erase: the longest repeated half, and a neighbor.
        """
        halves = []
        for step in range(colors):
            color = (first_color + step) % colors
            half = self.repeated_half(vertex, color)
            if half is None:
                self.paint(vertex, color)
                return []
            halves.append(half)
        blamed = [other for other in max(halves, key=len) if other != vertex]
        colored = [other for other in self.adjacent[vertex] if self.color[other] != _BLANK]
        neighbor = colored[first_color % len(colored)]
        return blamed if neighbor in blamed else [*blamed, neighbor]


def _breadth_first(adjacent: Rows) -> list[int]:
    """All vertices, one component after another."""
    order: dict[int, None] = {}  # an ordered set
    for start in range(len(adjacent)):
        if start in order:
            continue
        order[start] = None
        queue = [start]
        for vertex in queue:
            queue += [other for other in adjacent[vertex] if other not in order]
            order.update(dict.fromkeys(adjacent[vertex]))
    return list(order)


def _lazily(adjacent: Rows, colors: int, seed: int | None, control: Control) -> Found:
    """Give each vertex the first color, from a moving start, that repeats nothing. If all do, blank a repeated half.

    Without a seed, the start follows a fixed sequence that spreads the colors, which keeps repeated words short.
    """
    order = _breadth_first(adjacent)
    rank = {vertex: index for index, vertex in enumerate(order)}
    generator = random.Random(seed or 0)
    partial = _Partial(adjacent, _SPARE_STEPS + _STEPS_PER_VERTEX * len(adjacent), control)
    blank_ranks = list(range(len(order)))  # a heap
    turn = 0
    erased = 0
    while blank_ranks:
        turn += 1
        point = turn * turn * math.sqrt(2) % 1 if seed is None else generator.random()
        blamed = partial.paint_or_blame(order[blank_ranks[0]], colors, int(point * colors))
        if not blamed:
            heapq.heappop(blank_ranks)
            continue
        for vertex in blamed:
            partial.erase(vertex)
            heapq.heappush(blank_ranks, rank[vertex])
        erased += 1
    return Found(partial.color, Stage("lazy search", turn, partial.steps, f"{erased:,} repetitions erased"))


class Nonrepetitive(ColoringFamily):
    """The family, with the counting criterion."""

    def load(self, beta: Fraction) -> Fraction | None:
        growth = max(0, self.degree - 1) ** 2
        return self.degree * (beta / (beta - growth)) ** 2 if beta > growth else None

    def search(self, size: int, seed: int | None, control: Control) -> Found:
        return _lazily(self.adjacent, size, seed, control)

    def by_route(self, colors: int, route: Route) -> list[int]:
        if route.method in FORCING:
            return _explicitly(self.adjacent, colors, route)
        return super().by_route(colors, route)


class NonrepetitiveByLemma(Nonrepetitive):
    """The family, with the bound by variables."""

    def witness(self, size: int) -> Witness | None:
        lam = _lambda_for(self.degree, size)
        return None if lam is None else Witness("variables", {"lambda": lam})


def _paths(adjacent: Rows, length: int) -> list[Path]:
    """Each path of this many vertices, in both directions."""
    paths: list[Path] = [(vertex,) for vertex in range(len(adjacent))]
    for _ in range(length - 1):
        longer = ((*path, other) for path in paths for other in adjacent[path[-1]] if other not in path)
        paths = list(islice(longer, 2 * _MOST_EVENTS))
        if len(paths) == 2 * _MOST_EVENTS:
            raise OverBudget("the graph has too many paths for the explicit construction")
    return paths


def _same_word(first: Path, second: Path) -> Equal:
    """The event that two disjoint paths have the same colors."""
    return Equal(tuple(sorted((min(pair), max(pair)) for pair in zip(first, second, strict=True))))


def _explicitly(adjacent: Rows, colors: int, route: Route) -> list[int]:
    """Color by the bad events of Section 6, for the least L at which the method succeeds.

    They are the repetitive paths with halves shorter than L, and any two disjoint paths of L vertices with the
    same colors.
    """
    space = [Variable.uniform(colors)] * len(adjacent)
    short: list[Equal] = []
    for length in range(1, len(adjacent) // 2 + 2):
        paths = _paths(adjacent, length)
        if len(short) + len(paths) ** 2 // 4 > _MOST_EVENTS:
            break
        disjoint = [
            (first, second) for first, second in combinations(paths, 2) if set(first).isdisjoint(second)
        ]
        events = list(dict.fromkeys([*short, *(_same_word(first, second) for first, second in disjoint)]))
        values = route.values(from_events(space, events))
        if values is not None:
            detail = f"L = {length}; method {route.method}"
            route.stages.append(Stage("explicit events", length, len(events), detail))
            return values
        repetitions = (_same_word(path[:length], path[length:]) for path in _paths(adjacent, 2 * length))
        short += dict.fromkeys(repetitions)
    raise OverBudget(
        "no L gives a family of wdags within the budget. More colors, or the default method, would help"
    )
