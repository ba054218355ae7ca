"""Fixing a resampling table by conditional expectations on the potential.

Rounding cannot void the guarantee. Each score is made of non-negative numbers by + and * alone, so its relative
error is at most n * 2^-53 for n operations. Choosing by such scores raises the potential by at most three times
that, and `rounding_error` adds this up over all entries before the search starts.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Ragged
from ..control import Control, OverBudget
from ..event_kernels import UNFIXED, add_conditionals, cheapest, occurs
from ..jit import helper, kernel, wide
from ..model import Flat, Model
from .nodes import Nodes
from .potential import Potential

_SLICE = 20_000_000
"""The work of one call of the kernel: a fraction of a second, so that time limits and Ctrl-C act soon."""
_NEARLY_CERTAIN = 0.99
"""An isolated event that is likelier than this leaves floats too little room, so it is avoided exactly."""
_UNIT_ROUNDOFF = 2.0**-53
_COMPARISON_ROOM = 1e-12
"""Covers the rounding in the test that the rounding errors fit."""


class _Terms(NamedTuple):
    start: Ints
    node: Ints  # the nodes of each term
    coefficient: Floats
    holder_start: Ints
    holder: Ints  # the terms of each node
    reader_start: Ints
    reader: Ints  # the nodes that read each entry


class _State(NamedTuple):
    table: Ints
    chance: Floats  # for each node, its probability given the entries fixed so far
    shown: Ints  # for each variable, the entry that the current node reads
    scores: Floats  # for each value; all 0 between uses
    scratch: Floats


@helper
def _show(flat: Flat, nodes: Nodes, node: int, table: Ints, shown: Ints) -> int:
    """Copy what the node reads into `shown`, and return its event."""
    event = wide(nodes.event[node])
    for k in range(flat.start[event + 1] - flat.start[event]):
        variable = flat.variable[flat.start[event] + k]
        shown[variable] = table[nodes.row[nodes.start[node] + k], variable]
    return event


@helper
def _influence(terms: _Terms, chance: Floats, node: int) -> float:
    """The potential's derivative by a node's chance: over its terms, the coefficient times the other chances."""
    influence = 0.0
    for held in range(terms.holder_start[node], terms.holder_start[node + 1]):
        term = terms.holder[held]
        product = terms.coefficient[term]
        for item in range(terms.start[term], terms.start[term + 1]):
            product *= 1.0 if terms.node[item] == node else chance[terms.node[item]]
        influence += product
    return influence


@helper
def _add_node(flat: Flat, nodes: Nodes, state: _State, node: int, variable: int, weight: float) -> int:
    """To each value's score, add weight times the node's chance if it read that value. Returns the work done."""
    event = _show(flat, nodes, node, state.table, state.shown)
    state.shown[variable] = UNFIXED
    return add_conditionals(flat, event, state.shown, variable, weight, state.scores, state.scratch)


@helper
def _choose(
    flat: Flat, nodes: Nodes, terms: _Terms, state: _State, readers: Ints, variable: int
) -> tuple[int, int]:
    """The value of least conditional potential for the entry that these nodes read, and the work done."""
    work = 0
    for k in range(len(readers)):
        node = wide(readers[k])
        if state.chance[node] != 0:
            work += _add_node(flat, nodes, state, node, variable, _influence(terms, state.chance, node))
            work += 4 * (terms.holder_start[node + 1] - terms.holder_start[node])
    return cheapest(flat, variable, state.scores), work


@helper
def _condition(flat: Flat, nodes: Nodes, state: _State, readers: Ints, variable: int, value: int) -> int:
    """Update the chances of the nodes that read an entry, now that it has this value. Returns the work done."""
    work = 0
    for k in range(len(readers)):
        node = wide(readers[k])
        if state.chance[node] != 0:
            work += _add_node(flat, nodes, state, node, variable, 1.0)
            state.chance[node] = state.scores[value]
            for other in range(flat.size[variable]):
                state.scores[other] = 0.0
    return work


@kernel
def _fix(flat: Flat, nodes: Nodes, terms: _Terms, state: _State, entry: int) -> int:
    """Fix a slice of the entries from this one on, looking only at the terms that read each. Returns the next."""
    table = state.table
    work = 0
    while entry < table.size and work < _SLICE:
        variable, row = divmod(entry, len(table))
        readers = terms.reader[terms.reader_start[entry] : terms.reader_start[entry + 1]]
        if table[row, variable] == UNFIXED:
            value, choosing_work = _choose(flat, nodes, terms, state, readers, variable)
            table[row, variable] = value
            work += choosing_work
        work += _condition(flat, nodes, state, readers, variable, wide(table[row, variable]))
        work += flat.size[variable]
        entry += 1
    return entry


@kernel
def _evaluate(flat: Flat, nodes: Nodes, table: Ints, shown: Ints, truth: Ints) -> None:
    for node in range(len(truth)):
        truth[node] = occurs(flat, _show(flat, nodes, node, table, shown), shown)


def true_terms(model: Model, potential: Potential, table: Ints) -> Ints:
    """The terms of the potential all of whose nodes occur on a table."""
    truth = np.zeros(len(potential.nodes.event), np.int8)
    _evaluate(model.flat, potential.nodes, table, np.zeros(model.variables, np.int32), truth)
    return potential.true_terms(truth)


def rounding_error(model: Model, potential: Potential, holders: Ragged) -> float:
    """A bound on the factor, minus 1, by which rounding can raise the potential over the whole search."""
    reads = np.diff(potential.reads.start)
    widest = int(reads.max(initial=0))
    most_values = int(model.flat.size.max(initial=1))
    most_parameters = np.diff(model.flat.parameter_start).max(initial=0)
    longest_term = int(np.diff(potential.terms.start).max(initial=0))

    operations_per_chance = 4 * (widest + 1) * most_values + model.span + most_parameters
    operations_per_entry = (longest_term + 1) * float(operations_per_chance + 2)
    additions = float((reads * (np.diff(holders.start) + 1.0)).sum())
    entries = min(len(potential.reads.items), model.variables * potential.depth)
    operations = additions + entries * operations_per_entry
    return float(np.expm1(min(3 * _UNIT_ROUNDOFF * operations, 1)))


def _starting_table(model: Model, potential: Potential) -> Ints:
    """A table that is unfixed, but for first entries that avoid the nearly certain isolated events."""
    table = np.full((potential.depth, model.variables), UNFIXED, np.int32)
    nearly_certain = potential.isolated[model.chances[potential.isolated] > _NEARLY_CERTAIN]
    for event in nearly_certain.tolist():
        for variable, value in model.event(event).avoiding_values(model.space).items():
            table[0, variable] = value
    return table


def fix_table(model: Model, potential: Potential, control: Control) -> Ints:
    """A table with Φ < 1, on whose first row no isolated event occurs. `table[j, i]` is R(i, j)."""
    holders = potential.terms.transposed(len(potential.nodes.event))
    highest = float(potential.expectation) * (1 + rounding_error(model, potential, holders))
    if highest + _COMPARISON_ROOM >= 1:
        raise OverBudget("rounding errors could outweigh the potential's margin")
    table = _starting_table(model, potential)
    readers = potential.reads.transposed(table.size)
    terms = _Terms(
        start=potential.terms.start,
        node=potential.terms.items,
        coefficient=potential.coefficient,
        holder_start=holders.start,
        holder=holders.items,
        reader_start=readers.start,
        reader=readers.items,
    )
    state = _State(
        table=table,
        chance=model.chances[potential.nodes.event],
        shown=np.zeros(model.variables, np.int32),
        scores=model.blank_scores(),
        scratch=model.scratch(),
    )
    entry = 0
    while entry < table.size:
        control.tick("fixing the table", entry, table.size)
        entry = _fix(model.flat, potential.nodes, terms, state, entry)
    return table
