"""Fixing a resampling table by conditional expectations on the potential.

Rounding cannot void the guarantee. Each score is made of non-negative numbers by + and * alone, so its relative
error is at most n * 2^-53 for n operations. Choosing by such scores raises the potential by at most three times
that, and `rounding_error` adds this up over all entries before the search starts.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Ragged
from ..automata import avoiding_values
from ..control import Control, OverBudget
from ..event_kernels import add_conditionals, cheapest, occurs
from ..jit import helper, kernel, wide
from ..model import Flat, Model
from .potential import Nodes, Potential

_SLICE = 20_000_000
_NEARLY_CERTAIN = 0.99


class _Terms(NamedTuple):
    start: Ints
    node: Ints
    coefficient: Floats
    holder_start: Ints
    holder: Ints  # the terms of each node
    reader_start: Ints
    reader: Ints  # the nodes that read each entry


@helper
def _show(flat: Flat, nodes: Nodes, node: int, table: Ints, view: Ints) -> int:
    """Copy what the node reads into `view`, and return its event."""
    event = wide(nodes.event[node])
    for k in range(flat.start[event + 1] - flat.start[event]):
        variable = flat.variable[flat.start[event] + k]
        view[variable] = table[nodes.row[nodes.start[node] + k], variable]
    return event


@kernel
def _fix(
    flat: Flat,
    nodes: Nodes,
    terms: _Terms,
    table: Ints,
    chance: Floats,
    entry: int,
    view: Ints,
    scores: Floats,
    own: Floats,
    scratch: Floats,
) -> int:
    """Fix a slice of the entries, looking only at the terms that read each. `chance` is each node's."""
    work = 0
    while entry < table.size and work < _SLICE:
        variable, row = entry // len(table), entry % len(table)
        for choosing in range(1, -1, -1):
            for slot in range(terms.reader_start[entry], terms.reader_start[entry + 1]):
                node, weight = wide(terms.reader[slot]), 1.0 - choosing
                if chance[node] == 0:
                    continue
                for held in range(terms.holder_start[node], terms.holder_start[node + choosing]):
                    term = terms.holder[held]
                    others = terms.coefficient[term]
                    for item in range(terms.start[term], terms.start[term + 1]):
                        others *= 1.0 if terms.node[item] == node else chance[terms.node[item]]
                    weight, work = weight + others, work + 4
                event = _show(flat, nodes, node, table, view)
                view[variable] = -1
                work += add_conditionals(
                    flat, event, view, variable, weight, scores if choosing else own, scratch
                )
                if not choosing:
                    chance[node] = own[table[row, variable]]
                    for value in range(flat.size[variable]):
                        own[value] = 0.0
            if table[row, variable] < 0:
                table[row, variable] = cheapest(flat, variable, scores)
            elif choosing:  # it was fixed beforehand
                cheapest(flat, variable, scores)
        entry, work = entry + 1, work + flat.size[variable]
    return entry


@kernel
def _evaluate(flat: Flat, nodes: Nodes, table: Ints, view: Ints, truth: Ints) -> None:
    for node in range(len(truth)):
        truth[node] = occurs(flat, _show(flat, nodes, node, table, view), view)


def true_terms(model: Model, potential: Potential, table: Ints) -> Ints:
    truth = np.zeros(len(potential.nodes.event), np.int8)
    _evaluate(model.flat, potential.nodes, table, np.zeros(model.variables, np.int32), truth)
    return potential.true_terms(truth)


def rounding_error(model: Model, potential: Potential, holders: Ragged) -> float:
    """A bound on the factor, minus 1, by which rounding can raise the potential over the whole search."""
    flat, reads = model.flat, np.diff(potential.reads.start)
    widest = int(reads.max(initial=0))
    one_chance = (
        4 * (widest + 1) * int(flat.size.max(initial=1))
        + model.span
        + np.diff(flat.parameter_start).max(initial=0)
    )
    per_entry = (int(np.diff(potential.terms.start).max(initial=0)) + 1) * float(one_chance + 2)
    additions = float((reads * (np.diff(holders.start) + 1.0)).sum())
    entries = min(len(potential.reads.items), model.variables * potential.depth)
    return float(np.expm1(min(3 * 2.0**-53 * (additions + entries * per_entry), 1)))


def fix_table(model: Model, potential: Potential, control: Control) -> Ints:
    """A table with Φ < 1, on whose first row no isolated event occurs. `table[j, i]` is R(i, j)."""
    table = np.full((potential.depth, model.variables), -1, np.int32)
    holders = potential.terms.transposed(len(potential.nodes.event))
    if float(potential.expectation) * (1 + rounding_error(model, potential, holders)) + 1e-12 >= 1:
        raise OverBudget("rounding errors could outweigh the potential's margin")
    for event in potential.isolated[model.chances[potential.isolated] > _NEARLY_CERTAIN].tolist():
        for variable, value in avoiding_values(model.event(event), model.space).items():
            table[0, variable] = value
    readers = potential.reads.transposed(table.size)
    lists = potential.terms.start, potential.terms.items, potential.coefficient
    terms = _Terms(*lists, holders.start, holders.items, readers.start, readers.items)
    chance, entry = model.chances[potential.nodes.event], 0
    view, (scores, own) = np.zeros(model.variables, np.int32), np.zeros((2, model.flat.size.max(initial=1)))
    while entry < table.size:
        control.tick("fixing the table", entry, table.size)
        entry = _fix(
            model.flat, potential.nodes, terms, table, chance, entry, view, scores, own, model.scratch()
        )
    return table
