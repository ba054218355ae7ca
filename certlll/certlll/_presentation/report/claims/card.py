"""One claim as HTML: what it says, what was established, and any details. Every text in it is escaped.

The styles are inline, because a notebook drops a style sheet.
"""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from html import escape

from certlll_checkers.claims.audit_outcome import Audited
from certlll_checkers.symbolic.expression import Expr, lift
from certlll_checkers.symbolic.wording import EventWording, printed
from certlll_proofs import printing

from ...text import readable
from . import mathml, prose
from .details import Details
from .margin import Margin

_LONGEST_NAME = 200
_LONGEST_STATEMENT = 2000
_MOST_ITEMS = 30
"""Of the formulas of one kind, and of the event types, in one claim."""
_LINE = 'style="margin:.3em 0;padding:.15em 0;overflow-x:auto;overflow-y:hidden"'
_DISPLAYED = 'style="margin:.3em 0;padding:.3em 0 .3em 1.5em;overflow-x:auto;overflow-y:hidden"'
_CELL = (
    'style="text-align:left;vertical-align:baseline;padding:.3em 1.2em .3em 0;overflow-wrap:normal;'
    'border-bottom:1px solid #8884"'
)
_SMALL = 'style="font-size:.88em;opacity:.8"'
_ASSUMED = (
    '<b style="color:#7a4b00;background:#fdf0d5;padding:0 .4em;border-radius:.3em">assumed, not checked</b>'
)


def card(outcome: Audited, details: Details, statement: str | None, notes: str = "") -> str:
    """`statement` is the checker's own sentence, which is all that it vouches for. `notes` are the search's."""
    return "".join(_Card(outcome).blocks(details, statement, notes))


def as_text(text: str, most: int = _LONGEST_NAME) -> str:
    return escape(readable(text, most))


def _folded(summary: str, content: str) -> str:
    return f"<details><summary {_SMALL}>{summary}</summary><div {_LINE}>{content}</div></details>"


def _row(tag: str, cells: Iterable[str]) -> str:
    return "<tr>" + "".join(f"<{tag} {_CELL}>{cell}</{tag}>" for cell in cells) + "</tr>"


def _cut(items: Iterable[str]) -> list[str]:
    listed = list(items)
    return listed if len(listed) <= _MOST_ITEMS else [*listed[:_MOST_ITEMS], f"… ({len(listed):,} in all)"]


class _Card:
    def __init__(self, outcome: Audited) -> None:
        self._wording = outcome.wording
        self._outcome = outcome
        self._declared = outcome.wording.declared

    def blocks(self, details: Details, statement: str | None, notes: str) -> Iterator[str]:
        wording = self._wording
        if scope := ", ".join(self._scope()):
            yield f"<div {_LINE}>{scope[0].upper()}{scope[1:]}:</div>"
        for conclusion in _cut(map(self._formula, wording.conclusions)):
            yield f"<div {_DISPLAYED}>{conclusion}</div>"
        if wording.criterion is not None:
            yield f"<div {_LINE}>The {wording.criterion} criterion, for these bounds, which are {_ASSUMED}:</div>"
            yield f"<div {_LINE}>{self._events(details.weights)}</div>"
        if wording.definitions:
            yield f"<div {_LINE}>Here {self._listed(wording.definitions)}.</div>"
        yield from (f"<div {_LINE}>{finding}</div>" for finding in self._findings())
        yield prose.paragraphs(notes, self._declared)
        if details.margin is not None and details.plot is not None:
            yield self._figure(details.margin, details.plot)
        if details.explanation is not None:
            yield _folded("The proof in words", prose.paragraphs(details.explanation, self._declared))
        if statement is not None:
            yield _folded("The checker's statement", as_text(statement, _LONGEST_STATEMENT))

    def _formula(self, text: str) -> str:
        return mathml.formula(text, self._declared)

    def _listed(self, texts: Iterable[str]) -> str:
        return ", ".join(_cut(map(self._formula, texts)))

    def _printed(self, value: Expr | Fraction | int) -> str:
        """The prover's printer is the tidier, and the checker's knows that a claim may hide a constant's name."""
        hides_a_constant = not self._declared.isdisjoint(("e", "pi"))
        return printed(lift(value), self._declared) if hides_a_constant else printing.formula(lift(value))

    def _values(self, values: Mapping[str, Expr | Fraction]) -> str:
        return self._listed(f"{name} = {self._printed(value)}" for name, value in values.items())

    def _scope(self) -> Iterator[str]:
        wording = self._wording
        if wording.constants:
            yield f"for some constants {self._listed(wording.constants)}"
        kinds = {"integers": wording.integers, "reals": wording.reals}
        groups = [f"{kind} {self._listed(names)}" for kind, names in kinds.items() if names]
        words = [f"for all {' and '.join(groups)}"] if groups else []
        if wording.assumptions:
            words.append(f"with {self._listed(wording.assumptions)}")
        if words:
            yield " ".join(words)
        if wording.eventually is not None:
            yield f"once {self._formula(wording.eventually)} is large"

    def _events(self, weights: Mapping[str, Expr]) -> str:
        events = list(self._wording.events.items())
        rows = [self._event(name, event, weights.get(name)) for name, event in events[:_MOST_ITEMS]]
        columns = [column for column in rows[0] if any(row[column] for row in rows)] if rows else []
        body = "".join(_row("td", (row[column] for column in columns)) for row in rows)
        more = f"… ({len(events):,} types in all)" if len(events) > len(rows) else ""
        return f'<table style="width:auto;border-collapse:collapse">{_row("th", columns)}{body}</table>{more}'

    def _event(self, name: str, event: EventWording, supplied: Expr | None) -> dict[str, str]:
        """The cells of a type, by the titles of their columns."""
        counts = (f"{self._formula(count)} of {as_text(other)}" for other, count in event.neighbors.items())
        neighbors = "<br>".join(_cut(counts)) or "none"
        if event.cliques is not None:
            neighbors = f"{self._formula(event.cliques)} cliques, each with<br>{neighbors}"
        weight = "" if event.weight is None else self._formula(event.weight)
        if name in self._outcome.supplied_weights:
            text = self._outcome.supplied_weights[name] if supplied is None else self._printed(supplied)
            weight = f"{self._formula(text)} <span {_SMALL}>from the certificate</span>"
        return {
            "Type": as_text(name) + ("" if event.index is None else f", {self._formula(event.index)}"),
            "Probability at most": self._formula(event.probability),
            "Neighbors at most": neighbors,
            "Weight": weight,
        }

    def _findings(self) -> Iterator[str]:
        outcome = self._outcome
        if outcome.found:
            yield f"It holds with {self._values(outcome.found)}."
        if outcome.threshold is not None:
            start = f"{self._wording.eventually} >= {self._printed(outcome.threshold)}"
            within = self._wording.tolerance
            meaning = (
                "" if within is None else f", where {self._formula(f'abs(a/b - 1) <= {within}')} for a ∼ b"
            )
            yield f"It is proved for {self._formula(start)}{meaning}."
        if outcome.objective is not None:
            sides = {"at least": outcome.best_lower, "at most": outcome.best_upper}
            if outcome.best_lower == outcome.best_upper:
                sides = {"exactly": outcome.best_lower}
            bounds = [
                f"{side} {self._formula(self._printed(x))}" for side, x in sides.items() if x is not None
            ]
            open_side = "" if len(bounds) == len(sides) else " No bound is proved on the other side."
            yield f"The best {self._formula(outcome.objective)} is {' and '.join(bounds)}.{open_side}"
        if outcome.counterexample is not None:
            yield self._failure({**outcome.counterexample, **outcome.failing_indices})
        if outcome.trusts_z3:
            yield "The proof trusts z3."

    def _failure(self, point: Mapping[str, Expr | Fraction]) -> str:
        words = f"{'Just below, it' if self._outcome.proved else 'It'} is false or undefined"
        if self._wording.constants:
            return f"{words}, whatever the constants are."
        if point:
            words += f" at {self._values(point)}"
        if self._wording.eventually is not None:
            words += f" for arbitrarily large {self._formula(self._wording.eventually)}"
        return f"{words}."

    def _figure(self, margin: Margin, plot: str) -> str:
        comparison = margin.comparison
        measure = "over" if margin.is_ratio else "minus"
        caption = f"The margin, sampled and not checked: the side that should be larger, {measure} the other."
        if self._wording.criterion is not None or len(self._wording.conclusions) > 1 or self._is_chain():
            text = (
                f"{self._printed(comparison.large)} {comparison.relation} {self._printed(comparison.small)}"
            )
            typeset = mathml.typeset(text, self._declared) or "one that is too long to show"
            fixed = f", at {self._values(margin.fixed)}" if margin.fixed else ""
            caption += f"<br>The tightest condition is {typeset}{fixed}."
        return (
            f'<figure style="margin:.5em 0;text-align:left"><div role="img" aria-label="The margin">{plot}</div>'
            f"<figcaption {_SMALL}><div {_LINE}>{caption}</div></figcaption></figure>"
        )

    def _is_chain(self) -> bool:
        """Whether the one conclusion has several comparisons."""
        return self._formula(self._wording.conclusions[0]).count("<wbr>") > 1 or bool(self._wording.tolerance)
