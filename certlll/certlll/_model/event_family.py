"""Bad events that are too many to list, and that the user's own code finds."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any


class EventFamily(ABC):
    """Bad events that your own code finds, so that they are never listed. Subclass it, and give it to `avoid`.

    Only `solve` takes an instance with a family. The checker cannot run your code, so there is no certificate and no
    criterion. The result's `checked` and `unchecked` say what it rests on.

    >>> import certlll
    >>> class NoEqualNeighbors(certlll.EventFamily):
    ...     def violated(self, values, changed):
    ...         for name in changed:
    ...             for other in (str((int(name) + step) % 50) for step in (-1, 1)):
    ...                 if values[name] == values[other]:
    ...                     yield [name, other]
    >>> ring = certlll.Instance()
    >>> names = [ring.variable(str(i), 9) for i in range(50)]
    >>> ring.avoid(NoEqualNeighbors())
    >>> solution = certlll.solve(ring)
    >>> solution.status, solution.guarantee, solution.certificate
    ('solved', 'checked-only', None)
    """

    @abstractmethod
    def violated(self, values: Mapping[str, Any], changed: Sequence[str]) -> Iterable[Iterable[str]]:
        """Yield the variables of each bad event that occurs and has one of the variables `changed`.

        Repeats, and other bad events that occur, do no harm. The search may read only the first.

        Args:
            values: The current value of every variable, by name. It is a view, which later steps change.
            changed: The names to look near. At the start and at the end they are all the variables.
        """
