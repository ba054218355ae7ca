"""Building an instance in Python. It is a JSON instance in the making, checked by that format's reader."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence, Set
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, cast

from certlll_checkers import events as checked_events
from certlll_checkers import instance as checked_instance
from certlll_checkers.equalities import Equalities
from certlll_checkers.errors import InputError
from certlll_checkers.limits import paused_collector
from certlll_checkers.readers.instance_json import (
    FORMAT,
    assemble,
    event_label,
    read_auxiliary,
    read_event,
)
from certlll_checkers.readers.strict_json import Malformed, Node
from certlll_solvers import events as solver
from certlll_solvers.events.permutations import assignment_probability, repeats_a_value

from .._basics.arguments import Number, distribution, in_order, integer, rational
from .._basics.files import PathLike, write_atomically
from .certificate import to_json
from .conversion import solver_space
from .domains import Domains, labels_in
from .equalities import Equality, as_equality, equality_document, equality_groups
from .event_family import EventFamily
from .events import (
    AllEqual,
    Automaton,
    Document,
    EqualSequences,
    Event,
    Oracle,
    exact_probability,
    solver_event,
    sum_document,
    variable_names,
)
from .matrices import End, nonzero_rows, ranges


@contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        yield
    except Malformed as error:
        raise InputError(f"{error}.") from None


@dataclass(frozen=True)
class _Entry:
    """An event in both its forms: as the JSON format writes it, and as that format's reader returned it."""

    document: Document
    event: checked_events.Event


_Kept = _Entry | Equality


def _checked(entry: _Kept) -> checked_events.Event:
    return entry.event if isinstance(entry, _Entry) else checked_events.Equal(equality_groups(entry))


def _label(entries: Sequence[_Kept], position: int) -> str:
    """What messages call one of the bad events."""
    entry = entries[position]
    name = cast("str | None", entry.document.get("name")) if isinstance(entry, _Entry) else entry[0]
    return event_label(position, name)


@dataclass(frozen=True)
class Snapshot:
    """An instance at one moment."""

    checked: checked_instance.Instance
    text: Callable[[], bytes]
    """Writes it in the JSON format."""


def _text(
    variables: Sequence[Document],
    names: Sequence[str],
    events: Sequence[_Kept],
    auxiliary: Sequence[Document],
) -> bytes:
    documents = [
        entry.document if isinstance(entry, _Entry) else equality_document(entry, names) for entry in events
    ]
    return _as_json({"variables": variables, "events": documents, "auxiliary": auxiliary})


def _as_json(documents: Mapping[str, Sequence[Document]]) -> bytes:
    """One line for each variable and event, so that a message's line number points at one."""
    parts = [f'{{"format": "{FORMAT}"']
    for key, items in documents.items():
        if items or key != "auxiliary":
            lines = ",".join(f"\n  {to_json(item, (', ', ': '))}" for item in items)
            parts.append(f' "{key}": [{lines}]')
    return (",\n".join(parts) + "}\n").encode()


class Instance:
    """Independent random variables or permutations, and bad events to avoid. Every operation takes it for a path.

    >>> import certlll
    >>> instance = certlll.Instance()
    >>> x, y = instance.variable("x"), instance.variable("y")
    >>> instance.avoid(certlll.AllEqual([x, y]))
    >>> values = certlll.solve(instance).values
    >>> values[x] != values[y]
    True
    """

    def __init__(self) -> None:
        self._domains = Domains()
        self._variables = self._domains.variables
        self._oracles: list[tuple[Oracle, str | None]] = []
        self._families: list[tuple[EventFamily, str | None]] = []
        self._declarations: list[Document] = []
        self._events: list[_Kept] = []
        self._auxiliary: list[tuple[_Entry, Fraction]] = []
        self._last_snapshot: Snapshot | None = None

    def variable(
        self,
        name: str,
        values: int | Iterable[Hashable] | None = None,
        *,
        probabilities: Sequence[Number] | None = None,
    ) -> str:
        """Add a variable, and return its name. By default it has two equally likely values, 0 and 1.

        Args:
            name: A string that no other variable has.
            values: How many values it has, which are numbered from 0; or a list of distinct labels, such as
                ["red", "blue"] or [-1, 1]. Events and `Solution.values` then use the labels, never the numbers.
            probabilities: The probability of each value: numbers, or strings such as "1/3", that sum to 1.
                By default all are equally likely.

        Raises:
            InputError: the name is taken, or the values or the probabilities are impossible.

        >>> import certlll
        >>> instance = certlll.Instance()
        >>> instance.variable("die", 6), instance.variable("coin", probabilities=["1/3", "2/3"])
        ('die', 'coin')
        >>> instance.probability(certlll.Forbidden({instance.variable("light", ["red", "green"]): "red"}))
        Fraction(1, 2)
        """
        document: dict[str, object] = {"name": name}
        labels = labels_in(values)
        if values is not None:
            document["values"] = integer("values", values) if labels is None else len(labels)
        if probabilities is not None:
            document["probabilities"] = distribution(probabilities)
        with _as_input_error():
            self._variables.declare(Node(document))
        if labels is not None:
            self._domains.set_labels(name, labels)
        self._declarations.append(document)
        self._last_snapshot = None
        return name

    def permutation(self, name: str, n: int) -> list[str]:
        """Add n variables that take the values 0 to n-1 in a uniformly random order, and return their names.

        The only events on them are `Forbidden` ones, which may also have other variables.

        Args:
            name: The variables are called "name[0]", "name[1]" and so on.
            n: How many there are.

        Raises:
            InputError: one of the names is taken, or n is below 1 or too large.

        >>> import certlll
        >>> instance = certlll.Instance()
        >>> seat = instance.permutation("seat", 20)
        >>> for guest in range(20):
        ...     instance.avoid(certlll.Forbidden({seat[guest]: guest}))
        >>> solution = certlll.solve(instance)
        >>> solution.criterion, any(solution.values[seat[guest]] == guest for guest in range(20))
        ('symmetric', False)
        """
        document: Document = {"name": name, "permutation": integer("n", n, 1)}
        with _as_input_error():
            self._variables.declare(Node(document))
        self._declarations.append(document)
        self._last_snapshot = None
        return [f"{name}[{position}]" for position in range(n)]

    def avoid(self, event: Event | EventFamily, name: str | None = None) -> None:
        """Add a bad event: one that must not occur in a solution.

        Args:
            event: An `Event` on variables that were added before; or an `EventFamily`, which stands for many.
            name: What messages and results call it. By default they give its number.

        Raises:
            InputError: the event does not fit the variables.

        >>> import certlll
        >>> instance = certlll.Instance()
        >>> x, y = instance.variable("x"), instance.variable("y")
        >>> instance.avoid(certlll.AllEqual([x, y]), name="a tie")
        """
        if isinstance(event, EventFamily):
            self._families.append((event, name))
            self._last_snapshot = None
            return
        equality = self._as_equality(event, name)
        if equality is not None:
            self._events.append(equality)
        elif isinstance(event, Oracle):
            with _as_input_error():
                self._variables.scope(Node(event.variables))
            self._oracles.append((event, name))
        else:
            self._events.append(self._read(event, name))
        self._last_snapshot = None

    def avoid_sums(
        self,
        matrix: Any,
        variables: Iterable[str],
        *,
        inside: tuple[End, End] | None = None,
        outside: tuple[End, End] | None = None,
    ) -> None:
        """Add a bad `Sum` for each row of a matrix. Give exactly one of the two ranges.

        Args:
            matrix: The weights: a list of rows, a NumPy array, or a SciPy sparse matrix. A float stands for the
                decimal that it prints as.
            variables: The name of the variable of each column.
            inside: (low, high): a row is bad if low <= sum <= high. Each end is one number, a list or array with a
                number for each row, or None if it is unbounded.
            outside: (low, high): a row is bad if sum < low or sum > high. The ends are as for `inside`.

        Raises:
            InputError: the matrix, the variables and the ends do not fit each other. No row is then added.

        >>> import certlll
        >>> instance = certlll.Instance()
        >>> x = [instance.variable(f"x{i}") for i in range(3)]
        >>> instance.avoid_sums([[0.5, 0.25, 0], [0, 1, 1]], x, outside=([0.75, 0], 1))
        >>> certlll.solve(instance).assignment
        (1, 1, 0)
        """
        given = {key: ends for key, ends in (("inside", inside), ("outside", outside)) if ends is not None}
        if len(given) != 1:
            raise InputError("give either inside or outside.")
        ((side, ends),) = given.items()
        names = variable_names(in_order("variables", variables) if isinstance(variables, Set) else variables)
        with _as_input_error():
            self._variables.scope(Node(names, ("variables",)))
        rows = nonzero_rows(matrix, len(names))
        entries = []
        with _as_input_error(), paused_collector():
            for number, (row, limits) in enumerate(zip(rows, ranges(side, ends, len(rows)), strict=True)):
                scope = [names[column] for column, _ in row]
                weights = [weight for _, weight in row]
                document = sum_document(scope, weights, {side: list(limits)}, self._domains)
                event, _ = read_event(Node(document, ("matrix", number)), self._variables)
                entries.append(_Entry(document, event))
        self._events += entries
        self._last_snapshot = None

    def penalize(self, event: Event, weight: Number = 1, name: str | None = None) -> None:
        """Add an auxiliary event: one that may occur, at a cost that `solve` keeps low.

        Args:
            event: An `Event` on variables that were added before.
            weight: What it costs if it occurs.
            name: A label, which is kept in the saved file.

        Raises:
            InputError: the event does not fit the variables, or the weight is negative.

        >>> import certlll
        >>> instance = certlll.Instance()
        >>> x, y = instance.variable("x"), instance.variable("y")
        >>> instance.penalize(certlll.AllEqual([x, y]), weight=5)
        >>> certlll.solve(instance).cost
        Fraction(0, 1)
        """
        with _as_input_error():
            document = self._document(event, name) | {"weight": rational("weight", weight)}
            checked, cost = read_auxiliary(Node(document), self._variables)
        self._auxiliary.append((_Entry(document, checked), cost))
        self._last_snapshot = None

    def probability(self, event: Event, given: Mapping[str, Any] | None = None) -> Fraction:
        """The exact probability of an event.

        Args:
            event: Any `Event` on the variables. It need not have been added.
            given: Values of some variables, by name, on which the probability is conditioned.

        Raises:
            InputError: the event or a given value does not fit the variables, or a sum has too many totals.

        >>> import certlll
        >>> instance = certlll.Instance()
        >>> x, y = instance.variable("x"), instance.variable("y")
        >>> instance.probability(certlll.Forbidden({x: 0, y: 1}), given={x: 0})
        Fraction(1, 2)
        """
        fixed = {}
        with _as_input_error():
            for name, value in (given or {}).items():
                variable = self._variables.find(Node(name))
                position = self._domains.position(name, value)
                fixed[variable] = integer(f"the value of {name!r}", position, 0, self._domains.size(name) - 1)
        space = solver_space(self._variables.space)
        first = self._variables.first
        if repeats_a_value(fixed, first):
            raise InputError("two given variables of one permutation have the same value.")
        checked = self._read(event, None).event
        if first and isinstance(checked, checked_events.Forbidden):
            assignment = dict(zip(checked.scope, checked.values, strict=True))
            return assignment_probability(assignment, space, first, fixed)
        return exact_probability(solver_event(checked), space, fixed)

    def automaton(self, event: Event) -> Automaton:
        """The smallest automaton that decides an event: it ends in state 1 if that occurs, and otherwise in 0.

        Args:
            event: Any `Event` on the variables. It need not have been added.

        Raises:
            InputError: the event does not fit the variables, or its automaton has too many states.

        >>> import certlll
        >>> instance = certlll.Instance()
        >>> x, y = instance.variable("x"), instance.variable("y")
        >>> instance.automaton(certlll.AllEqual([x, y])).run({x: 0, y: 0})
        1
        """
        found = self._deciding(event)
        names = list(self._variables.index)
        tables = {names[i]: table for i, table in zip(found.scope, found.transitions, strict=True)}

        def step(state: int, name: str, value: Any) -> int:
            position = self._domains.position(name, value)
            return tables[name][state][position] if state < len(tables[name]) else 0

        states = max([2, *map(len, tables.values())])
        return Automaton(list(tables), states, step, accept=[1], start=found.start)

    def avoiding(self, event: Event) -> dict[str, Any] | None:
        """Values of an event's variables on which it does not occur, or None if it is certain.

        Args:
            event: Any `Event` on the variables. It need not have been added.

        Raises:
            InputError: the event does not fit the variables, or its automaton has too many states.

        >>> import certlll
        >>> instance = certlll.Instance()
        >>> x, y = instance.variable("x"), instance.variable("y")
        >>> instance.avoiding(certlll.Sum([x, y], inside=(0, 1)))
        {'x': 1, 'y': 1}
        """
        found = self._deciding(event).avoiding(solver_space(self._variables.space))
        names = list(self._variables.index)
        if found is None:
            return None
        return {names[i]: self._domains.values(names[i])[value] for i, value in found.items()}

    def _exact(self, event: Event) -> solver.Event:
        """An event on independent variables, as the solvers' own type."""
        checked = self._read(event, None).event
        if any(variable in self._variables.first for variable in checked.scope):
            raise InputError("automata need independent variables, and do not cover permutations.")
        return solver_event(checked)

    def _as_equality(self, event: Event, name: str | None) -> Equality | None:
        if type(event) not in (AllEqual, EqualSequences) or self._variables.first:
            return None
        try:
            return as_equality(event._document(self._domains), name, self._variables.index)
        except Malformed:  # the reader will say why
            return None

    def _read(self, event: Event, name: str | None) -> _Entry:
        """Check an event, by the reader of the JSON format. It is not checked or read again."""
        with _as_input_error():
            document = self._document(event, name)
            checked, _ = read_event(Node(document), self._variables)
        return _Entry(document, checked)

    def _deciding(self, event: Event) -> solver.Automaton:
        try:
            return solver.deciding(self._exact(event), solver_space(self._variables.space))
        except solver.TooManyStates as error:
            raise InputError(f"{error}.") from None

    def save(self, path: PathLike) -> None:
        """Write the instance in the JSON format, which the command line reads. Labels become their positions.

        Args:
            path: The file. It is compressed if its name ends in .gz, .bz2 or .xz.

        Raises:
            InputError: the file cannot be written, an `Oracle` is too large to tabulate, or there is an
                `EventFamily`.

        >>> import certlll, tempfile
        >>> instance = certlll.Instance()
        >>> x, y = instance.variable("x"), instance.variable("y")
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     instance.save(f"{folder}/instance.json")
        """
        write_atomically(path, self._writer(self._bad_events())())

    def _document(self, event: Event, name: str | None) -> dict[str, object]:
        if not isinstance(event, Event):
            raise InputError(
                f"expected an event such as Forbidden or Predicate, found {type(event).__name__}."
            )
        return event._document(self._domains) | ({} if name is None else {"name": name})

    def _bad_events(self) -> list[_Kept]:
        """The oracles come last. They are tabulated afresh, because their code may have changed its mind."""
        if self._families:
            raise InputError(
                "the events of an EventFamily are not listed, so only solve takes this instance."
            )
        return [*self._events, *(self._read(oracle, name) for oracle, name in self._oracles)]

    def _listed_part(self) -> "Instance":
        """The instance without its families. It shares the rest, so it must not be changed."""
        part = copy(self)
        part._families = []
        return part

    def _checked_events(self) -> list[checked_events.Event]:
        """The bad events but the oracles, as the reader returns them."""
        return list(map(_checked, self._events))

    def _writer(self, bad_events: Sequence[_Kept]) -> Callable[[], bytes]:
        """What writes the instance in the JSON format as it is now, whenever that is wanted."""
        auxiliary = [entry.document for entry, _ in self._auxiliary]
        return partial(_text, list(self._declarations), list(self._variables.index), bad_events, auxiliary)

    def _assemble(self, bad_events: Sequence[_Kept]) -> checked_instance.Instance:
        """If all the events are equalities that can occur, none becomes an object until a check needs it."""
        variables = self._variables
        label = partial(_label, bad_events)
        equalities = [entry for entry in bad_events if type(entry) is tuple]
        all_possible = not any(0 in column.weights for column in set(variables.space))
        if (
            len(equalities) == len(bad_events)
            and all_possible
            and not self._auxiliary
            and not variables.first
        ):
            groups = list(map(equality_groups, equalities))
            return Equalities(list(variables.space), groups, label, list(variables.index))
        labeled = [(_checked(entry), label(position)) for position, entry in enumerate(bad_events)]
        return assemble(variables, labeled, [(entry.event, cost) for entry, cost in self._auxiliary])

    def _snapshot(self) -> Snapshot:
        """Until the instance changes, every operation gets the same one, with the probabilities already found."""
        if self._last_snapshot is None or self._oracles:
            bad_events = self._bad_events()
            with _as_input_error(), paused_collector():
                self._last_snapshot = Snapshot(self._assemble(bad_events), self._writer(bad_events))
        return self._last_snapshot
