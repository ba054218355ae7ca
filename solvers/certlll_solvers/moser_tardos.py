"""The Moser-Tardos algorithm on a resampling table that is written as it is read.

A seeded table draws R(i, j) from a hash of (seed, i, j), so an entry does not depend on when it is read.
A greedy table fixes each entry by conditional expectations on the weighted number of bad events, and doubles
an event's weight whenever it is resampled. It has no guarantee, so it runs on a budget. Auxiliary events keep
fixed weights. For costly sums it steers by `estimates`. A table may also be given in advance.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints, positions
from .control import Control
from .dependency import Occurrences
from .estimates import Estimates, add_estimates, initial_estimates, is_estimated, move_state
from .event_kernels import UNFIXED, add_conditionals, chance, cheapest, occurs
from .events.base import Layout
from .jit import helper, kernel, wide
from .model import Flat, Model

# These stand in place of a seed, which is never negative.
_GREEDY = -1
_GIVEN = -2

_SLICE = 20_000_000
"""The work of one call of a kernel: a fraction of a second, so that time limits and Ctrl-C act soon."""
_SLICE_RESAMPLINGS = 2**16
_SLICE_ENTRIES = 2**18
"""The room for what one call of a kernel draws, besides that for the widest event."""
_HEAVIEST = 2.0**400
"""Past this, all weights are scaled down by it, so that sums and ratios of weights stay within floats."""
_ESTIMATE_WORK = 10
"""The work of estimating a sum for one value, which takes an exponential."""
_SPARE_RESAMPLINGS = 200_000
"""Cheap on any instance, and enough to solve small ones well beyond the lemma."""
_RESAMPLINGS_PER_EVENT = 10
"""Within the lemma, an event is rarely resampled even once."""


@dataclass(frozen=True)
class Budget:
    """When a run gives up. Work counts elementary operations, roughly."""

    resamplings: int
    work: float = math.inf


def ample_resamplings(model: Model) -> int:
    """The resamplings to allow where nothing bounds their number."""
    return _SPARE_RESAMPLINGS + _RESAMPLINGS_PER_EVENT * model.events


@dataclass(frozen=True)
class Execution:
    """A run of Moser-Tardos, with all of the table that it read."""

    first_row: Ints
    log: Ints
    """The events resampled, in order."""
    drawn: Ints
    """The table entries read after the first row, in order."""
    values: Ints
    """The last configuration."""
    solved: bool

    def later_entries(self, model: Model) -> list[tuple[int, list[int]]]:
        """Each resampled variable i with R(i, 1), R(i, 2), ..."""
        variable = model.flat.variable[positions(model.flat.start, self.log)]
        order = np.argsort(variable, kind="stable")
        resampled, first = np.unique(variable[order], return_index=True)
        columns = np.split(self.drawn[order], first[1:])
        return [(i, column.tolist()) for i, column in zip(resampled.tolist(), columns, strict=False)]


class _Run(NamedTuple):
    values: Ints  # the current configuration
    row: Ints  # for each variable, the row of the table that its value comes from
    weight: Floats  # for each event, what the greedy table counts it as
    scores: Floats
    scratch: Floats
    queue: Ints  # a ring that holds every bad event that may occur
    queued: Ints  # for each bad event, whether the ring holds it
    log: Ints  # the events resampled in this slice
    drawn: Ints  # the entries read in this slice
    table: Ints  # empty unless it is given in advance
    estimates: Estimates  # empty unless the table is greedy


@helper
def _mix(x: np.uint64) -> np.uint64:
    """The SplitMix64 step (Steele, Lea and Flood, 2014)."""
    x += np.uint64(0x9E3779B97F4A7C15)
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return x ^ (x >> np.uint64(31))


@helper
def seeded_entry(flat: Flat, seed: int, variable: int, row: int) -> int:
    """R(variable, row): the value in whose share of [0, 1) the top 53 bits of a hash fall."""
    bits = _mix(_mix(_mix(np.uint64(seed)) ^ np.uint64(variable)) ^ np.uint64(row))
    point = float(bits >> np.uint64(11)) / 2.0**53
    if flat.offset[variable] < 0:
        return int(point * flat.size[variable])
    chosen = 0
    for value in range(wide(flat.size[variable])):
        p = chance(flat, variable, value)
        if p > 0 and point >= 0:
            chosen = value
            point -= p
    return chosen


@kernel
def _seeded_first_row(flat: Flat, seed: int, values: Ints) -> None:
    for variable in range(len(values)):
        values[variable] = seeded_entry(flat, seed, variable, wide(0))


@helper
def _add_estimates(flat: Flat, on: Occurrences, run: _Run, variable: int, slot: int) -> int:
    """For the event in one slot of an unfixed variable's occurrences. Returns the work done."""
    event = wide(on.entry[slot, 0])
    size = wide(flat.size[variable])
    add_estimates(run.estimates, event, wide(on.entry[slot, 1]), size, run.weight[event], run.scores)
    return _ESTIMATE_WORK * size


@kernel
def _greedy_first_row(flat: Flat, on: Occurrences, run: _Run, mass: Floats, variable: int) -> int:
    """Fix a slice of variables from `variable` on, and return the next.

    `mass` tracks the weighted conditional chance of each forbidden assignment, which spares reading its scope.
    """
    work = 0
    while variable < len(run.values) and work < _SLICE:
        first = on.start[variable]
        last = on.start[variable + 1]
        for slot in range(first, last):
            event = wide(on.entry[slot, 0])
            if flat.layout[event] == Layout.FORBIDDEN:
                forbidden = wide(on.entry[slot, 1])
                run.scores[forbidden] += mass[event] / chance(flat, variable, forbidden)
            elif is_estimated(run.estimates, event):
                work += _add_estimates(flat, on, run, variable, slot)
            else:
                work += add_conditionals(
                    flat, event, run.values, variable, run.weight[event], run.scores, run.scratch
                )
        value = cheapest(flat, variable, run.scores)
        run.values[variable] = value
        growth = 1.0 / chance(flat, variable, value)
        for slot in range(first, last):
            event = on.entry[slot, 0]
            mass[event] = mass[event] * growth if on.entry[slot, 1] == value else 0.0
            if is_estimated(run.estimates, wide(event)):
                move_state(run.estimates, wide(event), wide(on.entry[slot, 1]), value, 1.0)
        work += 4 * (last - first) + flat.size[variable]
        variable += 1
    return variable


@helper
def _move_wide_sums(flat: Flat, on: Occurrences, run: _Run, variable: int, direction: float) -> None:
    """Tell the estimates that a variable gets its value (direction 1), or loses it (direction -1).

    After the first row few variables are unfixed at a time, so only the wide sums are still estimated.
    """
    if len(run.estimates.first_row) == 0:
        return
    for slot in range(on.start[variable], on.start[variable + 1]):
        event = wide(on.entry[slot, 0])
        if flat.layout[event] == Layout.WIDE_SUM:
            move_state(run.estimates, event, wide(on.entry[slot, 1]), wide(run.values[variable]), direction)


@helper
def _draw_greedily(flat: Flat, on: Occurrences, run: _Run, variable: int) -> int:
    """Give an unfixed variable the value of least expected weight. Returns the work done."""
    work = flat.size[variable]
    for slot in range(on.start[variable], on.start[variable + 1]):
        event = wide(on.entry[slot, 0])
        if flat.layout[event] == Layout.WIDE_SUM:
            work += _add_estimates(flat, on, run, variable, slot)
        else:
            work += add_conditionals(
                flat, event, run.values, variable, run.weight[event], run.scores, run.scratch
            )
    run.values[variable] = cheapest(flat, variable, run.scores)
    _move_wide_sums(flat, on, run, variable, 1.0)
    return int(work)


@helper
def _double_weight(weight: Floats, event: int) -> int:
    """Returns the work done."""
    weight[event] *= 2.0
    if weight[event] <= _HEAVIEST:
        return 0
    for other in range(len(weight)):
        weight[other] = max(weight[other] / _HEAVIEST, 1.0 / _HEAVIEST)
    return len(weight)


@helper
def _enqueue_events_on(
    on: Occurrences, queue: Ints, queued: Ints, variable: int, head: int, waiting: int
) -> int:
    """Add a variable's bad events to the ring, where `waiting` follow the `head`. Returns how many wait now."""
    for slot in range(on.start[variable], on.start[variable + 1]):
        event = on.entry[slot, 0]
        if event < len(queue) and not queued[event]:
            queue[(head + waiting) % len(queue)] = event
            queued[event] = 1
            waiting += 1
    return waiting


@kernel
def _resample(
    flat: Flat, on: Occurrences, run: _Run, seed: int, head: int, waiting: int, most: int
) -> tuple[int, int, int, int, int]:
    """Do a slice of at most `most` resamplings. The ring holds `waiting` events from its `head` on.

    Returns the new head and number waiting, and the slice's resamplings, entries drawn and work.
    """
    events = len(run.queue)
    steps = 0
    drawn = 0
    work = 0
    while waiting > 0 and work < _SLICE:
        event = wide(run.queue[head])
        first = flat.start[event]
        last = flat.start[event + 1]
        work += 1 + last - first + (flat.parameter_start[event + 1] - flat.parameter_start[event]) // 4
        if not occurs(flat, event, run.values):
            run.queued[event] = 0
            head = (head + 1) % events
            waiting -= 1
            continue
        if steps == most or drawn + last - first > len(run.drawn):
            break
        run.log[steps] = event
        steps += 1
        run.queue[(head + waiting) % events] = event  # it may occur again, so it goes to the back
        head = (head + 1) % events
        if seed == _GREEDY:
            work += _double_weight(run.weight, event)
        for k in range(first, last):
            _move_wide_sums(flat, on, run, wide(flat.variable[k]), -1.0)
            run.values[flat.variable[k]] = UNFIXED
        for k in range(first, last):
            variable = wide(flat.variable[k])
            run.row[variable] += 1
            if seed == _GREEDY:
                work += _draw_greedily(flat, on, run, variable)
            elif seed == _GIVEN:
                run.values[variable] = run.table[min(run.row[variable], len(run.table) - 1), variable]
            else:
                run.values[variable] = seeded_entry(flat, seed, variable, run.row[variable])
            run.drawn[drawn] = run.values[variable]
            drawn += 1
            waiting = _enqueue_events_on(on, run.queue, run.queued, variable, head, waiting)
            work += on.start[variable + 1] - on.start[variable]
    return head, waiting, steps, drawn, work


def _new_run(model: Model) -> _Run:
    widest = np.diff(model.flat.start).max(initial=0)
    return _Run(
        values=np.full(model.variables, UNFIXED, np.int32),
        row=np.zeros(model.variables, np.int64),
        weight=np.ones(len(model.flat.layout)),
        scores=model.blank_scores(),
        scratch=model.scratch(),
        queue=np.arange(model.events, dtype=np.int32),
        queued=np.ones(model.events, np.int8),
        log=np.empty(_SLICE_RESAMPLINGS, np.int32),
        drawn=np.empty(_SLICE_ENTRIES + widest, np.int32),
        table=np.zeros((0, 0), np.int32),
        estimates=initial_estimates(len(model.flat.layout), ()),
    )


def run_in_slices(
    one_slice: Callable[[int, int, int], tuple[int, int, int, int, int]],
    values: Ints,
    log: Ints,
    drawn: Ints,
    events: int,
    budget: Budget,
    control: Control,
) -> Execution:
    """Resample, from the first row in `values`, until no bad event occurs or the budget ends.

    `one_slice` takes the last three arguments of `_resample`, and returns what that does. It changes `values`, and
    writes to the start of `log` and `drawn`.
    """
    first_row = values.copy()
    logs = [log[:0]]
    entries = [drawn[:0]]
    head = 0
    waiting = events
    resamplings = 0
    spent = 0
    while waiting and spent <= budget.work:
        control.tick("resampling", max(resamplings / max(1, budget.resamplings), spent / budget.work), 1)
        most = min(len(log), budget.resamplings - resamplings)
        head, waiting, steps, draws, work = one_slice(head, waiting, most)
        logs.append(log[:steps].copy())
        entries.append(drawn[:draws].copy())
        resamplings += steps
        spent += work
        if most == 0 and work < _SLICE:  # it stopped at an event that it may not resample
            break
    return Execution(first_row, np.concatenate(logs), np.concatenate(entries), values, solved=not waiting)


def _finish(model: Model, run: _Run, seed: int, budget: Budget, control: Control) -> Execution:
    one_slice = partial(_resample, model.flat, model.occurrences, run, seed)
    return run_in_slices(one_slice, run.values, run.log, run.drawn, model.events, budget, control)


def run_seeded(model: Model, seed: int, budget: Budget, control: Control) -> Execution:
    """Run on the pseudorandom table of a seed, of which the low 63 bits count."""
    run = _new_run(model)
    seed %= 2**63
    _seeded_first_row(model.flat, seed, run.values)
    return _finish(model, run, seed, budget, control)


def run_greedy(model: Model, auxiliary_weights: Floats, budget: Budget, control: Control) -> Execution:
    """Run on the greedy table. Each bad event starts with a weight of 1."""
    run = _new_run(model)._replace(estimates=initial_estimates(len(model.flat.layout), model.estimated))
    run.weight[model.events :] = auxiliary_weights
    mass = model.chances * run.weight
    variable = 0
    while variable < model.variables:
        control.tick("fixing the first row", variable, model.variables)
        variable = _greedy_first_row(model.flat, model.occurrences, run, mass, variable)
    return _finish(model, run, _GREEDY, budget, control)


def run_on_table(model: Model, table: Ints, budget: Budget, control: Control) -> Execution:
    """Run on a given table, where `table[j, i]` is R(i, j). Its last row stands for all later ones."""
    run = _new_run(model)._replace(values=table[0].copy(), table=table)
    return _finish(model, run, _GIVEN, budget, control)


@kernel
def _mark_occurring(flat: Flat, first: int, values: Ints, marks: Ints) -> None:
    for k in range(len(marks)):
        marks[k] = occurs(flat, first + k, values)


def cost_of(model: Model, values: Ints) -> Fraction:
    """The total cost of the auxiliary events that occur in a configuration."""
    marks = np.zeros(len(model.costs), np.int8)
    _mark_occurring(model.flat, model.events, values, marks)
    return sum((model.costs[k] for k in np.flatnonzero(marks).tolist()), Fraction(0))
