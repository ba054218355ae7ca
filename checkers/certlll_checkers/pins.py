"""Whether true statements answer the user's question: the rules for parameters, pins and strict checking."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from .claims.established import Choice, Established
from .errors import Rejected, require
from .options import option
from .rationals import exactly
from .subject import SIDE_FILES, Demands

Statements = Sequence[tuple[str, Established]]
"""The kind of each claim of a certificate, with what it established."""


def require_answer(statements: Statements, parameters: Mapping[str, object], demands: Demands) -> None:
    """`parameters` are the certificate's. Those that the user gave are known to match."""
    for name in parameters:
        _require_read(name, statements, demands)
    for kind, statement in statements:
        left_open = statement.left_open()
        if demands.strict and left_open:
            raise Rejected(f"claim {kind!r} says nothing for the given {option(left_open)}")
        for choice in statement.choices():
            _require_strong_enough(kind, choice, demands)
    chosen = {choice.name for _, statement in statements for choice in statement.choices()}
    for name, pinned in demands.pins().items():
        require(name in chosen, f"no claim of the certificate answers {_spelled(name, pinned)}")


def _require_read(name: str, statements: Statements, demands: Demands) -> None:
    """Some claim reads each parameter. If the user gave its value, all do: else one could pass for an answer."""
    ignoring = [kind for kind, statement in statements if not statement.reads(name)]
    require(len(ignoring) < len(statements), f"no claim reads the parameter {name!r}")
    if name in SIDE_FILES:
        return
    if getattr(demands, name) is None:
        require(not demands.strict, f"the certificate chose the parameter {name!r}. {_advice(name)}")
    elif ignoring:
        raise Rejected(f"claim {ignoring[0]!r} does not read the parameter {name!r}, which was given")


def _require_strong_enough(kind: str, choice: Choice, demands: Demands) -> None:
    """A pinned value follows from the claim's own. Under strict checking, a choice that can weaken it is pinned."""
    pinned = demands.pins().get(choice.name)
    chose = f"claim {kind!r} chose {choice.name} = {_shown(choice.value)}"
    if pinned is None:
        require(not (demands.strict and choice.needs_pin), f"{chose}. {_advice(choice.name)}")
    else:
        require(choice.implies(pinned), f"{chose}, which does not answer {_spelled(choice.name, pinned)}")


def _shown(value: Fraction | bool | None) -> str:
    return exactly(value) if isinstance(value, Fraction) else str(value).lower()


def _spelled(name: str, pinned: Fraction | bool) -> str:
    return option(name, exactly(pinned) if isinstance(pinned, Fraction) else pinned)


def _advice(name: str) -> str:
    return f"With {option('strict', True)}, give {option(name)} yourself"
