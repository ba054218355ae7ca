"""Pessimistic estimators of sums, with which the greedy table steers where exact probabilities cost too much.

The estimate of a tail is Chernoff's bound given the fixed variables, or 0 once no total within the event is left.
Fixing a variable adds one row of a table to the sum's state, and unfixing it subtracts that row, so an estimate
costs the same however wide the sum is. Floats only steer: `occurs` decides exactly.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints
from .events.sum import FIRST_SCORE
from .jit import helper
from .tails import LOWER, Tail

NOT_ESTIMATED = -(2**31)

# The columns of a state. The first two hold the logarithms of the bounds on two tails.
_TAILS = 2
_LEAST = 2
_MOST = 3
_COLUMNS = 4

_LARGEST_LOG = 300.0
"""Keeps an estimate finite under the heaviest weight."""
_TIE = 1e-10
"""Totals this near to an event, as a part of the span, count as in it: floats cannot tell."""


class Estimates(NamedTuple):
    """Totals are in parts of the span. Where no sum is estimated, every array is empty."""

    first_row: Ints  # for each event, what turns a datum into a row of `change`; or NOT_ESTIMATED
    change: Floats  # for each value of each variable of each shape, what it adds to a state
    state: Floats  # for each event
    window: Floats  # for each event and tail, the least and the largest total on which the event occurs there


def initial_estimates(events: int, estimated: Sequence[tuple[tuple[Tail, Tail], list[int]]]) -> Estimates:
    """The estimates while no variable is fixed, for a model with this many events and these `estimated` sums."""
    events = events if estimated else 0
    first_row = np.full(events, NOT_ESTIMATED, np.int64)
    state = np.zeros((events, _COLUMNS))
    window = np.zeros((events, _TAILS, 2))
    changes = [np.zeros((0, _COLUMNS))]
    rows = 0
    for tails, members in estimated:
        change, state[members], window[members] = _of_shape(tails)
        first_row[members] = rows - FIRST_SCORE
        changes.append(change)
        rows += len(change)
    return Estimates(first_row, np.concatenate(changes), state, window)


def _of_shape(tails: tuple[Tail, Tail]) -> tuple[Floats, Floats, Floats]:
    """The rows of `change`, the first state, and the windows of one sum."""
    terms = tails[0].terms
    change = np.zeros((len(terms.share), _COLUMNS))
    state = np.zeros(_COLUMNS)
    for column, extreme, unused in ((_LEAST, np.minimum, np.inf), (_MOST, np.maximum, -np.inf)):
        by_term = extreme.reduceat(np.where(terms.chance > 0, terms.share, unused), terms.start[:-1])
        change[:, column] = terms.share - np.repeat(by_term, np.diff(terms.start))
        state[column] = by_term.sum()

    window = np.full((_TAILS, 2), np.inf)  # no total lies within these
    tie = max(1 / (2 * terms.span), _TIE)
    for column, tail in enumerate(tails):
        if not tail.trivial:
            state[column], change[:, column] = tail.tilted(tail.steering_rate())
            end = tail.threshold / terms.span
            window[column] = (-np.inf, end + tie) if tail.sign == LOWER else (end - tie, np.inf)
    if terms.event.inside and not any(
        tail.trivial for tail in tails
    ):  # either tail covers it, so one is enough
        both = window[:, 0].max(), window[:, 1].min()
        window[:] = np.inf
        window[state[:_TAILS].argmin()] = both
    return change, state, window


@helper
def is_estimated(estimates: Estimates, event: int) -> bool:
    return len(estimates.first_row) > 0 and estimates.first_row[event] != NOT_ESTIMATED


@helper
def add_estimates(
    estimates: Estimates, event: int, datum: int, size: int, weight: float, scores: Floats
) -> None:
    """Add weight times the estimate given each value of an unfixed variable, which has this datum and size."""
    state = estimates.state
    for value in range(size):
        row = estimates.first_row[event] + datum + value
        least = state[event, _LEAST] + estimates.change[row, _LEAST]
        most = state[event, _MOST] + estimates.change[row, _MOST]
        for tail in range(_TAILS):
            if estimates.window[event, tail, 0] <= most and least <= estimates.window[event, tail, 1]:
                log_bound = state[event, tail] + estimates.change[row, tail]
                scores[value] += weight * math.exp(min(log_bound, _LARGEST_LOG))


@helper
def move_state(estimates: Estimates, event: int, datum: int, value: int, direction: float) -> None:
    """Record that the variable with this datum gets a value (direction 1), or loses it (direction -1)."""
    row = estimates.first_row[event] + datum + value
    for column in range(_COLUMNS):
        estimates.state[event, column] += direction * estimates.change[row, column]
