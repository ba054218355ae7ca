"""Non-repetitive vertex coloring: no path may spell some word of colors twice in a row."""

import heapq
import math
import random
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, islice

from ..control import Control, OverBudget
from ..events import Equal, Variable
from ..model import from_events
from ..stages import Stage
from .lemma import Route
from .partition import Rows

Path = tuple[int, ...]
_BLANK = -1
_MOST_EVENTS = 60_000


def witness(degree: int, colors: int) -> Fraction | None:
    """A λ for the bound by variables over all path lengths: Δy <= λ (1 - (Δ-1)^2 y)^2, for y = (1+λ)^2 / colors."""
    if degree <= 1:
        return Fraction(1) if colors >= 4 * degree else None

    def room(lam: Fraction) -> Fraction:
        y = (1 + lam) ** 2 / colors
        return lam * max(Fraction(0), 1 - (degree - 1) ** 2 * y) ** 2 / y

    low, high = Fraction(0), Fraction(1)  # `room` rises and then falls
    for _ in range(60):
        first, second = ((a * low + (3 - a) * high) / 3 for a in (2, 1))
        low, high = (first, high) if room(first) < room(second) else (low, second)
    return next(
        (lam for digits in range(1, 12) if (lam := round(high, digits)) and room(lam) >= degree), None
    )


def fewest_colors(degree: int) -> int:
    low, high = 0, 16 * degree**2 + 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if witness(degree, middle) else (middle, high)
    return high


class _Partial:
    """A partial coloring without a repetitive path. The bad events are never listed, only found when they occur."""

    def __init__(self, adjacent: Rows, most_steps: int, control: Control) -> None:
        self.adjacent, self.color = adjacent, [_BLANK] * len(adjacent)
        self._neighbors = [set(row) for row in adjacent]
        self._edges: dict[tuple[int, int], dict[tuple[int, int], None]] = {}
        self.steps, self._most_steps, self._control = 0, most_steps, control

    def _colored_edges(self, vertex: int) -> Iterator[tuple[int, int]]:
        for other in self.adjacent[vertex]:
            if self.color[other] != _BLANK:
                yield from ((vertex, other), (other, vertex))

    def paint(self, vertex: int, color: int) -> None:
        self.color[vertex] = color
        for u, v in self._colored_edges(vertex):
            self._edges.setdefault((self.color[u], self.color[v]), {})[u, v] = None

    def erase(self, vertex: int) -> None:
        for u, v in self._colored_edges(vertex):
            del self._edges[self.color[u], self.color[v]][u, v]
        self.color[vertex] = _BLANK

    def _step(self) -> None:
        self.steps += 1
        if self.steps % 20_000 == 0:
            self._control.tick("searching for repetitive paths", self.steps, self._most_steps)
            if self.steps > self._most_steps:
                raise OverBudget(f"no coloring after {self.steps:,} steps. More colors would help")

    def repeated_half(self, vertex: int, color: int) -> Path | None:
        """The half through a blank vertex of a path that this color would make repetitive."""
        self._step()
        if any(self.color[other] == color for other in self.adjacent[vertex]):
            return (vertex,)
        waiting: list[tuple[Path, Path, bool]] = [
            ((vertex, other), edge, True)
            for other in self.adjacent[vertex]
            for edge in self._edges.get((color, self.color[other]), ())
            if other not in edge
        ]
        # Both halves grow at once: first at their starts, then at their ends.
        for own, twin, backward in waiting:
            self._step()
            if twin[0] in self._neighbors[own[-1]] or own[0] in self._neighbors[twin[-1]]:
                return own
            for end in (0, -1) if backward else (-1,):
                for a in self.adjacent[own[end]]:
                    for b in self.adjacent[twin[end]] if self.color[a] != _BLANK else ():
                        if self.color[a] == self.color[b] and a != b and not {a, b} & {*own, *twin}:
                            waiting.append(
                                ((*own, a), (*twin, b), False) if end else ((a, *own), (b, *twin), True)
                            )
        return None


def _breadth_first(adjacent: Rows) -> list[int]:
    order: dict[int, None] = {}
    for start in range(len(adjacent)):
        queue = [] if start in order else [start]
        order.setdefault(start)
        for vertex in queue:
            queue += [other for other in adjacent[vertex] if other not in order]
            order.update(dict.fromkeys(adjacent[vertex]))
    return list(order)


def lazily(adjacent: Rows, colors: int, seed: int | None, stages: list[Stage], control: Control) -> list[int]:
    """Give each vertex the first color, from a moving start, that repeats nothing. If all do, blank a repeated half.

    Without a seed, the start follows a fixed sequence that spreads the colors, which keeps repeated words short.
    """
    order, choose = _breadth_first(adjacent), random.Random(seed or 0)
    rank = {vertex: index for index, vertex in enumerate(order)}
    partial = _Partial(adjacent, 3_000_000 + 1000 * len(adjacent), control)
    blank, turn, erased = list(range(len(order))), 0, 0
    while blank:
        vertex, turn = order[blank[0]], turn + 1
        start = int((turn * turn * math.sqrt(2) % 1 if seed is None else choose.random()) * colors)
        halves = []
        for color in ((start + step) % colors for step in range(colors)):
            if (half := partial.repeated_half(vertex, color)) is None:
                partial.paint(order[heapq.heappop(blank)], color)
                break
            halves.append(half)
        else:
            colored = [other for other in adjacent[vertex] if partial.color[other] != _BLANK]
            for other in dict.fromkeys(
                [*(v for v in max(halves, key=len) if v != vertex), colored[start % len(colored)]]
            ):
                partial.erase(other)
                heapq.heappush(blank, rank[other])
            erased += 1
    stages.append(Stage("lazy search", turn, partial.steps, f"{erased:,} repetitions erased"))
    return partial.color


def _paths(adjacent: Rows, length: int) -> list[Path]:
    """Each path of this many vertices, in both directions."""
    paths: list[Path] = [(vertex,) for vertex in range(len(adjacent))]
    for _ in range(length - 1):
        longer = ((*path, other) for path in paths for other in adjacent[path[-1]] if other not in path)
        if len(paths := list(islice(longer, 2 * _MOST_EVENTS))) == 2 * _MOST_EVENTS:
            raise OverBudget("the graph has too many paths for the explicit construction")
    return paths


def _same_word(first: Path, second: Path) -> Equal:
    return Equal(tuple(sorted((min(pair), max(pair)) for pair in zip(first, second, strict=True))))


def explicitly(adjacent: Rows, colors: int, route: Route) -> list[int]:
    """Section 6: forbid the repetitive paths with halves shorter than L, and any two disjoint paths of L vertices
    with the same colors. It takes the least L at which the method succeeds."""
    short: list[Equal] = []
    for length in range(1, len(adjacent) // 2 + 2):
        paths = _paths(adjacent, length)
        if len(short) + len(paths) ** 2 // 4 > _MOST_EVENTS:
            break
        pairs = (_same_word(a, b) for a, b in combinations(paths, 2) if set(a).isdisjoint(b))
        events = list(dict.fromkeys([*short, *pairs]))
        if (
            values := route.values(from_events([Variable(colors, (), colors)] * len(adjacent), events))
        ) is not None:
            route.stages.append(
                Stage("explicit events", length, len(events), f"L = {length}; method {route.method}")
            )
            return values
        short += dict.fromkeys(
            _same_word(path[:length], path[length:]) for path in _paths(adjacent, 2 * length)
        )
    raise OverBudget(
        "no L gives a family of wdags within the budget. More colors, or the default method, would help"
    )
