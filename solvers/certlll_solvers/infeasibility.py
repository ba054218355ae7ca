"""Small proofs that no solution exists: a certain event, or a few events that cover their variables."""

from collections import deque

import numpy as np

from .arrays import Ints
from .event_kernels import chance, occurs
from .jit import kernel, wide
from .model import Flat, Model

_CONFIGURATIONS = 2**16
_EVENTS = 2000


def certain_event(model: Model) -> list[int] | None:
    p = model.probabilities
    return [int(np.argmax(p.level))] if p.levels and p.levels[-1] == 1 else None


@kernel
def _cover(flat: Flat, variables: Ints, events: Ints, count: int, values: Ints, needed: Ints) -> bool:
    """Whether some event occurs on each configuration of the variables. Marks the first that does."""
    for code in range(count):
        rest, possible = code, True
        for variable in variables:
            values[variable], rest = rest % flat.size[variable], rest // flat.size[variable]
            possible = possible and chance(flat, wide(variable), wide(values[variable])) > 0
        k = 0
        while possible and k < len(events) and not occurs(flat, wide(events[k]), values):
            k += 1
        if k == len(events):
            return False
        needed[k] |= possible
    return True


def covering_events(model: Model, center: int) -> list[int] | None:
    """Grow a set of variables around an event while they can be enumerated, and try all their values."""
    flat, on = model.flat, model.dependencies.occurrences
    variables: set[int] = set()
    events: list[int] = []
    queue, seen, count = deque([center]), {center}, 1
    while queue and len(events) < _EVENTS:
        event = queue.popleft()
        new = sorted(set(flat.variable[flat.start[event] : flat.start[event + 1]].tolist()) - variables)
        if np.log2(flat.size[new]).sum() > np.log2(_CONFIGURATIONS / count):
            continue
        events.append(event)
        variables.update(new)
        for variable in new:
            count *= int(flat.size[variable])
            others = on.entry[on.start[variable] : on.start[variable + 1], 0].tolist()
            queue.extend(other for other in others if other not in seen)
            seen.update(others)
    listed, needed = np.array(events, np.int32), np.zeros(len(events), np.int8)
    values = np.zeros(model.variables, np.int32)
    if not _cover(flat, np.array(sorted(variables), np.int32), listed, count, values, needed):
        return None
    return sorted(listed[needed > 0].tolist())
