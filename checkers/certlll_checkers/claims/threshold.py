"""Claim `threshold`: Shearer's criterion holds at one multiple of the probabilities and fails at another."""

from dataclasses import dataclass
from fractions import Fraction

from ..errors import require
from ..rationals import exactly
from ..readers.strict_json import Node
from .context import Context
from .criterion import establish
from .criterion_fails import refute
from .established import Choice, Established, Events, GraphEvents, counted
from .mu_bounds import WeightBounds
from .slack import read_eps
from .task import Method


@dataclass(frozen=True)
class Threshold(Established):
    events: Events
    eps: Fraction
    low: Fraction
    """A factor on the probabilities of `events` at which `method` holds."""
    method: Method
    high: Fraction
    """A factor at which Z <= 0 on a set of `refuting` events."""
    refuting: int
    p: Fraction | None
    """The certificate's parameter, if the factors are uniform probabilities to compare it with."""

    def parameters(self) -> set[str]:
        return self.events.parameters() if self.p is None else {"p"}

    def choices(self) -> list[Choice]:
        """Any change that keeps one side of the bracket true can make the other false."""
        return [
            Choice("eps", self.eps, needs_pin=self.eps != 0),
            Choice("lopsided", self.events.lopsided),
        ]

    def left_open(self) -> str | None:
        return "p" if self.p is not None and self.low < self.p < self.high else None

    def words(self) -> str:
        at = (
            "for the uniform probability"
            if _is_unit(self.events)
            else "when every probability is multiplied by"
        )
        return (
            f"for {self.events.words()} and slack eps = {exactly(self.eps)}, "
            f"Shearer's criterion holds {at} {exactly(self.low)}, by {self.method.words()}, "
            f"and fails {at} {exactly(self.high)}, where Z <= 0 on a set of {counted(self.refuting, 'event')}."
            f"{self._at_p()}"
        )

    def _at_p(self) -> str:
        if self.p is None:
            return ""
        if self.p <= self.low:
            return f" So it holds for p = {exactly(self.p)}."
        if self.p >= self.high:
            return f" So it fails for p = {exactly(self.p)}."
        return f" Nothing is claimed for p = {exactly(self.p)}, which lies between the two."


def _is_unit(events: Events) -> bool:
    return isinstance(events, GraphEvents) and events.probabilities == "unit"


def check(claim: Node, context: Context) -> Threshold:
    fields = claim.fields("kind", "eps", "lower", "upper", optional=["lopsided"])
    system, events = context.system(fields, unit=True)
    eps = read_eps(fields["eps"])
    lower = fields["lower"].fields("scale", "criterion", "q", "witness")
    upper = fields["upper"].fields("scale", "q", "events")
    low = lower["scale"].rational()
    high = upper["scale"].rational()
    require(0 <= low < high, "the scale factors are negative or out of order")
    method = establish(lower, system, low, eps, WeightBounds(system, wanted=False), context.deadline)
    refuting = refute(upper, system, high, eps, context.deadline)
    p = context.subject.p if _is_unit(events) else None
    return Threshold(events, eps, low, method, high, refuting, p, setting=context.events_setting)
