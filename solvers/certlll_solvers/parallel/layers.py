"""Many automata in flat arrays, and the product automata that decide whether wdags are compatible with a table.

All of them read the table variable by variable: R(0,0), R(0,1), ..., R(1,0), ... (Row by row, as the paper has it,
a node would get its variables out of order.)
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Ints, owners, pack, starts
from ..automata import Automaton, deciding
from ..control import Control, OverBudget
from ..jit import kernel
from ..model import Model
from ..wdags.potential import Potential

_MOST_TRANSITIONS = 400_000_000
_MOST_STATES = 3000


class Layers(NamedTuple):
    """Automaton a has the layers start[a] to start[a+1]. In each, state 0 is dead."""

    start: Ints
    initial: Ints
    variable: Ints
    after: Ints  # the number of states after the layer
    table_start: Ints
    table: Ints  # at state * (the variable's size) + value


def flatten(automata: Sequence[Automaton]) -> Layers:
    after = [[*map(len, one.transitions[1:]), len(one.accept) + 1][: len(one.scope)] for one in automata]
    tables = [[state for row in table for state in row] for one in automata for table in one.transitions]
    start, variable = pack([one.scope for one in automata])
    initial = np.array([one.start for one in automata], np.int32)
    layers = Layers(start, initial, variable, pack(after)[1], *pack(tables))
    _require_narrow(layers)
    return layers


def _require_narrow(layers: Layers) -> None:
    if (widest := int(layers.after.max(initial=0))) > _MOST_STATES:
        raise OverBudget(
            f"an automaton has {widest:,} states in one layer, and the limit is {_MOST_STATES:,}"
        )


class _Factors(NamedTuple):
    """Each term's nodes, and for each node its automaton in the library and the entries that it reads."""

    start: Ints
    node: Ints
    automaton: Ints
    read_start: Ints
    read: Ints
    size: Ints  # of each entry


@kernel
def _multiply(
    library: Layers, factors: _Factors, out: Layers, first: int, last: int, fill: bool, work: Ints
) -> None:
    """Make some products. A live state is 1 plus the nodes' live states in mixed radix; all dead ones are state 0.

    Without `fill`, it leaves out the tables, and writes the size of each to `table_start`.
    """
    done, live = work[0], work[1]
    for term in range(first, last):
        nodes = factors.node[factors.start[term] : factors.start[term + 1]]
        for k in range(len(nodes)):
            done[k], live[k] = 0, 1
        width = 1
        for layer in range(out.start[term], out.start[term + 1]):
            turn, entry, stride = 0, len(factors.size), 1
            for k in range(len(nodes)):
                slot = factors.read_start[nodes[k]] + done[k]
                if slot < factors.read_start[nodes[k] + 1] and factors.read[slot] < entry:
                    turn, entry = k, factors.read[slot]
            for k in range(turn):
                stride *= live[k]
            own, size = library.start[factors.automaton[nodes[turn]]] + done[turn], factors.size[entry]
            old, new = live[turn], library.after[own] - 1
            for state in range(width if fill else 0):
                low, digit, high = state % stride, state // stride % old, state // (stride * old)
                for value in range(size):
                    moved = library.table[library.table_start[own] + (digit + 1) * size + value]
                    following = 1 + low + stride * (moved - 1 + new * high) if moved else 0
                    out.table[out.table_start[layer] + (state + 1) * size + value] = following
            if not fill:
                out.table_start[layer + 1] = (width + 1) * size
            width = width // old * new if width < 2**30 else width
            out.variable[layer], out.after[layer] = entry, min(width, 2**30) + 1
            done[turn], live[turn] = done[turn] + 1, new


def _library(model: Model, events: Ints) -> tuple[Layers, Ints]:
    """An automaton for each shape of event, and which of them each of the events has."""
    known: dict[Hashable, int] = {}
    automata, which = list[Automaton](), list[int]()
    for event in map(model.event, events.tolist()):
        ranks = tuple(np.argsort(event.scope).tolist())
        which.append(
            known.setdefault((event.shape(), ranks, *(model.space[i] for i in event.scope)), len(known))
        )
        if which[-1] == len(automata):
            automata.append(deciding(event, model.space))
    return flatten(automata), np.array(which, np.int32)


def products(model: Model, potential: Potential, terms: Ints, control: Control) -> Layers:
    """For each of these terms, all of whose nodes can occur, the automaton that ends in state 1 if they all do."""
    events, inverse = np.unique(potential.nodes.event, return_inverse=True)
    library, which = _library(model, events)
    reads, chosen = potential.reads, potential.terms.take(terms)
    ordered = np.sort(owners(reads.start).astype(np.int64) << 40 | reads.items) & (2**40 - 1)
    sizes = np.repeat(model.flat.size, potential.depth)
    factors = _Factors(chosen.start, chosen.items, which[inverse], reads.start, ordered, sizes)
    start = starts(np.diff(reads.start)[chosen.items])[chosen.start]
    lists = np.empty(start[-1], np.int32), np.empty(start[-1], np.int32), np.zeros(start[-1] + 1, np.int64)
    out = Layers(start, np.ones(len(terms), np.int32), *lists, np.zeros(0, np.int32))

    def run(fill: bool) -> None:
        control.in_pieces(
            "building automata",
            len(terms),
            lambda a, b: _multiply(library, factors, out, a, b, fill, np.zeros((2, 64), np.int64)),
        )

    run(False)
    _require_narrow(out)
    if np.cumsum(out.table_start, out=out.table_start)[-1] > _MOST_TRANSITIONS:
        raise OverBudget(
            f"the automata would have {out.table_start[-1]:.1e} transitions. The method wdag needs none"
        )
    out = out._replace(table=np.zeros(out.table_start[-1], np.int32))
    run(True)
    return out


@kernel
def _run(layers: Layers, size: Ints, columns: Ints, first: int, last: int, final: Ints) -> None:
    for automaton in range(first, last):
        state = final[automaton - first]
        for row in range(len(state)):
            state[row] = layers.initial[automaton]
        for layer in range(layers.start[automaton], layers.start[automaton + 1]):
            variable, base = layers.variable[layer], layers.table_start[layer]
            for row in range(len(state)):
                state[row] = layers.table[base + state[row] * size[variable] + columns[variable, row]]


def final_states(layers: Layers, size: Ints, columns: Ints, first: int, last: int) -> Ints:
    """Where some of the automata end, on each row. `columns[i]` holds variable i's value in each row."""
    final = np.empty((last - first, columns.shape[1]), np.int32)
    _run(layers, size, columns, first, last, final)
    return final
