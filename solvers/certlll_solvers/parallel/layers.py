"""Many automata in flat arrays, and the product automata that decide whether wdags are compatible with a table.

All of them read the table variable by variable: R(0,0), R(0,1), ..., R(1,0), ... (Row by row, as the paper has it,
a node would get its variables out of order.)
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Ints, owners, pack, starts
from ..control import Control, OverBudget
from ..events import Automaton, deciding
from ..jit import helper, kernel, wide
from ..model import Model
from ..wdags.potential import Potential
from ..wdags.walk import MOST_NODES

_MOST_TRANSITIONS = 400_000_000
"""The transitions of all products together, at 4 bytes each."""
_PAST_ESTIMATE = 1.2
"""An estimate may be a little low. Once the work is under way, this multiple of the limit is let through."""
_MOST_STATES = 3000
"""Fooling keeps matrices from state to state, and its work grows at least as their square."""
_COUNTED_STATES = 2**30
"""A product's states are counted only up to this, which is far over the limit, so that no count overflows."""
_ENTRY_BITS = 40
"""Enough for the number of any entry of a table that fits in memory."""


class Layers(NamedTuple):
    """Automaton a has the layers start[a] to start[a+1]. In each, state 0 is dead."""

    start: Ints
    initial: Ints  # for each automaton, its first state
    variable: Ints  # for each layer, the one that it reads
    after: Ints  # the number of states after the layer
    table_start: Ints
    table: Ints  # at state * (the variable's size) + value


def _widths(automaton: Automaton) -> list[int]:
    """The number of states after each layer of a minimal automaton."""
    if not automaton.scope:
        return []
    return [*map(len, automaton.transitions[1:]), len(automaton.accept) + 1]


def flatten(automata: Sequence[Automaton]) -> Layers:
    """Minimal automata as flat arrays. Raises OverBudget if one has too many states."""
    start, variable = pack([automaton.scope for automaton in automata])
    _, after = pack(list(map(_widths, automata)))
    tables = [table for automaton in automata for table in automaton.transitions]
    table_start, table = pack([[state for row in rows for state in row] for rows in tables])
    initial = np.array([automaton.start for automaton in automata], np.int32)
    layers = Layers(start, initial, variable, after, table_start, table)
    _require_narrow(layers)
    return layers


def _require_narrow(layers: Layers) -> None:
    widest = int(layers.after.max(initial=0))
    if widest > _MOST_STATES:
        raise OverBudget(
            f"an automaton has {widest:,} states in one layer, and the limit is {_MOST_STATES:,}"
        )


class _Factors(NamedTuple):
    """Each term's nodes, and for each node its automaton in the library and the entries that it reads."""

    start: Ints
    node: Ints
    automaton: Ints
    read_start: Ints
    read: Ints  # in increasing order
    size: Ints  # for each entry, the number of its values


@helper
def _next_read(factors: _Factors, nodes: Ints, done: Ints) -> tuple[int, int]:
    """The least entry that one of the nodes has yet to read, with that node's place among them first."""
    turn = 0
    entry = len(factors.size)
    for k in range(len(nodes)):
        slot = factors.read_start[nodes[k]] + done[k]
        if slot < factors.read_start[nodes[k] + 1] and factors.read[slot] < entry:
            turn = k
            entry = factors.read[slot]
    return turn, entry


@helper
def _fill_layer(own: Ints, out: Ints, size: int, width: int, stride: int, old: int, new: int) -> None:
    """Write the table of a product of `width` live states, in which one factor moves by its table `own`.

    That factor's digit has the place value `stride`, and ranges over `old` live states before and `new` after.
    """
    for state in range(width):
        low = state % stride
        digit = state // stride % old
        high = state // (stride * old)
        for value in range(size):
            moved = own[(digit + 1) * size + value]
            out[(state + 1) * size + value] = 1 + low + stride * (moved - 1 + new * high) if moved else 0


@kernel
def _multiply(
    library: Layers, factors: _Factors, out: Layers, first: int, last: int, fill: bool, done: Ints, live: Ints
) -> None:
    """Make some products. A live state is 1 plus the nodes' live states in mixed radix; all dead ones are state 0.

    Without `fill`, it leaves out the tables, and writes the size of each to `table_start`. For each node of a
    term, `done` counts the entries that it has read, and `live` the live states of its automaton after them.
    """
    for term in range(first, last):
        nodes = factors.node[factors.start[term] : factors.start[term + 1]]
        for k in range(len(nodes)):
            done[k] = 0
            live[k] = 1
        width = wide(1)
        for layer in range(out.start[term], out.start[term + 1]):
            turn, entry = _next_read(factors, nodes, done)
            own_layer = library.start[factors.automaton[nodes[turn]]] + done[turn]
            size = wide(factors.size[entry])
            old = live[turn]
            new = wide(library.after[own_layer] - 1)
            if fill:
                stride = wide(1)
                for k in range(turn):
                    stride *= live[k]
                own_table = library.table[library.table_start[own_layer] :]
                _fill_layer(own_table, out.table[out.table_start[layer] :], size, width, stride, old, new)
            else:
                out.table_start[layer + 1] = (width + 1) * size
            if width < _COUNTED_STATES:
                width = width // old * new
            out.variable[layer] = entry
            out.after[layer] = min(width, _COUNTED_STATES) + 1
            done[turn] += 1
            live[turn] = new


def _library(model: Model, events: Ints) -> tuple[Layers, Ints]:
    """An automaton for each shape of event, and which of them each of the events has."""
    numbers: dict[Hashable, int] = {}
    automata: list[Automaton] = []
    number_of_event = []
    for event in map(model.event, events.tolist()):
        reading_order = tuple(np.argsort(event.scope).tolist())
        key = (event.shape(), reading_order, *(model.space[variable] for variable in event.scope))
        number = numbers.setdefault(key, len(automata))
        if number == len(automata):
            automata.append(deciding(event, model.space))
        number_of_event.append(number)
    return flatten(automata), np.array(number_of_event, np.int32)


def _factors(model: Model, potential: Potential, terms: Ints) -> tuple[Layers, _Factors]:
    """The library of the nodes' automata, and how these terms are made of them."""
    events, event_of_node = np.unique(potential.nodes.event, return_inverse=True)
    library, automaton_of_event = _library(model, events)
    chosen = potential.terms.take(terms)
    reads = potential.reads
    by_node_and_entry = np.sort(owners(reads.start).astype(np.int64) << _ENTRY_BITS | reads.items)
    return library, _Factors(
        start=chosen.start,
        node=chosen.items,
        automaton=automaton_of_event[event_of_node],
        read_start=reads.start,
        read=by_node_and_entry & (2**_ENTRY_BITS - 1),
        size=np.repeat(model.flat.size, potential.depth),
    )


def _build(library: Layers, factors: _Factors, out: Layers, control: Control, *, fill: bool) -> None:
    def piece(first: int, last: int) -> None:
        done = np.zeros(MOST_NODES + 1, np.int64)  # a term may have an auxiliary root besides its wdag
        live = np.zeros(MOST_NODES + 1, np.int64)
        _multiply(library, factors, out, first, last, fill, done, live)

    control.in_pieces("building automata", len(out.initial), piece)


def _sized(library: Layers, factors: _Factors, control: Control) -> Layers:
    """The products without their tables. Raises OverBudget if one has too many states."""
    start = starts(np.diff(factors.read_start)[factors.node])[factors.start]
    sized = Layers(
        start=start,
        initial=np.ones(len(start) - 1, np.int32),
        variable=np.empty(start[-1], np.int32),
        after=np.empty(start[-1], np.int32),
        table_start=np.zeros(start[-1] + 1, np.int64),
        table=np.zeros(0, np.int32),
    )
    _build(library, factors, sized, control, fill=False)
    _require_narrow(sized)
    np.cumsum(sized.table_start, out=sized.table_start)
    return sized


def transitions(model: Model, potential: Potential, terms: Ints, control: Control) -> int:
    """How large the tables of `products` would be. Raises OverBudget if an automaton has too many states."""
    return int(_sized(*_factors(model, potential, terms), control).table_start[-1])


def require_small(count: float, *, is_estimate: bool) -> None:
    """Raise OverBudget if the products would have too many transitions."""
    if count > _MOST_TRANSITIONS * (1 if is_estimate else _PAST_ESTIMATE):
        raise OverBudget(f"the automata would have about {count:.1e} transitions. The method wdag needs none")


def products(model: Model, potential: Potential, terms: Ints, control: Control) -> Layers:
    """For each of these terms, all of whose nodes can occur, the automaton that ends in state 1 if they all do.

    A first pass only sizes the tables, so that OverBudget is raised before they take any memory.
    """
    library, factors = _factors(model, potential, terms)
    sized = _sized(library, factors, control)
    require_small(sized.table_start[-1], is_estimate=False)
    filled = sized._replace(table=np.zeros(sized.table_start[-1], np.int32))
    _build(library, factors, filled, control, fill=True)
    return filled


@kernel
def _run(layers: Layers, size: Ints, columns: Ints, first: int, last: int, final: Ints) -> None:
    for automaton in range(first, last):
        state = final[automaton - first]
        for row in range(len(state)):
            state[row] = layers.initial[automaton]
        for layer in range(layers.start[automaton], layers.start[automaton + 1]):
            variable = layers.variable[layer]
            base = layers.table_start[layer]
            for row in range(len(state)):
                state[row] = layers.table[base + state[row] * size[variable] + columns[variable, row]]


def final_states(layers: Layers, size: Ints, columns: Ints, first: int, last: int) -> Ints:
    """Where some of the automata end, on each row. `columns[i]` holds variable i's value in each row."""
    final = np.empty((last - first, columns.shape[1]), np.int32)
    _run(layers, size, columns, first, last, final)
    return final
