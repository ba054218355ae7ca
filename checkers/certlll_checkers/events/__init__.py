"""Variables and events, with exact probabilities. Variables and their values are numbered from 0.

Each kind of event is one module, which holds its class and how the JSON format writes it. The class is a frozen
dataclass. Its name and fields make up the fingerprint in stored certificates, so they never change. It has:

- `scope`: the distinct variables on which the event depends;
- `occurs(values)`: whether it occurs on a configuration;
- `probability(space)`: its exact probability, or Undecided for a sum where that is out of reach;
- `given(space, fixed)`: its probability once some variables of the scope are fixed, as a `Conditional`.

The checker needs no more than that: where it singles out a kind, it has a shortcut or a further claim for it.
To add a kind, import its module here, and enter its class in `__all__` and `Event`, and its syntax in `KINDS`.
"""

from .automaton import AUTOMATON, Automaton
from .equal import ALL_EQUAL, EQUAL_SEQUENCES, Equal
from .forbidden import FORBIDDEN, Forbidden
from .reading import Syntax
from .space import FAIR_BIT, Conditional, Distribution, Space
from .sums import SUM, Sum
from .table import TABLE, Table

__all__ = [
    "FAIR_BIT",
    "KINDS",
    "Automaton",
    "Conditional",
    "Distribution",
    "Equal",
    "Event",
    "Forbidden",
    "Space",
    "Sum",
    "Table",
]

Event = Forbidden | Table | Sum | Equal | Automaton

KINDS: dict[str, Syntax[Event]] = {
    "forbidden": FORBIDDEN,
    "table": TABLE,
    "sum": SUM,
    "all-equal": ALL_EQUAL,
    "equal-sequences": EQUAL_SEQUENCES,
    "automaton": AUTOMATON,
}
"""How to read an event, by the value of its key "kind"."""
