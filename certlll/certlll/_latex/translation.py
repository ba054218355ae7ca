"""A whole translation, and the message that asks about each ambiguity."""

from collections.abc import Collection, Iterator

from certlll_checkers.errors import InputError

from .doubts import Formula, Question, on_one_line
from .layout import parse
from .meaning import Reader

_LONGEST = 3000
"""Characters of a formula. That is about a page of an `align`, and no number in it is too long for a claim."""
_MOST_QUESTIONS = 8
"""More would not fit on a screen."""


def translate(text: str, functions: Collection[str]) -> tuple[str, list[str]]:
    """The formula in the syntax of claim files, and remarks on it. Raises InputError for a fault or a question."""
    if len(text) > _LONGEST:
        raise InputError(f"the formula has more than {_LONGEST:,} characters. Translate it in parts.")
    formula = Formula(text)
    translated = _read(formula, functions)
    if formula.questions:
        raise InputError("\n".join(_asking(formula, functions)))
    return translated, list(dict.fromkeys(formula.remarks))


def _read(formula: Formula, functions: Collection[str]) -> str:
    """It takes any reading where it has a question."""
    try:
        return "\n".join(Reader(formula, parse(formula), functions).lines())
    except RecursionError:
        raise InputError("the formula is nested too deeply.") from None


def _asking(formula: Formula, functions: Collection[str]) -> Iterator[str]:
    questions = sorted(formula.questions, key=lambda question: (question.start, -question.end))
    places = "" if len(questions) == 1 else f" in {len(questions)} places"
    yield f"the formula is ambiguous{places}."
    for question in questions[:_MOST_QUESTIONS]:
        yield f"  In {_shown(formula.between(question))}: {question.asks}"
        readings = [_reading(formula, question, rewriting, functions) for rewriting in question.rewritings]
        width = max(map(len, readings))
        for reading, rewriting in zip(readings, question.rewritings, strict=True):
            yield f"    for  {reading.ljust(width)}  write  {_shown(rewriting)}"


def _reading(formula: Formula, question: Question, rewriting: str, functions: Collection[str]) -> str:
    """The meaning of a rewritten stretch; or that of the whole formula with it, if the stretch says nothing alone."""
    whole = formula.text[: question.start] + rewriting + formula.text[question.end :]
    for text in (rewriting, whole):
        try:
            return _read(Formula(text), functions).replace("\n", ", ")
        except InputError:
            continue
    return "another reading"


def _shown(latex: str) -> str:
    return " ".join(on_one_line(latex).split())
