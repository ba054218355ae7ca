"""Texts in the syntax of claim files, with the brackets that they need. Nothing is ever simplified."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum


class Binding(IntEnum):
    """How tightly a text holds together. A leading minus sign counts as a sum."""

    SUM = 0
    PRODUCT = 1
    POWER = 2
    ATOM = 3


@dataclass(frozen=True)
class Text:
    text: str
    binding: Binding = Binding.ATOM
    names: frozenset[str] = frozenset()
    """The variables that are free in it."""

    def at_least(self, binding: Binding) -> str:
        """The text, in brackets if it binds less tightly than its place needs."""
        return self.text if self.binding >= binding else f"({self.text})"


def names_in(parts: Iterable[Text]) -> frozenset[str]:
    return frozenset().union(*(part.names for part in parts))


def call(function: str, *arguments: Text) -> Text:
    listed = ", ".join(argument.text for argument in arguments)
    return Text(f"{function}({listed})", Binding.ATOM, names_in(arguments))


def power(base: Text, exponent: Text) -> Text:
    text = f"{base.at_least(Binding.ATOM)}^{exponent.at_least(Binding.ATOM)}"
    return Text(text, Binding.POWER, base.names | exponent.names)


def product(left: Text, operator: str, right: Text) -> Text:
    """`operator` is * or /. A quotient on the left keeps its brackets, for the reader."""
    is_quotient = left.binding == Binding.PRODUCT and _ends_in_division(left.text)
    left_text = f"({left.text})" if is_quotient else left.at_least(Binding.PRODUCT)
    return Text(
        f"{left_text}{operator}{right.at_least(Binding.POWER)}", Binding.PRODUCT, left.names | right.names
    )


def _ends_in_division(text: str) -> bool:
    """Whether the last operator of a product, outside all brackets, is a slash."""
    depth = 0
    for character in reversed(text):
        depth += {")": 1, "(": -1}.get(character, 0)
        if not depth and character in "*/":
            return character == "/"
    return False


def signed(left: Text | None, sign: str, right: Text) -> Text:
    """A sum or difference; or without `left`, a term with its sign."""
    if left is not None:
        return Text(
            f"{left.text} {sign} {right.at_least(Binding.PRODUCT)}", Binding.SUM, left.names | right.names
        )
    return Text(f"-{right.at_least(Binding.PRODUCT)}", Binding.SUM, right.names) if sign == "-" else right
