"""Claim `fooling`: on a small distribution, each event's automaton ends in each state about as often as it should."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from .. import limits
from ..errors import require
from ..events import Automaton, Event, Space
from ..rationals import above, exactly
from ..readers.strict_json import Node
from .context import Context, counted
from .simple_criteria import LARGEST_INTEGER


def _error(event: Event, space: Space, rows: Sequence[Sequence[int]], weights: Sequence[int]) -> Fraction:
    """An event of another kind stands for any automaton that decides it, and so has two final states."""
    outcome = event.final_state if isinstance(event, Automaton) else event.occurs
    seen: Counter[int] = Counter()
    for row, weight in zip(rows, weights, strict=True):
        seen[outcome(row)] += weight
    if isinstance(event, Automaton):
        true = event.final_distribution(space)
    else:
        true = {1: event.probability(space), 0: 1 - event.probability(space)}
    total = sum(weights)
    return max(abs(Fraction(seen[state], total) - true.get(state, 0)) for state in {*seen, *true})


def check(claim: Node, context: Context) -> str:
    instance, fields = context.instance, claim.fields("kind", "error", "rows", optional=["weights"])
    rows = fields["rows"].rows(0, limits.VALUES - 1)
    require(
        set(map(len, rows)) == {len(instance.space)},
        "there is no row, or one lacks a value for each variable",
    )
    for variable, column in enumerate(zip(*rows, strict=True)):
        possible = all(map(instance.space[variable].weight, set(column)))
        require(possible, f"a row gives variable {instance.variable_name(variable)} an impossible value")
    weights = (
        fields["weights"].integers(1, LARGEST_INTEGER, len(rows)) if "weights" in fields else [1] * len(rows)
    )
    events = [*instance.events, *instance.impossible, *(event for event, _ in instance.auxiliary)]
    error, stated = Fraction(0), fields["error"].rational()
    for event in events:
        context.deadline.check()
        error = max(error, _error(event, instance.space, rows, weights))
    require(error <= stated, f"the error is about {above(error):g}, which is more than stated")
    return (
        f"the distribution on {counted(len(rows), 'row')} fools the automata of all {counted(len(events), 'event')} "
        f"to an error of at most {exactly(stated)}."
    )
