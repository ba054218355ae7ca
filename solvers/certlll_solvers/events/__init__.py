"""Variables, and the kinds of event, one to a module. Nothing here loads NumPy or Numba.

A kind is a subclass of `Event`, and every method reaches it through that class's abstract methods.
"""

from .automaton import MOST_TRANSITIONS, Automaton, TooManyStates, deciding, observing
from .base import Event
from .equal import Equal
from .sum import Sum
from .table import Table
from .variables import FAIR_BIT, Given, Space, Variable

__all__ = [
    "FAIR_BIT",
    "MOST_TRANSITIONS",
    "Automaton",
    "Equal",
    "Event",
    "Given",
    "Space",
    "Sum",
    "Table",
    "TooManyStates",
    "Variable",
    "deciding",
    "observing",
]
