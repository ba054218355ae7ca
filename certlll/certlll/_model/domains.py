"""The values of an instance's variables as its user knows them: by number, or by label.

Labels stop here. Events, files and certificates hold only the position of a label in its variable's list.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from certlll_checkers.errors import InputError, quote
from certlll_checkers.readers.instance_json import Variables
from certlll_checkers.readers.strict_json import Node

from .._basics.arguments import in_order, integer, plain

_SHOWN_LABELS = 5


def labels_in(values: object) -> list[Hashable] | None:
    """The labels that the argument `values` of a variable lists, or None if it is no list."""
    values = plain(values)
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        return None
    labels = in_order("values", values)
    try:
        distinct = len(set(labels))
    except TypeError:
        raise InputError("a label must be hashable, as strings, numbers and tuples are.") from None
    if distinct < len(labels):
        raise InputError("two values of the variable have the same label.")
    return labels


class Domains:
    """The declared variables, and the labels of those that have any."""

    def __init__(self) -> None:
        self.variables = Variables()
        self.labels: dict[str, Sequence[Hashable]] = {}
        self._positions: dict[str, dict[Hashable, int]] = {}

    def set_labels(self, name: str, labels: Sequence[Hashable]) -> None:
        self.labels[name] = labels
        self._positions[name] = {label: position for position, label in enumerate(labels)}

    def size(self, name: str) -> int:
        return self.variables.space[self.variables.find(Node(name))].size

    def values(self, name: str) -> Sequence[Any]:
        """What the user calls each value of a variable."""
        size = self.size(name)
        return self.labels.get(name) or range(size)

    def any_labelled(self, names: Iterable[object]) -> bool:
        return bool(self.labels) and any(isinstance(name, str) and name in self.labels for name in names)

    def position(self, name: str, value: Any) -> int:
        """The number of a variable's value. For a variable without labels, the range is not checked here."""
        positions = self._positions.get(name) if isinstance(name, str) else None
        if positions is None:
            return integer("a value", value)
        try:
            return positions[value]
        except (KeyError, TypeError):
            labels = self.labels[name]
            shown = ", ".join(map(repr, labels[:_SHOWN_LABELS])) + (", ..." * (len(labels) > _SHOWN_LABELS))
            raise InputError(
                f"the variable {quote(name)} has no value {value!r}. Its values are {shown}."
            ) from None


class _ByVertex(dict[Any, Any]):
    """Keyed by the user's own vertices. A vertex's name, which is `str(vertex)`, finds it too."""

    def __init__(self, names: Sequence[str], vertices: Sequence[Hashable], values: Sequence[int]) -> None:
        super().__init__(zip(vertices, values, strict=False))
        self._vertex_of = dict(zip(names, vertices, strict=True))

    def __missing__(self, name: Any) -> Any:
        if name not in self._vertex_of or self._vertex_of[name] not in self:
            raise KeyError(name)
        return self[self._vertex_of[name]]


@dataclass(frozen=True)
class Naming:
    """How to give an assignment back in the terms in which the input was given."""

    vertices: Sequence[Hashable] | None = None
    """The user's own object for each variable, if they are a graph's nodes or the members of sets."""
    labels: Mapping[str, Sequence[Hashable]] = field(default_factory=dict)

    def values(self, names: Sequence[str], assignment: Sequence[int]) -> dict[Any, Any]:
        if self.vertices is not None:
            return _ByVertex(names, self.vertices, assignment)
        pairs = zip(names, assignment, strict=False)
        return {name: self.labels[name][value] if name in self.labels else value for name, value in pairs}
