"""What the check of one claim of a claim file has established, as data and in words."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from ..rationals import exactly
from ..symbolic.expression import Expr
from ..symbolic.points import Point
from ..symbolic.wording import Wording, printed
from .established import Established, Setting


@dataclass(frozen=True, kw_only=True)
class Audited(Established):
    """What was established about one claim of the file. With no proof and no counterexample, nothing was."""

    setting: Setting = field(default_factory=Setting)
    name: str
    wording: Wording
    """The claim as the file has it. If it is proved only from `start` on, that is among its assumptions."""
    proved: bool = False
    start: int | None = None
    threshold: Expr | None = None
    """With `eventually`: it is proved from this value on, which may depend on the other variables."""
    supplied_weights: Mapping[str, str] = field(default_factory=dict)
    """For each event type whose weight the file leaves out, the certificate's."""
    found: Mapping[str, Expr] = field(default_factory=dict)
    """The constants of `find` with which it is proved."""
    objective: str | None = None
    best_lower: Fraction | None = None
    best_upper: Fraction | None = None
    """Bounds on the infimum or supremum of the objective, over all constants with which the claim holds."""
    trusts_z3: bool = False
    counterexample: Point | None = None
    """With `eventually` it has the other variables alone, and with `find` it is empty."""
    failing_indices: Mapping[str, Expr] = field(default_factory=dict)
    """If what fails is a condition on a family of event types: the values of its indices."""
    fails_onward_in: str | None = None
    """The variable of `least`, if the claim is shown to fail at each of its larger values too."""

    @property
    def assumes_bounds(self) -> bool:
        """Whether the claim is a local-lemma argument, whose bounds on events are taken on trust."""
        return self.wording.criterion is not None

    def words(self) -> str:
        trust = " The proof trusts z3." if self.trusts_z3 else ""
        if self.proved:
            says = self.wording.words(self.supplied_weights)
            return f"{self.name!r} holds {says}.{trust}{self._choices()}{self._below_the_start()}"
        if self.counterexample is None:
            return f"{self.name!r} is neither proved nor refuted."
        words = f"{self.name!r} is refuted. It says {self.wording.words({})}. That is {self._failure()}."
        if self.fails_onward_in is not None:
            words += f" It fails at every larger {self.fails_onward_in} too, so there is no least one."
        return words + trust

    def _choices(self) -> str:
        """What the certificate supplies for `find` and `eventually`."""
        words = f" The constants are {self._listed(self.found)}." if self.found else ""
        if self.threshold is not None:
            start = printed(self.threshold, self.wording.declared)
            words += f" It is proved for {self.wording.eventually} >= {start}."
        if self.objective is not None:
            sides = [("at least", self.best_lower), ("at most", self.best_upper)]
            bounds = [f"{side} {exactly(bound)}" for side, bound in sides if bound is not None]
            words += f" The optimum of {self.objective} is {' and '.join(bounds)}."
        return words

    def _below_the_start(self) -> str:
        if self.counterexample is not None:
            return f" It is {self._failure()}."
        return "" if self.start is None else f" Nothing is claimed below {self.start}."

    def _failure(self) -> str:
        if self.wording.constants:
            return "false or undefined, whatever the constants are"
        places = [f"{name} = {exactly(value)}" for name, value in (self.counterexample or {}).items()]
        if self.failing_indices:
            places.append(self._listed(self.failing_indices))
        words = f"false or undefined at {', '.join(places)}" if places else "false or undefined"
        if self.wording.eventually is not None:
            words += f" for arbitrarily large {self.wording.eventually}"
        return words

    def _listed(self, values: Mapping[str, Expr]) -> str:
        return ", ".join(f"{name} = {printed(x, self.wording.declared)}" for name, x in values.items())
