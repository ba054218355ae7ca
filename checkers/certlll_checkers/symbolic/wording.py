"""A claim of a claim file in words: the user's own texts, and expressions that a certificate supplies."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field

from ..errors import quote
from ..rationals import exactly
from .expression import ONE, SUMS, Expr, unused_name, variable


@dataclass(frozen=True)
class EventWording:
    """The texts that a file gives for one type of bad event."""

    probability: str
    neighbors: Mapping[str, str]
    cliques: str | None
    weight: str | None
    index: str | None = None
    """The range of its index, if it is a family."""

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
    """A claim as the user wrote it. It has `conclusions`, or a `criterion` and `events`, or both."""

    integers: Sequence[str]
    reals: Sequence[str]
    definitions: Sequence[str]
    assumptions: Sequence[str]
    conclusions: Sequence[str]
    criterion: str | None = None
    events: Mapping[str, EventWording] = field(default_factory=dict)
    eventually: str | None = None
    constants: Sequence[str] = ()
    tolerance: str | None = None
    """The name of the further variable that `~` brings in, if the claim has one."""

    @property
    def declared(self) -> set[str]:
        """The names that hide any built-in one."""
        abbreviations = (text.partition("=")[0].partition("(")[0].strip() for text in self.definitions)
        return {*self.integers, *self.reals, *self.constants, *abbreviations}

    def words(self, supplied_weights: Mapping[str, str]) -> str:
        """The claim on one line. `supplied_weights` has a certificate's weights, by event type."""
        argument = [] if self.criterion is None else [self._argument(supplied_weights)]
        words = " and ".join([*self.conclusions, *argument])
        scope = [f"for some constants {', '.join(self.constants)}"] if self.constants else []
        scope += filter(None, [self._scope()])
        if self.eventually is not None:
            scope.append(f"once {self.eventually} is large")
        if scope:
            words = f"{', '.join(scope)}: {words}"
        if self.definitions:
            words += f", where {', '.join(self.definitions)}"
        if self.tolerance is not None:
            words += f" (a ~ b means that |a/b - 1| <= {self.tolerance}, for each {self.tolerance} in (0, 1))"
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
            family = "" if event.index is None else f", for each integer {event.index},"
            words = f"each event of type {quote(name)}{family} has {event.bounds()}"
            if event.weight is not None:
                words += f", with the weight {event.weight}, stated in the file"
            elif name in supplied_weights:
                words += f", with the weight {supplied_weights[name]}, supplied by the certificate"
            types.append(words)
        return (
            f"the inequalities of the {self.criterion} criterion hold with the bounds, and any weights, stated "
            f"for the event types as follows: {'; '.join(types)} (these bounds are assumed, not checked)"
        )


def printed(expr: Expr, hidden: Container[str] = ()) -> str:
    """The expression in the syntax of claim files. It avoids each built-in name that is `hidden`."""
    if expr.body is not None:
        index = unused_name("i", expr.variables)
        ends = [printed(end, hidden) for end in expr.ends]
        if expr.is_infinite:
            ends.append("∞" if "inf" in hidden else "inf")
        term = printed(expr.term(variable(index)), hidden)
        name = _function_name("sum" if expr.op in SUMS else "prod", hidden)
        return f"{name}({term}, {index}, {', '.join(ends)})"
    match expr.op:
        case "num":
            return exactly(expr.value)
        case "var":
            return expr.name
        case "pi":
            return next((name for name in ("pi", "π") if name not in hidden), "(the constant pi)")
        case "exp" if expr.args[0] is ONE and "e" not in hidden:
            return "e"
        case "add":
            return " + ".join(printed(arg, hidden) for arg in expr.args)
        case "mul":
            return " * ".join(_operand(arg, hidden) for arg in expr.args)
        case "pow":
            return "^".join(_operand(arg, hidden) for arg in expr.args)
    return f"{_function_name(expr.op, hidden)}({', '.join(printed(arg, hidden) for arg in expr.args)})"


def _function_name(op: str, hidden: Container[str]) -> str:
    """A name for a built-in function that does not stand for something of the claim's own."""
    spellings = ("log", "ln") if op == "log" else (op,)
    return next((name for name in spellings if name not in hidden), f"(the built-in {op})")


def _operand(expr: Expr, hidden: Container[str]) -> str:
    """The expression as a factor, base or exponent: in parentheses, unless it is a name, a call or plain digits."""
    text = printed(expr, hidden)
    is_compound = expr.op in ("add", "mul", "pow") or (expr.op == "num" and not text.isdigit())
    return f"({text})" if is_compound else text
