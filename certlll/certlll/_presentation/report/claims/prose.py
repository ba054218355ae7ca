"""Sentences of the prover as HTML, with the formulas in them typeset."""

import re
from collections.abc import Collection, Iterator
from html import escape

from ...text import readable
from .mathml import typeset

_LONGEST_LINE = 2000
_MOST_LINES = 120
"""A longer proof is cut. `explain` gives all of it."""
_QUOTED = re.compile(r"""((?<!\w)(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"))""")
"""A name that the user chose. It is never a formula."""
_OPERATOR = re.compile(r"[-+*/^~]|[<>=!]=|[<>=≤≥≠]")
_HYPHENATED = re.compile(r"[A-Za-z]{2,}(?:-[A-Za-z0-9]+)+|[A-Za-z]-[a-z]{3,}")
_ENGLISH = ("a", "A", "I")


def paragraphs(text: str, declared: Collection[str]) -> str:
    """A block for each line, indented as it is."""
    lines = text.splitlines()
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES:] = [f"({len(lines) - _MOST_LINES:,} more lines are left out.)"]
    blocks = []
    for line in lines:
        indent = (len(line) - len(line.lstrip())) * 0.7
        blocks.append(
            f'<div style="margin:.5em 0 .5em {indent:.1f}em">{sentence(line.strip(), declared)}</div>'
        )
    return "".join(blocks)


def sentence(text: str, declared: Collection[str]) -> str:
    if len(text) > _LONGEST_LINE:
        return escape(readable(text, _LONGEST_LINE))
    pieces = []
    for position, piece in enumerate(_QUOTED.split(readable(text, _LONGEST_LINE))):
        is_quoted = position % 2
        pieces.append(
            escape(piece) if is_quoted else " ".join(_phrase(one, declared) for one in _phrases(piece))
        )
    return "".join(pieces)


def _phrases(text: str) -> Iterator[str]:
    """The words of a text. Those that an operator or a pair of brackets joins stay together."""
    phrase: list[str] = []
    depth = 0
    for word in text.split(" "):
        if phrase and depth <= 0 and not _OPERATOR.fullmatch(word) and not _OPERATOR.fullmatch(phrase[-1]):
            yield " ".join(phrase)
            phrase = []
            depth = 0
        phrase.append(word)
        depth += word.count("(") - word.count(")")
    yield " ".join(phrase)


def _phrase(phrase: str, declared: Collection[str]) -> str:
    body = phrase.rstrip(".,;:")
    is_name = body in declared and len(body) <= 2 and body not in _ENGLISH
    is_formula = bool(_OPERATOR.search(body) or re.search(r"\w\(", body)) and not _HYPHENATED.fullmatch(body)
    markup = typeset(body, declared) if is_name or is_formula else None
    return escape(phrase) if markup is None else markup + escape(phrase[len(body) :])
