"""A formula as tokens, without spacing, sizes, labels and the other debris of typesetting."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from . import vocabulary
from .doubts import Formula, on_one_line

_SPACE = re.compile(r"(?:\s|\\\s|[\ufeff\u200b]|%[^\n]*)*")
_WORD = re.compile(r"\\[A-Za-z]+|\\?.", re.DOTALL)
_PAIR = re.compile(r"[<>=]=|\\not\s*=")
_NUMBER = re.compile(
    r"[1-9][0-9]{0,2}(?:(?:\\,|\{,\}|,\\!)[0-9]{3}(?![0-9]))+(?:\.[0-9]+)?|[0-9]+(?:\.[0-9]+)?|\.[0-9]+"
)
_SCIENTIFIC = re.compile(r"(1|[0-9]*\.[0-9]+|[0-9]+(?=[eE][0-9]))[eE]([-+]?[0-9]+)(?![0-9]*\s*\^)")
"""As a program writes a number. A paper's 2e-1 is Euler's number, but nobody prints 1e."""
_WITHOUT_BACKSLASH = re.compile(r"(?:log|ln|exp|min|max|sqrt)(?![A-Za-z]{2})")
_LETTER = re.compile(r"[A-Za-zΑ-ΡΣ-Ωα-ω]")
_BRACED_WORD = re.compile(r"\*?\s*\{\s*([A-Za-zΑ-ωℓ][A-Za-z0-9_Α-ωℓ]*)\s*\}|\s+([A-Za-z])")
_PROSE = re.compile("for|if|when|where|whenever|with|all|or|as|since|so|then|by|provided|otherwise", re.I)
_ROMAN = re.compile(r"\{\s*\\rm\s+([A-Za-z]+)\s*\}")
_MARK = re.compile(r"\^\s*(?:(\*|\\ast\b|\\star\b|\\prime\b)|\{\s*([-+*]|\\ast|\\star|\\prime)\s*\})")
_ROW_SPACING = re.compile(r"\*?(?:\[\s*-?[0-9.]+\s*(?:pt|em|ex|mm|cm)\s*\])?")
_OPENING = re.compile(r"\$\$?|\\\[|\\\(")
_CLOSING = re.compile(r"(?:\$\$?|\\\]|\\\))[\s.,;]*\Z")
_RAISED = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_RAISED_DIGITS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")


@dataclass(frozen=True)
class Token:
    kind: str
    """A terminal of the grammar; or BAR, GAP or STOP, which `punctuation` resolves."""
    value: str
    start: int
    end: int


class Scanner:
    """Reads a formula from left to right."""

    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        self._text = formula.text
        self._position = 0

    def tokens(self) -> Iterator[Token]:
        self._refuse_two_shapes()
        self._take(_SPACE)
        self._take(_OPENING)
        while self._take(_SPACE) and self._position < len(self._text) and not self._take(_CLOSING):
            yield from self._next()

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Read the pattern if it comes next."""
        match = pattern.match(self._text, self._position)
        if match:
            self._position = match.end()
        return match

    def _token(self, kind: str, value: str, start: int) -> Token:
        return Token(kind, value, start, self._position)

    def _word(self) -> str:
        """Read a command or a character. It is empty at the end of the text."""
        self._take(_SPACE)
        match = self._take(_WORD)
        return match[0] if match else ""

    def _argument(self) -> str:
        """Read an argument of a command as it stands, without its braces."""
        word = self._word()
        if word == "*":
            word = self._word()
        if word != "{":
            return word
        start = self._position
        depth = 1
        while depth:
            word = self._word()
            if not word:
                raise self._formula.fault(start - 1, "this brace is never closed")
            depth += {"{": 1, "}": -1}.get(word, 0)
        return self._text[start : self._position - 1].strip()

    def _refuse_two_shapes(self) -> None:
        for one, other in vocabulary.TWO_SHAPES:
            if one in self._text and other in self._text:
                cause = f"{one} and {other} would get the same name. Use one shape, or rename one variable"
                raise self._formula.fault(self._text.index(other), cause)

    def _next(self) -> Iterator[Token]:
        start = self._position
        self._ask_about_plain_text()
        if number := self._take(_NUMBER):
            if self._text.startswith("%", self._position):
                raise self._formula.fault(
                    self._position, "% starts a comment. Write a percentage as a fraction"
                )
            yield self._token("NUMBER", re.sub(r"[^0-9.]", "", number[0]), start)
        elif mark := self._take(_MARK):
            yield self._token("POSTFIX", vocabulary.MARKS[mark[1] or mark[2]], start)
        elif raised := self._take(_RAISED):
            digits = raised[0].translate(_RAISED_DIGITS)
            for kind, value in (("SCRIPT", "^"), ("OPEN", "{"), ("NUMBER", digits), ("CLOSE", "{")):
                yield self._token(kind, value, start)
        elif roman := self._take(_ROMAN):
            yield self._word_as_name(roman[1], "NAME", start)
        elif pair := self._take(_PAIR):
            yield self._token(*vocabulary.SIGNS.get(pair[0], ("RELATION", "!=")), start)
        else:
            yield from self._of_word(self._word(), start)

    def _ask_about_plain_text(self) -> None:
        """Ask about what means one thing in a program, and another to TeX."""
        start = self._position
        before = self._text[start - 1 : start]
        if number := _SCIENTIFIC.match(self._text, start):
            place = Token("NUMBER", "", *number.span())
            letter = number[0][len(number[1])]
            self._formula.ask(
                place,
                place,
                "is this one number?",
                rf"({number[1]} \cdot 10^{{{number[2]}}})",
                rf"{number[1]} \cdot {letter} {number[2]}",
            )
        elif (word := _WITHOUT_BACKSLASH.match(self._text, start)) and not self._is_in_subscript():
            cause = f"{word[0]} lacks its backslash. Write \\{word[0]}, or {' '.join(word[0])} for a product"
            raise self._formula.fault(start, cause)
        elif self._text.startswith("!=", start) and before.isspace():
            raise self._formula.fault(start, r"write \neq for an inequality, or ! = after a factorial")

    def _is_in_subscript(self) -> bool:
        return self._text.endswith("_{", 0, self._position)

    def _of_word(self, word: str, start: int) -> Iterator[Token]:
        if word == "\\\\":
            self._take(_ROW_SPACING)
        if word in vocabulary.SIGNS:
            yield self._token(*vocabulary.SIGNS[word], start)
        elif word in vocabulary.LETTERS or _LETTER.fullmatch(word):
            yield self._token("NAME", vocabulary.LETTERS.get(word, word), start)
        elif word in vocabulary.SIZES:
            yield from self._sized(word, start)
        elif word in vocabulary.UPRIGHT or word == r"\operatorname":
            yield self._upright(word, start)
        elif word in vocabulary.DECORATIONS:
            yield self._decorated(word, start)
        elif word in vocabulary.ANNOTATED:
            yield self._annotated(word, start)
        elif word in (r"\begin", r"\end"):
            self._environment(word, start)
        elif word in vocabulary.IGNORED_WITH_ARGUMENT:
            self._argument()
        elif word in ("$", r"\[", r"\]", r"\(", r"\)"):
            raise self._formula.fault(
                start, "a formula starts or ends here. Give one, without the text around it"
            )
        elif word not in vocabulary.IGNORED:
            advice = vocabulary.ADVICE.get(word, vocabulary.DEFAULT_ADVICE if len(word) > 1 else "Remove it")
            shown = word if word.isprintable() else ascii(word)
            raise self._formula.fault(start, f"{shown} is not understood. {advice}")

    def _sized(self, size: str, start: int) -> Iterator[Token]:
        """A bracket after \\left, \\bigr or the like. A full stop there is an invisible one."""
        word = self._word()
        kind, value = vocabulary.SIGNS.get(word, ("", ""))
        if kind == "BAR":
            yield self._token(vocabulary.SIZES[size], value, start)
        elif kind in ("OPEN", "CLOSE", "OPERATOR"):
            yield self._token(kind, value, start)
        elif kind != "STOP":
            raise self._formula.fault(start, f"expected a bracket after {size}")

    def _upright(self, command: str, start: int) -> Token:
        match = self._take(_BRACED_WORD)
        word = (match[1] or match[2]) if match else ""
        return self._word_as_name(word, "CALLED" if command == r"\operatorname" else "NAME", start)

    def _word_as_name(self, word: str, kind: str, start: int) -> Token:
        """A word in upright letters is one name, unless it is prose."""
        if word == "and":
            return self._token("COMMA", ",", start)
        if not word or _PROSE.fullmatch(word):
            cause = "words are not translated. Give the formulas on either side of them one by one"
            raise self._formula.fault(start, cause)
        if word in vocabulary.FUNCTIONS:
            return self._token("FUNCTION", word, start)
        return self._token(kind, word, start)

    def _decorated(self, command: str, start: int) -> Token:
        argument = self._argument()
        letter = vocabulary.LETTERS.get(argument, argument)
        if letter != "ℓ" and not _LETTER.fullmatch(letter):
            raise self._formula.fault(start, f"{command} is understood only on a single letter")
        return self._token("NAME", f"{letter}_{vocabulary.DECORATIONS[command]}", start)

    def _annotated(self, command: str, start: int) -> Token:
        self._argument()
        kind, value = vocabulary.SIGNS.get(self._argument(), ("", ""))
        if kind != "RELATION":
            raise self._formula.fault(start, f"{command} is understood only on a comparison sign")
        return self._token(kind, value, start)

    def _environment(self, command: str, start: int) -> None:
        name = self._argument().removesuffix("*")
        if name not in vocabulary.ENVIRONMENTS:
            cause = f"the environment {on_one_line(name)} is not understood. Give its formulas one by one"
            raise self._formula.fault(start, cause)
        if command == r"\begin" and name.endswith("at"):
            self._argument()  # the number of columns


def split_number(token: Token) -> tuple[Token, Token]:
    """A number's first digit, which is all that TeX takes as an argument, and the rest."""
    first = replace(token, value=token.value[0], end=token.start + 1)
    return first, replace(token, value=token.value[1:], start=token.start + 1)
