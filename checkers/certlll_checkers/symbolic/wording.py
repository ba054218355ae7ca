"""A claim of a claim file in words: the user's own texts, and expressions that a certificate supplies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ..errors import quote
from ..rationals import exactly
from .expression import ONE, Expr


@dataclass(frozen=True)
class EventWording:
    """The texts that a file gives for one type of bad event."""

    probability: str
    neighbors: Mapping[str, str]
    cliques: str | None
    weight: str | None

    def bounds(self) -> str:
        probability = f"probability at most {self.probability}"
        if not self.neighbors:
            return f"{probability} and no neighbors"
        noun = "neighbors" if self.cliques is None else "events"
        counts = " and ".join(
            f"{count} {noun} of type {quote(name)}" for name, count in self.neighbors.items()
        )
        if self.cliques is None:
            return f"{probability} and at most {counts}"
        return (
            f"{probability} and a neighborhood covered by {self.cliques} cliques, each with at most {counts}"
        )


@dataclass(frozen=True, kw_only=True)
class Wording:
    """A claim as the user wrote it. It has either `conclusions`, or a `criterion` and `events`."""

    integers: Sequence[str]
    reals: Sequence[str]
    definitions: Sequence[str]
    assumptions: Sequence[str]
    conclusions: Sequence[str]
    criterion: str | None = None
    events: Mapping[str, EventWording] = field(default_factory=dict)

    def words(self, supplied_weights: Mapping[str, str]) -> str:
        """The claim on one line. `supplied_weights` has a certificate's weights, by event type."""
        words = " and ".join(self.conclusions) if self.criterion is None else self._argument(supplied_weights)
        scope = self._scope()
        if scope:
            words = f"{scope}: {words}"
        if self.definitions:
            words += f", where {', '.join(self.definitions)}"
        return " ".join(words.split())

    def _scope(self) -> str:
        groups = []
        if self.integers:
            groups.append(f"integers {', '.join(self.integers)}")
        if self.reals:
            groups.append(f"reals {', '.join(self.reals)}")
        scope = f"for all {' and '.join(groups)}" if groups else ""
        if self.assumptions:
            scope += f" with {', '.join(self.assumptions)}"
        return scope

    def _argument(self, supplied_weights: Mapping[str, str]) -> str:
        types = []
        for name, event in self.events.items():
            words = f"each event of type {quote(name)} has {event.bounds()}"
            if event.weight is not None:
                words += f", with the weight {event.weight}, stated in the file"
            elif name in supplied_weights:
                words += f", with the weight {supplied_weights[name]}, supplied by the certificate"
            types.append(words)
        return (
            f"the inequalities of the {self.criterion} criterion hold with the bounds, and any weights, stated "
            f"for the event types as follows: {'; '.join(types)} (these bounds are assumed, not checked)"
        )


def printed(expr: Expr) -> str:
    """The expression in the syntax of claim files."""
    match expr.op:
        case "num":
            return exactly(expr.value)
        case "var":
            return expr.name
        case "pi":
            return "pi"
        case "exp" if expr.args[0] is ONE:
            return "e"
        case "add":
            return " + ".join(map(printed, expr.args))
        case "mul":
            return " * ".join(map(_operand, expr.args))
        case "pow":
            return "^".join(map(_operand, expr.args))
    return f"{expr.op}({', '.join(map(printed, expr.args))})"


def _operand(expr: Expr) -> str:
    """The expression as a factor, base or exponent: in parentheses, unless it is a name, a call or plain digits."""
    text = printed(expr)
    is_compound = expr.op in ("add", "mul", "pow") or (expr.op == "num" and not text.isdigit())
    return f"({text})" if is_compound else text
