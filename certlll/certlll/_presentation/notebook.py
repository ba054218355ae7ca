"""Results as HTML for notebooks, with the standard library alone."""

from collections.abc import Collection, Mapping
from dataclasses import fields, is_dataclass
from fractions import Fraction
from html import escape
from itertools import islice
from typing import Any

from certlll_checkers.verdict import Claim, Verdict

from .._basics.results import Result
from .text import readable, short_number

ENTRIES = 20
_LEFT = 'style="text-align:left;vertical-align:top"'


def _members(result: Any) -> dict[str, object]:
    return {field.name: getattr(result, field.name) for field in fields(result) if field.name[0] != "_"}


def _is_empty(value: object) -> bool:
    return value is None or (isinstance(value, tuple | Mapping) and not value)


def _rest(entries: Collection[object]) -> str:
    return f" … ({len(entries):,} in all)" if len(entries) > ENTRIES else ""


def _row(tag: str, cells: Collection[str]) -> str:
    return "<tr>" + "".join(f"<{tag} {_LEFT}>{cell}</{tag}>" for cell in cells) + "</tr>"


def _grid(results: Collection[object]) -> str:
    rows = list(map(_members, islice(results, ENTRIES)))
    names = [name for name in rows[0] if not all(_is_empty(row[name]) for row in rows)]
    body = "".join(_row("td", [_html(row[name]) for name in names]) for row in rows)
    return f"<table>{_row('th', names)}{body}</table>{_rest(results)}"


def _html(value: object, nested: bool = False) -> str:
    if value is None:
        return ""
    if isinstance(value, Result | Verdict):
        return result_html(value)
    if isinstance(value, Fraction | int) and not isinstance(value, bool):
        return short_number(value)
    if isinstance(value, Mapping):
        pairs = (f"{_html(key, True)}: {_html(item, True)}" for key, item in islice(value.items(), ENTRIES))
        return ", ".join(pairs) + _rest(value)
    if isinstance(value, Collection) and not isinstance(value, str | bytes):
        if value and all(isinstance(item, Result | Claim) for item in islice(value, ENTRIES)):
            return _grid(value)
        listed = ", ".join(_html(item, True) for item in islice(value, ENTRIES)) + _rest(value)
        return f"({listed})" if nested else listed
    if is_dataclass(value) and hasattr(value, "to_bytes"):
        return f"{len(value.to_bytes()):,} bytes"
    return escape(readable(str(value)))


def result_html(result: object) -> str:
    """A table of the fields that apply."""
    rows = "".join(
        f"<tr><th {_LEFT}>{name}</th><td {_LEFT}>{_html(value)}</td></tr>"
        for name, value in _members(result).items()
        if not _is_empty(value)
    )
    title = escape(type(result).__name__)
    if isinstance(result, Verdict):
        title += ": VERIFIED" if result else ": NOT VERIFIED"
    # These classes keep MathJax from reading a name between dollar signs as a formula.
    return f'<table class="tex2jax_ignore mathjax_ignore"><caption {_LEFT}><b>{title}</b></caption>{rows}</table>'


def enable() -> None:
    """Let notebooks show results as tables. It is done from outside, so that no other part holds display code."""
    for result_class in (Result, Verdict, Claim):
        result_class._repr_html_ = result_html  # type: ignore[union-attr]
