"""An instance in which some runs of variables are uniformly random permutations, independent of all else.

The variables of a permutation depend on each other, so most of what is proved for an `Instance` is not proved here.
A claim is refused unless `claims.WITH_PERMUTATIONS` lists it.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from .errors import InputError
from .events import Distribution, Event, Forbidden
from .instance import Instance, digest

ONLY_FORBIDDEN = "an event on the variables of a permutation must be a forbidden assignment"


def is_allowed(event: Event, first: Mapping[int, int]) -> bool:
    """Whether an event is a forbidden assignment, or has none of the variables that are the keys of `first`."""
    return not first or isinstance(event, Forbidden) or first.keys().isdisjoint(event.scope)


class Permuted(Instance):
    """A permutation of n is n consecutive variables. `space` has each one's own distribution, which is uniform."""

    def __init__(
        self,
        space: Sequence[Distribution],
        events: Iterable[tuple[Event, str]],
        names: Sequence[str],
        first: Mapping[int, int],
    ) -> None:
        self.first = first
        """For each variable of a permutation, the first variable of that permutation."""
        super().__init__(space, events, names=names)

    def taken(self, variables: Iterable[int], values: Iterable[int]) -> list[int]:
        """The values that an assignment takes from permutations. Value v of a permutation has the number first + v."""
        first = self.first
        pairs = zip(variables, values, strict=True)
        return [first[variable] + value for variable, value in pairs if variable in first]

    def probability(self, event: Event) -> Fraction:
        """k variables of a permutation of n take k given distinct values with probability 1 / (n (n-1) ... (n-k+1))."""
        if not is_allowed(event, self.first):
            raise InputError(f"{ONLY_FORBIDDEN}.")
        if not isinstance(event, Forbidden):
            return event.probability(self.space)
        taken = self.taken(event.scope, event.values)
        if len(set(taken)) < len(taken):
            return Fraction(0)
        weight = 1
        total = 1
        placed: dict[int, int] = {}
        for variable, value in zip(event.scope, event.values, strict=True):
            first = self.first.get(variable, variable)
            earlier = placed.get(first, 0)
            placed[first] = earlier + 1
            weight *= self.space[variable].weight(value)
            total *= self.space[variable].total - earlier
        return Fraction(weight, total)

    def first_impossible(self, values: Sequence[int]) -> int | None:
        """A value is impossible too if an earlier variable of the same permutation has it."""
        impossible = super().first_impossible(values)
        if impossible is not None:
            return impossible
        holder: dict[int, int] = {}
        for variable, first in self.first.items():
            if holder.setdefault(first + values[variable], variable) != variable:
                return variable
        return None

    def choices(self) -> list[int]:
        """For each variable, the number of values left once the earlier ones are fixed."""
        return [
            column.size - (variable - self.first.get(variable, variable))
            for variable, column in enumerate(self.space)
        ]

    def sha256(self) -> str:
        return digest([super().sha256(), sorted(set(self.first.values()))])
