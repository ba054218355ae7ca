"""A user's `EventFamily`, which knows variables by name, as the solvers see it: with variables by number."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from certlll_checkers.errors import InputError
from certlll_solvers.unlisted import Finder

from .._model.domains import Domains
from .._model.event_family import EventFamily


class _NamedValues(Mapping[str, Any]):
    """The search's values by name, and with labels. Nothing is copied."""

    def __init__(self, domains: Domains, values: Sequence[int]) -> None:
        self._index = domains.variables.index
        self._labels = domains.labels
        self._values = values

    def __getitem__(self, name: str) -> Any:
        value = self._values[self._index[name]]
        return self._labels[name][value] if name in self._labels else value

    def __iter__(self) -> Iterator[str]:
        return iter(self._index)

    def __len__(self) -> int:
        return len(self._index)


def finder_of(family: EventFamily, domains: Domains) -> Finder:
    """It raises InputError if the family answers with anything but lists of variables."""
    index = domains.variables.index
    names = list(index)
    method = f"{type(family).__name__}.violated"

    def scope_of(event: object) -> list[int]:
        listed = [] if isinstance(event, str) or not isinstance(event, Iterable) else list(event)
        if not listed:
            raise InputError(f"{method} must give the names of each event's variables, and gave {event!r}.")
        for name in listed:
            if not isinstance(name, str) or name not in index:
                raise InputError(f"{method} gave {name!r}, which names no variable.")
        return [index[name] for name in listed]

    def find(values: Sequence[int], changed: Sequence[int]) -> Iterator[list[int]]:
        events = family.violated(_NamedValues(domains, values), [names[variable] for variable in changed])
        if not isinstance(events, Iterable):
            raise InputError(f"{method} must yield events or return a list of them, and returned {events!r}.")
        return map(scope_of, events)

    return find
