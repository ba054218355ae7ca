"""Proof steps, as the certificate has them."""

from fractions import Fraction

from certlll_checkers.rationals import exactly
from certlll_checkers.symbolic.expression import SUMS, Expr, unused_name, variable
from certlll_checkers.symbolic.interval import Interval

Step = dict[str, object]
Proof = list[Step]
"""The steps of a proof tree, in preorder."""


def encode(value: object) -> object:
    """An expression, interval or number as JSON data, also inside lists and tables."""
    if isinstance(value, Expr):
        if value.op == "num":
            return exactly(value.value)
        if value.body is not None:
            index = unused_name("i", value.variables)
            ends = list(map(encode, value.ends)) + [None] * value.is_infinite
            op = "sum" if value.op in SUMS else "prod"
            return [op, encode(value.term(variable(index))), index, *ends]
        return value.name or [value.op, *map(encode, value.args)]
    if isinstance(value, Interval):
        ends = [exactly(end) if isinstance(end, Fraction) else None for end in (value.low, value.high)]
        return ["(" if value.low_open else "[", *ends, ")" if value.high_open else "]"]
    if isinstance(value, list | tuple):
        return list(map(encode, value))
    if isinstance(value, dict):
        return {key: encode(item) for key, item in value.items()}
    return exactly(value) if isinstance(value, Fraction) else value


def step(rule: str, **fields: object) -> Step:
    """A trailing underscore in a key is dropped, and so is a field of None."""
    given = {key.rstrip("_"): encode(value) for key, value in fields.items() if value is not None}
    return {"rule": rule, **given}
