"""Claim `fooling`: on a small distribution, each event's automaton ends in each state about as often as it should."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from .. import limits
from ..errors import require
from ..events import Automaton, Event, Space
from ..instance import Instance
from ..rationals import above, exactly
from ..readers.strict_json import Node
from .context import Context
from .established import Choice, Established, counted
from .task import LARGEST_INTEGER


@dataclass(frozen=True)
class Fooling(Established):
    rows: int
    events: int
    error: Fraction

    def choices(self) -> list[Choice]:
        return [Choice("error", self.error, implies_larger=True, needs_pin=True)]

    def words(self) -> str:
        return (
            f"the distribution on {counted(self.rows, 'row')} fools the automata of all "
            f"{counted(self.events, 'event')} to an error of at most {exactly(self.error)}."
        )


def _read_rows(node: Node, instance: Instance) -> list[list[int]]:
    """Require at least one configuration, each with values of positive probability."""
    rows = node.rows(0, limits.VALUES - 1)
    lengths = set(map(len, rows))
    require(lengths == {len(instance.space)}, "there is no row, or one lacks a value for each variable")
    for variable, column in enumerate(zip(*rows, strict=True)):
        possible = all(map(instance.space[variable].weight, set(column)))
        require(possible, f"a row gives variable {instance.variable_name(variable)} an impossible value")
    return rows


def _error(event: Event, space: Space, rows: Sequence[Sequence[int]], weights: Sequence[int]) -> Fraction:
    """The largest difference, over final states, between a state's share of the rows and its true probability.

    An event that is no automaton stands for any automaton that decides it, and so has two final states.
    """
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


def check(claim: Node, context: Context) -> Fooling:
    instance = context.instance
    fields = claim.fields("kind", "error", "rows", optional=["weights"])
    rows = _read_rows(fields["rows"], instance)
    weights = [1] * len(rows)
    if "weights" in fields:
        weights = fields["weights"].integers(1, LARGEST_INTEGER, len(rows))
    stated = fields["error"].rational()
    events = [*instance.events, *instance.impossible, *(event for event, _ in instance.auxiliary)]
    error = Fraction(0)
    for event in events:
        context.deadline.check()
        error = max(error, _error(event, instance.space, rows, weights))
    require(error <= stated, f"the error is about {above(error):g}, which is more than stated")
    return Fooling(len(rows), len(events), stated, setting=context.events_setting)
