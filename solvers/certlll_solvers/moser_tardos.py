"""The Moser-Tardos algorithm on a resampling table that is written as it is read.

A seeded table draws R(i, j) from a hash of (seed, i, j), so an entry does not depend on when it is read.
A greedy table fixes each entry by conditional expectations on the weighted number of bad events, and doubles
an event's weight whenever it is resampled. It has no guarantee, so it runs on a budget. Auxiliary events keep
fixed weights. A table may also be given in advance.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints, positions
from .control import Control
from .dependency import Occurrences
from .event_kernels import add_conditionals, chance, cheapest, occurs
from .jit import helper, kernel, wide
from .model import FORBIDDEN, Flat, Model

_SLICE = 20_000_000
_GREEDY, _GIVEN = -1, -2
"""In place of a seed."""
_HEAVIEST = 2.0**400


@dataclass(frozen=True)
class Budget:
    resamplings: int
    work: float = float("inf")


@dataclass(frozen=True)
class Execution:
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
    values: Ints
    row: Ints
    weight: Floats
    scores: Floats
    scratch: Floats
    queue: Ints  # a ring that holds every event that may occur
    queued: Ints
    log: Ints
    drawn: Ints
    table: Ints


@helper
def _mix(x: np.uint64) -> np.uint64:
    """The SplitMix64 step (Steele, Lea and Flood, 2014)."""
    x += np.uint64(0x9E3779B97F4A7C15)
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return x ^ (x >> np.uint64(31))


@helper
def _seeded_entry(flat: Flat, seed: int, variable: int, row: int) -> int:
    bits = _mix(_mix(_mix(np.uint64(seed)) ^ np.uint64(variable)) ^ np.uint64(row))
    point = float(bits >> np.uint64(11)) / 2.0**53
    if flat.offset[variable] < 0:
        return int(point * flat.size[variable])
    chosen = 0
    for value in range(wide(flat.size[variable])):
        p = chance(flat, variable, value)
        if p > 0 and point >= 0:
            chosen, point = value, point - p
    return chosen


@kernel
def _seeded_first_row(flat: Flat, seed: int, values: Ints) -> None:
    for variable in range(len(values)):
        values[variable] = _seeded_entry(flat, seed, variable, wide(0))


@kernel
def _greedy_first_row(flat: Flat, on: Occurrences, run: _Run, mass: Floats, variable: int) -> int:
    """Fix a slice of variables from `variable` on. `mass` tracks the weighted chances of forbidden assignments."""
    work = 0
    while variable < len(run.values) and work < _SLICE:
        first, last = on.start[variable], on.start[variable + 1]
        for slot in range(first, last):
            event, datum = wide(on.entry[slot, 0]), wide(on.entry[slot, 1])
            if flat.kind[event] != FORBIDDEN:
                work += add_conditionals(
                    flat, event, run.values, variable, run.weight[event], run.scores, run.scratch
                )
            else:
                run.scores[datum] += mass[event] / chance(flat, variable, datum)
        value = run.values[variable] = cheapest(flat, variable, run.scores)
        growth = 1.0 / chance(flat, variable, value)
        for slot in range(first, last):
            event = on.entry[slot, 0]
            mass[event] = mass[event] * growth if on.entry[slot, 1] == value else 0.0
        work += 4 * (last - first) + flat.size[variable]
        variable += 1
    return variable


@helper
def _greedy_entry(flat: Flat, on: Occurrences, run: _Run, variable: int) -> int:
    work = flat.size[variable]
    for slot in range(on.start[variable], on.start[variable + 1]):
        event = wide(on.entry[slot, 0])
        work += add_conditionals(
            flat, event, run.values, variable, run.weight[event], run.scores, run.scratch
        )
    run.values[variable] = cheapest(flat, variable, run.scores)
    return int(work)


@kernel
def _resample(
    flat: Flat, on: Occurrences, run: _Run, seed: int, head: int, waiting: int, most: int
) -> tuple[int, int, int, int, int]:
    """Do a slice of at most `most` resamplings."""
    events, steps, drawn, work = len(run.queue), 0, 0, 0
    while waiting > 0 and work < _SLICE:
        event = wide(run.queue[head])
        first, last = flat.start[event], flat.start[event + 1]
        work += 1 + last - first + (flat.parameter_start[event + 1] - flat.parameter_start[event]) // 4
        violated = occurs(flat, event, run.values)
        if violated and (steps == most or drawn + last - first > len(run.drawn)):
            break
        if not violated:
            head, waiting, run.queued[event] = (head + 1) % events, waiting - 1, 0
            continue
        run.log[steps], steps = event, steps + 1
        run.queue[(head + waiting) % events], head = event, (head + 1) % events
        if seed == _GREEDY:
            run.weight[event] *= 2.0
            if run.weight[event] > _HEAVIEST:
                for other in range(len(run.weight)):
                    run.weight[other] = max(run.weight[other] / _HEAVIEST, 1.0 / _HEAVIEST)
                work += len(run.weight)
        for k in range(first, last):
            run.values[flat.variable[k]] = -1
        for k in range(first, last):
            variable = wide(flat.variable[k])
            run.row[variable] += 1
            if seed == _GREEDY:
                work += _greedy_entry(flat, on, run, variable)
            elif seed == _GIVEN:
                run.values[variable] = run.table[min(run.row[variable], len(run.table) - 1), variable]
            else:
                run.values[variable] = _seeded_entry(flat, seed, variable, run.row[variable])
            run.drawn[drawn], drawn = run.values[variable], drawn + 1
            for slot in range(on.start[variable], on.start[variable + 1]):
                other = on.entry[slot, 0]
                if other < events and not run.queued[other]:
                    run.queue[(head + waiting) % events], run.queued[other] = other, 1
                    waiting += 1
            work += on.start[variable + 1] - on.start[variable]
    return head, waiting, steps, drawn, work


def _new_run(model: Model) -> _Run:
    return _Run(
        values=np.full(model.variables, -1, np.int32),
        row=np.zeros(model.variables, np.int64),
        weight=np.ones(len(model.flat.kind)),
        scores=np.zeros(model.flat.size.max(initial=1)),
        scratch=model.scratch(),
        queue=np.arange(model.events, dtype=np.int32),
        queued=np.ones(model.events, np.int8),
        log=np.empty(2**16, np.int32),
        drawn=np.empty(2**18 + np.diff(model.flat.start).max(initial=0), np.int32),
        table=np.zeros((0, 0), np.int32),
    )


def _finish(model: Model, run: _Run, seed: int, budget: Budget, control: Control) -> Execution:
    first_row, on = run.values.copy(), model.occurrences
    logs, entries = [run.log[:0]], [run.drawn[:0]]
    head, waiting, done, spent = 0, model.events, 0, 0
    while waiting and spent <= budget.work:
        control.tick("resampling", max(done / max(1, budget.resamplings), spent / budget.work), 1)
        most = min(len(run.log), budget.resamplings - done)
        head, waiting, steps, drawn, work = _resample(model.flat, on, run, seed, head, waiting, most)
        logs.append(run.log[:steps].copy())
        entries.append(run.drawn[:drawn].copy())
        done, spent = done + steps, spent + work
        if most == 0 and work < _SLICE:
            break
    return Execution(first_row, np.concatenate(logs), np.concatenate(entries), run.values, not waiting)


def run_seeded(model: Model, seed: int, budget: Budget, control: Control) -> Execution:
    run, seed = _new_run(model), seed % 2**63
    _seeded_first_row(model.flat, seed, run.values)
    return _finish(model, run, seed, budget, control)


def run_greedy(model: Model, auxiliary_weights: Floats, budget: Budget, control: Control) -> Execution:
    run, variable = _new_run(model), 0
    run.weight[model.events :] = auxiliary_weights
    mass = model.chances * run.weight
    while variable < model.variables:
        control.tick("fixing the first row", variable, model.variables)
        variable = _greedy_first_row(model.flat, model.occurrences, run, mass, variable)
    return _finish(model, run, _GREEDY, budget, control)


def run_on_table(model: Model, table: Ints, budget: Budget, control: Control) -> Execution:
    """`table[j, i]` is R(i, j). Its last row stands for all later ones."""
    return _finish(
        model, _new_run(model)._replace(values=table[0].copy(), table=table), _GIVEN, budget, control
    )


@kernel
def _mark_occurring(flat: Flat, first: int, values: Ints, marks: Ints) -> None:
    for k in range(len(marks)):
        marks[k] = occurs(flat, first + k, values)


def cost_of(model: Model, values: Ints) -> Fraction:
    marks = np.zeros(len(model.costs), np.int8)
    _mark_occurring(model.flat, model.events, values, marks)
    return sum((model.costs[k] for k in np.flatnonzero(marks).tolist()), Fraction(0))
