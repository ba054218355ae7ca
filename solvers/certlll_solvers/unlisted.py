"""Moser-Tardos on events that are never listed: functions find those that occur near the variables that changed.

It runs in plain Python, as those functions do. Permutations are resampled by swaps, as in `swapping`.
"""

import random
from bisect import bisect_right
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, chain

from .control import Control, OverBudget
from .events import Event, Space
from .events.permutations import First

Finder = Callable[[Sequence[int], Sequence[int]], Iterable[Sequence[int]]]
"""Given all values and some variables, it yields the variables of each bad event that occurs and has one of those."""

_SPARE_RESAMPLINGS = 200_000
_RESAMPLINGS_PER_VARIABLE = 10
"""The default budget. Within the lemma, a variable is rarely resampled even once."""


def listed_finder(space: Space, events: Sequence[Event]) -> Finder:
    """The finder of some events that are listed."""
    events_on: list[list[int]] = [[] for _ in space]
    for number, event in enumerate(events):
        if not event.scope and event.probability(space, {}):
            raise OverBudget("a bad event without variables always occurs")
        for variable in event.scope:
            events_on[variable].append(number)

    def find(values: Sequence[int], changed: Sequence[int]) -> Iterator[Sequence[int]]:
        for number in dict.fromkeys(chain.from_iterable(events_on[variable] for variable in changed)):
            event = events[number]
            if event.probability(space, {variable: values[variable] for variable in event.scope}):
                yield event.scope

    return find


class Search:
    """One run. `values` and `resamplings` show how far it is, also after a limit has stopped it."""

    def __init__(self, space: Space, first: First, seed: int) -> None:
        self._space = space
        self._first = first
        self._random = random.Random(seed)
        self._running_weights = {column: list(accumulate(column.weights)) for column in set(space)}
        self.values = [variable - first.get(variable, variable) for variable in range(len(space))]
        self.resamplings = 0
        self._resample(range(len(space)))

    def run(self, finders: Sequence[Finder], max_resamplings: int | None, control: Control) -> None:
        """Resample until the finders, asked about all variables, find nothing. Raises OutOfTime or OverBudget."""
        budget = max_resamplings
        if budget is None:
            budget = _SPARE_RESAMPLINGS + _RESAMPLINGS_PER_VARIABLE * len(self.values)
        while True:
            suspects: set[int] = set()
            found = []
            for scope in self._occurring(finders, range(len(self.values))):
                control.tick("looking for bad events")
                suspects.update(scope)
                found.append(scope)
            if not found:
                return
            # Resampling one at once ensures progress, even if a finder misses it when asked about one variable.
            suspects.update(self._step(found[0], budget, control))
            self._repair(finders, sorted(suspects), budget, control)

    def _repair(self, finders: Sequence[Finder], suspects: list[int], budget: int, control: Control) -> None:
        """Resample until no bad event is found on a suspect, or on any variable that has changed since."""
        queue = deque(suspects)
        queued = set(suspects)
        while queue:
            control.tick("resampling", self.resamplings, budget)
            variable = queue.popleft()
            queued.remove(variable)
            scope = next(self._occurring(finders, [variable]), None)
            if scope is None:
                continue
            for changed in [variable, *self._step(scope, budget, control)]:
                if changed not in queued:
                    queued.add(changed)
                    queue.append(changed)

    def _occurring(self, finders: Sequence[Finder], changed: Sequence[int]) -> Iterator[Sequence[int]]:
        return chain.from_iterable(find(self.values, changed) for find in finders)

    def _step(self, scope: Sequence[int], budget: int, control: Control) -> list[int]:
        if self.resamplings >= budget:
            option = control.spell_option("max_resamplings")
            raise OverBudget(f"no solution after {self.resamplings:,} resamplings (allow more with {option})")
        self.resamplings += 1
        return self._resample(sorted(set(scope)))

    def _resample(self, scope: Sequence[int]) -> list[int]:
        """Draw new values for distinct variables. Returns them, and those that they swapped with."""
        settled: set[int] = set()
        partners = []
        for variable in scope:
            if variable in self._first:
                partners.append(self._swap(variable, settled))
                settled.add(variable)
            else:
                self.values[variable] = self._draw(variable)
        return [*scope, *partners]

    def _draw(self, variable: int) -> int:
        column = self._space[variable]
        point = self._random.randrange(column.total)
        return bisect_right(self._running_weights[column], point) if column.weights else point

    def _swap(self, variable: int, settled: set[int]) -> int:
        """Swap with a random variable of the same permutation that is not settled, and return that one."""
        first = self._first[variable]
        partner = first + self._draw(variable)
        while partner in settled:
            partner = first + self._draw(variable)
        self.values[variable], self.values[partner] = self.values[partner], self.values[variable]
        return partner
