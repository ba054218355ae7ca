"""Small proofs that no solution exists: a certain event, or a few events that cover their variables."""

from collections import deque

import numpy as np

from .arrays import Ints
from .event_kernels import chance, occurs
from .jit import kernel, wide
from .model import Flat, Model

# The checker tries each event on each configuration too, in Python, so both numbers stay small.
_MOST_CONFIGURATIONS = 2**16
_MOST_EVENTS = 2000


def certain_event(model: Model) -> list[int] | None:
    """A bad event of probability 1, as a covering of its own."""
    p = model.probabilities
    if not p.levels or p.levels[-1] < 1:
        return None
    certain = p.level == len(p.levels) - 1
    certain[[bounded.event for bounded in p.bounded]] = False
    return [int(np.argmax(certain))] if certain.any() else None


@kernel
def _cover(flat: Flat, variables: Ints, events: Ints, count: int, values: Ints, needed: Ints) -> bool:
    """Whether some event occurs on each of the `count` configurations of the variables that is possible.

    The first event that does so is marked as `needed`.
    """
    for configuration in range(count):
        digits = configuration
        possible = True
        for variable in variables:
            values[variable] = digits % flat.size[variable]
            digits //= flat.size[variable]
            possible = possible and chance(flat, wide(variable), wide(values[variable])) > 0
        k = 0
        while possible and k < len(events) and not occurs(flat, wide(events[k]), values):
            k += 1
        if k == len(events):
            return False
        needed[k] |= possible
    return True


def _surroundings(model: Model, center: int) -> tuple[list[int], set[int], int]:
    """Events near the center, breadth first, with their variables and the number of configurations."""
    flat = model.flat
    events: list[int] = []
    variables: set[int] = set()
    configurations = 1
    queue = deque([center])
    seen = {center}
    while queue and len(events) < _MOST_EVENTS:
        event = queue.popleft()
        new = sorted(set(model.scopes[event].tolist()) - variables)
        if np.log2(flat.size[new]).sum() > np.log2(_MOST_CONFIGURATIONS / configurations):
            continue
        events.append(event)
        variables.update(new)
        for variable in new:
            configurations *= int(flat.size[variable])
            others = model.dependencies.occurrences.events_on(variable).tolist()
            queue.extend(other for other in others if other not in seen)
            seen.update(others)
    return events, variables, configurations


def covering_events(model: Model, center: int) -> list[int] | None:
    """Bad events near the center, of which one always occurs. None if trying all their values shows no such set."""
    events, variables, configurations = _surroundings(model, center)
    listed = np.array(events, np.int32)
    needed = np.zeros(len(events), np.int8)
    values = np.zeros(model.variables, np.int32)
    if not _cover(model.flat, np.array(sorted(variables), np.int32), listed, configurations, values, needed):
        return None
    return sorted(listed[needed > 0].tolist())
