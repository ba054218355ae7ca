"""A distribution that fools the automata of an instance's events to a given error (Theorem 4.3 (1)).

The rows come from the pairing tree, whose error falls only as 1/sqrt(m). Reweighting them, by iterative
proportional fitting to the true final distributions, usually reaches the same error with far fewer rows.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..arrays import Floats, Ints
from ..control import Control, OverBudget
from ..events import Automaton, Event, Space, TooManyStates, observing
from .fooling import Construction, Variables
from .layers import final_states, flatten

_SWEEPS = 30
"""Passes of the fitting over all automata. Where these do not reach the error, more rows help more."""
_TOTAL_WEIGHT = 2**40
"""Weights are whole numbers of about this total, so that floats add them exactly."""
_GROWTH = 2
"""The support is the result here, so it grows slowly."""


@dataclass(frozen=True)
class Distribution:
    """Configurations, each with a probability in proportion to its weight."""

    rows: Ints
    weights: Ints
    error: Fraction
    """Exactly, the largest error in the probability of any final state of any automaton."""


def _fitted(finals: Ints, true: Sequence[Floats], control: Control) -> Ints:
    """Weights for the rows that bring each automaton's final states near their true distribution."""
    weights = np.full(finals.shape[1], 1 / finals.shape[1])
    for sweep in range(_SWEEPS):
        control.tick("weighting the rows", sweep, _SWEEPS)
        for states, wanted in zip(finals, true, strict=True):
            weights *= wanted[states] / np.bincount(states, weights)[states]
            weights = np.maximum(weights, 1 / _TOTAL_WEIGHT)
    return np.array(np.ceil(weights / weights.sum() * _TOTAL_WEIGHT), np.int64)


def _error(finals: Ints, true: Sequence[Sequence[Fraction]], weights: Ints) -> Fraction:
    total = int(weights.sum())
    error = Fraction(0)
    for states, wanted in zip(finals, true, strict=True):
        seen = np.bincount(states, weights, len(wanted)).tolist()  # whole numbers below 2^53, so exact
        for weight, chance in zip(seen, wanted, strict=True):
            error = max(error, abs(Fraction(int(weight), total) - chance))
    return error


def _automata_to_fool(events: Sequence[Event], space: Space) -> list[Automaton]:
    """The events' automata, without those that start dead or read nothing, which any distribution fools."""
    try:
        automata = [observing(event, space) for event in events]
    except TooManyStates as cause:
        raise OverBudget(str(cause)) from None
    return [automaton for automaton in automata if automaton.start and automaton.scope]


def _true_distributions(
    automata: Sequence[Automaton], space: Space, control: Control
) -> list[list[Fraction]]:
    """For each automaton, the probability of each final state, the dead one included."""
    true = []
    for done, automaton in enumerate(automata):
        control.tick("computing the true distributions", done, len(automata))
        final = automaton.final_distribution(space, {})
        true.append([final.get(state, Fraction(0)) for state in range(len(automaton.accept) + 1)])
    return true


def fool(
    events: Sequence[Event], space: Space, variables: Variables, error: Fraction, control: Control
) -> Distribution:
    """Grow the support until equal or fitted weights reach the error. Raises OverBudget if it grows too large."""
    automata = _automata_to_fool(events, space)
    true = _true_distributions(automata, space, control)
    true_floats = [np.array(list(map(float, wanted))) for wanted in true]
    layers = flatten(automata)
    construction = Construction(layers, variables, control)
    for rows in construction.supports(_GROWTH):
        columns = construction.columns(rows)
        finals = final_states(layers, variables.size, columns, 0, len(automata))
        weightings = (np.ones(rows, np.int64), _fitted(finals, true_floats, control))
        options = [Distribution(columns.T, weights, _error(finals, true, weights)) for weights in weightings]
        best = min(options, key=lambda option: option.error)
        if best.error <= error:
            break
    return best
