"""Tokens whose role depends on their neighbors: gaps, bars, and the arguments that TeX takes without braces."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, takewhile

from .doubts import Formula
from .tokens import Token, split_number

_DEEPEST = 40
"""Brackets may nest as deeply as the expressions of a claim file."""
_ENDS_OPERAND = ("NUMBER", "NAME", "INFINITY", "CLOSE", "POSTFIX")
_JOINS = ("RELATION", "SIGN", "OPERATOR", "INFIX", "SCRIPT", "POSTFIX", "COMMA", "CLOSE")
"""These continue what stands before them."""
_BARS_OF_TWO_PAIRS = 4


def resolved(formula: Formula, tokens: Sequence[Token]) -> list[Token]:
    """The tokens as the grammar takes them."""
    listed = _with_bars_paired(formula, list(_without_gaps(formula, tokens)))
    _require_matching_brackets(formula, listed)
    return _with_single_arguments(formula, listed)


def _without_gaps(formula: Formula, tokens: Sequence[Token]) -> Iterator[Token]:
    """A line break or a wide space is nothing beside an operator. Between two operands it separates formulas."""
    remaining = list(tokens)
    while remaining and remaining[-1].kind in ("GAP", "STOP", "COMMA"):
        remaining.pop()
    previous = None
    gap = None
    for position, token in enumerate(remaining):
        if token.kind == "STOP":
            raise formula.fault(token.start, r"a full stop within the formula. For a product, write \cdot")
        if token.kind == "GAP":
            gap = token
            continue
        if gap and previous and previous.kind in (*_ENDS_OPERAND, "BAR"):
            if token.kind not in _JOINS:
                yield replace(gap, kind="COMMA")
            elif token.value == "-" and _may_start_a_formula(remaining, position):
                cause = r"does a new formula start at this sign? If so, put a comma before it; if not, join the lines"
                raise formula.fault(token.start, cause)
        if not (previous and previous.kind == token.kind == "COMMA"):
            yield token
        previous = token
        gap = None


def _may_start_a_formula(tokens: Sequence[Token], position: int) -> bool:
    """Whether there is a comparison before this place, and another in the row that starts here."""
    row = takewhile(lambda token: token.value != "row", tokens[position:])
    return all(any(token.kind == "RELATION" for token in part) for part in (tokens[:position], row))


def _with_bars_paired(formula: Formula, tokens: Sequence[Token]) -> list[Token]:
    """A bar closes if it follows an operand, and the last bracket that is still open is a bar."""
    paired: list[Token] = []
    still_open: list[Token] = []
    bars = []
    for token in tokens:
        kind = token.kind
        if kind == "BAR":
            follows_operand = bool(paired) and paired[-1].kind in _ENDS_OPERAND
            kind = "CLOSE" if follows_operand and still_open and still_open[-1].kind == "BAR" else "OPEN"
            bars.append(len(paired))
        if kind == "OPEN":
            still_open.append(token)
        elif kind == "CLOSE" and still_open:
            still_open.pop()
        paired.append(replace(token, kind=kind))
    for first in range(len(bars) - _BARS_OF_TWO_PAIRS + 1):
        _ask_whether_nested(formula, paired, bars[first : first + _BARS_OF_TWO_PAIRS])
    return paired


def _ask_whether_nested(formula: Formula, tokens: Sequence[Token], positions: Sequence[int]) -> None:
    """In |a|b|c|, the second bar could open and the third could close."""
    bars = [tokens[position] for position in positions]
    middle = tokens[positions[1] + 1 : positions[2]]
    if [bar.kind for bar in bars] != ["OPEN", "CLOSE", "OPEN", "CLOSE"] or not middle:
        return
    if middle[0].kind in _JOINS or middle[-1].kind not in _ENDS_OPERAND:
        return
    if any(token.kind in ("RELATION", "COMMA") for token in middle):
        return
    left, center, right = (formula.text[one.end : other.start] for one, other in pairwise(bars))
    formula.ask(
        bars[0],
        bars[-1],
        "which bars belong together?",
        rf"\left|{left}\right|{center}\left|{right}\right|",
        rf"\left|{left}\left|{center}\right|{right}\right|",
    )


def _require_matching_brackets(formula: Formula, tokens: Sequence[Token]) -> None:
    still_open: list[Token] = []
    for token in tokens:
        if token.kind == "OPEN":
            still_open.append(token)
            if len(still_open) > _DEEPEST:
                raise formula.fault(token.start, f"brackets are nested more than {_DEEPEST} deep")
        elif token.kind == "CLOSE" and (not still_open or still_open.pop().value != token.value):
            raise formula.fault(token.start, "this bracket closes none of its kind")
    if still_open:
        raise formula.fault(still_open[-1].start, "this bracket is never closed")


def _with_single_arguments(formula: Formula, tokens: Sequence[Token]) -> list[Token]:
    r"""Without braces, an argument is one digit: \frac12 is a half. A root's index is marked as such."""
    done: list[Token] = []
    waiting = list(reversed(tokens))
    owed: list[list[Token]] = [[]]
    """For each open bracket: the commands within it that still lack an argument, once for each."""
    while waiting:
        token = waiting.pop()
        command = owed[-1][-1] if owed[-1] else None
        if command and command.kind == "ROOT" and token.kind == "OPEN" and token.value == "[":
            token = replace(token, kind="INDEX")
        elif command:
            owed[-1].pop()
            if token.kind == "NUMBER" and len(token.value) > 1:
                if not formula.between(token).isdigit():
                    raise formula.fault(token.start, "put this number in braces")
                is_repeated = bool(waiting) and waiting[-1].value == command.value == "^"  # as in n^22^n
                if command.kind != "STACK" and not is_repeated:
                    _ask_about_digits(formula, command, token)
                token, rest = split_number(token)
                waiting.append(rest)
            elif command.value == "^" and token.value == "-" and waiting:
                waiting += reversed(_braced_exponent(formula, token, waiting))
                owed[-1].append(command)
                continue
        done.append(token)
        if token.kind in ("OPEN", "INDEX"):
            owed.append([])
        elif token.kind == "CLOSE":
            owed.pop()
        elif token.kind in ("SCRIPT", "ROOT", "WRAPPER", "STACK"):
            owed[-1] += [token] * (2 if token.kind == "STACK" else 1)
    return done


def _ask_about_digits(formula: Formula, command: Token, number: Token) -> None:
    """In 2^10, TeX and the writer probably disagree."""
    sign = formula.text[command.start : number.start]
    formula.ask(
        command,
        number,
        "without braces, TeX takes only the first digit. How many are meant?",
        f"{sign}{{{number.value}}}",
        f"{sign}{{{number.value[0]}}} {number.value[1:]}",
    )


def _braced_exponent(formula: Formula, sign: Token, waiting: list[Token]) -> list[Token]:
    """The tokens of {-k}, for 2^-k. It takes the k from `waiting`, and refuses if more might belong to it."""
    operand = waiting.pop()
    is_followed = bool(waiting) and waiting[-1].kind not in ("RELATION", "SIGN", "OPERATOR", "COMMA", "CLOSE")
    if operand.kind not in ("NAME", "NUMBER") or is_followed:
        raise formula.fault(sign.start, "put this exponent in braces")
    return [replace(sign, kind="OPEN", value="{"), sign, operand, replace(operand, kind="CLOSE", value="{")]
