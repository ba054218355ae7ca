"""The compiled walk through a family of wdags, one node at a time.

A wdag is a stack of labels in layers: its sinks, then the sinks of the rest, and so on, each layer increasing.
That form is canonical, and every family here keeps a wdag's parent in it, so the walk meets each wdag once.
Weights are handled as costs, -log p, with `limit` = -log τ. A wdag is high if its weight is at least τ.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..jit import helper, kernel, wide

PAPER = 0
"""The paper's family F_τ."""
FRONTIER = 1
"""The family of the high wdags, with the low ones just beyond them."""
AUXILIARY = 2
"""The family of the high wdags that have an auxiliary owner."""

MOST_NODES = 62
"""A set of nodes is a bit mask in a signed 64-bit integer."""
TIE = 1e-9
"""Floats are not trusted to compare costs that are closer than this."""
_GOLDEN_RATIO = 0.6180339887498949
"""Its multiples spread evenly over [0, 1), modulo 1."""

# The entries of `Output.counts`.
WDAGS = 0
NODES = 1
PAIRS = 2
TIES = 3
TOO_DEEP = 4  # 1 once a wdag would have more than MOST_NODES nodes
STAMP = 5  # the latest value written to `Stack.mark`
COUNTS = 6

# The entries of `Output.sums`.
LOW_WEIGHT = 0
HEAVIEST_LOW = 1
ESTIMATE = 2
SUMS = 3


class Rules(NamedTuple):
    """What defines a family. The three lists of rows are those of `Owners`."""

    cost: Floats  # for each label
    member_start: Ints
    member: Ints  # for each owner, the labels that a sink may have
    owner_start: Ints
    owner: Ints  # for each label, the owners that may have it as a sink
    lost_start: Ints
    lost: Ints  # for each label, the owners that may have it nowhere
    least_cost: float
    limit: float
    family: int


class Stack(NamedTuple):
    """Entry d describes the wdag of the first d+1 nodes. Sets of nodes and of sinks are bit masks."""

    label: Ints
    layer: Ints  # the nodes in the layer of node d
    before: Ints  # the nodes in the layer before
    reach: Ints  # the sinks that node d has a path to
    sinks: Ints  # their number
    total: Floats  # the wdag's cost
    rest: Floats  # for each sink, the cost of the part that must be high
    owners: Ints  # column 0 holds the count
    options: Ints  # the next nodes still to try: 2 * label, plus 1 to open a layer; column 0 holds the count
    touch: Ints  # for each label, the nodes that it equals or is adjacent to
    mark: Ints  # a set of owners or labels: those that hold the latest stamp


class Output(NamedTuple):
    counts: Ints
    sums: Floats
    auxiliary_weight: Floats  # for each auxiliary owner, the weight of its high wdags
    start: Ints  # this and the following are empty in a walk that only counts
    label: Ints
    total: Floats
    pairs: Ints  # (high wdag, auxiliary owner)


@helper
def _within(cost: float, limit: float, out: Output) -> bool:
    """Whether a cost is at most a limit. Errs toward True, and counts the cases that floats cannot decide."""
    out.counts[TIES] += cost > 0 and abs(cost - limit) < TIE
    return cost < limit + TIE


@helper
def _place_first(rules: Rules, stack: Stack, label: int) -> float:
    """Start a wdag with one sink. Returns the largest cost of a part that must be high, which is empty."""
    stack.label[0] = label
    stack.total[0] = rules.cost[label]
    stack.layer[0] = 1
    stack.before[0] = 0
    stack.reach[0] = 1
    stack.sinks[0] = 1
    stack.rest[0, 0] = 0.0
    return 0.0


@helper
def _place_later(rules: Rules, stack: Stack, depth: int, label: int, opens: int) -> float:
    """Put a node on top of `depth` others. Returns the largest cost of a part that must be high."""
    cost = rules.cost[label]
    total = stack.total[depth - 1]
    sinks = stack.sinks[depth - 1]
    stack.label[depth] = label
    stack.total[depth] = total + cost
    if opens:
        stack.layer[depth] = 1 << depth
        stack.before[depth] = stack.layer[depth - 1]
    else:
        stack.layer[depth] = 1 << depth | stack.layer[depth - 1]
        stack.before[depth] = stack.before[depth - 1]
    is_sink = stack.before[depth] == 0
    reach = 0
    for node in range(depth):
        reach |= stack.reach[node] if stack.touch[label] >> node & 1 else 0
    stack.reach[depth] = 1 << depth if is_sink else reach
    stack.sinks[depth] = sinks + is_sink
    worst = total if is_sink else 0.0
    stack.rest[depth, sinks] = worst
    for sink in range(sinks):
        goes_with_sink = sinks > 1 and reach == 1 << sink
        stack.rest[depth, sink] = stack.rest[depth - 1, sink] + (0.0 if goes_with_sink else cost)
        worst = max(worst, stack.rest[depth, sink])
    return float(worst)


@helper
def _place(rules: Rules, stack: Stack, out: Output, depth: int, option: int) -> bool:
    """Make an option the node at this depth. Returns whether its costs keep the wdag in the family."""
    if depth == 0:
        worst = _place_first(rules, stack, option >> 1)
    else:
        worst = _place_later(rules, stack, depth, option >> 1, option & 1)
    if rules.family == AUXILIARY:
        return _within(stack.total[depth], rules.limit, out)
    if rules.family == FRONTIER:
        return _within(worst, rules.limit, out)
    if _within(stack.total[depth], 2 * rules.limit, out):
        return True
    return bool(stack.sinks[depth] == 1 and _within(worst, rules.limit, out))


@helper
def _first_owners(rules: Rules, stack: Stack) -> int:
    """List the owners of a wdag of one node, and return their number."""
    label = stack.label[0]
    kept = 0
    for slot in range(rules.owner_start[label], rules.owner_start[label + 1]):
        is_auxiliary = rules.owner[slot] >= len(rules.cost)
        if is_auxiliary or rules.family != AUXILIARY:
            kept += 1
            stack.owners[0, kept] = rules.owner[slot]
    return kept


@helper
def _remaining_owners(rules: Rules, stack: Stack, out: Output, depth: int) -> int:
    """List the parent's owners that allow the new node, and return their number.

    A sink keeps the owners that it is a member of. Any other node keeps those that are not lost with its label.
    """
    label = stack.label[depth]
    is_sink = stack.before[depth] == 0
    start = rules.owner_start if is_sink else rules.lost_start
    listed = rules.owner if is_sink else rules.lost
    out.counts[STAMP] += 1
    for slot in range(start[label], start[label + 1]):
        stack.mark[listed[slot]] = out.counts[STAMP]
    kept = 0
    for k in range(stack.owners[depth - 1, 0]):
        owner = stack.owners[depth - 1, k + 1]
        if (stack.mark[owner] == out.counts[STAMP]) == is_sink:
            kept += 1
            stack.owners[depth, kept] = owner
    return kept


@helper
def _keep_owners(rules: Rules, stack: Stack, out: Output, depth: int) -> bool:
    """Work out the owners of the wdag up to this depth. Returns whether it has any."""
    kept = _first_owners(rules, stack) if depth == 0 else _remaining_owners(rules, stack, out, depth)
    stack.owners[depth, 0] = kept
    return kept > 0


@helper
def _may_grow(rules: Rules, stack: Stack, depth: int) -> bool:
    """False only if even the cheapest further node leaves the family."""
    room = rules.limit + TIE - rules.least_cost
    sinks = stack.sinks[depth]
    if rules.family == AUXILIARY:
        return bool(stack.total[depth] < room)
    if rules.family == PAPER:
        return bool(stack.total[depth] < room + rules.limit or (sinks == 1 and stack.rest[depth, 0] < room))
    full = 0
    for sink in range(sinks):
        full += stack.rest[depth, sink] >= room
    return bool(full < min(2, sinks))  # a further node adds to all parts but at most one


@helper
def _toggle(rules: Rules, stack: Stack, depth: int) -> None:
    """Add the node at this depth to `touch`, or take it out again."""
    label = stack.label[depth]
    for slot in range(rules.member_start[label], rules.member_start[label + 1]):
        stack.touch[rules.member[slot]] ^= 1 << depth


@helper
def _offer_members(rules: Rules, stack: Stack, out: Output, depth: int, owner: int, opens: int) -> None:
    """Add to the options each member of an owner that is not yet marked, and that fits as the next node."""
    for slot in range(rules.member_start[owner], rules.member_start[owner + 1]):
        label = wide(rules.member[slot])
        fits = opens or (label > stack.label[depth] and not stack.touch[label] & stack.layer[depth])
        if fits and stack.mark[label] != out.counts[STAMP]:
            stack.mark[label] = out.counts[STAMP]
            option = 2 * label + opens
            if _place(rules, stack, out, depth + 1, option):
                stack.options[depth, 0] += 1
                stack.options[depth, stack.options[depth, 0]] = option


@helper
def _list_options(rules: Rules, stack: Stack, out: Output, depth: int) -> None:
    """The nodes that may follow: in the same layer, or opening the next. `touch` must include node `depth`.

    A further sink is a member of an owner. Any other node equals or is adjacent to one in the layer before its own.
    """
    stack.options[depth, 0] = 0
    for opens in range(2):
        out.counts[STAMP] += 1
        previous_layer = stack.layer[depth] if opens else stack.before[depth]
        if previous_layer == 0:
            for k in range(stack.owners[depth, 0]):
                _offer_members(rules, stack, out, depth, wide(stack.owners[depth, k + 1]), opens)
        for node in range(depth + 1):
            if previous_layer >> node & 1:
                _offer_members(rules, stack, out, depth, stack.label[node], opens)


@helper
def _record(rules: Rules, stack: Stack, out: Output, depth: int, times: float) -> None:
    """Count the wdag up to this depth, which stands for `times` wdags, and store it if `out` has room."""
    weight = np.exp(-stack.total[depth])
    number = out.counts[WDAGS]
    storing = len(out.total) > 0
    if storing:
        for node in range(depth + 1):
            out.label[out.counts[NODES] + node] = stack.label[node]
        out.start[number + 1] = out.counts[NODES] + depth + 1
        out.total[number] = stack.total[depth]
    out.counts[WDAGS] += 1
    out.counts[NODES] += depth + 1
    out.sums[ESTIMATE] += times
    if not _within(stack.total[depth], rules.limit, out):
        out.sums[LOW_WEIGHT] += weight * times
        out.sums[HEAVIEST_LOW] = max(out.sums[HEAVIEST_LOW], weight)
        return
    for k in range(stack.owners[depth, 0]):
        owner = stack.owners[depth, k + 1]
        if owner >= len(rules.cost):
            out.auxiliary_weight[owner - len(rules.cost)] += weight
            if storing:
                out.pairs[out.counts[PAIRS], 0] = number
                out.pairs[out.counts[PAIRS], 1] = owner
            out.counts[PAIRS] += 1


@helper
def _keep_one_option(stack: Stack, depth: int, turn: int) -> None:
    """Drop all options but one. Successive turns spread their choices evenly."""
    pick = int(turn * _GOLDEN_RATIO % 1.0 * stack.options[depth, 0])
    stack.options[depth, 0] = 1
    stack.options[depth, 1] = stack.options[depth, 1 + pick]


@kernel
def walk(rules: Rules, stack: Stack, out: Output, roots: Ints, probing: bool, pause: int, most: int) -> int:
    """Record the wdags whose least sink is a root. Returns how many roots were done when `pause` wdags were passed.

    Past `most` wdags it stops at once. In probing, it follows one option of each wdag, and counts it for all of
    them (Knuth's estimate of a search tree).
    """
    for done in range(len(roots)):
        if out.counts[WDAGS] > pause:
            return done
        depth = wide(0)
        option = 2 * wide(roots[done])
        times = 1.0
        while True:
            if _place(rules, stack, out, depth, option) and _keep_owners(rules, stack, out, depth):
                _record(rules, stack, out, depth, times)
                if _may_grow(rules, stack, depth):
                    _toggle(rules, stack, depth)
                    _list_options(rules, stack, out, depth)
                    count = stack.options[depth, 0]
                    if count and depth + 1 == MOST_NODES:
                        out.counts[TOO_DEEP] = 1
                    elif count and probing:
                        _keep_one_option(stack, depth, out.counts[WDAGS])
                        times *= count
                    depth += 1
            if out.counts[WDAGS] > most or out.counts[TOO_DEEP]:
                return len(roots)
            while depth and stack.options[depth - 1, 0] == 0:
                depth -= 1
                _toggle(rules, stack, depth)
            if depth == 0:
                break
            option = wide(stack.options[depth - 1, stack.options[depth - 1, 0]])
            stack.options[depth - 1, 0] -= 1
    return len(roots)
