"""The part of `events` that concerns automata, under the name by which the front door imports it."""

from .events import MOST_TRANSITIONS, Automaton, Event, TooManyStates, deciding

__all__ = ["MOST_TRANSITIONS", "Automaton", "Event", "TooManyStates", "deciding"]
