"""What a method reports of its stages."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass

from certlll_solvers import stages

from .._basics.results import Result


@dataclass(frozen=True, repr=False)
class Stage(Result):
    """One stage of a method, as the `stages` of a result list them.

    Attributes:
        name: What the stage did.
        rounds: How many of its steps had to follow one another.
        work: Its elementary operations, roughly.
        detail: Its sizes and choices, in words.

    >>> import certlll
    >>> formula = certlll.generate("ksat", k=8, occurrences=2, clauses=4)
    >>> stages = certlll.solve(formula, method="parallel").stages
    >>> sum(stage.work for stage in stages) > 0
    True
    """

    name: str
    rounds: int
    work: int
    detail: str


def public_stages(found: Iterable[stages.Stage]) -> tuple[Stage, ...]:
    return tuple(Stage(*astuple(stage)) for stage in found)
