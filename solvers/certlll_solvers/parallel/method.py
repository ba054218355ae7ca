"""Theorem 5.4: take the table of least potential from a distribution that fools the wdags' automata."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ..arrays import Floats, Ints
from ..control import Control, OverBudget
from ..events import TooManyStates, deciding
from ..model import Model
from ..moser_tardos import Execution
from ..stages import Stage
from ..wdags import traces
from ..wdags.potential import Potential
from . import mis
from .fooling import Construction, Effort, Variables
from .layers import Layers, final_states, products, require_small, transitions

SPARE = 0.05
"""The part of the potential's allowance that is kept for the fooling error."""
_GROWTH = 4
"""Only one table of the support is kept, so it grows fast: each step halves the error."""
_STATES_PER_PIECE = 100_000
"""The final states, of all automata on all rows, that one piece of work holds."""


def _counted_terms(potential: Potential) -> Ints:
    """The terms that can add to the potential, without the isolated events."""
    counted = np.flatnonzero(potential.coefficient[: len(potential.terms) - len(potential.isolated)])
    return counted.astype(np.int64)


def _potentials(layers: Layers, size: Ints, columns: Ints, coefficient: Floats, control: Control) -> Floats:
    """The potential of each row of the support."""
    rows = columns.shape[1]

    def piece(first: int, last: int) -> Floats:
        automaton, row = np.nonzero(final_states(layers, size, columns, first, last))
        return np.bincount(row, coefficient[first + automaton], rows).astype(np.float64)

    piece_size = max(1, _STATES_PER_PIECE // rows)
    pieces = control.in_pieces("evaluating the potential", len(coefficient), piece, piece_size)
    return sum(pieces, np.zeros(rows))


def _is_below_one(model: Model, potential: Potential, true_terms: Ints) -> bool:
    """Whether the potential is below 1, in exact arithmetic, on a table where these counted terms are true."""
    if not len(true_terms):
        return True
    if (true_terms < len(potential.wdags)).any():  # a low wdag
        return False
    root_nodes = potential.terms.items[potential.terms.start[true_terms]]
    auxiliary = potential.nodes.event[root_nodes] - model.events
    return sum(model.costs[index] for index in auxiliary.tolist()) < potential.allowed_cost


def _avoid_isolated(model: Model, potential: Potential) -> dict[int, int]:
    """Values for the variables of the isolated events, on which none of those occurs."""
    values: dict[int, int] = {}
    for event in potential.isolated.tolist():
        values |= deciding(model.event(event), model.space).avoiding(model.space) or {}
    return values


def _best_entries(
    model: Model, potential: Potential, terms: Ints, layers: Layers, stages: list[Stage], control: Control
) -> Ints:
    """Grow the support until its best row has potential below 1, and return that row."""
    depth = potential.depth
    entries = Variables(
        np.repeat(model.flat.size, depth), np.repeat(model.flat.offset, depth), model.flat.chance
    )
    construction = Construction(layers, entries, control)
    selection = Effort()
    for rows in construction.supports(_GROWTH):
        columns = construction.columns(rows)
        potentials = _potentials(layers, entries.size, columns, potential.coefficient[terms], control)
        best = np.ascontiguousarray(columns[:, [int(potentials.argmin())]])
        selection.rounds += 1
        selection.work += rows * len(layers.variable)
        is_true = final_states(layers, entries.size, best, 0, len(terms))[:, 0] > 0
        if _is_below_one(model, potential, terms[is_true]):
            break
    stages.append(construction.effort.as_stage("fooling", f"a support of {rows:,} tables"))
    detail = f"mean potential {potentials.mean():.4g}, least {potentials.min():.4g}"
    stages.append(selection.as_stage("selection", detail))
    return best


@contextmanager
def _with_automata() -> Iterator[None]:
    try:
        yield
    except TooManyStates as cause:
        raise OverBudget(f"{cause}. The method wdag needs no automata") from None


def screen(model: Model, control: Control, sample: Potential, factor: float) -> None:
    """Raise OverBudget if a family that is `factor` times this sample would have too large automata."""
    terms = _counted_terms(sample)
    with _with_automata():
        count = transitions(model, sample, terms[terms < len(sample.wdags)], control)
    require_small(count * factor, is_estimate=True)


def choose_table(model: Model, potential: Potential, stages: list[Stage], control: Control) -> Ints:
    """A table with Φ < 1, on whose first row no isolated event occurs. `table[j, i]` is R(i, j)."""
    terms = _counted_terms(potential)
    with _with_automata():
        layers = products(model, potential, terms, control)
        avoiding = _avoid_isolated(model, potential)
    detail = f"{len(terms):,} automata of up to {int(layers.after.max(initial=0)):,} states"
    stages.append(Stage("automata", rounds=2, work=len(layers.table), detail=detail))

    entries = _best_entries(model, potential, terms, layers, stages, control)
    table = np.ascontiguousarray(entries.reshape(model.variables, potential.depth).T)
    table[0, list(avoiding)] = list(avoiding.values())
    return table


def _replay(table: Ints, log: list[int], scopes: list[list[int]]) -> Execution:
    """The execution that resamples these events on a table, and ends in a solution."""
    variables = table.shape[1]
    row = np.zeros(variables, np.int64)
    drawn = []
    for label in log:
        scope = scopes[label]
        row[scope] += 1
        drawn += table[row[scope], scope].tolist()
    values = table[row, np.arange(variables)]
    return Execution(table[0], np.array(log, np.int32), np.array(drawn, np.int32), values, solved=True)


def simulate(
    model: Model, table: Ints, compatible: list[list[int]], stages: list[Stage], control: Control
) -> tuple[list[list[int]], Execution]:
    """A maximal consistent set of the compatible single-sink wdags, and the execution that it stands for."""
    scopes = model.scopes.tolist()
    single = [labels for labels in compatible if len(traces.sinks(labels[::-1], scopes)) == 1]
    edges = mis.conflicts(single, scopes)
    effort = Effort()
    chosen = [single[index] for index in mis.maximal_independent_set(len(single), edges, effort, control)]
    stages.append(
        effort.as_stage("mis", f"{len(chosen):,} of {len(single):,} wdags, {len(edges):,} conflicts")
    )
    # Each node of the history is the sink of one chosen wdag, and a node's ancestors have smaller ones.
    log = [labels[0] for labels in sorted(chosen, key=len)]
    return chosen, _replay(table, log, scopes)
