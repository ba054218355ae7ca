"""The compiled walk through a family of wdags, one node at a time.

A wdag is a stack of labels in layers: its sinks, then the sinks of the rest, and so on, each layer increasing.
That form is canonical, and every family here keeps a wdag's parent in it, so the walk meets each wdag once.
Weights are handled as costs, -log p, with `limit` = -log τ.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..jit import helper, kernel, wide

PAPER, FRONTIER, AUXILIARY = range(3)
"""F_τ; the high wdags with the low ones just beyond them; the high wdags with an auxiliary owner."""
MOST_NODES = 62
TIE = 1e-9
WDAGS, NODES, LOW, PAIRS, TIES, TOO_DEEP, STAMP = range(7)
LOW_WEIGHT, HEAVIEST_LOW, ESTIMATE = range(3)


class Rules(NamedTuple):
    cost: Floats
    member_start: Ints
    member: Ints
    owner_start: Ints
    owner: Ints
    lost_start: Ints
    lost: Ints
    least_cost: float
    limit: float
    family: int


class Stack(NamedTuple):
    """Entry d describes the wdag of the first d+1 nodes. Sets of nodes and of sinks are bit masks."""

    label: Ints
    layer: Ints
    before: Ints  # the layer before
    reach: Ints  # the sinks that node d has a path to
    sinks: Ints
    total: Floats
    rest: Floats  # for each sink, the cost of the part that must be high
    owners: Ints  # column 0 holds the count
    options: Ints  # 2 * label, plus 1 to open a layer; column 0 holds the count
    touch: Ints  # for each label, the nodes that it equals or is adjacent to
    mark: Ints


class Output(NamedTuple):
    counts: Ints
    sums: Floats
    auxiliary_weight: Floats
    start: Ints  # this and the following are empty in a walk that only counts
    label: Ints
    total: Floats
    pairs: Ints  # (high wdag, auxiliary owner)


@helper
def _within(cost: float, limit: float, out: Output) -> bool:
    """Errs toward True, and counts the cases that floats cannot decide."""
    out.counts[TIES] += cost > 0 and abs(cost - limit) < TIE
    return cost < limit + TIE


@helper
def _place(rules: Rules, stack: Stack, out: Output, depth: int, option: int) -> bool:
    """Put a node on top of `depth` others. Returns whether its costs keep the wdag in the family."""
    label, cost = option >> 1, rules.cost[option >> 1]
    total = stack.total[depth - 1] if depth else 0.0
    sinks = stack.sinks[depth - 1] if depth else 0
    stack.label[depth], stack.total[depth] = label, total + cost
    if option & 1:
        stack.layer[depth], stack.before[depth] = 1 << depth, stack.layer[depth - 1]
    else:
        stack.layer[depth] = 1 << depth | (stack.layer[depth - 1] if depth else 0)
        stack.before[depth] = stack.before[depth - 1] if depth else 0
    is_sink, reach = stack.before[depth] == 0, 0
    for node in range(depth):
        reach |= stack.reach[node] if stack.touch[label] >> node & 1 else 0
    stack.reach[depth], stack.sinks[depth] = 1 << depth if is_sink else reach, sinks + is_sink
    worst = stack.rest[depth, sinks] = total if is_sink else 0.0
    for sink in range(sinks):
        stack.rest[depth, sink] = stack.rest[depth - 1, sink] + (
            0.0 if sinks > 1 and reach == 1 << sink else cost
        )
        worst = max(worst, stack.rest[depth, sink])
    if rules.family == AUXILIARY:
        return _within(total + cost, rules.limit, out)
    if rules.family == FRONTIER:
        return _within(worst, rules.limit, out)
    return _within(total + cost, 2 * rules.limit, out) or (
        sinks + is_sink == 1 and _within(worst, rules.limit, out)
    )


@helper
def _keep_owners(rules: Rules, stack: Stack, out: Output, depth: int) -> bool:
    """Returns whether the wdag still has an owner."""
    label, is_sink, kept = stack.label[depth], stack.before[depth] == 0, 0
    start, listed = (rules.owner_start, rules.owner) if is_sink else (rules.lost_start, rules.lost)
    out.counts[STAMP] += 1
    for slot in range(start[label], start[label + 1]):
        stack.mark[listed[slot]] = out.counts[STAMP]
        if depth == 0 and (rules.family != AUXILIARY or listed[slot] >= len(rules.cost)):
            kept += 1
            stack.owners[0, kept] = listed[slot]
    for k in range(stack.owners[depth - 1, 0] if depth else 0):
        owner = stack.owners[depth - 1, k + 1]
        if (stack.mark[owner] == out.counts[STAMP]) == is_sink:
            kept += 1
            stack.owners[depth, kept] = owner
    stack.owners[depth, 0] = kept
    return kept > 0


@helper
def _may_grow(rules: Rules, stack: Stack, depth: int) -> bool:
    """False only if even the cheapest further node leaves the family."""
    room, sinks = rules.limit + TIE - rules.least_cost, stack.sinks[depth]
    if rules.family == AUXILIARY:
        return bool(stack.total[depth] < room)
    if rules.family == PAPER:
        return bool(stack.total[depth] < room + rules.limit or (sinks == 1 and stack.rest[depth, 0] < room))
    full = 0
    for sink in range(sinks):
        full += stack.rest[depth, sink] >= room
    return bool(full < min(2, sinks))


@helper
def _toggle(rules: Rules, stack: Stack, depth: int) -> None:
    for slot in range(rules.member_start[stack.label[depth]], rules.member_start[stack.label[depth] + 1]):
        stack.touch[rules.member[slot]] ^= 1 << depth


@helper
def _list_options(rules: Rules, stack: Stack, out: Output, depth: int) -> None:
    """The nodes that may follow: in the same layer, or opening the next. `touch` must include node `depth`."""
    layer, before, count = stack.layer[depth], stack.before[depth], 0
    for opens in range(2):
        out.counts[STAMP] += 1
        for_sink = not opens and before == 0
        for k in range(stack.owners[depth, 0] if for_sink else depth + 1):
            if not for_sink and not (layer if opens else before) >> k & 1:
                continue
            center = stack.owners[depth, k + 1] if for_sink else stack.label[k]
            for slot in range(rules.member_start[center], rules.member_start[center + 1]):
                label = wide(rules.member[slot])
                fits = opens or (label > stack.label[depth] and not stack.touch[label] & layer)
                if fits and stack.mark[label] != out.counts[STAMP]:
                    stack.mark[label] = out.counts[STAMP]
                    if _place(rules, stack, out, depth + 1, 2 * label + opens):
                        count += 1
                        stack.options[depth, count] = 2 * label + opens
    stack.options[depth, 0] = count


@helper
def _record(rules: Rules, stack: Stack, out: Output, depth: int, times: float) -> None:
    weight, number, storing = np.exp(-stack.total[depth]), out.counts[WDAGS], len(out.total) > 0
    if storing:
        for node in range(depth + 1):
            out.label[out.counts[NODES] + node] = stack.label[node]
        out.start[number + 1], out.total[number] = out.counts[NODES] + depth + 1, stack.total[depth]
    out.counts[WDAGS] += 1
    out.counts[NODES] += depth + 1
    out.sums[ESTIMATE] += times
    if not _within(stack.total[depth], rules.limit, out):
        out.counts[LOW] += 1
        out.sums[LOW_WEIGHT] += weight * times
        out.sums[HEAVIEST_LOW] = max(out.sums[HEAVIEST_LOW], weight)
        return
    for k in range(stack.owners[depth, 0]):
        owner = stack.owners[depth, k + 1]
        if owner >= len(rules.cost):
            out.auxiliary_weight[owner - len(rules.cost)] += weight
            if storing:
                out.pairs[out.counts[PAIRS], 0], out.pairs[out.counts[PAIRS], 1] = number, owner
            out.counts[PAIRS] += 1


@kernel
def walk(rules: Rules, stack: Stack, out: Output, roots: Ints, probing: bool, pause: int, most: int) -> int:
    """Record the wdags whose least sink is a root. Returns how many roots were done when `pause` wdags were passed.

    Past `most` wdags it stops at once. In probing, it follows one option of each wdag, spread by a golden-ratio
    sequence, and counts it for all of them (Knuth's estimate of a search tree).
    """
    for done in range(len(roots)):
        if out.counts[WDAGS] > pause:
            return done
        depth, option, times = wide(0), 2 * wide(roots[done]), 1.0
        while option >= 0:
            if _place(rules, stack, out, depth, option) and _keep_owners(rules, stack, out, depth):
                _record(rules, stack, out, depth, times)
                if _may_grow(rules, stack, depth):
                    _toggle(rules, stack, depth)
                    _list_options(rules, stack, out, depth)
                    count = stack.options[depth, 0]
                    if count and depth + 1 == MOST_NODES:
                        out.counts[TOO_DEEP] = 1
                    elif count and probing:
                        pick = int(out.counts[WDAGS] * 0.6180339887498949 % 1.0 * count)
                        stack.options[depth, 0], stack.options[depth, 1] = 1, stack.options[depth, 1 + pick]
                        times *= count
                    depth += 1
            if out.counts[WDAGS] > most or out.counts[TOO_DEEP]:
                return len(roots)
            while depth and stack.options[depth - 1, 0] == 0:
                depth -= 1
                _toggle(rules, stack, depth)
            option = wide(stack.options[depth - 1, stack.options[depth - 1, 0]]) if depth else -1
            if depth:
                stack.options[depth - 1, 0] -= 1
    return len(roots)
