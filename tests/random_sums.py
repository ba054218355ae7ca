"""Random texts with sums and products, and their values by Python's own arithmetic and scopes."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor, prod

_NUMBERS = ["0", "1", "1", "2", "3", "(-1)", "(1/2)"]
_OPERATIONS = ["({} + {})", "({} - {})", "({} * {})", "({} * {})", "({} / {})", "max({}, {})"]
_ENDS = ["0", "1", "1", "2", "3", "(-1)", "(1/2)", "(5/2)", "{}", "{}", "({} + 1)", "({} / 2)", "(2 - {})"]
_INDICES = "iijnx"  # some of them hide a variable


@dataclass(frozen=True)
class Text:
    """One expression in the syntax of claim files, and in Python's."""

    claim: str
    python: str

    def value(self, point):
        """None if it divides by zero."""
        functions = {"Q": Fraction, "prod": prod, "between": lambda a, b: range(ceil(a), floor(b) + 1)}
        try:
            return Fraction(eval(self.python, functions | point))
        except ZeroDivisionError:
            return None


def _joined(template, *parts):
    return Text(
        *(template.format(*texts) for texts in zip(*((x.claim, x.python) for x in parts), strict=True))
    )


def _leaf(text):
    return Text(text, f"Q({text})")


def random_sum(random, names, depth):
    """A finite sum or product. Its ends need not be integers, or in order."""
    index = random.choice(_INDICES)
    term = random_text(random, names + index * 2, depth - 1)
    low, high = (_leaf(random.choice(_ENDS).format(random.choice(names))) for _ in range(2))
    op = random.choice(["sum", "sum", "prod"])
    return Text(
        f"{op}({term.claim}, {index}, {low.claim}, {high.claim})",
        f"Q({op}({term.python} for {index} in between({low.python}, {high.python})))",
    )


def random_text(random, names, depth):
    """A rational function of some one-letter variables, and of sums and products."""
    if depth <= 0:
        return _leaf(random.choice(names if random.random() < 0.7 else _NUMBERS))
    if random.random() < 0.35:
        return random_sum(random, names, depth)
    return _joined(random.choice(_OPERATIONS), *(random_text(random, names, depth - 1) for _ in range(2)))
