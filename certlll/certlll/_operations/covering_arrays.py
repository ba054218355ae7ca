"""The part of `solve` that builds a covering array."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

from certlll_checkers.array_shape import ArrayShape
from certlll_checkers.errors import InputError
from certlll_checkers.options import option
from certlll_checkers.subject import fingerprint

from .._bridge.families import family_claims
from .._bridge.stopping import why_stopped
from .._model.certificate import Certificate, certificate_of
from .._model.choices import FAMILY_METHODS, Criterion

if TYPE_CHECKING:
    from certlll_solvers.control import Control


@dataclass(frozen=True)
class ArraySearch:
    """How the search ended: with an array and its certificate, or with a reason."""

    criterion: Criterion | None
    array: list[list[int]] | None = None
    repairs: int = 0
    certificate: Certificate | None = None
    reason: str | None = None


def refuse_options(method: str, criterion: str, given: Mapping[str, object]) -> None:
    """Refuse what needs listed events. `given` has the other such arguments, with None for those left out."""
    if method not in FAMILY_METHODS:
        raise InputError(f"the method {method} needs listed events, and a covering array has too many.")
    if criterion not in ("auto", "cluster"):
        raise InputError(f"the criterion for a covering array is cluster, not {criterion}.")
    for name, value in given.items():
        if value is not None:
            raise InputError(f"{option(name)} does not apply to a covering array.")


def search_array(
    shape: ArrayShape, seed: int | None, most_repairs: int | None, control: "Control"
) -> ArraySearch:
    from certlll_solvers.control import OutOfTime, OverBudget
    from certlll_solvers.families.covering_array import CoveringArray

    family = CoveringArray(shape.strength, shape.columns, shape.symbols, most_repairs)
    witness = family.witness(shape.rows)
    criterion = cast(Criterion, witness.criterion) if witness else None
    try:
        found = family.search(shape.rows, seed, control)
    except (OutOfTime, OverBudget) as error:
        return ArraySearch(criterion, reason=why_stopped(error))
    cells = found.values
    array = [cells[first : first + shape.columns] for first in range(0, len(cells), shape.columns)]
    claims = family_claims("covering-array", {"array": array}, witness)
    return ArraySearch(criterion, array, found.stage.rounds, certificate_of(fingerprint(shape), {}, claims))


def csv_of(array: list[list[int]]) -> bytes:
    """One line for each row, with no heading."""
    return "".join(",".join(map(str, row)) + "\n" for row in array).encode()
