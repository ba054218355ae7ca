"""A distribution that fools the automata of an instance's events to a given error (Theorem 4.3 (1)).

The rows come from the pairing tree, whose error falls only as 1/sqrt(m). Reweighting them, by iterative
proportional fitting to the true final distributions, usually reaches the same error with far fewer rows.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..arrays import Floats, Ints
from ..automata import Event, TooManyStates, observing
from ..control import Control, OverBudget
from ..events import Space
from .fooling import Construction, Variables
from .layers import final_states, flatten

_SWEEPS = 30
_TOTAL_WEIGHT = 2**40


@dataclass(frozen=True)
class Distribution:
    rows: Ints
    weights: Ints
    error: Fraction
    """Exact."""


def _fitted(finals: Ints, true: Sequence[Floats], control: Control) -> Ints:
    weights = np.full(finals.shape[1], 1 / finals.shape[1])
    for sweep in range(_SWEEPS):
        control.tick("weighting the rows", sweep, _SWEEPS)
        for states, wanted in zip(finals, true, strict=True):
            weights *= wanted[states] / np.bincount(states, weights)[states]
            weights = np.maximum(weights, 1 / _TOTAL_WEIGHT)
    return np.array(np.ceil(weights / weights.sum() * _TOTAL_WEIGHT), np.int64)


def _error(finals: Ints, true: Sequence[Sequence[Fraction]], weights: Ints) -> Fraction:
    total, error = int(weights.sum()), Fraction(0)
    for states, wanted in zip(finals, true, strict=True):
        seen = np.bincount(states, weights, len(wanted)).tolist()  # whole numbers below 2^53, so exact
        error = max(
            error, *(abs(Fraction(int(count), total) - p) for count, p in zip(seen, wanted, strict=True))
        )
    return error


def fool(
    events: Sequence[Event], space: Space, variables: Variables, error: Fraction, control: Control
) -> Distribution:
    try:
        automata = [one for event in events if (one := observing(event, space)).start and one.scope]
    except TooManyStates as cause:
        raise OverBudget(str(cause)) from None
    true: list[list[Fraction]] = []
    for automaton in automata:
        control.tick("computing the true distributions", len(true), len(automata))
        final = automaton.final_distribution(space, {})
        true.append([final.get(state, Fraction(0)) for state in range(len(automaton.accept) + 1)])
    layers, rough = flatten(automata), [np.array(list(map(float, wanted))) for wanted in true]
    construction = Construction(layers, variables, control)
    for rows in construction.supports(7, 2):
        columns = construction.columns(rows)
        finals = final_states(layers, variables.size, columns, 0, len(automata))
        options = np.ones(rows, np.int64), _fitted(finals, rough, control)
        best = min(
            (Distribution(columns.T, w, _error(finals, true, w)) for w in options), key=lambda d: d.error
        )
        if best.error <= error:
            break
    return best
