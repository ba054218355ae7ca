"""What a translation has to say about places in the formula: faults, and questions."""

from dataclasses import dataclass, field
from typing import Protocol

from certlll_checkers.errors import InputError

# The characters that a message shows around a fault, so that they fit on one line.
_SHOWN_BEFORE = 60
_SHOWN_AFTER = 40


class Placed(Protocol):
    """Anything that stands for a stretch of the formula."""

    @property
    def start(self) -> int: ...

    @property
    def end(self) -> int: ...


@dataclass(frozen=True)
class Question:
    """A stretch of the formula that can be read in several ways."""

    start: int
    end: int
    asks: str
    rewritings: tuple[str, ...]
    """For each reading, LaTeX that can replace the stretch, and leaves no doubt."""


@dataclass
class Formula:
    """The user's text, and what has been asked and remarked about it so far."""

    text: str
    questions: list[Question] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def between(self, first: Placed, last: Placed | None = None) -> str:
        return self.text[first.start : (last or first).end]

    def ask(self, first: Placed, last: Placed, asks: str, *rewritings: str) -> None:
        """Record a question. The caller goes on with any reading, so that all questions are asked at once."""
        question = Question(first.start, last.end, asks, rewritings)
        if question not in self.questions:
            self.questions.append(question)

    def fault(self, position: int, cause: str) -> InputError:
        """The message has the cause, the text, and a mark under the place."""
        start = max(0, position - _SHOWN_BEFORE)
        shown = on_one_line(self.text[start : position + _SHOWN_AFTER])
        return InputError(f"{cause}.\n    {shown}\n    {' ' * (position - start)}^")


def on_one_line(text: str) -> str:
    """The text with a space for each character that could disturb a terminal."""
    return "".join(character if character.isprintable() else " " for character in text)
