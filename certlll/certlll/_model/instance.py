"""Building an instance in Python. It is a JSON instance in the making, checked by that format's reader."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction

from certlll_checkers.errors import InputError
from certlll_checkers.readers.instance_json import FORMAT, Variables, read_auxiliary, read_event
from certlll_checkers.readers.strict_json import Malformed, Node
from certlll_solvers import automata

from .._basics.arguments import Number, integer, rational
from .._basics.files import PathLike, write_atomically
from .certificate import to_json
from .conversion import solver_event, solver_space
from .events import Automaton, Event, Oracle


@contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        yield
    except Malformed as error:
        raise InputError(f"{error}.") from None


class Instance:
    """Independent variables, and bad events to avoid. Each method raises InputError on a wrong argument.

    >>> instance = Instance()
    >>> x, y = instance.variable("x"), instance.variable("y", probabilities=["1/3", "2/3"])
    >>> instance.avoid(Forbidden({x: 0, y: 1}))
    >>> instance.probability(Forbidden({x: 0, y: 1}), given={x: 0})
    Fraction(2, 3)
    """

    def __init__(self) -> None:
        self._variables = Variables()
        self._oracles: list[tuple[Oracle, str | None]] = []
        self._lists: dict[str, list[dict[str, object]]] = {"variables": [], "events": [], "auxiliary": []}

    def variable(
        self, name: str, values: int | None = None, *, probabilities: Sequence[Number] | None = None
    ) -> str:
        """Add a variable, and return its name. By default it has two equally likely values, 0 and 1."""
        document: dict[str, object] = {"name": name}
        if values is not None:
            document["values"] = integer("values", values)
        if probabilities is not None:
            document["probabilities"] = [rational("a probability", p) for p in probabilities]
        with _as_input_error():
            self._variables.declare(Node(document))
        self._lists["variables"].append(document)
        return name

    def avoid(self, event: Event, name: str | None = None) -> None:
        """Add a bad event."""
        with _as_input_error():
            if isinstance(event, Oracle):
                self._variables.scope(Node(event.variables))
                self._oracles.append((event, name))
                return
            document = self._document(event, name)
            read_event(Node(document), self._variables)
        self._lists["events"].append(document)

    def penalize(self, event: Event, weight: Number = 1, name: str | None = None) -> None:
        """Add an auxiliary event: it may occur, at the cost of its weight."""
        with _as_input_error():
            document = self._document(event, name) | {"weight": rational("weight", weight)}
            read_auxiliary(Node(document), self._variables)
        self._lists["auxiliary"].append(document)

    def probability(self, event: Event, given: Mapping[str, int] | None = None) -> Fraction:
        """The exact probability of any event, given the values of some variables."""
        with _as_input_error():
            fixed = {
                self._variables.find(Node(name)): integer(
                    f"the value of {name!r}", value, 0, self._size(name) - 1
                )
                for name, value in (given or {}).items()
            }
        return self._exact(event).probability(solver_space(self._variables.space), fixed)

    def automaton(self, event: Event) -> Automaton:
        """The smallest automaton that decides any event: it ends in state 1 if that occurs, and otherwise in 0."""
        found, names = self._deciding(event), list(self._variables.index)
        tables = {names[i]: table for i, table in zip(found.scope, found.transitions, strict=True)}

        def step(state: int, name: str, value: int) -> int:
            return tables[name][state][value] if state < len(tables[name]) else 0

        return Automaton(
            list(tables), max([2, *map(len, tables.values())]), step, accept=[1], start=found.start
        )

    def avoiding(self, event: Event) -> dict[str, int] | None:
        """Values of an event's variables on which it does not occur, or None if it is certain."""
        found, names = (
            self._deciding(event).avoiding(solver_space(self._variables.space)),
            list(self._variables.index),
        )
        return None if found is None else {names[i]: value for i, value in found.items()}

    def _exact(self, event: Event) -> automata.Event:
        with _as_input_error():
            return solver_event(read_event(Node(self._document(event, None)), self._variables)[0])

    def _deciding(self, event: Event) -> automata.Automaton:
        try:
            return automata.deciding(self._exact(event), solver_space(self._variables.space))
        except automata.TooManyStates as error:
            raise InputError(f"{error}.") from None

    def save(self, path: PathLike) -> None:
        """Write the instance in the JSON format."""
        write_atomically(path, self._to_bytes())

    def _size(self, name: str) -> int:
        return self._variables.space[self._variables.find(Node(name))].size

    def _document(self, event: Event, name: str | None) -> dict[str, object]:
        if not isinstance(event, Event):
            raise InputError(
                f"expected an event such as Forbidden or Predicate, found {type(event).__name__}."
            )
        return event._document(self._size) | ({} if name is None else {"name": name})

    def _to_bytes(self) -> bytes:
        parts = [f'{{"format": "{FORMAT}"']
        events = [*self._lists["events"], *(self._document(*entry) for entry in self._oracles)]
        for key, items in (self._lists | {"events": events}).items():
            if items or key != "auxiliary":
                parts.append(
                    f' "{key}": [' + ",".join(f"\n  {to_json(item, (', ', ': '))}" for item in items) + "]"
                )
        return (",\n".join(parts) + "}\n").encode()
