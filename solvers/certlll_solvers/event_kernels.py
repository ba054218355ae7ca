"""Compiled evaluation of events, and their conditional probabilities in floats. A value of -1 is unfixed."""

from .arrays import Floats, Ints
from .jit import helper, wide
from .model import AUTOMATON, EQUAL, FORBIDDEN, SUM, Flat


@helper
def chance(flat: Flat, variable: int, value: int) -> float:
    if value >= flat.size[variable]:
        return 0.0
    offset = flat.offset[variable]
    return float(1.0 / flat.size[variable] if offset < 0 else flat.chance[offset + value])


@helper
def _chance_given(flat: Flat, values: Ints, variable: int, value: int) -> float:
    if values[variable] < 0:
        return chance(flat, variable, value)
    return 1.0 if values[variable] == value else 0.0


@helper
def occurs(flat: Flat, event: int, values: Ints) -> bool:
    first, last, kind = flat.start[event], flat.start[event + 1], flat.kind[event]
    base = flat.parameter_start[event]
    if kind == FORBIDDEN:
        for k in range(first, last):  # noqa: SIM110
            if values[flat.variable[k]] != flat.datum[k]:
                return False
        return True
    if kind == EQUAL:
        for k in range(first + 1, last):
            if (
                flat.datum[k] == flat.datum[k - 1]
                and values[flat.variable[k]] != values[flat.variable[k - 1]]
            ):
                return False
        return True
    if kind == SUM:
        total = 0
        for k in range(first, last):
            total += flat.parameter[base + flat.datum[k] + values[flat.variable[k]]]
        return bool((flat.parameter[base] <= total <= flat.parameter[base + 1]) == flat.parameter[base + 2])
    if kind == AUTOMATON:
        state = flat.parameter[base + 1]
        for k in range(first, last):
            state = flat.parameter[
                base + flat.datum[k] + state * flat.size[flat.variable[k]] + values[flat.variable[k]]
            ]
        return bool(flat.parameter[base + 2 + state])
    for row in range(base, flat.parameter_start[event + 1], max(1, last - first)):
        k = first
        while k < last and values[flat.variable[k]] == flat.parameter[row + k - first]:
            k += 1
        if k == last:
            return True
    return False


@helper
def _add_row(
    flat: Flat, event: int, row: Ints, base: int, values: Ints, target: int, weight: float, scores: Floats
) -> None:
    first, wanted = flat.start[event], 0
    for k in range(first, flat.start[event + 1]):
        if flat.variable[k] == target:
            wanted = row[base + k - first]
        else:
            weight *= _chance_given(flat, values, wide(flat.variable[k]), wide(row[base + k - first]))
            if weight == 0:
                return
    scores[wanted] += weight


@helper
def _group_at(flat: Flat, first: int, last: int, values: Ints, target: int, value: int) -> float:
    """The chance that the members of a group, but for the target, all have this value."""
    result = 1.0
    for k in range(first, last):
        if flat.variable[k] != target:
            result *= _chance_given(flat, values, wide(flat.variable[k]), value)
    return result


@helper
def _group_range(flat: Flat, first: int, last: int, values: Ints) -> tuple[int, int, bool]:
    """The range in which the group's common value must lie, and whether all of it is equally likely."""
    low, high, even = 0, 2**31, True
    for k in range(first, last):
        variable = flat.variable[k]
        high = min(high, flat.size[variable])
        even = even and flat.offset[variable] < 0
        if values[variable] >= 0:
            low, high = max(low, values[variable]), min(high, values[variable] + 1)
    return low, high, even


@helper
def _add_equal(flat: Flat, event: int, values: Ints, target: int, weight: float, scores: Floats) -> int:
    first, end = flat.start[event], flat.start[event + 1]
    own_first = own_last = work = wide(0)
    while first < end:
        last, own = first, False
        while last < end and flat.datum[last] == flat.datum[first]:
            own = own or flat.variable[last] == target
            last += 1
        if own:
            own_first, own_last = first, last
        else:
            low, high, even = _group_range(flat, first, last, values)
            total = 0.0
            for value in range(low, min(high, low + 1) if even else high):
                total += _group_at(flat, first, last, values, target, value)
                work += last - first
            weight *= total * max(0, high - low) if even else total
        first = last
    low, high, even = _group_range(flat, own_first, own_last, values)
    others = 0.0
    for value in range(low, high):
        if value == low or not even:
            others = _group_at(flat, own_first, own_last, values, target, value)
            work += own_last - own_first
        scores[value] += weight * others
    return work + max(0, high - low)


@helper
def _add_sum(
    flat: Flat, event: int, values: Ints, target: int, weight: float, scores: Floats, scratch: Floats
) -> int:
    base = flat.parameter_start[event]
    now = reach = fixed = own = work = 0
    scratch[0, 0] = 1.0
    for k in range(flat.start[event], flat.start[event + 1]):
        variable, row = wide(flat.variable[k]), base + flat.datum[k]
        if variable == target:
            own = row
        elif values[variable] >= 0:
            fixed += flat.parameter[row + values[variable]]
        else:
            step = 0
            for value in range(wide(flat.size[variable])):
                step = max(step, flat.parameter[row + value])
            old, new = scratch[now], scratch[1 - now]
            for total in range(reach + step + 1):
                new[total] = 0.0
            for value in range(wide(flat.size[variable])):
                shifted, p = new[flat.parameter[row + value] :], chance(flat, variable, value)
                for total in range(reach + 1):
                    shifted[total] += p * old[total]
            work += flat.size[variable] * (reach // 4 + 1)
            now, reach = 1 - now, reach + step
    low, high, inside = flat.parameter[base], flat.parameter[base + 1], flat.parameter[base + 2]
    for value in range(flat.size[target]):
        shift, mass = fixed + flat.parameter[own + value], 0.0
        for total in range(reach + 1):
            if (low <= total + shift <= high) == inside:
                mass += scratch[now, total]
        scores[value] += weight * mass
    return int(work + flat.size[target] * reach)


@helper
def _add_automaton(
    flat: Flat, event: int, values: Ints, target: int, weight: float, scores: Floats, scratch: Floats
) -> int:
    """For each value of the target, go backward through the chances of acceptance from each state."""
    base = flat.parameter_start[event]
    states = flat.parameter[base]
    for chosen in range(wide(flat.size[target])):
        now = 0
        for state in range(states):
            scratch[0, state] = flat.parameter[base + 2 + state]
        for k in range(flat.start[event + 1] - 1, flat.start[event] - 1, -1):
            variable, size = wide(flat.variable[k]), wide(flat.size[flat.variable[k]])
            for state in range(states):
                scratch[1 - now, state] = 0.0
            for value in range(size):
                p = (
                    1.0 * (value == chosen)
                    if variable == target
                    else _chance_given(flat, values, variable, value)
                )
                for state in range(states if p > 0 else 0):
                    scratch[1 - now, state] += (
                        p * scratch[now, flat.parameter[base + flat.datum[k] + state * size + value]]
                    )
            now = 1 - now
        scores[chosen] += weight * scratch[now, flat.parameter[base + 1]]
    return int(flat.size[target] * (flat.parameter_start[event + 1] - base))


@helper
def add_conditionals(
    flat: Flat, event: int, values: Ints, target: int, weight: float, scores: Floats, scratch: Floats
) -> int:
    """Add weight * Pr(event | values, target = v) to scores[v], for each v. Returns the work done.

    The target is an unfixed variable of the event. Only sums and products of non-negative numbers are formed,
    so the relative error grows at most linearly with the work.
    """
    kind, width = flat.kind[event], flat.start[event + 1] - flat.start[event]
    if kind == FORBIDDEN:
        _add_row(flat, event, flat.datum, flat.start[event], values, target, weight, scores)
        return int(width)
    if kind == EQUAL:
        return int(width + _add_equal(flat, event, values, target, weight, scores))
    if kind == SUM:
        return int(width + _add_sum(flat, event, values, target, weight, scores, scratch))
    if kind == AUTOMATON:
        return _add_automaton(flat, event, values, target, weight, scores, scratch)
    first, last = flat.parameter_start[event], flat.parameter_start[event + 1]
    for row in range(first, last, width):
        _add_row(flat, event, flat.parameter, row, values, target, weight, scores)
    return int(width + last - first)


@helper
def cheapest(flat: Flat, variable: int, scores: Floats) -> int:
    """The first possible value of least score. Clears the scores for the next variable."""
    best, least = -1, 0.0
    for value in range(wide(flat.size[variable])):
        if (best < 0 or scores[value] < least) and chance(flat, variable, value) > 0:
            best, least = value, scores[value]
        scores[value] = 0.0
    return best
