"""Compiled evaluation of events, and their conditional probabilities in floats, for each `Layout`.

`values` holds each variable's value, or UNFIXED. The functions named `_add_...` do for one layout what
`add_conditionals` says.
"""

from typing import Never

from .arrays import Floats, Ints
from .events.base import Layout
from .events.sum import LIMB_BITS
from .jit import helper, wide
from .model import Flat

UNFIXED = -1
_NO_LIMIT = 2**31
"""Above every value of a variable."""

# Where the fixed parameters of a SUM stand.
_LOW = 0
_HIGH = 1
_INSIDE = 2

# Where the fixed parameters of an AUTOMATON stand.
_STATES = 0
_START = 1
_ACCEPTS = 2


@helper
def chance(flat: Flat, variable: int, value: int) -> float:
    """The probability that a variable has a value."""
    if value >= flat.size[variable]:
        return 0.0
    offset = flat.offset[variable]
    return float(1.0 / flat.size[variable] if offset < 0 else flat.chance[offset + value])


@helper
def _chance_given(flat: Flat, values: Ints, variable: int, value: int) -> float:
    if values[variable] == UNFIXED:
        return chance(flat, variable, value)
    return 1.0 if values[variable] == value else 0.0


@helper
def _matches_row(flat: Flat, event: int, rows: Ints, base: int, values: Ints) -> bool:
    """Whether the event's variables have the values that start at `rows[base]`."""
    first = flat.start[event]
    for k in range(first, flat.start[event + 1]):  # noqa: SIM110
        if values[flat.variable[k]] != rows[base + k - first]:
            return False
    return True


@helper
def _table_occurs(flat: Flat, event: int, values: Ints) -> bool:
    width = max(1, flat.start[event + 1] - flat.start[event])
    for row in range(flat.parameter_start[event], flat.parameter_start[event + 1], width):
        if _matches_row(flat, event, flat.parameter, row, values):
            return True
    return False


@helper
def _equal_occurs(flat: Flat, event: int, values: Ints) -> bool:
    for k in range(flat.start[event] + 1, flat.start[event + 1]):
        same_group = flat.datum[k] == flat.datum[k - 1]
        if same_group and values[flat.variable[k]] != values[flat.variable[k - 1]]:
            return False
    return True


@helper
def _sum_occurs(flat: Flat, event: int, values: Ints) -> bool:
    base = flat.parameter_start[event]
    total = 0
    for k in range(flat.start[event], flat.start[event + 1]):
        total += flat.parameter[base + flat.datum[k] + values[flat.variable[k]]]
    within = flat.parameter[base + _LOW] <= total <= flat.parameter[base + _HIGH]
    return bool(within == flat.parameter[base + _INSIDE])


@helper
def _wide_sum_occurs(flat: Flat, event: int, values: Ints) -> bool:
    """Work out total - low and high - total limb by limb. The last carry of each has its sign."""
    first = flat.start[event]
    last = flat.start[event + 1]
    limb_length = flat.datum[last - 1] + flat.size[flat.variable[last - 1]]
    above_low = 0
    below_high = 0
    for base in range(flat.parameter_start[event], flat.parameter_start[event + 1], limb_length):
        total = 0
        for k in range(first, last):
            total += flat.parameter[base + flat.datum[k] + values[flat.variable[k]]]
        above_low = (above_low + total - flat.parameter[base + _LOW]) >> LIMB_BITS
        below_high = (below_high + flat.parameter[base + _HIGH] - total) >> LIMB_BITS
    within = above_low >= 0 and below_high >= 0
    return bool(within == flat.parameter[flat.parameter_start[event] + _INSIDE])


@helper
def _automaton_occurs(flat: Flat, event: int, values: Ints) -> bool:
    base = flat.parameter_start[event]
    state = flat.parameter[base + _START]
    for k in range(flat.start[event], flat.start[event + 1]):
        variable = flat.variable[k]
        state = flat.parameter[base + flat.datum[k] + state * flat.size[variable] + values[variable]]
    return bool(flat.parameter[base + _ACCEPTS + state])


@helper
def occurs(flat: Flat, event: int, values: Ints) -> bool:
    """Whether an event occurs. All its variables are fixed."""
    layout: Layout = flat.layout[event]
    if layout == Layout.FORBIDDEN:
        return _matches_row(flat, event, flat.datum, flat.start[event], values)
    if layout == Layout.EQUAL:
        return _equal_occurs(flat, event, values)
    if layout == Layout.SUM:
        return _sum_occurs(flat, event, values)
    if layout == Layout.AUTOMATON:
        return _automaton_occurs(flat, event, values)
    if layout == Layout.TABLE:
        return _table_occurs(flat, event, values)
    if layout == Layout.WIDE_SUM:
        return _wide_sum_occurs(flat, event, values)
    _unhandled: Never = layout  # in place of `assert_never`, which Numba cannot compile
    raise ValueError("an event has an unknown layout")


@helper
def _add_row(
    flat: Flat, event: int, rows: Ints, base: int, values: Ints, target: int, weight: float, scores: Floats
) -> None:
    """For the one assignment that starts at `rows[base]`."""
    first = flat.start[event]
    wanted = 0
    for k in range(first, flat.start[event + 1]):
        value = wide(rows[base + k - first])
        if flat.variable[k] == target:
            wanted = value
        else:
            weight *= _chance_given(flat, values, wide(flat.variable[k]), value)
            if weight == 0:
                return
    scores[wanted] += weight


@helper
def _add_table(flat: Flat, event: int, values: Ints, target: int, weight: float, scores: Floats) -> int:
    first = flat.parameter_start[event]
    last = flat.parameter_start[event + 1]
    for row in range(first, last, flat.start[event + 1] - flat.start[event]):
        _add_row(flat, event, flat.parameter, row, values, target, weight, scores)
    return int(last - first)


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
    low = 0
    high = _NO_LIMIT
    uniform = True
    for k in range(first, last):
        variable = flat.variable[k]
        high = min(high, flat.size[variable])
        uniform = uniform and flat.offset[variable] < 0
        if values[variable] != UNFIXED:
            low = max(low, values[variable])
            high = min(high, values[variable] + 1)
    return low, high, uniform


@helper
def _group_chance(flat: Flat, first: int, last: int, values: Ints, target: int) -> tuple[float, int]:
    """The chance that a group without the target is constant, and the work done."""
    low, high, uniform = _group_range(flat, first, last, values)
    if low >= high:
        return 0.0, 0
    if uniform:
        return _group_at(flat, first, last, values, target, low) * (high - low), last - first
    total = 0.0
    for value in range(low, high):
        total += _group_at(flat, first, last, values, target, value)
    return total, (high - low) * (last - first)


@helper
def _add_equal(flat: Flat, event: int, values: Ints, target: int, weight: float, scores: Floats) -> int:
    """The other groups give one common factor, and the target's own group depends on its value."""
    first = flat.start[event]
    end = flat.start[event + 1]
    own_first = wide(0)
    own_last = wide(0)
    work = wide(0)
    while first < end:
        last = first
        has_target = False
        while last < end and flat.datum[last] == flat.datum[first]:
            has_target = has_target or flat.variable[last] == target
            last += 1
        if has_target:
            own_first = first
            own_last = last
        else:
            factor, group_work = _group_chance(flat, first, last, values, target)
            weight *= factor
            work += group_work
        first = last
    low, high, uniform = _group_range(flat, own_first, own_last, values)
    others = 0.0
    for value in range(low, high):
        if value == low or not uniform:
            others = _group_at(flat, own_first, own_last, values, target, value)
            work += own_last - own_first
        scores[value] += weight * others
    return work + max(0, high - low)


@helper
def _convolve(flat: Flat, variable: int, row: int, reach: int, old: Floats, new: Floats) -> int:
    """Add a variable's score, listed from `parameter[row]` on, to a total of at most `reach`.

    `old` is the total's distribution, and `new` gets the sum's. Returns the sum's largest value.
    """
    largest_score = 0
    for value in range(wide(flat.size[variable])):
        largest_score = max(largest_score, flat.parameter[row + value])
    for total in range(reach + largest_score + 1):
        new[total] = 0.0
    for value in range(wide(flat.size[variable])):
        shifted = new[flat.parameter[row + value] :]
        p = chance(flat, variable, value)
        for total in range(reach + 1):
            shifted[total] += p * old[total]
    return reach + largest_score


@helper
def _add_sum(
    flat: Flat, event: int, values: Ints, target: int, weight: float, scores: Floats, scratch: Floats
) -> int:
    """`scratch[current]` holds the distribution of the other unfixed variables' total, which is at most `reach`."""
    base = flat.parameter_start[event]
    current = 0
    reach = wide(0)
    fixed_total = 0
    target_row = 0
    work = 0
    scratch[current, 0] = 1.0
    for k in range(flat.start[event], flat.start[event + 1]):
        variable = wide(flat.variable[k])
        row = base + flat.datum[k]
        if variable == target:
            target_row = row
        elif values[variable] != UNFIXED:
            fixed_total += flat.parameter[row + values[variable]]
        else:
            work += flat.size[variable] * (reach // 4 + 1)  # the inner loop takes four totals at a time
            reach = _convolve(flat, variable, row, reach, scratch[current], scratch[1 - current])
            current = 1 - current
    low = flat.parameter[base + _LOW]
    high = flat.parameter[base + _HIGH]
    inside = flat.parameter[base + _INSIDE]
    for value in range(flat.size[target]):
        shift = fixed_total + flat.parameter[target_row + value]
        mass = 0.0
        for total in range(reach + 1):
            if (low <= total + shift <= high) == inside:
                mass += scratch[current, total]
        scores[value] += weight * mass
    return int(work + flat.size[target] * reach)


@helper
def _acceptance(flat: Flat, event: int, values: Ints, target: int, chosen: int, scratch: Floats) -> float:
    """The chance that an automaton accepts if the target has the chosen value.

    Going backward through the variables, `scratch[current]` holds that chance from each state.
    """
    base = flat.parameter_start[event]
    states = flat.parameter[base + _STATES]
    current = 0
    for state in range(states):
        scratch[current, state] = flat.parameter[base + _ACCEPTS + state]
    for k in range(flat.start[event + 1] - 1, flat.start[event] - 1, -1):
        variable = wide(flat.variable[k])
        size = wide(flat.size[variable])
        table = base + flat.datum[k]
        for state in range(states):
            scratch[1 - current, state] = 0.0
        for value in range(size):
            if variable == target:
                p = 1.0 if value == chosen else 0.0
            else:
                p = _chance_given(flat, values, variable, value)
            if p > 0:
                for state in range(states):
                    following = flat.parameter[table + state * size + value]
                    scratch[1 - current, state] += p * scratch[current, following]
        current = 1 - current
    return float(scratch[current, flat.parameter[base + _START]])


@helper
def _add_automaton(
    flat: Flat, event: int, values: Ints, target: int, weight: float, scores: Floats, scratch: Floats
) -> int:
    for value in range(wide(flat.size[target])):
        scores[value] += weight * _acceptance(flat, event, values, target, value, scratch)
    return int(flat.size[target] * (flat.parameter_start[event + 1] - flat.parameter_start[event]))


@helper
def add_conditionals(
    flat: Flat, event: int, values: Ints, target: int, weight: float, scores: Floats, scratch: Floats
) -> int:
    """Add weight * Pr(event | values, target = v) to scores[v], for each v. Returns the work done.

    The target is an unfixed variable of the event. Only sums and products of non-negative numbers are formed,
    so the relative error grows at most linearly with the work.
    """
    layout: Layout = flat.layout[event]
    width = flat.start[event + 1] - flat.start[event]
    if layout == Layout.FORBIDDEN:
        _add_row(flat, event, flat.datum, flat.start[event], values, target, weight, scores)
        return int(width)
    if layout == Layout.EQUAL:
        return int(width + _add_equal(flat, event, values, target, weight, scores))
    if layout == Layout.SUM:
        return int(width + _add_sum(flat, event, values, target, weight, scores, scratch))
    if layout == Layout.AUTOMATON:
        return _add_automaton(flat, event, values, target, weight, scores, scratch)
    if layout == Layout.TABLE:
        return int(width + _add_table(flat, event, values, target, weight, scores))
    if layout == Layout.WIDE_SUM:
        raise ValueError("a wide sum has no exact conditional probabilities")
    _unhandled: Never = layout  # in place of `assert_never`, which Numba cannot compile
    raise ValueError("an event has an unknown layout")


@helper
def cheapest(flat: Flat, variable: int, scores: Floats) -> int:
    """The first possible value of least score. Clears the scores for the next variable."""
    best = UNFIXED
    least = 0.0
    for value in range(wide(flat.size[variable])):
        if (best == UNFIXED or scores[value] < least) and chance(flat, variable, value) > 0:
            best = value
            least = scores[value]
        scores[value] = 0.0
    return best
