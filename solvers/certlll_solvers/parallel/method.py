"""Theorem 5.4: take the table of least potential from a distribution that fools the wdags' automata."""

from fractions import Fraction

import numpy as np

from ..arrays import Floats, Ints, Ragged
from ..automata import TooManyStates, deciding
from ..control import Control, OverBudget
from ..model import Model
from ..moser_tardos import Execution
from ..stages import Stage
from ..wdags import traces
from ..wdags.potential import Potential
from . import mis
from .fooling import Construction, Effort, Variables
from .layers import Layers, final_states, products

SPARE = 0.05
"""The part of the potential's allowance that is kept for the fooling error."""
_FIRST_SUPPORT = 7


def _counted_terms(potential: Potential) -> Ints:
    """The terms that can add to the potential, without the isolated events."""
    counted = np.flatnonzero(potential.coefficient[: len(potential.terms) - len(potential.isolated)])
    return counted.astype(np.int64)


def _potentials(layers: Layers, size: Ints, columns: Ints, coefficient: Floats, control: Control) -> Floats:
    def piece(first: int, last: int) -> Floats:
        automaton, row = np.nonzero(final_states(layers, size, columns, first, last))
        return np.bincount(row, coefficient[first + automaton], columns.shape[1]).astype(np.float64)

    pieces = control.in_pieces(
        "evaluating the potential", len(coefficient), piece, max(1, 100_000 // columns.shape[1])
    )
    return sum(pieces, np.zeros(columns.shape[1]))


def _is_below_one(model: Model, potential: Potential, true_terms: Ints) -> bool:
    """Exactly."""
    if (true_terms < len(potential.wdags)).any():
        return False
    roots = potential.nodes.event[potential.terms.items[potential.terms.start[true_terms]]] - model.events
    return (
        not len(roots)
        or sum((model.costs[root] for root in roots.tolist()), Fraction(0)) < potential.allowed_cost
    )


def choose_table(model: Model, potential: Potential, stages: list[Stage], control: Control) -> Ints:
    """Grow the support until its best row has potential below 1. `table[j, i]` is R(i, j)."""
    terms, depth = _counted_terms(potential), potential.depth
    try:
        layers = products(model, potential, terms, control)
        avoided = [
            deciding(model.event(event), model.space).avoiding(model.space)
            for event in potential.isolated.tolist()
        ]
    except TooManyStates as cause:
        raise OverBudget(f"{cause}. The method wdag needs no automata") from None
    states = int(layers.after.max(initial=0))
    stages.append(
        Stage("automata", 2, len(layers.table), f"{len(terms):,} automata of up to {states:,} states")
    )

    variables = Variables(
        np.repeat(model.flat.size, depth), np.repeat(model.flat.offset, depth), model.flat.chance
    )
    construction, selection = Construction(layers, variables, control), Effort()
    for rows in construction.supports(_FIRST_SUPPORT, 4):
        columns = construction.columns(rows)
        values = _potentials(layers, variables.size, columns, potential.coefficient[terms], control)
        best = np.ascontiguousarray(columns[:, [int(values.argmin())]])
        selection.rounds, selection.work = selection.rounds + 1, selection.work + rows * len(layers.variable)
        if _is_below_one(
            model, potential, terms[final_states(layers, variables.size, best, 0, len(terms))[:, 0] > 0]
        ):
            break
    stages.append(
        Stage(
            "fooling", construction.effort.rounds, construction.effort.work, f"a support of {rows:,} tables"
        )
    )
    stages.append(
        Stage(
            "selection",
            selection.rounds,
            selection.work,
            f"mean potential {values.mean():.4g}, least {values.min():.4g}",
        )
    )
    table = np.ascontiguousarray(best.reshape(model.variables, depth).T)
    for given in avoided:
        table[0, list(given or {})] = list((given or {}).values())
    return table


def simulate(
    model: Model, table: Ints, compatible: list[list[int]], stages: list[Stage], control: Control
) -> tuple[list[list[int]], Execution]:
    """A maximal consistent set of the compatible single-sink wdags, and the execution that it stands for."""
    scopes = Ragged(model.flat.start, model.flat.variable).tolist()
    single = [labels for labels in compatible if len(traces.sinks(labels[::-1], scopes)) == 1]
    edges, effort = mis.conflicts(single, scopes), Effort()
    chosen = [single[index] for index in mis.maximal_independent_set(len(single), edges, effort, control)]
    stages.append(
        Stage(
            "mis",
            effort.rounds,
            effort.work,
            f"{len(chosen):,} of {len(single):,} wdags, {len(edges):,} conflicts",
        )
    )
    # Each node of the history is the sink of one chosen wdag, and a node's ancestors have smaller ones.
    log = [labels[0] for labels in sorted(chosen, key=len)]
    row, drawn = np.zeros(model.variables, np.int64), []
    for label in log:
        row[scopes[label]] += 1
        drawn += table[row[scopes[label]], scopes[label]].tolist()
    values = table[row, np.arange(model.variables)]
    return chosen, Execution(table[0], np.array(log, np.int32), np.array(drawn, np.int32), values, True)
