"""Moser-Tardos on permutations, by random swaps (Harris and Srinivasan, 2014).

To resample an event, each of its variables in turn draws a value. One of a permutation draws among the values that
the event's earlier variables do not hold, and gives its old value to the variable that had the new one.
"""

from functools import partial
from itertools import chain, groupby, permutations, product
from math import perm
from typing import NamedTuple

import numpy as np

from .arrays import Ints
from .control import Control, OutOfTime
from .dependency import Occurrences
from .event_kernels import occurs
from .events.base import Layout
from .infeasibility import certain_event
from .jit import helper, kernel, wide
from .model import Flat
from .moser_tardos import Budget, Execution, run_in_slices, seeded_entry
from .permuted import ORDINARY, PermutedModel
from .solving import CRITERION_SHARE, Request, Result, budget_for, find_criterion

_SLICE = 20_000_000
"""The work of one call of a kernel: a fraction of a second, so that time limits and Ctrl-C act soon."""
_SLICE_ENTRIES = 2**16
"""The room for the events that one call resamples, and for the values that it draws."""
_MOST_CONFIGURATIONS = 2**16
_MOST_EVENTS = 2000
"""To confirm that there is no solution, the checker tries each event on each configuration, so both stay few."""


class _Run(NamedTuple):
    first: Ints  # for each variable, the first one of its permutation, or ORDINARY
    values: Ints  # the current configuration
    holder: Ints  # at first + v, the variable of that permutation that has the value v
    draws: Ints  # for each variable, how many random values it has used
    settled: Ints  # for each variable, whether it has drawn in the current resampling
    queue: Ints  # a ring that holds every bad event that may occur
    queued: Ints  # for each bad event, whether the ring holds it
    log: Ints  # the events resampled in this slice
    drawn: Ints  # the values drawn in this slice


@helper
def _draw(flat: Flat, run: _Run, seed: int, variable: int) -> int:
    """Give a variable a random value. Returns the variable that it swapped with, or else itself."""
    first = run.first[variable]
    while True:
        value = seeded_entry(flat, seed, variable, run.draws[variable])
        run.draws[variable] += 1
        if first == ORDINARY:
            run.values[variable] = value
            return variable
        partner = wide(run.holder[first + value])
        if not run.settled[partner]:
            run.values[partner] = run.values[variable]
            run.holder[first + run.values[partner]] = partner
            run.values[variable] = value
            run.holder[first + value] = variable
            run.settled[variable] = 1
            return partner


@kernel
def _shuffle(flat: Flat, run: _Run, seed: int) -> None:
    """Resample all variables, which makes each permutation uniformly random."""
    for variable in range(len(run.values)):
        _draw(flat, run, seed, variable)
    for variable in range(len(run.values)):
        run.settled[variable] = 0


@helper
def _enqueue(flat: Flat, on: Occurrences, run: _Run, variable: int, head: int, waiting: int) -> int:
    """Add to the ring the events that a variable's value may have caused. Returns how many wait now."""
    for slot in range(on.start[variable], on.start[variable + 1]):
        event = on.entry[slot, 0]
        agrees = on.entry[slot, 1] == run.values[variable]
        if (agrees or flat.layout[event] != Layout.FORBIDDEN) and not run.queued[event]:
            run.queue[(head + waiting) % len(run.queue)] = event
            run.queued[event] = 1
            waiting += 1
    return waiting


@kernel
def _resample(
    flat: Flat, on: Occurrences, run: _Run, seed: int, head: int, waiting: int, most: int
) -> tuple[int, int, int, int, int]:
    """Do a slice of at most `most` resamplings. The ring holds `waiting` events from its `head` on.

    Returns the new head and number waiting, and the slice's resamplings, values drawn and work.
    """
    steps = 0
    drawn = 0
    work = 0
    while waiting > 0 and work < _SLICE:
        event = wide(run.queue[head])
        start = flat.start[event]
        end = flat.start[event + 1]
        work += 1 + end - start + (flat.parameter_start[event + 1] - flat.parameter_start[event]) // 4
        is_bad = occurs(flat, event, run.values)
        if is_bad and (steps == most or drawn + end - start > len(run.drawn)):
            break
        run.queued[event] = 0  # if it occurs again, its own variables put it back
        head = (head + 1) % len(run.queue)
        waiting -= 1
        if not is_bad:
            continue
        run.log[steps] = event
        steps += 1
        for k in range(start, end):
            variable = wide(flat.variable[k])
            partner = _draw(flat, run, seed, variable)
            run.drawn[drawn] = run.values[variable]
            drawn += 1
            for changed in (variable, partner):
                waiting = _enqueue(flat, on, run, changed, head, waiting)
                work += on.start[changed + 1] - on.start[changed]
        for k in range(start, end):
            run.settled[flat.variable[k]] = 0
    return head, waiting, steps, drawn, work


def run_swaps(model: PermutedModel, seed: int, budget: Budget, control: Control) -> Execution:
    """Resample until no bad event occurs or the budget ends. The low 63 bits of the seed count."""
    seed %= 2**63
    widest = np.diff(model.flat.start).max(initial=0)
    run = _Run(
        first=model.first_array,
        values=(model.flat.size - model.choices).astype(np.int32),  # each permutation is the identity
        holder=np.arange(model.variables, dtype=np.int32),
        draws=np.zeros(model.variables, np.int64),
        settled=np.zeros(model.variables, np.int8),
        queue=np.arange(model.events, dtype=np.int32),
        queued=np.ones(model.events, np.int8),
        log=np.empty(_SLICE_ENTRIES, np.int32),
        drawn=np.empty(_SLICE_ENTRIES + widest, np.int32),
    )
    _shuffle(model.flat, run, seed)
    one_slice = partial(_resample, model.flat, model.occurrences, run, seed)
    return run_in_slices(one_slice, run.values, run.log, run.drawn, model.events, budget, control)


@kernel
def _cover(flat: Flat, variables: Ints, rows: Ints, values: Ints, needed: Ints) -> bool:
    """Whether an event occurs on each row of values of the variables. The first that does is marked as `needed`."""
    for row in range(len(rows)):
        for k in range(len(variables)):
            values[variables[k]] = rows[row, k]
        event = 0
        while event < len(needed) and not occurs(flat, event, values):
            event += 1
        if event == len(needed):
            return False
        needed[event] = 1
    return True


def _covering_events(model: PermutedModel) -> list[int] | None:
    """Bad events of which one always occurs, if the instance is small enough to try all its configurations."""
    if model.events > _MOST_EVENTS:
        return None
    variables = np.unique(model.flat.variable)
    choices = []
    count = 1
    for first, group in groupby(variables.tolist(), lambda variable: model.first.get(variable, variable)):
        support = model.space[first].support()
        width = len(list(group))
        count *= perm(len(support), width)
        if count > _MOST_CONFIGURATIONS:
            return None
        choices.append(permutations(support, width))
    rows = np.array([list(chain.from_iterable(row)) for row in product(*choices)], np.int32)
    needed = np.zeros(model.events, np.int8)
    covered = _cover(model.flat, variables, rows, np.zeros(model.variables, np.int32), needed)
    return np.flatnonzero(needed).tolist() if covered else None


def solve(model: PermutedModel, request: Request, control: Control) -> Result:
    """Look for a criterion, and then swap. There is one method, `random`. A limit gives a result with a reason."""
    certain = certain_event(model)
    if certain:
        return Result("random", covering=certain)
    witness = find_criterion(model, request, control.share(CRITERION_SHARE))
    try:
        execution = run_swaps(model, request.seed, budget_for(model, request, witness), control)
    except OutOfTime:
        return Result("random", witness, reason="the time limit passed")
    if execution.solved:
        return Result("random", witness, execution)
    covering = _covering_events(model)
    if covering:
        return Result("random", execution=execution, covering=covering)
    option = control.spell_option("max_resamplings")
    reason = f"no solution after {len(execution.log):,} resamplings (allow more with {option})"
    return Result("random", witness, execution, reason=reason)
