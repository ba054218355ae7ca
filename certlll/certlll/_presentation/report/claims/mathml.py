"""Formulas in the syntax of claim files as MathML, which browsers typeset without a script.

The checker's parser writes out abbreviations and joins numbers. This one keeps a formula as its author wrote it.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cache
from html import escape
from typing import Any

import lark

from ...text import readable

_GRAMMAR = r"""
    chain: sum (RELATION sum)*
    ?sum: product (SIGN product)*
    ?product: power ((TIMES | OVER) power)*
    ?power: SIGN power -> signed
        | suffixed (_RAISE power)?
    ?suffixed: marked
        | marked SUPERSCRIPT -> superscript
    ?marked: atom
        | atom "!" -> factorial
    ?atom: NUMBER -> number
        | NAME -> name
        | NAME "(" sum ("," sum)* ")" -> call
        | "(" sum ")"
        | "{" sum "}"

    RELATION.2: /[<>=]=|!=(?!=)|[<>=~≤≥⩽⩾≠∼]/
    SIGN: /[-+−–]/
    _RAISE.2: "^" | "**"
    TIMES: /[*·⋅×]/
    OVER: "/"
    SUPERSCRIPT: /⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+/
    NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?/
    NAME: /[A-Za-z_Α-ωϑϕϵℓµ][A-Za-z0-9_Α-ωϑϕϵℓµ]*|∞/
    %ignore /\s+/
"""
_LONGEST_FORMULA = 1500
"""A longer one would be many screens wide, so it stays text, which wraps."""
_LONGEST_NUMBER = 41
_RELATIONS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠", "~": "∼"}
_CONSTANTS = {"e": "e", "pi": "π", "π": "π", "inf": "∞", "∞": "∞"}
_FENCES = {"abs": "||", "floor": "⌊⌋", "ceil": "⌈⌉"}
_BIG_OPERATORS = {"sum": "∑", "prod": "∏"}
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "−0123456789")
_DOT = "<mo>·</mo>"
_UNSEEN_DOT = '<mo lspace="0" rspace="0.1em">\N{INVISIBLE TIMES}</mo>'
_FONTS = "font-family:'Latin Modern Math','STIX Two Math','Cambria Math',math;font-size:1.12em"


class _Binding(IntEnum):
    """How tightly a formula holds together. A leading sign counts as a sum."""

    SUM = 0
    PRODUCT = 1
    POWER = 2
    ATOM = 3


@dataclass(frozen=True)
class _Box:
    markup: str
    """One element."""
    binding: _Binding = _Binding.ATOM
    needs_dot: bool = False
    """Whether it could run into a factor before it: it starts with a digit, a fraction or a word."""
    ends_in_word: bool = False
    is_open: bool = False
    """Whether it ends in a sum or product sign with its term, which would take in whatever follows."""
    negated: "_Box | None" = None
    """If it is a minus sign before something, that."""
    on_one_line: str | None = None
    """For a fraction of two symbols, its form in an exponent."""

    def at_least(self, binding: _Binding) -> "_Box":
        """The box, in brackets if it binds less tightly than its place needs."""
        return self if self.binding >= binding else _fenced(self.markup)

    def closed(self) -> "_Box":
        """The box, such that something can follow it."""
        return _fenced(self.markup) if self.is_open else self


def _element(tag: str, *children: str) -> str:
    return f"<{tag}>{''.join(children)}</{tag}>"


def _token(tag: str, text: str) -> str:
    return _element(tag, escape(text))


def _fenced(markup: str, fences: str = "()") -> _Box:
    """Brackets grow only around what is tall, since a stretched one has wide margins."""
    is_tall = "<mfrac" in markup or "<munderover" in markup
    left, right = (f'<mo stretchy="{str(is_tall).lower()}">{fence}</mo>' for fence in fences)
    return _Box(_element("mrow", left, markup, right))


def _fraction(above: _Box, below: _Box) -> _Box:
    line = None
    if above.binding == below.binding == _Binding.ATOM:
        line = _element("mrow", above.markup, '<mo lspace="0" rspace="0">/</mo>', below.markup)
    return _Box(
        _element("mfrac", above.markup, below.markup), _Binding.POWER, needs_dot=True, on_one_line=line
    )


def _times(left: _Box, right: _Box) -> _Box:
    left = left.at_least(_Binding.PRODUCT).closed()
    right = right.at_least(_Binding.PRODUCT)
    dot = _DOT if left.ends_in_word or right.needs_dot else _UNSEEN_DOT
    markup = _element("mrow", left.markup, dot, right.markup)
    return _Box(markup, _Binding.PRODUCT, left.needs_dot, right.ends_in_word, right.is_open)


def _minus(operand: _Box) -> _Box:
    markup = _element("mrow", "<mo>−</mo>", operand.at_least(_Binding.PRODUCT).markup)
    return _Box(markup, _Binding.SUM, is_open=operand.is_open, negated=operand)


def _raised(base: _Box, exponent: str) -> _Box:
    base = base.at_least(_Binding.ATOM)
    return _Box(_element("msup", base.markup, exponent), _Binding.POWER, base.needs_dot)


def _applied(function: str, arguments: Sequence[_Box]) -> _Box:
    listed = _element("mrow", "<mo>,</mo>".join(argument.markup for argument in arguments))
    return _Box(_element("mrow", function, _fenced(listed).markup))


class _Typesetter(lark.visitors.Transformer_NonRecursive[lark.Token, list[str]]):
    """A method for each rule of the grammar. `declared` are the claim's own names, which hide built-in ones."""

    def __init__(self, declared: Collection[str]) -> None:
        super().__init__()
        self._declared = declared

    def chain(self, parts: list[Any]) -> list[str]:
        """The first side, and each further one with its comparison sign. A line may break between them."""
        signs = [f'<mo form="infix">{escape(_RELATIONS.get(sign, sign))}</mo>' for sign in parts[1::2]]
        return [sign + side.markup for sign, side in zip(["", *signs], parts[::2], strict=True)]

    def sum(self, parts: list[Any]) -> _Box:
        terms = [parts[0], *(term.at_least(_Binding.PRODUCT) for term in parts[2::2])]
        terms[:-1] = [term.closed() for term in terms[:-1]]
        signs = ["", *(_token("mo", "+" if sign == "+" else "−") for sign in parts[1::2])]
        row = _element("mrow", *(sign + term.markup for sign, term in zip(signs, terms, strict=True)))
        return _Box(row, _Binding.SUM, is_open=terms[-1].is_open)

    def product(self, parts: list[Any]) -> _Box:
        """A divisor goes under the factors since the last fraction. A leading minus goes before them all."""
        first: _Box = parts[0]
        groups = [first.negated or first]
        is_divided = False
        for operator, factor in zip(parts[1::2], parts[2::2], strict=True):
            if operator.type == "OVER":
                groups[-1] = _fraction(groups[-1], factor)
            elif is_divided:
                groups.append(factor)
            else:
                groups[-1] = _times(groups[-1], factor)
            is_divided = operator.type == "OVER"
        whole = groups[0]
        for group in groups[1:]:
            whole = _times(whole, group)
        return _minus(whole) if first.negated else whole

    def signed(self, parts: list[Any]) -> _Box:
        operand: _Box = parts[1]
        return operand if parts[0] == "+" else _minus(operand)

    def power(self, parts: list[_Box]) -> _Box:
        base, exponent = parts
        if exponent.negated and exponent.negated.on_one_line:
            return _raised(base, _element("mrow", "<mo>−</mo>", exponent.negated.on_one_line))
        return _raised(base, exponent.on_one_line or exponent.markup)

    def superscript(self, parts: list[Any]) -> _Box:
        return _raised(parts[0], _token("mn", parts[1].translate(_LOWERED)))

    def factorial(self, parts: list[_Box]) -> _Box:
        operand = parts[0].at_least(_Binding.ATOM)
        markup = _element("mrow", operand.markup, '<mo lspace="0" rspace="0">!</mo>')
        return _Box(markup, _Binding.POWER, operand.needs_dot)

    def number(self, parts: list[str]) -> _Box:
        digits, _, exponent = parts[0].lower().partition("e")
        shown = readable(digits, _LONGEST_NUMBER)
        if shown != digits:
            shown += (
                f" ({len(digits.partition('.')[0]):,} digits{' before the point' if '.' in digits else ''})"
            )
        box = _Box(_token("mn", shown), needs_dot=True)
        if not exponent:
            return box
        return _times(box, _raised(self.number(["10"]), _token("mn", exponent.replace("-", "−"))))

    def name(self, parts: list[str]) -> _Box:
        name = parts[0]
        if name in _CONSTANTS and name not in self._declared:
            return _Box(f'<mi mathvariant="normal">{_CONSTANTS[name]}</mi>')
        indexed = re.fullmatch(r"([^_]+)_(.+)|([^\d_])(\d+)", name)
        if indexed and f"{indexed[3]}_{indexed[4]}" not in self._declared:
            stem, index = filter(None, indexed.groups())
            subscript = _token("mn" if index.isdigit() else "mi", index)
            return _Box(_element("msub", _token("mi", stem), subscript), needs_dot=len(stem) > 1)
        is_word = len(name) > 1
        return _Box(_token("mi", name), needs_dot=is_word, ends_in_word=is_word)

    def call(self, parts: list[Any]) -> _Box:
        name = str(parts[0])
        arguments: list[_Box] = parts[1:]
        if name in self._declared:
            function = self.name([name])
            return replace(_applied(function.markup, arguments), needs_dot=function.needs_dot)
        match name, arguments:
            case "sqrt", [radicand]:
                return _Box(_element("msqrt", radicand.markup), _Binding.POWER)
            case "abs" | "floor" | "ceil", [inner]:
                return _fenced(inner.markup, _FENCES[name])
            case "factorial", [_]:
                return self.factorial(arguments)
            case "binomial", [above, below]:
                return _fenced(f'<mfrac linethickness="0">{above.markup}{below.markup}</mfrac>')
            case "log2", [argument]:
                return self.call(["log", argument, self.number(["2"])])
            case "sum" | "prod", [term, index, low, high]:
                start = _element("mrow", index.markup, "<mo>=</mo>", low.markup)
                sign = _element("munderover", _token("mo", _BIG_OPERATORS[name]), start, high.markup)
                return _Box(
                    _element("mrow", sign, term.at_least(_Binding.PRODUCT).markup),
                    _Binding.PRODUCT,
                    is_open=True,
                )
        word = _token("mi", name)
        if name == "log" and len(arguments) == 2:
            word = _element("msub", word, arguments.pop().markup)
        return replace(_applied(f'<mspace width="0.1em"></mspace>{word}', arguments), binding=_Binding.POWER)


@cache
def _parser() -> lark.Lark:
    return lark.Lark(_GRAMMAR, start="chain", parser="lalr")


def typeset(text: str, declared: Collection[str]) -> str | None:
    """An expression or a chain as HTML. None if it is not one, or too long."""
    if len(text) > _LONGEST_FORMULA:
        return None
    try:
        pieces = _Typesetter(declared).transform(_parser().parse(text))
    except lark.UnexpectedInput:
        return None
    opening = f'<math displaystyle="true" style="{_FONTS}">'
    return "<wbr>".join(f"{opening}{piece}</math>" for piece in pieces)


def formula(text: str, declared: Collection[str]) -> str:
    """As `typeset`, but what cannot be typeset is shown as it stands."""
    return typeset(text, declared) or _token("code", readable(text, _LONGEST_FORMULA))
